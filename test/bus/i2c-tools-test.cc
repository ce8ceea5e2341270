// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The bus as real tools see it: sigrok-cli decodes its VCD, and tshark its pcap.

#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"
#include "vdb-error-reference.h"

#include <algorithm>
#include <deque>
#include <iomanip>

namespace ns3::vdb
{

namespace
{

using Lines = std::vector<std::string>;

Lines
RunTool(const Lines& arguments)
{
    const ProcessResult result = RunProcess(arguments);
    EXPECT_EQ(result.status, 0) << result.err;
    return Split(Trim(result.out), '\n');
}

/// The events that sigrok finds, such as "Start" or "Data read: 3A".
Lines
Decode(const std::string& path, const Lines& more = {})
{
    Lines arguments =
        {"sigrok-cli", "-i", path, "-P", "i2c:scl=SCL:sda=SDA", "-A", "i2c=addr-data"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    Lines events;
    for (const std::string& line : RunTool(arguments))
    {
        const std::string event = line.substr(line.find(": ") + 2);
        if (event != "Read" && event != "Write") // The address says so too.
        {
            events.push_back(event);
        }
    }
    return events;
}

std::string
ToHex(int64_t value, int digits = 2)
{
    return Concat(std::hex, std::uppercase, std::setw(digits), std::setfill('0'), value);
}

/// Sends 16-bit words with many errors, one a read, into the files "bus.vcd" and "bus-0-0.pcap".
WordLog
RecordRun(const ScratchFolder& folder, double clockHz, VdbGate gate = VdbGate::NONE)
{
    VdbLink link;
    link.clockHz = clockHz;
    link.gate = gate;
    TestBus bus(link);
    bus.Install(MakeTable(VdbWordFormat::Unsigned(16), std::vector<double>(16, 0.4)));
    I2cHelper::EnableVcd(folder.GetPath("bus.vcd"), bus.controller);
    bus.helper.EnablePcapAll(folder.GetPath("bus"));
    WordLog log;
    const VdbTrace trace(VdbWordFormat::Unsigned(16), {0xAAAA, 0xFFFF, 0x0000, 0x1234});
    I2cHelper::InstallSensor(bus.controller, bus.target, trace, 2000, 8, 0x3B)
        ->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
    Simulator::Run();
    EXPECT_TRUE(std::any_of(log.words.begin(), log.words.end(), [](auto word) {
        return word.first != word.second;
    }));
    return log;
}

/// Plays both ends of the transactions in a list of sigrok's events.
class Replay
{
  public:
    Replay(const Lines& events, double clockHz, Time readStretch)
        : m_bus(MakeLink(clockHz))
    {
        m_bus.target->AddReadCallback(MakeCallback(&Replay::Answer, this));
        m_bus.target->SetAttribute("ReadStretch", TimeValue(readStretch));
        auto transfer = Create<I2cTransfer>();
        for (const std::string& event : events)
        {
            const size_t colon = event.find(':');
            const uint8_t value =
                colon == std::string::npos ? 0 : std::stoi(event.substr(colon + 1), nullptr, 16);
            const bool isRead = event.find("read") != std::string::npos;
            if (event.rfind("Address", 0) == 0)
            {
                m_bus.target->SetI2cAddress(value);
                transfer->messages.push_back({value, isRead, {}, {}});
            }
            else if (event.rfind("Data", 0) == 0)
            {
                transfer->messages.back().data.push_back(isRead ? 0 : value);
                m_answers.insert(m_answers.end(), isRead ? 1 : 0, value);
            }
            else if (event == "Stop")
            {
                m_transfers.push_back(std::exchange(transfer, Create<I2cTransfer>()));
            }
        }
    }

    void Run(const std::string& vcdPath)
    {
        I2cHelper::EnableVcd(vcdPath, m_bus.controller);
        for (const auto& transfer : m_transfers)
        {
            m_bus.Run(transfer);
        }
    }

  private:
    static VdbLink MakeLink(double clockHz)
    {
        VdbLink link;
        link.clockHz = clockHz;
        return link;
    }

    void Answer(uint8_t /* firstRegister */, uint8_t* data, uint32_t size)
    {
        std::copy_n(m_answers.begin(), size, data);
        m_answers.erase(m_answers.begin(), m_answers.begin() + size);
    }

    TestBus m_bus;
    std::vector<Ptr<I2cTransfer>> m_transfers;
    std::deque<uint8_t> m_answers;
};

void
ExpectReplay(const std::string& name, double clockHz, Time readStretch = Time(0))
{
    Lines captured = Decode(GetDataPath("captures/" + name));
    // A capture may end inside a transaction.
    captured.erase(std::find(captured.rbegin(), captured.rend(), "Stop").base(), captured.end());
    ASSERT_GT(captured.size(), 20U);
    const ScratchFolder folder;
    Replay(captured, clockHz, readStretch).Run(folder.GetPath("replay.vcd"));
    EXPECT_EQ(Decode(folder.GetPath("replay.vcd"), {"-I", "vcd:downsample=100"}), captured);
}

} // namespace

TEST(I2cTools, SigrokDecodesTheVcdToWhatWasReceived)
{
    for (const auto& [clockHz, gate] :
         {std::pair(100e3, VdbGate::NONE), {400e3, VdbGate::BOTH}, {1e6, VdbGate::SDA}})
    {
        const ScratchFolder folder;
        Lines expected;
        for (const auto& [sent, received] : RecordRun(folder, clockHz, gate).words)
        {
            expected.insert(expected.end(),
                            {"Start",
                             "Address write: 48",
                             "ACK",
                             "Data write: 3B",
                             "ACK",
                             "Start repeat",
                             "Address read: 48",
                             "ACK",
                             "Data read: " + ToHex(received >> 8),
                             "ACK",
                             "Data read: " + ToHex(received & 0xFF),
                             "NACK",
                             "Stop"});
        }
        EXPECT_EQ(Decode(folder.GetPath("bus.vcd")), expected);
    }
}

TEST(I2cTools, SigrokSeesNacksAndStretching)
{
    const ScratchFolder folder;
    {
        const TestBus bus;
        bus.target->SetAttribute("ByteStretch", TimeValue(MicroSeconds(33)));
        I2cHelper::EnableVcd(folder.GetPath("bus.vcd"), bus.target);
        bus.Run(I2cTransfer::Read(0x21, 1));
        bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {0x80}));
    }
    EXPECT_EQ(Decode(folder.GetPath("bus.vcd")),
              (Lines{"Start",
                     "Address read: 21",
                     "NACK",
                     "Stop",
                     "Start",
                     "Address write: 48",
                     "ACK",
                     "Data write: 80",
                     "ACK",
                     "Stop"}));
}

