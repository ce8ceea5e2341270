// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-run.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-mismatch.h"

#include "ns3/i2c-helper.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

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

void
PassSample(const VdbObserver* observer,
           const std::vector<int64_t>& sent,
           const std::vector<int64_t>& received)
{
    observer->onSample(sent, received);
}

} // namespace

VdbResult
RunBus(const VdbScenario& scenario,
       const VdbTrace& trace,
       const std::optional<VdbTable>& table,
       const VdbObserver& observer)
{
    const SimulatorScope scope(scenario.rngRun);
    I2cHelper i2c;
    i2c.SetLink(scenario.link);
    const NetDeviceContainer devices = i2c.Install(CreateObject<Node>(), CreateObject<Node>());

    // A curve prices data bits in its own way, so its plain run is at its error-free point.
    if (table || scenario.link.termination == VdbTermination::CURVE)
    {
        // Not through VdbHelper, which would refuse a table that a study only warns of.
        const auto model = CreateObject<VdbErrorModel>();
        model->SetTable(table.value_or(MakeZeroTable(trace.GetFormat())));
        model->AssignStreams(0);
        if (scenario.polarity)
        {
            model->SetPolarity(*scenario.polarity);
        }
        DynamicCast<I2cNetDevice>(devices.Get(1))->SetReadErrorModel(model);
    }

    const auto poller = I2cHelper::InstallSensor(devices.Get(0),
                                                 devices.Get(1),
                                                 trace,
                                                 scenario.rateHz,
                                                 scenario.samples);
    if (observer.onSample)
    {
        poller->TraceConnectWithoutContext("Sample", MakeBoundCallback(PassSample, &observer));
    }
    if (observer.onStart)
    {
        observer.onStart(devices);
    }
    TimeValue interval;
    poller->GetAttribute("Interval", interval);
    Simulator::Stop(NanoSeconds(interval.Get().GetNanoSeconds() * scenario.samples));
    Simulator::Run();

    const Ptr<I2cChannel> channel = I2cHelper::GetChannel(devices.Get(0));
    const I2cEnergy energy = channel->GetEnergy();
    VdbResult result;
    result.energyJ = energy.GetTotalJ();
    result.energyParts = {{"sda", energy.sdaJ}, {"scl", energy.sclJ}, {"switch", energy.switchJ}};
    result.standingJ = energy.switchJ;
    result.durationS = Simulator::Now().GetSeconds();
    result.lateEdges = channel->GetLateEdges();
    return result;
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
             table.GetFormat().ToString(),
             " words are not the trace's ",
             trace.GetFormat().ToString(),
             " words");
    }
}

std::string
FindMismatch(const VdbScenario& scenario, const VdbTable& table)
{
    const VdbProblem actual = WithErrorsOf(scenario.link, scenario.polarity, table.GetProblem());
    const std::string mismatch = FindMismatch(table.GetProblem(), actual);
    return mismatch.empty() && !scenario.polarity ? FindMismatch(scenario.link, table) : mismatch;
}

} // namespace ns3::vdb
