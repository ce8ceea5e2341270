// SPDX-License-Identifier: GPL-2.0-only

#include "model/lr-wpan/vdb-frame-bytes.h"
#include "vdb-test-support.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/csma-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/vdb-lr-wpan-helper.h"

#include <cmath>
#include <sstream>

namespace ns3::vdb
{
namespace
{

constexpr uint16_t PORT = 9;

/// Radios on a circle, under 6LoWPAN and IPv6 with ns-3's defaults. Node 0 listens on the port.
class Pan
{
  public:
    /// All but the first `awake` nodes sleep.
    Pan(uint32_t count, uint32_t awake, bool hasContext = false)
        : m_nodes(count)
    {
        for (uint32_t i = 0; i < count; ++i)
        {
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({5 * std::cos(i), 5 * std::sin(i), 0});
            m_nodes.Get(i)->AggregateObject(place);
        }
        devices = radios.Install(m_nodes);
        VdbLrWpanHelper::AssignStreams(devices, 0);
        InternetStackHelper().Install(m_nodes);
        SixLowPanHelper sixLowPan;
        const NetDeviceContainer adapted = sixLowPan.Install(devices);
        if (hasContext)
        {
            sixLowPan.AddContext(adapted, 0, Ipv6Prefix("fd00::", 64), Days(1));
        }
        m_interfaces = Ipv6AddressHelper(Ipv6Address("fd00::"), Ipv6Prefix(64)).Assign(adapted);
        for (uint32_t i = awake; i < count; ++i)
        {
            GetRadio(i)->SetSleep(true);
        }
        m_sink = Socket::CreateSocket(m_nodes.Get(0), UdpSocketFactory::GetTypeId());
        m_sink->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), PORT));
        m_sink->SetRecvCallback(MakeCallback(&Pan::Receive, this));
    }

    ~Pan()
    {
        Simulator::Destroy();
        Config::Reset();
    }

    /// Makes a node reach node 0 through another.
    void Route(uint32_t from, uint32_t relay)
    {
        m_interfaces.SetForwarding(relay, true);
        Ipv6StaticRoutingHelper()
            .GetStaticRouting(m_nodes.Get(from)->GetObject<Ipv6>())
            ->AddHostRouteTo(m_interfaces.GetAddress(0, 1), m_interfaces.GetAddress(relay, 1), 1);
    }

    /// Has a node send payloads that fill a frame, and `more`, 20 s apart. Returns their size.
    uint32_t Send(uint32_t from, uint32_t packets, uint32_t more = 0, bool isLinkLocal = false)
    {
        const Address to =
            Inet6SocketAddress(m_interfaces.GetAddress(0, isLinkLocal ? 0 : 1), PORT);
        const auto socket = Socket::CreateSocket(m_nodes.Get(from), UdpSocketFactory::GetTypeId());
        const uint32_t bytes = FindFrameBytes(socket, to) + more;
        socket->Bind6();
        socket->BindToNetDevice(m_nodes.Get(from)->GetObject<Ipv6>()->GetNetDevice(1));
        socket->Connect(to);
        for (uint32_t i = 0; i < packets; ++i)
        {
            Simulator::Schedule(Seconds(20 * i + 0.03 * from), &Pan::SendZeros, socket, bytes);
        }
        return bytes;
    }

    static void Run(double seconds)
    {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    Ptr<VdbLrWpanRadio> GetRadio(uint32_t node) const
    {
        return VdbLrWpanHelper::GetRadio(devices.Get(node));
    }

    VdbLrWpanHelper radios;
    NetDeviceContainer devices;
    uint32_t received{0};

  private:
    static void SendZeros(Ptr<Socket> socket, uint32_t bytes)
    {
        socket->Send(Create<Packet>(bytes));
    }

    void Receive(Ptr<Socket> socket)
    {
        received += socket->Recv() ? 1 : 0;
    }

    NodeContainer m_nodes;
    Ipv6InterfaceContainer m_interfaces;
    Ptr<Socket> m_sink;
};

