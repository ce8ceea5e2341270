// SPDX-License-Identifier: GPL-2.0-only

#include "model/packet/vdb-packed-payload.h"
#include "vdb-test-network.h"

#include "ns3/i2c-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/udp-socket-factory.h"

#include <random>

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
MakeCode(const VdbTable& table, uint32_t words = 3)
{
    const VdbSampleLayout layout({VdbField::Words("value", table.GetFormat(), words)});
    return std::make_shared<const PayloadCode>(layout, VdbFieldTables{{"value", table}});
}

void
Append(std::vector<int64_t>* all, const std::vector<int64_t>& values)
{
    all->insert(all->end(), values.begin(), values.end());
}

} // namespace

TEST(PackedPayload, ItsBitsAreThoseOfACountByHand)
{
    const auto code = MakeCode(MakeNestedTable(VdbWordFormat::Signed(8), {1, 1, 1}), 2);
    Packer packer(code, 0x010203);
    const std::vector<int64_t> values = {-1, 0x50};
    packer.Add(values.data());
    EXPECT_EQ(packer.GetBytesWithNext(), 8U);
    const std::vector<uint8_t> bytes = packer.Finish();
    // 11111, 01010, and the 1 that ends them
    EXPECT_THAT(std::vector(bytes.begin() + 2, bytes.end()),
                testing::ElementsAre(1, 2, 3, 0b11111010, 0b10100000));
}

TEST(PackedPayload, EveryWidthComesBackAsTheMiddleOfWhatCouldHaveBeenSent)
{
    std::mt19937_64 random(1);
    for (uint32_t trial = 0; trial < 64 * 10; ++trial)
    {
        const VdbWordFormat format(trial % 32 + 1, trial / 32 % 2 == 1);
        std::vector<double> p(format.GetBits());
        std::generate(p.begin(), p.end(), [&] { return random() % 9 / 8.0; });
        std::sort(p.rbegin(), p.rend());
        const auto code = MakeCode(MakeNestedTable(format, p), 2);
        const uint32_t first = SAMPLE_NUMBERS - 1 - random() % 40; // Some wrap round.
        Packer packer(code, first);
        std::vector<int64_t> expected;
        size_t size = 0;
        for (uint32_t sample = 0, samples = 1 + random() % 30; sample < samples; ++sample)
        {
            std::vector<int64_t> values;
            for (uint32_t word = 0; word < 2; ++word)
            {
                const int64_t range = format.GetMax() - format.GetMin() + 1;
                const int64_t above = random() % range;
                const double u = 0x1p-64 * GetWordNumber((first + sample) % SAMPLE_NUMBERS, word);
                const int64_t step =
                    1LL << std::count_if(p.begin(), p.end(), [&](double it) { return u < it; });
                values.push_back(format.GetMin() + above);
                expected.push_back(format.GetMin() + above / step * step + (step - 1) / 2);
            }
            size = packer.GetBytesWithNext();
            packer.Add(values.data());
        }
        std::vector<uint8_t> bytes = packer.Finish();
        ASSERT_EQ(bytes.size(), size);
        bytes.resize(size + trial % 3); // A link's padding
        Unpacker unpacker;
        unpacker.AddCode(code);
        const auto samples = unpacker.Unpack(bytes.data(), bytes.size());
        ASSERT_TRUE(samples) << format.ToString();
        ASSERT_EQ(samples->values, expected) << format.ToString();
    }
}

TEST(PackedPayload, OneOrTwoWrongBitsACutOrAnotherTableAreNoticed)
{
    const auto code = MakeCode(MakeCuttingTable());
    Packer packer(code, 7);
    const VdbTrace trace = MakeTellingTrace(4);
    for (size_t at = 0; at < 12; at += 3)
    {
        packer.Add(&trace.GetValues()[at]);
    }
    const std::vector<uint8_t> bytes = packer.Finish();
    Unpacker unpacker;
    unpacker.AddCode(MakeCode(MakeNestedTable(WORDS, {1, 1, 0.5, 0.2, 0.2, 0.19})));
    EXPECT_FALSE(unpacker.Unpack(bytes.data(), bytes.size()));
    unpacker = {};
    unpacker.AddCode(code);
    ASSERT_TRUE(unpacker.Unpack(bytes.data(), bytes.size()));
    for (size_t first = 0; first < 8 * bytes.size(); ++first)
    {
        ASSERT_FALSE(unpacker.Unpack(bytes.data(), first / 8));
        for (size_t second = first; second < 8 * bytes.size(); ++second)
        {
            std::vector<uint8_t> damaged = bytes;
            damaged[first / 8] ^= 1 << first % 8;
            damaged[second / 8] ^= second == first ? 0 : 1 << second % 8;
            ASSERT_FALSE(unpacker.Unpack(damaged.data(), damaged.size()));
        }
    }
}

