// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LOCAL_SEARCH_H
#define VDB_LOCAL_SEARCH_H

#include "vdb-incumbent.h"
#include "vdb-linear-program.h"

#include <map>

namespace ns3::vdb
{

/**
 * Climbs to a local optimum by linear programs on the constraints' tangents, within a trust
 * region that follows how well the tangents foretold the Lagrangian. It only suggests.
 */
class LocalSearch
{
  public:
    LocalSearch(Constraints& constraints, const Objective& objective, Budget& budget);

    /// Climbs within `domain` from `start`, which need not hold, and offers the result to the
    /// incumbent. It gives up early on a climb that will not beat it.
    void Run(const Point& start, const Box& domain, Incumbent& incumbent);

    /// The constraints that shaped the last climb.
    std::vector<ConstraintId> GetActive() const;

  private:
    /// A constraint in use.
    struct Tangent
    {
        Point gradient;
        double slack{0};      ///< Under the constraint's target, at m_x
        double multiplier{0}; ///< In the last step
        uint32_t idleSteps{0};
    };

    /// How a point breaks the constraints.
    enum class Breach
    {
        NONE,
        SOME,
        UNFORESEEN ///< One that was not in use, by a factor of two: the step is taken back
    };

    /// Takes a step. Returns the sum of the changes in the terms, or infinity if it only made room.
    double Step();
    void GoTo(const Point& x);
    /// Adds the constraints that m_x breaks.
    Breach Separate();
    void Linearise(ConstraintId id, Tangent& tangent);
    Row ToRow(const Tangent& tangent, const Box& box) const;
    /// The trust region, shortened to the scale on which each variable can move. If `isFalling`, it
    /// is instead all that lies below the point.
    Box GetTrustRegion(bool isFalling) const;
    /// The best point under the tangents, if there is one.
    std::optional<Point> FindStep(bool isFalling);
    /// Goes to the point and adjusts the radius. Returns the sum of the changes in the terms.
    double Move(const Point& next);

    Constraints& m_constraints;
    const Objective& m_objective;
    Budget& m_budget;
    LinearProgram m_program;
    Box m_domain;
    Point m_x;
    double m_radius{0}; ///< Of the trust region, as a share of the domain
    std::map<ConstraintId, Tangent> m_tangents;
    Work m_work{0};
};

} // namespace ns3::vdb

#endif // VDB_LOCAL_SEARCH_H
