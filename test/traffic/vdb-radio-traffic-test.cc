// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/boolean.h"
#include "ns3/i2c-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-traffic-helper.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);

VdbTable
MakeStep(uint32_t step = 78)
{
    VdbProblem problem;
    problem.format = WORDS;
    problem.draws = VdbDraws::DITHERED;
    return {problem, std::vector<VdbStep>{{step, 1}}};
}

/// Sleeping leaves in a ring round a sink, which is node 0. Those across it cannot hear each other.
class Star
{
  public:
    Star(uint32_t leaves, bool hasIp)
        : nodes(leaves + 1)
    {
        MobilityHelper().Install(nodes);
        devices = VdbLrWpanHelper().Install(nodes);
        for (uint32_t i = 1; i <= leaves; ++i)
        {
            const double bearing = 2 * M_PI * i / leaves;
            nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(
                {25 * std::cos(bearing), 25 * std::sin(bearing), 0});
            GetRadio(i)->SetSleep(true);
        }
        if (hasIp)
        {
            InternetStackHelper().Install(nodes);
            Ipv6AddressHelper addresses(Ipv6Address("2001:db8::"), Ipv6Prefix(64));
            const auto interfaces = addresses.Assign(SixLowPanHelper().Install(devices));
            traffic = {"ns3::UdpSocketFactory", Inet6SocketAddress(interfaces.GetAddress(0, 1), 9)};
        }
        else
        {
            PacketSocketHelper().Install(nodes);
            traffic = {"ns3::PacketSocketFactory",
                       VdbLrWpanHelper::GetSocketAddress(devices.Get(1), devices.Get(0))};
        }
        sink = traffic.InstallSink(nodes.Get(0));
    }

    ~Star()
    {
        Simulator::Destroy();
    }

    Ptr<VdbLrWpanRadio> GetRadio(uint32_t node) const
    {
        return VdbLrWpanHelper::GetRadio(devices.Get(node));
    }

    void Run()
    {
        traffic.AssignStreams(VdbLrWpanHelper::AssignStreams(devices, 0));
        Simulator::Stop(Seconds(100));
        Simulator::Run();
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    VdbTrafficHelper traffic;
    Ptr<VdbSinkApplication> sink;
};

/// Gives a node a sensor that takes 20 samples a second, and reads them in bursts.
Ptr<Application>
PollBursts(Ptr<Node> node, uint32_t burst, uint32_t samples)
{
    const NetDeviceContainer bus = I2cHelper().Install(node, CreateObject<Node>());
    return I2cHelper::InstallSensor(bus.Get(0),
                                    bus.Get(1),
                                    std::nullopt,
                                    VdbTrace::Synthetic(WORDS, samples),
                                    {20, samples, burst});
}

void
KeepSize(std::vector<uint32_t>* sizes, Ptr<const Packet> packet)
{
    sizes->push_back(packet->GetSize());
}

} // namespace

TEST(RadioTraffic, ByDefaultAPayloadFillsOneFrameOverUdpAndSixLowPan)
{
    std::vector<double> energiesJ;
    for (const auto& [isCoded, limit] : {std::pair(false, 0), {true, 0}, {true, 114}})
    {
        Star star(1, true);
        star.traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(limit));
        if (isCoded)
        {
            star.traffic.SetTable(MakeStep());
        }
        std::vector<uint32_t> payloads;
        star.traffic.InstallSource(star.nodes.Get(1), VdbTrace::Synthetic(WORDS, 1000), 20)
            ->TraceConnectWithoutContext("Tx", MakeBoundCallback(&KeepSize, &payloads));
        star.Run();
        EXPECT_EQ(star.sink->GetSamples(), 1000U);
        EXPECT_EQ(star.GetRadio(1)->GetCounts().frames, payloads.size());
        // A frame has 127 bytes, after 6 of the PHY's.
        EXPECT_GT(star.GetRadio(1)->GetCounts().sentBytes, (payloads.size() - 1) * (133 - 10));
        energiesJ.push_back(star.GetRadio(1)->GetEnergyJ(VdbLrWpanRadio::State::TX));
    }
    EXPECT_LT(energiesJ[1], 0.6 * energiesJ[0]);
}

