// SPDX-License-Identifier: GPL-2.0-only

#include "../network/vdb-test-network.h"
#include "model/traffic/vdb-gap-filler.h"
#include "vdb-test-carrier.h"

#include "ns3/i2c-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"

#include <algorithm>
#include <cmath>
#include <malloc.h>
#include <random>

namespace ns3::vdb
{

using testing::ElementsAre;

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);
const VdbBound EXACT = VdbBound::Parse("steps:0=0");

/// Sources on the first of three nodes, a forwarder on the second, and a sink on each but the
/// first.
struct Chain
{
    Chain(uint32_t firstSamples, uint32_t secondSamples)
    {
        network.Assign(firstLink);
        first = network.MakeTraffic(firstSamples);
        relay = first->InstallSink(network.nodes.Get(1));
        network.Assign(network.Connect("p2p", 1));
        VdbTrafficHelper second = network.MakeTraffic(secondSamples);
        second.SetSinkAttribute("Fill", StringValue("linear"));
        forwarder = second.InstallForwarder(network.nodes.Get(1), relay, WORDS, 1);
        sink = second.InstallSink(network.nodes.Get(2));
    }

    Ptr<VdbSourceApplication> AddSource(const std::vector<int64_t>& values, uint64_t samples = 0)
    {
        return first->InstallSource(network.nodes.Get(0), {WORDS, values}, 100, samples);
    }

    /// The first link loses the packets with these numbers, from 0.
    void Lose(const std::list<uint32_t>& packets) const
    {
        const auto loss = CreateObject<ReceiveListErrorModel>();
        loss->SetList(packets);
        firstLink.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(loss));
    }

    TestNetwork network{3};
    NetDeviceContainer firstLink{network.Connect()};
    std::optional<VdbTrafficHelper> first;
    Ptr<VdbSinkApplication> relay;
    Ptr<VdbSourceApplication> forwarder;
    Ptr<VdbSinkApplication> sink;
};

/// Hands a source one sample a millisecond, as a poller would.
void
Hand(Ptr<VdbSourceApplication> source, const VdbTrace* trace, uint64_t index, uint64_t end)
{
    const auto first = trace->GetValues().begin() + index % trace->GetSamples() * 3;
    source->Forward({first, first + 3}, {first, first + 3});
    if (index + 1 < end)
    {
        Simulator::Schedule(MilliSeconds(1), &Hand, source, trace, index + 1, end);
    }
}

/// A source of so many samples of a trace, a millisecond apart: its own, or handed to it.
Ptr<VdbSourceApplication>
AddEither(Carrier& carrier, const VdbTrace& trace, uint64_t samples, bool isHanded)
{
    if (!isHanded)
    {
        return carrier.AddSource(trace, 1000, samples);
    }
    const auto source = CreateObject<VdbSourceApplication>();
    source->Setup(VdbSampleLayout({VdbField::Words("value", WORDS, 3)}));
    source->SetAttribute("MaxPacketBytes", UintegerValue(carrier.frameBytes));
    CreateObject<Node>()->AddApplication(source);
    carrier.Attach(source);
    carrier.sink->AddSource(source);
    Simulator::Schedule(MilliSeconds(1), &Hand, source, &trace, 0, samples);
    Simulator::Schedule(MilliSeconds(samples + 1), &VdbSourceApplication::Flush, source);
    return source;
}

} // namespace

TEST(Forwarder, LossesAndDelayCountFromTheFirstSource)
{
    Chain chain(1, 1);
    chain.firstLink.Get(0)->GetChannel()->SetAttribute("Delay", StringValue("100ms"));
    chain.firstLink.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.5)));
    const auto source = chain.AddSource({10, 11, 12, 13, 14, 15, 16}, 1000);
    const ArrivalLog arrivals(chain.sink);
    chain.network.Run(20);
    EXPECT_NEAR(chain.sink->GetLostSamples(), 500, GetCountTolerance(500));
    EXPECT_EQ(chain.sink->GetLostSamples(), chain.relay->GetLostSamples());
    // Twice 32 bytes at 10 Mbit/s, and the two wires
    EXPECT_NEAR(chain.sink->GetMeanDelay().GetSeconds(), 0.101 + 2 * 25.6e-6, 4e-9);
    ASSERT_EQ(arrivals.samples.size(), 1000 - chain.sink->GetLostSamples());
    for (const VdbArrival& sample : arrivals.samples)
    {
        EXPECT_EQ(sample.source, source);
        EXPECT_NEAR(sample.time.GetSeconds(), 1 + sample.index / 100.0, 2e-9);
        EXPECT_THAT(sample.received, ElementsAre(10 + sample.index % 7));
    }
}

