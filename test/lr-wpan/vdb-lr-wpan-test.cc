// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "model/lr-wpan/vdb-lr-wpan-phy.h"
#include "model/packet/vdb-layout-tag.h"
#include "model/packet/vdb-packet-rewrite.h"
#include "vdb-test-support.h"

#include "ns3/basic-energy-source.h"
#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/rv-battery-model.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-statistics.h"
#include "ns3/vdb-traffic-helper.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <type_traits>

namespace ns3::vdb
{
namespace
{

using State = VdbLrWpanRadio::State;

/// ns-3's noise in the channel, and that of a CC2420, whose sensitivity is 11.58 dB worse.
constexpr double STOCK_NOISE_DBM = -106.987;
constexpr double CC2420_NOISE_DBM = STOCK_NOISE_DBM + 11.58;

/// Where a signal that was sent at 0 dBm has this power, under ns-3's default path loss.
double
GetDistanceM(double powerDbm)
{
    return std::pow(10, (-46.6777 - powerDbm) / 30);
}

NodeContainer
Place(const std::vector<double>& positionsM)
{
    NodeContainer nodes(positionsM.size());
    for (size_t i = 0; i < positionsM.size(); ++i)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({positionsM[i], 0, 0});
        nodes.Get(i)->AggregateObject(place);
    }
    return nodes;
}

Ptr<LrWpanNetDevice>
AsLrWpan(Ptr<NetDevice> device)
{
    return DynamicCast<LrWpanNetDevice>(device);
}

void
SendZeros(Ptr<NetDevice> from, Address to, uint32_t bytes)
{
    from->Send(Create<Packet>(bytes), to, 0);
}

/// Sets an attribute to a channel or a power. From ns-3.39 on, the request takes a Ptr.
template <typename Pointer>
void
Retune(LrWpanPhy& phy,
       void (LrWpanPhy::*request)(AnyPhyAttribute, Pointer),
       AnyPhyAttribute attribute,
       uint8_t value)
{
    std::remove_reference_t<decltype(*std::declval<Pointer>())> attributes{};
    attributes.phyCurrentChannel = value;
    attributes.phyTransmitPower = value;
    (phy.*request)(attribute, Pointer(&attributes));
}

VdbProblem
MakeProblem()
{
    VdbProblem problem;
    problem.format = VdbWordFormat(16, true, VdbWordFormat::ByteOrder::LITTLE);
    problem.bound = VdbBound::Parse("power:64,2");
    return problem;
}

/// Device 0 receives, and the others send payloads of zeros.
class LrWpan : public testing::Test
{
  protected:
    void TearDown() override
    {
        Simulator::Destroy();
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
    }

    /// The senders sleep.
    void Install(const VdbLrWpanHelper& radios, const std::vector<double>& positionsM)
    {
        m_devices = radios.Install(Place(positionsM));
        VdbLrWpanHelper::AssignStreams(m_devices, 0);
        for (uint32_t i = 1; i < m_devices.GetN(); ++i)
        {
            GetRadio(i)->SetSleep(true);
        }
        Listen();
    }

    void Listen()
    {
        m_payloads.clear();
        m_devices.Get(0)->SetReceiveCallback(MakeCallback(&LrWpan::Receive, this));
    }

    bool Receive(Ptr<NetDevice> /* device */,
                 Ptr<const Packet> packet,
                 uint16_t /* protocol */,
                 const Address& /* from */)
    {
        m_payloads.emplace_back(packet->GetSize());
        packet->CopyData(m_payloads.back().data(), packet->GetSize());
        m_lastArrival = Simulator::Now();
        return true;
    }

    /// Has a device send a frame in each 20 ms, from 20 ms on.
    void Send(uint32_t from, uint32_t frames, uint32_t bytes, Time offset = Seconds(0))
    {
        for (uint32_t frame = 1; frame <= frames; ++frame)
        {
            Simulator::Schedule(MilliSeconds(20 * frame) + offset,
                                &SendZeros,
                                m_devices.Get(from),
                                m_devices.Get(0)->GetAddress(),
                                bytes);
        }
    }

