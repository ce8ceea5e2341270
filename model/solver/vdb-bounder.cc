// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bounder.h"

#include "vdb-contractors.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_ROUNDS = 30;
constexpr uint32_t MAX_PASSES = 6;

/// Another round follows one that leaves a variable at most this share of its width.
constexpr double ROUND_SHRINKAGE = 0.5;

/// Another pass of cuts follows one that leaves at most this share of the excess over the cutoff.
constexpr double PASS_SHRINKAGE = 0.8;

/// Likewise for another search for broken constraints.
constexpr double SEPARATION_SHRINKAGE = 0.9;

/// A constraint stays active if its cut's slack is at most this share of its curvature.
constexpr double NEARLY_BINDING = 0.1;

/// The share of a cut's curvature by which it is typically loose.
constexpr double CURVATURE_WEIGHT = 0.125;

/// The least share of its width that a variable has kept.
double
GetShrinkage(const Box& before, const Box& after)
{
    double least = 1;
    for (size_t i = 0; i < before.size(); ++i)
    {
        if (GetWidth(before[i]) > 0)
        {
            least = std::min(least, GetWidth(after[i]) / GetWidth(before[i]));
        }
    }
    return least;
}

void
AddOnce(std::vector<ConstraintId>& ids, ConstraintId id)
{
    if (std::find(ids.begin(), ids.end(), id) == ids.end())
    {
        ids.push_back(id);
    }
}

} // namespace

Bounder::Bounder(const Constraints& constraints,
                 const Objective& objective,
                 const Incumbent& incumbent,
                 const Budget& budget)
    : m_constraints(constraints),
      m_objective(objective),
      m_incumbent(incumbent),
      m_budget(budget),
      m_isMonotone(constraints.isMonotone)
{
}

Outcome
Bounder::Process(Region region, double cutoff)
{
    m_outcome = {};
    m_cutoff = cutoff;
    bool isLeft = !m_isMonotone || NarrowByLevels(m_objective, region.box);
    const auto isTiny = [](const Interval& range) { return range.hi < TINY; };
    if (isLeft && std::all_of(region.box.begin(), region.box.end(), isTiny))
    {
        ProcessTiny(std::move(region));
        return std::move(m_outcome);
    }
    bool isShrinking = true;
    for (uint32_t round = 0; isLeft && isShrinking && round < MAX_ROUNDS; ++round)
    {
        if (m_budget.IsOver())
        {
            m_outcome.parts.push_back(std::move(region));
            return std::move(m_outcome);
        }
        const Box before = region.box;
        isLeft = Tighten(region);
        isShrinking =
            isLeft && (m_isLearning || GetShrinkage(before, region.box) <= ROUND_SHRINKAGE);
        m_outcome.work += m_program.TakeWork();
    }
    if (isLeft)
    {
        Split(std::move(region));
    }
    return std::move(m_outcome);
}

uint32_t
Bounder::CountSeparations() const
{
    return 1;
}

void
Bounder::Prepare(const Region& region)
{
    const Point guess = Clamp(region.guess, region.box);
    const Point best = Clamp(m_incumbent.GetPoint(), region.box);
    m_program.Reset(m_objective, region.box);
    for (const ConstraintId id : region.active)
    {
        AddRow(Relax(m_constraints, id, region.box, guess, m_outcome.work));
        // Tangents at the program's corners converge slowly; those at the optimum need no others.
        if (m_constraints.Get(id).deciding > 1)
        {
            AddRow(Relax(m_constraints, id, region.box, best, m_outcome.work));
        }
    }
}

void
Bounder::AddCut(const Region& region, ConstraintId id, bool isOptional)
{
    Cut cut = Relax(m_constraints, id, region.box, region.guess, m_outcome.work);
    if (!isOptional || GetSlack(cut.row) < 0)
    {
        AddRow(std::move(cut));
    }
}

std::vector<ConstraintId>
Bounder::FindViolated(const Point& x)
{
    auto violated = m_constraints.FindViolated(x, m_outcome.work);
    if (violated.empty())
    {
        Suggest(x, true);
    }
    return violated;
}

bool
Bounder::Learn(Region& /* region */,
               const std::vector<double>& /* multipliers */,
               double /* lastBound */)
{
    return false;
}

double
Bounder::GetPull(size_t /* variable */, double /* p */) const
{
    return 0;
}

