// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WALK_H
#define VDB_WALK_H

#include "../table/vdb-error-rule.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace ns3::vdb
{

/**
 * Compares a word's deviation with a distance, from the top bit down.
 *
 * With b bits left, the deviation so far is a multiple of 2^b and the rest is less than 2^b. So the
 * answer is open only if that multiple is distance >> b or one more, in either direction. A state
 * says which, whether the line is high, and how many more bits may be drawn.
 */
class Walk
{
  public:
    using State = uint32_t;

    enum class Fate : uint8_t
    {
        WITHIN, ///< Or the draw is discarded
        OPEN,
        BEYOND ///< Unless the bits left make the draw too large to keep
    };

    struct Move
    {
        Fate fate;
        State state;
    };

    explicit Walk(const VdbProblem& problem)
        : m_rule(problem)
    {
    }

    const ErrorRule& GetRule() const
    {
        return m_rule;
    }

    /// The state before the top bit.
    State GetStart() const
    {
        return m_rule.IsCapped() ? FLIP * m_rule.GetMaxFlips() : 0;
    }

    /// Every state is less than this.
    uint32_t CountStates() const
    {
        return GetStart() + FLIP;
    }

    /// How many of the `bitsLeft` bits may still be drawn.
    uint32_t GetAllowed(State state, uint32_t bitsLeft) const
    {
        return m_rule.IsCapped() ? state / FLIP : bitsLeft;
    }

    /**
     * Sends one bit, whose value in offset binary is `digit`. Unless `isWhole`, the move is right
     * for every distance that agrees with this one from the bit up.
     */
    Move Step(State state, uint32_t bit, bool digit, bool isDrawn, uint64_t distance, bool isWhole)
        const
    {
        const uint32_t spent = isDrawn && m_rule.IsCapped() ? 1 : 0;
        if (state / FLIP < spent)
        {
            return {Fate::WITHIN, 0};
        }
        const State flips = FLIP * std::min(state / FLIP - spent, bit);
        const ErrorRule::Outcome outcome = m_rule.Send(bit, digit, (state & HIGH) != 0, isDrawn);
        const auto size = static_cast<int64_t>(distance >> (bit + 1)) + (state & OVER);
        const int64_t deviation = ((state & NEGATIVE) != 0 ? -2 : 2) * size + outcome.change;
        const int64_t excess = std::abs(deviation) - static_cast<int64_t>(distance >> bit);

        const uint64_t mask = (uint64_t{1} << bit) - 1;
        const int64_t trend = deviation * m_rule.GetDirection();
        const bool canGrow = bit > 0 && trend >= 0 && !(isWhole && (distance & mask) == mask);
        const bool canShrink = bit > 0 && trend <= 0 && !(isWhole && (distance & mask) == 0);
        if (excess < (canGrow ? 0 : 1))
        {
            return {Fate::WITHIN, 0};
        }
        if (excess > (canShrink ? 1 : 0))
        {
            return {Fate::BEYOND, flips};
        }
        return {Fate::OPEN,
                flips + (outcome.isHigh ? HIGH : 0) + (deviation < 0 ? NEGATIVE : 0) +
                    (excess > 0 ? OVER : 0)};
    }

    /// Sets moves[4 * state + 2 * digit + isDrawn] to what Step() gives.
    void ListMoves(uint32_t bit, uint64_t distance, bool isWhole, std::vector<Move>& moves) const
    {
        moves.clear();
        for (uint32_t i = 0; i < 4 * CountStates(); ++i)
        {
            moves.push_back(Step(i / 4, bit, (i & 2) != 0, i % 2 == 1, distance, isWhole));
        }
    }

  private:
    static constexpr State OVER = 1;
    static constexpr State NEGATIVE = 2;
    static constexpr State HIGH = 4;
    static constexpr State FLIP = 8;

    ErrorRule m_rule;
};

/// The probability that the rest of a draw does not get it discarded, in any kind of number.
template <typename Number>
class Keeping
{
  public:
    /// `clear` and `drawn` have 1 - p and p for each bit.
    Keeping(const Walk& walk, const std::vector<Number>& clear, const std::vector<Number>& drawn)
        : m_walk(walk),
          m_width(walk.GetRule().IsCapped() ? walk.GetRule().GetMaxFlips() + 1 : 0),
          m_atMost(m_width * drawn.size(), Number(1))
    {
        for (size_t cell = m_width; cell < m_atMost.size(); ++cell)
        {
            const size_t bit = cell / m_width - 1;
            const Number fewer = cell % m_width > 0 ? m_atMost[cell - m_width - 1] : Number(0);
            m_atMost[cell] = clear[bit] * m_atMost[cell - m_width] + drawn[bit] * fewer;
        }
    }

    /// For a state in which `bit` has just been sent.
    Number Get(Walk::State state, uint32_t bit) const
    {
        const uint32_t allowed = m_walk.GetAllowed(state, bit);
        return allowed >= bit ? Number(1) : m_atMost[bit * m_width + allowed];
    }

  private:
    const Walk& m_walk;
    size_t m_width;
    std::vector<Number> m_atMost; ///< [i * m_width + n]: at most n bits below bit i are drawn
};

} // namespace ns3::vdb

#endif // VDB_WALK_H
