// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bounder.h"

#include "vdb-contractors.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_ROUNDS = 30;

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
Clamp(Point& x, const Box& box)
{
    for (size_t i = 0; i < x.size(); ++i)
    {
        x[i] = std::clamp(x[i], box[i].lo, box[i].hi);
    }
}

} // namespace

Bounder::Bounder(const Constraints& constraints, const Objective& objective)
    : m_constraints(constraints),
      m_objective(objective),
      m_isMonotone(constraints.IsMonotone())
{
}

Outcome
Bounder::Process(Region region, double best, double cutoff)
{
    m_outcome = {};
    m_best = best;
    m_cutoff = cutoff;
    bool isLeft = !m_isMonotone || NarrowByLevels(m_objective, region.box);
    for (uint32_t round = 0; isLeft && round < MAX_ROUNDS; ++round)
    {
        const Box before = region.box;
        isLeft = Tighten(region, round == 0 || 0);
        if (isLeft && GetShrinkage(before, region.box) > 0.5)
        {
            break;
        }
    }
    if (isLeft)
    {
        Split(std::move(region));
    }
    m_outcome.work += m_program.TakeWork();
    return std::move(m_outcome);
}

bool
Bounder::Tighten(Region& region, bool isSeparating)
{
    Clamp(region.guess, region.box);
    m_program.Reset(m_objective, region.box);
    m_cuts.clear();
    for (const ConstraintId id : region.active)
    {
        m_cuts.push_back(Relax(m_constraints, id, region.box, region.guess, m_outcome.work));
        m_program.AddRow(m_cuts.back().row);
    }
    bool isFeasible = m_program.Solve();
    for (uint32_t pass = 0; isFeasible && pass < 2; ++pass)
    {
        region.guess = m_program.GetPoint();
        double hull = 0;
        for (size_t i = 0; i < region.box.size(); ++i)
        {
            hull += m_program.GetHull(i);
        }
        if (hull < m_cutoff)
        {
            break;
        }
        std::vector<ConstraintId> ids = region.active;
        if (isSeparating && pass == 1)
        {
            const auto violated = m_constraints.FindViolated(region.guess, m_outcome.work);
            if (violated.empty())
            {
                Suggest(region.guess);
            }
            for (auto id : violated)
                if (std::find(ids.begin(), ids.end(), id) == ids.end())
                    ids.push_back(id);
            region.active = ids;
        }
        AddCuts(region, ids);
        isFeasible = m_program.Solve();
    }
    return Certify(region, isFeasible);
}

bool
Bounder::AddCuts(const Region& region, const std::vector<ConstraintId>& ids)
{
    const size_t before = m_cuts.size();
    for (const ConstraintId id : ids)
    {
        Cut cut = Relax(m_constraints, id, region.box, region.guess, m_outcome.work);
        double excess = -cut.row.room;
        for (size_t i = 0; i < region.box.size(); ++i)
        {
            excess += cut.row.slopes[i] * m_program.GetCoordinate(i);
        }
        const auto isSame = [id](const Cut& other) { return other.id == id; };
        if (excess > 0 || std::none_of(m_cuts.begin(), m_cuts.end(), isSame))
        {
            m_program.AddRow(cut.row);
            m_cuts.push_back(std::move(cut));
        }
    }
    return m_cuts.size() > before;
}

bool
Bounder::Certify(Region& region, bool isFeasible)
{
    const Box frame = region.box;
    const size_t size = frame.size();
    const std::vector<double> multipliers = m_program.GetMultipliers();
    Row sum{Point(size), 0};
    m_curvature.assign(size, 0);
    m_looseness.assign(size, 0);
    region.active.clear();
    m_outcome.work += 500 + size * (60 + 8 * m_cuts.size());
    for (size_t index = 0; index < m_cuts.size(); ++index)
    {
        const Cut& cut = m_cuts[index];
        const Constraint& constraint = m_constraints.Get(cut.id);
        if (!NarrowByRow(cut.row, frame, region.box) ||
            (constraint.ceiling == 0 && !NarrowByZero(constraint.diagram, region.box)))
        {
            return false;
        }
        double slack = cut.row.room;
        double curvature = 0;
        for (size_t i = 0; i < size; ++i)
        {
            slack -= cut.row.slopes[i] * m_program.GetCoordinate(i);
            curvature += cut.curvature[i];
            m_curvature[i] += multipliers[index] * cut.curvature[i];
        }
        if (multipliers[index] > 0)
        {
            AddMultiple(cut.row, multipliers[index], sum);
        }
        if ((multipliers[index] > 0 || slack <= 0.25 * curvature) &&
            std::find(region.active.begin(), region.active.end(), cut.id) == region.active.end())
        {
            region.active.push_back(cut.id);
        }
    }
    if (!isFeasible)
    {
        if (!NarrowByRow(sum, frame, region.box))
            return false;
        sum = {Point(size), 0};
    }
    region.guess = m_program.GetPoint();
    std::vector<Polyline> covers;
    for (size_t i = 0; i < size; ++i)
    {
        covers.push_back(m_program.GetCover(i));
        m_looseness[i] = m_program.GetHull(i) - m_objective.GetTerm(i).Evaluate(region.guess[i]);
    }
    const Lagrangian lagrangian(std::move(covers), sum, frame);
    region.bound = std::min(region.bound, lagrangian.GetBound());
    return lagrangian.Narrow(m_cutoff, region.box) &&
           (!m_isMonotone || NarrowByLevels(m_objective, region.box));
}

void
Bounder::Suggest(const Point& x)
{
    const double score = m_objective.GetScore(x);
    if (score > m_best)
    {
        m_best = score;
        m_outcome.candidate = x;
    }
}

void
Bounder::Split(Region region)
{
    Clamp(region.guess, region.box);
    const Point trimmed = m_objective.Trim(region.guess);
    if (trimmed != region.guess && m_objective.GetScore(trimmed) > m_best &&
        m_constraints.FindViolated(trimmed, m_outcome.work).empty())
    {
        Suggest(trimmed);
    }
    std::optional<size_t> chosen;
    std::pair<double, double> highest{-1, 0};
    for (size_t i = 0; i < region.box.size(); ++i)
    {
        const double width = GetWidth(region.box[i]);
        const std::pair blame{0.125 * m_curvature[i] + std::max(m_looseness[i], 0.0), width};
        if (width > 0 && blame > highest)
        {
            highest = blame;
            chosen = i;
        }
    }
    if (chosen)
    {
        const size_t i = *chosen;
        const Interval range = region.box[i];
        const double middle = (range.lo + range.hi) / 2;
        double at =
            std::clamp(middle + 0.0 * (region.guess[i] - middle), Above(range.lo), range.hi);
        if (m_looseness[i] > 0.125 * m_curvature[i])
        {
            at = m_objective.GetTerm(i).FindSplit(range, region.guess[i]);
        }
        m_outcome.parts.push_back(region);
        m_outcome.parts.back().box[i].hi = Below(at) + 0.0;
        region.box[i].lo = at;
    }
    else
    {
        // A single table, which exact arithmetic can decide.
        ConstraintId culprit = 0;
        const Finding finding = m_constraints.Prove(region.guess, m_outcome.work, culprit);
        if (finding == Finding::REFUTED)
        {
            return;
        }
        if (finding == Finding::HOLDS)
        {
            Suggest(region.guess);
        }
    }
    m_outcome.parts.push_back(std::move(region));
}

} // namespace ns3::vdb
