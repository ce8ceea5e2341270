// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-incumbent.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// The number of at most four decimals that p falls just short of, or p.
double
RoundOff(double p)
{
    const double round = std::ceil(p * 1e4) / 1e4;
    return round - p < 1e-7 * p ? round : p;
}

} // namespace

Incumbent::Incumbent(const Constraints& constraints, const Objective& objective, Budget& budget)
    : m_constraints(constraints),
      m_objective(objective),
      m_budget(budget),
      m_x(objective.GetDomain().size(), 0),
      m_score(objective.GetScore(m_x))
{
}

const Point&
Incumbent::GetPoint() const
{
    return m_x;
}

double
Incumbent::GetScore() const
{
    return m_score;
}

bool
Incumbent::Try(const Point& x)
{
    const double score = m_objective.GetScore(x);
    if (score < m_score || x == m_x)
    {
        return x == m_x;
    }
    Work work = 0;
    const bool holds =
        m_constraints.Prove(x, m_budget.GetProofWork(), work).first == Finding::HOLDS;
    if (holds)
    {
        m_x = x;
        m_score = score;
    }
    m_budget.Spend(work);
    return holds;
}

void
Incumbent::Offer(const Point& x)
{
    if (*std::max_element(x.begin(), x.end()) < TINY && m_objective.GetScore(x) > m_score && Try(x))
    {
        return;
    }
    for (const double cut : {0.0, 1e-10, 1e-7, 1e-5, 1e-3, 1e-2, 0.1, 0.5})
    {
        Point scaled = m_objective.DropSpecks(x, cut);
        for (double& p : scaled)
        {
            p = p < UNDERFLOW_LOSS / ROUNDOFF ? 0 : p * (1 - cut);
        }
        if (!(m_objective.GetScore(scaled) > m_score) || Try(scaled))
        {
            return;
        }
    }
}

void
Incumbent::Polish()
{
    const double maxP = m_objective.GetDomain()[0].hi;
    const auto polish = [&](size_t i) {
        return m_objective.GetTerm(i).Trim(std::min(RoundOff(m_x[i]), maxP));
    };
    Point x = m_x;
    for (size_t i = 0; i < x.size(); ++i)
    {
        x[i] = polish(i);
    }
    if (Try(x) || Try(m_objective.Trim(m_x)))
    {
        return;
    }
    // Lowering one p can break a constraint that lowering another mends.
    for (size_t i = x.size(); i-- > 0;)
    {
        x = m_x;
        x[i] = m_objective.GetTerm(i).Trim(x[i]);
        Try(x);
    }
}

} // namespace ns3::vdb