TEST(Forwarder, OneLeafOfTenCannotHideBehindIt)
{
    Chain chain(10, 25);
    for (int leaf = 0; leaf < 9; ++leaf)
    {
        chain.AddSource({0}, 200);
    }
    const auto bad = chain.AddSource({0}, 200);
    bad->SetTable(MakeNestedTable(WORDS, {1, 1, 1, 1}));
    chain.network.Run(5);
    const VdbBound bound = VdbBound::Parse("steps:0=0.2");
    EXPECT_EQ(chain.sink->GetSamples(), 2000U);
    EXPECT_TRUE(chain.sink->GetStatistics(chain.forwarder, 0).Holds(bound));
    EXPECT_EQ(chain.sink->GetStatistics(bad, 0).GetMeanError(), 7);
    EXPECT_FALSE(chain.relay->Holds(bound));
    EXPECT_FALSE(chain.sink->Holds(bound));
}

TEST(Forwarder, APollersSamplesKeepTheirTimesAndTrueValues)
{
    Chain chain(100, 100);
    const NetDeviceContainer bus =
        I2cHelper().Install(chain.network.nodes.Get(0), CreateObject<Node>());
    const auto poller = I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), {WORDS, {3, 9}}, 100, 290);
    poller->SetStartTime(Seconds(2));
    const auto leaf = chain.first->InstallForwarder(chain.network.nodes.Get(0), poller, WORDS, 1);
    chain.Lose({1});
    const ArrivalLog arrivals(chain.sink);
    chain.network.Run(10);
    ASSERT_EQ(arrivals.samples.size(), 190U);
    EXPECT_EQ(chain.sink->GetLostSamples(), 100U);
    const VdbArrival& last = arrivals.samples.back();
    EXPECT_EQ(last.source, leaf);
    EXPECT_EQ(last.index, 289U);
    EXPECT_THAT(last.sent, ElementsAre(9));
    EXPECT_NEAR(last.time.GetSeconds(), 4.89, 2e-4); // A read takes that long.
    EXPECT_NEAR(chain.sink->GetMeanAge().GetSeconds(), (100 * 0.495 + 90 * 0.445) / 190, 3e-3);
    EXPECT_EQ(chain.sink->GetSignalStatistics().GetWords(), 290U);
    EXPECT_EQ(chain.sink->GetSignalStatistics().GetMaxDeviation(), 6U);
}

TEST(Fill, LostSamplesAreHeldOrLieOnStraightLines)
{
    Chain chain(1, 1);
    const auto source = chain.AddSource({0, 10, 20, 0, 40, 50, 70});
    chain.Lose({0, 2, 3, 6});
    chain.network.Run(2);
    EXPECT_THAT(chain.sink->GetSignal(source), ElementsAre(10, 10, 20, 30, 40, 50, 50));
    EXPECT_DOUBLE_EQ(chain.sink->GetSignalStatistics().GetRmse(), std::sqrt(1400 / 7.0));
    chain.sink->SetAttribute("Fill", StringValue("hold"));
    EXPECT_THAT(chain.sink->GetSignal(source), ElementsAre(10, 10, 10, 10, 40, 50, 50));
    EXPECT_THAT([&] { chain.relay->GetSignal(source); }, FailsWith("Fill"));
    EXPECT_THAT([&] { chain.sink->GetSignal(chain.forwarder); }, FailsWith("first source"));
    EXPECT_FALSE(chain.relay->SetAttributeFailSafe("Fill", StringValue("hold")));
}

TEST(Forwarder, ARelayOverPacketSocketsMeasuresAgainstTheFirstValues)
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

TEST(Sink, ItReportsDelay)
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

TEST(Forwarder, ItSendsWhatWaitsWhenItsSourceIsStopped)
{
    for (const uint32_t firstSamples : {1, 7}) // The last has come by then, or has yet to go.
    {
        Chain chain(firstSamples, 100);
        chain.AddSource({5}, 1000)->SetStopTime(MilliSeconds(2499));
        chain.network.Run(20);
        EXPECT_EQ(chain.sink->GetReport(chain.forwarder).arrivedSamples, 150U);
    }
}

TEST(Forwarder, ItSendsItsLastSamplesAndThoseThatWaitAreNoLoss)
{
    for (const bool isLastLost : {false, true})
    {
        Chain chain(1, 100);
        chain.AddSource({5}, 1090);
        chain.Lose(isLastLost ? std::list<uint32_t>{1089} : std::list<uint32_t>{});
        chain.network.Run(20);
        const VdbSinkReport report = chain.sink->GetReport(chain.forwarder);
        EXPECT_EQ(report.arrivedSamples, isLastLost ? 1000U : 1090U);
        EXPECT_EQ(report.pendingSamples, isLastLost ? 89U : 0U);
        EXPECT_EQ(report.lostSamples, isLastLost ? 1U : 0U);
    }
}