TEST(I2cTools, TsharkDecodesThePcapToWhatWasReceived)
{
    const ScratchFolder folder;
    Lines expected;
    for (const auto& [sent, received] : RecordRun(folder, 400e3).words)
    {
        expected.push_back("0x48 0x00000000 903b");
        expected.push_back(
            Concat("0x48 0x00000001 91", std::hex, std::setw(4), std::setfill('0'), received));
    }
    for (const char* name : {"bus-0-0.pcap", "bus-1-0.pcap"})
    {
        EXPECT_EQ(RunTool({"tshark",
                           "-n",
                           "-r",
                           folder.GetPath(name),
                           "-T",
                           "fields",
                           "-E",
                           "separator=/s",
                           "-e",
                           "i2c.addr",
                           "-e",
                           "i2c.flags",
                           "-e",
                           "data.data"}),
                  expected);
    }
}

TEST(I2cTools, PcapAndAsciiKeepToADevicesOwnMessages)
{
    const ScratchFolder folder;
    {
        TestBus bus({}, 1, 2);
        bus.Fill({0xAB});
        bus.helper.EnablePcap(folder.GetPath("own.pcap"), bus.GetDevice(2), false, true);
        bus.helper.EnablePcap(folder.GetPath("all.pcap"), bus.GetDevice(2), true, true);
        bus.helper.EnableAscii(folder.GetPath("controller.tr"), bus.controller, true);
        bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1));
    }
    constexpr size_t FILE_HEADER = 24;
    constexpr size_t RECORD = 16 + 5 + 2;
    EXPECT_EQ(ReadBytes(folder.GetPath("own.pcap")).size(), FILE_HEADER);
    EXPECT_EQ(ReadBytes(folder.GetPath("all.pcap")).size(), FILE_HEADER + RECORD);
    EXPECT_EQ(ReadBytes(folder.GetPath("controller.tr")),
              "+ 0.000000000 /NodeList/0/DeviceList/0/$ns3::I2cNetDevice/MacTx read 0x48\n"
              "- 0.000000000 /NodeList/0/DeviceList/0/$ns3::I2cNetDevice/PhyTxBegin read 0x48\n"
              "r 0.000048700 /NodeList/0/DeviceList/0/$ns3::I2cNetDevice/MacRx read 0x48 ab\n");
}

TEST(I2cTools, ReplaysOfRealCapturesDecodeAlike)
{
    SKIP_WITHOUT_DATA();
    ExpectReplay("sensirion_sht31_25rh_28rh.sr", 381e3);
    ExpectReplay("bh1750_hresolutionmode.sr", 100e3);
    ExpectReplay("wii_nunchuk_init_reg_3xdata.sr", 100e3);
    ExpectReplay("i2c-sht21-100khz-read-serial-hold.sr", 105e3, MicroSeconds(21600));
}

} // namespace ns3::vdb
