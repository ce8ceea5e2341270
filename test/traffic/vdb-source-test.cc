// SPDX-License-Identifier: GPL-2.0-only

#include "../network/vdb-test-network.h"
#include "model/codec/vdb-payload.h"
#include "vdb-test-carrier.h"

#include "ns3/i2c-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"

#include <cmath>
#include <numeric>

namespace ns3::vdb
{

using testing::HasSubstr;

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);

/// 2 bits are cut from a half of the words, 3 from three tenths, and 6 from a fifth.
VdbTable
MakeCuttingTable()
{
    return MakeNestedTable(WORDS, {1, 1, 0.5, 0.2, 0.2, 0.2});
}

/// Values whose low bits are ones, so that an error of 2^(K-1) shows K.
VdbTrace
MakeTellingTrace(uint32_t samples)
{
    std::vector<int64_t> values;
    while (values.size() < 3 * size_t{samples})
    {
        values.push_back(WORDS.ToValue((values.size() * 2654435761 >> 7 & 0xFFFF) | 0x3F));
    }
    return {WORDS, values, 3};
}

void
ExpectCuttingLaw(const std::vector<VdbArrival>& samples)
{
    std::map<int64_t, uint64_t> errors;
    for (const VdbArrival& sample : samples)
    {
        for (size_t word = 0; word < sample.sent.size(); ++word)
        {
            ++errors[sample.sent[word] - sample.received[word]];
        }
    }
    ExpectLaw({{2, 0.5}, {4, 0.3}, {32, 0.2}}, errors);
}

/// Keeps the payloads that a source sends.
struct PayloadLog
{
    explicit PayloadLog(Ptr<VdbSourceApplication> source)
    {
        source->TraceConnectWithoutContext("Tx", MakeCallback(&PayloadLog::Add, this));
    }

    void Add(Ptr<const Packet> packet)
    {
        packet->CopyData(payloads.emplace_back(packet->GetSize()).data(), packet->GetSize());
    }

    std::vector<std::vector<uint8_t>> payloads;
};

std::shared_ptr<const PayloadCode>
MakeCode(const VdbFieldTables& tables)
{
    const VdbSampleLayout layout({VdbField::Words("value", WORDS, 3)});
    return std::make_shared<const PayloadCode>(layout, tables);
}

VdbTable
MakeSteps(std::vector<VdbStep> steps = {{31, 0.5}, {78, 0.5}})
{
    VdbProblem problem;
    problem.format = WORDS;
    problem.draws = VdbDraws::DITHERED;
    return {problem, std::move(steps)};
}

/// Traffic from one node to another over packet sockets, on a link that pads to 46 bytes.
VdbTrafficHelper
MakeEthernetTraffic(const NodeContainer& nodes, uint16_t mtu)
{
    PacketSocketHelper().Install(nodes);
    const NetDeviceContainer link = CsmaHelper().Install(nodes);
    link.Get(0)->SetMtu(mtu);
    PacketSocketAddress address;
    address.SetSingleDevice(0);
    address.SetPhysicalAddress(link.Get(1)->GetAddress());
    address.SetProtocol(0x88B5);
    return {"ns3::PacketSocketFactory", address};
}

void
Append(std::vector<int64_t>* all, const std::vector<int64_t>& values)
{
    all->insert(all->end(), values.begin(), values.end());
}

} // namespace

