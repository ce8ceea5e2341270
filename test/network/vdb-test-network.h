// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEST_NETWORK_H
#define VDB_TEST_NETWORK_H

#include "vdb-error-reference.h"
#include "vdb-test-support.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/csma-helper.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-helper.h"
#include "ns3/vdb-traffic-helper.h"

#include <list>

namespace ns3::vdb
{

constexpr uint16_t PORT = 9;
constexpr const char* UDP = "ns3::UdpSocketFactory";
constexpr const char* TCP = "ns3::TcpSocketFactory";

/// Errors in the lowest byte only. A word that lost its place would show them higher up.
inline VdbTable
MakeLowByteTable(uint32_t bits = 24)
{
    std::vector<double> p(bits);
    p[0] = 0.5;
    p[3] = 0.2;
    p[7] = 0.05;
    return {VdbWordFormat::Unsigned(bits), p};
}

/// A helper with that table, for the port.
inline VdbHelper
MakeHelper(const VdbTable& table = MakeLowByteTable())
{
    VdbHelper helper;
    helper.SetTable(table);
    helper.SetPort(PORT);
    return helper;
}

/// Loses this share of packets.
inline Ptr<RateErrorModel>
MakeLoss(double rate)
{
    auto loss = CreateObject<RateErrorModel>();
    loss->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    loss->SetRate(rate);
    loss->AssignStreams(500);
    return loss;
}

/// A table of nested draws, with no bound. Bits past `p` are never cut.
inline VdbTable
MakeNestedTable(const VdbWordFormat& format, std::vector<double> p)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = VdbDraws::NESTED;
    p.resize(format.GetBits());
    return {problem, p};
}

/// A bit costs 10 uJ when clean, and less in a straight line to nothing at 0.5.
inline VdbRadio
MakeLinearRadio()
{
    return VdbRadio({{0, 10e-6}, {0.5, 0}});
}

inline const VdbRadioEnergy&
GetEnergy(Ptr<NetDevice> device)
{
    return DynamicCast<VdbNetDevice>(device)->GetEnergy();
}

/// Keeps each sample that reaches a sink.
class ArrivalLog
{
  public:
    explicit ArrivalLog(Ptr<VdbSinkApplication> sink)
    {
        sink->TraceConnectWithoutContext("Arrival", MakeCallback(&ArrivalLog::Add, this));
    }

    std::vector<VdbArrival> samples;

  private:
    void Add(const VdbArrival& sample)
    {
        samples.push_back(sample);
    }
};

/// A source and its sink, with a count of each pattern of changed bits.
struct TestFlow
{
    void Count(int64_t sent, int64_t received)
    {
        ++patterns[sent ^ received];
    }

    Ptr<VdbSourceApplication> source;
    Ptr<VdbSinkApplication> sink;
    std::map<int64_t, uint64_t> patterns;
};

/// Nodes with IP stacks and checksums on. The simulation lasts as long as this object.
class TestNetwork
{
  public:
    explicit TestNetwork(uint32_t count = 2)
        : nodes(count)
    {
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
        Config::SetDefault("ns3::Icmpv6L4Protocol::DAD", BooleanValue(false));
        InternetStackHelper internet;
        internet.Install(nodes);
        internet.AssignStreams(nodes, 1000);
    }

    ~TestNetwork()
    {
        Simulator::Destroy();
        Config::Reset();
    }

    /// Joins a node to the next by "p2p", or by CSMA with "Dix" or "Llc".
    NetDeviceContainer Connect(const std::string& kind = "p2p", uint32_t first = 0) const
    {
        const NodeContainer ends(nodes.Get(first), nodes.Get(first + 1));
        if (kind == "p2p")
        {
            PointToPointHelper wire;
            wire.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
            wire.SetChannelAttribute("Delay", StringValue("1ms"));
            return wire.Install(ends);
        }
        CsmaHelper csma;
        csma.SetDeviceAttribute("EncapsulationMode", StringValue(kind));
        return csma.Install(ends);
    }

    /// Gives addresses to a link, whose last device then gets the flows.
    void Assign(const NetDeviceContainer& devices, bool isIpv6 = false)
    {
        m_stream += VdbHelper::AssignStreams(devices, m_stream);
        if (isIpv6)
        {
            Ipv6AddressHelper addresses(Ipv6Address("2001:db8::"), Ipv6Prefix(64));
            m_remote = addresses.Assign(devices).GetAddress(devices.GetN() - 1, 1);
        }
        else
        {
            m_remote = m_addresses.Assign(devices).GetAddress(devices.GetN() - 1);
            m_addresses.NewNetwork();
        }
    }

    /// A helper for traffic to the last device that got an address, from 1 s on.
    VdbTrafficHelper MakeTraffic(uint32_t samplesPerPacket,
                                 const char* protocol = UDP,
                                 uint16_t port = PORT) const
    {
        VdbTrafficHelper traffic(
            protocol,
            Ipv6Address::IsMatchingType(m_remote)
                ? Address(Inet6SocketAddress(Ipv6Address::ConvertFrom(m_remote), port))
                : Address(InetSocketAddress(Ipv4Address::ConvertFrom(m_remote), port)));
        traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(samplesPerPacket));
        traffic.SetSourceAttribute("StartTime", TimeValue(Seconds(1)));
        return traffic;
    }

    /// Sends packets of so many words from the first node to the last, 20 a second.
    TestFlow& AddFlow(const char* protocol,
                      uint32_t packets,
                      uint32_t words,
                      uint16_t port = PORT,
                      const VdbWordFormat& format = VdbWordFormat::Unsigned(24))
    {
        std::vector<int64_t> values;
        values.reserve(1009);
        for (int64_t i = 0; i < 1009; ++i)
        {
            values.push_back(format.ToValue(i * 2654435761 >> 5 & ((1LL << format.GetBits()) - 1)));
        }
        VdbTrafficHelper traffic = MakeTraffic(words, protocol, port);
        TestFlow& flow = m_flows.emplace_back();
        flow.source =
            traffic.InstallSource(nodes.Get(0), {format, values}, 20.0 * words, packets * words);
        flow.sink = traffic.InstallSink(nodes.Get(nodes.GetN() - 1));
        flow.sink->TraceConnectWithoutContext("Word", MakeCallback(&TestFlow::Count, &flow));
        return flow;
    }

    /// Runs until every flow has had time to end.
    void Run(double seconds = 200) const
    {
        if (nodes.GetN() > 2)
        {
            Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        }
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    WarningLog warnings;
    NodeContainer nodes;

  private:
    Ipv4AddressHelper m_addresses{"10.0.0.0", "255.255.255.0"};
    Address m_remote;
    std::list<TestFlow> m_flows;
    int64_t m_stream{0};
};

/// The model on a device.
inline Ptr<VdbErrorModel>
GetModel(Ptr<NetDevice> device)
{
    PointerValue model;
    device->GetAttribute("ReceiveErrorModel", model);
    return model.Get<VdbErrorModel>();
}

} // namespace ns3::vdb

#endif // VDB_TEST_NETWORK_H
