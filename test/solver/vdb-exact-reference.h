// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXACT_REFERENCE_H
#define VDB_EXACT_REFERENCE_H

#include "model/base/vdb-fraction.h"
#include "vdb-error-reference.h"

#include <algorithm>

/// @file
/// The three guarantees by brute force and in exact arithmetic, sharing only Boost's whole
/// numbers with the solver.

namespace ns3::vdb
{

/// A rational with a positive denominator, never reduced.
struct Exact
{
    BigInt above;
    BigInt below;

    static Exact Of(double value)
    {
        int exponent = 0;
        const BigInt mantissa = static_cast<int64_t>(std::ldexp(std::frexp(value, &exponent), 53));
        exponent -= 53;
        return {mantissa * (BigInt(1) << std::max(exponent, 0)),
                BigInt(1) << std::max(-exponent, 0)};
    }

    Exact operator+(const Exact& other) const
    {
        return {above * other.below + other.above * below, below * other.below};
    }

    Exact operator*(const Exact& other) const
    {
        return {above * other.above, below * other.below};
    }

    bool operator<=(const Exact& other) const
    {
        return above * other.below <= other.above * below;
    }
};

/// Received minus sent, as the problem measures it.
inline int64_t
GetChange(const VdbProblem& problem, uint32_t sent, uint32_t received)
{
    return problem.unsignedLoss && problem.polarity != VdbPolarity::SYMMETRIC
               ? int64_t{received} - sent
               : problem.format.ToValue(received) - problem.format.ToValue(sent);
}

/// For each distance and each draw, how many of `total` cases count against the bound.
class ExactGuarantee
{
  public:
    ExactGuarantee(const VdbProblem& problem, VdbGuarantee guarantee)
        : m_size(1U << problem.format.GetBits()),
          m_counts(m_size, std::vector<uint64_t>(m_size))
    {
        for (uint32_t drawn = 0; drawn < m_size; ++drawn)
        {
            if (std::bitset<32>(drawn).count() > problem.GetMaxFlips())
            {
                continue;
            }
            if (guarantee == VdbGuarantee::SOURCE)
            {
                CountSource(problem, drawn);
                continue;
            }
            for (uint32_t sent = 0; sent < m_size; ++sent)
            {
                const uint32_t deviation =
                    std::max(sent, sent ^ drawn) - std::min(sent, sent ^ drawn);
                const bool isTail = guarantee == VdbGuarantee::WORST_CASE;
                for (uint32_t m = 0; m < m_size; ++m)
                {
                    m_counts[m][drawn] |=
                        (isTail ? deviation > m : deviation == m && m > 0) ? 1 : 0;
                }
            }
        }
    }

    /// The probability at each distance.
    std::vector<Exact> Evaluate(const std::vector<double>& p) const
    {
        std::vector<BigInt> chances{1};
        BigInt below = m_total;
        for (const double each : p)
        {
            const Exact drawn = Exact::Of(each);
            for (size_t draw = 0, draws = chances.size(); draw < draws; ++draw)
            {
                chances.push_back(chances[draw] * drawn.above);
                chances[draw] *= drawn.below - drawn.above;
            }
            below *= drawn.below;
        }
        std::vector<Exact> probabilities(m_size, {0, below});
        for (uint32_t cell = 0; cell < m_size * m_size; ++cell)
        {
            if (const uint64_t count = m_counts[cell / m_size][cell % m_size]; count > 0)
            {
                probabilities[cell / m_size].above += chances[cell % m_size] * count;
            }
        }
        return probabilities;
    }

    /// The same in doubles.
    std::vector<double> Estimate(const std::vector<double>& p) const
    {
        std::vector<double> probabilities(m_size);
        for (uint32_t drawn = 0; drawn < m_size; ++drawn)
        {
            double chance = 1.0 / m_total;
            for (size_t bit = 0; bit < p.size(); ++bit)
            {
                chance *= (drawn >> bit) % 2 == 1 ? p[bit] : 1 - p[bit];
            }
            for (uint32_t m = 0; m < m_size; ++m)
            {
                probabilities[m] += chance * m_counts[m][drawn];
            }
        }
        return probabilities;
    }

    bool Holds(const std::vector<double>& p, const std::vector<Exact>& bound) const
    {
        const std::vector<Exact> probabilities = Evaluate(p);
        return std::equal(probabilities.begin(),
                          probabilities.end(),
                          bound.begin(),
                          std::less_equal<>());
    }

  private:
    void CountSource(const VdbProblem& problem, uint32_t drawn)
    {
        const VdbWordFormat& format = problem.format;
        const auto& counts = problem.source->GetCounts();
        m_total = problem.source->IsUniform() ? m_size : problem.source->GetTotal();
        for (uint32_t sent = 0; sent < m_size; ++sent)
        {
            const auto found = counts.find(format.ToValue(sent));
            const uint64_t count = found == counts.end() ? (counts.empty() ? 1 : 0) : found->second;
            const uint32_t received = ReceiveBitByBit(format, problem.polarity, sent, drawn);
            const int64_t change = GetChange(problem, sent, received);
            for (int64_t m = 0; m < std::abs(change); ++m)
            {
                m_counts[m][drawn] += count;
            }
        }
    }

    uint32_t m_size;
    std::vector<std::vector<uint64_t>> m_counts;
    uint64_t m_total{1};
};

} // namespace ns3::vdb

#endif // VDB_EXACT_REFERENCE_H
