// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/i2c-helper.h"

#include <cmath>

namespace ns3::vdb
{

using testing::ElementsAre;
using testing::HasSubstr;

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);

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

TEST(Forwarder, ItSendsItsLastSamplesOrTheyCountAsLost)
{
    for (const bool isLastLost : {false, true})
    {
        Chain chain(1, 100);
        chain.AddSource({5}, 1090);
        chain.Lose(isLastLost ? std::list<uint32_t>{1089} : std::list<uint32_t>{});
        chain.network.Run(20);
        EXPECT_EQ(chain.sink->GetSamples(), isLastLost ? 1000U : 1090U);
        EXPECT_EQ(chain.sink->GetLostSamples(), isLastLost ? 90U : 0U);
    }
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

TEST(Fill, ASignalThatLostMostSamplesDoesNotHoldAndHoldsWarns)
{
    Chain chain(1, 1);
    chain.firstLink.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(MakeLoss(0.92)));
    chain.AddSource({0, 3000, -2000, 500, 7000}, 1000);
    chain.network.Run(20);
    const VdbBound bound = VdbBound::Parse("power:64,2");
    EXPECT_FALSE(chain.sink->SignalHolds(bound));
    EXPECT_EQ(chain.network.warnings.GetText(), "");
    EXPECT_TRUE(chain.sink->Holds(bound));
    EXPECT_THAT(chain.network.warnings.GetText(), HasSubstr("lost over a tenth"));
}

TEST(Source, SamplesThatItIsHandedGoBetweenThoseOfItsTrace)
{
    Chain chain(3, 1);
    const auto source = chain.AddSource({10, 11, 12});
    const ArrivalLog arrivals(chain.sink);
    chain.network.Run(1.005);
    source->Forward({70}, {71});
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    EXPECT_THAT(chain.sink->GetSignal(source), ElementsAre(10, 71, 11, 12));
    std::map<int64_t, int64_t> truthsByMs;
    for (const VdbArrival& sample : arrivals.samples)
    {
        truthsByMs[std::llround(1000 * sample.time.GetSeconds())] = sample.sent[0];
    }
    EXPECT_EQ(truthsByMs, (decltype(truthsByMs){{1000, 10}, {1005, 70}, {1010, 11}, {1020, 12}}));
    EXPECT_EQ(chain.sink->GetLostSamples(), 0U);
}

TEST(Source, ItsIdDependsOnItsNodeAlone)
{
    std::vector<uint64_t> ids;
    for (const bool hasOthers : {false, true})
    {
        Chain chain(1, 1);
        if (hasOthers)
        {
            CreateObject<VdbSourceApplication>()->GetId();
            chain.first->InstallSink(chain.network.nodes.Get(0));
        }
        EXPECT_NE(chain.AddSource({0})->GetId(), chain.forwarder->GetId());
        ids.push_back(chain.AddSource({0})->GetId());
    }
    EXPECT_EQ(ids[0], ids[1]);
}

} // namespace ns3::vdb
