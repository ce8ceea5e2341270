// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"

#include "ns3/mac48-address.h"
#include "ns3/mac8-address.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <csignal>
#include <filesystem>
#include <sys/resource.h>

namespace ns3::vdb
{

namespace
{

using Bytes = std::vector<uint8_t>;
using Status = I2cTransfer::Status;
using testing::ElementsAre;

/// Such as "S 90+ 1-": a START, then bytes in hexadecimal, each with its ACK or NACK.
std::string
Describe(Ptr<const I2cTransfer> transfer)
{
    std::vector<std::string> parts;
    for (const I2cWireByte& byte : transfer->wire)
    {
        parts.push_back(
            Concat(byte.isAddress ? "S " : "", std::hex, +byte.value, byte.isAcked ? '+' : '-'));
    }
    return Join(parts, " ");
}

uint32_t
AcceptTwo(const Bytes& /* data */)
{
    return 2;
}

template <typename... Arguments>
void
DisposeOnce(I2cNetDevice* device, Arguments...)
{
    if (device->GetChannel())
    {
        device->Dispose();
    }
}

void
Count(int* count, Ptr<const Packet> /* packet */)
{
    ++*count;
}

} // namespace

TEST(I2cProtocol, ReadsRegistersWithARepeatedStartAndAdvancesThePointer)
{
    TestBus bus({}, 1, 2);
    bus.Fill({0x10, 0x11, 0x12, 0x13});
    const auto read = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 1, 2));
    EXPECT_EQ(read->status, Status::DONE);
    EXPECT_EQ(Describe(read), "S 90+ 1+ S 91+ 11+ 12-");
    EXPECT_THAT(bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 2))->messages[0].data,
                ElementsAre(0x13, 0xFF));
    EXPECT_EQ(Describe(bus.Run(I2cTransfer::Read(TestBus::ADDRESS + 1, 1))), "S 93+ ff-");
}

TEST(I2cProtocol, StopsAtANack)
{
    TestBus bus;
    const auto absent = bus.Run(I2cTransfer::ReadRegisters(0x20, 0, 2));
    EXPECT_EQ(absent->status, Status::ADDRESS_NACK);
    EXPECT_EQ(Describe(absent), "S 40-");
    bus.target->SetWriteCallback(MakeCallback(&AcceptTwo));
    const auto refused = bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {1, 2, 3, 4}));
    EXPECT_EQ(refused->status, Status::DATA_NACK);
    EXPECT_EQ(Describe(refused), "S 90+ 1+ 2+ 3-");
}

TEST(I2cProtocol, KeepsTheTimingOfEachMode)
{
    for (const auto& [clockHz, lowNs, highNs] :
         {std::tuple(100e3, 5000, 5000), {400e3, 1300, 1200}, {1e6, 500, 500}})
    {
        VdbLink link;
        link.clockHz = clockHz;
        TestBus bus(link);
        const auto first = I2cTransfer::Write(TestBus::ADDRESS, {1});
        bus.controller->Submit(first);
        const auto second = bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {2}));
        // The START's hold, 18 slots and the STOP's slot; then the bus is free after a low phase.
        EXPECT_EQ(first->duration, NanoSeconds(highNs + 19 * (lowNs + highNs)));
        EXPECT_EQ(second->start, first->duration + NanoSeconds(lowNs));
    }
}

TEST(I2cProtocol, StretchingCostsTimeAndEnergy)
{
    TestBus bus;
    const Time plain = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2))->duration;
    const double plainJ = bus.channel->GetEnergy().sclJ;
    bus.target->SetAttribute("ReadStretch", TimeValue(MilliSeconds(1)));
    bus.target->SetAttribute("ByteStretch", TimeValue(MicroSeconds(10)));
    EXPECT_EQ(bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2))->duration,
              plain + MicroSeconds(1030));
    const double lowW = 1.8 * 1.8 / VdbLink().GetPullupOhm();
    EXPECT_NEAR(bus.channel->GetEnergy().sclJ - 2 * plainJ, lowW * 1030e-6, 1e-18);
}

TEST(I2cProtocol, SdaIsHighWhileATargetStretchesARead)
{
    const auto getSdaJ = [](uint8_t answer, Time stretch) {
        TestBus bus;
        bus.Fill({answer});
        bus.target->SetAttribute("ReadStretch", TimeValue(stretch));
        bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1));
        return bus.channel->GetEnergy().sdaJ;
    };
    // The SHT21's wait costs SDA at most one rise, where a low line would take 60 uJ.
    constexpr double RISE_J = 100e-12 * 1.8 * 1.8;
    EXPECT_NEAR(getSdaJ(0x66, MilliSeconds(65)) - getSdaJ(0x66, Time(0)), RISE_J, 1e-3 * RISE_J);
    EXPECT_NEAR(getSdaJ(0xE6, MilliSeconds(65)) - getSdaJ(0xE6, Time(0)), 0, 1e-2 * RISE_J);
}

