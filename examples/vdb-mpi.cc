// SPDX-License-Identifier: GPL-2.0-only

// Two sources each send through a forwarder to a sink, over point-to-point links that lose packets.
// The words of one meet a table on each link, and the other's are coded. The forwarders can be
// on an MPI rank of their own, and both ways print the same:
//
//     vdb-mpi
//     mpirun -np 2 vdb-mpi --distributed

#include "ns3/core-module.h"
#include "ns3/mpi-interface.h"
#include "ns3/network-module.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/vdb-module.h"

#include <iostream>
#include <sstream>

using namespace ns3;

namespace
{

/// Joins two nodes by a link that loses one packet in fifty.
NetDeviceContainer
Connect(Ptr<Node> from, Ptr<Node> to)
{
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Mbps"));
    wire.SetChannelAttribute("Delay", StringValue("20ms"));
    NetDeviceContainer link = wire.Install(from, to);
    const auto loss = CreateObject<RateErrorModel>();
    loss->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    loss->SetRate(0.02);
    link.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(loss));
    return link;
}

/// Traffic in payloads of up to 1,400 bytes from the first device of a link to the second.
VdbTrafficHelper
MakeTraffic(const NetDeviceContainer& link)
{
    PacketSocketAddress address;
    address.SetSingleDevice(link.Get(0)->GetIfIndex());
    address.SetPhysicalAddress(link.Get(1)->GetAddress());
    address.SetProtocol(0x0800); // Point-to-point carries only what calls itself IP.
    VdbTrafficHelper traffic("ns3::PacketSocketFactory", address);
    traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(1400));
    return traffic;
}

/// Adds a sample's identity and words to a number by which runs can be compared.
void
Digest(uint64_t* digest, const VdbArrival& sample)
{
    std::ostringstream text;
    text << sample.source->GetId() << ' ' << sample.index << ' ' << sample.time;
    for (const int64_t word : sample.received)
    {
        text << ' ' << word;
    }
    *digest += Hash64(text.str());
}

} // namespace

int
main(int argc, char* argv[])
{
    bool isDistributed = false;
    CommandLine cmd(__FILE__);
    cmd.AddValue("distributed", "Run on two MPI ranks", isDistributed);
    cmd.Parse(argc, argv);
    if (isDistributed)
    {
        GlobalValue::Bind("SimulatorImplementationType",
                          StringValue("ns3::DistributedSimulatorImpl"));
        MpiInterface::Enable(&argc, &argv);
        NS_ABORT_MSG_IF(MpiInterface::GetSize() != 2, "vdb-mpi needs two ranks");
    }

    // Every rank builds all of it, applications too. A source sends only on its own node's rank.
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16));
    const VdbBound bound = VdbBound::Parse("power:64,2");
    std::vector<Ptr<VdbSinkApplication>> sinks;
    uint64_t digest = 0;
    for (const VdbDraws draws : {VdbDraws::INDEPENDENT, VdbDraws::DITHERED})
    {
        const NodeContainer nodes(CreateObject<Node>(0),
                                  CreateObject<Node>(isDistributed ? 1 : 0),
                                  CreateObject<Node>(0));
        PacketSocketHelper().Install(nodes);
        const NetDeviceContainer down = Connect(nodes.Get(0), nodes.Get(1));
        const NetDeviceContainer up = Connect(nodes.Get(1), nodes.Get(2));

        const bool isCoded = draws == VdbDraws::DITHERED;
        VdbHelper vdb;
        vdb.SetWordFormat(trace.GetFormat());
        vdb.SetBound(bound);
        vdb.SetDraws(draws);
        vdb.SetHops(isCoded ? 1 : 2);
        VdbTrafficHelper first = MakeTraffic(isCoded ? down : vdb.Wrap(down));
        VdbTrafficHelper second = MakeTraffic(isCoded ? up : vdb.Wrap(up));
        if (isCoded)
        {
            first.SetTable(vdb.GetTable());
        }
        first.InstallSource(nodes.Get(0), trace, 400);
        second.InstallForwarder(nodes.Get(1),
                                first.InstallSink(nodes.Get(1)),
                                trace.GetFormat(),
                                3);
        sinks.push_back(second.InstallSink(nodes.Get(2)));
        sinks.back()->TraceConnectWithoutContext("Arrival", MakeBoundCallback(&Digest, &digest));
    }
    Simulator::Stop(Seconds(60));
    Simulator::Run();

    for (size_t i = 0; Simulator::GetSystemId() == 0 && i < sinks.size(); ++i)
    {
        const VdbSinkReport report = sinks[i]->GetReport();
        std::cout << (i == 0 ? "Tables on the links: " : "A dithered table: ")
                  << report.arrivedSamples << " synthetic samples arrived, " << report.lostSamples
                  << " lost, mean delay " << report.delay.mean.GetSeconds() * 1e3 << " ms\n"
                  << "  What arrived has an RMSE of " << sinks[i]->GetStatistics().GetRmse()
                  << ".\n  With the losses it is " << report.deviations.GetRmse() << ", which "
                  << (sinks[i]->Holds(bound) ? "keeps" : "breaks") << " the bound\n";
    }
    if (Simulator::GetSystemId() == 0)
    {
        std::cout << "Digest of all samples: " << digest << '\n';
    }
    Simulator::Destroy();
    if (isDistributed)
    {
        MpiInterface::Disable();
    }
    return 0;
}
