// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/config-store.h"
#include "ns3/i2c-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/object-vector.h"

namespace ns3::vdb
{

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);

/// Always flips one bit, so that an error names its table.
VdbTable
MakeFlipTable(uint32_t bit)
{
    std::vector<double> p(16);
    p[bit] = 1;
    return {WORDS, p};
}

void
CountWord(uint64_t* words, int64_t /* sent */, int64_t /* received */)
{
    ++*words;
}

const VdbSampleLayout&
GetBme280Layout()
{
    using ByteOrder = VdbWordFormat::ByteOrder;
    static const VdbSampleLayout layout(
        {VdbField::Words("pressure", {20, false, ByteOrder::BIG, 4}),
         VdbField::Words("temperature", {20, false, ByteOrder::BIG, 4}),
         VdbField::Words("humidity", VdbWordFormat::Unsigned(16))});
    return layout;
}

std::vector<VdbTrace>
MakeBme280Traces()
{
    std::vector<VdbTrace> traces;
    for (const VdbField& field : GetBme280Layout().GetFields())
    {
        std::vector<int64_t> values(101);
        std::generate(values.begin(), values.end(), [i = 0]() mutable { return ++i * 617; });
        traces.emplace_back(field.format, values);
    }
    return traces;
}

} // namespace

TEST(SendersTable, TheReceiverDrawsWhatEachSenderPaidForAsItChanges)
{
    TestNetwork network(3);
    CsmaHelper csma;
    csma.SetChannelAttribute("Delay", StringValue("2ms"));
    const NetDeviceContainer devices =
        MakeHelper(MakeFlipTable(0)).Wrap(csma.Install(network.nodes));
    network.Assign(devices);
    VdbTrafficHelper traffic = network.MakeTraffic(1);
    const auto changing = traffic.InstallSource(network.nodes.Get(0), {WORDS, {0}}, 10, 40);
    traffic.SetSourceAttribute("StartTime", TimeValue(Seconds(1.05)));
    traffic.InstallSource(network.nodes.Get(1), {WORDS, {0}}, 10, 40);
    const ArrivalLog arrivals(traffic.InstallSink(network.nodes.Get(2)));
    network.Run(1.901); // Sample 9 is on its way.
    MakeHelper(MakeFlipTable(5)).Install(devices.Get(0));
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    GetModel(devices.Get(2))->SetTable(MakeFlipTable(9));
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    GetModel(devices.Get(0))->Disable();
    Simulator::Run();

    ASSERT_EQ(arrivals.samples.size(), 80U);
    for (const VdbArrival& sample : arrivals.samples)
    {
        const int64_t error = sample.index < 10 ? 1 : sample.index < 30 ? 32 : 0;
        EXPECT_EQ(sample.received[0], sample.source == changing ? error : 1) << sample.index;
    }
    EXPECT_NEAR(GetEnergy(devices.Get(0)).wordsJ, 30 * 15 * 100e-9, 1e-15);
    Simulator::Destroy();
    EXPECT_EQ(network.warnings.GetText(), "");
}

TEST(SendersTable, OnAPointToPointLinkItCanChangeAndChangeBack)
{
    TestNetwork network;
    const NetDeviceContainer link = network.Connect();
    const NetDeviceContainer devices(MakeHelper(MakeFlipTable(0)).Wrap(link.Get(0)),
                                     MakeHelper(MakeFlipTable(9)).Wrap(link.Get(1)));
    network.Assign(devices);
    const TestFlow& flow = network.AddFlow(UDP, 40, 1, PORT, WORDS);
    network.Run(1.4505); // Sample 9 is on its way.
    GetModel(devices.Get(0))->SetTable(MakeFlipTable(5));
    network.Run(0.25);
    GetModel(devices.Get(0))->Disable();
    network.Run(0.15);
    MakeHelper(MakeFlipTable(0)).Install(devices.Get(0));
    network.Run(2);
    EXPECT_EQ(flow.patterns, (std::map<int64_t, uint64_t>{{0, 3}, {1, 32}, {32, 5}}));
}

