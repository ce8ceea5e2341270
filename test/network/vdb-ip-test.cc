// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/packet-sink-helper.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/udp-server.h"
#include "ns3/vdb-path.h"

namespace ns3::vdb
{

namespace
{

/// Expects the table's law in the words that a model acted on, and all others clean.
void
ExpectLawInPlacedWords(TestFlow& flow, const VdbErrorModel& model)
{
    ASSERT_GE(flow.patterns[0], flow.sink->GetSamples() - model.GetWords());
    flow.patterns[0] -= flow.sink->GetSamples() - model.GetWords();
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
}

/// Two flows cross a link, and only the one to the port changes.
void
ExpectOneFlowChanges(const std::string& link, const char* protocol, bool isIpv6)
{
    SCOPED_TRACE(link + " " + protocol + (isIpv6 ? " IPv6" : " IPv4"));
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect(link);
    MakeHelper().Install(devices);
    network.Assign(devices, isIpv6);
    TestFlow& flow = network.AddFlow(protocol, 100, 51);
    TestFlow& small = network.AddFlow(protocol == UDP ? TCP : UDP, 100, 1); // CSMA pads these.
    TestFlow& other = network.AddFlow(protocol, 100, 51, PORT + 1);
    network.Run();
    EXPECT_EQ(flow.sink->GetSamples(), 5100U);
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
    EXPECT_EQ(small.sink->GetSamples(), 100U);
    ExpectLaw(ListDraws(MakeLowByteTable()), small.patterns);
    EXPECT_THAT(other.patterns, testing::ElementsAre(testing::Pair(0, 5100)));
    EXPECT_EQ(GetModel(devices.Get(1))->GetWords(), 5200U);
    EXPECT_EQ(GetModel(devices.Get(0))->GetWords(), 0U);
    Simulator::Destroy();
    EXPECT_EQ(network.warnings.GetText(), "");
}

void
ExpectOneFlowChangesEverywhere()
{
    for (const char* link : {"p2p", "Dix", "Llc"})
    {
        for (const char* protocol : {UDP, TCP})
        {
            ExpectOneFlowChanges(link, protocol, false);
            ExpectOneFlowChanges(link, protocol, true);
        }
    }
}

/// A line of three links, with the words of the README's job.
TestFlow&
RunThreeHops(TestNetwork& network, const VdbHelper& helper)
{
    for (uint32_t hop = 0; hop < 3; ++hop)
    {
        const NetDeviceContainer devices = network.Connect("p2p", hop);
        helper.Install(devices);
        network.Assign(devices);
    }
    TestFlow& flow = network.AddFlow(UDP, 200, 200, PORT, VdbWordFormat::Signed(16));
    network.Run();
    return flow;
}

VdbHelper
MakeSolvingHelper()
{
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Signed(16));
    helper.SetBound("power:64,2");
    helper.SetPort(PORT);
    return helper;
}

} // namespace

TEST(Port, OnlyItsFlowChangesAndAllArrives)
{
    ExpectOneFlowChangesEverywhere();
}

TEST(PortDeathTest, HeadersKeepTheirMetadata)
{
    // Metadata must be switched on before a process makes its first packet.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_EXIT(
        {
            Packet::EnableChecking();
            ExpectOneFlowChangesEverywhere();
            std::_Exit(HasFailure() ? 1 : 0);
        },
        testing::ExitedWithCode(0),
        "");
}

TEST(Port, WorksWithChecksumsOff)
{
    TestNetwork network;
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
    const NetDeviceContainer devices = network.Connect("Dix");
    MakeHelper().Install(devices);
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(UDP, 100, 50);
    network.Run();
    EXPECT_EQ(flow.sink->GetSamples(), 5000U);
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
}

TEST(Port, CanBeSetThroughConfigAfterInstall)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    VdbHelper helper;
    helper.SetTable(MakeLowByteTable());
    helper.Install(devices);
    Config::Set("/NodeList/*/DeviceList/*/ReceiveErrorModel/$ns3::VdbErrorModel/Port",
                UintegerValue(PORT));
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(UDP, 100, 50);
    network.Run();
    EXPECT_EQ(GetModel(devices.Get(1))->GetWords(), 5000U);
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
}

