// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The ways to save energy on a bus that need no solver.

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-link-baselines.h"
#include "vdb-bus-link.h"
#include "vdb-low-bits.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t BURST_SAMPLES = 32; ///< The depth of most FIFOs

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

void
AddErrorFreeRivals(const BusLink& link, std::vector<Rival>& rivals)
{
    const VdbScenario& scenario = link.GetScenario();
    const auto add = [&rivals](const VdbBaseline& baseline, const VdbScenario& other) {
        rivals.push_back({baseline, [other](const auto& observer) {
                              return BusLink(other).Send({}, observer);
                          }});
    };
    for (const LinkBaseline& baseline : GetErrorFreeLinks(scenario.link))
    {
        VdbScenario other = scenario;
        const bool isChanged = MoveToLink(other, baseline.link);
        add({baseline.id, baseline.name, isChanged, {}}, other);
    }

    const std::optional<VdbSensor>& sensor = scenario.sensor;
    VdbScenario inBursts = scenario;
    inBursts.burst = std::min<uint64_t>(
        {BURST_SAMPLES, scenario.samples, sensor ? sensor->GetFifoSamples() : BURST_SAMPLES});
    if (inBursts.burst > scenario.burst)
    {
        const bool needsFifo = !sensor && scenario.burst == 1;
        add({"burst", Concat("Bursts of ", inBursts.burst, " from a FIFO"), needsFifo, {}},
            inBursts);
    }

    rivals.push_back(
        {{"zero-table", "Termination with no errors", link.NeedsSensorChange(), {}},
         [&link](const auto& observer) { return link.Send(link.MakeZeroTables(), observer); }});
}

void
AddCoarseRivals(const BusLink& link,
                const std::vector<VdbProblem>& problems,
                std::vector<Rival>& rivals)
{
    std::vector<uint32_t> dropped;
    std::vector<std::string> counts;
    bool isShorter = false;
    bool canPack = false;
    for (const SampleField& field : link.GetFields())
    {
        dropped.push_back(CountDroppableBits(field.traces, problems[dropped.size()]));
        counts.push_back(std::to_string(dropped.back()));
        const uint32_t kept = field.joined.GetFormat().GetBits() - dropped.back();
        const uint32_t wordBytes = (kept + 7) / 8;
        const uint32_t words = field.joined.GetWordsPerSample();
        isShorter = isShorter || wordBytes < field.joined.GetFormat().GetBytes();
        canPack = canPack || (words * kept + 7) / 8 < words * wordBytes;
    }
    const std::string count = Join(counts, ", ");
    const std::string name = count + (count == "1" ? " low bit dropped" : " low bits dropped");
    const auto send = [&link, &dropped](bool isPacked) {
        return [&link, dropped, isPacked](const VdbObserver& observer) {
            return link.SendWithoutLowBits(dropped, isPacked, observer);
        };
    };
    rivals.push_back(
        {{"drop-bits", name + (isShorter ? ", fewer bytes" : ""), true, {}}, send(false)});
    if (canPack)
    {
        rivals.push_back({{"pack-bits", name + ", the rest packed", true, {}}, send(true)});
    }
}

} // namespace

std::vector<Rival>
GetBusRivals(const BusLink& link, const std::vector<VdbProblem>& problems)
{
    std::vector<Rival> rivals;
    AddErrorFreeRivals(link, rivals);
    AddCoarseRivals(link, problems, rivals);
    return rivals;
}

} // namespace ns3::vdb
