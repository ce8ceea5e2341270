// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOLVER_H
#define VDB_SOLVER_H

#include "ns3/vdb-table.h"

#include <atomic>
#include <cstdint>
#include <functional>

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
};

/**
 * @ingroup vdb
 * Whether a table keeps its bound.
 */
struct VdbVerdict
{
    bool holds{false};         ///< Proved to keep the bound, and the safety bound if there is one
    bool isRefuted{false};     ///< Proved to break one; if neither, it is within rounding of it
    bool isSafetyWorst{false}; ///< The members below are about the safety bound
    uint64_t worstDistance{0}; ///< Where probability / F is largest
    double worstRatio{0};      ///< That ratio; infinite where F is 0 and the probability is not
    double probability{0};     ///< The probability there
};

/**
 * @ingroup vdb
 * Finds the best table for a problem.
 *
 * @return a table that is proved to keep the bound, with a proved limit on all such tables
 * @throws VdbError at once if the problem is not valid, or is past the solver's limits
 */
VdbTable VdbSolve(const VdbProblem& problem, const VdbSolverOptions& options = {});

/**
 * @ingroup vdb
 * Proves or refutes a table against its own problem. It trusts no earlier proof.
 *
 * @throws VdbError if the problem has no bound, or is past the solver's limits
 */
VdbVerdict VdbCheck(const VdbTable& table);

/**
 * @ingroup vdb
 * @return the probability, rounded up, that the table causes a deviation above `distance` on the
 *         worst input
 */
double VdbWorstCaseTail(const VdbTable& table, uint64_t distance);

} // namespace ns3

#endif // VDB_SOLVER_H