TEST(LeaveOut, WordsFollowTheLawOverUdpAndTcpThroughLossesInFullPackets)
{
    for (const char* protocol : {UDP, TCP})
    {
        TestNetwork network;
        Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(101));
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
        // A sample takes 3 * (16 - 3.1) bits on average, and 42 at most.
        EXPECT_NEAR(3000.0 / sent.payloads.size(), (protocol == UDP ? 109 : 107) * 8 / 38.7, 1);
        for (const auto& payload : sent.payloads)
        {
            EXPECT_THAT(payload.size(), testing::AllOf(testing::Gt(114U - 6), testing::Le(114U)));
        }
        EXPECT_EQ(network.warnings.GetText(), "");
    }
}

TEST(LeaveOut, APacketSocketFillsItsMtuAndPaddingDoesNoHarm)
{
    const NodeContainer nodes(2);
    PacketSocketHelper().Install(nodes);
    const NetDeviceContainer link = CsmaHelper().Install(nodes);
    link.Get(0)->SetMtu(30); // CSMA pads to 46.
    PacketSocketAddress address;
    address.SetSingleDevice(0);
    address.SetPhysicalAddress(link.Get(1)->GetAddress());
    address.SetProtocol(0x88B5);
    VdbTrafficHelper traffic("ns3::PacketSocketFactory", address);
    traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(0));
    const auto source = traffic.InstallSource(nodes.Get(0), MakeTellingTrace(100), 100);
    traffic.SetTable(MakeNestedTable(WORDS, {1, 1, 1, 1, 1, 1}));
    const auto sink = traffic.InstallSink(nodes.Get(1));
    const PayloadLog sent(source);
    Simulator::Run();
    Simulator::Destroy();
    EXPECT_EQ(sent.payloads.size(), 17U); // Six samples of 30 bits in each
    EXPECT_EQ(sink->GetSamples(), 100U);
    EXPECT_EQ(sink->GetStatistics().GetRmse(), 32);
}

TEST(LeaveOut, TheSinkNeedsNoTagAndDropsWhatIsDamagedOrForeign)
{
    TestNetwork network;
    network.Assign(network.Connect());
    VdbTrafficHelper traffic = network.MakeTraffic(20);
    traffic.SetTable(MakeCuttingTable());
    const auto source = traffic.InstallSource(network.nodes.Get(0), MakeTellingTrace(20), 100);
    const auto sink = traffic.InstallSink(network.nodes.Get(1));
    const ArrivalLog arrivals(sink);
    const PayloadLog sent(source);
    network.Run(2);

    std::vector<int64_t> decoded;
    sink->TraceConnectWithoutContext("Decoded", MakeBoundCallback(&Append, &decoded));
    const auto socket = Socket::CreateSocket(network.nodes.Get(0), UdpSocketFactory::GetTypeId());
    socket->Connect(InetSocketAddress("10.0.0.2", PORT));
    std::vector<uint8_t> bytes = sent.payloads.at(0);
    socket->Send(bytes.data(), bytes.size(), 0);
    bytes[20] ^= 4;
    socket->Send(bytes.data(), bytes.size(), 0);
    socket->Send(Create<Packet>(50));
    network.Run(1);
    std::vector<int64_t> expected;
    for (const VdbArrival& sample : arrivals.samples)
    {
        Append(&expected, sample.received);
    }
    EXPECT_EQ(decoded.size(), 60U);
    EXPECT_EQ(decoded, expected);
    EXPECT_EQ(sink->GetDroppedPayloads(), 2U);
    EXPECT_THAT(network.warnings.GetText(), HasSubstr("damaged"));
}

TEST(LeaveOut, EachSourceCanChangeItsOwnTableAtRunTime)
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

TEST(LeaveOut, ABusAndTheAirAndAForwarderMakeOneError)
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
    const VdbTable looser = MakeNestedTable(WORDS, {1, 1, 1, 1});
    leaf->SetTable(looser);
    EXPECT_EQ(model->GetTable()->GetProbabilities(), looser.GetProbabilities());
}

TEST(LeaveOut, ATableThatItCannotHonourIsRefused)
{
    const auto source = CreateObject<VdbSourceApplication>();
    EXPECT_THAT([&] { source->SetTable(MakeCuttingTable()); }, FailsWith("Setup()"));
    source->Setup(WORDS, 3);
    EXPECT_THAT([&] { source->SetTable(MakeLowByteTable(16)); }, FailsWith("nested draws"));
    EXPECT_THAT([&] { source->SetTable(MakeNestedTable({}, {1})); }, FailsWith("is for 8-bit"));
    EXPECT_THAT([&] { source->SetTable(MakeCuttingTable(), "x"); }, FailsWith("no field"));
    EXPECT_THAT([&] { source->ShareCuts(CreateObject<VdbErrorModel>()); }, FailsWith("SetTable()"));
    VdbProblem problem = MakeCuttingTable().GetProblem();
    problem.bound = VdbBound::Parse("power:64,2");
    problem.guarantee = VdbGuarantee::ANY_DATA;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    const VdbTable forABus(problem, MakeCuttingTable().GetProbabilities());
    EXPECT_THAT([&] { source->SetTable(forABus); }, FailsWith("errors are symmetric"));
}

} // namespace ns3::vdb