    static void Run(double seconds)
    {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    Ptr<VdbLrWpanRadio> GetRadio(uint32_t device) const
    {
        return VdbLrWpanHelper::GetRadio(m_devices.Get(device));
    }

    template <typename Source = BasicEnergySource>
    Ptr<Source> AddBattery(uint32_t device, double energyJ)
    {
        const auto battery = CreateObject<Source>();
        battery->SetAttributeFailSafe("BasicEnergySourceInitialEnergyJ", DoubleValue(energyJ));
        battery->SetNode(m_devices.Get(device)->GetNode());
        GetRadio(device)->SetBattery(battery);
        battery->Initialize();
        Simulator::ScheduleDestroy(&Source::Dispose, battery);
        return battery;
    }

    NetDeviceContainer m_devices;
    std::vector<std::vector<uint8_t>> m_payloads;
    Time m_lastArrival;
};

TEST_F(LrWpan, AFrameCostsWhatACountByHandGivesAndTheBatteryLosesThat)
{
    VdbLrWpanHelper radios;
    radios.SetTxPower(-5);
    Install(radios, {0, 3});
    AsLrWpan(m_devices.Get(1))->GetCsmaCa()->SetMacMinBE(0); // No backoff
    const auto battery = AddBattery(1, 1);
    Send(1, 1, 50);
    Run(0.5);

    const double txS = (6 + 9 + 50 + 2) * 32e-6;
    // Carrier sense, two turnarounds, the acknowledgement, and 3 m there and back.
    const double rxS = 128e-6 + 2 * 192e-6 + 11 * 32e-6 + 20e-9;
    const double startupJ = 3 * (1.6e-3 * 426e-6 + 194e-6 * 18.8e-3);
    const double sleepJ = 3 * 0.02e-6 * (0.5 - txS - rxS - 1794e-6);
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(State::TX), 3 * 13.9e-3 * txS, 1e-12);
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(State::RX), 3 * 18.8e-3 * rxS, 1e-12);
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(State::STARTUP), startupJ, 1e-12);
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(State::SLEEP), sleepJ, 1e-12);
    EXPECT_NEAR(1 - battery->GetRemainingEnergy(),
                3 * 13.9e-3 * txS + 3 * 18.8e-3 * rxS + startupJ + sleepJ,
                1e-9);
    EXPECT_EQ(GetRadio(1)->GetCounts().sentBytes, 67U);
    // The frame waits for the start-up. The receiver pays for its acknowledgement.
    EXPECT_EQ(m_lastArrival, MicroSeconds(20000 + 1794 + 128 + 192 + 2144) + NanoSeconds(10));
    EXPECT_NEAR(GetRadio(0)->GetEnergyJ(), 3 * (18.8e-3 * 0.5 - 4.9e-3 * 352e-6), 1e-12);
    EXPECT_EQ(GetRadio(0)->GetCounts().attempts, 0U);
}

TEST_F(LrWpan, ListensForTheMeanBackoffAndRetriesAsOftenAsItMay)
{
    VdbLrWpanHelper radios;
    radios.SetRetries(1);
    Install(radios, {0, 1000});
    Send(1, 500, 50);
    Run(11);
    EXPECT_EQ(GetRadio(1)->GetCounts().frames, 500U);
    EXPECT_EQ(GetRadio(1)->GetCounts().attempts, 1000U);
    // 0 to 7 periods of 320 us, whose deviation is 733 us; and 864 us of waiting in vain.
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(State::RX) / (3 * 18.8e-3) / 1000,
                3.5 * 320e-6 + 128e-6 + 192e-6 + 864e-6,
                4 * 733e-6 / std::sqrt(1000));
}

TEST_F(LrWpan, LosesOneFrameInAHundredAtItsSensitivityOnAnyChannel)
{
    VdbLrWpanHelper radios;
    radios.SetTransceiver("nrf52840");
    radios.SetTxPower(-40);
    radios.SetRetries(0);
    Install(radios, {0, GetDistanceM(-100 + 40)});
    for (uint32_t i = 0; i < 2; ++i)
    {
        Retune(*AsLrWpan(m_devices.Get(i))->GetPhy(),
               &LrWpanPhy::PlmeSetAttributeRequest,
               phyCurrentChannel,
               26);
    }
    Send(1, 3000, 20 - 11);
    Run(61);
    EXPECT_NEAR(3000 - m_payloads.size(), 30, 4 * std::sqrt(30));
}

