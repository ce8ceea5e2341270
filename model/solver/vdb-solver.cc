// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-solver.h"

#include "../base/vdb-text.h"
#include "vdb-dithered-solver.h"
#include "vdb-search.h"

namespace ns3
{

namespace
{

/// The widest word for which a source table is searched.
constexpr uint32_t MAX_SOURCE_BITS = 24;

/// The most that is spent on the worst-case problem, and on each other that gives only a start.
constexpr vdb::Work WORST_CASE_WORK = 20000000;
constexpr vdb::Work SEED_WORK = 300000000;

/// Gives a source search the tables that a user would compare it with, all of which hold for it.
void
Seed(const VdbProblem& problem,
     vdb::Constraints& constraints,
     const VdbSolverOptions& options,
     vdb::Budget& budget,
     vdb::Search& search)
{
    const auto seed = [&](const VdbProblem& other, vdb::Constraints& its, vdb::Work mostWork) {
        vdb::Search otherSearch(other, its, options, budget);
        otherSearch.Run(mostWork);
        search.Seed(otherSearch.GetTable());
    };
    VdbProblem worstCase = problem;
    worstCase.guarantee = VdbGuarantee::WORST_CASE;
    vdb::Constraints worstCaseConstraints(worstCase);
    seed(worstCase, worstCaseConstraints, WORST_CASE_WORK);
    if (problem.sources.size() > 1 && problem.polarity == VdbPolarity::OPEN_DRAIN)
    {
        // With many sources each step is slow, so a good start matters.
        VdbProblem anyData = problem;
        anyData.guarantee = VdbGuarantee::ANY_DATA;
        vdb::Constraints anyDataConstraints(anyData);
        seed(anyData, anyDataConstraints, WORST_CASE_WORK);
    }
    if (problem.objective == VdbObjective::ENERGY && !problem.iid)
    {
        // These seeds are slow, so the search has a turn first in case time is short.
        search.Run(SEED_WORK);
        VdbProblem iid = problem;
        iid.iid = true;
        seed(iid, constraints, SEED_WORK);
        VdbProblem sum = problem;
        sum.objective = VdbObjective::SUM;
        seed(sum, constraints, SEED_WORK);
    }
}

} // namespace

VdbTable
VdbSolve(const VdbProblem& problem, const VdbSolverOptions& options)
{
    if (!(options.trim >= 0 && options.trim < 1))
    {
        vdb::Fail("the share to trim is ", options.trim, ", but must be at least 0 and under 1");
    }
    if (problem.draws == VdbDraws::DITHERED)
    {
        return vdb::SolveDithered(problem, options);
    }
    if (options.trim > 0)
    {
        VdbSolverOptions untrimmed = options;
        untrimmed.trim = 0;
        return vdb::TrimTable(VdbSolve(problem, untrimmed), options);
    }
    if (problem.draws == VdbDraws::NESTED)
    {
        return vdb::SolveNested(problem, options);
    }
    vdb::Budget budget(options);
    if (problem.guarantee == VdbGuarantee::SOURCE && problem.format.GetBits() > MAX_SOURCE_BITS)
    {
        vdb::Fail("solving under the source guarantee is limited to ",
                  MAX_SOURCE_BITS,
                  " bits, but the word has ",
                  problem.format.GetBits(),
                  "; any-data, worst-case and nested draws take up to ",
                  VdbWordFormat::MAX_BITS);
    }
    vdb::Constraints constraints(problem);
    vdb::Search search(problem, constraints, options, budget);
    if (options.progress)
    {
        budget.SetReporter([&](double elapsedS) { options.progress(search.GetProof(), elapsedS); });
    }
    if (problem.guarantee == VdbGuarantee::SOURCE)
    {
        Seed(problem, constraints, options, budget, search);
    }
    search.Run();
    return {problem, search.GetTable(), search.GetProof()};
}

} // namespace ns3