std::vector<Polyline>
Bounder::Cover(const Box& /* frame */, const std::vector<double>& /* multipliers */, Row& /* sum */)
{
    return m_program.GetCovers();
}

bool
Bounder::Tighten(Region& region)
{
    m_cuts.clear();
    Prepare(region);
    bool isSolved = Refine(region);
    double lastExcess = INFINITE;
    for (uint32_t pass = 0; isSolved && pass < CountSeparations(); ++pass)
    {
        const double excess = m_program.GetValue() - m_cutoff;
        if (!(excess > 0) || excess > SEPARATION_SHRINKAGE * std::exchange(lastExcess, excess))
        {
            break;
        }
        region.guess = m_program.GetPoint();
        Separate(region);
        isSolved = m_program.Solve();
    }
    const std::vector<double> multipliers = m_program.GetMultipliers();
    Review(region, multipliers);
    const double lastBound = region.bound;
    const bool isLeft = Certify(region, multipliers, isSolved);
    m_isLearning = isLeft && Learn(region, multipliers, lastBound);
    return isLeft;
}

bool
Bounder::Refine(Region& region)
{
    double excess = INFINITE;
    for (uint32_t pass = 0; m_program.Solve(); ++pass)
    {
        region.guess = m_program.GetPoint();
        const double before = std::exchange(excess, m_program.GetValue() - m_cutoff);
        if (pass == MAX_PASSES || excess <= 0 || excess > PASS_SHRINKAGE * before)
        {
            return true;
        }
        const std::vector<double> multipliers = m_program.GetMultipliers();
        std::vector<ConstraintId> binding;
        for (size_t index = 0; index < multipliers.size(); ++index)
        {
            if (multipliers[index] > 0)
            {
                AddOnce(binding, m_cuts[index].id);
            }
        }
        for (const ConstraintId id : binding)
        {
            AddCut(region, id, true);
        }
    }
    return false;
}

void
Bounder::Separate(const Region& region)
{
    for (const ConstraintId id : FindViolated(m_objective.DropSpecks(region.guess)))
    {
        AddCut(region, id, false);
    }
}

void
Bounder::AddRow(Cut cut)
{
    m_program.AddRow(cut.row);
    m_cuts.push_back(std::move(cut));
}

double
Bounder::GetSlack(const Row& row) const
{
    double slack = row.room;
    for (size_t i = 0; i < row.slopes.size(); ++i)
    {
        slack -= row.slopes[i] * m_program.GetCoordinate(i);
    }
    return slack;
}

void
Bounder::Review(Region& region, const std::vector<double>& multipliers)
{
    const size_t size = region.box.size();
    region.guess = m_program.GetPoint();
    region.active.clear();
    m_curvature.assign(size, 0);
    for (size_t index = 0; index < m_cuts.size(); ++index)
    {
        const Cut& cut = m_cuts[index];
        double curvature = 0;
        for (size_t i = 0; i < size; ++i)
        {
            curvature += cut.curvature[i];
            m_curvature[i] += CURVATURE_WEIGHT * multipliers[index] * cut.curvature[i];
        }
        if (multipliers[index] > 0 || GetSlack(cut.row) <= NEARLY_BINDING * curvature)
        {
            AddOnce(region.active, cut.id);
        }
    }
    m_looseness.resize(size);
    for (size_t i = 0; i < size; ++i)
    {
        const double term = m_objective.GetTerm(i).Evaluate(region.guess[i]);
        m_looseness[i] = std::max(m_program.GetHull(i) + GetPull(i, region.guess[i]) - term, 0.0);
    }
    m_outcome.work += 500 + size * (100 + 10 * m_cuts.size());
}

bool
Bounder::Certify(Region& region, const std::vector<double>& multipliers, bool isSolved)
{
    const Box frame = region.box;
    Row sum{Point(frame.size()), 0};
    for (size_t index = 0; index < m_cuts.size(); ++index)
    {
        const Constraint& constraint = m_constraints.Get(m_cuts[index].id);
        if (!NarrowByRow(m_cuts[index].row, frame, region.box) ||
            (constraint.ceiling == 0 && !NarrowByZero(constraint.diagram, region.box)))
        {
            return false;
        }
        if (multipliers[index] > 0)
        {
            AddMultiple(m_cuts[index].row, multipliers[index], sum);
        }
    }
    if (!isSolved && !NarrowByRow(sum, frame, region.box))
    {
        return false;
    }
    const Lagrangian lagrangian(Cover(frame, multipliers, sum), sum, frame);
    region.bound = std::min(region.bound, lagrangian.GetBound());
    return lagrangian.Narrow(m_cutoff, region.box) &&
           (!m_isMonotone || NarrowByLevels(m_objective, region.box));
}