TEST_F(LrWpan, DeliversAsManyIntactFramesAsStockNs3)
{
    constexpr uint32_t FRAMES = 400;
    const auto countIntact = [&](bool isStock, double sinrDb, bool hasInterferer) {
        const double noiseDbm = isStock ? STOCK_NOISE_DBM : CC2420_NOISE_DBM;
        // The interferer is as strong as the noise, and hidden from the sender.
        const std::vector positionsM{0.0,
                                     GetDistanceM(noiseDbm + sinrDb + (hasInterferer ? 3.01 : 0)),
                                     -GetDistanceM(noiseDbm)};
        Simulator::Destroy();
        std::optional<LrWpanHelper> stock; // Its channel ends with it.
        if (isStock)
        {
            m_devices = stock.emplace().Install(Place(positionsM));
            stock->AssignStreams(m_devices, 100);
            for (uint32_t i = 0; i < 3; ++i)
            {
                m_devices.Get(i)->SetAddress(Mac16Address(Concat("00:0", i + 1).c_str()));
            }
            Listen();
        }
        else
        {
            VdbLrWpanHelper radios;
            radios.KeepDamagedFrames(MakeProblem(), 1e-3);
            Install(radios, positionsM);
        }
        for (uint32_t i = 1; i < 3; ++i)
        {
            AsLrWpan(m_devices.Get(i))->GetCsmaCa()->SetMacMinBE(0);
            m_devices.Get(i)->SetAttribute("UseAcks", BooleanValue(false));
        }
        Send(1, FRAMES, isStock ? 52 : 50);
        Send(2, hasInterferer ? FRAMES : 0, isStock ? 72 : 70, MicroSeconds(250));
        Run(0.02 * (FRAMES + 1));
        return m_payloads.size() - (isStock ? 0.0 : GetRadio(0)->GetCounts().damagedFrames);
    };
    for (const bool hasInterferer : {false, true})
    {
        for (const double sinrDb : {-3.0, -2.0, -1.0, -0.5, 0.0, 2.0})
        {
            const double stock = countIntact(true, sinrDb, hasInterferer);
            const double ours = countIntact(false, sinrDb, hasInterferer);
            const double mean = (stock + ours) / 2;
            EXPECT_NEAR(ours, stock, 4 * std::sqrt(2 * mean * (1 - mean / FRAMES)))
                << sinrDb << " dB, interferer " << hasInterferer;
            EXPECT_TRUE(sinrDb != -1 || (stock > 0.4 * FRAMES && stock < 0.7 * FRAMES)) << stock;
        }
    }
}

TEST_F(LrWpan, KeepsDamagedFramesAsOftenAsIndependentSymbolsWould)
{
    constexpr uint32_t FRAMES = 4000;
    constexpr double SINR_DB = -1;
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
    VdbLrWpanHelper radios;
    radios.SetRetries(0);
    ASSERT_EQ(radios.KeepDamagedFrames(MakeProblem(), 3e-3), 10U);
    Install(radios, {0, GetDistanceM(CC2420_NOISE_DBM + SINR_DB)});
    Send(1, FRAMES, 100);
    Run(0.02 * (FRAMES + 1));

    const double right =
        CreateObject<LrWpanErrorModel>()->GetChunkSuccessRate(std::pow(10, SINR_DB / 10), 4);
    // Both headers and the check; and in a word one symbol that is checked, and one half checked.
    const double kept =
        std::pow(right, 2 * (6 + 9 + 2) + 50) * std::pow(right + (1 - right) * 3 / 15, 50);
    EXPECT_NEAR(m_payloads.size(), FRAMES * kept, 4 * std::sqrt(FRAMES * kept * (1 - kept)));
    std::array<double, 16> wrong{};
    for (const auto& payload : m_payloads)
    {
        ASSERT_EQ(payload.size(), 100U);
        for (size_t bit = 0; bit < 800; ++bit)
        {
            wrong.at(bit % 16) += payload[bit / 8] >> (bit % 8) & 1;
        }
    }
    for (size_t bit = 0; bit < 16; ++bit)
    {
        const double share = bit < 8 ? 8.0 / 15 : (bit < 10 ? 2.0 / 15 : 0);
        const double mean = 50 * m_payloads.size() * (1 - right) * share;
        EXPECT_NEAR(wrong.at(bit), mean, 4 * std::sqrt(mean)) << "bit " << bit;
    }
}