TEST(SendersTable, ASenderWithNoWrapperMeetsTheReceiversAndNotThatOfAnEarlierHop)
{
    TestNetwork network(3);
    const NetDeviceContainer first = MakeHelper(MakeFlipTable(7)).Wrap(network.Connect());
    network.Assign(first);
    Simulator::Schedule(Seconds(0.5),
                        &VdbErrorModel::SetTable,
                        GetModel(first.Get(0)),
                        MakeFlipTable(0));
    const NetDeviceContainer second = network.Connect("p2p", 1);
    network.Assign({second.Get(0), MakeHelper(MakeFlipTable(3)).Wrap(second.Get(1))});
    const TestFlow& flow = network.AddFlow(UDP, 10, 1, PORT, WORDS);
    const auto ip = network.nodes.Get(0)->GetObject<Ipv4>();
    Ipv4StaticRoutingHelper().GetStaticRouting(ip)->SetDefaultRoute("10.0.0.2", 1);
    Simulator::Run();
    EXPECT_THAT(flow.patterns, testing::ElementsAre(testing::Pair(9, 10)));
}

TEST(SendersTable, OneThatTheReceiverCannotDrawIsRefused)
{
    for (const char* kind : {"p2p", "Dix"})
    {
        for (const bool isWrapped : {false, true})
        {
            TestNetwork network;
            const NetDeviceContainer link = network.Connect(kind);
            VdbHelper other = MakeHelper();
            other.SetPort(PORT + 1);
            network.Assign({MakeHelper().Wrap(link.Get(0)),
                            isWrapped ? other.Wrap(link.Get(1)) : link.Get(1)});
            network.AddFlow(UDP, 10, 1);
            EXPECT_DEATH(network.Run(2), "would arrive clean; give node 1 a wrapper");
        }
    }
}

TEST(SendersTable, ItActsEvenIfTheReceiversOwnIsDisabled)
{
    TestNetwork network;
    const NetDeviceContainer devices = MakeHelper(MakeFlipTable(0)).Wrap(network.Connect());
    network.Assign(devices);
    GetModel(devices.Get(1))->Disable();
    const TestFlow& flow = network.AddFlow(UDP, 10, 1, PORT, WORDS);
    network.Run(2);
    EXPECT_THAT(flow.patterns, testing::ElementsAre(testing::Pair(1, 10)));
}

TEST(Install, TablesForSeveralPortsShareOneLossModel)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    const auto loss = CreateObject<ReceiveListErrorModel>();
    loss->SetList({3});
    devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(loss));
    for (const uint32_t bit : {1, 0, 1})
    {
        VdbHelper helper = MakeHelper(MakeFlipTable(bit));
        helper.SetPort(PORT + bit);
        helper.Install(devices);
    }
    network.Assign(devices);
    const TestFlow& first = network.AddFlow(UDP, 10, 1, PORT, WORDS);
    const TestFlow& second = network.AddFlow(UDP, 10, 1, PORT + 1, WORDS);
    network.Run(2);
    EXPECT_EQ(first.patterns.at(1) + second.patterns.at(2), 19U);
    EXPECT_EQ(first.patterns.size() + second.patterns.size(), 2U);
}

TEST(Install, AgainKeepsAnAssignedStream)
{
    std::vector<std::map<int64_t, uint64_t>> patterns;
    for (const bool isRepeated : {false, true})
    {
        TestNetwork network;
        const NetDeviceContainer devices = network.Connect();
        MakeHelper().Install(devices);
        network.Assign(devices);
        MakeHelper().Install(isRepeated ? devices : NetDeviceContainer());
        const TestFlow& flow = network.AddFlow(UDP, 10, 100);
        network.Run(2);
        patterns.push_back(flow.patterns);
    }
    EXPECT_GT(patterns[0].size(), 4U);
    EXPECT_EQ(patterns[1], patterns[0]);
}

TEST(Install, AgainInMidRunKeepsTraceSinksAndTcpStreams)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    const NetDeviceContainer bus = I2cHelper().Install(network.nodes.Get(0), CreateObject<Node>());
    VdbHelper onBus;
    onBus.SetTable(MakeFlipTable(0));
    onBus.Install(bus);
    MakeHelper(MakeFlipTable(0)).Install(devices);
    network.Assign(devices);
    I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), {WORDS, {0}}, 10, 30);
    const TestFlow& flow = network.AddFlow(TCP, 40, 1, PORT, WORDS);
    uint64_t words = 0;
    for (const auto& model :
         {GetModel(devices.Get(1)), DynamicCast<VdbBusDevice>(bus.Get(1))->GetReadErrorModel()})
    {
        model->TraceConnectWithoutContext("Word", MakeBoundCallback(&CountWord, &words));
    }
    network.Run(1.99);
    onBus.Install(bus);
    MakeHelper(MakeFlipTable(1)).Install(devices);
    network.Run(5);
    EXPECT_EQ(words, 70U);
    EXPECT_EQ(flow.patterns, (std::map<int64_t, uint64_t>{{1, 20}, {2, 20}}));
}

