// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-fraction.h"
#include "../table/vdb-bound-form.h"
#include "vdb-requirement.h"

#include <cmath>

/// @file
/// Proves or refutes one table against one requirement.

namespace ns3::vdb
{

namespace
{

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
          m_guarantee(owner.GetGuarantee()),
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

} // namespace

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
