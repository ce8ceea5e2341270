// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-link.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "vdb-low-bits.h"

#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"
#include "ns3/vdb-error-model.h"

#include <exception>

namespace ns3::vdb
{

namespace
{

/// A table is for one word format, and so is a trace.
void
RequireOneFormat(const VdbSensor& sensor, const VdbTrace& trace)
{
    const VdbSampleLayout layout = sensor.WithWords(trace.GetWordsPerSample()).layout;
    for (uint32_t word = 1; word < layout.GetWords(); ++word)
    {
        if (!(layout.GetFormat(word) == layout.GetFormat(0)))
        {
            Fail(Concat("word ", word + 1, " of ", sensor.name, " is unlike those before it"),
                 Concat(", and a study has one table for all words; send only ", word, " columns"),
                 ", or name the field to start from, as in ",
                 sensor.name + ":FIELD");
        }
    }
}

/// Keeps what the observer throws until the run has stopped: ns-3 leaks an event that throws.
void
PassSample(const VdbObserver* observer,
           std::exception_ptr* failure,
           const std::vector<int64_t>& sent,
           const std::vector<int64_t>& received)
{
    try
    {
        if (!*failure)
        {
            observer->onSample(sent, received);
        }
    }
    catch (...)
    {
        *failure = std::current_exception();
        Simulator::Stop();
    }
}

void
InstallTable(const VdbScenario& scenario, const VdbTable& table, Ptr<NetDevice> target)
{
    // Not through VdbHelper, which would refuse a table that a study only warns of.
    const auto model = CreateObject<VdbErrorModel>();
    model->SetTable(table);
    model->AssignStreams(0);
    if (scenario.polarity)
    {
        model->SetPolarity(*scenario.polarity);
    }
    DynamicCast<VdbBusDevice>(target)->SetReadErrorModel(model);
}

VdbResult
ReadMeters(const VdbBusChannel& channel)
{
    const VdbBusEnergy energy = channel.GetBusEnergy();
    VdbResult result;
    for (const VdbBusEnergy::Line& line : energy.lines)
    {
        result.energyParts.push_back({line.name, line.energyJ});
    }
    if (channel.GetLink().bus == VdbBusType::I2C)
    {
        result.energyParts.push_back({"switch", energy.switchJ});
    }
    result.energyParts.push_back({"active", energy.activeJ});
    result.energyJ = energy.GetTotalJ();
    result.standingJ = energy.switchJ;
    result.durationS = Simulator::Now().GetSeconds();
    result.lateEdges = channel.GetLateEdges();
    return result;
}

} // namespace

BusLink::BusLink(const VdbScenario& scenario)
    : StudyLink(scenario)
{
    if (scenario.sensor)
    {
        RequireOneFormat(*scenario.sensor, GetFields().front().joined);
    }
}

Route
BusLink::GetRoute() const
{
    return {GetScenario().link, GetScenario().polarity};
}

bool
BusLink::NeedsSensorChange() const
{
    return GetScenario().link.termination == VdbTermination::SWING;
}

VdbResult
BusLink::Send(const std::vector<VdbTable>& tables, const VdbObserver& observer) const
{
    const VdbScenario& scenario = GetScenario();
    const SimulatorScope scope(scenario.rngRun);
    const NodeContainer nodes(2);
    const auto bus = VdbBusHelper::Create(scenario.link);
    bus->DisableLinkWarnings(); // A study warns of its own link, and not of its baselines'.
    const NetDeviceContainer devices = bus->Install(nodes.Get(0), nodes.Get(1));
    const Ptr<VdbPollerApplication> poller =
        VdbBusHelper::InstallApplications(devices.Get(0),
                                          devices.Get(1),
                                          scenario.sensor,
                                          GetFields().front().joined,
                                          {scenario.rateHz, scenario.samples, scenario.burst})
            .poller;
    // A curve prices data bits in its own way, so its plain run is at its error-free point.
    if (!tables.empty() || scenario.link.termination == VdbTermination::CURVE)
    {
        InstallTable(scenario,
                     (tables.empty() ? MakeZeroTables() : tables).front(),
                     devices.Get(1));
    }
    std::exception_ptr failure;
    if (observer.onSample)
    {
        poller->TraceConnectWithoutContext("Sample",
                                           MakeBoundCallback(PassSample, &observer, &failure));
    }
    if (observer.onStart)
    {
        observer.onStart(devices);
    }

    TimeValue interval;
    poller->GetAttribute("Interval", interval);
    const uint64_t polls = (scenario.samples - 1) / scenario.burst + 1;
    Simulator::Stop(NanoSeconds(interval.Get().GetNanoSeconds() * polls));
    Simulator::Run();
    if (failure)
    {
        std::rethrow_exception(failure);
    }
    if (poller->GetSamples() != scenario.samples)
    {
        Fail("only ", poller->GetSamples(), " of ", scenario.samples, " samples arrived in time");
    }
    VdbResult result = ReadMeters(*VdbBusHelper::GetChannel(devices.Get(0)));
    result.crcFailures = poller->GetCrcFailures();
    return result;
}

VdbResult
BusLink::SendWithoutLowBits(const std::vector<uint32_t>& bits,
                            bool isPacked,
                            const VdbObserver& observer) const
{
    VdbScenario scenario = GetScenario();
    // An open-drain line costs least when high, and SPI's idles low.
    const bool fill = scenario.link.bus == VdbBusType::I2C;
    std::vector<uint32_t> bitsByWord;
    for (size_t i = 0; i < bits.size(); ++i)
    {
        const VdbTrace& whole = GetFields()[i].joined;
        const VdbTrace coarse = (isPacked ? PackHighBits : FillLowBits)(whole, bits[i], fill);
        scenario.traces = {coarse};
        if (scenario.sensor)
        {
            scenario.sensor = WithCoarseWords(*scenario.sensor, whole, coarse);
        }
        bitsByWord.insert(bitsByWord.end(), whole.GetWordsPerSample(), bits[i]);
    }
    return BusLink(scenario).Send({}, RestoreEachSample(*this, bitsByWord, observer));
}

double
BusLink::PredictSavingJ(const std::vector<VdbTable>& tables, const VdbResult& plain) const
{
    const VdbScenario& scenario = GetScenario();
    const std::optional<VdbSensor>& sensor = scenario.sensor;
    const bool isOneByOne = sensor && sensor->fifo && sensor->fifo->isOneSampleARead;
    const uint32_t perRead = isOneByOne ? 1 : std::min<uint64_t>(scenario.burst, scenario.samples);
    double savingJ = -GetSwitchPowerW(scenario.link) * plain.durationS;
    for (size_t i = 0; i < tables.size(); ++i)
    {
        const VdbTrace& trace = GetFields()[i].joined;
        const uint32_t words = trace.GetWordsPerSample();
        // The saving on the trace's first samples.
        const auto predictJ = [&](uint64_t samples) {
            const std::vector<int64_t> sent(trace.GetValues().begin(),
                                            trace.GetValues().begin() + samples * words);
            return samples * scenario.link.PredictSavingJ(tables[i], sent, words * perRead) /
                   perRead;
        };
        const uint64_t rounds = scenario.samples / trace.GetSamples();
        const uint64_t rest = scenario.samples % trace.GetSamples();
        savingJ += (rounds > 0 ? rounds * predictJ(trace.GetSamples()) : 0) +
                   (rest > 0 ? predictJ(rest) : 0);
    }
    return savingJ;
}

std::vector<Rival>
BusLink::GetRivals(const std::vector<VdbProblem>& problems) const
{
    return GetBusRivals(*this, problems);
}

} // namespace ns3::vdb
