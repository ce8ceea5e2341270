// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Each built-in sensor beside the transactions of its driver, as sigrok decodes them.

#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"
#include "vdb-error-reference.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// A sample, and its transactions with "@" for its bytes. "." is a STOP.
struct Part
{
    std::string name;
    std::vector<int64_t> values;
    std::string bytes;
    std::string wordBits; ///< For each of those bytes, the bits that belong to words
    std::string read;
    std::string burstOfTwo{};
    std::string fifoBytes{}; ///< If the FIFO's differ
    std::string fifoWordBits{};
};

void
PrintTo(const Part& part, std::ostream* out)
{
    *out << part.name;
}

const std::string SIX_FF = "FF FF FF FF FF FF";

// doc/sensors.rst names the driver that each follows.
const std::vector<Part> PARTS = {
    {"mpu6050",
     {0x0102, 0x0304, -2, 0x0506, 0x0708, 0x090A, -0x8000},
     "01 02 03 04 FF FE 05 06 07 08 09 0A 80 00",
     SIX_FF + " FF FF " + SIX_FF,
     "W68 3B R68 @ .",
     "W68 72 R68 00 1C . W68 74 R68 @ @ ."},
    {"adxl345",
     {-49, 233, -111},
     "CF FF E9 00 91 FF",
     SIX_FF,
     "W53 32 R53 @ .",
     "W53 39 R53 02 . W53 32 R53 @ . W53 32 R53 @ ."},
    {"lis3dh",
     {0x123, -1, -0x800},
     "30 12 F0 FF 00 80",
     "F0 FF F0 FF F0 FF",
     "W18 A8 R18 @ .",
     "W18 2F R18 02 . W18 A8 R18 @ @ ."},
    {"lsm6ds3",
     {0x0102, 0x0304, -2, 0x0506, 0x0708, 0x090A},
     "02 01 04 03 FE FF 06 05 08 07 0A 09",
     SIX_FF + " " + SIX_FF,
     "W6A 22 R6A @ .",
     "W6A 3A R6A 0C 00 . W6A 3E R6A @ @ ."},
    {"lsm6dso",
     {0x0102, 0x0304, -2, 0x0506, 0x0708, 0x090A},
     "02 01 04 03 FE FF 06 05 08 07 0A 09",
     SIX_FF + " " + SIX_FF,
     "W6A 22 R6A @ .",
     "W6A 3A R6A 04 00 . W6A 78 R6A @ @ .",
     "08 02 01 04 03 FE FF 10 06 05 08 07 0A 09",
     "00 " + SIX_FF + " 00 " + SIX_FF},
    {"mma8451q",
     {0x1234, -1, -0x2000},
     "48 D0 FF FC 80 00",
     "FF FC FF FC FF FC",
     "W1C 01 R1C @ .",
     "W1C 00 R1C 02 . W1C 01 R1C @ @ ."},
    {"bme280",
     {0x655AC, 0x7EED1, 0x6B3F},
     "65 5A C0 7E ED 10 6B 3F",
     "FF FF F0 FF FF F0 FF FF",
     "W76 F7 R76 @ ."},
    {"max30102",
     {0x3FFFF, 0x12345},
     "03 FF FF 01 23 45",
     "03 FF FF 03 FF FF",
     "W57 07 R57 @ .",
     "W57 04 R57 02 00 00 . W57 07 R57 @ @ ."},
    {"ads1115", {-300}, "FE D4", "FF FF", "W48 00 R48 @ ."},
    {"tmp117", {3200}, "0C 80", "FF FF", "W48 00 R48 @ ."},
    // The CRCs are of 67 A2 and BE EF, which were sent: one from a capture, one from the datasheet.
    {"sht31", {0x67A3, 0xBEEE}, "67 A3 E4 BE EE 92", "FF FF 00 FF FF 00", "W44 24 00 . R44 @ ."},
};

std::vector<uint8_t>
FromHex(const std::string& text)
{
    std::vector<uint8_t> bytes;
    for (const std::string& byte : Split(text, ' '))
    {
        bytes.push_back(std::stoi(byte, nullptr, 16));
    }
    return bytes;
}

std::string
Expand(const std::string& transactions, const std::string& bytes)
{
    std::vector<std::string> parts = Split(transactions, ' ');
    std::replace(parts.begin(), parts.end(), std::string("@"), bytes);
    return Join(parts, " ");
}

/// The transactions in a dump, written as in Part. An address or a write that gets a NACK shows.
std::string
Decode(const std::string& path)
{
    const ProcessResult result = RunProcess({"sigrok-cli",
                                             "-i",
                                             path,
                                             "-I",
                                             "vcd:downsample=100:compress=1000",
                                             "-P",
                                             "i2c:scl=SCL:sda=SDA",
                                             "-A",
                                             "i2c=addr-data"});
    EXPECT_EQ(result.status, 0) << result.err;
    std::vector<std::string> parts;
    bool isData = false;
    for (const std::string& line : Split(Trim(result.out), '\n'))
    {
        const std::string event = line.substr(line.find(": ") + 2);
        const std::string byte = event.substr(event.rfind(' ') + 1);
        if (event.rfind("Address", 0) == 0)
        {
            parts.push_back((event.find("read") != std::string::npos ? "R" : "W") + byte);
        }
        else if (event.rfind("Data", 0) == 0)
        {
            parts.push_back(byte);
        }
        else if (event == "Stop" || (event == "NACK" && !isData))
        {
            parts.push_back(event == "Stop" ? "." : event);
        }
        isData = event.rfind("Data read", 0) == 0;
    }
    return Join(parts, " ");
}

