// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-requirement.h"

#include "../base/vdb-fraction.h"
#include "../table/vdb-bound-form.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// F is remembered at each distance m for which m + 1 has at most this many significant bits.
constexpr uint32_t KEPT_BITS = 11;

/// What a profile can have lost to underflow: nothing, unless a product can become tiny.
double
GetUnderflowLoss(const std::vector<double>& p)
{
    double least = 1;
    for (const double drawn : p)
    {
        least *= drawn > 0 && drawn < 1 ? std::min(drawn, 1 - drawn) : 1;
    }
    return least * ROUNDOFF > UNDERFLOW_LOSS ? 0 : UNDERFLOW_LOSS;
}

/// The 2^level distances from `first`, which is a multiple of that number.
struct Range
{
    uint64_t first;
    uint32_t level;

    /// Distance 0 for octave 0, and then the distances that have `octave` binary digits.
    static Range Octave(uint32_t octave)
    {
        return octave == 0 ? Range{0, 0} : Range{uint64_t{1} << (octave - 1), octave - 1};
    }

    uint64_t GetLast() const
    {
        return first + (uint64_t{1} << level) - 1;
    }

    Range GetHalf(uint64_t half) const
    {
        return {first + (half << (level - 1)), level - 1};
    }
};

} // namespace

/// Branch and bound over distances for a large probability / F.
class Requirement::PeakSearch
{
  public:
    /// Once it has a peak, it looks only for one whose ratio r has r - 1 larger by `share` of it.
    PeakSearch(const Requirement& owner, const std::vector<double>& p, double share, Work& work)
        : m_owner(owner),
          m_profile(owner.m_guarantee->MakeProfile(p)),
          m_share(share),
          m_work(work)
    {
        m_work += owner.m_guarantee->GetTraits().effort;
    }

    /// The peak above `ratio` in the range, as far as `mostWork` can find one.
    std::optional<Peak> Run(const Range& range, double ratio, Work mostWork)
    {
        m_peak.reset();
        m_threshold = ratio;
        m_lastWork = m_work + mostWork;
        Visit(range, GetMost(range), GetFloor(range));
        return m_peak;
    }

  private:
    double GetMost(const Range& range)
    {
        m_work += 10 + m_owner.m_bits;
        return m_profile->GetMost(range.first, range.level);
    }

    /// Never zero, so that the ratios where F is zero can still be ranked.
    double GetFloor(const Range& range)
    {
        return std::max(m_owner.GetFloor(range.GetLast(), m_work), 1e-305);
    }

    void Visit(const Range& range, double most, double floor)
    {
        if (!(most / floor > m_threshold) || (m_work > m_lastWork && m_peak) ||
            m_work > m_lastWork + LAST_DESCENT)
        {
            return;
        }
        if (range.level == 0)
        {
            m_peak = {range.first, most / floor, most};
            m_threshold = m_peak->ratio * (1 + 1e-13) + m_share * std::abs(m_peak->ratio - 1);
            return;
        }
        const Range low = range.GetHalf(0);
        const Range high = range.GetHalf(1);
        const double lowMost = m_isTail ? most : GetMost(low);
        const double lowFloor = GetFloor(low);
        const double highMost = GetMost(high);
        if (highMost * lowFloor > lowMost * floor * (1 + 1e-13))
        {
            Visit(high, highMost, floor);
            Visit(low, lowMost, lowFloor);
            return;
        }
        Visit(low, lowMost, lowFloor);
        Visit(high, highMost, floor);
    }

    static constexpr Work LAST_DESCENT = 100000;

    const Requirement& m_owner;
    const bool m_isTail{m_owner.m_guarantee->GetTraits().isTail};
    std::unique_ptr<Profile> m_profile;
    double m_share;
    Work& m_work;
    Work m_lastWork{0};
    double m_threshold{0};
    std::optional<Peak> m_peak;
};

/// Clears ranges of distances with enclosures, and settles what they leave open with rationals.
class Requirement::Prover
{
  public:
    Prover(const Requirement& owner, const std::vector<double>& p, Work mostWork, Work& work)
        : m_owner(owner),
          m_p(p),
          m_traits(owner.m_guarantee->GetTraits()),
          m_profile(owner.m_guarantee->MakeProfile(p)),
          m_loss(GetUnderflowLoss(p)),
          m_work(work),
          m_lastWork(work + m_traits.effort + mostWork)
    {
        m_work += m_traits.effort;
    }

    Proof Run()
    {
        for (uint32_t octave = 0; octave <= m_owner.m_bits; ++octave)
        {
            const Range range = Range::Octave(octave);
            Visit(range, m_owner.GetFloor(range.GetLast(), m_work));
        }
        return m_proof;
    }

