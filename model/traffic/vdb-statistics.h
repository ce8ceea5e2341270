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
 * Collects the deviations M = |received - sent| of a run. Connect Add() to the trace source "Word"
 * of a poller, a sink or an error model. "WordChanged" will not do: it leaves out the clean words.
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

    /// How often, at most, a test finds fault with a link that has none, unless it is told.
    static constexpr double FALSE_ALARM_RATE = 1e-3;

    /// Counts one word.
    void Add(int64_t sent, int64_t received);

    /// Counts all the words of another collection.
    void Merge(const VdbStatistics& other);

    /// @return how many words were counted
    uint64_t GetWords() const;
    /// @return the root of the mean of M squared; NaN without words
    double GetRmse() const;
    /// @return the mean of received - sent; NaN without words
    double GetMeanError() const;
    /// @return the largest M
    uint64_t GetMaxDeviation() const;
    /// @return the share of words with M > distance; NaN without words
    double GetTail(uint64_t distance) const;
    /**
     * @return the Clopper-Pearson interval for Pr(M > distance)
     * @throws VdbError unless the confidence lies between 0 and 1
     */
    Interval GetTailInterval(uint64_t distance, double confidence = 0.95) const;

    /**
     * Tests the observed tail against a bound at all distances together, allowing for sampling
     * error.
     *
     * @param bound the bound
     * @param falseAlarmRate the largest share of runs in which a link that keeps it may fail
     * @return the distance with the strongest evidence against the bound; empty if there is none
     * @throws VdbError if there are no words
     */
    std::optional<uint64_t> FindViolation(const VdbBound& bound,
                                          double falseAlarmRate = FALSE_ALARM_RATE) const;

    /// @return whether there are words, and FindViolation() finds nothing
    bool Holds(const VdbBound& bound) const;

    /**
     * Tests the observed RMSE against a largest one, allowing for sampling error, however rare
     * the large errors are.
     *
     * @param maxRmse the largest RMSE
     * @param falseAlarmRate the largest share of runs in which a link that keeps it may fail
     * @return whether there are words, and they are no evidence of a larger RMSE
     */
    bool HoldsRmse(double maxRmse, double falseAlarmRate = FALSE_ALARM_RATE) const;

  private:
    /// Calls `visit(deviation, words)` for each deviation that occurred, in no fixed order.
    template <typename Visit>
    void ForEachCount(Visit visit) const;

    /// @return how many words had M > distance
    uint64_t CountAbove(uint64_t distance) const;

    std::vector<uint64_t> m_small;                  ///< Words by deviation, without hashing
    std::unordered_map<uint64_t, uint64_t> m_large; ///< The same, past the reach of m_small
    uint64_t m_words{0};                            ///< Sum of both
    double m_errorSum{0};                           ///< Of received - sent
};

} // namespace ns3

#endif // VDB_STATISTICS_H