TEST(Source, WordsFollowTheLawOverUdpAndTcpThroughLossesInFullPackets)
{
    for (const char* protocol : {UDP, TCP})
    {
        TestNetwork network;
        Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(151));
        const NetDeviceContainer devices = network.Connect();
        devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.05)));
        network.Assign(devices);
        VdbTrafficHelper traffic = network.MakeTraffic(0, protocol);
        traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(114));
        traffic.SetTable(MakeCuttingTable());
        const auto source =
            traffic.InstallSource(network.nodes.Get(0), MakeTellingTrace(3000), 100);
        const auto sink = traffic.InstallSink(network.nodes.Get(1));
        EXPECT_EQ(traffic.AssignStreams(7), 1);
        const ArrivalLog arrivals(sink);
        PayloadLog sent(source);
        network.Run();
        EXPECT_EQ(sink->GetSamples() + sink->GetLostSamples(), 3000U);
        EXPECT_EQ(sink->GetLostSamples() > 0, protocol == UDP);
        ExpectCuttingLaw(arrivals.samples);
        sent.payloads.pop_back();
        for (const auto& payload : sent.payloads)
        {
            EXPECT_THAT(payload.size(), testing::AllOf(testing::Gt(114U - 12), testing::Le(114U)));
        }
        EXPECT_EQ(network.warnings.GetText(), "");
    }
}

TEST(Source, EachSourceCanChangeItsOwnTableAtRunTime)
{
    TestNetwork network;
    network.Assign(network.Connect());
    VdbTrafficHelper traffic = network.MakeTraffic(16);
    const auto changing = traffic.InstallSource(network.nodes.Get(0), MakeTellingTrace(300), 100);
    const auto steady = traffic.InstallSource(network.nodes.Get(0), MakeTellingTrace(300), 100);
    steady->SetTable(MakeNestedTable(WORDS, {1}));
    const auto sink = traffic.InstallSink(network.nodes.Get(1));
    const ArrivalLog arrivals(sink);
    network.Run(1.995);
    changing->SetTable(MakeNestedTable(WORDS, {1, 1}));
    network.Run(1);
    changing->SetTable(MakeNestedTable(WORDS, {1, 1, 1}));
    network.Run(2);
    ASSERT_EQ(arrivals.samples.size(), 600U);
    for (const VdbArrival& sample : arrivals.samples)
    {
        const int64_t error = sample.source == steady ? 1 : sample.index / 100 * 2;
        EXPECT_EQ(sample.sent[2] - sample.received[2], error);
    }
}

TEST(Source, ABusAndTheAirAndAForwarderMakeOneError)
{
    TestNetwork network(3);
    const NetDeviceContainer bus = I2cHelper().Install(network.nodes.Get(0), CreateObject<Node>());
    VdbHelper helper;
    helper.SetTable(MakeCuttingTable());
    helper.Install(bus);
    // The poller begins before its forwarder, which must not put them out of step.
    const auto poller =
        I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), MakeTellingTrace(2500), 500);
    network.Assign(network.Connect());
    VdbTrafficHelper first = network.MakeTraffic(20);
    first.SetTable(MakeCuttingTable());
    const auto leaf = first.InstallForwarder(network.nodes.Get(0), poller, WORDS, 3);
    const auto model = DynamicCast<VdbBusDevice>(bus.Get(1))->GetReadErrorModel();
    leaf->ShareCuts(model);
    const auto relay = first.InstallSink(network.nodes.Get(1));
    network.Assign(network.Connect("p2p", 1));
    VdbTrafficHelper second = network.MakeTraffic(10);
    second.SetTable(MakeNestedTable(WORDS, std::vector<double>(12, 1))); // For whole words only
    const PayloadLog forwarded(second.InstallForwarder(network.nodes.Get(1), relay, WORDS, 3));
    const auto sink = second.InstallSink(network.nodes.Get(2));
    const ArrivalLog arrivals(sink);
    std::vector<int64_t> read;
    poller->TraceConnectWithoutContext(
        "Sample",
        MakeBoundCallback(
            +[](std::vector<int64_t>* all,
                const std::vector<int64_t>& /* sent */,
                const std::vector<int64_t>& received) { Append(all, received); },
            &read));
    network.Run(7);

    ASSERT_EQ(arrivals.samples.size(), 2000U);
    ExpectCuttingLaw(arrivals.samples);
    for (const VdbArrival& sample : arrivals.samples)
    {
        for (size_t word = 0; word < 3; ++word)
        {
            // Whatever the bus lost, the air left out anyway.
            const int64_t cutValues = 2 * (sample.sent[word] - sample.received[word]);
            ASSERT_LT(sample.sent[word] - read[3 * (500 + sample.index) + word], cutValues);
        }
    }
    EXPECT_LE(forwarded.payloads.at(0).size(), 6 + 10 * 42 / 8U);
    EXPECT_THAT([&] { leaf->ShareCuts(model); }, FailsWith("does already"));
    EXPECT_THAT([&] { leaf->SetTable(MakeSteps()); }, FailsWith("needs a nested table"));
    EXPECT_THAT([&] { leaf->SetLossless(); }, FailsWith("needs a nested table"));
    const VdbTable looser = MakeNestedTable(WORDS, {1, 1, 1, 1});
    leaf->SetTable(looser);
    EXPECT_EQ(model->GetTable()->GetProbabilities(), looser.GetProbabilities());
}

