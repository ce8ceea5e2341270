// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The members of VdbStudy that try other ways to save energy.

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-link-baselines.h"
#include "vdb-bus-run.h"
#include "vdb-low-bits.h"
#include "vdb-tally.h"

#include <algorithm>

namespace ns3
{

using namespace vdb;

namespace
{

constexpr uint32_t BURST_SAMPLES = 32; ///< The depth of most FIFOs

/// Adds a baseline, or warns that this scenario cannot have it.
void
TryToAdd(std::vector<VdbBaseline>& baselines,
         VdbBaseline baseline,
         const std::function<VdbResult()>& run)
{
    try
    {
        baseline.result = run();
        baselines.push_back(std::move(baseline));
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baseline ", baseline.id, " is left out: ", error.what()));
    }
}

/// Moves a scenario to another link. Returns whether the sensor is not known to work there.
bool
MoveToLink(VdbScenario& scenario, const VdbLink& link)
{
    const bool isOtherBus = link.bus != scenario.link.bus;
    const bool isOtherSwing = link.swingV != scenario.link.swingV;
    scenario.link = link;
    if (!isOtherBus)
    {
        return isOtherSwing;
    }
    std::optional<VdbSensor>& sensor = scenario.sensor;
    if (sensor && sensor->spi)
    {
        scenario.link.spiMode = sensor->spi->modes.front();
        scenario.link.clockHz = std::min(link.clockHz, sensor->spi->mostClockHz);
        return false;
    }
    sensor.reset();
    return true;
}

} // namespace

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
    // An open-drain line costs least when high, and SPI's idles low.
    const bool fill = m_scenario.link.bus == VdbBusType::I2C;
    const VdbTrace coarse =
        isPacked ? PackHighBits(m_trace, bits, fill) : FillLowBits(m_trace, bits, fill);
    VdbScenario scenario = m_scenario;
    if (scenario.sensor)
    {
        scenario.sensor = WithCoarseWords(*scenario.sensor, m_trace, coarse);
    }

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
    VdbResult result = RunBus(scenario, coarse, std::nullopt, {onSample, observer.onStart});
    tally.Judge(result);
    Compare(result);
    return result;
}

std::vector<VdbBaseline>
VdbStudy::RunErrorFreeBaselines() const
{
    std::vector<VdbBaseline> baselines;
    for (const LinkBaseline& baseline : GetErrorFreeLinks(m_scenario.link))
    {
        VdbScenario other = m_scenario;
        const bool isChanged = MoveToLink(other, baseline.link);
        TryToAdd(baselines, {baseline.id, baseline.name, isChanged, {}}, [&] {
            return Measure(other, std::nullopt);
        });
    }

    const std::optional<VdbSensor>& sensor = m_scenario.sensor;
    VdbScenario inBursts = m_scenario;
    inBursts.burst = std::min<uint64_t>(
        {BURST_SAMPLES, m_scenario.samples, sensor ? sensor->GetFifoSamples() : BURST_SAMPLES});
    if (inBursts.burst > m_scenario.burst)
    {
        const bool needsFifo = !sensor && m_scenario.burst == 1;
        TryToAdd(baselines,
                 {"burst", Concat("Bursts of ", inBursts.burst, " from a FIFO"), needsFifo, {}},
                 [&] { return Measure(inBursts, std::nullopt); });
    }

    baselines.push_back({"zero-table",
                         "Termination with no errors",
                         IsInSensor(m_scenario.link.termination),
                         Measure(m_scenario, MakeZeroTable(m_trace.GetFormat()))});
    return baselines;
}

std::vector<VdbBaseline>
VdbStudy::RunReferenceBaselines(const VdbProblem& problem) const
{
    std::vector<VdbBaseline> baselines = RunErrorFreeBaselines();
    const VdbWordFormat& format = m_trace.GetFormat();
    const uint32_t dropped = CountDroppableBits(m_scenario.traces, problem);
    const uint32_t kept = format.GetBits() - dropped;
    const uint32_t wordBytes = (kept + 7) / 8;
    const std::string name = Concat(dropped, dropped == 1 ? " low bit" : " low bits", " dropped");
    TryToAdd(baselines,
             {"drop-bits", name + (wordBytes < format.GetBytes() ? ", fewer bytes" : ""), true, {}},
             [&] { return RunWithoutLowBits(dropped, false, problem); });

    const uint32_t words = m_trace.GetWordsPerSample();
    if ((words * kept + 7) / 8 < words * wordBytes)
    {
        TryToAdd(baselines, {"pack-bits", name + ", the rest packed", true, {}}, [&] {
            return RunWithoutLowBits(dropped, true, problem);
        });
    }
    return baselines;
}

std::vector<VdbBaseline>
VdbStudy::RunTableBaselines(const VdbProblem& problem) const
{
    const bool isCapped = problem.maxFlips && *problem.maxFlips < m_trace.GetFormat().GetBits();
    const VdbObjective best = isCapped ? VdbObjective::SUM : VdbObjective::ENERGY;
    const auto vary = [&problem](VdbGuarantee guarantee, VdbObjective objective, bool iid) {
        VdbProblem other = problem;
        other.guarantee = guarantee;
        other.objective = objective;
        other.iid = iid;
        return other;
    };
    const auto run = [this](const VdbProblem& other) {
        return Measure(m_scenario, m_solver(Fit(other)));
    };
    const bool isChanged = IsInSensor(m_scenario.link.termination);
    std::vector<VdbBaseline> baselines;
    const auto add = [&](const char* id, const char* name, const VdbProblem& other) {
        baselines.push_back({id, name, isChanged, run(other)});
    };

    // From the simplest to the best informed.
    bool hasSource = true;
    try
    {
        add("single-p", "Best single p (source)", vary(VdbGuarantee::SOURCE, best, true));
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baselines have no source tables: ", error.what()));
        hasSource = false;
        add("single-p", "Best single p (worst-case)", vary(VdbGuarantee::WORST_CASE, best, true));
    }
    const auto tryToAdd = [&](const char* id, const char* name, const VdbProblem& other) {
        TryToAdd(baselines, {id, name, isChanged, {}}, [&] { return run(other); });
    };
    add("worst-case-table", "Worst-case table", vary(VdbGuarantee::WORST_CASE, best, false));
    const VdbProblem anyData = vary(VdbGuarantee::ANY_DATA, best, false);
    if (Fit(vary(VdbGuarantee::WORST_CASE, VdbObjective::SUM, false)).polarity ==
        VdbPolarity::OPEN_DRAIN) // On other wires, any-data allows no more than worst-case.
    {
        tryToAdd("any-data-table", "Any-data table", anyData);
    }
    if (hasSource)
    {
        tryToAdd("sum-table",
                 "Source table for the sum",
                 vary(VdbGuarantee::SOURCE, VdbObjective::SUM, false));
        tryToAdd("source-table", "Source table", vary(VdbGuarantee::SOURCE, best, false));
    }
    return baselines;
}

} // namespace ns3
