// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NESTED_H
#define VDB_NESTED_H

#include "vdb-sampler.h"

#include <array>
#include <cstdint>
#include <vector>

/// @file
/// What both ends of a link do under VdbDraws::NESTED, where the lowest K bits of a word are cut.

namespace ns3::vdb
{

/**
 * The receiver. It delivers the middle, rounded down, of the words that could have been sent.
 *
 * Under OPEN_DRAIN it believes a cut bit while the bit before it, in the same word and byte, is a
 * 1 that it believes. It never reads another cut bit. So it gives the same for the word sent as for
 * the word that arrived, and a line that is high before a byte, as after a clock stretch, changes
 * nothing. A line that may leak, or bits that are left out, need any other polarity.
 */
class NestedRule
{
  public:
    NestedRule(const VdbWordFormat& format, VdbPolarity polarity);

    /// Whether a 1 in this bit shows the receiver the cut bit below it.
    bool CanShield(uint32_t bit) const
    {
        return m_byCut[bit].shields != 0;
    }

    /// The word that is delivered. Words are as VdbWordFormat::ToWord() gives them.
    uint32_t Restore(uint32_t word, uint32_t cut) const
    {
        return Reorder(RestorePattern(Reorder(word << m_shift), cut)) >> m_shift;
    }

    /// The same for a pattern: a word's bytes in the order sent, the first in the lowest 8 bits.
    uint32_t RestorePattern(uint32_t pattern, uint32_t cut) const
    {
        const auto& [shields, stop] = m_byCut[cut];
        const auto& [kept, middle] =
            m_byLowestKnown[63 ^ __builtin_clzll((~pattern & shields) | stop)];
        return (pattern & kept) | middle;
    }

    /// Sets the cut bits in a word's bytes, as they lie on the wire, and clears the others.
    void WriteDrawn(uint8_t* bytes, uint32_t cut) const;

    const VdbWordFormat& GetFormat() const
    {
        return m_format;
    }

    static uint32_t GetLowBits(uint32_t count)
    {
        return static_cast<uint32_t>((uint64_t{1} << count) - 1);
    }

  private:
    /// In a pattern, the lowest known bit is the highest 0 among `shields`, or else `stop`.
    struct Sight
    {
        uint64_t shields;
        uint64_t stop;
    };

    /// What becomes of the bits around and below the lowest known one.
    struct Filling
    {
        uint32_t kept;
        uint32_t middle;
    };

    /// A word among its padding as a pattern, or back again.
    uint32_t Reorder(uint32_t bits) const
    {
        return m_isBigEndian ? __builtin_bswap32(bits) >> m_spareBits : bits;
    }

    VdbWordFormat m_format;
    uint32_t m_shift;
    bool m_isBigEndian;
    uint32_t m_spareBits; ///< Of 32, in bytes that the word does not take
    std::array<Sight, VdbWordFormat::MAX_BITS + 1> m_byCut{};
    std::array<Filling, VdbWordFormat::MAX_BITS + 1> m_byLowestKnown{};
};

/// Draws K for word after word of a nested table, each from one uniform number.
class NestedSampler
{
  public:
    NestedSampler(const VdbTable& table, uint64_t seed);

    /// Writes K for each of `words` words.
    void Draw(uint8_t* cuts, size_t words);

    /// Bit i is cut if number < floor(p[i] * 2^64), so no bit is cut more often than p[i].
    uint32_t GetCut(uint64_t number) const
    {
        uint32_t cut = 0;
        while (cut < m_lastNumbers.size() && number <= m_lastNumbers[cut])
        {
            ++cut;
        }
        return cut;
    }

  private:
    static constexpr uint32_t LEAD_BITS = 10;
    static constexpr uint8_t UNSETTLED = UINT8_MAX;

    /// Writes K for the leading bits of some numbers, and draws the rest of those that need it.
    void Settle(uint64_t leads, uint8_t* cuts, size_t words);

    std::vector<uint64_t> m_lastNumbers; ///< For each bit that is ever cut, the last that cuts it
    /// K by a number's leading bits, which nearly always settle it.
    std::array<uint8_t, 1U << LEAD_BITS> m_byLead{};
    Engine m_engine;
};

/// Restores `count` words in place, each for its K, and not their padding. False if none changed.
bool RestoreWords(const NestedRule& rule, uint8_t* words, const uint8_t* cuts, size_t count);

} // namespace ns3::vdb

#endif // VDB_NESTED_H
