// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-deviation-law.h"

#include "../base/vdb-text.h"
#include "../table/vdb-dither.h"
#include "vdb-guarantee.h"
#include "vdb-nested-law.h"
#include "vdb-source-law.h"
#include "vdb-word-trie.h"

#include "ns3/vdb-check.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3
{

namespace
{

/// A number of words, with the moments of their deviations. These are taken about the mean, since
/// raw ones cancel where a high bit rises and all below it fall.
struct Moments
{
    double mass{0};
    double mean{0};
    double squares{0};

    void Add(const Moments& other, double weight, double shift)
    {
        const double added = weight * other.mass;
        if (added > 0)
        {
            const double otherMean = other.mean + shift;
            const double oldShare = mass / (mass + added);
            const double apart = otherMean - mean;
            squares += weight * other.squares + apart * apart * added * oldShare;
            mass += added;
            mean = oldShare * mean + added / mass * otherMean;
        }
    }
};

/// The moments of the words whose draws are not discarded, from the trie's leaves up.
Moments
GetMoments(const vdb::ErrorRule& rule, const vdb::WordTrie& trie, const std::vector<double>& p)
{
    // A state is twice the flips still allowed, if they are capped, plus whether the line is high.
    const uint32_t cost = rule.IsCapped() ? 2 : 0;
    const uint32_t states = cost * rule.GetMaxFlips() + 2;
    std::vector<Moments> below;
    for (const vdb::WordTrie::Node& leaf : trie.GetLevel(0))
    {
        below.insert(below.end(), states, {leaf.count});
    }
    for (uint32_t bit = 0; bit < rule.GetBits(); ++bit)
    {
        const std::vector<vdb::WordTrie::Node>& nodes = trie.GetLevel(bit + 1);
        std::vector<Moments> here(nodes.size() * states);
        for (uint32_t event = 0; event < 4 * states; ++event)
        {
            const uint32_t state = event / 4;
            const uint32_t digit = event / 2 % 2;
            const uint32_t drawn = event % 2;
            const auto outcome = rule.Send(bit, digit == 1, state % 2 == 1, drawn == 1);
            const uint32_t next = state / 2 * 2 - drawn * cost + (outcome.isHigh ? 1 : 0);
            const double shift = std::ldexp(outcome.change, static_cast<int>(bit));
            for (size_t node = 0; state >= drawn * cost && node < nodes.size(); ++node)
            {
                if (const size_t child = nodes[node].children[digit]; child != vdb::Index::NONE)
                {
                    const double chance = drawn == 1 ? p[bit] : 1 - p[bit];
                    here[node * states + state].Add(below[child * states + next], chance, shift);
                }
            }
        }
        below = std::move(here);
    }
    return below[states - 2];
}

/// The errors of a dithered table on a source, whose words are clamped at the ends of their range.
class ClampedLaw
{
  public:
    ClampedLaw(const VdbTable& table, const VdbHistogram& source)
        : m_table(table),
          m_under{0}
    {
        source.Validate(table.GetFormat());
        for (const auto& [value, count] : source.GetCounts())
        {
            m_values.push_back(value);
            m_under.push_back(m_under.back() + count);
        }
    }

    /// Pr(M > distance).
    double GetTail(uint64_t distance) const
    {
        const auto [up, down] = GetSides(distance);
        return up + down;
    }

    VdbDistortion GetDistortion() const
    {
        double mean = 0;
        double meanSquare = 0;
        for (uint64_t distance = m_table.GetSteps().back().step / 2; distance-- > 0;)
        {
            const auto [up, down] = GetSides(distance);
            mean += up - down;
            meanSquare += (2 * distance + 1) * (up + down);
        }
        return {mean, std::sqrt(meanSquare)};
    }

  private:
    /// The probabilities that a word rises, and that it falls, by more than `distance`.
    std::pair<double, double> GetSides(uint64_t distance) const
    {
        double tail = 0;
        for (const auto& [step, share] : m_table.GetSteps())
        {
            tail += share * vdb::CountBeyond(step, distance) / step;
        }
        if (tail == 0)
        {
            return {0, 0};
        }
        // Half of the errors go each way, as far as the end of the range lets them.
        const auto reach = static_cast<int64_t>(distance);
        return {tail / 2 * GetShareUnder(m_table.GetFormat().GetMax() - reach),
                tail / 2 * (1 - GetShareUnder(m_table.GetFormat().GetMin() + reach + 1))};
    }

    /// The share of the words that are under `value`.
    double GetShareUnder(int64_t value) const
    {
        const VdbWordFormat& format = m_table.GetFormat();
        if (m_values.empty())
        {
            return std::ldexp(value - format.GetMin(), -static_cast<int>(format.GetBits()));
        }
        return m_under[std::lower_bound(m_values.begin(), m_values.end(), value) -
                       m_values.begin()] /
               m_under.back();
    }

    VdbTable m_table;
    std::vector<int64_t> m_values; ///< Rising; empty for uniform words
    std::vector<double> m_under;   ///< How many words are under each, and then the total
};

} // namespace

VdbDistortion
VdbComputeDistortion(const VdbTable& table, const VdbHistogram& source)
{
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        return ClampedLaw(table, source).GetDistortion();
    }
    if (table.GetProblem().draws == VdbDraws::NESTED)
    {
        return vdb::NestedLaw(table.GetFormat(), table.GetProblem().polarity, &source)
            .GetDistortion(table.GetProbabilities());
    }
    source.Validate(table.GetFormat());
    const vdb::ErrorRule rule(table.GetProblem());
    const vdb::WordTrie trie(rule, source);
    const auto [mass, mean, squares] = GetMoments(rule, trie, table.GetProbabilities());
    return {mass * mean / trie.GetTotal(),
            std::sqrt((squares + mass * mean * mean) / trie.GetTotal())};
}