TEST(Sink, TheVerdictCoversLostSamplesAsTheCommandFillsThemIn)
{
    const VdbTrace trace = VdbTrace::Synthetic(WORDS, 1000);
    constexpr uint64_t SAMPLES = 12000; // So that most gaps are closed
    for (const auto& [fill, isHanded] :
         {std::pair("none", false), {"none", true}, {"hold", true}, {"linear", false}})
    {
        Carrier carrier(60);
        carrier.sink->SetAttribute("Fill", StringValue(fill));
        // A tenth are lost, and some are overtaken, or come twice.
        std::mt19937 random(1);
        carrier.route = [&](uint64_t packet) -> std::vector<Time> {
            const uint32_t fate = packet == 0 || packet >= 1198 ? 0 : random() % 10;
            return fate == 0   ? std::vector<Time>()
                   : fate == 1 ? std::vector{MilliSeconds(1), MilliSeconds(25)}
                               : std::vector{MilliSeconds(fate == 2 ? 45 : 1)};
        };
        AddEither(carrier, trace, SAMPLES, isHanded);
        ArrivalLog arrivals(carrier.sink);
        Simulator::Run();

        std::sort(arrivals.samples.begin(), arrivals.samples.end(), [](auto& one, auto& other) {
            return one.index < other.index;
        });
        VdbStatistics expected;
        GapFiller filler([&](uint64_t index, const std::vector<int64_t>& words) {
            for (size_t word = 0; word < 3; ++word)
            {
                expected.Add(trace.GetValues()[index % 1000 * 3 + word], words[word]);
            }
        });
        for (const VdbArrival& sample : arrivals.samples)
        {
            filler.Add(sample.index, sample.received);
        }
        filler.Finish(SAMPLES);
        const VdbSinkReport report = carrier.sink->GetReport();
        EXPECT_EQ(report.arrivedSamples, 10 * carrier.delivered);
        EXPECT_EQ(report.lostSamples, SAMPLES - report.arrivedSamples);
        EXPECT_EQ(report.deviations.GetWords(), 3 * SAMPLES);
        EXPECT_EQ(report.deviations.GetRmse(), expected.GetRmse());
        EXPECT_EQ(report.deviations.GetMeanError(), expected.GetMeanError());
        EXPECT_EQ(carrier.sink->GetStatistics().GetRmse(), 0);
        EXPECT_FALSE(carrier.sink->Holds(VdbBound::Parse("power:64,2")));
        EXPECT_TRUE(carrier.sink->Holds(VdbBound::Parse("steps:0=0.15")));
    }
}

TEST(Sink, SamplesThatWaitOrAreOnTheirWayAreNoLoss)
{
    Carrier carrier(60);
    carrier.route = [](uint64_t) { return std::vector{MilliSeconds(25)}; };
    carrier.AddSource(VdbTrace::Synthetic(WORDS, 1000), 1000);
    carrier.AddSource(VdbTrace::Synthetic(WORDS, 1000), 1); // Its first packet has yet to fill.
    Simulator::Stop(MicroSeconds(504500));
    Simulator::Run();
    Simulator::Destroy();
    const VdbSinkReport report = carrier.sink->GetReport();
    EXPECT_EQ(report.arrivedSamples, 480U);
    EXPECT_EQ(report.pendingSamples, 20U + 5 + 1);
    EXPECT_EQ(report.lostSamples, 0U);
    EXPECT_TRUE(carrier.sink->Holds(EXACT));
}

TEST(Sink, TheBacklogOfAnOverloadedLinkIsLost)
{
    // A packet of 10 samples is made every 10 ms, and takes 50 ms of the link.
    Carrier carrier(60);
    carrier.route = [](uint64_t packet) { return std::vector{MilliSeconds(50 + 40 * packet)}; };
    carrier.AddSource(VdbTrace::Synthetic(WORDS, 20000), 1000);
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    const VdbSinkReport report = carrier.sink->GetReport();
    EXPECT_EQ(report.arrivedSamples, 1990U);
    EXPECT_NEAR(report.pendingSamples, 1100, 10); // Those of 1 s and twice 50 ms
    EXPECT_FALSE(carrier.sink->Holds(VdbBound::Parse("power:64,2")));
}

TEST(Sink, ALinkThatDiesLosesAllThatIsOverdue)
{
    Carrier carrier(60);
    carrier.route = [](uint64_t packet) { return std::vector(packet < 10, MilliSeconds(4)); };
    carrier.AddSource(VdbTrace::Synthetic(WORDS, 1000), 1000);
    Simulator::Stop(MicroSeconds(504500));
    Simulator::Run();
    EXPECT_EQ(carrier.sink->GetLostSamples(), 390U); // The packet of 499 ms may still come.
    EXPECT_FALSE(carrier.sink->Holds(VdbBound::Parse("power:64,2")));
}

