// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-scenario.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::vdb
{

namespace
{

/// Clears ns-3 for the next run, even after bad input.
struct SimulatorScope
{
    ~SimulatorScope()
    {
        Simulator::Destroy();
    }
};

} // namespace

Measurement
Run(const Scenario& scenario, const Probe& probe)
{
    const SimulatorScope scope;
    RngSeedManager::SetRun(scenario.seed);
    I2cHelper i2c;
    i2c.SetLink(scenario.link);
    const NetDeviceContainer devices = i2c.Install(CreateObject<Node>(), CreateObject<Node>());
    const Ptr<I2cChannel> channel = I2cHelper::GetChannel(devices.Get(0));

    // A curve prices data bits in its own way, so its baseline is its error-free point.
    if (scenario.table || scenario.link.termination == VdbTermination::CURVE)
    {
        // Not through VdbHelper, which would refuse a table that the command only warns of.
        const auto model = CreateObject<VdbErrorModel>();
        model->SetTable(scenario.table.value_or(MakeZeroTable(scenario.trace.GetFormat())));
        model->AssignStreams(0);
        if (scenario.polarity)
        {
            model->SetPolarity(*scenario.polarity);
        }
        DynamicCast<I2cNetDevice>(devices.Get(1))->SetReadErrorModel(model);
    }

    Measurement outcome;
    const auto poller = I2cHelper::InstallSensor(devices.Get(0),
                                                 devices.Get(1),
                                                 scenario.trace,
                                                 scenario.rateHz,
                                                 scenario.samples);
    poller->TraceConnectWithoutContext("Word",
                                       MakeCallback(&VdbStatistics::Add, &outcome.deviations));
    if (probe)
    {
        probe(channel, poller);
    }
    TimeValue interval;
    poller->GetAttribute("Interval", interval);
    Simulator::Stop(NanoSeconds(interval.Get().GetNanoSeconds() * scenario.samples));
    Simulator::Run();
    outcome.energy = channel->GetEnergy();
    outcome.lateEdges = channel->GetLateEdges();
    outcome.durationS = Simulator::Now().GetSeconds();
    return outcome;
}

VdbTable
MakeZeroTable(const VdbWordFormat& format)
{
    return {format, std::vector<double>(format.GetBits())};
}

double
GetSaving(const Measurement& outcome, const Measurement& baseline)
{
    return 1 - outcome.energy.GetTotalJ() / baseline.energy.GetTotalJ();
}

std::optional<uint64_t>
FindViolation(const VdbStatistics& deviations, const VdbProblem& problem)
{
    const auto violation = deviations.FindViolation(problem.bound);
    return violation ? violation : deviations.FindViolation(problem.safety);
}

} // namespace ns3::vdb
