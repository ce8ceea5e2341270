// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-fraction.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-error-rule.h"
#include "vdb-guarantee.h"

#include <bitset>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// One way for a bit to change: in the words that match, it does if all of `drawn` is drawn.
struct Change
{
    uint32_t mask;   ///< The bits that decide whether a word matches
    uint32_t digits; ///< What they must be, in offset binary
    uint32_t drawn;
    double amount;
};

/// A weight that counts if all of `drawn` is drawn and the draw is kept.
struct Monomial
{
    uint32_t drawn;
    double weight;
};

std::vector<Change>
ListChanges(const ErrorRule& rule, bool isWorstCase)
{
    std::vector<Change> changes;
    for (uint32_t bit = 0; bit < rule.GetBits(); ++bit)
    {
        const double weight = std::ldexp(1.0, static_cast<int>(bit));
        if (isWorstCase)
        {
            changes.push_back({0, 0, 1U << bit, weight});
            continue;
        }
        for (const uint32_t digit : {0U, 1U})
        {
            const int sign = rule.Send(bit, digit == 1, false, true).change;
            if (sign == 0)
            {
                continue;
            }
            // On an open-drain line, the whole run of ones that leads to the bit must fail too.
            Change change{1U << bit, digit << bit, 1U << bit, sign * weight};
            for (uint32_t above = bit + 1; above < rule.GetBits() && rule.CanShield(above); ++above)
            {
                const uint32_t one = rule.Send(above, true, false, false).isHigh ? 1 : 0;
                change.mask |= 1U << above;
                changes.push_back(change);
                changes.back().digits |= (1 - one) << above;
                change.digits |= one << above;
                change.drawn |= 1U << above;
            }
            changes.push_back(change);
        }
    }
    return changes;
}

/// [i * changes + j], for j <= i, is the number of words that match both changes.
std::vector<double>
CountPairs(const ErrorRule& rule, const VdbHistogram* source, const std::vector<Change>& changes)
{
    const size_t size = changes.size();
    std::vector<double> pairs(size * size, source ? 0 : 1);
    for (size_t cell = 0; source && source->IsUniform() && cell < pairs.size(); ++cell)
    {
        const Change& a = changes[cell / size];
        const Change& b = changes[cell % size];
        const auto free =
            static_cast<int>(rule.GetBits() - std::bitset<32>(a.mask | b.mask).count());
        pairs[cell] = ((a.digits ^ b.digits) & a.mask & b.mask) == 0 ? std::ldexp(1.0, free) : 0;
    }
    if (!source)
    {
        return pairs;
    }
    std::vector<size_t> matches(size + 1);
    for (const auto& [value, count] : source->GetCounts())
    {
        const uint32_t word = rule.ToOffset(value);
        size_t matched = 0;
        for (size_t i = 0; i < size; ++i)
        {
            matches[matched] = i;
            matched += (word & changes[i].mask) == changes[i].digits ? 1 : 0;
        }
        for (size_t i = 0; i < matched; ++i)
        {
            for (size_t j = 0; j <= i; ++j)
            {
                pairs[matches[i] * size + matches[j]] += static_cast<double>(count);
            }
        }
    }
    return pairs;
}

double
GetTotal(const ErrorRule& rule, const VdbHistogram* source)
{
    if (!source)
    {
        return 1;
    }
    return static_cast<double>(source->IsUniform() ? uint64_t{1} << rule.GetBits()
                                                   : source->GetTotal());
}

/// Turns monomials into a diagram, by splitting them on each bit from the top.
class PolynomialBuilder
{
  public:
    using Part = DiagramBuilder::Part;

    explicit PolynomialBuilder(std::vector<Monomial> terms)
        : m_terms(std::move(terms))
    {
        std::stable_sort(m_terms.begin(), m_terms.end(), [](const auto& a, const auto& b) {
            return a.drawn < b.drawn;
        });
    }

    Diagram Make(const ErrorRule& rule)
    {
        const auto allowed = static_cast<int>(rule.GetMaxFlips());
        return m_builder.Finish(Add(0, m_terms.size(), rule.GetBits(), allowed));
    }

