// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// SPI's protocol and energy, and the bus as sigrok-cli sees it.

#include "model/base/vdb-text.h"
#include "spi-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/basic-energy-source.h"
#include "ns3/mac8-address.h"
#include "ns3/uinteger.h"

#include <iomanip>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using Lines = std::vector<std::string>;
using Status = SpiTransfer::Status;

constexpr double RISE_J = 20e-12 * 1.8 * 1.8;

VdbLink
InMode(uint32_t mode, double clockHz = 4e6)
{
    VdbLink link = VdbLink::Spi();
    link.spiMode = mode;
    link.clockHz = clockHz;
    return link;
}

/// One line of words for each time that CS is low. `line` is "miso" or "mosi".
Lines
Decode(const std::string& path, const std::string& options, const std::string& line)
{
    const ProcessResult result = RunProcess(
        {"sigrok-cli", "-i", path, "-P", "spi:" + options, "-A", "spi=" + line + "-transfer"});
    EXPECT_EQ(result.status, 0) << result.err;
    Lines transfers = Split(Trim(result.out), '\n');
    for (std::string& transfer : transfers)
    {
        transfer.erase(0, transfer.find(' ') + 1);
    }
    return transfers;
}

std::string
GetVcdOptions(uint32_t mode, const std::string& select = "CS")
{
    return Concat("clk=SCLK:mosi=MOSI:miso=MISO:cs=",
                  select,
                  ":cpol=",
                  mode / 2,
                  ":cpha=",
                  mode % 2);
}

std::string
ToHex(const std::vector<uint8_t>& bytes)
{
    Lines words;
    for (const uint8_t byte : bytes)
    {
        words.push_back(Concat(std::hex, std::uppercase, std::setw(2), std::setfill('0'), +byte));
    }
    return Join(words, " ");
}

std::vector<uint8_t>
FromHex(const std::string& text)
{
    std::vector<uint8_t> bytes;
    for (const std::string& word : Split(text, ' '))
    {
        bytes.push_back(std::stoi(word, nullptr, 16));
    }
    return bytes;
}

struct SampleLog
{
    void Add(const std::vector<int64_t>& /* sent */, const std::vector<int64_t>& received)
    {
        samples.push_back(received);
    }

    bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&)
    {
        samples.push_back({packet->GetSize()});
        return true;
    }

    std::vector<std::vector<int64_t>> samples;
};

} // namespace

TEST(SpiEnergy, OfAReadIsACountOfRises)
{
    for (uint32_t mode = 0; mode < 4; ++mode)
    {
        VdbLink link = InMode(mode);
        link.activePowerW = 2e-3;
        SpiTestBus bus(link);
        bus.Fill({0b10110011, 0b10100001});
        const auto transfer = bus.Run(SpiTransfer::ReadRegisters(0, 0b11110010, 2));
        EXPECT_EQ(transfer->duration, NanoSeconds(24 * 250 + 125));
        const SpiEnergy energy = bus.channel->GetEnergy();
        EXPECT_NEAR(energy.sclkJ, 24 * RISE_J, 1e-20);
        EXPECT_NEAR(energy.mosiJ, 2 * RISE_J, 1e-20);
        EXPECT_NEAR(energy.misoJ, 5 * RISE_J, 1e-20); // The second byte finds the line high.
        EXPECT_NEAR(energy.csJ, RISE_J, 1e-20);
        EXPECT_NEAR(energy.activeJ, 2e-3 * 6125e-9, 1e-20);
        EXPECT_NEAR(energy.GetTotalJ(), 32 * RISE_J + 12.25e-9, 1e-20);
    }
}

TEST(SpiEnergy, OfASwingIsACountOfVolts)
{
    VdbLink link = VdbLink::Spi();
    link.swingV = 0.4;
    link.taps = 4;
    SpiTestBus bus(link);
    bus.Fill({0b11011011, 0b11000000});
    // From the top bit down: 0.1, 0.3, 0.3, 0.2, 0.1, 0, 0.2 and 0.1 V.
    bus.Install(MakeTable({}, {0.01, 1e-6, 0.5, 0.01, 1e-6, 0, 0, 0.01}));
    bus.Run(SpiTransfer::ReadRegisters(0, 0x80, 2));
    const double risesV = (0.1 + 0.2 + 0.2 + 0.2) + (0 + 0.2);
    EXPECT_NEAR(bus.channel->GetEnergy().misoJ, 20e-12 * 1.8 * risesV, 1e-20);
    EXPECT_NEAR(bus.channel->GetEnergy().sclkJ, 20e-12 * 1.8 * 0.4 * 24, 1e-20);
}