TEST_F(LrWpan, DamageKeepsTheBoundAtEveryDistanceAndUnderFading)
{
    const VdbProblem problem = MakeProblem();
    for (const bool fades : {false, true})
    {
        uint64_t damaged = 0;
        for (const double sinrDb : {-2.0, -1.0, -0.5, 0.0, 1.0, 6.0})
        {
            Simulator::Destroy();
            VdbLrWpanHelper radios;
            radios.KeepDamagedFrames(problem, 1e-3);
            if (fades)
            {
                const auto fading = CreateObject<NakagamiPropagationLossModel>();
                fading->AssignStreams(50);
                radios.GetChannel()->AddPropagationLossModel(fading);
            }
            Install(radios, {0, GetDistanceM(CC2420_NOISE_DBM + sinrDb)});
            Send(1, 300, 112);
            Run(10);
            VdbStatistics deviations;
            for (const auto& payload : m_payloads)
            {
                for (size_t at = 0; at < payload.size(); at += 2)
                {
                    const int64_t value = problem.format.Read(&payload[at]);
                    ASSERT_EQ(value >> 10, 0) << "A checked bit has changed.";
                    deviations.Add(0, value);
                }
            }
            EXPECT_TRUE(m_payloads.empty() || deviations.Holds(problem.bound)) << sinrDb;
            // Below -0.53 dB the chance of a wrong bit is past the limit.
            EXPECT_TRUE(fades || sinrDb > -1 || GetRadio(0)->GetCounts().damagedFrames == 0);
            damaged += GetRadio(0)->GetCounts().damagedFrames;
        }
        EXPECT_GT(damaged, 5U);
    }
}

void
Count(int* count)
{
    ++*count;
}

TEST_F(LrWpan, AnEmptyBatterySilencesASenderWithFramesInItsQueue)
{
    Install({}, {0, 3});
    const auto battery = AddBattery(1, 0.01);
    int depletions = 0;
    GetRadio(1)->TraceConnectWithoutContext("Depleted", MakeBoundCallback(&Count, &depletions));
    for (int burst = 0; burst < 10; ++burst)
    {
        Send(1, 20, 100);
    }
    Run(5);
    EXPECT_EQ(depletions, 1);
    EXPECT_EQ(GetRadio(1)->GetState(), State::OFF);
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(), 0.009, 0.0002); // ns-3 keeps a tenth in reserve.
    EXPECT_NEAR(GetRadio(1)->GetEnergyJ(), 0.01 - battery->GetRemainingEnergy(), 1e-9);
    EXPECT_LT(m_lastArrival, GetRadio(1)->GetLifetime().value() + MilliSeconds(4));
    EXPECT_EQ(GetRadio(1)->GetCounts().attempts, m_payloads.size());
    EXPECT_GT(GetRadio(1)->GetCounts().frames, m_payloads.size());
    EXPECT_FALSE(m_devices.Get(1)->Send(Create<Packet>(1), m_devices.Get(0)->GetAddress(), 0));

    // Recharged, it sends what it had taken; one frame twice, if it had no power for the answer.
    battery->SetInitialEnergy(1);
    Run(5);
    EXPECT_THAT(m_payloads.size() - GetRadio(1)->GetCounts().frames, testing::AnyOf(0U, 1U));
    EXPECT_EQ(GetRadio(1)->GetState(), State::SLEEP);
}

TEST_F(LrWpan, AReceiverWithAnEmptyBatteryNeitherHearsNorAcknowledges)
{
    Install({}, {0, 3});
    AddBattery(0, 0.01);
    Send(1, 20, 50);
    Run(1);
    EXPECT_NEAR(GetRadio(0)->GetLifetime().value().GetSeconds(), 0.009 / (3 * 18.8e-3), 2e-3);
    EXPECT_EQ(m_payloads.size(), 7U);
    EXPECT_EQ(GetRadio(1)->GetCounts().attempts, 7U + 13 * 4);
}

TEST_F(LrWpan, SleepAloneEmptiesABatteryOnTimeInFewEvents)
{
    Install({}, {0, 3});
    GetRadio(1)->SetBattery(1e-3);
    Run(1e6);
    EXPECT_NEAR(GetRadio(1)->GetLifetime().value().GetSeconds(), 1e-3 / 60e-9, 1e-5 / 0.9 / 60e-9);
    EXPECT_LT(Simulator::GetEventCount(), 200U);
    EXPECT_THAT([&] { GetRadio(0)->SetBattery(0.0); }, FailsWith("above 0"));
}