  private:
    /// The terms from `first` to before `end`, which agree on all but the bits left.
    Part Add(size_t first, size_t end, uint32_t bitsLeft, int allowed)
    {
        if (first == end || allowed < 0)
        {
            return m_builder.AddLeaf(0);
        }
        if (bitsLeft == 0)
        {
            const Part leaf = m_builder.AddLeaf(m_terms[first].weight);
            return m_builder.AddSum(leaf, Add(first + 1, end, 0, allowed));
        }
        allowed = std::min(allowed, static_cast<int>(bitsLeft));
        const uint64_t key = (uint64_t{first} << 16) | (bitsLeft << 8) | allowed;
        if (const Part known = m_parts.Find(key); known != Index::NONE)
        {
            return known;
        }
        const uint32_t bit = bitsLeft - 1;
        size_t middle = first;
        while (middle < end && (m_terms[middle].drawn >> bit) % 2 == 0)
        {
            ++middle;
        }
        const Part clear = Add(first, middle, bit, allowed);
        const Part without = Add(first, middle, bit, allowed - 1);
        const Part drawn = m_builder.AddSum(without, Add(middle, end, bit, allowed - 1));
        return m_parts.Add(key, m_builder.AddNode(bit, clear, drawn));
    }

    std::vector<Monomial> m_terms;
    DiagramBuilder m_builder;
    Index m_parts;
};

/// The sum over all words of the mean square of received minus sent. Each weight is a count times a
/// power of two, and so is exact.
Diagram
MakeSquares(const ErrorRule& rule, const VdbHistogram* source)
{
    const std::vector<Change> changes = ListChanges(rule, !source);
    const std::vector<double> pairs = CountPairs(rule, source, changes);
    std::vector<Monomial> terms;
    for (size_t i = 0; i < changes.size(); ++i)
    {
        for (size_t j = 0; j <= i; ++j)
        {
            const double other = (i == j ? 1 : 2) * changes[j].amount;
            if (const double count = pairs[i * changes.size() + j]; count > 0)
            {
                terms.push_back(
                    {changes[i].drawn | changes[j].drawn, count * changes[i].amount * other});
            }
        }
    }
    return PolynomialBuilder(std::move(terms)).Make(rule);
}

/// The terms of a mean square have both signs, so its error is not a share of it but of their
/// sizes.
class MeanSquareProfile : public Profile
{
  public:
    explicit MeanSquareProfile(const Interval& range)
        : m_range(range)
    {
    }

    double GetMost(const Range& /* range */, double /* enough */, Work& /* work */) override
    {
        return m_range.hi;
    }

    Reading Read(uint64_t /* distance */, Work& /* work */) override
    {
        return {m_range.lo, 0};
    }

  private:
    Interval m_range;
};

class MeanSquareGuarantee : public Guarantee
{
  public:
    MeanSquareGuarantee(const VdbProblem& problem, const VdbHistogram* source)
    {
        const ErrorRule rule(problem);
        m_diagram = MakeSquares(rule, source);
        m_sizes = m_diagram;
        for (double& leaf : m_sizes.leaves)
        {
            leaf = std::abs(leaf);
        }
        m_traits = {false,
                    std::ldexp(GetTotal(rule, source), 2 * static_cast<int>(rule.GetBits())),
                    m_diagram.GetError(),
                    200 + 8 * m_diagram.nodes.size()};
    }

    Traits GetTraits() const override
    {
        return m_traits;
    }

    Diagram MakeDiagram(uint64_t /* distance */, uint32_t /* input */) const override
    {
        return m_diagram;
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        const double value = m_diagram.Evaluate(p);
        const double error = MulUp(m_sizes.Evaluate(p), 2 * m_traits.error);
        return std::make_unique<MeanSquareProfile>(
            Interval{std::max(DivDown(AddDown(value, -error), m_traits.total), 0.0),
                     DivUp(AddUp(value, error), m_traits.total)});
    }

  private:
    Diagram m_diagram;
    Diagram m_sizes; ///< The same with no negative leaf
    Traits m_traits{};
};

} // namespace

std::unique_ptr<Guarantee>
MakeMeanSquareGuarantee(const VdbProblem& problem, const VdbHistogram* source)
{
    return std::make_unique<MeanSquareGuarantee>(problem, source);
}

std::shared_ptr<const BoundForm>
MakeMeanSquareBound(double rmse, uint32_t bits)
{
    const Fraction root =
        Fraction::FromDouble(std::min(rmse, std::ldexp(1.0, static_cast<int>(bits))));
    return MakeConstantForm(
        Fraction{root.numerator * root.numerator, root.denominator * root.denominator << 2 * bits});
}

} // namespace ns3::vdb
