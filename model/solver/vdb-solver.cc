// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-solver.h"

#include "vdb-search.h"

namespace ns3
{

namespace
{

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
    vdb::Budget budget(options);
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

VdbVerdict
VdbCheck(const VdbTable& table)
{
    const vdb::Constraints constraints(table.GetProblem());
    const std::vector<double>& p = table.GetProbabilities();
    VdbVerdict verdict;
    vdb::Finding finding = vdb::Finding::HOLDS;
    for (const vdb::Requirement& requirement : constraints.GetRequirements())
    {
        vdb::Work work = 0;
        const auto proof = requirement.Prove(p, std::numeric_limits<vdb::Work>::max() / 2, work);
        auto worst = requirement.FindWorst(p);
        // Rounding must not make the figures contradict the proof.
        if (proof.finding == vdb::Finding::HOLDS)
        {
            worst.ratio = std::min(worst.ratio, 1.0);
        }
        else if (worst.ratio <= 1)
        {
            const auto profile = requirement.GetGuarantee().MakeProfile(p);
            const double ratio = proof.finding == vdb::Finding::REFUTED ? vdb::Above(1) : 1;
            worst = {proof.distance, ratio, profile->GetMost(proof.distance, 0)};
        }
        const bool isSafety = &requirement != constraints.GetRequirements().data();
        if (!isSafety ||
            std::pair(proof.finding, worst.ratio) > std::pair(finding, verdict.worstRatio))
        {
            finding = proof.finding;
            verdict = {finding == vdb::Finding::HOLDS,
                       finding == vdb::Finding::REFUTED,
                       isSafety,
                       worst.distance,
                       worst.ratio,
                       worst.probability};
        }
    }
    return verdict;
}

double
VdbWorstCaseTail(const VdbTable& table, uint64_t distance)
{
    if (distance >> table.GetFormat().GetBits() != 0)
    {
        return 0;
    }
    const std::vector<double>& p = table.GetProbabilities();
    const auto guarantee = vdb::MakeWorstCaseGuarantee(table.GetProblem());
    return vdb::RoundUp(guarantee->MakeProfile(p)->GetMost(distance, 0), *guarantee, p);
}

} // namespace ns3
