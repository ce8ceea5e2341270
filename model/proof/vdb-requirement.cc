// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-requirement.h"

#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"
#include "vdb-moments.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// F is remembered at each distance m for which m + 1 has at most this many significant bits.
constexpr uint32_t KEPT_BITS = 11;

/// Branch and bound over distances for a large probability / F.
class PeakSearch
{
  public:
    using Peak = Requirement::Peak;

    /// Once it has a peak, it looks only for one whose ratio r has r - 1 larger by `share` of it.
    PeakSearch(const Requirement& owner, const std::vector<double>& p, double share, Work& work)
        : m_owner(owner),
          m_traits(owner.GetGuarantee().GetTraits()),
          m_profile(owner.GetGuarantee().MakeProfile(p)),
          m_share(share),
          m_work(work)
    {
        m_work += m_traits.effort;
    }

    /// The peak above `ratio` in the range, as far as `mostWork` can find one.
    std::optional<Peak> Run(const Range& range, double ratio, Work mostWork)
    {
        m_peak.reset();
        m_threshold = ratio;
        m_lastWork = m_work + mostWork;
        const double floor = GetFloor(range.GetLast());
        Visit(range, GetMost(range, floor), floor);
        if (m_peak && m_traits.inputs > 1)
        {
            m_peak->input = m_profile->Read(m_peak->distance, m_work).input;
        }
        return m_peak;
    }

  private:
    double GetMost(const Range& range, double floor)
    {
        m_work += 10 + m_owner.GetDistanceBits();
        return m_profile->GetMost(range, m_threshold * floor * (1 - 4 * ROUNDOFF), m_work);
    }

    /// Never zero, so that the ratios where F is zero can still be ranked.
    double GetFloor(uint64_t distance)
    {
        return std::max(m_owner.GetFloor(distance, m_work), 1e-305);
    }

    void Visit(const Range& range, double most, double floor)
    {
        if (!(most / floor > m_threshold) || (m_work > m_lastWork && m_peak) ||
            m_work > m_lastWork + LAST_DESCENT * m_traits.patience)
        {
            return;
        }
        if (range.level == 0)
        {
            m_peak = {range.first, most / floor, most};
            m_threshold = m_peak->ratio * (1 + 1e-13) + m_share * std::abs(m_peak->ratio - 1);
            return;
        }
        // Where F is level, a tail is at its worst at the start.
        if (!m_traits.isSharp && GetFloor(range.first) == floor)
        {
            Visit({range.first, 0}, GetMost({range.first, 0}, floor), floor);
            return;
        }
        const Range low = range.GetHalf(0);
        const Range high = range.GetHalf(1);
        const double lowFloor = GetFloor(low.GetLast());
        const double lowMost = m_traits.isTail && m_traits.isSharp ? most : GetMost(low, lowFloor);
        const double highMost = GetMost(high, floor);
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
    Guarantee::Traits m_traits;
    std::unique_ptr<Profile> m_profile;
    double m_share;
    Work& m_work;
    Work m_lastWork{0};
    double m_threshold{0};
    std::optional<Peak> m_peak;
};

std::shared_ptr<const KeptBound>
Keep(const VdbBound& bound, uint32_t bits)
{
    bound.GetForm().Validate(bits);
    // The pointer to the form owns a copy of the bound.
    const std::shared_ptr<const BoundForm> form(std::make_shared<VdbBound>(bound),
                                                &bound.GetForm());
    return std::make_shared<KeptBound>(form, bits);
}

/// The problem's guarantee, for one of `sources` sources if it is about them.
std::unique_ptr<Guarantee>
MakeGuarantee(const VdbProblem& problem, const VdbHistogram* source, size_t sources)
{
    const uint32_t bits = problem.format.GetBits();
    if (source)
    {
        const bool isListed = sources == 1 && bits <= MAX_LISTED_GUARANTEE_BITS;
        return MakeSourceGuarantee(problem, *source, isListed);
    }
    if (problem.guarantee != VdbGuarantee::PER_DISTANCE)
    {
        return problem.guarantee == VdbGuarantee::ANY_DATA ? MakeAnyDataGuarantee(problem)
                                                           : MakeWorstCaseGuarantee(problem);
    }
    if (bits > MAX_LISTED_GUARANTEE_BITS)
    {
        Fail("the per-distance guarantee is limited to ",
             MAX_LISTED_GUARANTEE_BITS,
             " bits, but the word has ",
             bits,
             "; worst-case takes up to ",
             VdbWordFormat::MAX_BITS);
    }
    return MakePerDistanceGuarantee(problem);
}

} // namespace

KeptBound::KeptBound(std::shared_ptr<const BoundForm> form, uint32_t bits)
    : m_form(std::move(form)),
      m_bits(bits),
      m_floors(bits < KEPT_BITS ? (size_t{1} << bits) + 1
                                : size_t{bits + 2 - KEPT_BITS} << KEPT_BITS)
{
}

const BoundForm&
KeptBound::GetForm() const
{
    return *m_form;
}