TEST(RadioTraffic, LeavesWithNoStartTimesLoseNoMoreThanStaggeredOnes)
{
    constexpr uint32_t LEAVES = 12;
    enum class Start
    {
        UNSET,
        STAGGERED,
        IN_LOCKSTEP
    };

    struct Case
    {
        uint32_t samplesPerPacket;
        double rateHz;
        double maxDelayS;
        bool isPolled;
    };

    for (const Case& one : {Case{0, 100, 0, false},
                            {1, 10, 0, false},
                            {0, 50, 0.09, false},
                            {0, 100, 0, true},
                            {1, 10, 0, true},
                            {0, 50, 0.15, true}})
    {
        const double samples = one.maxDelayS > 0           ? std::ceil(one.maxDelayS * one.rateHz)
                               : one.samplesPerPacket == 0 ? 19
                                                           : 1;
        const auto countLost = [&](Start start) {
            Star star(LEAVES, false);
            star.traffic.SetSourceAttribute("SamplesPerPacket",
                                            UintegerValue(one.samplesPerPacket));
            star.traffic.SetSourceAttribute("MaxDelay", TimeValue(Seconds(one.maxDelayS)));
            const VdbTrace trace = VdbTrace::Synthetic(WORDS, 6 * samples);
            for (uint32_t i = 0; i < LEAVES; ++i)
            {
                const Ptr<Node> node = star.nodes.Get(i + 1);
                Ptr<Application> first;
                if (one.isPolled)
                {
                    const NetDeviceContainer bus = I2cHelper().Install(node, CreateObject<Node>());
                    first = I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, one.rateHz);
                    star.traffic.InstallForwarder(node, first, WORDS, 3);
                }
                else
                {
                    first = star.traffic.InstallSource(node, trace, one.rateHz);
                }
                first->SetStartTime(start == Start::STAGGERED
                                        ? Seconds(samples / one.rateHz * i / LEAVES)
                                        : NanoSeconds(start == Start::UNSET ? 0 : i));
            }
            star.Run();
            EXPECT_TRUE(one.maxDelayS == 0 || start != Start::UNSET ||
                        star.sink->GetReport().age.max < Seconds(one.maxDelayS + 0.02));
            return star.sink->GetLostSamples() / (LEAVES * 6 * samples);
        };
        SCOPED_TRACE(testing::Message() << one.rateHz << " Hz, polled: " << one.isPolled);
        EXPECT_LE(countLost(Start::UNSET), countLost(Start::STAGGERED));
        EXPECT_GT(countLost(Start::IN_LOCKSTEP), 0); // So the test can fail.
    }
}

TEST(RadioTraffic, LeavesThatCodeTheSameDataDoNotFallIntoStep)
{
    for (const bool isPolled : {false, true})
    {
        Star star(12, false);
        star.traffic.SetLossless();
        const VdbTrace trace = VdbTrace::Synthetic(WORDS, 1000);
        for (uint32_t i = 1; i <= 12; ++i)
        {
            const Ptr<Node> node = star.nodes.Get(i);
            node->GetObject<MobilityModel>()->SetPosition({10, 0.1 * i, 0});
            if (isPolled)
            {
                const NetDeviceContainer bus = I2cHelper().Install(node, CreateObject<Node>());
                const auto poller = I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, 20);
                star.traffic.InstallForwarder(node, poller, WORDS, 3);
            }
            else
            {
                star.traffic.InstallSource(node, trace, 20);
            }
        }
        star.Run();
        EXPECT_EQ(star.sink->GetSamples(), 12000U);
    }
}

TEST(RadioTraffic, LeavesKeepTheirTurnsWhenAllChangeTheirTables)
{
    for (const double maxDelayS : {0.0, 0.3})
    {
        for (const std::string start : {"unset", "staggered", "polled"})
        {
            SCOPED_TRACE(testing::Message() << start << ", MaxDelay " << maxDelayS);
            Star star(12, false);
            star.traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(19));
            star.traffic.SetSourceAttribute("MaxDelay", TimeValue(Seconds(maxDelayS)));
            const VdbTrace trace = VdbTrace::Synthetic(WORDS, 190);
            for (uint32_t i = 1; i <= 12; ++i)
            {
                const Ptr<Node> node = star.nodes.Get(i);
                if (start == "polled")
                {
                    const NetDeviceContainer bus = I2cHelper().Install(node, CreateObject<Node>());
                    const auto poller = I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, 20);
                    star.traffic.InstallForwarder(node, poller, WORDS, 3);
                    continue;
                }
                const double periodS = maxDelayS > 0 ? 0.35 : 0.95;
                star.traffic.InstallSource(node, trace, 20)
                    ->SetStartTime(Seconds(start == "staggered" ? periodS * i / 12 : 0));
            }
            Simulator::Schedule(Seconds(3.01), [&star] { star.traffic.SetTable(MakeStep()); });
            star.Run();
            EXPECT_EQ(star.sink->GetLostSamples(), 0U);
            EXPECT_TRUE(maxDelayS == 0 || star.sink->GetReport().age.max < Seconds(0.33));
        }
    }
}

