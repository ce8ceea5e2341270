// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INCUMBENT_H
#define VDB_INCUMBENT_H

#include "vdb-budget.h"
#include "vdb-constraints.h"
#include "vdb-objective.h"

namespace ns3::vdb
{

/// The best table so far. It starts with no errors at all, and takes only what is proved.
class Incumbent
{
  public:
    Incumbent(const Constraints& constraints, const Objective& objective, Budget& budget);

    const Point& GetPoint() const;
    double GetScore() const;

    /// Takes x, or x scaled down until it is proved, if that scores more.
    void Offer(const Point& x);

    /// Moves each p to the least that earns its gain, or to a round number, where that is proved.
    void Polish();

  private:
    /// Takes x if it scores no less and is proved.
    bool Try(const Point& x);

    const Constraints& m_constraints;
    const Objective& m_objective;
    Budget& m_budget;
    Point m_x;
    double m_score;
};

} // namespace ns3::vdb

#endif // VDB_INCUMBENT_H