TEST(I2cProtocol, TheLowestBitsWinArbitrationAndLosersTryAgain)
{
    TestBus bus({}, 3, 2);
    const std::vector transfers = {I2cTransfer::Write(TestBus::ADDRESS + 1, {0}),
                                   I2cTransfer::Write(TestBus::ADDRESS, {7, 9}),
                                   I2cTransfer::Write(TestBus::ADDRESS, {7, 8})};
    std::vector<int> losses(3);
    for (uint32_t i = 0; i < 3; ++i)
    {
        bus.GetDevice(i)->TraceConnectWithoutContext("ArbitrationLost",
                                                     MakeBoundCallback(&Count, &losses[i]));
        bus.GetDevice(i)->Submit(transfers[i]);
    }
    Simulator::Run();
    EXPECT_THAT(losses, ElementsAre(2, 1, 0));
    EXPECT_EQ(transfers[2]->start, Time(0));
    EXPECT_EQ(transfers[1]->start, transfers[2]->duration + NanoSeconds(1300));
    EXPECT_GT(transfers[0]->start, transfers[1]->start);
    EXPECT_EQ(transfers[0]->status, Status::DONE);
}

TEST(I2cProtocol, ControllersThatSendAlikeShareOneTransfer)
{
    TestBus bus({}, 2);
    bus.Fill({0x42});
    const auto other = I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 1);
    bus.GetDevice(1)->Submit(other);
    const auto mine = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 1));
    EXPECT_EQ(Simulator::Now(), mine->duration);
    EXPECT_EQ(other->status, Status::DONE);
    EXPECT_THAT(other->messages[1].data, ElementsAre(0x42));
}

TEST(I2cProtocol, SendDeliversAPacketToTheTargetsNode)
{
    struct Sink
    {
        void Receive(Ptr<NetDevice>,
                     Ptr<const Packet> packet,
                     uint16_t,
                     const Address&,
                     const Address&,
                     NetDevice::PacketType)
        {
            sizes.push_back(packet->GetSize());
        }

        std::vector<uint32_t> sizes;
    } sink;

    TestBus bus;
    bus.target->GetNode()->RegisterProtocolHandler(MakeCallback(&Sink::Receive, &sink),
                                                   0,
                                                   bus.target);
    bus.controller->SetMtu(4);
    EXPECT_TRUE(bus.controller->Send(Create<Packet>(3), bus.target->GetAddress(), 0));
    EXPECT_TRUE(bus.controller->Send(Create<Packet>(0), bus.target->GetAddress(), 0));
    EXPECT_FALSE(bus.controller->Send(Create<Packet>(5), bus.target->GetAddress(), 0));
    Simulator::Run();
    EXPECT_THAT(sink.sizes, ElementsAre(3, 0));
}

TEST(I2cProtocol, AFullQueueRefuses)
{
    TestBus bus;
    int drops = 0;
    bus.controller->SetAttribute("MaxQueued", UintegerValue(1));
    bus.controller->TraceConnectWithoutContext("MacTxDrop", MakeBoundCallback(&Count, &drops));
    EXPECT_TRUE(bus.controller->Submit(I2cTransfer::Read(TestBus::ADDRESS, 1)));
    EXPECT_FALSE(bus.controller->Submit(I2cTransfer::Read(TestBus::ADDRESS, 1)));
    EXPECT_EQ(drops, 1);
}

TEST(I2cProtocol, DisposingOfATargetAbortsItsTransfer)
{
    TestBus bus;
    bus.Install({VdbWordFormat::Unsigned(1), {0}});
    Simulator::Schedule(MicroSeconds(10), &Object::Dispose, bus.target);
    EXPECT_EQ(bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 4))->status, Status::ABORTED);
    EXPECT_EQ(bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 4))->status, Status::ADDRESS_NACK);
    EXPECT_DOUBLE_EQ(bus.channel->GetEnergy().switchJ, 0.5e-6 * 10e-6);
}

TEST(I2cProtocol, DisposingOfAControllerFreesTheBusForAnother)
{
    TestBus bus({}, 2);
    const auto waiting = I2cTransfer::Read(TestBus::ADDRESS, 1);
    bus.GetDevice(1)->Submit(waiting);
    Simulator::Schedule(MicroSeconds(10), &Object::Dispose, bus.controller);
    EXPECT_EQ(bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {0}))->status, Status::ABORTED);
    EXPECT_EQ(waiting->status, Status::DONE);
}