void
Bounder::Suggest(const Point& x, bool isChecked)
{
    const double best =
        m_outcome.candidate ? m_objective.GetScore(*m_outcome.candidate) : m_incumbent.GetScore();
    if (m_objective.GetScore(x) > best &&
        (isChecked || m_constraints.FindViolated(x, m_outcome.work).empty()))
    {
        m_outcome.candidate = x;
    }
}

void
Bounder::Split(Region region)
{
    region.guess = Clamp(region.guess, region.box);
    if (const Point trimmed = m_objective.Trim(region.guess); trimmed != region.guess)
    {
        Suggest(trimmed, false);
    }
    const auto getBlame = [&](size_t i) {
        const double width = GetWidth(region.box[i]);
        return std::pair(width > 0 ? m_curvature[i] + m_looseness[i] : -1, width);
    };
    size_t chosen = 0;
    for (size_t i = 1; i < region.box.size(); ++i)
    {
        chosen = getBlame(i) > getBlame(chosen) ? i : chosen;
    }
    const Interval range = region.box[chosen];
    const double guess = region.guess[chosen];
    if (range.lo == range.hi)
    {
        Settle(region);
        return;
    }
    Divide(region,
           chosen,
           m_looseness[chosen] > m_curvature[chosen]
               ? m_objective.GetTerm(chosen).FindSplit(range, guess)
               : (range.lo + range.hi + guess) / 3);
}

void
Bounder::Divide(const Region& region, size_t variable, double start)
{
    // Tables are doubles, so none lies between the two parts.
    const Interval range = region.box[variable];
    start = std::clamp(start, Above(range.lo), range.hi);
    m_outcome.parts.assign(2, region);
    m_outcome.parts[0].box[variable].hi = std::abs(Below(start));
    m_outcome.parts[1].box[variable].lo = start;
}

void
Bounder::ProcessTiny(Region region)
{
    Point least;
    size_t chosen = 0;
    double bound = 0;
    std::vector<Polyline> covers;
    m_objective.Cover(region.box, covers);
    const auto getRise = [&](size_t i) {
        const double rise = covers[i].back().gain - covers[i].front().gain;
        return std::pair(std::max(rise, 0.0), GetWidth(region.box[i]));
    };
    for (size_t i = 0; i < covers.size(); ++i)
    {
        least.push_back(region.box[i].lo);
        region.guess[i] = region.box[i].hi;
        bound = AddUp(bound, covers[i].back().gain);
        chosen = getRise(i) > getRise(chosen) ? i : chosen;
    }
    region.bound = std::min(region.bound, bound);
    m_outcome.work += 20000;
    if (region.bound <= m_cutoff)
    {
        return;
    }
    const Work mostWork = m_budget.GetProofWork();
    const auto [finding, id] = m_constraints.Prove(least, mostWork, m_outcome.work);
    if (finding == Finding::REFUTED &&
        m_constraints.IsBrokenAllOver(id, region.box, m_outcome.work))
    {
        return;
    }
    if (finding == Finding::HOLDS)
    {
        const Finding atTop = m_constraints.Prove(region.guess, mostWork, m_outcome.work).first;
        Suggest(atTop == Finding::HOLDS ? region.guess : least, true);
    }
    const Interval range = region.box[chosen];
    if (range.lo == range.hi)
    {
        Settle(region);
        return;
    }
    const double middle = std::sqrt(std::max(range.lo, Above(0))) * std::sqrt(range.hi);
    Divide(region, chosen, middle);
}

void
Bounder::Settle(const Region& region)
{
    if (m_constraints.Prove(region.guess, m_budget.GetProofWork(), m_outcome.work).first !=
        Finding::REFUTED)
    {
        Suggest(region.guess, true);
        m_outcome.unsettled = region.bound;
    }
}

} // namespace ns3::vdb