TEST(Source, ItsPayloadsAreTheCodecsOwnBytes)
{
    const VdbTrace trace = VdbTrace::Synthetic(WORDS, 500);
    for (const VdbFieldTables& tables :
         {VdbFieldTables(), {{"value", MakeSteps()}}, {{"value", MakeCuttingTable()}}})
    {
        constexpr uint32_t FIRST = SAMPLE_NUMBERS - 100;
        Carrier carrier(51);
        carrier.traffic.SetSourceAttribute("FirstNumber", UintegerValue(FIRST));
        tables.empty() ? carrier.traffic.SetLossless() : carrier.traffic.SetTable(tables[0].table);
        const PayloadLog sent(carrier.AddSource(trace, 100));
        Simulator::Run();

        std::vector<std::vector<uint8_t>> expected;
        Encoder encoder(MakeCode(tables), FIRST);
        for (size_t at = 0; at < trace.GetValues().size(); expected.push_back(encoder.Finish()))
        {
            for (encoder.Start(51);
                 at < trace.GetValues().size() && encoder.Add(&trace.GetValues()[at]);)
            {
                at += 3;
            }
        }
        EXPECT_EQ(sent.payloads, expected);
        EXPECT_EQ(carrier.sink->GetSamples(), 500U);
        EXPECT_EQ(carrier.sink->GetStatistics().GetRmse() == 0, tables.empty());
    }
}

TEST(Source, APacketSocketFillsItsMtuAndPaddingDoesNoHarm)
{
    const NodeContainer nodes(2);
    VdbTrafficHelper traffic = MakeEthernetTraffic(nodes, 30);
    traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(200));
    const PayloadLog sent(traffic.InstallSource(nodes.Get(0), MakeTellingTrace(100), 100));
    traffic.SetTable(MakeNestedTable(WORDS, {1, 1, 1, 1, 1, 1}));
    const auto sink = traffic.InstallSink(nodes.Get(1));
    Simulator::Run();
    Simulator::Destroy();
    EXPECT_LE(sent.payloads.size(), 17U); // Six samples of 30 bits fit each.
    EXPECT_EQ(sink->GetSamples(), 100U);
    EXPECT_EQ(sink->GetStatistics().GetRmse(), 32);
}

TEST(SourceDeathTest, APacketOverTheMtuOrASampleOverItsLimitStopsTheRun)
{
    const auto run = [](const char* limit, uint32_t value) {
        const NodeContainer nodes(2);
        VdbTrafficHelper traffic = MakeEthernetTraffic(nodes, 100);
        traffic.SetSourceAttribute(limit, UintegerValue(value));
        traffic.InstallSource(nodes.Get(0), MakeTellingTrace(100), 100);
        Simulator::Run();
    };
    EXPECT_DEATH(run("SamplesPerPacket", 17), "102 bytes is over the MTU");
    EXPECT_DEATH(run("MaxPacketBytes", 5), "can take 6 bytes, but MaxPacketBytes is 5");
}