TEST(RadioTraffic, LeavesThatChangeTheirTablesOftenSeldomCollide)
{
    for (const double everyS : {1.0, 10.0})
    {
        Star star(12, true);
        star.traffic.SetTable(MakeStep());
        for (uint32_t i = 1; i <= 12; ++i)
        {
            star.traffic.InstallSource(star.nodes.Get(i), VdbTrace::Synthetic(WORDS, 1200), 20);
        }
        for (int change = 1; change * everyS < 60; ++change)
        {
            Simulator::Schedule(Seconds(change * everyS), [&star, change] {
                star.traffic.SetTable(MakeStep(change % 2 == 0 ? 78 : 40));
            });
        }
        star.Run();
        // A packet that fills between two changes has no slot, and can meet one that has.
        EXPECT_LE(star.sink->GetLostSamples(), everyS > 1 ? 0U : 12U * 1200 / 100) << everyS;
    }
}

TEST(RadioTraffic, LeavesThatReadBurstsTakeTurns)
{
    struct Case
    {
        uint32_t burst;
        uint32_t samplesPerPacket;
        double maxDelayS;
        bool isCoded;
    };

    for (const Case& one : {Case{32, 0, 0, false},
                            {32, 0, 0, true},
                            {32, 12, 0, false},
                            {8, 0, 0, false},
                            {8, 0, 0, true},
                            {8, 0, 0.7, true},
                            {32, 0, 1, false}})
    {
        SCOPED_TRACE(testing::Message() << one.burst << ' ' << one.samplesPerPacket << ' '
                                        << one.maxDelayS << ' ' << one.isCoded);
        Star star(12, false);
        star.traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(one.samplesPerPacket));
        star.traffic.SetSourceAttribute("MaxDelay", TimeValue(Seconds(one.maxDelayS)));
        if (one.isCoded)
        {
            star.traffic.SetLossless();
        }
        for (uint32_t i = 1; i <= 12; ++i)
        {
            const Ptr<Node> node = star.nodes.Get(i);
            star.traffic.InstallForwarder(node, PollBursts(node, one.burst, 320), WORDS, 3);
        }
        star.Run();
        EXPECT_EQ(star.sink->GetSamples(), 12U * 320);
        EXPECT_TRUE(one.maxDelayS == 0 ||
                    star.sink->GetReport().age.max < Seconds(one.maxDelayS + 0.02));
    }
}

TEST(RadioTraffic, TheLastPacketGoesAtWhicheverLimitEndsThePolls)
{
    for (const uint32_t maxSamples : {0, 320})
    {
        Star star(1, false);
        const auto poller = PollBursts(star.nodes.Get(1), 8, 320);
        poller->SetAttribute("MaxSamples", UintegerValue(maxSamples));
        poller->SetAttribute("MaxPolls", UintegerValue(5));
        star.traffic.InstallForwarder(star.nodes.Get(1), poller, WORDS, 3);
        star.Run();
        EXPECT_EQ(star.sink->GetSamples(), 40U);
        EXPECT_EQ(star.GetRadio(1)->GetCounts().frames, 3U); // Of 19, 19 and 2
    }
}

TEST(RadioTraffic, ASampleThatIsReadJustAtMaxDelayJoinsThePacket)
{
    Star star(1, false);
    star.traffic.SetSourceAttribute("MaxDelay", TimeValue(Seconds(0.1)));
    const Ptr<Node> node = star.nodes.Get(1);
    const NetDeviceContainer bus = I2cHelper().Install(node, CreateObject<Node>());
    const auto poller =
        I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), VdbTrace::Synthetic(WORDS, 30), 20);
    std::vector<uint32_t> sizes;
    const auto note = +[](std::vector<uint32_t>* all, Ptr<const Packet> packet) {
        all->push_back(packet->GetSize());
    };
    star.traffic.InstallForwarder(node, poller, WORDS, 3)
        ->TraceConnectWithoutContext("Tx", MakeBoundCallback(note, &sizes));
    star.Run();
    EXPECT_EQ(sizes, std::vector<uint32_t>(10, 3 * 6)); // Those of 0, 50 and 100 ms
}

TEST(RadioTraffic, MoreSamplesThanTheRadioCarriesAreLost)
{
    Star star(1, false);
    star.traffic.InstallSource(star.nodes.Get(1), VdbTrace::Synthetic(WORDS), 10000);
    star.Run();
    // At 250 kbit/s, two seconds carry no more than 10,400 samples of 48 bits.
    EXPECT_GT(star.sink->GetLostSamples(), 20000U - 10400);
    EXPECT_EQ(star.sink->GetLostSamples() + star.sink->GetSamples(), 20000U);
    EXPECT_LT(star.sink->GetMaxDelay(), Seconds(0.5));
    EXPECT_FALSE(star.sink->Holds(VdbBound::Parse("power:64,2")));
}

} // namespace ns3::vdb
