// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_HISTOGRAM_H
#define VDB_HISTOGRAM_H

#include "ns3/vdb-word-format.h"

#include <cstdint>
#include <map>
#include <memory>

namespace ns3
{

/**
 * @ingroup vdb
 * The distribution of the values that a sensor sends. Counts keep it exact. Copies share
 * their counts until one of them changes.
 */
class VdbHistogram
{
  public:
    /// @return the distribution in which every value of the word format is as likely
    static VdbHistogram Uniform();

    /**
     * Counts a value `count` more times.
     * @throws VdbError on a uniform histogram, or if the total would pass 2^53
     */
    void Add(int64_t value, uint64_t count = 1);
    /// Adds the counts of another. Throws as above, or if the other is uniform.
    void Add(const VdbHistogram& other);

    /// @return whether this came from Uniform(), which has no counts
    bool IsUniform() const;
    /// @return the count of each value that occurs
    const std::map<int64_t, uint64_t>& GetCounts() const;
    /// @return the sum of the counts
    uint64_t GetTotal() const;

    /// Throws VdbError if the histogram is empty or a value does not fit the format.
    void Validate(const VdbWordFormat& format) const;

    /// @return whether both have the same counts; at once for copies of one histogram
    bool operator==(const VdbHistogram& other) const;

  private:
    bool m_isUniform{false};                               ///< Stands for all values
    std::shared_ptr<std::map<int64_t, uint64_t>> m_counts; ///< By value; null if none
    uint64_t m_total{0};                                   ///< Sum of m_counts
};

} // namespace ns3

#endif // VDB_HISTOGRAM_H