TEST(Port, EachHasItsOwnTableAndTheLastForItWins)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect("Dix");
    const VdbTable wide = MakeLowByteTable();
    const VdbTable narrow(VdbWordFormat::Unsigned(8), {0, 0.3, 0, 0, 0.1, 0, 0, 0});
    VdbHelper second = MakeHelper(narrow);
    second.SetPort(PORT + 1);
    MakeHelper(narrow).Install(devices);
    second.Install(devices);
    MakeHelper(wide).Install(devices);
    network.Assign(devices);
    EXPECT_EQ(Config::LookupMatches("/NodeList/1/DeviceList/*/ReceiveErrorModel/"
                                    "$ns3::VdbErrorModel/OtherModels/*")
                  .GetN(),
              1U);
    TestFlow& flow = network.AddFlow(TCP, 100, 50);
    TestFlow& other = network.AddFlow(UDP, 100, 50, PORT + 1, narrow.GetFormat());
    network.Run();
    EXPECT_EQ(flow.sink->GetSamples() + other.sink->GetSamples(), 10000U);
    ExpectLaw(ListDraws(wide), flow.patterns);
    ExpectLaw(ListDraws(narrow), other.patterns);
    Simulator::Destroy();
    EXPECT_EQ(network.warnings.GetText(), "");
}

TEST(Port, AFlowThatIpFragmentsIsRefusedAndOthersPass)
{
    for (const bool isIpv6 : {false, true})
    {
        TestNetwork network;
        const NetDeviceContainer devices = network.Connect();
        MakeHelper().Install(devices);
        network.Assign(devices, isIpv6);
        const TestFlow& other = network.AddFlow(UDP, 3, 1200, PORT + 1);
        EXPECT_DEATH((network.AddFlow(UDP, 1, 1200), network.Run()), "fragmented|MTU");
        network.AddFlow(UDP, 1, 1);
        network.Run();
        EXPECT_THAT(other.patterns, testing::ElementsAre(testing::Pair(0, 3600)));
    }
}

TEST(Port, TcpWithMaxWordsIsRefused)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    VdbHelper helper = MakeHelper();
    helper.SetErrorModelAttribute("MaxWords", UintegerValue(2));
    helper.Install(devices);
    network.Assign(devices);
    network.AddFlow(TCP, 1, 4);
    EXPECT_DEATH(network.Run(), "MaxWords");
}

TEST(Port, TheHeaderOfAStockClientIsSparedOrTheRunStops)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    MakeHelper().Install(devices);
    network.Assign(devices);
    const auto server =
        DynamicCast<UdpServer>(UdpServerHelper(PORT).Install(network.nodes.Get(1)).Get(0));
    UdpClientHelper client(Ipv4Address("10.0.0.2"), PORT);
    client.SetAttribute("MaxPackets", UintegerValue(100));
    client.Install(network.nodes.Get(0));
    EXPECT_DEATH(network.Run(), "HeaderBytes to 12");
    const auto model = GetModel(devices.Get(1));
    model->SetAttribute("HeaderBytes", UintegerValue(12));
    PacketSinkHelper sized(UDP, InetSocketAddress(PORT));
    sized.SetAttribute("EnableSeqTsSizeHeader", BooleanValue(true));
    EXPECT_DEATH((sized.Install(network.nodes.Get(0)), network.Run()), "HeaderBytes to 20");
    network.Run();
    EXPECT_EQ(server->GetReceived(), 100U);
    EXPECT_EQ(server->GetLost(), 0U);
    EXPECT_EQ(model->GetWords(), 100U * (1012 / 3));
}

TEST(Port, WordsKeepTheirPlacesInOddSegments)
{
    TestNetwork network;
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(101));
    const NetDeviceContainer devices = network.Connect();
    MakeHelper().Install(devices);
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(TCP, 50, 200);
    network.Run();
    const auto model = GetModel(devices.Get(1));
    EXPECT_EQ(flow.sink->GetSamples(), 10000U);
    EXPECT_GT(model->GetUnplacedBytes(), 0U);
    EXPECT_EQ(3 * model->GetWords() + model->GetUnplacedBytes(), 3 * 10000U);
    ExpectLawInPlacedWords(flow, *model);
}

TEST(Port, WordsKeepTheirPlacesWhenTcpSendsAgain)
{
    TestNetwork network;
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(101));
    const NetDeviceContainer devices = network.Connect();
    devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.05)));
    MakeHelper().Install(devices);
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(TCP, 50, 200);
    network.Run();
    EXPECT_EQ(flow.sink->GetSamples(), 10000U);
    EXPECT_GT(flow.patterns[1], 3000U);
    for (const auto& [pattern, count] : flow.patterns)
    {
        EXPECT_EQ(pattern & ~0x89, 0);
    }
}