TEST(SpiEnergy, OfACurveIsItsPriceForEachBit)
{
    VdbLink link = VdbLink::Spi();
    link.termination = VdbTermination::CURVE;
    link.curve = {{0, 10e-12}, {0.5, 2e-12}};
    SpiTestBus bus(link);
    bus.Fill({0xA5});
    const VdbTable table = MakeTable({}, {0.5, 0.25, 0, 0, 0, 0, 0, 0});
    bus.Install(table);
    bus.Run(SpiTransfer::ReadRegisters(0, 0x80, 1));
    EXPECT_NEAR(bus.channel->GetEnergy().misoJ, 68e-12, 1e-20);
    EXPECT_NEAR(link.PredictSavingJ(table, VdbHistogram::Uniform()), 12e-12, 1e-20);
}

TEST(SpiEnergy, DrainsABatteryUntilTheBusStops)
{
    SpiTestBus bus;
    const auto battery = CreateObject<anyenergy::BasicEnergySource>();
    battery->SetInitialEnergy(1e-4);
    battery->SetNode(bus.target->GetNode());
    battery->Initialize();
    SpiHelper::InstallEnergyModel(bus.controller, battery);
    const auto poller = SpiHelper::InstallSensor(bus.controller,
                                                 bus.target,
                                                 VdbTrace::Synthetic(VdbWordFormat::Signed(16)),
                                                 10000,
                                                 100000);
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    EXPECT_FALSE(bus.controller->IsLinkUp());
    EXPECT_GT(poller->GetMissed(), 0U);
    EXPECT_NEAR(1e-4 - battery->GetRemainingEnergy(), bus.channel->GetEnergy().GetTotalJ(), 1e-7);
    battery->Dispose();
}

TEST(SpiProtocol, QueuesTransfersAPeriodApartAndDoesNotDrift)
{
    const SpiTestBus bus(InMode(0, 80e6));
    const auto first = SpiTransfer::ReadRegisters(0, 0x80, 999);
    bus.controller->Submit(first);
    const auto second = bus.Run(SpiTransfer::Write(0, {1, 2}));
    EXPECT_EQ(first->duration, NanoSeconds(100006));
    EXPECT_EQ(second->start, bus.channel->GetAccessTime(1, 999));
    EXPECT_EQ(second->start - first->duration, NanoSeconds(13));
}

TEST(SpiProtocol, RefusesWhatNoTargetWouldUnderstand)
{
    const SpiTestBus bus;
    const auto submit = [&](Ptr<SpiTransfer> transfer) {
        return [&bus, transfer] { bus.controller->Submit(transfer); };
    };
    EXPECT_THAT(submit(SpiTransfer::ReadRegisters(1, 0x80, 1)), FailsWith("no target"));
    EXPECT_THAT(submit(SpiTransfer::ReadRegisters(0, 0x32, 1)), FailsWith("bit 0x80"));
    EXPECT_THAT(submit(SpiTransfer::Read(0, 1)), FailsWith("CommandBytes 0"));
    EXPECT_THAT(submit(SpiTransfer::Write(0, {})), FailsWith("needs a byte"));
    EXPECT_THAT([&] { bus.target->Submit(SpiTransfer::Write(0, {1})); }, FailsWith("controller"));
    VdbLink loaded = InMode(0, 50e6);
    loaded.capacitanceF = 100e-12;
    EXPECT_THAT([&] { bus.channel->SetLink(loaded); }, FailsWith("can be at most 40 MHz"));
    EXPECT_THAT([&] { bus.channel->SetLink(VdbLink()); }, FailsWith("VdbLink::Spi()"));
    EXPECT_THAT([&] { bus.helper.Install(NodeContainer(), bus.target->GetNode()); },
                FailsWith("one controller"));
    const VdbTrace trace(VdbWordFormat::Unsigned(8), {1});
    EXPECT_THAT([&] { SpiHelper::InstallSensor(bus.controller, bus.target, trace, 10, 1, 0x80); },
                FailsWith("0 to 127"));
    EXPECT_THAT([&] { bus.target->SetSensor(VdbSensor::Load("mpu6050")); }, FailsWith("no SPI"));
    bus.channel->SetLink(InMode(1));
    EXPECT_THAT([&] { bus.target->SetSensor(VdbSensor::Load("adxl345")); },
                FailsWith("use mode 3"));
    bus.channel->SetLink(InMode(3, 8e6));
    EXPECT_THAT([&] { bus.target->SetSensor(VdbSensor::Load("adxl345")); }, FailsWith("5 MHz"));
}

