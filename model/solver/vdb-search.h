// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SEARCH_H
#define VDB_SEARCH_H

#include "vdb-bounder.h"
#include "vdb-local-search.h"

namespace ns3::vdb
{

/**
 * Best-first branch and bound, with local searches in between. If it stalls, a second tree with a
 * costlier bounder joins it; either gives an upper limit, and the one that is ahead gets most of
 * the work.
 *
 * Regions are processed in batches whose size depends only on the work counted so far, and their
 * outcomes are taken in order. The number of threads therefore changes nothing but the time.
 */
class Search
{
  public:
    static constexpr size_t MAX_REGION_BYTES = size_t{384} << 20;

    /// `problem` gives only the variables, the objective and the kinds of constraint.
    Search(const VdbProblem& problem,
           Constraints& constraints,
           const VdbSolverOptions& options,
           Budget& budget,
           size_t maxRegionBytes = MAX_REGION_BYTES);
    ~Search();

    /// Offers a table, with one p a bit, and climbs from it if it is the best.
    void Seed(const std::vector<double>& p);

    /// Starts the second tree now.
    void Deepen();

    /// Searches until the gap is reached, the budget is over, or `mostWork` more has been spent.
    void Run(Work mostWork = std::numeric_limits<Work>::max());

    /// The best table, with one p a bit.
    std::vector<double> GetTable() const;
    VdbProof GetProof() const;

  private:
    struct Tree;

    /// Tables that score no more than this are within the gap of the incumbent.
    double GetCutoff() const;
    /// The tree whose turn it is; null if none can narrow the gap to any purpose.
    Tree* ChooseTree();
    /// Whether the gap is shrinking too slowly. It looks each time that the work has doubled.
    bool IsStalled();
    /// Processes the best regions and queues what is left. Returns the best one's guess, if any.
    std::optional<Point> Branch(Tree& tree);
    std::vector<Outcome> Process(Tree& tree, std::vector<Region>& batch, double cutoff);
    /// Whether a local search has had its turn since the incumbent last improved.
    bool IsAtSummit() const;
    void Climb(const Point& start);

    Constraints& m_constraints;
    const VdbSolverOptions& m_options;
    Budget& m_budget;
    Objective m_objective;
    Incumbent m_incumbent;
    LocalSearch m_localSearch;
    std::vector<Tree> m_trees;
    size_t m_maxRegionBytes;
    bool m_canDeepen;
    bool m_hasProducts;             ///< The second tree needs a ProductBounder
    Box m_domain;                   ///< Where local searches stay
    double m_limit{-INFINITE};      ///< On the score; true at all times
    std::optional<double> m_summit; ///< The incumbent's score after the last local search
    Work m_branchWork{0};
    Work m_climbWork{0};
    Work m_lookWork;     ///< The work at which IsStalled() next looks
    double m_lastGap{2}; ///< What it saw the last time
};

/**
 * The best table of nested draws. Every constraint is linear in the table, so this is a linear
 * program, whose rows are added as they are found broken and whose multipliers prove the limit.
 * Only an objective that is not straight needs more than one box of tables.
 */
VdbTable SolveNested(const VdbProblem& problem, const VdbSolverOptions& options);

/// The best table for the fewest low bits that come within VdbSolverOptions::trim of a solved one,
/// if that at least halves its largest error.
VdbTable TrimTable(const VdbTable& solved, const VdbSolverOptions& options);

} // namespace ns3::vdb

#endif // VDB_SEARCH_H
