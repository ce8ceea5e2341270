// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-mixture-requirement.h"

#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-dither.h"

#include <algorithm>
#include <queue>

namespace ns3::vdb
{

namespace
{

/// Stands for an F of 0 in a ratio, so that such ratios can still be ranked.
constexpr double LEAST_FLOOR = 1e-305;

/// By what share a ratio must pass a peak to count.
constexpr double PEAK_TOLERANCE = 1e-13;

/// Adds share * numerator / denominator.
void
AddShare(Fraction& sum, double share, uint64_t numerator, uint64_t denominator)
{
    const Fraction exact = Fraction::FromDouble(share);
    const Fraction term =
        Fraction{exact.numerator * numerator, exact.denominator * denominator}.Reduce();
    sum = Fraction{sum.numerator * term.denominator + term.numerator * sum.denominator,
                   sum.denominator * term.denominator}
              .Reduce();
}

/// The errors of dithered steps on a word in the middle of its range, where none is clamped. No
/// word fares worse. A step D has the tail max(0, D - 2m - 1) / D.
class DitheredLaw : public MixtureLaw
{
  public:
    /// The steps' own shares are not used.
    explicit DitheredLaw(std::vector<VdbStep> steps)
        : m_steps(std::move(steps))
    {
    }

    bool IsConvex() const override
    {
        return true;
    }

    Interval EncloseTail(const std::vector<double>& p, uint64_t distance) const override
    {
        // No term is negative or underflows: there are 2 roundings in each, and 1 in adding it.
        const double error = 2 * (p.size() + 2) * ROUNDOFF;
        double tail = 0;
        for (size_t i = 0; i < p.size(); ++i)
        {
            tail += p[i] * CountBeyond(m_steps[i].step, distance) / m_steps[i].step;
        }
        return {MulDown(tail, 1 - error), MulUp(tail, 1 + error)};
    }

    Fraction GetExactTail(const std::vector<double>& p, uint64_t distance) const override
    {
        Fraction tail;
        for (size_t i = 0; i < p.size(); ++i)
        {
            AddShare(tail, p[i], CountBeyond(m_steps[i].step, distance), m_steps[i].step);
        }
        return tail;
    }

    Fraction GetMeanSquare(const std::vector<double>& p) const override
    {
        Fraction meanSquare;
        for (size_t i = 0; i < p.size(); ++i)
        {
            const uint64_t step = m_steps[i].step;
            AddShare(meanSquare, p[i], step % 2 == 0 ? step * step + 2 : step * step - 1, 12);
        }
        return meanSquare;
    }

