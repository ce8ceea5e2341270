// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-requirement.h"

#include "../base/vdb-fraction.h"
#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"
#include "vdb-numbers.h"

#include <atomic>
#include <cmath>

namespace ns3::vdb
{

/// F is remembered at each distance m for which m + 1 has at most this many significant bits.
constexpr uint32_t KEPT_BITS = 11;

/// A bound on the distances under 2^bits, which remembers the values that searches ask for most.
class KeptBound
{
  public:
    KeptBound(std::shared_ptr<const BoundForm> given, uint32_t width)
        : form(std::move(given)),
          bits(width),
          m_floors(bits < KEPT_BITS ? (size_t{1} << bits) + 1
                                    : size_t{bits + 2 - KEPT_BITS} << KEPT_BITS)
    {
    }

    /// F(distance), rounded down.
    double GetFloor(uint64_t distance, Work& work) const
    {
        uint64_t digits = distance + 1;
        uint64_t zeros = 0;
        for (; digits >> KEPT_BITS != 0; digits /= 2, ++zeros)
        {
            if (digits % 2 == 1)
            {
                work += 100;
                return form->Enclose(distance).lo;
            }
        }
        std::atomic<double>& kept = m_floors[(zeros << KEPT_BITS) + digits];
        double negated = kept.load(std::memory_order_relaxed);
        if (!std::signbit(negated))
        {
            negated = -std::abs(form->Enclose(distance).lo);
            kept.store(negated, std::memory_order_relaxed);
        }
        return -negated;
    }

    const std::shared_ptr<const BoundForm> form;
    const uint32_t bits;

  private:
    /// GetFloor() where large ranges end; 0 until it is first needed, then its value plus a sign.
    mutable std::vector<std::atomic<double>> m_floors;
};

namespace
{

/// Branch and bound over distances for a large probability / F.
class PeakSearch
{
  public:
    using Peak = Requirement::Peak;

    /// Once it has a peak, it looks only for one whose ratio r has r - 1 larger by `share` of it.
    PeakSearch(const Requirement& owner, const std::vector<double>& p, double share, Work& work)
        : m_owner(owner),
          m_traits(owner.guarantee->GetTraits()),
          m_profile(owner.guarantee->MakeProfile(p)),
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
        // A search that has nothing to show may finish a descent.
        m_extraWork =
            std::min(LAST_DESCENT * m_traits.patience, ratio > 0 ? 10 * mostWork : UINT64_MAX);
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
            m_work > m_lastWork + m_extraWork)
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
    Work m_extraWork{0};
    double m_threshold{0};
    std::optional<Peak> m_peak;
};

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

/// At least the logarithm of Pr(the drawn bits, read as a number, are `distance` or more). No
/// guarantee's probability at that distance, or at a later one, is larger.
double
GetLogOfReaching(const std::vector<double>& p, uint64_t distance)
{
    if (distance >> p.size() != 0)
    {
        return -INFINITE;
    }
    Wide chance(1);
    for (size_t bit = 0; bit < p.size(); ++bit)
    {
        const Wide drawn(p[bit]);
        chance =
            (distance >> bit) % 2 == 1 ? drawn * chance : drawn + Wide::Complement(p[bit]) * chance;
    }
    return chance.EncloseLogarithm(1, (4 * p.size() + 8) * ROUNDOFF).hi;
}

/**
 * Clears ranges of distances with enclosures: in doubles, or in logarithms where those underflow.
 * What they leave open it settles with rationals.
 */
class Prover
{
  public:
    Prover(const Requirement& owner, const std::vector<double>& p, Work mostWork, Work& work)
        : m_owner(owner),
          m_guarantee(*owner.guarantee),
          m_bound(owner.GetBound()),
          m_p(p),
          m_traits(m_guarantee.GetTraits()),
          m_profile(m_guarantee.MakeProfile(p)),
          m_loss(GetUnderflowLoss(p)),
          m_work(work),
          m_lastWork(work + m_traits.effort + mostWork)
    {
        m_work += m_traits.effort;
    }