TEST(I2cProtocol, ATraceMayDisposeOfAnyDevice)
{
    for (const char* source :
         {"MacTx", "PhyTxBegin", "ArbitrationLost", "PromiscSniffer", "WordChanged"})
    {
        for (uint32_t victim = 0; victim < 3; ++victim)
        {
            SCOPED_TRACE(Concat(source, ", device ", victim));
            TestBus bus({}, 2);
            bus.Install({VdbWordFormat::Unsigned(1), {1}});
            bus.Fill({1, 1});
            I2cNetDevice* device = PeekPointer(bus.GetDevice(victim));
            const auto dispose = MakeBoundCallback(&DisposeOnce<Ptr<const Packet>>, device);
            bus.controller->TraceConnectWithoutContext(source, dispose);
            bus.target->GetErrorModels()[0]->TraceConnectWithoutContext(
                source,
                MakeBoundCallback(&DisposeOnce<int64_t, int64_t>, device));
            const auto winner = I2cTransfer::Read(TestBus::ADDRESS, 2);
            bus.GetDevice(1)->Submit(winner);
            EXPECT_NE(bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1))->status, Status::PENDING);
            EXPECT_NE(winner->status, Status::PENDING);
            EXPECT_FALSE(device->GetChannel());
        }
    }
}

TEST(I2cProtocol, APollerCountsWhatABusyBusMakesItMiss)
{
    TestBus bus;
    bus.target->SetAttribute("ReadStretch", TimeValue(MicroSeconds(1500)));
    const auto poller = I2cHelper::InstallSensor(bus.controller,
                                                 bus.target,
                                                 VdbTrace({}, {1, 2, 3}),
                                                 1000,
                                                 10,
                                                 0x3B);
    WordLog log;
    poller->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
    Simulator::Run();
    EXPECT_EQ(poller->GetSamples(), 5U);
    EXPECT_EQ(poller->GetMissed(), 5U);
    EXPECT_EQ(log.words, (decltype(log.words){{1, 1}, {2, 2}, {3, 3}, {1, 1}, {2, 2}}));
}

TEST(I2cProtocol, CarriesTheHighestRateThatItAccepts)
{
    TestBus bus;
    const VdbTrace trace(VdbWordFormat::Signed(16), {1, 2, 3}, 3);
    EXPECT_THAT([&] { I2cHelper::InstallSensor(bus.controller, bus.target, trace, 4735); },
                FailsWith("allows 4734.84 at most"));
    const auto poller = I2cHelper::InstallSensor(bus.controller, bus.target, trace, 4734.84, 1000);
    Simulator::Run();
    EXPECT_EQ(poller->GetSamples(), 1000U);
}

TEST(I2cProtocol, SendReturnsFalseForWhatItCannotSend)
{
    const TestBus bus;
    const auto packet = Create<Packet>(1);
    EXPECT_FALSE(bus.target->Send(packet, Mac8Address(0x50), 0));
    EXPECT_FALSE(bus.controller->Send(packet, bus.controller->GetBroadcast(), 0));
    EXPECT_FALSE(bus.controller->Send(packet, Mac48Address("00:00:00:00:00:48"), 0));
    EXPECT_TRUE(bus.controller->Send(packet, bus.target->GetAddress(), 0));
}

TEST(I2cProtocol, APromiscuousDeviceHearsPacketsForOthers)
{
    struct Listener
    {
        bool Hear(Ptr<NetDevice> /* device */,
                  Ptr<const Packet> /* packet */,
                  uint16_t /* protocol */,
                  const Address& /* from */,
                  const Address& /* to */,
                  NetDevice::PacketType type)
        {
            types.push_back(type);
            return true;
        }

        std::vector<NetDevice::PacketType> types;
    } listener;

    const TestBus bus({}, 1, 2);
    bus.GetDevice(2)->SetPromiscReceiveCallback(MakeCallback(&Listener::Hear, &listener));
    bus.controller->Send(Create<Packet>(1), bus.target->GetAddress(), 0);
    bus.controller->Send(Create<Packet>(1), bus.GetDevice(2)->GetAddress(), 0);
    Simulator::Run();
    EXPECT_THAT(listener.types, ElementsAre(NetDevice::PACKET_OTHERHOST, NetDevice::PACKET_HOST));
}