TEST(SpiProtocol, DeliversAPacketToItsTargetAlone)
{
    const SpiTestBus bus(VdbLink::Spi(), 2);
    std::array<SampleLog, 2> logs;
    for (uint32_t i = 0; i < 2; ++i)
    {
        bus.channel->GetTarget(i)->SetReceiveCallback(MakeCallback(&SampleLog::Receive, &logs[i]));
    }
    EXPECT_TRUE(bus.controller->Send(Create<Packet>(5), bus.devices.Get(2)->GetAddress(), 0));
    EXPECT_FALSE(bus.controller->Send(Create<Packet>(5), Mac8Address(2), 0));
    EXPECT_FALSE(bus.target->Send(Create<Packet>(5), Mac8Address(1), 0));
    Simulator::Run();
    EXPECT_THAT(logs[0].samples, testing::IsEmpty());
    EXPECT_THAT(logs[1].samples, ElementsAre(ElementsAre(5)));
}

TEST(SpiProtocol, AbortsTransfersWhenPowerOrADeviceGoes)
{
    for (int cause = 0; cause < 3; ++cause)
    {
        const SpiTestBus bus;
        const auto running = SpiTransfer::ReadRegisters(0, 0x80, 6);
        const auto queued = SpiTransfer::ReadRegisters(0, 0x80, 6);
        bus.controller->Submit(running);
        bus.controller->Submit(queued);
        Simulator::Stop(MicroSeconds(5));
        Simulator::Run();
        cause == 0 ? bus.channel->SetPowered(false)
                   : (cause == 1 ? bus.target : bus.controller)->Dispose();
        Simulator::Run();
        EXPECT_EQ(running->status, Status::ABORTED) << cause;
        EXPECT_EQ(queued->status, Status::ABORTED) << cause;
    }
}

TEST(SpiTraces, WriteALineForEachPartOfATransfer)
{
    const ScratchFolder folder;
    {
        SpiTestBus bus;
        bus.Fill({0xAB, 0x01});
        bus.helper.EnableAscii(folder.GetPath("bus.tr"), bus.controller, true);
        bus.Run(SpiTransfer::ReadRegisters(0, 0xF2, 2));
    }
    const std::string text = ReadBytes(folder.GetPath("bus.tr"));
    EXPECT_THAT(text, HasSubstr("write CS0 f2\n"));
    EXPECT_THAT(text, testing::ContainsRegex("r 0.000006125 .*read CS0 ab 01\n"));
}

TEST(SpiSigrok, DecodesEachModeToTheBytesReceived)
{
    for (uint32_t mode = 0; mode < 4; ++mode)
    {
        const ScratchFolder folder;
        const std::string path = folder.GetPath("bus.vcd");
        Lines received;
        {
            SpiTestBus bus(InMode(mode, 3e6));
            bus.Fill({0xAA, 0xFF, 0x00, 0x35});
            bus.Install(MakeTable({}, std::vector<double>(8, 0.3)));
            SpiHelper::EnableVcd(path, bus.controller);
            for (int read = 0; read < 5; ++read)
            {
                const auto transfer = bus.Run(SpiTransfer::ReadRegisters(0, 0xB5, 4));
                EXPECT_NE(transfer->data, transfer->sent);
                received.push_back("00 " + ToHex(transfer->data));
            }
        }
        EXPECT_EQ(Decode(path, GetVcdOptions(mode), "miso"), received) << mode;
        EXPECT_EQ(Decode(path, GetVcdOptions(mode), "mosi"), Lines(5, "B5 00 00 00 00")) << mode;
        if (mode % 2 == 0) // The other phase samples as the data change, and gets the next bit.
        {
            EXPECT_NE(Decode(path, GetVcdOptions(mode + 1), "miso"), received) << mode;
        }
    }
}

