// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-local-search.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_STEPS = 80;
constexpr uint32_t MAX_IDLE_STEPS = 6;
constexpr double MAX_RADIUS = 0.25;

/// A climb is at its top when the terms move by less than this share of the score.
constexpr double SETTLED = 1e-6;

} // namespace

LocalSearch::LocalSearch(Constraints& constraints, const Objective& objective, Budget& budget)
    : m_constraints(constraints),
      m_objective(objective),
      m_budget(budget)
{
}

void
LocalSearch::Run(const Point& start, const Box& domain, Incumbent& incumbent)
{
    m_domain = domain;
    m_x = Clamp(start, domain);
    m_radius = MAX_RADIUS / 2;
    for (auto& [id, tangent] : m_tangents)
    {
        Linearise(id, tangent);
    }
    Separate();
    for (uint32_t step = 0; step < MAX_STEPS && !m_budget.IsOver(); ++step)
    {
        const auto next = FindStep();
        const double motion = next ? Move(*next) : INFINITE;
        if (!next)
        {
            Retreat();
        }
        const double score = m_objective.GetScore(m_x);
        const double settled = m_objective.GetStep(score, SETTLED);
        const bool isHopeless = score + 4 * motion < incumbent.GetScore() + settled;
        const bool isBroken = !isHopeless && Separate();
        m_budget.Spend(std::exchange(m_work, 0) + m_program.TakeWork() + m_constraints.Tidy());
        if (isHopeless)
        {
            return;
        }
        if (!isBroken && motion <= settled)
        {
            break;
        }
        // The last steps only come back inside the constraints.
        m_radius /= step + 12 >= MAX_STEPS ? 4 : 1;
    }
    incumbent.Offer(m_x);
}

bool
LocalSearch::Separate()
{
    const auto violated = m_constraints.FindViolated(m_x, m_work);
    for (const ConstraintId id : violated)
    {
        if (const auto [entry, isNew] = m_tangents.try_emplace(id); isNew)
        {
            Linearise(id, entry->second);
        }
    }
    return !violated.empty();
}

void
LocalSearch::Linearise(ConstraintId id, Tangent& tangent)
{
    const Constraint& constraint = m_constraints.Get(id);
    tangent.slack = constraint.target - constraint.diagram.Differentiate(m_x, tangent.gradient);
    m_work += 200 + 20 * m_x.size() + 8 * constraint.diagram.nodes.size();
}

Row
LocalSearch::ToRow(const Tangent& tangent, const Box& box) const
{
    Row row{tangent.gradient, tangent.slack};
    for (size_t i = 0; i < box.size(); ++i)
    {
        row.room += tangent.gradient[i] * (m_x[i] - box[i].lo);
        row.slopes[i] *= GetWidth(box[i]);
    }
    return row;
}

Box
LocalSearch::GetTrustRegion() const
{
    Box box = m_domain;
    for (size_t i = 0; i < box.size(); ++i)
    {
        const double reach = m_radius * GetWidth(m_domain[i]);
        box[i] = {std::max(box[i].lo, m_x[i] - reach), std::min(box[i].hi, m_x[i] + reach)};
    }
    // A tangent may allow 1e-100 of a range, which is beyond the linear program's tolerance.
    for (const auto& [id, tangent] : m_tangents)
    {
        const Row row = ToRow(tangent, box);
        double slack = row.room;
        for (const double slope : row.slopes)
        {
            slack += std::max(-slope, 0.0);
        }
        slack = slack > 1e-13 * std::abs(tangent.slack) ? slack : 0;
        for (size_t i = 0; i < box.size(); ++i)
        {
            if (row.slopes[i] > slack)
            {
                box[i].hi = std::min(box[i].hi, box[i].lo + slack / tangent.gradient[i]);
            }
        }
    }
    return box;
}

std::optional<Point>
LocalSearch::FindStep()
{
    const Box box = GetTrustRegion();
    m_program.Reset(m_objective, box);
    for (const auto& [id, tangent] : m_tangents)
    {
        m_program.AddRow(ToRow(tangent, box));
    }
    if (!m_program.Solve())
    {
        return std::nullopt;
    }
    auto entry = m_tangents.begin();
    for (const double multiplier : m_program.GetMultipliers())
    {
        Tangent& tangent = entry->second;
        tangent.multiplier = multiplier;
        tangent.idleSteps = multiplier > 0 ? 0 : tangent.idleSteps + 1;
        entry = tangent.idleSteps > MAX_IDLE_STEPS ? m_tangents.erase(entry) : std::next(entry);
    }
    return m_objective.DropSpecks(m_program.GetPoint());
}

double
LocalSearch::Move(const Point& next)
{
    const Point last = std::exchange(m_x, next);
    double motion = 0;
    double foretold = 0;
    for (size_t i = 0; i < next.size(); ++i)
    {
        const Term& term = m_objective.GetTerm(i);
        const double change = term.Evaluate(next[i]) - term.Evaluate(last[i]);
        motion += std::abs(change);
        foretold += change;
    }
    double found = foretold;
    for (auto& [id, tangent] : m_tangents)
    {
        for (size_t i = 0; i < next.size(); ++i)
        {
            foretold -= tangent.multiplier * tangent.gradient[i] * (next[i] - last[i]);
        }
        const double slack = tangent.slack;
        Linearise(id, tangent);
        found += tangent.multiplier * (tangent.slack - slack);
    }
    const bool isPoor = !(foretold > 1e-5 * motion && found > 0.3 * foretold);
    m_radius *= isPoor ? 0.4 : (found > 0.8 * foretold ? 1.5 : 1);
    m_radius = std::min(m_radius, MAX_RADIUS);
    return motion;
}

void
LocalSearch::Retreat()
{
    if (m_radius < MAX_RADIUS)
    {
        m_radius = std::min(4 * m_radius, MAX_RADIUS);
        return;
    }
    // With no errors at all, every constraint holds.
    for (size_t i = 0; i < m_x.size(); ++i)
    {
        m_x[i] -= 0.3 * (m_x[i] - m_domain[i].lo);
    }
    for (auto& [id, tangent] : m_tangents)
    {
        Linearise(id, tangent);
    }
    m_radius = MAX_RADIUS;
}

} // namespace ns3::vdb
