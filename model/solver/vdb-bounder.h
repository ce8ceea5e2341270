// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOUNDER_H
#define VDB_BOUNDER_H

#include "vdb-incumbent.h"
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
    std::vector<Region> parts;      ///< What is left to search
    double unsettled{-INFINITE};    ///< The bound of a single table that could not be refuted
    std::optional<Point> candidate; ///< A table that seems to hold and to beat the incumbent
    Work work{0};
};

/// Narrows, bounds and splits one region at a time. Each thread has its own.
class Bounder
{
  public:
    Bounder(const Constraints& constraints,
            const Objective& objective,
            const Incumbent& incumbent,
            const Budget& budget);

    /// Discards what cannot score above `cutoff`. The outcome does not depend on earlier calls.
    Outcome Process(Region region, double cutoff);

  private:
    /// One round of relaxing and narrowing; false if nothing is left.
    bool Tighten(Region& region);
    /// Solves, with new cuts at each solution while they pay; false if there is no solution.
    bool Refine(Region& region);
    /// Adds cuts for the constraints that the guess breaks.
    void Separate(const Region& region);
    void AddCut(Cut cut);
    /// By how much the program's solution keeps a row.
    double GetSlack(const Row& row) const;
    /// Keeps active only the constraints that matter, and notes what loosens their cuts.
    void Review(Region& region, const std::vector<double>& multipliers);
    /// Proves a bound from the multipliers and narrows the region; false if nothing is left.
    bool Certify(Region& region, const std::vector<double>& multipliers, bool isSolved);
    /// Makes x the candidate if it is the best and seems to hold.
    void Suggest(const Point& x, bool isChecked);
    void Split(Region region);
    /// Decides a region of a single table.
    void Settle(const Region& region);

    const Constraints& m_constraints;
    const Objective& m_objective;
    const Incumbent& m_incumbent;
    const Budget& m_budget;
    bool m_isMonotone;
    LinearProgram m_program;
    std::vector<Cut> m_cuts; ///< The program's rows
    Point m_curvature;       ///< What each variable's width adds to the bound through the cuts
    Point m_looseness;       ///< And through the objective's hull
    double m_cutoff{0};
    Outcome m_outcome;
};

} // namespace ns3::vdb

#endif // VDB_BOUNDER_H
