// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"

/// @file
/// Pr(the drawn bits, read as a number, exceed m, and the draw is not discarded).

namespace ns3::vdb
{

namespace
{

class WorstCaseProfile : public Profile
{
  public:
    WorstCaseProfile(const std::vector<double>& p, uint32_t maxFlips)
        : m_p(p),
          m_maxFlips(maxFlips)
    {
        if (maxFlips == p.size())
        {
            return;
        }
        m_atMost.assign(p.size() * maxFlips, 1);
        for (size_t cell = maxFlips; cell < m_atMost.size(); ++cell)
        {
            const double drawn = p[cell / maxFlips - 1];
            const double fewer = cell % maxFlips > 0 ? m_atMost[cell - maxFlips - 1] : 0;
            m_atMost[cell] = (1 - drawn) * m_atMost[cell - maxFlips] + drawn * fewer;
        }
    }

    /// A draw exceeds a distance if it agrees with it down to a 0, and has a 1 there.
    double GetMost(const Range& range, double /* enough */, Work& /* work */) override
    {
        double tail = 0;
        double agrees = 1;
        uint32_t allowed = m_maxFlips;
        for (size_t bit = m_p.size(); bit-- > 0 && allowed > 0;)
        {
            const double p = m_p[bit];
            if ((range.first >> bit) % 2 == 1)
            {
                agrees *= p;
                --allowed;
                continue;
            }
            const double isKept = m_atMost.empty() ? 1 : m_atMost[bit * m_maxFlips + allowed - 1];
            tail += agrees * (p * isKept);
            agrees *= 1 - p;
        }
        return tail;
    }

  private:
    std::vector<double> m_p;
    uint32_t m_maxFlips;
    std::vector<double> m_atMost; ///< [i * m_maxFlips + n]: at most n bits below bit i are drawn
};

class WorstCaseGuarantee : public Guarantee
{
  public:
    explicit WorstCaseGuarantee(const VdbProblem& problem)
        : m_bits(problem.format.GetBits()),
          m_maxFlips(problem.GetMaxFlips())
    {
    }

    Traits GetTraits() const override
    {
        const bool isUncapped = m_maxFlips == m_bits;
        // A term is rounded at most four times for each bit.
        return {true,
                1,
                (4 * m_bits + 8) * ROUNDOFF,
                100 + (isUncapped ? 0 : 4 * m_bits * m_maxFlips)};
    }

    Diagram MakeDiagram(uint64_t distance, uint32_t /* input */) const override
    {
        DiagramBuilder builder;
        return builder.Finish(AddAgreeing(builder, distance, m_bits, m_maxFlips));
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        return std::make_unique<WorstCaseProfile>(p, m_maxFlips);
    }

  private:
    /// The draws that agree with the distance in all but the bits left.
    static DiagramBuilder::Part AddAgreeing(DiagramBuilder& builder,
                                            uint64_t distance,
                                            uint32_t bitsLeft,
                                            uint32_t allowed)
    {
        if (bitsLeft == 0 || allowed == 0)
        {
            return builder.AddLeaf(0);
        }
        const uint32_t bit = bitsLeft - 1;
        const bool mustDraw = (distance >> bit) % 2 == 1;
        const auto agreeing = AddAgreeing(builder, distance, bit, allowed - (mustDraw ? 1 : 0));
        if (mustDraw)
        {
            return builder.AddNode(bit, builder.AddLeaf(0), agreeing);
        }
        const auto above = builder.AddCapped(bit, allowed - 1, builder.AddLeaf(1));
        return builder.AddNode(bit, agreeing, above);
    }

    uint32_t m_bits;
    uint32_t m_maxFlips;
};

} // namespace

std::unique_ptr<Guarantee>
MakeWorstCaseGuarantee(const VdbProblem& problem)
{
    return std::make_unique<WorstCaseGuarantee>(problem);
}

} // namespace ns3::vdb
