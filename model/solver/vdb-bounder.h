// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOUNDER_H
#define VDB_BOUNDER_H

#include "vdb-incumbent.h"
#include "vdb-majorant.h"

#include <map>

namespace ns3::vdb
{

/// What a DeepBounder has learnt about a box.
struct Insight
{
    Point anchor;    ///< Near the best point of the convex relaxation
    Point stiffness; ///< Half of that relaxation's second derivative in each variable
    std::vector<std::shared_ptr<const Majorant>> majorants;
    uint32_t quickSearches{0};               ///< Since the costly requirements last mattered
    std::map<ConstraintId, uint32_t> idle{}; ///< For how many rounds an active one has not mattered
};

/// A box that may still hold a better table, with what was learnt about it.
struct Region
{
    Box box;
    double bound{INFINITE};           ///< No table in the box that holds scores more
    Point guess;                      ///< The solution of the last relaxation
    std::vector<ConstraintId> active; ///< The constraints that shaped it
    std::shared_ptr<const Insight> insight{};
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
    virtual ~Bounder() = default;

    /// Discards what cannot score above `cutoff`. The outcome does not depend on earlier calls.
    Outcome Process(Region region, double cutoff);

  protected:
    /// The most times that one round looks for broken constraints.
    virtual uint32_t CountSeparations() const;
    /// Sets up the program for a region, with its first cuts.
    virtual void Prepare(const Region& region);
    /// Adds a cut for a constraint, at the region's guess. If `isOptional`, only if it cuts.
    virtual void AddCut(const Region& region, ConstraintId id, bool isOptional);
    /// Some of the constraints that x breaks.
    virtual std::vector<ConstraintId> FindViolated(const Point& x);
    /// Notes what a round has shown. Returns whether that alone is worth another round.
    virtual bool Learn(Region& region, const std::vector<double>& multipliers, double lastBound);
    /// What the program's objective lacks of a variable's cover, at p.
    virtual double GetPull(size_t variable, double p) const;
    /// The covers for the Lagrangian of `sum`, the rows times their multipliers. Both may be
    /// changed in any way that keeps the Lagrangian above the score of the tables that hold.
    virtual std::vector<Polyline> Cover(const Box& frame,
                                        const std::vector<double>& multipliers,
                                        Row& sum);

    /// One round of relaxing and narrowing; false if nothing is left.
    bool Tighten(Region& region);
    /// Solves, with new cuts at each solution while they pay; false if there is no solution.
    bool Refine(Region& region);
    /// Adds cuts for the constraints that the guess breaks.
    void Separate(const Region& region);
    void AddRow(Cut cut);
    /// By how much the program's solution keeps a row.
    double GetSlack(const Row& row) const;
    /// Keeps active only the constraints that matter, and notes what loosens their cuts.
    void Review(Region& region, const std::vector<double>& multipliers);
    /// Proves a bound from the multipliers and narrows the region; false if nothing is left.
    bool Certify(Region& region, const std::vector<double>& multipliers, bool isSolved);
    /// Makes x the candidate if it is the best and seems to hold.
    void Suggest(const Point& x, bool isChecked);
    void Split(Region region);
    /// Makes two parts, of which the second begins near `start`.
    void Divide(const Region& region, size_t variable, double start);
    /// Bounds and splits a region in which every probability is too small for a relaxation.
    void ProcessTiny(Region region);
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
    bool m_isLearning{false}; ///< As from the last Learn()
    Outcome m_outcome;
};

/// A bounder that spends more on each region. `hasProducts` is for the per-distance guarantee.
std::unique_ptr<Bounder> MakeDeepBounder(const Constraints& constraints,
                                         const Objective& objective,
                                         const Incumbent& incumbent,
                                         const Budget& budget,
                                         bool hasProducts);

} // namespace ns3::vdb

#endif // VDB_BOUNDER_H
