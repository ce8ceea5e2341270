// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-local-search.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_STEPS = 80;
constexpr Work MAX_WORK = 500000000;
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
    for (const ConstraintId id : constraints.GetFirst())
    {
        m_tangents.try_emplace(id);
    }
}

void
LocalSearch::Run(const Point& start, const Box& domain, Incumbent& incumbent)
{
    // The first constraints of a wide source take long to build.
    for (const auto& entry : m_tangents)
    {
        m_constraints.Get(entry.first);
        m_budget.Spend(m_constraints.Tidy());
        if (m_budget.IsOver())
        {
            return;
        }
    }
    const Work lastWork = m_budget.GetSpent() + MAX_WORK;
    m_domain = domain;
    m_radius = MAX_RADIUS / 2;
    GoTo(Clamp(start, domain));
    Separate();
    Point sound = incumbent.GetPoint(); // The best point on the way that seems to hold
    for (uint32_t step = 0; step < MAX_STEPS && !m_budget.IsOver(); ++step)
    {
        const Point last = m_x;
        const double motion = Step();
        m_budget.Spend(std::exchange(m_work, 0) + m_program.TakeWork() + m_constraints.Tidy());
        const double score = m_objective.GetScore(m_x);
        const double settled = m_objective.GetStep(score, SETTLED);
        if (score + 4 * motion < incumbent.GetScore() + settled)
        {
            m_x = sound;
            break;
        }
        const Breach breach = Separate();
        if (breach == Breach::UNFORESEEN)
        {
            GoTo(last);
        }
        else if (breach == Breach::NONE)
        {
            sound = score > m_objective.GetScore(sound) ? m_x : sound;
            if (motion <= settled)
            {
                break;
            }
        }
        // The last steps only come back inside the constraints.
        m_radius /= step + 12 >= MAX_STEPS || m_budget.GetSpent() > lastWork ? 4 : 1;
    }
    incumbent.Offer(m_x);
    incumbent.Offer(sound);
}

std::vector<ConstraintId>
LocalSearch::GetActive() const
{
    std::vector<ConstraintId> ids;
    ids.reserve(m_tangents.size());
    for (const auto& entry : m_tangents)
    {
        ids.push_back(entry.first);
    }
    return ids;
}

double
LocalSearch::Step()
{
    auto next = FindStep(false);
    if (!next && m_radius < MAX_RADIUS)
    {
        m_radius = std::min(4 * m_radius, MAX_RADIUS);
        return INFINITE;
    }
    next = next ? next : FindStep(true);
    if (next)
    {
        return Move(*next);
    }
    // With no errors at all, every constraint holds.
    Point halved = m_x;
    for (double& p : halved)
    {
        p /= 2;
    }
    GoTo(Clamp(halved, m_domain));
    return INFINITE;
}

void
LocalSearch::GoTo(const Point& x)
{
    m_x = x;
    for (auto& [id, tangent] : m_tangents)
    {
        Linearise(id, tangent);
    }
}

LocalSearch::Breach
LocalSearch::Separate()
{
    Breach breach = Breach::NONE;
    for (const ConstraintId id : m_constraints.FindViolated(m_x, m_work))
    {
        const auto [entry, isNew] = m_tangents.try_emplace(id);
        if (isNew)
        {
            Linearise(id, entry->second);
        }
        const bool isGross = isNew && entry->second.slack < -m_constraints.Get(id).ceiling;
        breach = std::max(breach, isGross ? Breach::UNFORESEEN : Breach::SOME);
    }
    return breach;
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
LocalSearch::GetTrustRegion(bool isFalling) const
{
    Box box = m_domain;
    for (size_t i = 0; i < box.size(); ++i)
    {
        const double reach = m_radius * GetWidth(m_domain[i]);
        box[i] = {std::max(box[i].lo, m_x[i] - reach), std::min(box[i].hi, m_x[i] + reach)};
        box[i] = isFalling ? Interval{m_domain[i].lo, m_x[i]} : box[i];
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
LocalSearch::FindStep(bool isFalling)
{
    const Box box = GetTrustRegion(isFalling);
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

} // namespace ns3::vdb