TEST_F(LrWpan, ALinearRegulatorDrawsItsCurrentAtAnyVoltageAndASwitchingOneItsPower)
{
    for (const auto& [part, powerW] :
         {std::pair("cc2420", 18.8e-3 * 3.6), {"nrf52840", 6.53e-3 * 3}})
    {
        VdbLrWpanHelper radios;
        radios.SetTransceiver(part);
        Install(radios, {0});
        const auto battery = CreateObject<BasicEnergySource>();
        Simulator::ScheduleDestroy(&Object::Dispose, battery);
        battery->SetSupplyVoltage(1.5);
        EXPECT_THAT([&] { GetRadio(0)->SetBattery(battery); }, FailsWith("a battery of at least"));
        battery->SetSupplyVoltage(3.6);
        GetRadio(0)->SetBattery(battery);
        Run(10);
        EXPECT_NEAR(battery->GetInitialEnergy() - battery->GetRemainingEnergy(), 10 * powerW, 1e-8);
        EXPECT_NEAR(GetRadio(0)->GetEnergyJ(), 10 * powerW, 1e-12);
        Simulator::Destroy();
    }
}

TEST_F(LrWpan, AFullQueueDropsFramesAndCountsThem)
{
    Install({}, {0, 3});
    GetRadio(1)->SetAttribute("MaxQueued", UintegerValue(4));
    for (int burst = 0; burst < 7; ++burst)
    {
        Send(1, 1, 100);
    }
    Send(1, 1, 100, Seconds(0.5));
    Run(1);
    EXPECT_EQ(m_payloads.size(), 5U);
    EXPECT_EQ(GetRadio(1)->GetCounts().frames, 5U);
    EXPECT_EQ(GetRadio(1)->GetCounts().droppedFrames, 3U);
}

TEST_F(LrWpan, WhatWouldBeLostOrBilledWronglyIsRefused)
{
    Install({}, {0, 3});
    const auto device = AsLrWpan(m_devices.Get(1));
    EXPECT_DEATH(SendZeros(m_devices.Get(0), device->GetAddress(), 1), "whose radio sleeps");
    EXPECT_DEATH(SendZeros(device, m_devices.Get(0)->GetAddress(), 115),
                 "over the radio's MTU of 114");
    EXPECT_DEATH((device->GetMac()->SetRxOnWhenIdle(false), Run(1)), "SetSleep");
    EXPECT_DEATH(
        Retune(*device->GetPhy(), &LrWpanPhy::PlmeSetAttributeRequest, phyTransmitPower, 0),
        "SetTxPower");
    Run(1);
    EXPECT_DEATH((device->GetMac()->SetRxOnWhenIdle(false), Run(1)), "SetSleep");
}

TEST_F(LrWpan, ACaptureThatCannotBeWrittenIsAnError)
{
    VdbLrWpanHelper radios;
    Install(radios, {0, 3});
    EXPECT_THAT([&] { radios.EnablePcap("/no/such/folder", m_devices); },
                FailsWith("cannot write"));
    Send(1, 1, 100);
    EXPECT_DEATH((radios.EnablePcap("/dev/full", m_devices.Get(1), true, true),
                  Run(1),
                  Simulator::Destroy()),
                 "cannot write /dev/full");
}

TEST_F(LrWpan, TsharkFindsABadFcsInJustTheDamagedFrames)
{
    if (RunProcess({"sh", "-c", "command -v tshark"}).status != 0)
    {
        GTEST_SKIP() << "tshark is not installed";
    }
    const ScratchFolder folder;
    for (const bool hasChecksums : {false, true})
    {
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(hasChecksums));
        VdbLrWpanHelper radios;
        radios.SetRetries(0);
        radios.KeepDamagedFrames(MakeProblem(), 3e-3);
        Install(radios, {0, GetDistanceM(CC2420_NOISE_DBM - 1)});
        radios.EnablePcap(folder.GetPath("sink.pcap"), m_devices.Get(0), true, true);
        Send(1, 100, 100);
        Run(3);
        const int64_t damaged = GetRadio(0)->GetCounts().damagedFrames;
        Simulator::Destroy();
        const std::string isGood =
            RunProcess(
                {"sh",
                 "-c",
                 R"(tshark -r "$0" -Y 'wpan.frame_type == 1' -T fields -e wpan.fcs_ok | sed 's/True/1/; s/False/0/')",
                 folder.GetPath("sink.pcap")})
                .out;
        EXPECT_GT(damaged, 5);
        EXPECT_EQ(std::count(isGood.begin(), isGood.end(), '0'), damaged);
        EXPECT_EQ(std::count(isGood.begin(), isGood.end(), '1'),
                  static_cast<int64_t>(m_payloads.size()) - damaged);
    }
}

