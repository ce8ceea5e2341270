// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/wifi-radio-energy-model-helper.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::vdb
{

using testing::HasSubstr;

namespace
{

void
Place(const NodeContainer& nodes, double distanceM)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({i * distanceM, 0, 0});
        nodes.Get(i)->AggregateObject(place);
    }
}

/// Ad hoc, unless the nodes' kinds of MAC are given.
NetDeviceContainer
InstallWifi(const NodeContainer& nodes, const std::vector<std::string>& macs = {})
{
    Place(nodes, 10);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ac); // It has four queues, and this name in every ns-3.
    wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        WifiMacHelper mac;
        mac.SetType(macs.empty() ? "ns3::AdhocWifiMac" : macs[i]);
        devices.Add(wifi.Install(phy, mac, nodes.Get(i)));
    }
    wifi.AssignStreams(devices, 100);
    return devices;
}

template <typename Helper>
auto
FormPan(Helper& helper, const NetDeviceContainer& devices)
    -> decltype(helper.CreateAssociatedPan(devices, 1))
{
    helper.CreateAssociatedPan(devices, 1);
}

template <typename Helper>
auto
FormPan(Helper& helper, const NetDeviceContainer& devices)
    -> decltype(helper.AssociateToPan(devices, 1))
{
    helper.AssociateToPan(devices, 1);
}

/// Keeps each packet that a protocol handler gets.
struct Ear
{
    void Hear(Ptr<NetDevice>,
              Ptr<const Packet> packet,
              uint16_t,
              const Address&,
              const Address&,
              NetDevice::PacketType)
    {
        packet->CopyData(heard.emplace_back(packet->GetSize()).data(), packet->GetSize());
    }

    std::vector<std::vector<uint8_t>> heard;
};

} // namespace

TEST(Wrap, ATableActsOverWifi)
{
    for (const char* protocol : {UDP, TCP})
    {
        TestNetwork network;
        const NetDeviceContainer wifi = InstallWifi(network.nodes);
        EXPECT_THAT([&] { MakeHelper().Install(wifi); }, FailsWith("use VdbHelper::Wrap()"));
        network.Assign(MakeHelper().Wrap(wifi), protocol == TCP);
        TestFlow& flow = network.AddFlow(protocol, 60, 100);
        TestFlow& other = network.AddFlow(protocol, 60, 100, PORT + 1);
        network.Run(10);
        EXPECT_EQ(flow.sink->GetSamples(), 6000U);
        ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
        EXPECT_THAT(other.patterns, testing::ElementsAre(testing::Pair(0, 6000)));
        Simulator::Destroy();
        EXPECT_EQ(network.warnings.GetText(), "");
    }
}

TEST(Wrap, ATableActsOverSixLowPanAndAddsToItsLosses)
{
    std::vector<uint64_t> arrived;
    for (const bool isWrapped : {false, true})
    {
        LrWpanHelper lrWpan;
        TestNetwork network;
        Place(network.nodes, 111); // At the edge of the radio's range
        const NetDeviceContainer radios = lrWpan.Install(network.nodes);
        FormPan(lrWpan, radios);
        lrWpan.AssignStreams(radios, 100);
        SixLowPanHelper sixLowPan;
        const NetDeviceContainer adapted = sixLowPan.Install(radios);
        sixLowPan.AssignStreams(adapted, 200);
        network.Assign(isWrapped ? MakeHelper().Wrap(adapted) : adapted, true);
        TestFlow& flow = network.AddFlow(UDP, 300, 40); // Each takes two frames.
        network.Run(30);
        arrived.push_back(flow.sink->GetSamples());
        EXPECT_EQ(flow.sink->GetSamples() + flow.sink->GetLostSamples(), 12000U);
        if (isWrapped)
        {
            ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
        }
    }
    EXPECT_EQ(arrived[1], arrived[0]);
    EXPECT_GT(arrived[0], 2000U);
    EXPECT_LT(arrived[0], 12000U);
}