double
VdbComputeDiscardedShare(const VdbTable& table)
{
    const uint32_t maxFlips = table.GetProblem().GetMaxFlips();
    if (maxFlips == table.GetFormat().GetBits())
    {
        return 0;
    }
    std::vector<double> exactly(maxFlips + 1);
    exactly[0] = 1;
    double discarded = 0;
    for (const double drawn : table.GetProbabilities())
    {
        discarded += exactly[maxFlips] * drawn;
        for (uint32_t flips = maxFlips; flips > 0; --flips)
        {
            exactly[flips] = exactly[flips] * (1 - drawn) + exactly[flips - 1] * drawn;
        }
        exactly[0] *= 1 - drawn;
    }
    return discarded;
}

std::vector<double>
VdbDeviationLaw(const VdbTable& table, const VdbHistogram& source)
{
    const uint32_t bits = table.GetFormat().GetBits();
    if (bits > VDB_MAX_LAW_BITS)
    {
        vdb::Fail("the exact law is listed up to ", VDB_MAX_LAW_BITS, " bits, not for ", bits);
    }
    if (table.GetProblem().draws != VdbDraws::INDEPENDENT)
    {
        std::vector<uint64_t> distances(VdbLargestError(table) + 1);
        std::iota(distances.begin(), distances.end(), 0);
        std::vector<double> law = VdbDeviationTailAt(table, source, distances);
        for (size_t m = law.size(); m-- > 0;)
        {
            law[m] = std::max((m == 0 ? 1 : law[m - 1]) - law[m], 0.0);
        }
        law.resize(size_t{1} << bits);
        return law;
    }
    const std::vector<double>& p = table.GetProbabilities();
    std::vector<double> law = vdb::SourceLaw(table.GetProblem(), source).GetLaw(p);
    law[0] += VdbComputeDiscardedShare(table);
    return law;
}

std::vector<double>
VdbDeviationTail(const VdbTable& table, const VdbHistogram& source)
{
    std::vector<double> tail = vdb::ToTail(VdbDeviationLaw(table, source));
    for (double& probability : tail)
    {
        probability = std::min(probability, 1.0);
    }
    return tail;
}

std::vector<double>
VdbDeviationTailAt(const VdbTable& table,
                   const VdbHistogram& source,
                   const std::vector<uint64_t>& distances)
{
    std::vector<double> tail;
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        const ClampedLaw clamped(table, source);
        for (const uint64_t distance : distances)
        {
            tail.push_back(clamped.GetTail(distance));
        }
        return tail;
    }
    if (table.GetProblem().draws == VdbDraws::NESTED)
    {
        return vdb::NestedLaw(table.GetFormat(), table.GetProblem().polarity, &source)
            .GetTails(table.GetProbabilities(), distances);
    }
    source.Validate(table.GetFormat());
    const auto guarantee = vdb::MakeSourceGuarantee(table.GetProblem(), source, false);
    const auto profile = guarantee->MakeProfile(table.GetProbabilities());
    vdb::Work work = 0;
    for (const uint64_t distance : distances)
    {
        const bool isReached = distance >> table.GetFormat().GetBits() == 0;
        tail.push_back(isReached ? std::min(profile->GetMost({distance, 0}, 0, work), 1.0) : 0);
    }
    return tail;
}

} // namespace ns3
