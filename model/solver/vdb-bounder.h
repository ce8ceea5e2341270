// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOUNDER_H
#define VDB_BOUNDER_H

#include "vdb-linear-program.h"
#include "vdb-relaxation.h"

namespace ns3::vdb
{

/// A box that may still hold a better table, with what was learnt about it.
struct Region
{
    Box box;
    double bound{INFINITE};           ///< No table in the box that holds scores more
    Point guess;                      ///< The solution of the last relaxation
    std::vector<ConstraintId> active; ///< The constraints that shaped it
};

/// What became of a region.
struct Outcome
{
    std::vector<Region> parts;      ///< All that is left of it; none if it cannot beat the cutoff
    std::optional<Point> candidate; ///< A table that seems to hold and to beat the best so far
    Work work{0};
};

/// Narrows, bounds and splits one region at a time. Each thread has its own.
class Bounder
{
  public:
    Bounder(const Constraints& constraints, const Objective& objective);

    /**
     * @param region the region
     * @param best the score of the best table so far
     * @param cutoff tables that score no more than this may be discarded
     * @return the outcome, which depends on nothing but the arguments
     */
    Outcome Process(Region region, double best, double cutoff);

  private:
    /// One round of relaxing and narrowing; false if nothing is left.
    bool Tighten(Region& region, bool isSeparating);
    /// Adds the relaxations, at the region's guess, that cut the program's solution off.
    bool AddCuts(const Region& region, const std::vector<ConstraintId>& ids);
    /// Turns the program's multipliers into a proved bound, and narrows the region by all there is.
    bool Certify(Region& region, bool isFeasible);
    void Suggest(const Point& x);
    void Split(Region region);

    const Constraints& m_constraints;
    const Objective& m_objective;
    bool m_isMonotone;
    LinearProgram m_program;
    std::vector<Cut> m_cuts; ///< The program's rows
    Point m_curvature;       ///< What each variable's width adds to the bound, by the rows
    Point m_looseness;       ///< And by the objective's hull
    double m_best{0};
    double m_cutoff{0};
    Outcome m_outcome;
};

} // namespace ns3::vdb

#endif // VDB_BOUNDER_H