TEST(Port, HeaderBytesCountInThePayloadAndSpareTheSyn)
{
    for (const char* protocol : {UDP, TCP})
    {
        TestNetwork network;
        const NetDeviceContainer devices = network.Connect();
        std::vector<double> p(16);
        p[0] = 1;
        VdbHelper helper = MakeHelper({VdbWordFormat::Unsigned(16), p});
        helper.SetErrorModelAttribute("HeaderBytes", UintegerValue(52));
        helper.Install(devices);
        network.Assign(devices);
        TestFlow& flow = network.AddFlow(protocol, 10, 100, PORT, VdbWordFormat::Unsigned(16));
        network.Run();
        const uint64_t clean = protocol == UDP ? 10 * 26 : 26;
        EXPECT_EQ(flow.patterns, (std::map<int64_t, uint64_t>{{0, clean}, {1, 1000 - clean}}));
    }
}

TEST(Port, AModelThatIsSetLikeARateErrorModelNeedsOne)
{
    for (const char* link : {"p2p", "Dix", "Llc"})
    {
        for (const bool isIpv6 : {false, true})
        {
            TestNetwork network;
            const NetDeviceContainer devices = network.Connect(link);
            const auto model = CreateObject<VdbErrorModel>();
            model->SetTable(MakeLowByteTable());
            model->AssignStreams(7);
            devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(model));
            network.Assign(devices, isIpv6);
            TestFlow& flow = network.AddFlow(UDP, 40, 50);
            EXPECT_DEATH(network.Run(), "VdbErrorModel's Port");
            model->SetAttribute("Port", UintegerValue(PORT));
            network.Run();
            EXPECT_EQ(flow.sink->GetSamples(), 2000U);
            ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
        }
    }
}

TEST(Port, AWrongOneOrTheWrongEndOfALinkFailsTheRunButLossesDoNot)
{
    const auto run = [](uint16_t port, uint32_t end, double lossRate, bool isWrapped = false) {
        TestNetwork network;
        NetDeviceContainer devices = network.Connect();
        devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(lossRate)));
        devices = isWrapped ? MakeHelper().Wrap(devices) : devices;
        MakeHelper().Install(devices.Get(end));
        network.Assign(devices);
        const TestFlow& flow = network.AddFlow(UDP, 20, 1, port);
        network.Run();
        return flow.sink->GetSamples();
    };
    const char* cause = "never acted.*payload to port 9";
    EXPECT_DEATH(run(PORT + 1, 1, 0), cause);
    EXPECT_DEATH(run(PORT + 1, 1, 0.5), cause);
    EXPECT_DEATH(run(PORT + 1, 1, 0, true), cause);
    EXPECT_DEATH(run(PORT, 0, 0), cause);
    EXPECT_EQ(run(PORT, 1, 1), 0U);
    EXPECT_EQ(run(PORT, 1, 1, true), 0U);
}

TEST(Port, AUdpChecksumOfZeroStaysUnlessItIsTheTrueOne)
{
    const TestNetwork network;
    const auto model = CreateObjectWithAttributes<VdbErrorModel>("Port", UintegerValue(PORT));
    model->SetTable({VdbWordFormat(), {1, 0, 0, 0, 0, 0, 0, 0}});
    // With the pseudo-header, all but the payload adds up to 0x1432.
    for (const uint8_t last : {0xCD, 0xCC})
    {
        std::vector<uint8_t> bytes = {0x45, 0,  0, 30, 0, 0, 0, 0, 64,   17, 0,  0, 10, 0,    0,
                                      1,    10, 0, 0,  2, 0, 1, 0, PORT, 0,  10, 0, 0,  0xEB, last};
        const auto packet = Create<Packet>(bytes.data(), bytes.size());
        model->IsCorrupt(packet);
        packet->CopyData(bytes.data(), bytes.size());
        EXPECT_EQ(bytes[28] << 8 | bytes[29], 0xEA00 | (last ^ 1));
        EXPECT_EQ(bytes[26] << 8 | bytes[27], last == 0xCD ? 0x0101 : 0);
    }
}

