// SPDX-License-Identifier: GPL-2.0-only

#include "../proof/vdb-unproved.h"
#include "../table/vdb-bound-form.h"
#include "vdb-search.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// One more than the highest bit that can fail.
int
CountUsedBits(const VdbTable& table)
{
    const std::vector<double>& p = table.GetProbabilities();
    return p.rend() - std::find_if(p.rbegin(), p.rend(), [](double each) { return each > 0; });
}

/// The problem with a safety bound that only the lowest `bits` bits can keep by failing.
VdbProblem
AllowOnly(VdbProblem problem, int bits)
{
    const uint64_t values = uint64_t{1} << bits;
    const uint64_t largest = problem.draws == VdbDraws::NESTED ? values / 2 : values - 1;
    problem.safety = VdbBound::FromFunction([safety = problem.safety, largest](uint64_t distance) {
        return distance < largest ? BoundForm::Of(safety).Enclose(distance).lo : 0;
    });
    return problem;
}

/// A solved table with the high bits at 0 that together earn at most a share of its objective.
VdbTable
DropHighBits(const VdbTable& solved, double share)
{
    const Objective objective(solved.GetProblem());
    std::vector<double> p = solved.GetProbabilities();
    const double least = (1 - share) * objective.GetValue(p);
    for (size_t bit = p.size(); bit-- > 0;)
    {
        p[bit] = 0;
        if (objective.GetValue(p) < least)
        {
            p[bit] = solved.GetProbabilities()[bit];
            break;
        }
    }
    return {solved.GetProblem(), p};
}

} // namespace

VdbTable
TrimTable(const VdbTable& solved, const VdbSolverOptions& options)
{
    const VdbProblem& problem = solved.GetProblem();
    VdbProof proof = solved.GetProof().value();
    const double least = (1 - options.trim) * proof.value;
    if (problem.iid || problem.objective == VdbObjective::PRODUCT)
    {
        return solved; // A table with a bit at 0 has no value.
    }
    VdbSolverOptions each = options;
    each.trim = 0;
    each.progress = nullptr;
    each.timeLimitS = proof.isOptimal ? options.timeLimitS : 0; // With none left, bits are dropped.

    VdbTable best = solved;
    int tooFew = -1;
    // The answer is nearly always what dropping bits suggests, or next to it. Then bisect.
    const VdbTable dropped = DropHighBits(solved, options.trim);
    const Objective objective(problem);
    int bits = CountUsedBits(dropped);
    for (bool isFirst = true; CountUsedBits(best) - tooFew > 1; isFirst = false)
    {
        bits = std::clamp(bits, tooFew + 1, CountUsedBits(best) - 1);
        each.timeLimitS /= 2; // So all tries take at most the limit again. Two are usual.
        VdbTable tried = VdbSolve(AllowOnly(problem, bits), each);
        // A search may be cut short, and under a cap on flips it may use high bits to discard
        // draws.
        double value = CountUsedBits(tried) <= bits ? tried.GetProof().value().value : -INFINITE;
        if (const double plain = objective.GetValue(dropped.GetProbabilities());
            problem.draws == VdbDraws::INDEPENDENT && plain > value &&
            CountUsedBits(dropped) <= bits && IsProved(dropped))
        {
            tried = dropped;
            value = plain;
        }
        if (value >= least)
        {
            proof.value = value;
            best = {problem, tried.GetProbabilities(), proof};
        }
        else
        {
            tooFew = bits;
        }
        bits = isFirst ? bits + (value >= least ? -1 : 1) : (tooFew + CountUsedBits(best)) / 2;
    }
    return 2 * VdbLargestError(best) <= VdbLargestError(solved) ? best : solved;
}

} // namespace ns3::vdb