/// Gives each field a table of its own, with these probabilities for its lowest and highest bits.
std::vector<VdbTable>
InstallTables(const TestBus& bus, const VdbSensor& sensor, double lowest, double highest)
{
    bus.target->SetSensor(sensor);
    std::vector<VdbTable> byWord;
    for (const VdbField& field : sensor.layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            std::vector<double> p(field.format.GetBits());
            p[0] = lowest;
            p[7] = p[8] = p.back() = highest;
            const auto model = CreateObject<VdbErrorModel>();
            model->SetTable(MakeTable(field.format, p, VdbPolarity::OPEN_DRAIN));
            bus.target->SetFieldErrorModel(field.name, model);
            byWord.insert(byWord.end(), field.count, *model->GetTable());
        }
    }
    VdbHelper::AssignStreams(bus.devices, 0);
    return byWord;
}

std::vector<uint32_t>
GetBursts(const Part& part)
{
    return part.burstOfTwo.empty() ? std::vector{1U} : std::vector{1U, 2U};
}

VdbTrace
MakeTrace(const std::vector<int64_t>& sample)
{
    return {VdbWordFormat::Signed(32), sample, static_cast<uint32_t>(sample.size())};
}

/// Counts the bytes of reads that changed outside their words.
struct ExactBytes
{
    void Add(Ptr<const I2cTransfer> transfer)
    {
        const I2cMessage& read = transfer->messages.back();
        const bool isData = read.data.size() % wordBits.size() == 0;
        for (size_t i = 0; read.isRead && i < read.data.size(); ++i)
        {
            const uint8_t free = isData ? wordBits[i % wordBits.size()] : 0;
            changed += ((read.data[i] ^ read.sent[i]) & ~free) != 0 ? 1 : 0;
        }
    }

    std::vector<uint8_t> wordBits;
    uint64_t changed{0};
};

class BuiltInSensor : public testing::TestWithParam<Part>
{
};

} // namespace

TEST(BuiltInSensors, AllAreTested)
{
    std::vector<std::string> names(PARTS.size());
    std::transform(PARTS.begin(), PARTS.end(), names.begin(), [](auto part) { return part.name; });
    EXPECT_EQ(VdbSensor::GetBuiltInNames(), names);
}

TEST_P(BuiltInSensor, SigrokDecodesTheDriversTransactions)
{
    const Part& part = GetParam();
    const WarningLog warnings;
    const ScratchFolder folder;
    for (const uint32_t burst : GetBursts(part))
    {
        {
            // The lowest bit of each word is sent wrong, and flipped on the way.
            const TestBus bus(MakeLinkForAnySensor());
            const VdbSensor sensor = VdbSensor::Load(part.name);
            InstallTables(bus, sensor, 1, 0);
            for (const auto& model : bus.target->GetErrorModels())
            {
                model->SetPolarity(VdbPolarity::SYMMETRIC);
            }
            std::vector<int64_t> sent = part.values;
            std::for_each(sent.begin(), sent.end(), [](int64_t& value) { value ^= 1; });
            I2cHelper::EnableVcd(folder.GetPath("bus.vcd"), bus.controller);
            I2cHelper::InstallSensor(bus.controller,
                                     bus.target,
                                     sensor,
                                     MakeTrace(sent),
                                     {50, 2, burst});
            Simulator::Run();
        }
        const bool isTagged = burst == 2 && !part.fifoBytes.empty();
        const std::string expected = burst == 1 ? part.read + " " + part.read : part.burstOfTwo;
        EXPECT_EQ(Decode(folder.GetPath("bus.vcd")),
                  Expand(expected, isTagged ? part.fifoBytes : part.bytes));
    }
}

TEST_P(BuiltInSensor, EachWordFollowsTheLawAndAllElseIsExact)
{
    constexpr uint64_t SAMPLES = 2000;
    const Part& part = GetParam();
    const WarningLog warnings;
    for (const uint32_t burst : GetBursts(part))
    {
        const TestBus bus(MakeLinkForAnySensor());
        const VdbSensor sensor = VdbSensor::Load(part.name);
        const std::vector<VdbTable> tables = InstallTables(bus, sensor, 0.5, 0.3);
        std::vector<int64_t> sent;
        sent.reserve(tables.size());
        for (const VdbTable& table : tables)
        {
            // Ones, which a drawn bit can lose, after zeros and after ones.
            sent.push_back(table.GetFormat().ToValue(0xFFFFFDBD));
        }
        ExactBytes exact{
            FromHex(burst > 1 && !part.fifoBytes.empty() ? part.fifoWordBits : part.wordBits)};
        bus.channel->TraceConnectWithoutContext("Transfer", MakeCallback(&ExactBytes::Add, &exact));
        WordLog log;
        const VdbReadOptions options{50, SAMPLES, burst > 1 ? 32U : 1U};
        I2cHelper::InstallSensor(bus.controller, bus.target, sensor, MakeTrace(sent), options)
            ->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
        Simulator::Run();

        EXPECT_EQ(exact.changed, 0U);
        ASSERT_EQ(log.words.size(), SAMPLES * sent.size());
        for (size_t word = 0; word < sent.size(); ++word)
        {
            const VdbWordFormat& format = tables[word].GetFormat();
            std::map<int64_t, double> law;
            for (const auto& [drawn, chance] : ListDraws(tables[word]))
            {
                law[format.ToValue(ReceiveBitByBit(format,
                                                   VdbPolarity::OPEN_DRAIN,
                                                   format.ToWord(sent[word]),
                                                   drawn))] += chance;
            }
            std::map<int64_t, uint64_t> counts;
            for (size_t i = word; i < log.words.size(); i += sent.size())
            {
                ++counts[log.words[i].second];
            }
            ASSERT_GE(law.size(), 8U);
            ExpectLaw(law, counts);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(I2c, BuiltInSensor, testing::ValuesIn(PARTS));

} // namespace ns3::vdb