TEST(Port, VlanTagsArePassedOver)
{
    const auto model = CreateObjectWithAttributes<VdbErrorModel>("Port",
                                                                 UintegerValue(PORT),
                                                                 "Ethernet",
                                                                 BooleanValue(true));
    model->SetTable({VdbWordFormat(), {1, 0, 0, 0, 0, 0, 0, 0}});
    std::vector<uint8_t> frame(12);
    frame.insert(frame.end(), {0x88, 0xA8, 0, 5, 0x81, 0, 0, 7, 8, 0});
    frame.insert(frame.end(), {0x45, 0, 0, 29, 0, 0, 0, 0, 64, 17, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2});
    frame.insert(frame.end(), {0, 1, 0, PORT, 0, 9, 0, 0, 0x40, 0, 0, 0, 0});
    const auto packet = Create<Packet>(frame.data(), frame.size());
    model->IsCorrupt(packet);
    std::vector<uint8_t> after(frame.size());
    packet->CopyData(after.data(), after.size());
    frame[50] = 0x41;
    EXPECT_EQ(after, frame);
}

TEST(Port, TsharkFindsEveryChecksumGood)
{
    const ScratchFolder folder;
    const std::string capture = folder.GetPath("after.pcap");
    if (RunProcess({"sh", "-c", "command -v tshark"}).status != 0)
    {
        GTEST_SKIP() << "tshark is not installed";
    }
    for (const bool isIpv6 : {false, true})
    {
        {
            TestNetwork network;
            Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(101));
            const NetDeviceContainer devices = network.Connect();
            MakeHelper().Install(devices);
            network.Assign(devices, isIpv6);
            PointToPointHelper().EnablePcap(capture,
                                            devices.Get(1),
                                            false,
                                            true); // After the table
            TestFlow& flow = network.AddFlow(UDP, 200, 33);
            network.AddFlow(UDP, 16, 700, PORT + 1);
            network.AddFlow(TCP, 100, 70);
            network.Run();
            ASSERT_GT(flow.patterns[1], 0U);
        }
        const auto result = RunProcess(
            {"sh",
             "-c",
             R"(tshark -n -r "$0" -o udp.check_checksum:TRUE -o tcp.check_checksum:TRUE -Y 'udp.dstport == 9 || tcp.dstport == 9' -T fields -e udp.checksum.status -e tcp.checksum.status | tr -d '\t\n')",
             capture});
        EXPECT_GE(result.out.size(), 200U + 21000 / 101) << result.err;
        EXPECT_EQ(result.out, std::string(result.out.size(), '1')); // 1 is good.
    }
}

TEST(LossModel, ALinkLosesThePacketsThatItLostWithoutATable)
{
    std::vector<uint64_t> lost;
    for (const auto& [installs, isSetLast] :
         {std::pair(0, false), {1, false}, {2, false}, {1, true}})
    {
        TestNetwork network;
        const NetDeviceContainer devices = network.Connect();
        devices.Get(1)->SetAttribute("ReceiveErrorModel",
                                     PointerValue(MakeLoss(isSetLast ? 1 : 0.3)));
        for (int i = 0; i < installs; ++i)
        {
            MakeHelper().Install(devices);
        }
        if (isSetLast)
        {
            devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.3)));
        }
        network.Assign(devices);
        TestFlow& flow = network.AddFlow(UDP, 400, 10);
        network.Run();
        lost.push_back(flow.sink->GetLostSamples() / 10);
        if (installs > 0)
        {
            ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
        }
    }
    EXPECT_NEAR(lost[0], 120, GetCountTolerance(120));
    EXPECT_THAT(lost, testing::Each(lost[0]));
}

TEST(LossModel, OneThatTakesTheTablesPlaceInMidRunIsRefused)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    MakeHelper().Install(devices);
    network.Assign(devices);
    network.AddFlow(UDP, 100, 1);
    network.Run(2);
    devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.3)));
    EXPECT_DEATH(network.Run(), "taken a table's place");
}

TEST(Hops, ATableForOneBreaksItsBoundOverThreeAndIsRefused)
{
    TestNetwork network(4);
    VdbHelper helper = MakeSolvingHelper();
    const VdbTable table = helper.GetTable();
    EXPECT_DEATH(RunThreeHops(network, helper), "cross 2 links.*SetHops");
    helper.SetErrorModelAttribute("MaxHops", UintegerValue(3));
    EXPECT_FALSE(RunThreeHops(network, helper).sink->Holds(table.GetProblem().bound));
    EXPECT_TRUE(VdbCheckPath({table}, table.GetProblem().bound).holds);
    EXPECT_TRUE(VdbCheckPath({table, table, table}, table.GetProblem().bound).isRefuted);
}

