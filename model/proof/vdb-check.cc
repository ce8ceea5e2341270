// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-check.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../table/vdb-description.h"
#include "../table/vdb-dither.h"
#include "../table/vdb-error-rule.h"
#include "../table/vdb-names.h"
#include "vdb-mixture-requirement.h"
#include "vdb-unproved.h"

#include <cmath>
#include <type_traits>

namespace ns3
{

namespace
{

constexpr double DEFAULT_TIME_LIMIT_S = 10;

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

template <typename AnyRequirement>
Judgement
Judge(const AnyRequirement& requirement, const std::vector<double>& p, vdb::Work mostWork)
{
    vdb::Work work = 0;
    const auto proof = requirement.Prove(p, mostWork, work);
    auto worst = requirement.FindWorst(p, mostWork / 4);
    if (proof.finding != Finding::HOLDS && worst.ratio <= std::max(proof.peak.ratio, 1.0) &&
        (proof.finding != Finding::CUT_SHORT || worst.ratio == 0))
    {
        worst = proof.peak;
    }
    if (requirement.role == Role::RMSE)
    {
        worst = {0, std::sqrt(worst.ratio), 0};
    }
    // Rounding must not make the figures contradict the proof.
    worst.ratio = proof.finding == Finding::REFUTED ? std::max(worst.ratio, vdb::Above(1))
                                                    : std::min(worst.ratio, 1.0);
    return {proof.finding, worst, requirement.role};
}

/// Unless draws are nested: for each source, or else the RMSE of the worst case.
std::vector<VdbDistortion>
GetDistortions(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    if (problem.guarantee != VdbGuarantee::SOURCE)
    {
        return {{0, vdb::GetWorstCaseRmse(table)}};
    }
    const std::vector<double>& p = table.GetProbabilities();
    VdbProblem wire;
    wire.format = problem.format;
    wire.polarity = problem.polarity;
    wire.maxFlips = problem.maxFlips;
    const VdbTable asRead(wire, p);
    wire.unsignedLoss = problem.unsignedLoss;
    std::vector<VdbDistortion> distortions;
    for (const VdbSource& source : problem.GetSources())
    {
        distortions.push_back(VdbComputeDistortion(asRead, source.histogram));
        if (wire.unsignedLoss)
        {
            distortions.back().rmse = VdbComputeDistortion({wire, p}, source.histogram).rmse;
        }
    }
    return distortions;
}

/// Calls `visit` with each requirement of a table, and the work that a proof against it may take.
template <typename Visit>
void
ForEachRequirement(const VdbTable& table, double timeLimitS, const Visit& visit)
{
    const auto getWork = [timeLimitS](size_t count, vdb::Work patience) {
        // With the default limit it gets no less than a search had, so that it can always be made
        // again.
        const vdb::Work least =
            vdb::PROOF_WORK * patience / (timeLimitS < DEFAULT_TIME_LIMIT_S ? 8 * count : 1);
        return std::max(static_cast<vdb::Work>(std::min(timeLimitS, 1e9) * vdb::WORK_PER_S / count),
                        least);
    };
    if (table.GetProblem().draws == VdbDraws::INDEPENDENT)
    {
        const auto all = vdb::MakeRequirements(table.GetProblem());
        for (const vdb::Requirement& each : all)
        {
            visit(each, getWork(all.size(), each.GetPatience()));
        }
        return;
    }
    const auto all = vdb::MixtureRequirement::MakeAll(table.GetProblem(), table.GetSteps());
    for (const vdb::MixtureRequirement& each : all)
    {
        visit(each, getWork(all.size(), 1));
    }
}

} // namespace

VdbVerdict
VdbCheck(const VdbTable& table, double timeLimitS)
{
    if (!(timeLimitS >= 0))
    {
        vdb::Fail("the time limit is ", timeLimitS, " s, but cannot be negative");
    }
    const VdbProblem& problem = table.GetProblem();
    const std::vector<double> p = vdb::GetWeights(table);
    Judgement worst;
    std::vector<Judgement> bySource;
    std::vector<VdbDistortion> distortions; // By source, or of the worst word
    ForEachRequirement(table, timeLimitS, [&](const auto& requirement, vdb::Work mostWork) {
        const Judgement judgement = Judge(requirement, p, mostWork);
        worst = std::max(worst, judgement);
        if (judgement.role != Role::SAFETY)
        {
            bySource.resize(std::max(bySource.size(), requirement.source + 1));
            bySource[requirement.source] = std::max(bySource[requirement.source], judgement);
        }
        if constexpr (std::is_same_v<decltype(requirement), const vdb::MixtureRequirement&>)
        {
            if (problem.draws == VdbDraws::NESTED && distortions.size() < bySource.size())
            {
                distortions.push_back(requirement.GetNestedLaw().GetDistortion(p));
            }
        }
    });
    if (problem.draws != VdbDraws::NESTED)
    {
        distortions = GetDistortions(table);
    }
    VdbVerdict verdict{worst.finding == Finding::HOLDS,
                       worst.finding == Finding::REFUTED,
                       worst.role == Role::SAFETY,
                       worst.peak.distance,
                       worst.peak.ratio,
                       worst.peak.probability,
                       worst.role == Role::RMSE,
                       worst.finding == Finding::CUT_SHORT};
    for (size_t i = 0; i < distortions.size(); ++i)
    {
        verdict.rmse = std::max(verdict.rmse, distortions[i].rmse);
        if (problem.guarantee == VdbGuarantee::SOURCE)
        {
            verdict.sources.push_back({bySource[i].finding == Finding::HOLDS,
                                       bySource[i].finding == Finding::REFUTED,
                                       bySource[i].peak.distance,
                                       bySource[i].peak.ratio,
                                       bySource[i].peak.probability,
                                       distortions[i].rmse,
                                       distortions[i].meanError,
                                       bySource[i].role == Role::RMSE});
        }
    }
    verdict.worstSource = std::max_element(bySource.begin(), bySource.end()) - bySource.begin();
    verdict.largestError = VdbLargestError(table);
    return verdict;
}

bool
VdbIsMonotone(const VdbProblem& problem)
{
    if (problem.draws == VdbDraws::NESTED)
    {
        // Cutting one bit less can make a word's error larger, though not the worst case's.
        return problem.guarantee == VdbGuarantee::WORST_CASE ||
               (problem.guarantee == VdbGuarantee::ANY_DATA &&
                problem.polarity != VdbPolarity::OPEN_DRAIN);
    }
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
    const std::vector<double> p = vdb::GetWeights(table);
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        return vdb::MakeDitheredLaw(table.GetSteps())->GetExactTail(p, distance).Enclose().hi;
    }
    if (table.GetProblem().draws == VdbDraws::NESTED)
    {
        // Only a cut of this bit, and so of all below it, can make a larger error.
        size_t bit = 0;
        while (distance >> bit != 0)
        {
            ++bit;
        }
        return bit < p.size() ? p[bit] : 0;
    }
    const auto guarantee = vdb::MakeWorstCaseGuarantee(table.GetProblem());
    vdb::Work work = 0;
    return vdb::RoundUp(guarantee->MakeProfile(p)->GetMost({distance, 0}, 0, work), *guarantee, p);
}