TEST(I2cProtocol, SetAttributeFailSafeReturnsFalseAndSaysWhy)
{
    const WarningLog warnings;
    const TestBus bus({}, 1, 2);
    EXPECT_FALSE(bus.target->SetAttributeFailSafe("Address", UintegerValue(3)));
    EXPECT_FALSE(bus.target->SetAttributeFailSafe("Address", UintegerValue(0x49)));
    EXPECT_FALSE(bus.channel->SetAttributeFailSafe("Termination", StringValue("rope")));
    EXPECT_FALSE(bus.channel->SetAttributeFailSafe("CurveFile", StringValue("no such file")));
    EXPECT_EQ(bus.target->GetI2cAddress(), TestBus::ADDRESS);
    EXPECT_EQ(bus.channel->GetLink().termination, VdbTermination::SWITCH);
    EXPECT_THAT(warnings.GetText(), testing::HasSubstr("0x3 is reserved"));
}

TEST(I2cProtocolDeathTest, ACoarseTimeResolutionIsRefused)
{
    // The resolution can be set only before a process's first run.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    const auto run = [] {
        const TestBus bus;
        Time::SetResolution(Time::US);
        Simulator::Run();
    };
    EXPECT_DEATH(run(), "resolution of a nanosecond");
}

TEST(I2cProtocolDeathTest, ATraceThatCannotBeWrittenIsFatal)
{
    const auto run = [](int kind) {
        TestBus bus;
        if (kind == 0)
        {
            bus.helper.EnablePcap("/dev/full", bus.controller, false, true);
        }
        else if (kind == 1)
        {
            bus.helper.EnableAscii("/dev/full", bus.controller, true);
        }
        else
        {
            I2cHelper::EnableVcd("/dev/full", bus.controller);
        }
        bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1));
    };
    for (const int kind : {0, 1, 2})
    {
        EXPECT_DEATH(run(kind), "/dev/full: No space left") << kind;
    }
}

TEST(I2cProtocolDeathTest, AFullDiskIsFatalAndLeavesNoPartOfAVcdFile)
{
    GTEST_FLAG_SET(death_test_style, "fast"); // The child must write to this folder.
    const ScratchFolder folder;
    const auto run = [&folder](bool isVcd) {
        const rlimit small{1000, 1000};
        std::signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &small);
        TestBus bus;
        isVcd ? I2cHelper::EnableVcd(folder.GetPath("bus.vcd"), bus.controller)
              : bus.helper.EnablePcap(folder.GetPath("bus.pcap"), bus.controller, false, true);
        bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1000));
    };
    EXPECT_DEATH(run(true), "bus.vcd: File too large");
    EXPECT_TRUE(std::filesystem::is_empty(folder.GetPath()));
    EXPECT_DEATH(run(false), "bus.pcap: File too large");
}

TEST(I2cProtocol, AStretchIsRefusedOnALinkThatSaysThereIsNone)
{
    VdbLink link;
    link.mayStretch = false;
    const TestBus bus(link);
    bus.target->SetAttribute("ReadStretch", TimeValue(MicroSeconds(5)));
    EXPECT_THAT([&] { bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1)); }, FailsWith("MayStretch"));
}

TEST(I2cProtocol, AnAttributeActsOnTheHelpersLinkAndIsNeverReplacedByIt)
{
    I2cHelper helper;
    VdbLink link;
    link.clockHz = 100e3;
    helper.SetLink(link);
    helper.SetChannelAttribute("Gate", StringValue("both"));
    EXPECT_THAT([&] { helper.SetLink(link); }, FailsWith("would replace the attribute Gate"));
    link.gate = VdbGate::BOTH;
    const NetDeviceContainer devices = helper.Install(NodeContainer(1), NodeContainer(1));
    EXPECT_TRUE(I2cHelper::GetChannel(devices.Get(0))->GetLink() == link);
    Simulator::Destroy();
}

TEST(I2cProtocol, RefusesBadUse)
{
    TestBus bus({}, 1, 2);
    EXPECT_THAT([&] { bus.target->SetI2cAddress(TestBus::ADDRESS + 1); },
                FailsWith("address 0x49"));
    EXPECT_THAT([&] { bus.target->SetI2cAddress(3); }, FailsWith("reserved"));
    EXPECT_THAT([&] { bus.target->Submit(I2cTransfer::Read(8, 1)); }, FailsWith("Controller"));
    EXPECT_THAT([&] { bus.controller->Submit(I2cTransfer::Read(8, 0)); }, FailsWith("one byte"));
    EXPECT_THAT([&] { bus.controller->Submit(I2cTransfer::Read(0x90, 1)); },
                FailsWith("seven bits"));
}

} // namespace ns3::vdb