TEST(Wrap, GlobalRoutingAndQueueDiscsWorkAsWithoutIt)
{
    std::vector<std::pair<uint64_t, Time>> outcomes;
    for (const bool isWrapped : {false, true})
    {
        TestNetwork network(3);
        for (uint32_t hop = 0; hop < 2; ++hop)
        {
            const NetDeviceContainer devices = network.Connect(hop == 0 ? "p2p" : "Dix", hop);
            if (hop == 0) // Too slow for the flow, with room for one packet
            {
                devices.Get(0)->SetAttribute("DataRate", StringValue("20kbps"));
                Config::Set("/NodeList/0/DeviceList/*/TxQueue/MaxSize", StringValue("1p"));
            }
            network.Assign(isWrapped ? MakeHelper().Wrap(devices) : devices);
        }
        const TestFlow& flow = network.AddFlow(UDP, 100, 50);
        network.Run();
        outcomes.emplace_back(flow.sink->GetSamples(), flow.sink->GetMaxDelay());
    }
    EXPECT_GT(outcomes[0].first, 2500U);
    EXPECT_GT(outcomes[0].second, MilliSeconds(200));
    EXPECT_EQ(outcomes[1], outcomes[0]);
}

TEST(Wrap, ItsChannelHasTheDelayThatMpiAsksFor)
{
    const TestNetwork network;
    TimeValue delay;
    MakeHelper().Wrap(network.Connect()).Get(0)->GetChannel()->GetAttribute("Delay", delay);
    EXPECT_EQ(delay.Get(), MilliSeconds(1));
}

TEST(Wrap, AddressesOnTheDevicesBelowAreWarnedOf)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    MakeHelper().Wrap(devices);
    EXPECT_THAT([&] { MakeHelper().Wrap(devices); }, FailsWith("no other wrapper"));
    network.Assign(devices);
    network.AddFlow(UDP, 5, 1);
    network.Run();
    Simulator::Destroy();
    EXPECT_THAT(network.warnings.GetText(),
                HasSubstr("the devices that VdbHelper::Wrap() returns"));
}

TEST(Wrap, WithoutPowerTheRadioBelowAcknowledgesNothing)
{
    for (const bool isWifi : {false, true})
    {
        LrWpanHelper lrWpan;
        TestNetwork network;
        NetDeviceContainer devices =
            isWifi ? InstallWifi(network.nodes) : lrWpan.Install(network.nodes);
        if (!isWifi)
        {
            Place(network.nodes, 10);
            FormPan(lrWpan, devices);
        }
        uint32_t frames = 0; // That the receiver sends
        PointerValue phy;
        devices.Get(1)->GetAttribute("Phy", phy);
        if (isWifi)
        {
            phy.GetObject()->TraceConnectWithoutContext(
                "PhyTxBegin",
                MakeBoundCallback(
                    +[](uint32_t* n, Ptr<const Packet>, double) { ++*n; },
                    &frames));
        }
        else
        {
            phy.GetObject()->TraceConnectWithoutContext(
                "PhyTxBegin",
                MakeBoundCallback(
                    +[](uint32_t* n, Ptr<const Packet>) { ++*n; },
                    &frames));
            devices = SixLowPanHelper().Install(devices);
        }
        devices = MakeHelper().Wrap(devices);
        network.Assign(devices, true);
        const TestFlow& flow = network.AddFlow(UDP, 60, 1);
        const auto receiver = DynamicCast<VdbNetDevice>(devices.Get(1));
        network.Run(1.99);
        EXPECT_GE(std::exchange(frames, 0), 20U);
        receiver->SetPowered(false);
        if (network.warnings.GetText().find("cannot be stopped") != std::string::npos)
        {
            continue; // LR-WPAN before ns-3.37
        }
        network.Run(1);
        EXPECT_EQ(frames, 0U);
        receiver->SetPowered(true);
        network.Run(2);
        EXPECT_GE(frames, 20U);
        EXPECT_GE(flow.sink->GetSamples(), 40U);
    }
}

