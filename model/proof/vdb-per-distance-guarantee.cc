// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"

#include <cstdlib>
#include <map>
#include <set>
#include <tuple>

/// @file
/// Pr(the drawn bits, each with some sign, add up to m, and the draw is not discarded).

namespace ns3::vdb
{

namespace
{

class PerDistanceProfile : public Profile
{
  public:
    /// Multiplies out the factors 1 - p + p x^(2^i) + p x^-(2^i), which are even in the exponent.
    PerDistanceProfile(const std::vector<double>& p, uint32_t maxFlips)
        : m_most(size_t{2} << p.size())
    {
        const size_t size = m_most.size() / 2;
        // Terms are kept apart by their number of flips only if there is a cap on it.
        const size_t cost = maxFlips < p.size() ? 1 : 0;
        thread_local std::vector<std::vector<double>> kept; // Fresh pages would cost the most.
        std::vector<std::vector<double>>& terms = kept;
        terms.resize(cost * maxFlips + 1);
        for (std::vector<double>& term : terms)
        {
            term.assign(size, 0);
        }
        terms[0][0] = 1;
        for (size_t bit = 0; bit < p.size(); ++bit)
        {
            for (size_t flips = terms.size(); flips-- > 0;)
            {
                Multiply(terms[flips], flips >= cost ? &terms[flips - cost] : nullptr, bit, p[bit]);
            }
        }
        for (const std::vector<double>& term : terms)
        {
            for (size_t m = 1; m < size; ++m)
            {
                m_most[size + m] += term[m];
            }
        }
        for (size_t node = size - 1; node > 0; --node)
        {
            m_most[node] = std::max(m_most[2 * node], m_most[2 * node + 1]);
        }
    }

    double GetMost(const Range& range, double /* enough */, Work& /* work */) override
    {
        return m_most[(m_most.size() / 2 + range.first) >> range.level];
    }

  private:
    /// Brings in one bit. `fewer`, if any, is the term that a drawn bit turns into this one.
    static void Multiply(std::vector<double>& term,
                         const std::vector<double>* fewer,
                         size_t bit,
                         double p)
    {
        const size_t weight = size_t{1} << bit;
        for (size_t m = 0; fewer && m < weight; ++m)
        {
            term[weight + m] = p * (*fewer)[m];
        }
        term[0] *= 1 - p;
        for (size_t m = 1; m < weight; ++m)
        {
            term[weight - m] = (1 - p) * term[weight - m] + term[weight + m];
        }
    }

    std::vector<double> m_most; ///< A binary tree of maxima, whose leaves are the distances
};

/// Follows, from the top bit down, what is left of one distance under each choice of signs.
class Cancellation
{
  public:
    Diagram Make(uint32_t bits, uint32_t maxFlips, int64_t distance)
    {
        const auto rests = distance > 0 ? std::set<int64_t>{distance} : std::set<int64_t>{};
        return m_builder.Finish(Add(bits, static_cast<int>(maxFlips), rests));
    }

  private:
    DiagramBuilder::Part Add(uint32_t bitsLeft, int allowed, const std::set<int64_t>& rests)
    {
        allowed = std::min(allowed, static_cast<int>(bitsLeft));
        if (allowed < 0 || rests.empty() || bitsLeft == 0)
        {
            return m_builder.AddLeaf(allowed < 0 || rests.empty() ? 0 : 1);
        }
        const auto [entry, isNew] = m_parts.try_emplace({bitsLeft, allowed, rests});
        if (isNew)
        {
            const uint32_t bit = bitsLeft - 1;
            const auto clear = Add(bit, allowed, Take(rests, bit, 0));
            const auto drawn = Add(bit, allowed - 1, Take(rests, bit, int64_t{1} << bit));
            entry->second = m_builder.AddNode(bit, clear, drawn);
        }
        return entry->second;
    }

    /// The sizes of the rests, less `amount`, that the bits below `bit` can still cancel.
    static std::set<int64_t> Take(const std::set<int64_t>& rests, uint32_t bit, int64_t amount)
    {
        std::set<int64_t> left;
        for (const int64_t rest : rests)
        {
            if (std::abs(rest - amount) >> bit == 0)
            {
                left.insert(std::abs(rest - amount));
            }
        }
        return left;
    }

    DiagramBuilder m_builder;
    std::map<std::tuple<uint32_t, int, std::set<int64_t>>, DiagramBuilder::Part> m_parts;
};

class PerDistanceGuarantee : public Guarantee
{
  public:
    explicit PerDistanceGuarantee(const VdbProblem& problem)
        : m_bits(problem.format.GetBits()),
          m_maxFlips(problem.GetMaxFlips())
    {
    }

    Traits GetTraits() const override
    {
        const Work terms = m_maxFlips < m_bits ? m_maxFlips + 1 : 1;
        return {false, 1, (4 * m_bits + 8) * ROUNDOFF, terms * (500 + (4U << m_bits))};
    }

    Diagram MakeDiagram(uint64_t distance, uint32_t /* input */) const override
    {
        return Cancellation().Make(m_bits, m_maxFlips, static_cast<int64_t>(distance));
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        return std::make_unique<PerDistanceProfile>(p, m_maxFlips);
    }

  private:
    uint32_t m_bits;
    uint32_t m_maxFlips;
};

} // namespace

std::unique_ptr<Guarantee>
MakePerDistanceGuarantee(const VdbProblem& problem)
{
    return std::make_unique<PerDistanceGuarantee>(problem);
}

} // namespace ns3::vdb
