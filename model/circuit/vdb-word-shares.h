// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_SHARES_H
#define VDB_WORD_SHARES_H

#include "ns3/vdb-histogram.h"

#include <array>
#include <vector>

namespace ns3::vdb
{

/// All that the mean energy of a read needs to know about its words.
class WordShares
{
  public:
    /// For reads of independent words; with `wordsPerRead` 0, for one endless read.
    WordShares(const VdbWordFormat& format, const VdbHistogram& source, uint32_t wordsPerRead);
    /// For reads of these words, in this order.
    WordShares(const VdbWordFormat& format,
               const std::vector<int64_t>& values,
               uint32_t wordsPerRead);

    /// The share of words whose byte number `byte` is `value`.
    double GetByte(uint32_t byte, uint32_t value) const;

    /// The share of words in which a slot has `bit`, and the slot before it has `before`. A read
    /// starts from 0.
    double GetPair(uint32_t slot, int before, int bit) const;

    /// Of the words whose last byte is `value`, the share that end a read.
    double GetEnding(uint32_t value) const;

    uint32_t GetWordsPerRead() const;

  private:
    using Pairs = std::array<std::array<double, 2>, 2>;

    uint32_t m_wordsPerRead;
    std::vector<std::array<double, 256>> m_bytes;
    std::vector<Pairs> m_pairs;
    std::array<double, 256> m_endings{};
};

} // namespace ns3::vdb

#endif // VDB_WORD_SHARES_H