TEST(SixLowPan, SleepersDeliverEverythingAndSendNothingElse)
{
    Pan pan(14, 2);
    for (uint32_t leaf = 2; leaf < 14; ++leaf)
    {
        if (leaf % 2 == 0)
        {
            pan.Route(leaf, 1);
        }
        pan.Send(leaf, 10); // They outlast an ordinary neighbour's entry.
    }
    Pan::Run(200);
    EXPECT_EQ(pan.received, 120U);
    for (uint32_t leaf = 2; leaf < 14; ++leaf)
    {
        EXPECT_EQ(pan.GetRadio(leaf)->GetCounts().frames, 10U);
        EXPECT_EQ(pan.GetRadio(leaf)->GetState(), VdbLrWpanRadio::State::SLEEP);
    }
}

TEST(SixLowPan, ARadioThatGoesToSleepLaterStillDelivers)
{
    Pan pan(2, 2);
    Pan::Run(5);
    pan.GetRadio(1)->SetSleep(true);
    pan.Send(1, 5);
    Pan::Run(100);
    EXPECT_EQ(pan.received, 5U);
}

TEST(SixLowPan, ASinkThatSleepsIsRefused)
{
    Pan pan(2, 0);
    pan.Send(1, 1);
    EXPECT_DEATH(Pan::Run(1), "Node 1 sends to node 0, whose radio sleeps");
}

TEST(FrameBytes, OverSixLowPanFitOneFrameOnEveryHopAndOneMoreDoesNot)
{
    for (const std::string kind : {"global", "context", "checksum", "link-local"})
    {
        for (const uint32_t more : {0, 1})
        {
            Config::SetDefault("ns3::SixLowPanNetDevice::OmitUdpChecksum",
                               BooleanValue(kind != "checksum"));
            Pan pan(4, 3, kind == "context");
            pan.Route(3, 2);
            pan.Route(2, 1);
            Pan::Run(200); // Nodes that stay on have stopped asking for a router.
            const auto countFrames = [&] {
                return pan.GetRadio(1)->GetCounts().frames + pan.GetRadio(2)->GetCounts().frames +
                       pan.GetRadio(3)->GetCounts().frames;
            };
            const uint64_t before = countFrames();
            const uint32_t bytes = pan.Send(3, 1, more, kind == "link-local");
            Pan::Run(1);
            EXPECT_EQ(countFrames() - before == (kind == "link-local" ? 1U : 3U), more == 0)
                << kind << ", " << bytes << " bytes";
            EXPECT_TRUE(more == 1 || pan.received == 1) << kind;
        }
    }
}

TEST(FrameBytes, OnAWireAreTheMtuLessTheHeadersOrASegment)
{
    const NodeContainer nodes(1);
    InternetStackHelper().Install(nodes);
    CsmaHelper().Install(nodes);
    const auto udp = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    const auto tcp = Socket::CreateSocket(nodes.Get(0), TcpSocketFactory::GetTypeId());
    EXPECT_EQ(FindFrameBytes(udp, InetSocketAddress(PORT)), 1472U);
    EXPECT_EQ(FindFrameBytes(udp, Inet6SocketAddress(PORT)), 1452U);
    EXPECT_EQ(FindFrameBytes(tcp, InetSocketAddress(PORT)), 536U);
    Simulator::Destroy();
}

TEST(SixLowPan, TsharksBytesGiveTheEnergyOfSending)
{
    if (RunProcess({"sh", "-c", "command -v tshark"}).status != 0)
    {
        GTEST_SKIP() << "tshark is not installed";
    }
    const ScratchFolder folder;
    double sentJ = 0;
    {
        Pan pan(2, 1);
        pan.radios.EnablePcap(folder.GetPath("leaf.pcap"), pan.devices.Get(1), true, true);
        pan.Send(1, 5);
        Pan::Run(100);
        sentJ = pan.GetRadio(1)->GetEnergyJ(VdbLrWpanRadio::State::TX);
    }
    // It finds UDP only in frames with a good FCS.
    std::istringstream lengths(
        RunProcess({"sh",
                    "-c",
                    R"(tshark -r "$0" -Y 'udp.dstport == 9' -T fields -e frame.len)",
                    folder.GetPath("leaf.pcap")})
            .out);
    double bytes = 0;
    for (int length = 0; lengths >> length;)
    {
        bytes += 6 + length;
    }
    EXPECT_GT(bytes, 600);
    EXPECT_NEAR(sentJ, bytes * 32e-6 * 17.4e-3 * 3, 1e-12);
}

} // namespace
} // namespace ns3::vdb