  private:
    std::vector<VdbStep> m_steps;
};

} // namespace

std::unique_ptr<MixtureLaw>
MakeDitheredLaw(std::vector<VdbStep> steps)
{
    return std::make_unique<DitheredLaw>(std::move(steps));
}

std::vector<MixtureRequirement>
MixtureRequirement::MakeAll(const VdbProblem& problem, const std::vector<VdbStep>& steps)
{
    problem.Validate();
    if (!problem.IsConstrained())
    {
        Fail("the problem has no bound");
    }
    const auto makeLaw = [&](bool isWorstCase,
                             const VdbHistogram* source) -> std::shared_ptr<const MixtureLaw> {
        if (problem.draws == VdbDraws::DITHERED)
        {
            return MakeDitheredLaw(steps);
        }
        // At worst, no cut bit is known.
        const VdbPolarity polarity = isWorstCase ? VdbPolarity::SYMMETRIC : problem.polarity;
        return std::make_shared<const NestedLaw>(problem.format, polarity, source);
    };
    std::vector<std::shared_ptr<const MixtureLaw>> laws;
    if (problem.guarantee == VdbGuarantee::SOURCE)
    {
        for (const VdbSource& source : problem.GetSources())
        {
            laws.push_back(makeLaw(false, &source.histogram));
        }
    }
    else
    {
        laws.push_back(makeLaw(problem.guarantee == VdbGuarantee::WORST_CASE, nullptr));
    }
    std::vector<MixtureRequirement> all;
    for (size_t source = 0; source < laws.size(); ++source)
    {
        if (problem.bound.IsSet())
        {
            all.push_back({problem, laws[source], Role::BOUND, source});
        }
        if (problem.maxRmse)
        {
            all.push_back({problem, laws[source], Role::RMSE, source});
        }
    }
    if (problem.safety.IsSet())
    {
        all.push_back({problem, makeLaw(true, nullptr), Role::SAFETY, 0});
    }
    BoundForm::Of(problem.bound).Validate(problem.format.GetBits());
    BoundForm::Of(problem.safety).Validate(problem.format.GetBits());
    return all;
}

MixtureRequirement::MixtureRequirement(const VdbProblem& problem,
                                       std::shared_ptr<const MixtureLaw> law,
                                       Role part,
                                       size_t place)
    : role(part),
      source(place),
      m_law(std::move(law)),
      m_bits(problem.format.GetBits()),
      m_bound(role == Role::SAFETY ? problem.safety : problem.bound)
{
    const Fraction root = Fraction::FromDouble(std::min(problem.maxRmse.value_or(0), 0x1p64));
    m_meanSquare = {root.numerator * root.numerator, root.denominator * root.denominator};
}

const NestedLaw&
MixtureRequirement::GetNestedLaw() const
{
    return dynamic_cast<const NestedLaw&>(*m_law);
}

Interval
MixtureRequirement::GetLimit(uint64_t distance) const
{
    return role == Role::RMSE ? m_meanSquare.Enclose() : BoundForm::Of(m_bound).Enclose(distance);
}

std::vector<uint64_t>
MixtureRequirement::FindBroken(const std::vector<double>& p, Work& work) const
{
    std::vector<uint64_t> distances;
    for (uint32_t octave = 0; octave < m_bits; ++octave)
    {
        Peak peak{0, 1, 0};
        Climb(p, Range::Octave(octave), peak, work + PROOF_WORK / m_bits, work);
        if (peak.ratio > 1)
        {
            distances.push_back(peak.distance);
        }
    }
    return distances;
}

MixtureRequirement::Peak
MixtureRequirement::FindWorst(const std::vector<double>& p, Work mostWork) const
{
    Peak peak{0, 0, 0};
    if (role == Role::RMSE)
    {
        const double meanSquare = m_law->GetMeanSquare(p).Enclose().lo;
        peak.ratio = meanSquare > 0 ? meanSquare / m_meanSquare.Enclose().lo : 0;
        return peak;
    }
    for (uint32_t octave = 0; octave < m_bits; ++octave)
    {
        Work work = 0;
        Climb(p, Range::Octave(octave), peak, mostWork / m_bits, work);
    }
    peak.probability = m_law->GetExactTail(p, peak.distance).Enclose().lo;
    const double floor = BoundForm::Of(m_bound).Enclose(peak.distance).lo;
    peak.ratio = peak.probability > 0 ? peak.probability / floor : 0;
    return peak;
}

std::pair<Interval, Interval>
MixtureRequirement::Enclose(const std::vector<double>& p, const Range& range, Work& work) const
{
    work += 200 + 30 * m_bits;
    return {m_law->EncloseTail(p, range.first), BoundForm::Of(m_bound).Enclose(range.GetLast())};
}

double
MixtureRequirement::BoundStraightRatio(const std::vector<double>& p,
                                       const Range& range,
                                       Work& work) const
{
    const BoundForm& bound = BoundForm::Of(m_bound);
    if (!m_law->IsConvex() || !bound.IsConvex() || range.level == 0)
    {
        return INFINITE;
    }
    // Over the range, F is above the line through its last distance and one as far beyond. The
    // ratio of a convex tail to a straight line is largest at an end.
    const auto [first, atLast] = Enclose(p, range, work);
    const Interval last = Enclose(p, {range.GetLast(), 0}, work).first;
    const double atFirst =
        AddDown(2 * atLast.lo, -bound.Enclose(2 * range.GetLast() - range.first).hi);
    return atFirst > 0 && atLast.lo > 0
               ? std::max(DivUp(first.hi, atFirst), DivUp(last.hi, atLast.lo))
               : INFINITE;
}

void
MixtureRequirement::Climb(const std::vector<double>& p,
                          const Range& range,
                          Peak& peak,
                          Work lastWork,
                          Work& work) const
{
    // Best first, so that only ranges that may hold the peak are ever split.
    using Entry = std::pair<double, Range>;
    const auto isLater = [](const Entry& a, const Entry& b) {
        return std::pair(a.first, b.second.first) < std::pair(b.first, a.second.first);
    };
    std::priority_queue<Entry, std::vector<Entry>, decltype(isLater)> open(isLater);
    const auto add = [&](const Range& part) {
        const auto [tail, allowed] = Enclose(p, part, work);
        const double most = tail.lo / std::max(allowed.lo, LEAST_FLOOR);
        open.emplace(most > peak.ratio ? std::min(most, BoundStraightRatio(p, part, work)) : most,
                     part);
    };
    for (add(range); open.top().first > peak.ratio * (1 + PEAK_TOLERANCE);)
    {
        const auto [most, part] = open.top();
        open.pop();
        const auto [tail, allowed] = Enclose(p, {part.first, 0}, work);
        if (const double ratio = tail.lo / std::max(allowed.lo, LEAST_FLOOR); ratio > peak.ratio)
        {
            peak = {part.first, ratio, tail.lo};
        }
        if (part.level == 0 || work > lastWork)
        {
            return;
        }
        add(part.GetHalf(0));
        add(part.GetHalf(1));
    }
}

Requirement::Proof
MixtureRequirement::Prove(const std::vector<double>& p, Work mostWork, Work& work) const
{
    Requirement::Proof proof{Finding::HOLDS, {0, 0, 0}};
    if (role == Role::RMSE)
    {
        work += 20000 * Work{m_bits};
        proof.finding = m_law->GetMeanSquare(p) <= m_meanSquare ? Finding::HOLDS : Finding::REFUTED;
        return proof;
    }
    // No error is above 2^(bits - 1), where the last octave would start.
    const Work lastWork = work + mostWork;
    for (uint32_t octave = 0; octave < m_bits; ++octave)
    {
        Clear(p, Range::Octave(octave), proof, lastWork, work);
    }
    return proof;
}

void
MixtureRequirement::Clear(const std::vector<double>& p,
                          const Range& range,
                          Requirement::Proof& proof,
                          Work lastWork,
                          Work& work) const
{
    if (proof.finding == Finding::REFUTED)
    {
        return;
    }
    const auto [tail, allowed] = Enclose(p, range, work);
    if (tail.hi <= allowed.lo || allowed.lo == 1 || BoundStraightRatio(p, range, work) <= 1)
    {
        return;
    }
    Finding finding = Finding::REFUTED;
    if (tail.lo <= allowed.hi)
    {
        work += 20000;
        const Fraction exact = m_law->GetExactTail(p, range.first);
        const std::optional<Fraction> limit = BoundForm::Of(m_bound).GetExact(range.GetLast());
        if (exact <= limit.value_or(Fraction::FromDouble(allowed.lo)))
        {
            return;
        }
        finding =
            !limit && exact <= Fraction::FromDouble(allowed.hi) ? Finding::UNDECIDED : finding;
    }
    if (range.level > 0 && work <= lastWork)
    {
        Clear(p, range.GetHalf(0), proof, lastWork, work);
        Clear(p, range.GetHalf(1), proof, lastWork, work);
        return;
    }
    finding = range.level > 0 ? Finding::CUT_SHORT : finding;
    if (finding > proof.finding)
    {
        proof = {finding,
                 {range.first, finding == Finding::REFUTED ? tail.lo / allowed.hi : 1, tail.lo}};
    }
}

} // namespace ns3::vdb