    Requirement::Proof Run()
    {
        for (uint32_t octave = 0; octave <= m_owner.GetDistanceBits(); ++octave)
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
        m_work += 20 + m_owner.GetDistanceBits();
        const double most = GetMost(range, floor);
        if (most <= floor)
        {
            return;
        }
        if (m_work > m_lastWork)
        {
            Note(Finding::CUT_SHORT, {range.first, 1, most});
            return;
        }
        if (most < TINY && m_owner.GetDistanceBits() > 0 && DecideInLogarithms(range))
        {
            return;
        }
        // Where F is level, a tail is at its worst at the start.
        if ((range.level == 0 || (m_traits.isTail && IsLevel(range, floor))) &&
            Settle(range, floor))
        {
            return;
        }
        const Range low = range.GetHalf(0);
        const double lowFloor = m_owner.GetFloor(low.GetLast(), m_work);
        if (lowFloor < floor && m_bound.Enclose(low.GetLast()).hi < floor)
        {
            FailRising("the function", low.GetLast(), range.GetLast());
        }
        Visit(low, lowFloor);
        Visit(range.GetHalf(1), floor);
    }

    /// A number that no probability in the range exceeds.
    double GetMost(const Range& range, double floor)
    {
        const double most = m_profile->GetMost(range, floor * (1 - 4 * m_traits.error), m_work);
        return AddUp(MulUp(most, 1 + 2 * m_traits.error), m_loss);
    }

    /// Whether F seems to be the same all over the range.
    bool IsLevel(const Range& range, double floor)
    {
        return m_owner.GetFloor(range.first, m_work) == floor &&
               (floor >= TINY || m_bound.EncloseLogarithm(range.first).lo ==
                                     m_bound.EncloseLogarithm(range.GetLast()).lo);
    }

    /// Tries to clear a range or to refute its first distance. Returns whether either was done.
    bool DecideInLogarithms(const Range& range)
    {
        m_work += 500 + 40 * m_p.size();
        const double logFloor = m_bound.EncloseLogarithm(range.GetLast()).lo;
        if (GetLogOfReaching(m_p, range.first + (m_traits.isTail ? 1 : 0)) <= logFloor)
        {
            return true;
        }
        const auto input = m_traits.isTail || range.level == 0
                               ? m_guarantee.FindWorstInput(m_p, range.first, false, m_work)
                               : std::nullopt;
        if (!input)
        {
            return false;
        }
        const Diagram diagram = m_guarantee.MakeDiagram(range.first, *input);
        m_work += 3000 + 300 * diagram.nodes.size() + m_traits.effort / 2;
        const Interval log = diagram.EncloseLogarithm(m_p, m_traits.total);
        const double logCeiling = m_bound.EncloseLogarithm(range.first).hi;
        if (log.lo > logCeiling)
        {
            Note(Finding::REFUTED,
                 {range.first, std::exp(log.lo - logCeiling), std::exp(log.lo), *input});
            return true;
        }
        // Another input's probability may be larger by the relative error.
        return log.hi == -INFINITE || AddUp(log.hi, 2 * m_traits.error) <= logFloor;
    }

