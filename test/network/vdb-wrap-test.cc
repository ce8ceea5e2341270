// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/vdb-path.h"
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

const VdbRadioEnergy&
GetEnergy(Ptr<NetDevice> device)
{
    return DynamicCast<VdbNetDevice>(device)->GetEnergy();
}

/// A bit costs 10 uJ when clean, and less in a straight line to nothing at 0.5.
VdbRadio
MakeLinearRadio()
{
    return VdbRadio({{0, 10e-6}, {0.5, 0}});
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

ProcessResult
RunExample(const std::string& name, std::vector<std::string> arguments)
{
    arguments.insert(arguments.begin(), GetBuildPath("examples/" + name));
    return RunProcess(arguments);
}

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

TEST(Wrap, UnlikeTablesOnOneChannelAreWarnedOf)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    MakeHelper().Wrap(devices.Get(0));
    MakeHelper(MakeLowByteTable(16)).Wrap(devices.Get(1));
    network.Run(1);
    EXPECT_THAT(network.warnings.GetText(), HasSubstr("pays for its own table"));
}

TEST(Wrap, AnAccessPointThatRelaysIsWarnedOf)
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
        Simulator::Run();
        EXPECT_EQ(flow.sink->GetSamples(), 100U);
        Simulator::Destroy();
        EXPECT_EQ(network.warnings.GetText().find("access point") != std::string::npos, isRelayed);
    }
}

TEST(Wrap, RelaysBelowItAreWarnedOf)
{
    TestNetwork network;
    SixLowPanHelper sixLowPan;
    sixLowPan.SetDeviceAttribute("UseMeshUnder", BooleanValue(true));
    MakeHelper().Wrap(sixLowPan.Install(network.Connect("Dix")));
    network.Run(1);
    EXPECT_THAT(network.warnings.GetText(), HasSubstr("relays pay for nothing"));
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

TEST(Radio, TheAntipodalCurveFollowsQ)
{
    // Q(3) and Q(1), from tables. 1e-12 is Q(7.034484).
    const VdbRadio radio = VdbRadio::Antipodal(7.034484 * 7.034484);
    EXPECT_NEAR(radio.GetBitEnergyJ(1.349898e-3), 9, 1e-3);
    EXPECT_NEAR(radio.GetBitEnergyJ(0.1586553), 1, 1e-3);
    EXPECT_EQ(radio.GetBitEnergyJ(0.5), 0);
    EXPECT_EQ(radio.GetBitEnergyJ(0), 7.034484 * 7.034484);
    EXPECT_THAT([] { VdbRadio::Antipodal(0); }, FailsWith("above 0"));
    EXPECT_THAT([] { VdbRadio({{0, 1e-9}, {0.1, 2e-9}}); }, FailsWith("point 2"));
}

TEST(Radio, TheBestTableNeedsThreeTenthsOfTheBestSingleP)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.bound = VdbBound::Parse("power:64,2");
    problem.objective = VdbObjective::ENERGY;
    const VdbRadio radio;
    VdbHelper helper;
    helper.SetProblem(problem);
    const double tableJ = radio.GetWordEnergyJ(helper.GetTable(radio));
    problem.iid = true;
    helper.SetProblem(problem);
    EXPECT_NEAR(tableJ / radio.GetWordEnergyJ(helper.GetTable(radio)), 0.303, 1e-3);
}

TEST(Radio, OverHopsItsObjectiveIsTheEnergyOfOneLink)
{
    const VdbRadio radio;
    const VdbBound bound = VdbBound::Parse("steps:0=0.6,1=0.5");
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(2));
    helper.SetBound(bound);
    helper.SetObjective(VdbObjective::ENERGY);
    helper.SetHops(3);
    const VdbTable table = helper.GetTable(radio);
    EXPECT_TRUE(VdbCheckPath({table, table, table}, bound).holds);
    // Only (1 - p0)^3 (1 - p1)^3 >= 0.4 binds, and the two bits are alike.
    const double p = 1 - std::pow(0.4, 1.0 / 6);
    EXPECT_NEAR(radio.GetWordEnergyJ(table) / radio.GetWordEnergyJ({table.GetFormat(), {p, p}}),
                1,
                1e-4);
}

