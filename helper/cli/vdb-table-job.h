// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_JOB_H
#define VDB_TABLE_JOB_H

#include "vdb-problem-options.h"

/// @file
/// What `solve`, `check` and `export` share: a table, or a problem to solve, perhaps on a link.

namespace ns3::vdb
{

struct TableJob
{
    VdbProblem problem;           ///< With the link's errors, and its gains if it is to be solved
    std::vector<double> p;        ///< The table that was given; empty if one is to be solved for
    std::optional<VdbLink> link;  ///< If the options name a termination or ask for energy
    std::optional<Source> source; ///< From --source
    VdbSourceSplit split;         ///< How the problem's sources were made from that
    std::optional<VdbPolarity> polarity; ///< From --polarity
    bool isStretched;                    ///< From --stretch

    Route GetRoute() const
    {
        return {link, polarity, isStretched};
    }
};

/// The link's options, and --stretch, which matters to proofs alone.
OptionGroup GetJobLinkOptions();

/// Reads the table, format, problem, source and link options, and warns of those with no effect.
TableJob ReadTableJob(const Arguments& arguments);

/// Solves the job's problem, and says how far the table can be trusted.
VdbTable SolveJob(const TableJob& job, const SearchSettings& search);

} // namespace ns3::vdb

#endif // VDB_TABLE_JOB_H