TEST(Sink, TheLastPacketIsLostIfNoEventIsLeftToBringIt)
{
    Carrier carrier(60);
    carrier.route = [](uint64_t packet) { return std::vector(packet < 9, MilliSeconds(4)); };
    carrier.AddSource(VdbTrace::Synthetic(WORDS, 100), 1000);
    Simulator::Run();
    EXPECT_EQ(carrier.sink->GetLostSamples(), 10U);
    Simulator::Destroy();
    EXPECT_EQ(carrier.sink->GetLostSamples(), 10U);
    EXPECT_FALSE(carrier.sink->Holds(EXACT));
}

TEST(Sink, SilentNodesCount)
{
    for (const uint64_t heard : {1, 0})
    {
        Carrier carrier(60);
        carrier.route = [&](uint64_t packet) { return std::vector(packet < heard, Time()); };
        for (int node = 0; node < 12; ++node)
        {
            carrier.AddSource({WORDS, {30}}, 10, 20);
        }
        Simulator::Run();
        EXPECT_EQ(carrier.sink->GetLostSamples(), 20 * (12 - heard));
        EXPECT_DOUBLE_EQ(carrier.sink->GetSignalStatistics().GetRmse(),
                         30 * std::sqrt((12 - heard) / 12.0));
        // Not even a bound that their filling keeps
        EXPECT_FALSE(carrier.sink->Holds(VdbBound::Parse("steps:30=0")));
    }
}

TEST(Sink, EachSourceHasItsOwnLossDelayAndDistortion)
{
    Carrier carrier(2);
    // They send in turn. The first has delays of 1 to 100 ms, and the second loses every other.
    carrier.route = [](uint64_t packet) {
        return packet % 2 == 0 ? std::vector{MilliSeconds(1 + packet / 2)}
                               : std::vector(packet % 4 == 1, MilliSeconds(7));
    };
    const auto near = carrier.AddSource({WORDS, {0, 8}}, 1, 100);
    const auto far = carrier.AddSource({WORDS, {0, 8}}, 1, 100);
    Simulator::Run();
    const VdbSinkReport first = carrier.sink->GetReport(near);
    EXPECT_EQ(first.lostSamples, 0U);
    EXPECT_EQ(first.deviations.GetRmse(), 0);
    EXPECT_EQ(first.delay.mean, MicroSeconds(50500));
    EXPECT_GE(first.delay.p95, MilliSeconds(95));
    EXPECT_LT(first.delay.p95, MicroSeconds(95950));
    EXPECT_EQ(first.delay.max, MilliSeconds(100));
    const VdbSinkReport second = carrier.sink->GetReport(far);
    EXPECT_EQ(second.lostSamples, 50U);
    EXPECT_DOUBLE_EQ(second.deviations.GetRmse(), std::sqrt(32));
    EXPECT_EQ(second.age.p95, MilliSeconds(7));
    EXPECT_THAT([&] { CreateObject<VdbSinkApplication>()->GetReport(far); }, FailsWith("no such"));
}

TEST(Sink, MemoryDoesNotGrowWithTheSamples)
{
    const VdbTrace trace(WORDS, {1, 2, 3, 40, 50, 60, 7, 8, 9}, 3);
    const auto measure = [&](uint64_t samples, bool isHanded, uint64_t heardPackets) {
        const auto getHeapBytes = [] { return 1.0 * mallinfo2().uordblks + mallinfo2().hblkhd; };
        Carrier carrier(600);
        carrier.route = [&](uint64_t packet) {
            return std::vector(packet % 7 != 0 && packet < heardPackets, MilliSeconds(1));
        };
        AddEither(carrier, trace, samples, isHanded);
        const double before = getHeapBytes();
        Simulator::Run();
        EXPECT_EQ(carrier.sink->GetSamples() + carrier.sink->GetLostSamples(), samples);
        return getHeapBytes() - before;
    };
    measure(10000, false, UINT64_MAX); // ns-3 fills its registry and its free lists once.
    // One bit for each further sample would be 11 kB.
    EXPECT_LT(measure(100000, false, UINT64_MAX), measure(10000, false, UINT64_MAX) + 5e3);
    EXPECT_LT(measure(100100, true, UINT64_MAX), measure(9100, true, UINT64_MAX) + 5e3);
    EXPECT_LT(measure(230000, true, 3), measure(140000, true, 3) + 10e3);
}

} // namespace ns3::vdb