TEST(Source, NoSampleWaitsLongerThanMaxDelay)
{
    for (const bool isPolled : {false, true})
    {
        Carrier carrier(1000);
        carrier.traffic.SetSourceAttribute("MaxDelay", TimeValue(MilliSeconds(46)));
        carrier.traffic.SetTable(MakeSteps());
        const VdbTrace trace = VdbTrace::Synthetic(WORDS, 190);
        const NetDeviceContainer bus =
            I2cHelper().Install(CreateObject<Node>(), CreateObject<Node>());
        const PayloadLog sent(
            isPolled ? carrier.Attach(carrier.traffic.InstallForwarder(
                           bus.Get(0)->GetNode(),
                           I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, 400),
                           WORDS,
                           3))
                     : carrier.AddSource(trace, 400));
        Simulator::Run();
        EXPECT_EQ(sent.payloads.size(), 10U);
        EXPECT_EQ(carrier.sink->GetSamples(), 190U);
        // A source that knows its rate does not wait for a sample that would come too late.
        EXPECT_EQ(carrier.sink->GetReport().age.max, MilliSeconds(isPolled ? 46 : 45));
    }
}

TEST(Source, ThreeThousandChangesOfTableLoseNothing)
{
    for (const bool hasTags : {true, false})
    {
        Carrier carrier(51);
        carrier.keepsTags = hasTags;
        carrier.route = [](uint64_t) { return std::vector{MilliSeconds(100)}; };
        const auto source = carrier.AddSource(VdbTrace::Synthetic(WORDS, 6000), 1000);
        for (uint32_t changes = 0; changes < 3000; ++changes)
        {
            source->SetTable(MakeSteps({{2 + changes, 1}}));
            Simulator::Stop(MicroSeconds(changes == 0 ? 1500 : 2000));
            Simulator::Run();
        }
        Simulator::Run();
        EXPECT_EQ(carrier.sink->GetSamples(), 6000U);
        EXPECT_EQ(carrier.sink->GetDroppedPayloads(), 0U);
        EXPECT_THAT(carrier.sink->GetStatistics().GetMaxDeviation(),
                    testing::AllOf(testing::Gt(1300U), testing::Le(1501U)));
    }
}

TEST(Source, DamagedAndForeignPayloadsAreCountedAndDropped)
{
    const WarningLog warnings;
    Carrier carrier(51);
    carrier.traffic.SetTable(MakeSteps());
    carrier.route = [](uint64_t) { return std::vector<Time>(); };
    const PayloadLog sent(carrier.AddSource(VdbTrace::Synthetic(WORDS, 5), 100));
    const auto stranger =
        VdbTrafficHelper().InstallSource(CreateObject<Node>(), VdbTrace::Synthetic(WORDS, 5), 100);
    stranger->SetAttribute("MaxPacketBytes", UintegerValue(51));
    stranger->SetSendCallback(MakeBoundCallback(&Carrier::Deliver, carrier.sink));
    std::vector<int64_t> decoded;
    carrier.sink->TraceConnectWithoutContext("Decoded", MakeBoundCallback(&Append, &decoded));
    Simulator::Run();
    EXPECT_EQ(carrier.sink->GetDroppedPayloads(), 1U);

    const std::vector<uint8_t>& bytes = sent.payloads.at(0);
    for (size_t bit = 0; bit < 8 * bytes.size(); ++bit)
    {
        std::vector<uint8_t> damaged = bytes;
        damaged[bit / 8] ^= 1 << bit % 8;
        carrier.sink->Receive(Create<Packet>(damaged.data(), damaged.size()));
    }
    carrier.sink->Receive(Create<Packet>(50));
    carrier.sink->Receive(Create<Packet>());
    EXPECT_EQ(carrier.sink->GetDroppedPayloads(), 3 + 8 * bytes.size());
    EXPECT_THAT(decoded, testing::IsEmpty());
    EXPECT_THAT(warnings.GetText(), HasSubstr("damaged"));

    carrier.sink->Receive(Create<Packet>(bytes.data(), bytes.size()));
    carrier.sink->Receive(Create<Packet>(bytes.data(), bytes.size()));
    EXPECT_EQ(decoded.size(), 30U);
    EXPECT_EQ(carrier.sink->GetSamples(), 5U);
}

