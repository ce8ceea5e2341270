// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_RULE_H
#define VDB_ERROR_RULE_H

#include "ns3/vdb-problem.h"

#include <cstdint>

namespace ns3::vdb
{

/**
 * What drawn bits do to a word, under a problem's format, polarity and cap on flips.
 *
 * Words are held in offset binary, where every bit has a positive weight: a signed word has its
 * top bit inverted. Bits are taken from the top, which is also their order within a byte.
 */
class ErrorRule
{
  public:
    /// What becomes of one bit.
    struct Outcome
    {
        int change;  ///< Received minus sent, in units of the bit's weight
        bool isHigh; ///< The next bit finds the line high, and that matters to it
    };

    explicit ErrorRule(const VdbProblem& problem)
        : m_format(problem.format),
          m_bits(m_format.GetBits()),
          m_shift(m_format.GetShift()),
          m_maxFlips(problem.GetMaxFlips()),
          m_polarity(problem.polarity),
          m_inverted(problem.IsDeviationSigned() ? 1U << (m_bits - 1) : 0)
    {
    }

    uint32_t GetBits() const
    {
        return m_bits;
    }

    uint32_t GetMaxFlips() const
    {
        return m_maxFlips;
    }

    /// Whether some draws are discarded.
    bool IsCapped() const
    {
        return m_maxFlips < m_bits;
    }

    /// The sign of any change below the top bit; 0 if it can be either.
    int GetDirection() const
    {
        if (m_polarity == VdbPolarity::SYMMETRIC)
        {
            return 0;
        }
        return m_polarity == VdbPolarity::ZERO_TO_ONE ? 1 : -1;
    }

    /// Whether a drawn bit can only add to the deviation of each word.
    bool IsOneWay() const
    {
        return GetDirection() != 0 && m_polarity != VdbPolarity::OPEN_DRAIN && m_inverted == 0;
    }

    /// Whether a 1 that arrives in this bit keeps the next one from failing.
    bool CanShield(uint32_t bit) const
    {
        return m_polarity == VdbPolarity::OPEN_DRAIN && bit > 0 && (bit + m_shift) % 8 != 0;
    }

    /// The word for a value, in offset binary.
    uint32_t ToOffset(int64_t value) const
    {
        return m_format.ToWord(value) ^ m_inverted;
    }

    /// The outcome for a bit whose value in offset binary is `digit`.
    Outcome Send(uint32_t bit, bool digit, bool wasHigh, bool isDrawn) const
    {
        const bool sent = digit != ((m_inverted >> bit) % 2 == 1);
        bool received = sent;
        if (isDrawn)
        {
            received = m_polarity == VdbPolarity::ZERO_TO_ONE ||
                       (m_polarity == VdbPolarity::SYMMETRIC && !sent) ||
                       (m_polarity == VdbPolarity::OPEN_DRAIN && sent && wasHigh);
        }
        const int change = digit ? -1 : 1;
        return {received == sent ? 0 : change, received && CanShield(bit)};
    }

  private:
    VdbWordFormat m_format;
    uint32_t m_bits;
    uint32_t m_shift;
    uint32_t m_maxFlips;
    VdbPolarity m_polarity;
    uint32_t m_inverted; ///< The top bit, if deviations are signed
};

} // namespace ns3::vdb

#endif // VDB_ERROR_RULE_H