TEST(Install, ATableForOtherWordsOrACodedPayloadIsRefused)
{
    TestNetwork network;
    network.Assign(MakeHelper(MakeFlipTable(0)).Wrap(network.Connect()));
    const auto send = [&](const VdbWordFormat& format, bool isCoded) {
        const TestFlow& flow = network.AddFlow(UDP, 10, 4, PORT, format);
        if (isCoded)
        {
            flow.source->SetTable(MakeNestedTable(WORDS, {1}));
        }
        network.Run(2);
    };
    EXPECT_DEATH(send({16, true, VdbWordFormat::ByteOrder::LITTLE}, false), "signed little-endian");
    EXPECT_DEATH(send(VdbWordFormat::Signed(8), false), "sends 8-bit");
    EXPECT_DEATH(send(WORDS, true), "coded payloads");
}

TEST(ConfigStore, ASavedConfigurationRepeatsItsRun)
{
    const ScratchFolder folder;
    std::vector<std::map<int64_t, uint64_t>> patterns;
    for (const char* mode : {"Save", "Load"})
    {
        TestNetwork network;
        const bool isSaved = patterns.empty();
        const NetDeviceContainer devices = network.Connect();
        VdbHelper helper;
        helper.SetWordFormat(VdbWordFormat::Unsigned(4));
        helper.SetBound(isSaved ? "power:2,2" : "steps:0=0");
        helper.SetPort(PORT);
        helper.Install(devices);
        network.Assign(devices);
        const TestFlow& drawn = network.AddFlow(UDP, 10, 50, PORT, VdbWordFormat::Unsigned(4));
        const TestFlow& packed = network.AddFlow(UDP, 10, 50, PORT + 1, WORDS);
        packed.source->AssignStreams(9);
        if (isSaved)
        {
            packed.source->SetTable(MakeNestedTable(WORDS, {1, 1 / 3.0}));
        }
        Config::SetDefault("ns3::ConfigStore::Mode", StringValue(mode));
        Config::SetDefault("ns3::ConfigStore::Filename", StringValue(folder.GetPath("all.txt")));
        ConfigStore().ConfigureAttributes();
        std::istringstream all(ReadBytes(folder.GetPath("all.txt")));
        std::string own; // Some of ns-3's attributes do not survive this.
        for (std::string line; std::getline(all, line);)
        {
            own += line.find("$ns3::Vdb") != std::string::npos ? line + "\n" : "";
        }
        folder.Write("all.txt", own);
        network.Run(2);
        patterns.insert(patterns.end(), {drawn.patterns, packed.patterns});
    }
    EXPECT_GT(patterns[0].size(), 4U);
    EXPECT_GT(patterns[1].size(), 2U);
    EXPECT_EQ(patterns[2], patterns[0]);
    EXPECT_EQ(patterns[3], patterns[1]);
}

