// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The members of VdbStudy that try other ways to save energy.

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-link-baselines.h"
#include "vdb-bus-run.h"
#include "vdb-low-bits.h"
#include "vdb-tally.h"

namespace ns3
{

using namespace vdb;

VdbResult
VdbStudy::RunWithoutLowBits(uint32_t bits,
                            bool isPacked,
                            const VdbProblem& problem,
                            const VdbObserver& observer) const
{
    if (bits >= m_trace.GetFormat().GetBits())
    {
        Fail("cannot drop ", bits, " bits of ", m_trace.GetFormat().ToString(), " words");
    }
    const VdbTrace coarse =
        isPacked ? PackHighBits(m_trace, bits, true) : FillLowBits(m_trace, bits, true, true);

    // The link has no errors, so each sample that arrives is the next one, less its low bits.
    Tally tally(m_scenario.traces, problem, observer);
    std::vector<int64_t> whole(m_trace.GetWordsPerSample());
    std::vector<int64_t> restored = whole;
    uint64_t next = 0;
    const auto onSample = [&](const auto&, const auto&) {
        for (size_t word = 0; word < whole.size(); ++word)
        {
            whole[word] = m_trace.GetValues()[next++ % m_trace.GetValues().size()];
            restored[word] = RestoreLowBits(whole[word], bits);
        }
        tally.Add(whole, restored);
    };
    VdbResult result = RunBus(m_scenario, coarse, std::nullopt, {onSample, observer.onStart});
    tally.Judge(result);
    Compare(result);
    return result;
}

std::vector<VdbBaseline>
VdbStudy::RunReferenceBaselines(const VdbProblem& problem) const
{
    std::vector<VdbBaseline> baselines;
    for (const LinkBaseline& baseline : GetErrorFreeLinks(m_scenario.link))
    {
        VdbScenario other = m_scenario;
        other.link = baseline.link;
        if (other.link.bus == VdbBusType::I2C)
        {
            baselines.push_back({baseline.id, baseline.name, false, Measure(other, std::nullopt)});
        }
    }
    baselines.push_back({"zero-table",
                         "Termination with no errors",
                         false,
                         Measure(m_scenario, MakeZeroTable(m_trace.GetFormat()))});

    const VdbWordFormat& format = m_trace.GetFormat();
    const uint32_t dropped = CountDroppableBits(m_scenario.traces, problem);
    const uint32_t keptBytes = (format.GetBits() - dropped + 7) / 8;
    const std::string name = Concat(dropped, dropped == 1 ? " low bit" : " low bits", " dropped");
    baselines.push_back({"drop-bits",
                         name + (keptBytes < format.GetBytes() ? ", fewer bytes" : ""),
                         true,
                         RunWithoutLowBits(dropped, false, problem)});
    return baselines;
}

std::vector<VdbBaseline>
VdbStudy::RunTableBaselines(const VdbProblem& problem) const
{
    const bool isCapped = problem.maxFlips && *problem.maxFlips < m_trace.GetFormat().GetBits();
    const VdbObjective best = isCapped ? VdbObjective::SUM : VdbObjective::ENERGY;
    std::vector<VdbBaseline> baselines;
    const auto add = [&](const char* id,
                         const char* name,
                         VdbGuarantee guarantee,
                         VdbObjective objective,
                         bool iid) {
        VdbProblem other = problem;
        other.guarantee = guarantee;
        other.objective = objective;
        other.iid = iid;
        baselines.push_back({id, name, false, Measure(m_scenario, m_solver(Fit(other)))});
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
        WarnOnce(Concat("the baselines have no source tables: ", error.what()));
        add("single-p", "Best single p (worst-case)", VdbGuarantee::WORST_CASE, best, true);
    }
    std::swap(baselines[0], baselines[1]); // From the simplest to the best informed.
    return baselines;
}

} // namespace ns3
