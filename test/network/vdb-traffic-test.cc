// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"

namespace ns3::vdb
{

TEST(Traffic, TheSinkReportsDelay)
{
    TestNetwork network;
    network.Assign(network.Connect());
    const TestFlow& flow = network.AddFlow(UDP, 10, 40);
    network.Run();
    // 120 bytes and 30 of headers at 10 Mbit/s, and 1 ms on the wire
    EXPECT_NEAR(flow.sink->GetMeanDelay().GetSeconds(), 1.12e-3, 2e-9);
    EXPECT_NEAR(flow.sink->GetMaxDelay().GetSeconds(), 1.12e-3, 2e-9);
    EXPECT_TRUE(flow.sink->Holds(VdbBound::Parse("steps:0=0")));
}

TEST(Traffic, ARelayOverPacketSocketsMeasuresAgainstTheFirstValues)
{
    const WarningLog warnings;
    const NodeContainer nodes(3);
    PacketSocketHelper().Install(nodes);
    const VdbTrace trace(VdbWordFormat::Unsigned(8), {0, 16, 32, 48, 64, 80}, 2);
    Ptr<VdbSinkApplication> sink;
    Ptr<VdbSourceApplication> source;
    for (uint32_t hop = 0; hop < 2; ++hop)
    {
        std::vector<double> p(8);
        p[hop] = 1;
        VdbHelper helper;
        helper.SetTable({trace.GetFormat(), p});
        const NetDeviceContainer link =
            helper.Wrap(CsmaHelper().Install(NodeContainer(nodes.Get(hop), nodes.Get(hop + 1))));
        PacketSocketAddress address;
        address.SetSingleDevice(link.Get(0)->GetIfIndex());
        address.SetPhysicalAddress(link.Get(1)->GetAddress());
        address.SetProtocol(0x88B5 + hop);
        VdbTrafficHelper traffic("ns3::PacketSocketFactory", address);
        traffic.SetSourceAttribute("StartTime", TimeValue(MilliSeconds(1 - hop)));
        source = hop == 0 ? traffic.InstallSource(nodes.Get(0), trace, 10, 7)
                          : traffic.InstallForwarder(nodes.Get(1), sink, trace.GetFormat(), 2);
        sink = traffic.InstallSink(nodes.Get(hop + 1));
    }
    Simulator::Run();
    Simulator::Destroy();
    EXPECT_EQ(sink->GetSamples(), 7U);
    EXPECT_EQ(sink->GetStatistics(source, 1).GetMeanError(), 3);
    EXPECT_EQ(sink->GetStatistics().GetWords(), 14U);
    EXPECT_TRUE(sink->Holds(VdbBound::Parse("steps:3=0"), 3));
    EXPECT_FALSE(sink->Holds(VdbBound::Parse("steps:2=0")));
    EXPECT_FALSE(sink->Holds({}, 0));
    EXPECT_EQ(warnings.GetText(), "");
}

TEST(Traffic, BadInputIsRefused)
{
    const auto node = CreateObject<Node>();
    EXPECT_THAT([] { VdbTrafficHelper("udp", Address()); }, FailsWith("not a socket factory"));
    VdbTrafficHelper traffic(UDP, InetSocketAddress(PORT));
    const VdbTrace trace({}, {1});
    EXPECT_THAT([&] { traffic.InstallSource(node, trace, 0); }, FailsWith("at 0 Hz"));
    EXPECT_THAT([&] { traffic.InstallForwarder(node, node, {}, 1); }, FailsWith("Sample"));
    const auto source = traffic.InstallSource(node, trace, 1);
    EXPECT_THAT([&] { source->Forward({1, 2}, {1, 2}); }, FailsWith("was given 2"));
    Simulator::Destroy();
}

} // namespace ns3::vdb
