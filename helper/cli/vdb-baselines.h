// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BASELINES_H
#define VDB_BASELINES_H

#include "vdb-command.h"
#include "vdb-scenario.h"

/// @file
/// Other ways to save energy on the same trace, under the same bound.

namespace ns3::vdb
{

/// One of those ways, and how it did.
struct Baseline
{
    std::string id;   ///< Fixed, for programs
    std::string name; ///< For people
    Measurement outcome;
};

/// The ways that need no solver: two pull-ups, a table of zeros, and dropping low bits.
std::vector<Baseline> RunReferenceBaselines(Scenario scenario, const VdbProblem& problem);

/// The tables of other guarantees and objectives.
std::vector<Baseline> RunTableBaselines(const Arguments& arguments,
                                        Scenario scenario,
                                        const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_BASELINES_H