TEST(Wrap, SixLowPansNeighbourDiscoveryIsRefusedBeforeItCrashes)
{
    if (TypeId real; TypeId::LookupByNameFailSafe("ns3::SixLowPanNdProtocol", &real))
    {
        GTEST_SKIP() << "the stand-in below is for releases before ns-3.48";
    }

    struct Discovery : Object
    {
        static TypeId GetTypeId()
        {
            const char* name = "ns3::SixLowPanNdProtocol";
            TypeId type;
            return TypeId::LookupByNameFailSafe(name, &type) ? type
                                                             : TypeId(name).SetParent<Object>();
        }
    };

    const TestNetwork network;
    const NetDeviceContainer devices = SixLowPanHelper().Install(network.Connect("Dix"));
    network.nodes.Get(0)->AggregateObject(CreateObject<Discovery>());
    EXPECT_DEATH(MakeHelper().Wrap(devices.Get(0)), "neighbour discovery");
    MakeHelper().Wrap(devices.Get(1));
    EXPECT_DEATH(network.nodes.Get(1)->AggregateObject(CreateObject<Discovery>()),
                 "neighbour discovery");
}

TEST(Wrap, AnAccessPointThatRelaysIsRefused)
{
    for (const bool isRelayed : {false, true})
    {
        const std::string station = "ns3::StaWifiMac";
        const std::string accessPoint = "ns3::ApWifiMac";
        TestNetwork network(3);
        network.Assign(MakeHelper().Wrap(InstallWifi(
            network.nodes,
            {station, isRelayed ? accessPoint : station, isRelayed ? station : accessPoint})));
        const TestFlow& flow = network.AddFlow(UDP, 10, 10);
        Simulator::Stop(Seconds(2));
        if (isRelayed)
        {
            EXPECT_DEATH(Simulator::Run(), "An access point relays");
            continue;
        }
        Simulator::Run();
        EXPECT_EQ(flow.sink->GetSamples(), 100U);
    }
}

TEST(Wrap, AMeshBelowItIsRefused)
{
    TestNetwork network;
    SixLowPanHelper sixLowPan;
    sixLowPan.SetDeviceAttribute("UseMeshUnder", BooleanValue(true));
    network.Assign(MakeHelper().Wrap(sixLowPan.Install(network.Connect("Dix"))), true);
    network.AddFlow(UDP, 10, 1);
    EXPECT_DEATH(network.Run(2), "A mesh relays");
}

TEST(Wrap, ASecondEnergyModelForItsRadioIsRefused)
{
    TestNetwork network;
    const NetDeviceContainer wifi = InstallWifi(network.nodes);
    const auto battery = BasicEnergySourceHelper().Install(network.nodes.Get(0)).Get(0);
    VdbHelper::InstallEnergyModel(MakeHelper().Wrap(wifi).Get(0), battery);
    EXPECT_DEATH((WifiRadioEnergyModelHelper().Install(wifi.Get(0), battery), network.Run(1)),
                 "pay twice");
    network.Run(1);
}

TEST(Wrap, APromiscuousListenerSeesTheSameDraw)
{
    const NodeContainer nodes(2);
    VdbHelper helper;
    helper.SetTable(MakeTable({}, std::vector<double>(8, 0.5)));
    const NetDeviceContainer devices = helper.Wrap(SimpleNetDeviceHelper().Install(nodes));
    std::array<Ear, 2> ears;
    for (const bool isPromiscuous : {false, true})
    {
        nodes.Get(1)->RegisterProtocolHandler(MakeCallback(&Ear::Hear, &ears[isPromiscuous]),
                                              0,
                                              devices.Get(1),
                                              isPromiscuous);
    }
    devices.Get(0)->Send(Create<Packet>(32), devices.Get(1)->GetAddress(), 1);
    devices.Get(0)->Send(Create<Packet>(32), devices.Get(1)->GetAddress(), 1);
    Simulator::Run();
    Simulator::Destroy();
    ASSERT_EQ(ears[0].heard.size(), 2U);
    EXPECT_NE(ears[0].heard[0], ears[0].heard[1]);
    EXPECT_EQ(ears[1].heard, ears[0].heard);
}

} // namespace ns3::vdb
