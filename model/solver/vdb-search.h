// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SEARCH_H
#define VDB_SEARCH_H

#include "vdb-local-search.h"
#include "vdb-region-queue.h"

namespace ns3::vdb
{

/**
 * Best-first branch and bound, with local searches in between.
 *
 * Regions are processed in batches whose size depends only on the work counted so far, and their
 * outcomes are taken in order. The number of threads therefore changes nothing but the time.
 */
class Search
{
  public:
    static constexpr size_t MAX_REGION_BYTES = size_t{384} << 20;

    /// `problem` gives only the variables and the objective.
    Search(const VdbProblem& problem,
           Constraints& constraints,
           const VdbSolverOptions& options,
           Budget& budget,
           size_t maxRegionBytes = MAX_REGION_BYTES);

    /// Offers a table, with one p a bit, and climbs from it if it is the best.
    void Seed(const std::vector<double>& p);

    /// Searches until the gap is reached, the budget is over, or `mostWork` more has been spent.
    void Run(Work mostWork = std::numeric_limits<Work>::max());

    /// The best table, with one p a bit.
    std::vector<double> GetTable() const;
    VdbProof GetProof() const;

  private:
    /// Tables that score no more than this are within the gap of the incumbent.
    double GetCutoff() const;
    /// Processes the best regions and queues what is left. Returns the best one's guess, if any.
    std::optional<Point> Branch();
    std::vector<Outcome> Process(std::vector<Region>& batch, double cutoff);
    /// Whether a local search has had its turn since the incumbent last improved.
    bool IsAtSummit() const;
    void Climb(const Point& start);

    Constraints& m_constraints;
    const VdbSolverOptions& m_options;
    Budget& m_budget;
    Objective m_objective;
    Incumbent m_incumbent;
    LocalSearch m_localSearch;
    RegionQueue m_queue;
    std::vector<Bounder> m_bounders; ///< One for each thread
    Box m_domain;                    ///< Where local searches stay
    double m_limit{-INFINITE};       ///< On the score; true at all times
    std::optional<double> m_summit;  ///< The incumbent's score after the last local search
    uint64_t m_regions{0};           ///< Processed so far
    Work m_branchWork{0};
    Work m_climbWork{0};
};

} // namespace ns3::vdb

#endif // VDB_SEARCH_H
