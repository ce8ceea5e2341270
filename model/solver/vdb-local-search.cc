// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-local-search.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_STEPS = 100;
constexpr uint32_t MAX_IDLE_STEPS = 4;

/// A climb is at its top when the terms move by less than this share of the score.
constexpr double SETTLED = 1e-6;

/// A constraint near x: the sum of gradient[i] * (p[i] - x[i]) is at most `slack`.
struct Tangent
{
    Point gradient;
    double slack;
};

Row
ToRow(const Tangent& tangent, const Point& x, const Box& box)
{
    Row row{tangent.gradient, tangent.slack};
    for (size_t i = 0; i < x.size(); ++i)
    {
        row.room += tangent.gradient[i] * (x[i] - box[i].lo);
        row.slopes[i] *= GetWidth(box[i]);
    }
    return row;
}

/// Brings each range down to the scale on which the tangent allows it to move, which can be
/// 1e-100 of what it was and so beyond the linear program's tolerance.
void
Shorten(const Tangent& tangent, const Point& x, Box& box)
{
    const Row row = ToRow(tangent, x, box);
    double slack = row.room;
    for (const double slope : row.slopes)
    {
        slack += std::max(-slope, 0.0);
    }
    slack = slack > 1e-13 * std::abs(tangent.slack) ? slack : 0;
    for (size_t i = 0; i < x.size(); ++i)
    {
        if (row.slopes[i] > slack)
        {
            box[i].hi = std::min(box[i].hi, box[i].lo + slack / tangent.gradient[i]);
        }
    }
}

} // namespace

LocalSearch::LocalSearch(Constraints& constraints, const Objective& objective, Budget& budget)
    : m_constraints(constraints),
      m_objective(objective),
      m_budget(budget)
{
}

void
LocalSearch::Run(const Point& start, const Box& domain, double worthwhile, Incumbent& incumbent)
{
    m_domain = domain;
    m_x = start;
    m_limits = start;
    m_lastMoves.assign(start.size(), 0);
    for (size_t i = 0; i < start.size(); ++i)
    {
        m_x[i] = std::clamp(start[i], domain[i].lo, domain[i].hi);
        m_limits[i] = GetWidth(domain[i]) / 4;
    }
    Separate();
    for (uint32_t step = 0; step < MAX_STEPS && !m_budget.IsOver(); ++step)
    {
        const auto next = FindStep();
        double motion = INFINITE;
        if (next)
        {
            motion = Move(*next);
        }
        else
        {
            Retreat();
        }
        const double score = m_objective.GetScore(m_x);
        const bool isHopeless =
            score + 4 * motion < incumbent.GetScore() + m_objective.GetStep(score, worthwhile);
        const bool isBroken = !isHopeless && Separate();
        m_budget.Spend(std::exchange(m_work, 0) + m_program.TakeWork() + m_constraints.Tidy());
        if (isHopeless)
        {
            return;
        }
        if (!isBroken && motion <= m_objective.GetStep(score, SETTLED))
        {
            break;
        }
    }
    incumbent.Offer(m_x);
}

bool
LocalSearch::Separate()
{
    const auto violated = m_constraints.FindViolated(m_x, m_work);
    for (const ConstraintId id : violated)
    {
        m_idleSteps[id] = 0;
    }
    return !violated.empty();
}

std::optional<Point>
LocalSearch::FindStep()
{
    Box box = m_domain;
    for (size_t i = 0; i < box.size(); ++i)
    {
        box[i] = {std::max(box[i].lo, m_x[i] - m_limits[i]),
                  std::min(box[i].hi, m_x[i] + m_limits[i])};
    }
    std::vector<Tangent> tangents;
    for (const auto& [id, idleSteps] : m_idleSteps)
    {
        const Constraint& constraint = m_constraints.Get(id);
        Tangent& tangent = tangents.emplace_back();
        tangent.slack = constraint.target - constraint.diagram.Differentiate(m_x, tangent.gradient);
        m_work += 200 + 20 * box.size() + 6 * constraint.diagram.nodes.size();
        Shorten(tangent, m_x, box);
    }
    m_program.Reset(m_objective, box);
    for (const Tangent& tangent : tangents)
    {
        m_program.AddRow(ToRow(tangent, m_x, box));
    }
    if (!m_program.Solve())
    {
        return std::nullopt;
    }
    auto entry = m_idleSteps.begin();
    for (const double multiplier : m_program.GetMultipliers())
    {
        entry->second = multiplier > 0 ? 0 : entry->second + 1;
        entry = entry->second > MAX_IDLE_STEPS ? m_idleSteps.erase(entry) : std::next(entry);
    }
    return m_program.GetPoint();
}

double
LocalSearch::Move(const Point& next)
{
    double motion = 0;
    for (size_t i = 0; i < next.size(); ++i)
    {
        const double move = next[i] - m_x[i];
        const Term& term = m_objective.GetTerm(i);
        motion += std::abs(term.Evaluate(next[i]) - term.Evaluate(m_x[i]));
        if (move != 0 && (move < 0) != (m_lastMoves[i] < 0) && m_lastMoves[i] != 0)
        {
            m_limits[i] = std::max(m_limits[i] / 8, std::abs(move) / 2);
        }
        else if (std::abs(move) > 0.99 * m_limits[i])
        {
            m_limits[i] *= 1.3;
        }
        else if (next[i] > m_domain[i].lo && next[i] < m_domain[i].hi)
        {
            m_limits[i] = std::max(0.7 * m_limits[i], std::abs(move));
        }
        m_lastMoves[i] = move;
    }
    m_x = next;
    return motion;
}

void
LocalSearch::Retreat()
{
    bool isWidened = false;
    for (size_t i = 0; i < m_x.size(); ++i)
    {
        isWidened = isWidened || m_limits[i] < GetWidth(m_domain[i]);
        m_limits[i] = std::min(4 * m_limits[i], GetWidth(m_domain[i]));
    }
    for (size_t i = 0; !isWidened && i < m_x.size(); ++i)
    {
        m_x[i] = (m_x[i] + m_domain[i].lo) / 2;
    }
}

} // namespace ns3::vdb