TEST_F(LrWpan, DrawsFromOtherBatteries)
{
    Install({}, {0, 3});
    const auto battery = AddBattery<RvBatteryModel>(1, 0);
    Send(1, 400, 100);
    Run(9);
    EXPECT_EQ(m_payloads.size(), 400U);
    EXPECT_LT(battery->GetBatteryLevel(), 1);
    EXPECT_EQ(GetRadio(1)->GetTotalEnergyConsumption(), GetRadio(1)->GetEnergyJ());
}

TEST_F(LrWpan, UncheckedBitsForOtherWordsOrFewerHopsAreRefused)
{
    VdbLrWpanHelper radios;
    radios.KeepDamagedFrames(MakeProblem(), 1e-3, 2);
    Install(radios, {0, 10});
    const auto send = [this](const LayoutTag& tag, uint32_t earlierHops = 0) {
        const auto packet = Create<Packet>(12);
        packet->AddByteTag(tag);
        SetHops(*packet, earlierHops);
        return m_devices.Get(1)->Send(packet, m_devices.Get(0)->GetAddress(), 0) ? PeekHops(*packet)
                                                                                 : 0;
    };
    const auto tag = [](const VdbWordFormat& format) {
        return MakeLayoutTag(VdbSampleLayout({VdbField::Words("value", format, 2)}));
    };
    EXPECT_EQ(send(tag(MakeProblem().format), 1), 2U);
    EXPECT_DEATH(send(tag(MakeProblem().format), 2), "cross 3 links");
    EXPECT_DEATH(send(tag(VdbWordFormat::Signed(16))), "for other words"); // Big-endian
    EXPECT_DEATH(send(tag(VdbWordFormat::Signed(8))), "for other words");
    EXPECT_DEATH(send({}), "for other words"); // It is coded.
    Run(1);
}

TEST_F(LrWpan, HopsAreCountedThroughAForwarder)
{
    const auto relay = [](uint32_t hops) {
        VdbLrWpanHelper radios;
        radios.KeepDamagedFrames(MakeProblem(), 1e-3, hops);
        const NodeContainer nodes = Place({0, 10, 20});
        PacketSocketHelper().Install(nodes);
        const NetDeviceContainer devices = radios.Install(nodes);
        const auto link = [&](uint32_t from) {
            return VdbTrafficHelper(
                "ns3::PacketSocketFactory",
                VdbLrWpanHelper::GetSocketAddress(devices.Get(from), devices.Get(from + 1)));
        };
        VdbTrafficHelper first = link(0);
        VdbTrafficHelper second = link(1);
        first.InstallSource(nodes.Get(0), {MakeProblem().format, {1, 2, 3}}, 10);
        second.InstallForwarder(nodes.Get(1),
                                first.InstallSink(nodes.Get(1)),
                                MakeProblem().format,
                                1);
        const auto sink = second.InstallSink(nodes.Get(2));
        Run(1);
        return sink->GetSamples();
    };
    EXPECT_DEATH(relay(1), "cross 2 links");
    EXPECT_EQ(relay(2), 3U);
}

TEST_F(LrWpan, AHelperWhoseChannelWasDestroyedIsRefused)
{
    const VdbLrWpanHelper radios;
    Simulator::Destroy();
    EXPECT_THAT([&] { radios.Install(Place({0})); }, FailsWith("a helper for each simulation"));
}

TEST_F(LrWpan, SleepersThatCollideAllGoBackToSleep)
{
    std::vector<double> positionsM{0};
    for (int leaf = 0; leaf < 20; ++leaf)
    {
        positionsM.push_back((leaf % 2 == 0 ? 1 : -1) * (10.0 + leaf));
    }
    Install({}, positionsM);
    for (uint32_t leaf = 1; leaf <= 20; ++leaf)
    {
        Send(leaf, 20, 100);
    }
    Run(10);
    EXPECT_GT(m_payloads.size(), 20U);
    EXPECT_LT(m_payloads.size(), 400U);
    for (uint32_t leaf = 1; leaf <= 20; ++leaf)
    {
        EXPECT_EQ(GetRadio(leaf)->GetState(), State::SLEEP);
    }
}

} // namespace
} // namespace ns3::vdb