TEST(Hops, TheBoundHoldsFromEndToEndWithTheExactLaw)
{
    TestNetwork network(4);
    VdbHelper helper = MakeSolvingHelper();
    helper.SetHops(3);
    const VdbTable table = helper.GetTable();
    const VdbBound& bound = table.GetProblem().bound;
    const VdbVerdict verdict = VdbCheckPath({table, table, table}, bound);
    EXPECT_TRUE(verdict.holds);
    EXPECT_GT(verdict.worstRatio, 0.999);
    EXPECT_TRUE(VdbCheckPath({table, table, table, table}, bound).isRefuted);

    const TestFlow& flow = RunThreeHops(network, helper);
    EXPECT_EQ(flow.sink->GetLostSamples(), 0U);
    EXPECT_TRUE(flow.sink->Holds(bound));
    EXPECT_EQ(network.warnings.GetText(), "");
    for (uint32_t bit = 0; bit < 16; ++bit)
    {
        // A bit ends up flipped if an odd number of links flip it.
        const double mean = 40000 * (1 - std::pow(1 - 2 * table.GetProbabilities()[bit], 3)) / 2;
        uint64_t flips = 0;
        for (const auto& [pattern, count] : flow.patterns)
        {
            flips += (pattern >> bit & 1) * count;
        }
        EXPECT_NEAR(flips, mean, GetCountTolerance(mean)) << "bit " << bit;
    }
}

TEST(Hops, AGivenTableIsSharedAndOtherGuaranteesAreRefused)
{
    VdbHelper helper;
    helper.SetHops(2);
    helper.SetTable(
        MakeTable(VdbWordFormat::Unsigned(4), {1, 0.75, 1e-300, 0}, VdbPolarity::ONE_TO_ZERO));
    const std::vector<double> p = helper.GetTable().GetProbabilities();
    EXPECT_NEAR(p[0], 1, 1e-7);
    EXPECT_NEAR(p[1], 0.5, 1e-15);
    EXPECT_LE(p[1], 0.5);
    EXPECT_NEAR(p[2] / 5e-301, 1, 1e-15);
    EXPECT_EQ(p[3], 0);

    helper.SetWordFormat(VdbWordFormat::Unsigned(4));
    helper.SetBound("reciprocal");
    helper.SetGuarantee(VdbGuarantee::ANY_DATA);
    EXPECT_THAT([&] { helper.GetTable(); }, FailsWith("only the worst-case guarantee"));
    EXPECT_THAT([&] { helper.SetHops(0); }, FailsWith("1 to 255"));
}

TEST(Path, ItsJoinCoversEveryInputAndMixOfPolarities)
{
    const VdbWordFormat format = VdbWordFormat::Unsigned(3);
    const VdbTable a(format, {0.4, 0.1, 0.02});
    const VdbTable b(format, {0.2, 0.3, 0.01});
    const VdbTable joined = VdbJoinPath({a, b});
    for (uint64_t distance = 0; distance < 7; ++distance)
    {
        double worst = 0;
        for (uint32_t choice = 0; choice < 4 * 4 * 8 * 2; ++choice)
        {
            const uint32_t sent = choice / 16 % 8;
            const VdbWordFormat coding(3, choice >= 128);
            double tail = 0;
            for (const auto& [first, firstChance] : ListDraws(a))
            {
                for (const auto& [second, secondChance] : ListDraws(b))
                {
                    uint32_t word = ReceiveBitByBit(format, POLARITIES[choice % 4], sent, first);
                    word = ReceiveBitByBit(format, POLARITIES[choice / 4 % 4], word, second);
                    const uint64_t m = std::abs(coding.ToValue(word) - coding.ToValue(sent));
                    tail += m > distance ? firstChance * secondChance : 0;
                }
            }
            worst = std::max(worst, tail);
        }
        EXPECT_NEAR(VdbWorstCaseTail(joined, distance), worst, 1e-12);
    }
    EXPECT_THAT([&] { VdbJoinPath({a, MakeLowByteTable()}); }, FailsWith("24-bit"));
    EXPECT_THAT([] { VdbJoinPath({}); }, FailsWith("at least one link"));
}

} // namespace ns3::vdb