  private:
    void Visit(const Range& range, double floor)
    {
        if (m_proof.finding == Finding::REFUTED || floor == 1)
        {
            return;
        }
        m_work += 20 + m_owner.m_bits;
        const double most = m_profile->GetMost(range.first, range.level);
        if (AddUp(MulUp(most, 1 + 2 * m_traits.error), m_loss) <= floor)
        {
            return;
        }
        if (m_work > m_lastWork)
        {
            Note(Finding::UNDECIDED, range.first);
            return;
        }
        // Where F is level, a tail is at its worst at the start.
        if (range.level == 0 || (m_traits.isTail && m_owner.GetFloor(range.first, m_work) == floor))
        {
            Settle(range, most);
            return;
        }
        const Range low = range.GetHalf(0);
        const double lowFloor = m_owner.GetFloor(low.GetLast(), m_work);
        if (lowFloor < floor && m_owner.GetBound().Enclose(low.GetLast()).hi < floor)
        {
            FailRising("the function", low.GetLast(), range.GetLast());
        }
        Visit(low, lowFloor);
        Visit(range.GetHalf(1), floor);
    }

    /// Decides a range whose largest probability, about `most`, is at its first distance.
    void Settle(const Range& range, double most)
    {
        const BoundForm& bound = m_owner.GetBound();
        const double ceiling = bound.Enclose(range.first).hi;
        if (AddDown(MulDown(most, 1 - 2 * m_traits.error), -m_loss) > ceiling)
        {
            Note(Finding::REFUTED, range.first);
            return;
        }
        const Diagram diagram = m_owner.m_guarantee->MakeDiagram(range.first);
        m_work += 20000 + 1000 * diagram.nodes.size();
        Fraction exact = diagram.EvaluateExactly(m_p);
        exact.denominator *= static_cast<uint64_t>(m_traits.total);
        const double floor = bound.Enclose(range.GetLast()).lo;
        if (exact <= bound.GetExact(range.GetLast()).value_or(Fraction::FromDouble(floor)))
        {
            return;
        }
        const bool mayHold =
            exact <= bound.GetExact(range.first).value_or(Fraction::FromDouble(ceiling));
        Note(mayHold ? Finding::UNDECIDED : Finding::REFUTED, range.first);
    }

    void Note(Finding finding, uint64_t distance)
    {
        if (finding > m_proof.finding)
        {
            m_proof = {finding, distance};
        }
    }

    const Requirement& m_owner;
    const std::vector<double>& m_p;
    Guarantee::Traits m_traits;
    std::unique_ptr<Profile> m_profile;
    double m_loss;
    Work& m_work;
    Work m_lastWork;
    Proof m_proof{Finding::HOLDS, 0};
};

Requirement::Requirement(std::unique_ptr<Guarantee> guarantee, VdbBound bound, uint32_t bits)
    : m_guarantee(std::move(guarantee)),
      m_bound(std::move(bound)),
      m_bits(bits),
      m_floors(size_t{std::max(bits + 1, KEPT_BITS) - KEPT_BITS + 1} << KEPT_BITS)
{
    GetBound().Validate(bits);
}

const Guarantee&
Requirement::GetGuarantee() const
{
    return *m_guarantee;
}

const BoundForm&
Requirement::GetBound() const
{
    return m_bound.GetForm();
}

double
Requirement::GetFloor(uint64_t distance, Work& work) const
{
    uint64_t digits = distance + 1;
    uint64_t zeros = 0;
    for (; digits >> KEPT_BITS != 0; digits /= 2, ++zeros)
    {
        if (digits % 2 == 1)
        {
            work += 100;
            return GetBound().Enclose(distance).lo;
        }
    }
    std::atomic<double>& kept = m_floors[(zeros << KEPT_BITS) + digits];
    double negated = kept.load(std::memory_order_relaxed);
    if (!std::signbit(negated))
    {
        negated = -std::abs(GetBound().Enclose(distance).lo);
        kept.store(negated, std::memory_order_relaxed);
    }
    return -negated;
}

std::vector<Requirement::Peak>
Requirement::FindViolations(const std::vector<double>& p, Work& work) const
{
    PeakSearch search(*this, p, 0.25, work);
    std::vector<Peak> peaks;
    for (uint32_t octave = 0; octave <= m_bits; ++octave)
    {
        if (const auto peak = search.Run(Range::Octave(octave), 1 + 4 * ROUNDOFF, 10000))
        {
            peaks.push_back(*peak);
        }
    }
    return peaks;
}

Requirement::Peak
Requirement::FindWorst(const std::vector<double>& p) const
{
    Work work = 0;
    PeakSearch search(*this, p, 0, work);
    Peak worst{m_guarantee->GetTraits().isTail ? 0U : 1U, 0, 0};
    for (uint32_t octave = 0; octave <= m_bits; ++octave)
    {
        const double toBeat = worst.ratio * (1 + 1e-13);
        worst = search.Run(Range::Octave(octave), toBeat, 200000000).value_or(worst);
    }
    worst.ratio = worst.probability > 0 ? worst.probability / GetFloor(worst.distance, work) : 0;
    return worst;
}

Requirement::Proof
Requirement::Prove(const std::vector<double>& p, Work mostWork, Work& work) const
{
    return Prover(*this, p, mostWork, work).Run();
}

double
RoundUp(double probability, const Guarantee& guarantee, const std::vector<double>& p)
{
    const double scaled = MulUp(probability, 1 + 2 * guarantee.GetTraits().error);
    return std::min(AddUp(scaled, GetUnderflowLoss(p)), 1.0);
}

} // namespace ns3::vdb
