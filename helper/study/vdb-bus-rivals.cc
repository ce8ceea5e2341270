// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The ways to save energy on a bus that need no solver.

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-link-limits.h"
#include "vdb-bus-link.h"

#include <algorithm>
#include <cmath>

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

/// The link at the fastest clock that the specification and the sensor allow, if there is one.
std::optional<VdbLink>
FindFastestLink(const VdbScenario& scenario)
{
    const std::optional<VdbSensor>& sensor = scenario.sensor;
    VdbLink link = scenario.link;
    link.pullupOhm = link.lowTimeS = 0;
    std::vector<double> clocksHz = {1e6, 400e3, 100e3};
    double mostHz = sensor && sensor->i2c ? sensor->i2c->GetFastestClockHz() : HUGE_VAL;
    if (link.bus == VdbBusType::SPI) // It has no specification, so only a sensor sets a limit.
    {
        mostHz = sensor && sensor->spi ? sensor->spi->mostClockHz : 0;
        clocksHz = {100e6};
    }
    for (const double clockHz : clocksHz)
    {
        link.clockHz = std::min(clockHz, mostHz);
        try
        {
            link.Validate();
            if (GetBusWarnings(link).empty())
            {
                return link;
            }
        }
        catch (const VdbError&)
        {
            continue; // Such a bus would misread bits.
        }
    }
    return std::nullopt;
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
        const bool isOutside = !GetBusWarnings(other.link).empty();
        add({baseline.id, baseline.name, isChanged, {}, isOutside}, other);
    }
    if (const auto fastest = FindFastestLink(scenario))
    {
        VdbScenario other = scenario;
        other.link = *fastest;
        add({"fastest-clock", "Fastest clock, " + FormatSi(fastest->clockHz, "Hz"), false, {}},
            other);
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

} // namespace

bool
BusLink::IsReadSingly() const
{
    const std::optional<VdbSensor>& sensor = GetScenario().sensor;
    return GetScenario().burst == 1 && !(sensor && sensor->fifo && sensor->fifo->isAlwaysOn);
}

std::vector<Rival>
BusLink::GetRivals(const std::vector<VdbProblem>& problems) const
{
    std::vector<Rival> rivals;
    AddErrorFreeRivals(*this, rivals);
    if (IsReadSingly())
    {
        AddSkippingRivals(*this, problems, rivals);
    }
    AddLowBitRivals(problems, rivals);
    return rivals;
}

} // namespace ns3::vdb