TEST(Fields, ABme280CrossesThreeHopsWithEachFieldInItsOwnBound)
{
    const std::map<std::string, std::string> bounds = {{"pressure", "power:256,2"},
                                                       {"temperature", "power:16,2"},
                                                       {"humidity", "power:2,2"}};
    TestNetwork network(4);
    VdbHelper helper;
    helper.SetPort(PORT);
    helper.SetHops(3);
    helper.SetLayout(GetBme280Layout());
    helper.SetRadio(MakeLinearRadio());
    VdbSolverOptions options;
    options.gap = 0.05;
    options.repeatable = true;
    helper.SetSolverOptions(options);
    std::vector<NetDeviceContainer> links;
    std::optional<VdbTrafficHelper> toRelay;
    for (uint32_t hop = 0; hop < 3; ++hop)
    {
        NetDeviceContainer& link = links.emplace_back(network.Connect("p2p", hop));
        for (const auto& [field, bound] : bounds)
        {
            helper.SetField(field);
            helper.SetBound(bound);
            if (hop == 0 && field == bounds.begin()->first)
            {
                link = helper.Wrap(link);
                continue;
            }
            helper.Install(link);
        }
        network.Assign(link);
        toRelay = hop == 1 ? network.MakeTraffic(50) : toRelay;
    }
    const auto source = toRelay->InstallSource(network.nodes.Get(0),
                                               GetBme280Layout(),
                                               MakeBme280Traces(),
                                               1000,
                                               5000);
    VdbTrafficHelper toSink = network.MakeTraffic(40, TCP); // Its segments cut no sample.
    toSink.InstallForwarder(network.nodes.Get(2),
                            toRelay->InstallSink(network.nodes.Get(2)),
                            GetBme280Layout());
    const auto sink = toSink.InstallSink(network.nodes.Get(3));
    const ArrivalLog arrivals(sink);
    network.Run(10);

    ASSERT_EQ(sink->GetSamples(), 5000U);
    double savedBits = 0;
    const auto top = GetModel(links[0].Get(0));
    ObjectVectorValue others;
    top->GetAttribute("OtherModels", others);
    const std::vector models = {DynamicCast<VdbErrorModel>(others.Get(0)),
                                top,
                                DynamicCast<VdbErrorModel>(others.Get(1))};
    for (uint32_t word = 0; word < 3; ++word)
    {
        const std::string& field = GetBme280Layout().GetFields()[word].name;
        EXPECT_TRUE(sink->Holds(VdbBound::Parse(bounds.at(field)), {}, field)) << field;
        EXPECT_EQ(sink->GetFieldStatistics(field).GetRmse(),
                  sink->GetStatistics(source, word).GetRmse());
        const std::vector<double>& p = models[word]->GetTable()->GetProbabilities();
        for (uint32_t bit = 0; bit < p.size(); ++bit)
        {
            // A bit ends up flipped if an odd number of links flip it.
            const double mean = 5000 * (1 - std::pow(1 - 2 * p[bit], 3)) / 2;
            const auto isFlipped = [&](const VdbArrival& sample) {
                return ((sample.sent[word] ^ sample.received[word]) >> bit & 1) != 0;
            };
            EXPECT_NEAR(std::count_if(arrivals.samples.begin(), arrivals.samples.end(), isFlipped),
                        mean,
                        GetCountTolerance(mean))
                << field << ", bit " << bit;
            savedBits += 2 * p[bit];
        }
    }
    EXPECT_FALSE(sink->Holds(VdbBound::Parse(bounds.at("humidity")), {}, "pressure"));
    EXPECT_THAT([&] { sink->Holds({}, 1, "wind"); }, FailsWith("wind"));
    const VdbRadioEnergy& energy = GetEnergy(links[0].Get(0));
    EXPECT_NEAR(energy.wordsJ, 5000 * (64 - savedBits) * 10e-6, 1e-9);
    EXPECT_NEAR(energy.otherJ, 100 * 28 * 8 * 10e-6, 1e-9);
    Simulator::Destroy();
    EXPECT_EQ(network.warnings.GetText(), "");
}

TEST(Fields, EachLeavesOutItsOwnBitsAndOneWithNoTableIsExact)
{
    TestNetwork network;
    network.Assign(network.Connect());
    VdbTrafficHelper traffic = network.MakeTraffic(10);
    traffic.SetTable(MakeNestedTable(VdbWordFormat::Unsigned(20), {1, 1, 1, 1, 1}), "pressure");
    traffic.SetTable(MakeNestedTable(VdbWordFormat::Unsigned(16), {1}), "humidity");
    traffic.InstallSource(network.nodes.Get(0), GetBme280Layout(), MakeBme280Traces(), 100);
    const auto sink = traffic.InstallSink(network.nodes.Get(1));
    network.Run(3);
    EXPECT_EQ(sink->GetSamples(), 101U);
    EXPECT_EQ(sink->GetFieldStatistics("pressure").GetMaxDeviation(), 16U);
    EXPECT_EQ(sink->GetFieldStatistics("temperature").GetMaxDeviation(), 0U);
    EXPECT_EQ(sink->GetFieldStatistics("humidity").GetMaxDeviation(), 1U);
}

TEST(Fields, WhatDoesNotFitTheLayoutIsRefused)
{
    TestNetwork network;
    const NetDeviceContainer devices = network.Connect();
    VdbHelper helper = MakeHelper(MakeLowByteTable(16));
    helper.Install(devices);
    network.Assign(devices);
    helper.SetLayout(GetBme280Layout());
    helper.SetField("pressure");
    EXPECT_THAT([&] { helper.Install(devices); }, FailsWith("20-bit unsigned words shifted by 4"));
    VdbTrafficHelper traffic = network.MakeTraffic(1);
    const Ptr<Node> node = network.nodes.Get(0);
    EXPECT_THAT([&] { traffic.InstallSource(node, GetBme280Layout(), {MakeBme280Traces()[0]}, 1); },
                FailsWith("temperature"));
    traffic.InstallSource(node, GetBme280Layout(), MakeBme280Traces(), 100);
    traffic.InstallSink(network.nodes.Get(1));
    EXPECT_DEATH(network.Run(3), "but a source sends 20-bit");
}

} // namespace ns3::vdb
