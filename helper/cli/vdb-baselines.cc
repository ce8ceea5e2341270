// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-baselines.h"

#include "../../model/base/vdb-text.h"
#include "vdb-console.h"
#include "vdb-link-options.h"

#include <map>

namespace ns3::vdb
{

namespace
{

/// What a receiver makes of a value without its low bits: the middle of what it could be.
int64_t
Restore(int64_t value, uint32_t dropped)
{
    const int64_t step = int64_t{1} << dropped;
    return (value & -step) + step / 2;
}

/// Nothing is random here, so the bound is tested exactly.
bool
CanDrop(uint32_t dropped, const VdbHistogram& source, const VdbProblem& problem)
{
    if (problem.safety((uint64_t{1} << (dropped - 1)) - 1) < 1)
    {
        return false;
    }
    std::map<uint64_t, uint64_t, std::greater<>> countByDeviation;
    for (const auto& [value, count] : source.GetCounts())
    {
        countByDeviation[std::abs(Restore(value, dropped) - value)] += count;
    }
    uint64_t atLeast = 0;
    for (const auto& [deviation, count] : countByDeviation)
    {
        atLeast += count;
        if (deviation > 0 && atLeast > problem.bound(deviation - 1) * source.GetTotal())
        {
            return false;
        }
    }
    return true;
}

Baseline
RunWithoutLowBits(Scenario scenario, const VdbProblem& problem)
{
    const VdbTrace whole = scenario.trace;
    const VdbWordFormat& format = whole.GetFormat();
    const VdbHistogram source = whole.GetHistogram();
    uint32_t dropped = problem.bound.IsSet() ? format.GetBits() - 1 : 0;
    while (dropped > 0 && !CanDrop(dropped, source, problem))
    {
        --dropped;
    }

    // Dropped bits leave the word as far as that frees bytes. The rest go as ones, the cheap level.
    const uint32_t keptBytes = (format.GetBits() - dropped + 7) / 8;
    const bool freesByte = keptBytes < format.GetBytes();
    const VdbWordFormat sent = freesByte ? VdbWordFormat(8 * keptBytes, format.IsSigned()) : format;
    std::vector<int64_t> values = whole.GetValues();
    for (int64_t& value : values)
    {
        const uint32_t word = format.ToWord(value) | ((1U << dropped) - 1);
        value = sent.ToValue(word >> (format.GetBits() - sent.GetBits()));
    }
    scenario.trace = VdbTrace(sent, values, whole.GetWordsPerSample());
    Measurement outcome = Run(scenario);
    outcome.deviations = {};
    for (uint64_t i = 0; i < scenario.samples * whole.GetWordsPerSample(); ++i)
    {
        const int64_t value = whole.GetValues()[i % values.size()];
        outcome.deviations.Add(value, Restore(value, dropped));
    }
    return {"drop-bits",
            Concat(dropped,
                   dropped == 1 ? " low bit" : " low bits",
                   " dropped",
                   freesByte ? ", fewer bytes" : ""),
            outcome};
}

} // namespace

std::vector<Baseline>
RunReferenceBaselines(Scenario scenario, const VdbProblem& problem)
{
    scenario.table.reset();
    std::vector<Baseline> baselines;
    const double largestOhm = scenario.link.GetLargestErrorFreePullupOhm();
    const auto addPullup = [&](const char* id, const char* name, double ohm) {
        Scenario other = scenario;
        other.link.pullupOhm = ohm;
        if (other.link.GetPullupOhm() <= largestOhm)
        {
            baselines.push_back(
                {id, Concat(name, ", ", FormatSi(other.link.GetPullupOhm(), "ohm")), Run(other)});
        }
    };
    addPullup("spec-pullup", "Specification's pull-up", 0);
    addPullup("largest-pullup", "Largest error-free pull-up", largestOhm);
    const Baseline withoutLowBits = RunWithoutLowBits(scenario, problem);
    scenario.table = MakeZeroTable(scenario.trace.GetFormat());
    baselines.push_back({"zero-table", "Termination with no errors", Run(scenario)});
    baselines.push_back(withoutLowBits);
    return baselines;
}

std::vector<Baseline>
RunTableBaselines(const Arguments& arguments, Scenario scenario, const VdbProblem& problem)
{
    const VdbHistogram source = arguments.GetText("source") == "uniform"
                                    ? VdbHistogram::Uniform()
                                    : scenario.trace.GetHistogram();
    const bool isCapped = problem.GetMaxFlips() < problem.format.GetBits();
    const VdbObjective best = isCapped ? VdbObjective::SUM : VdbObjective::ENERGY;
    std::vector<Baseline> baselines;
    const auto add = [&](const char* id,
                         const char* name,
                         VdbGuarantee guarantee,
                         VdbObjective objective,
                         bool iid) {
        VdbProblem other = problem;
        other.guarantee = guarantee;
        other.objective = objective;
        other.iid = iid;
        scenario.table =
            SolveQuietly(arguments, FitToLink(arguments, scenario.link, other, source));
        baselines.push_back({id, name, Run(scenario)});
    };
    add("worst-case-table", "Worst-case table", VdbGuarantee::WORST_CASE, best, false);
    try
    {
        add("single-p", "Best single p (source)", VdbGuarantee::SOURCE, best, true);
        add("sum-table",
            "Source table for the sum",
            VdbGuarantee::SOURCE,
            VdbObjective::SUM,
            false);
        add("source-table", "Source table", VdbGuarantee::SOURCE, best, false);
    }
    catch (const VdbError& error)
    {
        Warn(Concat("the baselines have no source tables: ", error.what()));
        add("single-p", "Best single p (worst-case)", VdbGuarantee::WORST_CASE, best, true);
    }
    std::swap(baselines[0], baselines[1]); // From the simplest to the best informed.
    return baselines;
}

} // namespace ns3::vdb