TEST(SpiSigrok, DecodesEachBuiltInSensorInItsOwnModeOnOneBus)
{
    struct Part
    {
        const char* name;
        uint32_t mode;
        const char* command;
        const char* answer;
    };

    const std::vector<Part> parts = {{"adxl345", 3, "F2", "00 23 01"},
                                     {"bme280", 0, "F7", "00 00 12 30"},
                                     {"lis3dh", 3, "E8", "00 30 12"},
                                     {"lsm6ds3", 3, "A2", "00 23 01"},
                                     {"lsm6dso", 3, "A2", "00 23 01"}};
    const ScratchFolder folder;
    const std::string path = folder.GetPath("bus.vcd");
    std::vector<uint32_t> modes;
    {
        const SpiTestBus bus(VdbLink::Spi(), parts.size());
        SpiHelper::EnableVcd(path, bus.controller);
        for (uint32_t i = 0; i < parts.size(); ++i)
        {
            const VdbSensor sensor = VdbSensor::Load(parts[i].name);
            const VdbTrace trace(sensor.layout.GetFormat(), {0x123});
            SpiHelper::InstallApplications(bus.controller,
                                           bus.devices.Get(i + 1),
                                           sensor,
                                           trace,
                                           {});
            modes.push_back(bus.channel->GetTarget(i)->GetMode());
        }
        Simulator::Run();
    }
    for (uint32_t i = 0; i < parts.size(); ++i)
    {
        // Modes 0 and 3 both sample on the rising edge, and some parts take either.
        EXPECT_THAT(modes[i], testing::AnyOf(parts[i].mode, i >= 3 ? 0U : parts[i].mode));
        const std::string options = GetVcdOptions(modes[i], Concat("CS", i));
        EXPECT_THAT(Decode(path, options, "mosi"),
                    ElementsAre(testing::StartsWith(parts[i].command)));
        EXPECT_THAT(Decode(path, options, "miso"), ElementsAre(parts[i].answer));
    }
}

TEST(SpiSigrok, DecodesAReplayOfTheAdxl345AsItsCapture)
{
    SKIP_WITHOUT_DATA();
    const std::string capture = GetDataPath("captures/adxl345_axis.sr");
    const std::string options = "clk=0:mosi=1:miso=2:cs=3:cpol=1:cpha=1";
    const Lines miso = Decode(capture, options, "miso");
    ASSERT_EQ(miso.size(), 11U);
    const VdbSensor sensor = VdbSensor::Load("adxl345");
    std::vector<int64_t> values;
    for (const std::string& read : miso)
    {
        const std::vector<uint8_t> bytes = FromHex(read);
        for (size_t low = 1; low < bytes.size(); low += 2)
        {
            values.push_back(static_cast<int16_t>(bytes[low + 1] << 8 | bytes[low]));
        }
    }

    const ScratchFolder folder;
    const std::string path = folder.GetPath("bus.vcd");
    SampleLog log;
    {
        const SpiTestBus bus;
        SpiHelper::EnableVcd(path, bus.controller);
        const VdbTrace trace(sensor.layout.GetFormat(), values, 3);
        SpiHelper::InstallApplications(bus.controller, bus.target, sensor, trace, {1000})
            .poller->TraceConnectWithoutContext("Sample", MakeCallback(&SampleLog::Add, &log));
        for (const std::string& read : miso)
        {
            // During the command, the part repeats the last byte that it sent.
            bus.target->SetAttribute("CommandReply", UintegerValue(FromHex(read)[0]));
            Simulator::Stop(MicroSeconds(log.samples.empty() ? 500 : 1000));
            Simulator::Run();
        }
    }
    EXPECT_THAT(log.samples.at(0), ElementsAre(-49, 233, -111));
    EXPECT_EQ(Decode(path, GetVcdOptions(3), "miso"), miso);
    EXPECT_EQ(Decode(path, GetVcdOptions(3), "mosi"), Decode(capture, options, "mosi"));
}

TEST(SpiSigrok, DecodesAReplayOfTheAd7920AsItsCapture)
{
    SKIP_WITHOUT_DATA();
    const Lines words = Decode(GetDataPath("captures/ad7920_fast_read.sr"),
                               "clk=0:miso=1:cs=2:wordsize=16",
                               "miso");
    ASSERT_EQ(words.size(), 320U);
    std::vector<int64_t> values;
    for (const std::string& word : words)
    {
        values.push_back(std::stoi(word, nullptr, 16));
    }
    const ScratchFolder folder;
    const std::string path = folder.GetPath("bus.vcd");
    {
        const SpiTestBus bus;
        bus.target->SetAttribute("CommandBytes", UintegerValue(0));
        SpiHelper::EnableVcd(path, bus.controller);
        SpiHelper::InstallSensor(bus.controller,
                                 bus.target,
                                 VdbTrace(VdbWordFormat::Unsigned(12), values),
                                 200e3);
        Simulator::Run();
        EXPECT_EQ(bus.channel->GetEnergy().mosiJ, 0);
    }
    EXPECT_EQ(Decode(path, GetVcdOptions(0) + ":wordsize=16", "miso"), words);
}

} // namespace ns3::vdb
