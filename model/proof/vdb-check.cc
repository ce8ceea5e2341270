// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../table/vdb-error-rule.h"
#include "vdb-budget.h"
#include "vdb-constraints.h"
#include "vdb-moments.h"

#include <cmath>

/// @file
/// The questions about a given table that vdb-solver.h answers.

namespace ns3
{

namespace
{

using vdb::Finding;
using Role = vdb::Requirement::Role;

/// How a table fares against one requirement.
struct Judgement
{
    Finding finding{Finding::HOLDS};
    vdb::Requirement::Peak peak{0, -1, 0};
    Role role{Role::BOUND};

    bool operator<(const Judgement& other) const
    {
        return std::pair(finding, peak.ratio) < std::pair(other.finding, other.peak.ratio);
    }
};

Judgement
Judge(const vdb::Requirement& requirement, const std::vector<double>& p, vdb::Work mostWork)
{
    vdb::Work work = 0;
    const auto proof = requirement.Prove(p, mostWork, work);
    auto worst = requirement.FindWorst(p, mostWork / 4);
    if (proof.finding != Finding::HOLDS && worst.ratio <= std::max(proof.peak.ratio, 1.0) &&
        (proof.finding != Finding::CUT_SHORT || worst.ratio == 0))
    {
        worst = proof.peak;
    }
    if (requirement.GetRole() == Role::RMSE)
    {
        worst = {0, std::sqrt(worst.ratio), 0};
    }
    // Rounding must not make the figures contradict the proof.
    worst.ratio = proof.finding == Finding::REFUTED ? std::max(worst.ratio, vdb::Above(1))
                                                    : std::min(worst.ratio, 1.0);
    return {proof.finding, worst, requirement.GetRole()};
}

double
GetRmse(const VdbProblem& problem, const VdbHistogram* source, const std::vector<double>& p)
{
    const auto guarantee = vdb::MakeMeanSquareGuarantee(problem, source);
    const double share = guarantee->MakeDiagram(0, 0).Evaluate(p) / guarantee->GetTraits().total;
    return std::ldexp(std::sqrt(std::max(share, 0.0)), static_cast<int>(p.size()));
}

/// Adds the verdict for each source, from its worst judgement.
void
AddSources(const VdbTable& table, const std::vector<Judgement>& judgements, VdbVerdict& verdict)
{
    const std::vector<double>& p = table.GetProbabilities();
    VdbProblem asRead = table.GetProblem();
    asRead.unsignedLoss = false;
    for (const VdbSource& source : table.GetProblem().GetSources())
    {
        const Judgement& judgement = judgements[verdict.sources.size()];
        verdict.sources.push_back({judgement.finding == Finding::HOLDS,
                                   judgement.finding == Finding::REFUTED,
                                   judgement.peak.distance,
                                   judgement.peak.ratio,
                                   judgement.peak.probability,
                                   GetRmse(table.GetProblem(), &source.histogram, p),
                                   vdb::GetMeanError(asRead, &source.histogram, p),
                                   judgement.role == Role::RMSE});
        verdict.rmse = std::max(verdict.rmse, verdict.sources.back().rmse);
    }
    verdict.worstSource =
        std::max_element(judgements.begin(), judgements.end()) - judgements.begin();
}

} // namespace

VdbVerdict
VdbCheck(const VdbTable& table)
{
    return VdbCheck(table, VdbSolverOptions().timeLimitS);
}

VdbVerdict
VdbCheck(const VdbTable& table, double timeLimitS)
{
    if (!(timeLimitS >= 0))
    {
        vdb::Fail("the time limit is ", timeLimitS, " s, but cannot be negative");
    }
    const VdbProblem& problem = table.GetProblem();
    const std::vector<double>& p = table.GetProbabilities();
    if (problem.draws == VdbDraws::NESTED)
    {
        vdb::Fail("nested tables cannot be checked");
    }
    const std::vector<vdb::Requirement> requirements = vdb::MakeRequirements(problem);
    const double share = std::min(timeLimitS, 1e9) * vdb::Budget::WORK_PER_S / requirements.size();
    Judgement worst;
    std::vector<Judgement> bySource;
    for (const vdb::Requirement& requirement : requirements)
    {
        // No less than the search had, so that its proofs can always be made again.
        const vdb::Work least = vdb::Budget::PROOF_WORK * requirement.GetPatience();
        const Judgement judgement =
            Judge(requirement, p, std::max(static_cast<vdb::Work>(share), least));
        worst = std::max(worst, judgement);
        if (judgement.role != Role::SAFETY)
        {
            bySource.resize(std::max(bySource.size(), requirement.GetSource() + 1));
            bySource[requirement.GetSource()] =
                std::max(bySource[requirement.GetSource()], judgement);
        }
    }
    VdbVerdict verdict{worst.finding == Finding::HOLDS,
                       worst.finding == Finding::REFUTED,
                       worst.role == Role::SAFETY,
                       worst.peak.distance,
                       worst.peak.ratio,
                       worst.peak.probability,
                       worst.role == Role::RMSE,
                       worst.finding == Finding::CUT_SHORT};
    if (problem.guarantee == VdbGuarantee::SOURCE)
    {
        AddSources(table, bySource, verdict);
    }
    else
    {
        verdict.rmse = GetRmse(problem, nullptr, p);
    }
    verdict.largestError = VdbLargestError(table);
    return verdict;
}

bool
VdbIsMonotone(const VdbProblem& problem)
{
    // Under any-data, a word's tail at a lower p is a mixture of two words' tails at the higher.
    const vdb::ErrorRule rule(problem);
    return !rule.IsCapped() && problem.guarantee != VdbGuarantee::PER_DISTANCE &&
           (problem.guarantee != VdbGuarantee::SOURCE || rule.IsOneWay());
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
    vdb::Work work = 0;
    return vdb::RoundUp(guarantee->MakeProfile(p)->GetMost({distance, 0}, 0, work), *guarantee, p);
}

uint64_t
VdbLargestError(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    const std::vector<double>& p = table.GetProbabilities();
    const int64_t never = std::count(p.begin(), p.end(), 0.0);
    if (problem.draws == VdbDraws::NESTED)
    {
        return (uint64_t{1} << (p.size() - never)) / 2;
    }
    // The bits that are always drawn use up the cap on flips first.
    int64_t spare = problem.GetMaxFlips() - std::count(p.begin(), p.end(), 1.0);
    uint64_t largest = 0;
    for (size_t bit = p.size(); bit-- > 0 && spare >= 0;)
    {
        if (p[bit] == 1 || (p[bit] > 0 && spare > 0))
        {
            largest += uint64_t{1} << bit;
            spare -= p[bit] < 1 ? 1 : 0;
        }
    }
    // Where bits fail one way, the others can only take from what the sign bit does.
    const bool isOpposed = problem.format.IsSigned() && problem.polarity != VdbPolarity::SYMMETRIC;
    return isOpposed ? std::min(largest, uint64_t{1} << (p.size() - 1)) : largest;
}

} // namespace ns3
