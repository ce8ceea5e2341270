// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Dithered tables need no search. With t = 2m + 1, a table's tail is T(t), the sum of
/// share * max(0, 1 - t / step): any convex curve that falls from (0, 1) to 0, with a corner at
/// each step. The mean of log2(step) is a sum of T over odd t with weights that are positive and
/// fall, and the mean square is one with the weights t. So the best T is the lower convex hull of
/// the bounds, and an RMSE is best met by running it straight to 0 sooner. An even step has the
/// tail of a mixture of the odd ones beside it, which earns more.

#include "vdb-dithered-solver.h"

#include "../proof/vdb-mixture-requirement.h"
#include "../proof/vdb-unproved.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-dither.h"
#include "vdb-budget.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::vdb
{

namespace
{

/// About how many bits may be lost between two distances at which a bound is sampled.
constexpr double SAMPLING_LOSS = 1e-7;

/// The share of a bound that is left free for the roundings in making a table.
constexpr double SLACK = 1e-9;

struct TailPoint
{
    double t;
    double tail;
};

/// Straight between its points. It falls from (0, 1) to 0, and its other points are at odd t.
using TailCurve = std::vector<TailPoint>;

/// Points on either side of the bounds: no tail that holds is above `over`, and `under` holds.
struct Outline
{
    TailCurve over;
    TailCurve under;

    /// Samples the distances from `first` to before `end`, at which F is as given.
    void Sample(const BoundForm& bound, uint64_t first, double atFirst, uint64_t end, double atEnd)
    {
        // F is above the line from `least` to atEnd: by extending the next chord, if F is convex.
        double least = end - first == 1 ? atFirst : atEnd;
        if (end - first > 1 && bound.IsConvex())
        {
            least += atEnd - bound.Approximate(2 * end - first);
        }
        const double t = 2.0 * first + 1;
        if ((atFirst - least) * (end - first) > SAMPLING_LOSS * t)
        {
            const uint64_t middle = (first + end) / 2;
            const double atMiddle = bound.Approximate(middle);
            Sample(bound, first, atFirst, middle, atMiddle);
            Sample(bound, middle, atMiddle, end, atEnd);
            return;
        }
        over.push_back({t, bound.Enclose(first).hi});
        under.push_back({t, least * (1 - SLACK)});
    }
};

/// Appends a point to a lower convex hull, unless it is no lower than the last.
void
Extend(TailCurve& hull, const TailPoint& next)
{
    if (next.tail >= hull.back().tail)
    {
        return;
    }
    while (hull.size() > 1)
    {
        const TailPoint& before = hull[hull.size() - 2];
        const TailPoint& last = hull.back();
        if ((before.tail - last.tail) * (next.t - last.t) >
            (last.tail - next.tail) * (last.t - before.t))
        {
            break;
        }
        hull.pop_back();
    }
    hull.push_back(next);
}

TailCurve
MakeHull(TailCurve points, uint32_t largestStep)
{
    std::sort(points.begin(), points.end(), [](const TailPoint& a, const TailPoint& b) {
        return std::pair(a.t, a.tail) < std::pair(b.t, b.tail);
    });
    points.push_back({static_cast<double>(largestStep), 0});
    TailCurve hull = {{0, 1}};
    for (const TailPoint& point : points)
    {
        Extend(hull, point);
    }
    return hull;
}

/// The largest odd number that is at most x, which is at least 1 but for rounding.
uint32_t
FloorToOdd(double x)
{
    return (static_cast<uint32_t>(std::max(x, 1.0)) - 1) | 1;
}

/// The hull, run straight to 0 at `end`, which the two odd steps around it stand for.
TailCurve
EndAt(TailCurve hull, double end)
{
    if (end >= hull.back().t)
    {
        return hull;
    }
    while (hull.back().t >= end)
    {
        hull.pop_back();
    }
    Extend(hull, {end, 0});
    if (const double odd = FloorToOdd(end); odd < end)
    {
        hull.pop_back();
        if (const TailPoint last = hull.back(); last.t < odd)
        {
            hull.push_back({odd, last.tail * ((end - odd) / (end - last.t))});
        }
        hull.push_back({odd + 2, 0});
    }
    return hull;
}

/// A curve's mean square, rounded down. Each piece adds its fall times the slope of the chord of
/// t * (t^2 - 1) / 12.
double
GetMeanSquareDown(const TailCurve& curve)
{
    double sum = 0;
    for (size_t i = 1; i < curve.size(); ++i)
    {
        const auto [a, atA] = curve[i - 1];
        const auto [b, atB] = curve[i];
        sum += (atA - atB) * (a * a + a * b + b * b - 1);
    }
    return MulDown(sum / 12, 1 - 2 * (curve.size() + 3) * ROUNDOFF);
}

/// A curve's mean of log2(step), rounded up: the same with t * log2(t).
double
GetValueUp(const TailCurve& curve)
{
    double sum = 0;
    double before = 0;
    for (size_t i = 1; i < curve.size(); ++i)
    {
        const auto [t, tail] = curve[i];
        const Interval log = t == 1 ? Interval{0, 0} : EncloseLog(t);
        const double slope = DivUp(AddUp(MulUp(t, log.hi), -before), t - curve[i - 1].t);
        sum = AddUp(sum, MulUp(AddUp(curve[i - 1].tail, -tail), slope));
        before = MulDown(t, log.lo);
    }
    return DivUp(sum, EncloseLog(2).lo);
}

/// Where a hull must end to have a mean square: at `hi` it has at least that, unless it is whole.
Interval
FindEnd(const TailCurve& hull, double meanSquare)
{
    Interval end{1, meanSquare > 0 ? hull.back().t : 1};
    while (end.hi - end.lo > 1e-10 * end.hi)
    {
        const double middle = std::sqrt(end.lo * end.hi);
        (GetMeanSquareDown(EndAt(hull, middle)) >= meanSquare ? end.hi : end.lo) = middle;
    }
    return end;
}

/// Steps that are to become one, at their harmonic mean. That replaces their corners by the meeting
/// of the lines on either side, so the tail only falls.
struct StepGroup
{
    double share{0};
    double slope{0}; ///< The sum of share / step
    double value{0};

    StepGroup With(const VdbStep& next) const
    {
        return {share + next.share,
                slope + next.share / next.step,
                value + next.share * std::log2(next.step)};
    }

    double GetLoss() const
    {
        return value - share * std::log2(share / slope);
    }
};

double
GetMeanLog(const std::vector<VdbStep>& steps)
{
    StepGroup all;
    for (const VdbStep& each : steps)
    {
        all = all.With(each);
    }
    return all.value;
}

/// Fewer steps, which the codec can draw. Each stands for a group that loses about `mostLoss`.
std::vector<VdbStep>
MergeSteps(const std::vector<VdbStep>& falling, double mostLoss)
{
    std::map<uint32_t, double> shares;
    // What a step cannot take goes to the `next`, or if that loses much, to one of its own.
    const auto draw = [&](uint32_t step, double share, uint32_t next) {
        shares[step] += GetDrawnShare(step, share);
        share -= GetDrawnShare(step, share);
        if (const uint32_t own = FloorToOdd(share * DRAW_NUMBERS);
            share * std::log2(1.0 * own / next) > mostLoss)
        {
            shares[own] += GetDrawnShare(own, share);
            share -= GetDrawnShare(own, share);
        }
        return share;
    };
    // Draws a group, and returns the start of the next.
    const auto close = [&](const StepGroup& group, const VdbStep& next) {
        const uint32_t odd = FloorToOdd(group.share / group.slope * (1 + 1e-13));
        const double excess = std::max(group.share - odd * group.slope, 0.0);
        // This part of the next step brings the group's mean down to a whole one.
        const double part = odd > next.step ? excess * next.step / (odd - next.step) : INFINITE;
        if (part <= next.share && group.With({next.step, part}).GetLoss() <= 2 * mostLoss)
        {
            const double rest = draw(odd, group.share + part, next.step);
            return StepGroup().With({odd, rest}).With({next.step, next.share - part});
        }
        // Or the odd steps on either side of the mean share it.
        double upper = std::min(excess * (odd + 2) / 2, group.share);
        upper = upper * std::log2(1 + 2.0 / odd) > mostLoss ? upper - draw(odd + 2, upper, odd) : 0;
        return StepGroup().With({odd, draw(odd, group.share - upper, next.step)}).With(next);
    };
    StepGroup group;
    for (const VdbStep& next : falling)
    {
        const StepGroup joined = group.With(next);
        group = group.share > 0 && joined.GetLoss() > mostLoss ? close(group, next) : joined;
    }
    if (group.share > 0)
    {
        close(group, {1, 0});
    }
    std::vector<VdbStep> steps;
    for (const auto& [step, share] : shares)
    {
        if (share > 0)
        {
            steps.push_back({step, share});
        }
    }
    return steps;
}

/// Few steps whose tail is under a curve, and whose value is within `gap` of its, if any are.
std::vector<VdbStep>
FitSteps(const TailCurve& curve, double gap)
{
    std::vector<VdbStep> corners;
    double slopeAfter = 0;
    for (size_t i = curve.size() - 1; i > 0; --i)
    {
        const double slope = (curve[i - 1].tail - curve[i].tail) / (curve[i].t - curve[i - 1].t);
        if (slope > slopeAfter)
        {
            corners.push_back(
                {static_cast<uint32_t>(curve[i].t), curve[i].t * (slope - slopeAfter)});
            slopeAfter = slope;
        }
    }
    const double ideal = GetMeanLog(corners);
    std::vector<VdbStep> best = {{1, 1}};
    for (int halvings = 2; halvings < 10 && GetMeanLog(best) < ideal * (1 - gap); ++halvings)
    {
        std::vector<VdbStep> steps = MergeSteps(corners, std::ldexp(ideal * gap, -halvings));
        best = GetMeanLog(steps) > GetMeanLog(best) ? std::move(steps) : best;
    }
    return best;
}

/// The two curves for all that a problem asks.
Outline
MakeOutline(const VdbProblem& problem)
{
    const uint32_t largest = GetLargestStep(problem.format);
    Outline outline;
    for (const VdbBound& bound : {problem.bound, problem.safety})
    {
        if (bound.IsSet() && largest > 1)
        {
            outline.Sample(BoundForm::Of(bound), 0, bound(0), largest / 2, bound(largest / 2));
        }
    }
    outline = {MakeHull(outline.over, largest), MakeHull(outline.under, largest)};
    if (problem.maxRmse)
    {
        // A tail that holds is under such a curve up to some t and over it from there on. So with
        // no larger a mean square it has no larger a value.
        const double most = MulUp(*problem.maxRmse, *problem.maxRmse);
        outline = {EndAt(outline.over, FindEnd(outline.over, most).hi),
                   EndAt(outline.under, FindEnd(outline.under, most * (1 - SLACK)).lo)};
    }
    return outline;
}

} // namespace

VdbTable
SolveDithered(const VdbProblem& problem, const VdbSolverOptions& options)
{
    // These refuse what is not valid.
    const Budget budget(options);
    MixtureRequirement::MakeAll(problem);

    const auto [over, under] = MakeOutline(problem);
    const double gap = 0.8 * options.gap; // The rest is for what lies between the curves.
    std::vector<VdbStep> steps = FitSteps(under, gap);
    double least = (1 - options.trim) * GetMeanLog(steps);
    // A single step is a line from (0, 1), which cannot pass above the first piece of the curve.
    if (over[1].t >= (1 - over[1].tail) * std::exp2(least))
    {
        const std::vector<VdbStep> single = SolveSingleStep(problem).GetSteps();
        steps = GetMeanLog(single) >= GetMeanLog(steps) ? single : steps;
        least = std::max(least, GetMeanLog(single));
    }
    double best = GetMeanLog(steps);
    for (uint32_t error = DRAW_NUMBERS, largest = steps.back().step / 2; error > 0; error /= 2)
    {
        if (options.trim > 0 && 2 * error <= largest)
        {
            std::vector<VdbStep> trimmed = FitSteps(EndAt(under, 2 * error + 1), gap);
            if (GetMeanLog(trimmed) < least)
            {
                break;
            }
            steps = std::move(trimmed);
        }
    }
    // Only a function that rises between the distances tried, or is too costly, can fail here.
    const bool isProved = IsProved({problem, steps});
    if (!isProved)
    {
        steps = SolveSingleStep(problem).GetSteps();
        best = GetMeanLog(steps);
    }
    const double limit = std::max(GetValueUp(over), best);
    const VdbProof proof{GetMeanLog(steps), limit, limit > 0 ? 1 - best / limit : 0, isProved};
    return {problem, std::move(steps), proof};
}

VdbTable
SolveSingleStep(const VdbProblem& problem)
{
    VdbProblem dithered;
    dithered.format = problem.format;
    dithered.bound = problem.bound;
    dithered.safety = problem.safety;
    dithered.maxRmse = problem.maxRmse;
    dithered.draws = VdbDraws::DITHERED;
    uint32_t largest = 1;
    for (uint32_t tooLarge = GetLargestStep(problem.format) + 1; tooLarge - largest > 1;)
    {
        const uint32_t step = (largest + tooLarge) / 2;
        const auto all = MixtureRequirement::MakeAll(dithered, {{step, 1}});
        const bool holds = std::all_of(all.begin(), all.end(), [](const MixtureRequirement& each) {
            Work work = 0;
            return each.Prove({1}, PROOF_WORK, work).finding == Finding::HOLDS;
        });
        (holds ? largest : tooLarge) = step;
    }
    // A large step may leave so many numbers over that a smaller one earns more.
    const auto getValue = [](uint32_t step) { return GetDrawnShare(step, 1) * std::log2(step); };
    uint32_t best = largest;
    for (uint32_t step = largest; std::log2(step) > getValue(best); --step)
    {
        best = getValue(step) > getValue(best) ? step : best;
    }
    return {dithered, std::vector<VdbStep>{{best, 1}}};
}

} // namespace ns3::vdb