TEST(Source, AForwarderAddsNoErrorWhetherItPassesSplitsOrJoinsPayloads)
{
    for (const uint32_t samplesPerPacket : {UINT32_MAX, 7U, 0U})
    {
        TestNetwork network(3);
        network.Assign(network.Connect());
        VdbTrafficHelper first = network.MakeTraffic(20);
        first.SetTable(MakeSteps());
        const PayloadLog sent(
            first.InstallSource(network.nodes.Get(0), VdbTrace::Synthetic(WORDS, 200), 100));
        const auto relay = first.InstallSink(network.nodes.Get(1));
        network.Assign(network.Connect("p2p", 1));
        VdbTrafficHelper second = network.MakeTraffic(samplesPerPacket);
        second.SetTable(MakeSteps({{501, 1}}));
        const PayloadLog forwarded(second.InstallForwarder(network.nodes.Get(1), relay, WORDS, 3));
        const ArrivalLog before(relay);
        const ArrivalLog after(second.InstallSink(network.nodes.Get(2)));
        network.Run(5);
        ASSERT_EQ(after.samples.size(), 200U);
        for (size_t i = 0; i < 200; ++i)
        {
            ASSERT_EQ(after.samples[i].received, before.samples[i].received);
        }
        EXPECT_EQ(forwarded.payloads == sent.payloads, samplesPerPacket == UINT32_MAX);
        EXPECT_EQ(forwarded.payloads.size(),
                  samplesPerPacket == 0   ? 1
                  : samplesPerPacket == 7 ? 29
                                          : 10);
    }
}

TEST(Source, AForwardersTableActsOnSamplesThatHaveNoErrorYet)
{
    TestNetwork network(3);
    network.Assign(network.Connect());
    VdbTrafficHelper first = network.MakeTraffic(20);
    first.InstallSource(network.nodes.Get(0), MakeTellingTrace(1000), 100);
    first.InstallSource(network.nodes.Get(0), MakeTellingTrace(1000), 100)->SetLossless();
    const auto relay = first.InstallSink(network.nodes.Get(1));
    network.Assign(network.Connect("p2p", 1));
    VdbTrafficHelper second = network.MakeTraffic(50);
    second.SetTable(MakeCuttingTable());
    second.InstallForwarder(network.nodes.Get(1), relay, WORDS, 3);
    const ArrivalLog arrivals(second.InstallSink(network.nodes.Get(2)));
    network.Run(15);
    EXPECT_EQ(arrivals.samples.size(), 2000U);
    ExpectCuttingLaw(arrivals.samples);
}

TEST(Source, DifferentNodesErrIndependently)
{
    constexpr size_t NODES = 4;
    constexpr size_t SAMPLES = 4000;
    Carrier carrier(114);
    carrier.traffic.SetTable(MakeSteps({{79, 1}}));
    std::map<Ptr<VdbSourceApplication>, size_t> places;
    for (size_t node = 0; node < NODES; ++node)
    {
        places[carrier.AddSource({WORDS, {1234}}, 100, SAMPLES)] = node;
    }
    carrier.traffic.AssignStreams(0);
    const ArrivalLog arrivals(carrier.sink);
    Simulator::Run();
    std::vector errors(NODES, std::vector<double>(SAMPLES));
    for (const VdbArrival& sample : arrivals.samples)
    {
        errors[places[sample.source]][sample.index] = sample.received[0] - sample.sent[0];
    }
    for (size_t one = 0; one < NODES; ++one)
    {
        for (size_t other = 0; other <= one; ++other)
        {
            const double products = std::inner_product(errors[one].begin(),
                                                       errors[one].end(),
                                                       errors[other].begin(),
                                                       0.0);
            // The variance is (79^2 - 1) / 12, and a correlation's deviation 1 / sqrt(SAMPLES).
            EXPECT_NEAR(products / SAMPLES / 520, one == other ? 1 : 0, 4.5 / std::sqrt(SAMPLES));
        }
    }
}

