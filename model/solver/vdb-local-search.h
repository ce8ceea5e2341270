// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LOCAL_SEARCH_H
#define VDB_LOCAL_SEARCH_H

#include "vdb-incumbent.h"
#include "vdb-linear-program.h"

#include <map>

namespace ns3::vdb
{

/**
 * Climbs to a local optimum by linear programs on the constraints' tangents. Each variable has a
 * limit on its move, which halves when it turns back. It only suggests.
 */
class LocalSearch
{
  public:
    LocalSearch(Constraints& constraints, const Objective& objective, Budget& budget);

    /**
     * Climbs from `start`, which need not hold, and offers the result to the incumbent. It gives
     * up early on a climb that will not beat it by the relative amount `worthwhile`.
     *
     * @param start where to start
     * @param domain the box to stay in
     * @param worthwhile the least gain to go on for
     * @param incumbent the best table so far
     */
    void Run(const Point& start, const Box& domain, double worthwhile, Incumbent& incumbent);

  private:
    /// Adds the constraints that the point breaks, and tells whether there were any.
    bool Separate();
    /// The best point under the tangents, within the limits on moves, if there is one.
    std::optional<Point> FindStep();
    /// Goes to the point, and returns the sum of the changes in the terms of the score.
    double Move(const Point& next);
    /// Makes room after the tangents left none.
    void Retreat();

    Constraints& m_constraints;
    const Objective& m_objective;
    Budget& m_budget;
    LinearProgram m_program;
    Box m_domain;
    Point m_x;
    Point m_limits;
    Point m_lastMoves;
    std::map<ConstraintId, uint32_t> m_idleSteps; ///< The constraints in use
    Work m_work{0};
};

} // namespace ns3::vdb

#endif // VDB_LOCAL_SEARCH_H
