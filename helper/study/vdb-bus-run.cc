// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-run.h"

#include "../../model/base/vdb-text.h"
#include "../../model/bus/vdb-tabled-words.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"
#include "ns3/vdb-error-model.h"

#include <exception>

namespace ns3::vdb
{

namespace
{

/// Leaves ns-3 as it was found, even after bad input.
class SimulatorScope
{
  public:
    explicit SimulatorScope(std::optional<uint64_t> rngRun)
    {
        if (NodeList::GetNNodes() > 0)
        {
            Fail("a study would destroy this script's nodes; use it before they are made, or "
                 "after Simulator::Destroy()");
        }
        RngSeedManager::SetRun(rngRun.value_or(m_rngRunBefore));
    }

    ~SimulatorScope()
    {
        Simulator::Destroy();
        RngSeedManager::SetRun(m_rngRunBefore);
    }

    SimulatorScope(const SimulatorScope&) = delete;
    SimulatorScope& operator=(const SimulatorScope&) = delete;

  private:
    uint64_t m_rngRunBefore{RngSeedManager::GetRun()};
};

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

VdbResult
RunBus(const VdbScenario& scenario,
       const VdbTrace& trace,
       const std::optional<VdbTable>& table,
       const VdbObserver& observer)
{
    const SimulatorScope scope(scenario.rngRun);
    const NodeContainer nodes(2);
    const auto bus = VdbBusHelper::Create(scenario.link);
    bus->DisableLinkWarnings(); // A study has warned of its own link, and its baselines are not
                                // that.
    const NetDeviceContainer devices = bus->Install(nodes.Get(0), nodes.Get(1));
    const Ptr<VdbPollerApplication> poller =
        VdbBusHelper::InstallApplications(devices.Get(0),
                                          devices.Get(1),
                                          scenario.sensor,
                                          trace,
                                          {scenario.rateHz, scenario.samples, scenario.burst})
            .poller;
    // A curve prices data bits in its own way, so its plain run is at its error-free point.
    if (table || scenario.link.termination == VdbTermination::CURVE)
    {
        InstallTable(scenario, table.value_or(MakeZeroTable(trace.GetFormat())), devices.Get(1));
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

bool
IsInSensor(VdbTermination termination)
{
    return termination == VdbTermination::SWING;
}

VdbTable
MakeZeroTable(const VdbWordFormat& format)
{
    return {format, std::vector<double>(format.GetBits())};
}

void
RequireWords(const VdbTable& table, const VdbTrace& trace)
{
    if (!(table.GetFormat() == trace.GetFormat()))
    {
        Fail("the table's ",
             DescribeFormat(table.GetFormat()),
             " are not the trace's ",
             DescribeFormat(trace.GetFormat()));
    }
}

Route
GetRoute(const VdbScenario& scenario)
{
    return {scenario.link, scenario.polarity};
}

} // namespace ns3::vdb