TEST(Source, ItsAttributeKeepsItsCoding)
{
    for (const bool isLossless : {false, true})
    {
        Carrier carrier(51);
        carrier.traffic.SetSourceAttribute("FirstNumber", UintegerValue(5));
        const auto source = carrier.AddSource(MakeTellingTrace(50), 100);
        const auto copy = carrier.AddSource(MakeTellingTrace(50), 100);
        isLossless ? source->SetLossless() : source->SetTable(MakeSteps());
        StringValue text;
        source->GetAttribute("Tables", text);
        copy->SetAttribute("Tables", text);
        const PayloadLog sent(source);
        const PayloadLog copied(copy);
        Simulator::Run();
        EXPECT_EQ(copied.payloads, sent.payloads);
    }
}

TEST(Source, ItsIdDependsOnItsNodeAlone)
{
    std::vector<uint64_t> ids;
    for (const bool hasOthers : {false, true})
    {
        Carrier carrier(51);
        const auto node = CreateObject<Node>();
        if (hasOthers)
        {
            CreateObject<VdbSourceApplication>()->GetId();
            carrier.traffic.InstallSink(node);
        }
        const uint64_t first = carrier.traffic.InstallSource(node, {WORDS, {0}}, 1)->GetId();
        ids.push_back(carrier.traffic.InstallSource(node, {WORDS, {0}}, 1)->GetId());
        EXPECT_NE(ids.back(), first);
    }
    EXPECT_EQ(ids[0], ids[1]);
}

TEST(Source, ATableThatItCannotHonourIsRefused)
{
    const auto source = CreateObject<VdbSourceApplication>();
    EXPECT_THAT([&] { source->SetTable(MakeCuttingTable()); }, FailsWith("Setup()"));
    source->Setup(VdbSampleLayout({VdbField::Words("value", WORDS, 3)}));
    EXPECT_THAT([&] { source->SetTable({WORDS, std::vector<double>(16)}); }, FailsWith("nested"));
    EXPECT_THAT([&] { source->SetTable(MakeNestedTable({}, {1})); }, FailsWith("8-bit"));
    EXPECT_THAT([&] { source->SetTable(MakeCuttingTable(), "x"); }, FailsWith("no field"));
    source->SetTable(MakeSteps());
    EXPECT_THAT([&] { source->ShareCuts(CreateObject<VdbErrorModel>()); }, FailsWith("nested"));
    VdbProblem problem = MakeCuttingTable().GetProblem();
    problem.bound = VdbBound::Parse("steps:3=0");
    const VdbTable tooLoose = MakeCuttingTable().WithProblem(problem);
    EXPECT_THAT([&] { source->SetTable(tooLoose); }, FailsWith("not proved"));
}

TEST(Source, BadInputIsRefused)
{
    const auto node = CreateObject<Node>();
    EXPECT_THAT([] { VdbTrafficHelper("udp", Address()); }, FailsWith("not a socket factory"));
    VdbTrafficHelper traffic(UDP, InetSocketAddress(PORT));
    const VdbTrace trace({}, {1});
    EXPECT_THAT([&] { traffic.InstallSource(node, trace, 0); }, FailsWith("at 0 Hz"));
    EXPECT_THAT([&] { traffic.InstallForwarder(node, node, {}, 1); }, FailsWith("Sample"));
    const auto source = traffic.InstallSource(node, trace, 1);
    EXPECT_THAT([&] { source->Forward({1}, {1}); }, FailsWith("takes no other samples"));
    const auto handed = CreateObject<VdbSourceApplication>();
    handed->Setup(VdbSampleLayout({VdbField::Words("value", WORDS, 1)}));
    EXPECT_THAT([&] { handed->Forward({1, 2}, {1, 2}); }, FailsWith("was given 2"));
    Simulator::Destroy();
}

} // namespace ns3::vdb
