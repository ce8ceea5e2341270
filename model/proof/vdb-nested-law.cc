// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-nested-law.h"

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace ns3::vdb
{

namespace
{

/// The sum over K of its share times `byCut`, which is 0 where no bit is cut.
double
MixByShares(const std::vector<double>& p, const NestedLaw::Counts& byCut)
{
    double sum = 0;
    for (size_t cut = 1; cut <= p.size(); ++cut)
    {
        sum += (p[cut - 1] - (cut < p.size() ? p[cut] : 0)) * byCut[cut];
    }
    return sum;
}

/// The exact shares of K, over a common denominator that `scale` receives.
std::vector<BigInt>
ScaleShares(const std::vector<double>& p, BigInt& scale)
{
    std::vector<Fraction> exact;
    scale = 1;
    for (const double each : p)
    {
        scale = std::max(scale, exact.emplace_back(Fraction::FromDouble(each)).denominator);
    }
    std::vector<BigInt> shares{scale};
    for (const Fraction& each : exact)
    {
        const BigInt above = each.numerator << (msb(scale) - msb(each.denominator));
        shares.back() -= above;
        shares.push_back(above);
    }
    return shares;
}

/// The low bits of a word, and what they have added to its mean square.
struct LowPart
{
    int64_t bits;
    BigInt sum;
};

/// Only these can be the best, whatever convex function of their bits is added to the sums.
std::vector<LowPart>
KeepUpperHull(std::vector<LowPart> parts)
{
    std::sort(parts.begin(), parts.end(), [](const LowPart& a, const LowPart& b) {
        return a.bits < b.bits;
    });
    std::vector<LowPart> hull;
    for (LowPart& part : parts)
    {
        while (hull.size() > 1)
        {
            const LowPart& left = hull[hull.size() - 2];
            if ((hull.back().sum - left.sum) * (part.bits - left.bits) >
                (part.sum - left.sum) * (hull.back().bits - left.bits))
            {
                break;
            }
            hull.pop_back();
        }
        hull.push_back(std::move(part));
    }
    return hull;
}

} // namespace

NestedLaw::NestedLaw(const VdbWordFormat& format, VdbPolarity polarity, const VdbHistogram* source)
    : m_rule(format, polarity),
      m_bits(format.GetBits()),
      m_isUniform(source && source->IsUniform())
{
    if (m_isUniform)
    {
        m_total = std::ldexp(1.0, static_cast<int>(m_bits));
        for (uint32_t cut = 1; cut <= m_bits; ++cut)
        {
            // A shield is a 1 in half of the words, which then fare as with one bit less cut.
            const double plain = -m_total / 2;
            m_errorSums[cut] = m_rule.CanShield(cut) ? (plain + m_errorSums[cut - 1]) / 2 : plain;
        }
    }
    else if (source)
    {
        source->Validate(format);
        m_total = static_cast<double>(source->GetTotal());
        const std::vector<std::pair<int64_t, uint64_t>> counts(source->GetCounts().begin(),
                                                               source->GetCounts().end());
        for (uint32_t cut = 0; cut <= m_bits; ++cut)
        {
            AddSizes(counts, cut);
        }
    }
}

void
NestedLaw::AddSizes(const std::vector<std::pair<int64_t, uint64_t>>& counts, uint32_t cut)
{
    // Where there are few possible sizes, a place for each saves the sorting.
    const uint64_t places = (uint64_t{1} << cut) / 2 + 1;
    const bool isDense = places < 8 * counts.size();
    std::vector<std::pair<uint32_t, uint64_t>> errors(isDense ? places : 0);
    for (const auto& [value, count] : counts)
    {
        const int64_t error = GetError(value & NestedRule::GetLowBits(m_bits), cut);
        const auto size = static_cast<uint32_t>(std::abs(error));
        auto& place = isDense ? errors[size] : errors.emplace_back();
        place = {size, place.second + count};
        m_errorSums[cut] += static_cast<double>(error) * static_cast<double>(count);
    }
    if (!isDense)
    {
        boost::sort::spreadsort::integer_sort(
            errors.begin(),
            errors.end(),
            [](const auto& one, unsigned shift) { return one.first >> shift; },
            [](const auto& a, const auto& b) { return a.first < b.first; });
    }
    Sizes& kept = m_byCut.emplace_back(Sizes{{}, {m_total}});
    for (const auto& [size, count] : errors)
    {
        if (count > 0)
        {
            kept.sizes.push_back(size);
            kept.reaching.push_back(kept.reaching.back() - static_cast<double>(count));
        }
    }
}

int64_t
NestedLaw::GetError(uint32_t word, uint32_t cut) const
{
    return m_rule.GetFormat().ToValue(m_rule.Restore(word, cut)) - m_rule.GetFormat().ToValue(word);
}

double
NestedLaw::GetTotal() const
{
    return m_total;
}

bool
NestedLaw::IsConvex() const
{
    return m_isUniform;
}

uint64_t
NestedLaw::GetLargest(uint32_t cut) const
{
    return m_byCut.empty() ? (uint64_t{1} << cut) / 2 : m_byCut[cut].sizes.back();
}

std::vector<NestedLaw::Counts>
NestedLaw::CountBeyond(uint64_t distance) const
{
    if (!m_isUniform && m_byCut.empty())
    {
        return ListWorstWords(distance);
    }
    Counts counts{};
    for (uint32_t cut = 1; cut <= m_bits; ++cut)
    {
        if (m_isUniform)
        {
            const auto values = static_cast<double>(uint64_t{1} << cut);
            const double plain =
                m_total / values * std::max(values - 1 - 2 * static_cast<double>(distance), 0.0);
            counts[cut] = m_rule.CanShield(cut) ? (plain + counts[cut - 1]) / 2 : plain;
        }
        else if (const auto& [sizes, reaching] = m_byCut[cut]; distance < sizes.back())
        {
            const auto beyond = std::upper_bound(sizes.begin(), sizes.end(), distance);
            counts[cut] = reaching[beyond - sizes.begin()];
        }
    }
    return {counts};
}

std::vector<NestedLaw::Counts>
NestedLaw::ListWorstWords(uint64_t distance) const
{
    // Words grow from their lowest bit. Each is a set: the K for which it is wrong by more than the
    // distance, and four facts that help it to be so for later K. A subset of another is dropped.
    constexpr uint64_t CUTS = (uint64_t{1} << 33) - 1;
    constexpr uint64_t REACHES = uint64_t{1} << 33;     // Its bits are at least the distance's
    constexpr uint64_t PASSES = uint64_t{1} << 34;      // Their complement is above the distance's
    constexpr uint64_t IF_UNKNOWN = uint64_t{1} << 35;  // It is beyond if all its bits are unknown
    constexpr uint64_t IF_SHIELDED = uint64_t{1} << 36; // It is beyond if the next bit shields
    std::vector<uint64_t> words{REACHES};
    std::vector<uint64_t> longer;
    for (uint32_t bit = 0; bit <= m_bits; ++bit)
    {
        const bool limit = (distance >> bit) % 2 == 1;
        const bool isSign = m_rule.GetFormat().IsSigned() && bit + 1 == m_bits;
        longer.clear();
        for (const uint64_t word : words)
        {
            for (const bool sent : {false, true})
            {
                const bool isHigh = sent != isSign;
                const bool isBeyond =
                    word & (sent && m_rule.CanShield(bit) ? IF_SHIELDED : IF_UNKNOWN);
                const bool reaches = isHigh == limit ? (word & REACHES) != 0 : isHigh;
                const bool passes = isHigh != limit ? (word & PASSES) != 0 : !isHigh;
                const bool mayBe =
                    distance >> bit == 0 && (word & (isHigh ? REACHES : PASSES)) != 0;
                const uint64_t facts = (isBeyond ? IF_SHIELDED : 0) | (reaches ? REACHES : 0) |
                                       (passes ? PASSES : 0) | (mayBe ? IF_UNKNOWN : 0);
                longer.push_back((word & CUTS) | (isBeyond ? uint64_t{1} << bit : 0) |
                                 (bit < m_bits ? facts : 0));
            }
        }
        std::sort(longer.rbegin(), longer.rend());
        words.clear();
        for (const uint64_t word : longer)
        {
            const auto covers = [word](uint64_t other) { return (word & ~other) == 0; };
            if (std::none_of(words.begin(), words.end(), covers))
            {
                words.push_back(word);
            }
        }
    }
    std::vector<Counts> all(words.size());
    for (size_t i = 0; i < words.size(); ++i)
    {
        for (uint32_t cut = 0; cut <= m_bits; ++cut)
        {
            all[i][cut] = static_cast<double>((words[i] >> cut) % 2);
        }
    }
    return all;
}

uint32_t
NestedLaw::FindLargestMeanSquare(const std::vector<double>& p) const
{
    BigInt scale;
    const std::vector<BigInt> shares = ScaleShares(p, scale);
    // By the number of low bits that a K leaves unknown. Higher bits add squares of errors that are
    // straight lines in those low bits.
    std::vector<std::vector<LowPart>> parts(m_bits + 1);
    parts[0].push_back({0, 0});
    for (uint32_t unknown = 0; unknown < m_bits; ++unknown)
    {
        for (const LowPart& low : KeepUpperHull(std::move(parts[unknown])))
        {
            const int64_t error = GetError(low.bits, unknown);
            BigInt sum = low.sum;
            // A run of ones above the next bit leaves the same bits unknown.
            for (uint32_t next = unknown + 1; next == unknown + 1 || m_rule.CanShield(next - 1);
                 ++next)
            {
                sum += shares[next - 1] * (error * error);
                const int64_t bits = low.bits + (int64_t{1} << next) - (int64_t{2} << unknown);
                parts[next].push_back({bits, sum});
                if (!m_rule.CanShield(unknown))
                {
                    parts[next].push_back({bits + (int64_t{1} << unknown), sum});
                }
            }
        }
    }
    LowPart worst{0, -1};
    for (LowPart& word : parts[m_bits])
    {
        const int64_t error = GetError(word.bits, m_bits);
        word.sum += shares[m_bits] * (error * error);
        worst = word.sum > worst.sum ? word : worst;
    }
    return worst.bits;
}

std::vector<BigInt>
NestedLaw::ToWhole(const Counts& counts) const
{
    std::vector<BigInt> whole;
    for (uint32_t cut = 0; cut <= m_bits; ++cut)
    {
        whole.emplace_back(static_cast<uint64_t>(counts[cut]));
    }
    return whole;
}

std::vector<BigInt>
NestedLaw::ListSquares(uint32_t word) const
{
    std::vector<BigInt> squares;
    for (uint32_t cut = 0; cut <= m_bits; ++cut)
    {
        squares.emplace_back(GetError(word, cut) * GetError(word, cut));
    }
    return squares;
}

std::vector<BigInt>
NestedLaw::SumSquares(const std::vector<double>& p) const
{
    if (!m_isUniform && m_byCut.empty())
    {
        return ListSquares(FindLargestMeanSquare(p));
    }
    std::vector<BigInt> sums(m_bits + 1);
    for (uint32_t cut = 1; cut <= m_bits; ++cut)
    {
        if (m_isUniform)
        {
            const BigInt half = BigInt(1) << (cut - 1);
            const BigInt plain = half * (2 * half * half + 1) / 3 << (m_bits - cut);
            sums[cut] = m_rule.CanShield(cut) ? (plain + sums[cut - 1]) / 2 : plain;
        }
        else
        {
            const auto& [sizes, reaching] = m_byCut[cut];
            boost::multiprecision::uint128_t sum = 0;
            for (size_t i = 0; i < sizes.size(); ++i)
            {
                sum += boost::multiprecision::uint128_t(uint64_t{sizes[i]} * sizes[i]) *
                       static_cast<uint64_t>(reaching[i] - reaching[i + 1]);
            }
            sums[cut] = BigInt(sum);
        }
    }
    return sums;
}

Fraction
NestedLaw::Mix(const std::vector<double>& p, const std::vector<BigInt>& sums) const
{
    Fraction mixed;
    const std::vector<BigInt> shares = ScaleShares(p, mixed.denominator);
    for (uint32_t cut = 1; cut <= m_bits; ++cut)
    {
        mixed.numerator += shares[cut] * sums[cut];
    }
    mixed.denominator *= static_cast<uint64_t>(m_total);
    return mixed;
}

Interval
NestedLaw::EncloseTail(const std::vector<double>& p, uint64_t distance) const
{
    // No term is negative, and none underflows: 2 roundings in each, and 31 in their sum.
    constexpr double ERROR = 64 * ROUNDOFF;
    double most = 0;
    for (const Counts& counts : CountBeyond(distance))
    {
        most = std::max(most, MixByShares(p, counts));
    }
    return {DivDown(MulDown(most, 1 - ERROR), m_total), DivUp(MulUp(most, 1 + ERROR), m_total)};
}

Fraction
NestedLaw::GetExactTail(const std::vector<double>& p, uint64_t distance) const
{
    Fraction most;
    for (const Counts& counts : CountBeyond(distance))
    {
        const Fraction tail = Mix(p, ToWhole(counts));
        most = most <= tail ? tail : most;
    }
    return most;
}

Fraction
NestedLaw::GetMeanSquare(const std::vector<double>& p) const
{
    return Mix(p, SumSquares(p));
}

std::vector<double>
NestedLaw::GetTails(const std::vector<double>& p, const std::vector<uint64_t>& distances) const
{
    std::vector<double> tails;
    tails.reserve(distances.size());
    for (const uint64_t distance : distances)
    {
        tails.push_back(std::min(MixByShares(p, CountBeyond(distance).front()) / m_total, 1.0));
    }
    return tails;
}

VdbDistortion
NestedLaw::GetDistortion(const std::vector<double>& p) const
{
    return {MixByShares(p, m_errorSums) / m_total, std::sqrt(GetMeanSquare(p).Enclose().lo)};
}

} // namespace ns3::vdb
