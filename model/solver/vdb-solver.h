// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOLVER_H
#define VDB_SOLVER_H

#include "ns3/vdb-check.h"
#include "ns3/vdb-table.h"

#include <atomic>
#include <cstdint>
#include <functional>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * How long and how hard the solver searches.
 */
struct VdbSolverOptions
{
    double gap{1e-4};      ///< Stop at this relative gap between the table and the limit
    double timeLimitS{10}; ///< Or after this many seconds
    uint32_t threads{0};   ///< At most this many; 0 means one for each core

    /// Counts the time limit in work done, not by the clock, so that every machine and every
    /// run gives the same table even when the search is cut short.
    bool repeatable{false};

    /// If given, the search ends soon after this becomes true, as it does at the time limit.
    const std::atomic<bool>* interrupt{nullptr};

    /// If given, called a few times a second, on the calling thread, with the state so far.
    std::function<void(const VdbProof& best, double elapsedS)> progress;

    /// The share of the objective that may be given up for a smaller largest error, where that at
    /// least halves it. The proof's limit and gap stay those of the untrimmed problem.
    double trim{0.01};
};

/**
 * @ingroup vdb
 * Finds the best table for a problem.
 *
 * @return a table that is proved to keep the bound, with a proved limit on all such tables
 * @throws VdbError at once if the problem is not valid, or is past the solver's limits
 */
VdbTable VdbSolve(const VdbProblem& problem, const VdbSolverOptions& options = {});

} // namespace ns3

#endif // VDB_SOLVER_H
