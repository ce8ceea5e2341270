// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-error-sets.h"

#include "vdb-count-limits.h"

#include <algorithm>
#include <array>
#include <bitset>

namespace ns3
{

namespace
{

using Visitor = std::function<void(uint32_t)>;

bool
HasAtMost(uint32_t pattern, uint32_t flips)
{
    return std::bitset<VdbWordFormat::MAX_BITS>(pattern).count() <= flips;
}

/**
 * Chooses the carries s of the paper's Algorithm 1, from the lowest bit up. With bit b of m, digit
 * i of the difference is b + s[i-1] - 2 s[i]. That is 0, with no choice, while b equals the carry.
 * Elsewhere it is an error, and both carries are open.
 */
class Brancher
{
  public:
    Brancher(uint32_t bits, uint64_t distance, const Visitor& visit)
        : m_bits(bits),
          m_distance(distance),
          m_visit(visit)
    {
        // A carry out of the word would need a digit that is not there.
        m_needed[bits] = {0, bits + 1};
        for (uint32_t i = bits; i-- > 0;)
        {
            const auto& next = m_needed[i + 1];
            m_needed[i].fill(1 + std::min(next[0], next[1]));
            m_needed[i][GetBit(i)] = next[GetBit(i)];
        }
    }

    void Branch(uint32_t i, uint32_t carry, uint32_t pattern, uint32_t flipsLeft) const
    {
        if (m_needed[i][carry] > flipsLeft)
        {
            return;
        }
        while (i < m_bits && GetBit(i) == carry)
        {
            ++i;
        }
        if (i == m_bits)
        {
            m_visit(pattern);
            return;
        }
        Branch(i + 1, 0, pattern | 1U << i, flipsLeft - 1);
        Branch(i + 1, 1, pattern | 1U << i, flipsLeft - 1);
    }

  private:
    uint32_t GetBit(uint32_t i) const
    {
        return m_distance >> i & 1;
    }

    uint32_t m_bits;
    uint64_t m_distance;
    const Visitor& m_visit;

    /// The fewest errors that finish from a bit and a carry. It lets no fruitless branch be taken.
    std::array<std::array<uint32_t, 2>, VdbWordFormat::MAX_BITS + 1> m_needed{};
};

void
Enumerate(uint32_t bits, uint32_t flips, uint64_t distance, const Visitor& visit)
{
    for (uint64_t low = 0, high = distance; high >> bits == 0; ++low, ++high)
    {
        // Of the pairs that share a pattern, exactly one has zeros in all the other bits.
        if ((low & high) == 0 && HasAtMost(low ^ high, flips))
        {
            visit(low ^ high);
        }
    }
}

} // namespace

void
VdbForEachPattern(uint32_t bits,
                  uint32_t flips,
                  uint64_t distance,
                  const Visitor& visit,
                  VdbSetMethod method)
{
    vdb::CheckCountLimits(bits, flips, distance);
    if (method == VdbSetMethod::ENUMERATION)
    {
        Enumerate(bits, flips, distance, visit);
        return;
    }
    Brancher(bits, distance, visit).Branch(0, 0, 0, flips);
}

std::vector<uint32_t>
VdbValuesAtDistance(uint32_t bits, uint32_t flips, uint64_t distance, uint32_t word)
{
    vdb::CheckCountLimits(bits, flips, distance);
    const uint64_t sent = VdbWordFormat::Unsigned(bits).ToWord(word);
    std::vector<uint32_t> values;
    for (const uint64_t value : {sent - distance, sent + distance})
    {
        if (value >> bits == 0 && HasAtMost(value ^ sent, flips))
        {
            values.push_back(value);
        }
    }
    return values;
}

} // namespace ns3
