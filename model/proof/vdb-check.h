// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CHECK_H
#define VDB_CHECK_H

#include "ns3/vdb-table.h"

#include <cstdint>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Whether a table keeps its bound and its RMSE on one source.
 */
struct VdbSourceVerdict
{
    bool holds{false};         ///< Proved to keep both
    bool isRefuted{false};     ///< Proved to break one
    uint64_t worstDistance{0}; ///< Where probability / F is largest
    double worstRatio{0};      ///< That ratio, or rmse / maxRmse if isRmseWorst
    double probability{0};     ///< The probability there
    double rmse{0};            ///< The root of the mean squared deviation
    double meanError{0};       ///< The mean of received minus sent
    bool isRmseWorst{false};   ///< worstRatio is about maxRmse, and there is no distance
};

/**
 * @ingroup vdb
 * Whether a table keeps all that its problem asks: the bound, the safety bound and the RMSE.
 */
struct VdbVerdict
{
    bool holds{false};         ///< Proved to keep them all
    bool isRefuted{false};     ///< Proved to break one; if neither, see isCutShort
    bool isSafetyWorst{false}; ///< The next three members are about the safety bound
    uint64_t worstDistance{0}; ///< Where probability / F is largest
    double worstRatio{0};      ///< That ratio; infinite where F is 0 and the probability is not
    double probability{0};     ///< The probability there
    bool isRmseWorst{false};   ///< worstRatio is rmse / maxRmse, and there is no distance

    /// Nothing is proved because the time ran out. Otherwise a table that is neither proved nor
    /// refuted is within rounding of an irrational bound.
    bool isCutShort{false};

    /// The root of the mean squared deviation. Under VdbGuarantee::SOURCE it is the largest over
    /// the sources, and under the other guarantees it is that of the worst case.
    double rmse{0};

    size_t worstSource{0}; ///< The place in `sources` of the one that fares worst

    /// Under VdbGuarantee::SOURCE, one for each of VdbProblem::GetSources(); otherwise empty.
    std::vector<VdbSourceVerdict> sources{};

    uint64_t largestError{0}; ///< As VdbLargestError() gives it
};

/**
 * @ingroup vdb
 * Proves or refutes a table against its own problem. It trusts no earlier proof.
 *
 * @param table the table
 * @param timeLimitS counted in work, so every machine gives the same verdict. Under 10 s may be too
 *        short to prove a table that VdbSolve() returned, or to find its worst ratio, of which the
 *        verdict then has the largest that was found.
 * @return the verdict
 * @throws VdbError if the problem has no bound and no maxRmse, or is too wide for its guarantee
 */
VdbVerdict VdbCheck(const VdbTable& table, double timeLimitS = 10);

/**
 * @ingroup vdb
 * @return whether a table that keeps the problem's bounds still does when any p is lowered, as
 *         when hardware makes fewer errors than it was set for
 */
bool VdbIsMonotone(const VdbProblem& problem);

/**
 * @ingroup vdb
 * @return the probability, rounded up, that the table causes a deviation above `distance` on the
 *         worst input
 */
double VdbWorstCaseTail(const VdbTable& table, uint64_t distance);

/**
 * @ingroup vdb
 * @return the most that any word can be wrong by, however rarely, under the table's polarity
 */
uint64_t VdbLargestError(const VdbTable& table);

} // namespace ns3

#endif // VDB_CHECK_H