TEST(Radio, AWrapperCountsBothEnergiesAndDrainsABattery)
{
    TestNetwork network;
    VdbHelper helper = MakeHelper();
    helper.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = helper.Wrap(network.Connect());
    network.Assign(devices);
    const auto battery = BasicEnergySourceHelper().Install(network.nodes.Get(0)).Get(0);
    const auto model = VdbHelper::InstallEnergyModel(devices.Get(0), battery);
    EXPECT_THAT([&] { VdbHelper::InstallEnergyModel(devices.Get(0), battery); },
                FailsWith("already has"));
    network.AddFlow(UDP, 100, 10);
    network.AddFlow(UDP, 100, 1, PORT + 1);
    network.Run(20);
    const VdbRadioEnergy& energy = GetEnergy(devices.Get(0));
    EXPECT_NEAR(energy.plainWordsJ, 1000 * 24 * 10e-6, 1e-12);
    EXPECT_NEAR(energy.wordsJ, 1000 * (24 - 2 * (0.5 + 0.2 + 0.05)) * 10e-6, 1e-12);
    EXPECT_NEAR(energy.otherJ, 100 * (28 + 31) * 8 * 10e-6, 1e-12);
    EXPECT_EQ(model->GetTotalEnergyConsumption(), energy.GetTotalJ());
    EXPECT_NEAR(battery->GetInitialEnergy() - battery->GetRemainingEnergy(),
                energy.GetTotalJ(),
                2e-9);
    EXPECT_EQ(GetEnergy(devices.Get(1)).GetPlainTotalJ(), 0);
}

TEST(Radio, EachPortIsPricedByItsOwnTable)
{
    TestNetwork network;
    VdbHelper first = MakeHelper();
    first.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = first.Wrap(network.Connect());
    VdbHelper second = MakeHelper({VdbWordFormat::Unsigned(8), {0.5, 0.5, 0, 0, 0, 0, 0, 0}});
    second.SetPort(PORT + 1);
    EXPECT_THAT([&] { second.Install(devices); }, FailsWith("one radio for all its ports"));
    second.SetRadio(MakeLinearRadio());
    second.Install(devices);
    EXPECT_EQ(VdbHelper::AssignStreams(devices, 0), 4);
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(UDP, 100, 10);
    network.AddFlow(UDP, 100, 3, PORT + 1, VdbWordFormat::Unsigned(8));
    network.Run(20);
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
    EXPECT_NEAR(GetEnergy(devices.Get(0)).wordsJ, (1000 * 22.5 + 300 * 6) * 10e-6, 1e-12);
    EXPECT_NEAR(GetEnergy(devices.Get(0)).otherJ, 200 * 28 * 8 * 10e-6, 1e-12);
}

TEST(Radio, AnEmptyBatteryEndsTheFlow)
{
    TestNetwork network;
    VdbHelper helper = MakeHelper();
    helper.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = helper.Wrap(network.Connect());
    network.Assign(devices);
    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(0.1));
    VdbHelper::InstallEnergyModel(devices.Get(0), batteries.Install(network.nodes.Get(0)).Get(0));
    const TestFlow& flow = network.AddFlow(UDP, 100, 10);
    network.Run(20);
    // A packet costs 4.49 mJ, and the battery is depleted once it has given 90 mJ.
    EXPECT_EQ(flow.sink->GetSamples(), 210U);
    EXPECT_EQ(flow.sink->GetLostSamples(), 790U);
    EXPECT_FALSE(devices.Get(0)->IsLinkUp());
}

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

TEST(NetworkExamples, UdpSharesATableFileAmongItsHops)
{
    const ScratchFolder folder;
    const std::string table = folder.GetPath("t.json");
    ASSERT_EQ(RunVdb("solve --bits 8 --bound power:8,2 -o", {table}).status, 0);
    const auto result = RunExample("vdb-udp", {"--table=" + table, "--hops=4"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    EXPECT_THAT(result.out, HasSubstr("5000 samples arrived over 4 hop(s), 0 lost"));
    EXPECT_THAT(result.out, HasSubstr("holds from end to end"));
    EXPECT_EQ(RunExample("vdb-udp", {"--table=" + folder.GetPath("none.json")}).status, 2);
}

TEST(NetworkExamples, SixLowPanSavesOnThePayloadAndItsPartsAddUp)
{
    const auto result = RunExample("vdb-sixlowpan", {"--nodes=10", "--seconds=20", "--scales=64"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    std::vector<std::array<double, 9>> rows;
    for (const std::string name : {"no table", "power:64,2"})
    {
        ASSERT_THAT(result.out, HasSubstr(name));
        std::istringstream text(result.out.substr(result.out.find(name) + name.size()));
        for (double& cell : rows.emplace_back())
        {
            text >> cell;
        }
        const auto [rmse, bus, payload, singleP, headers, listening, battery, samples, lost] =
            rows.back();
        EXPECT_NEAR(bus + payload + headers + listening, battery, 0.003);
        EXPECT_EQ(samples + lost, 10 * 20 * 5);
        EXPECT_EQ(rmse > 0, rows.size() == 2);
    }
    EXPECT_LT(rows[1][2], rows[0][2] / 4);
    EXPECT_LT(rows[1][2], rows[1][3]);
    EXPECT_EQ(rows[1][4], rows[0][4]);
}

} // namespace ns3::vdb