uint32_t
KeptBound::GetBits() const
{
    return m_bits;
}

double
KeptBound::GetFloor(uint64_t distance, Work& work) const
{
    uint64_t digits = distance + 1;
    uint64_t zeros = 0;
    for (; digits >> KEPT_BITS != 0; digits /= 2, ++zeros)
    {
        if (digits % 2 == 1)
        {
            work += 100;
            return m_form->Enclose(distance).lo;
        }
    }
    std::atomic<double>& kept = m_floors[(zeros << KEPT_BITS) + digits];
    double negated = kept.load(std::memory_order_relaxed);
    if (!std::signbit(negated))
    {
        negated = -std::abs(m_form->Enclose(distance).lo);
        kept.store(negated, std::memory_order_relaxed);
    }
    return -negated;
}

Requirement::Requirement(std::unique_ptr<Guarantee> guarantee,
                         std::shared_ptr<const KeptBound> bound,
                         Role role,
                         size_t source)
    : m_guarantee(std::move(guarantee)),
      m_bound(std::move(bound)),
      m_role(role),
      m_source(source)
{
}

const Guarantee&
Requirement::GetGuarantee() const
{
    return *m_guarantee;
}

const BoundForm&
Requirement::GetBound() const
{
    return m_bound->GetForm();
}

uint32_t
Requirement::GetDistanceBits() const
{
    return m_bound->GetBits();
}

Requirement::Role
Requirement::GetRole() const
{
    return m_role;
}

size_t
Requirement::GetSource() const
{
    return m_source;
}

Work
Requirement::GetPatience() const
{
    return std::min<Work>(m_guarantee->GetTraits().patience, 8);
}

double
Requirement::GetFloor(uint64_t distance, Work& work) const
{
    return m_bound->GetFloor(distance, work);
}

std::vector<Requirement::Peak>
Requirement::FindViolations(const std::vector<double>& p, Work& work) const
{
    PeakSearch search(*this, p, 0.25, work);
    const Work mostWork = 10000 * m_guarantee->GetTraits().patience;
    std::vector<Peak> peaks;
    for (uint32_t octave = 0; octave <= GetDistanceBits(); ++octave)
    {
        if (const auto peak = search.Run(Range::Octave(octave), 1 + 4 * ROUNDOFF, mostWork))
        {
            peaks.push_back(*peak);
        }
    }
    return peaks;
}

Requirement::Peak
Requirement::FindWorst(const std::vector<double>& p, Work mostWork) const
{
    Work work = 0;
    PeakSearch search(*this, p, 0, work);
    Peak worst{m_guarantee->GetTraits().isTail || GetDistanceBits() == 0 ? 0U : 1U, 0, 0};
    for (uint32_t octave = 0; octave <= GetDistanceBits(); ++octave)
    {
        const double toBeat = worst.ratio * (1 + 1e-13);
        const Work share = (mostWork - std::min(work, mostWork)) / (GetDistanceBits() + 1 - octave);
        worst = search.Run(Range::Octave(octave), toBeat, share).value_or(worst);
    }
    worst.ratio = worst.probability > 0 ? worst.probability / GetFloor(worst.distance, work) : 0;
    return worst;
}

std::vector<Requirement>
MakeRequirements(const VdbProblem& problem)
{
    using Role = Requirement::Role;
    problem.Validate();
    if (!problem.IsConstrained())
    {
        Fail("the problem has no bound");
    }
    const uint32_t bits = problem.format.GetBits();
    const std::vector<VdbSource> sources =
        problem.guarantee == VdbGuarantee::SOURCE ? problem.GetSources() : std::vector<VdbSource>();
    const size_t count = std::max<size_t>(sources.size(), 1);
    const auto getSource = [&](size_t i) {
        return sources.empty() ? nullptr : &sources[i].histogram;
    };
    std::vector<Requirement> requirements;
    const auto addTails = [&](const VdbBound& bound, Role role) {
        const auto kept = Keep(bound, bits);
        for (size_t i = 0; i < count; ++i)
        {
            requirements.emplace_back(MakeGuarantee(problem, getSource(i), count), kept, role, i);
        }
    };
    if (problem.bound.IsSet())
    {
        addTails(problem.bound, Role::BOUND);
    }
    if (problem.safety.IsSet())
    {
        const auto kept = Keep(problem.safety, bits);
        requirements.emplace_back(MakeWorstCaseGuarantee(problem), kept, Role::SAFETY);
    }
    if (problem.maxRmse == 0.0)
    {
        // The search can keep a tail at exactly zero, but not terms that cancel.
        addTails(VdbBound::Parse("steps:0=0"), Role::RMSE);
    }
    for (size_t i = 0; problem.maxRmse > 0.0 && i < count; ++i)
    {
        requirements.emplace_back(
            MakeMeanSquareGuarantee(problem, getSource(i)),
            std::make_shared<KeptBound>(MakeMeanSquareBound(problem.maxRmse.value_or(0), bits), 0),
            Role::RMSE,
            i);
    }
    return requirements;
}

} // namespace ns3::vdb
