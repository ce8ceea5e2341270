// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"
#include "vdb-source-law.h"

#include <cstdlib>
#include <numeric>

/// @file
/// The exact Pr(M > m) for a distribution of words and a polarity, from a list of all words.

namespace ns3::vdb
{

namespace
{

class SourceProfile : public Profile
{
  public:
    explicit SourceProfile(std::vector<double> tail)
        : m_tail(std::move(tail))
    {
    }

    double GetMost(const Range& range, double /* enough */, Work& /* work */) override
    {
        return m_tail[range.first];
    }

  private:
    std::vector<double> m_tail;
};

/**
 * Counts, for each draw, the words that it moves by more than one distance. It decides the draw
 * from the top bit down, and follows only the words that the bits left could still tip either way.
 */
class Census
{
  public:
    Census(const SourceLaw& law, const ErrorRule& rule, int64_t distance)
        : m_rule(rule),
          m_distance(distance),
          m_open(rule.GetBits() + 1)
    {
        m_open.back().Find(0, false, law.GetCounts().size());
        m_open.back().groups[0].counts = law.GetCounts();
    }

    Diagram Make(uint32_t maxFlips)
    {
        return m_builder.Finish(Add(m_open.size() - 1, static_cast<int>(maxFlips), 0));
    }

  private:
    /// Undecided words that have fared alike so far, counted by their remaining bits.
    struct Group
    {
        int64_t deviation;
        bool isHigh;
        std::vector<double> counts;
    };

    /// The first `used` groups are in use; the others keep their memory for the next draw.
    struct Groups
    {
        std::vector<Group> groups;
        size_t used{0};

        std::vector<double>& Find(int64_t deviation, bool isHigh, size_t size)
        {
            for (size_t i = 0; i < used; ++i)
            {
                if (groups[i].deviation == deviation && groups[i].isHigh == isHigh)
                {
                    return groups[i].counts;
                }
            }
            groups.resize(std::max(groups.size(), ++used));
            Group& group = groups[used - 1];
            group.deviation = deviation;
            group.isHigh = isHigh;
            group.counts.assign(size, 0);
            return group.counts;
        }
    };

    DiagramBuilder::Part Add(uint32_t bitsLeft, int allowed, double beyond)
    {
        if (allowed < 0)
        {
            return m_builder.AddLeaf(0);
        }
        if (m_open[bitsLeft].used == 0 && (allowed >= static_cast<int>(bitsLeft) || beyond == 0))
        {
            return m_builder.AddLeaf(beyond);
        }
        const uint32_t bit = bitsLeft - 1;
        const auto clear = Add(bit, allowed, beyond + Send(bit, false));
        const auto drawn = Add(bit, allowed - 1, allowed > 0 ? beyond + Send(bit, true) : 0);
        return m_builder.AddNode(bit, clear, drawn);
    }

    /// Fills m_open[bit] from the level above. Returns the words now sure to be beyond the
    /// distance.
    double Send(uint32_t bit, bool isDrawn)
    {
        const int64_t weight = int64_t{1} << bit;
        const Groups& above = m_open[bit + 1];
        m_open[bit].used = 0;
        double beyond = 0;
        for (size_t half = 0; half < 2 * above.used; ++half)
        {
            const Group& group = above.groups[half / 2];
            const double* counts = group.counts.data() + half % 2 * weight;
            const auto outcome = m_rule.Send(bit, half % 2 == 1, group.isHigh, isDrawn);
            const int64_t deviation = group.deviation + outcome.change * weight;
            if (std::abs(deviation) - (weight - 1) > m_distance)
            {
                beyond += std::accumulate(counts, counts + weight, 0.0);
            }
            else if (std::abs(deviation) + (weight - 1) > m_distance &&
                     std::any_of(counts, counts + weight, [](double count) { return count > 0; }))
            {
                std::vector<double>& sums = m_open[bit].Find(deviation, outcome.isHigh, weight);
                std::transform(sums.begin(), sums.end(), counts, sums.begin(), std::plus<>());
            }
        }
        return beyond;
    }

    const ErrorRule& m_rule;
    int64_t m_distance;
    std::vector<Groups> m_open; ///< By the number of bits left
    DiagramBuilder m_builder;
};

class SourceGuarantee : public Guarantee
{
  public:
    SourceGuarantee(const VdbProblem& problem, const VdbHistogram& source)
        : m_rule(problem),
          m_law(problem, source)
    {
        const uint32_t bits = m_rule.GetBits();
        const uint32_t maxFlips = m_rule.GetMaxFlips();
        const Work layers = (std::min(maxFlips, bits - maxFlips) + 1) *
                            (problem.polarity == VdbPolarity::OPEN_DRAIN ? 2 : 1);
        // The tail adds one rounding for each distance to those of the law.
        m_traits = {true,
                    m_law.GetTotal(),
                    (16 * bits + (2U << bits)) * ROUNDOFF,
                    layers * bits * (100 + (3U << bits))};
    }

    Traits GetTraits() const override
    {
        return m_traits;
    }

    Diagram MakeDiagram(uint64_t distance, uint32_t /* input */) const override
    {
        return Census(m_law, m_rule, static_cast<int64_t>(distance)).Make(m_rule.GetMaxFlips());
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        return std::make_unique<SourceProfile>(ToTail(m_law.GetLaw(p)));
    }

  private:
    ErrorRule m_rule;
    SourceLaw m_law;
    Traits m_traits{};
};

} // namespace

std::unique_ptr<Guarantee>
MakeListedSourceGuarantee(const VdbProblem& problem, const VdbHistogram& source)
{
    return std::make_unique<SourceGuarantee>(problem, source);
}

} // namespace ns3::vdb