    /// Decides a range whose largest probability is at its first distance. Returns false if that
    /// probability lies between two values of F in the range.
    bool Settle(const Range& range, double floor)
    {
        if (!m_traits.isSharp && GetMost({range.first, 0}, floor) <= floor)
        {
            return true;
        }
        const Profile::Reading reading = m_profile->Read(range.first, m_work);
        Requirement::Peak peak{range.first, 1, reading.probability, reading.input};
        const double ceiling = m_bound.Enclose(range.first).hi;
        if (AddDown(MulDown(reading.probability, 1 - 2 * m_traits.error), -m_loss) > ceiling)
        {
            peak.ratio = reading.probability / ceiling;
            Note(Finding::REFUTED, peak);
            return true;
        }
        const auto input = m_guarantee.FindWorstInput(m_p, range.first, true, m_work);
        if (!input)
        {
            Note(Finding::CUT_SHORT, peak);
            return true;
        }
        peak.input = *input;
        const Diagram diagram = m_guarantee.MakeDiagram(range.first, *input);
        m_work += 20000 + 1000 * diagram.nodes.size();
        const Fraction exact = diagram.EvaluateExactly(m_p, m_traits.total);
        const std::optional<Fraction> atLast = m_bound.GetExact(range.GetLast());
        if (exact <= atLast.value_or(Fraction::FromDouble(floor)))
        {
            return true;
        }
        const std::optional<Fraction> atFirst = m_bound.GetExact(range.first);
        const bool mayHold = exact <= atFirst.value_or(Fraction::FromDouble(ceiling));
        if (mayHold && atFirst && atLast)
        {
            return false;
        }
        Note(mayHold ? Finding::UNDECIDED : Finding::REFUTED, peak);
        return true;
    }

    void Note(Finding finding, const Requirement::Peak& peak)
    {
        if (finding > m_proof.finding)
        {
            m_proof = {finding, peak};
        }
    }

    const Requirement& m_owner;
    const Guarantee& m_guarantee;
    const BoundForm& m_bound;
    const std::vector<double>& m_p;
    Guarantee::Traits m_traits;
    std::unique_ptr<Profile> m_profile;
    double m_loss;
    Work& m_work;
    Work m_lastWork;
    Requirement::Proof m_proof{Finding::HOLDS, {0, 0, 0}};
};

std::shared_ptr<const KeptBound>
Keep(const VdbBound& bound, uint32_t bits)
{
    BoundForm::Of(bound).Validate(bits);
    // The pointer to the form owns a copy of the bound.
    const std::shared_ptr<const BoundForm> form(std::make_shared<VdbBound>(bound),
                                                &BoundForm::Of(bound));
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

const BoundForm&
Requirement::GetBound() const
{
    return *bound->form;
}

uint32_t
Requirement::GetDistanceBits() const
{
    return bound->bits;
}

Work
Requirement::GetPatience() const
{
    return std::min<Work>(guarantee->GetTraits().patience, 8);
}

double
Requirement::GetFloor(uint64_t distance, Work& work) const
{
    return bound->GetFloor(distance, work);
}

std::vector<Requirement::Peak>
Requirement::FindViolations(const std::vector<double>& p, Work& work) const
{
    PeakSearch search(*this, p, 0.25, work);
    const Work mostWork = 10000 * guarantee->GetTraits().patience;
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
    Peak worst{guarantee->GetTraits().isTail || GetDistanceBits() == 0 ? 0U : 1U, 0, 0};
    for (uint32_t octave = 0; octave <= GetDistanceBits(); ++octave)
    {
        const double toBeat = worst.ratio * (1 + 1e-13);
        const Work share = (mostWork - std::min(work, mostWork)) / (GetDistanceBits() + 1 - octave);
        worst = search.Run(Range::Octave(octave), toBeat, share).value_or(worst);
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
            requirements.push_back({MakeGuarantee(problem, getSource(i), count), kept, role, i});
        }
    };
    if (problem.bound.IsSet())
    {
        addTails(problem.bound, Role::BOUND);
    }
    if (problem.safety.IsSet())
    {
        const auto kept = Keep(problem.safety, bits);
        requirements.push_back({MakeWorstCaseGuarantee(problem), kept, Role::SAFETY});
    }
    if (problem.maxRmse == 0.0)
    {
        // The search can keep a tail at exactly zero, but not terms that cancel.
        addTails(VdbBound::Parse("steps:0=0"), Role::RMSE);
    }
    for (size_t i = 0; problem.maxRmse > 0.0 && i < count; ++i)
    {
        requirements.push_back(
            {MakeMeanSquareGuarantee(problem, getSource(i)),
             std::make_shared<KeptBound>(MakeMeanSquareBound(problem.maxRmse.value_or(0), bits), 0),
             Role::RMSE,
             i});
    }
    return requirements;
}

} // namespace ns3::vdb