uint64_t
VdbLargestError(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    if (problem.draws == VdbDraws::DITHERED)
    {
        return table.GetSteps().back().step / 2;
    }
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

namespace vdb
{

bool
IsProved(const VdbTable& table)
{
    bool holds = true;
    ForEachRequirement(table, DEFAULT_TIME_LIMIT_S, [&](const auto& requirement, Work mostWork) {
        Work work = 0;
        holds =
            holds && requirement.Prove(GetWeights(table), mostWork, work).finding == Finding::HOLDS;
    });
    return holds;
}

double
GetWorstCaseRmse(const VdbTable& table)
{
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        return std::sqrt(
            MakeDitheredLaw(table.GetSteps())->GetMeanSquare(GetWeights(table)).Enclose().lo);
    }
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(table.GetFormat().GetBits());
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.maxFlips = table.GetProblem().maxFlips;
    problem.draws = table.GetProblem().draws;
    VdbHistogram ones;
    ones.Add(problem.format.GetMax());
    return VdbComputeDistortion({problem, table.GetProbabilities()}, ones).rmse;
}

std::string
FindMismatch(const VdbProblem& madeFor, const VdbProblem& actual)
{
    if (!DependsOnWire(madeFor))
    {
        return "";
    }
    const bool isNested = madeFor.draws == VdbDraws::NESTED;
    // A receiver of nested draws asks only whether a line that stays high shows it cut bits, and a
    // table for any data without that help holds with it.
    const bool wasShielded = madeFor.polarity == VdbPolarity::OPEN_DRAIN;
    const bool isCovered =
        isNested && (wasShielded == (actual.polarity == VdbPolarity::OPEN_DRAIN) ||
                     (!wasShielded && madeFor.guarantee == VdbGuarantee::ANY_DATA));
    if (madeFor.polarity != actual.polarity && !isCovered)
    {
        return Concat("the table was proved for the polarity ",
                      GetName(madeFor.polarity),
                      ", but here errors are ",
                      GetName(actual.polarity));
    }
    if (actual.unsignedLoss && !isNested && madeFor.format.IsSigned() && !madeFor.unsignedLoss)
    {
        return "the table was not proved for a potentiometer, a shortened phase or a leaking line, "
               "whose errors depend on the bits before";
    }
    return "";
}

VdbTable
AsDrawnInPayloads(const VdbTable& table)
{
    VdbProblem problem = table.GetProblem();
    if (problem.draws == VdbDraws::INDEPENDENT)
    {
        Fail("a payload needs a table of dithered or nested draws, but these are independent");
    }
    if (problem.draws == VdbDraws::DITHERED)
    {
        return table;
    }
    std::vector<double> p = table.GetProbabilities();
    std::transform(p.begin(), p.end(), p.begin(), RoundDownToNumbers);
    problem.polarity = VdbPolarity::SYMMETRIC;
    return {std::move(problem), std::move(p)};
}

void
RequireFitForPayloads(const VdbTable& table)
{
    const VdbTable drawn = AsDrawnInPayloads(table);
    if (!drawn.GetProblem().IsConstrained() || IsProved(drawn))
    {
        return;
    }
    const bool needsLine = table.GetProblem().polarity == VdbPolarity::OPEN_DRAIN;
    Fail(!IsProved(table) ? "the table is not proved to keep its own bound"
         : needsLine      ? "the table's proof needs an open-drain line that shows cut bits, but a "
                            "payload leaves them out; solve it for another polarity"
                     : "a payload rounds each p down to a multiple of 2^-24, and then the table "
                       "is not proved to keep its bound; solve it again");
}

void
WarnIfUnproved(const VdbTable& table, const std::string& name)
{
    if (table.GetProof() || !table.GetProblem().IsConstrained())
    {
        return;
    }
    try
    {
        if (const VdbVerdict verdict = VdbCheck(table); !verdict.holds)
        {
            WarnOnce(name + (verdict.isRefuted ? " breaks" : " is not proved to keep") +
                     " its own bound");
        }
    }
    catch (const VdbError& error)
    {
        WarnOnce(name + " has no proof, and cannot be checked: " + error.what());
    }
}

} // namespace vdb

} // namespace ns3
