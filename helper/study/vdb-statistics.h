// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_STATISTICS_H
#define VDB_STATISTICS_H

#include "ns3/vdb-bound.h"

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Collects the deviations M = |received - sent| of a run. Connect Add() to a poller's "Word" trace.
 */
class VdbStatistics
{
  public:
    /// A confidence interval for a probability.
    struct Interval
    {
        double low;  ///< Its lower end
        double high; ///< Its upper end
    };

    /// Counts one word.
    void Add(int64_t sent, int64_t received);

    /// @return how many words were counted
    uint64_t GetWords() const;
    /// @return the root of the mean of M squared; 0 without words
    double GetRmse() const;
    /// @return the largest M
    uint64_t GetMaxDeviation() const;
    /// @return the share of words with M > distance
    double GetTail(uint64_t distance) const;
    /**
     * @return the Clopper-Pearson interval for Pr(M > distance)
     * @throws VdbError unless the confidence lies between 0 and 1
     */
    Interval GetTailInterval(uint64_t distance, double confidence = 0.95) const;

    /**
     * Tests the observed tail against a bound at all distances together, allowing for sampling
     * error: a link that keeps the bound fails in at most one run in a thousand.
     *
     * @return the distance with the strongest evidence against the bound; empty if it holds
     */
    std::optional<uint64_t> FindViolation(const VdbBound& bound) const;

  private:
    /// Calls `visit(deviation, words)` for each deviation that occurred, in no fixed order.
    template <typename Visit>
    void ForEachCount(Visit visit) const;

    /// @return how many words had M > distance
    uint64_t CountAbove(uint64_t distance) const;

    std::vector<uint64_t> m_small;                  ///< Words by deviation, without hashing
    std::unordered_map<uint64_t, uint64_t> m_large; ///< The same, past the reach of m_small
    uint64_t m_words{0};                            ///< Sum of both
};

} // namespace ns3

#endif // VDB_STATISTICS_H
