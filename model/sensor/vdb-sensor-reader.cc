// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Sensor descriptions in JSON. doc/sensors.rst defines the format.

#include "../base/vdb-json-field.h"
#include "../columns/vdb-text-input.h"
#include "../table/vdb-names.h"

#include "ns3/vdb-sensor.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <filesystem>

namespace ns3
{

using namespace vdb;

namespace
{

constexpr int64_t SENSOR_VERSION = 3; ///< The newest
constexpr size_t MOST_FILE_BYTES = size_t{1} << 20;
constexpr size_t MOST_VALUES = 10000;

/// Datasheets give numbers in hexadecimal, which JSON lacks, so text such as "0x3B" counts too.
uint32_t
GetNumber(const JsonField& field, uint32_t most, std::optional<uint32_t> fallback = {})
{
    if (!field && fallback)
    {
        return *fallback;
    }
    if (field.json.is_number())
    {
        return field.GetInteger(0, most);
    }
    const std::string text = field.json.is_string() ? field.GetText() : "";
    uint32_t value = 0;
    bool isRead = text.size() > 2 && text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    if (isRead)
    {
        const char* end = text.data() + text.size();
        const auto result = std::from_chars(text.data() + 2, end, value, 16);
        isRead = result.ec == std::errc() && result.ptr == end && value <= most;
    }
    field.Expect(isRead,
                 Concat("a number from 0 to ", most, ", or text up to \"0x", std::hex, most, '"'));
    return value;
}

/// The mask of the bit whose number a field gives; 0 for `false`.
uint8_t
GetBit(const JsonField& field, uint8_t fallback = 0)
{
    if (!field || field.json == false)
    {
        return field ? 0 : fallback;
    }
    field.Expect(field.json.is_number(), "the number of a bit, from 0 to 7");
    return 1 << field.GetInteger(0, 7);
}

std::string
ReadName(const JsonField& field)
{
    std::string name = field.GetText();
    const auto isControl = [](unsigned char c) { return c < ' ' || c == 0x7F; };
    field.Expect(!name.empty() && name.size() <= 64 &&
                     std::none_of(name.begin(), name.end(), isControl),
                 "a name of 1 to 64 characters");
    return name;
}

double
GetHz(const JsonField& field)
{
    field.Expect(field.GetNumber() > 0, "above 0");
    return field.GetNumber();
}

std::optional<double>
GetMostRateHz(const JsonField& owner)
{
    return owner["max_rate_hz"] ? std::optional(GetHz(owner["max_rate_hz"])) : std::nullopt;
}

VdbWordFormat
DecodeFormat(const JsonField& field)
{
    const uint32_t bits = field["bits"].GetInteger(1, VdbWordFormat::MAX_BITS);
    const uint32_t padding = (8 - bits % 8) % 8;
    auto byteOrder = VdbWordFormat::ByteOrder::BIG;
    field["byte_order"].Expect(bits <= 8 || field["byte_order"], "big or little");
    field["byte_order"].ReadName(byteOrder, ParseByteOrder);
    const uint32_t shift = field["shift"] ? field["shift"].GetInteger(0, padding) : 0;
    return {bits, field["signed"].GetFlag(), byteOrder, shift};
}

VdbField
DecodeField(const JsonField& field)
{
    if (field["crc"])
    {
        field.ExpectKeysAmong({"crc"});
        field["crc"].ExpectKeysAmong({"polynomial", "initial"});
        return VdbField::Crc(GetNumber(field["crc"]["polynomial"], UINT8_MAX),
                             GetNumber(field["crc"]["initial"], UINT8_MAX));
    }
    if (field["bytes"])
    {
        field.ExpectKeysAmong({"name", "bytes", "value"});
        return VdbField::Bytes(field["name"] ? ReadName(field["name"]) : "",
                               GetNumber(field["value"], UINT8_MAX, 0),
                               field["bytes"].GetInteger(1, VdbSampleLayout::MAX_BYTES));
    }
    field.ExpectKeysAmong({"name",
                           "words",
                           "bits",
                           "signed",
                           "byte_order",
                           "shift",
                           "fifo_tag",
                           "max_rate_hz",
                           "value_bits"});
    field["signed"].Expect(field["signed"].json.is_boolean(), "true or false");
    VdbField words = VdbField::Words(
        ReadName(field["name"]),
        DecodeFormat(field),
        field["words"] ? field["words"].GetInteger(1, VdbSampleLayout::MAX_BYTES) : 1);
    if (field["fifo_tag"])
    {
        words.fifoTag = GetNumber(field["fifo_tag"], UINT8_MAX);
    }
    if (field["value_bits"])
    {
        words.valueBits = field["value_bits"].GetInteger(1, words.format.GetBits());
    }
    words.mostRateHz = GetMostRateHz(field);
    return words;
}

VdbSensor::I2c
DecodeI2c(const JsonField& field, uint32_t pointerBytes)
{
    field.ExpectKeysAmong(
        {"address", "max_clock_hz", "advance_bit", "fast_mode_plus", "max_rate_hz"});
    const uint8_t address = GetNumber(field["address"], UINT8_MAX);
    field["address"].Expect(address >= 0x08 && address <= 0x77,
                            "seven bits without R/W, from 0x08 to 0x77");
    return {address,
            GetHz(field["max_clock_hz"]),
            {pointerBytes, 0, GetBit(field["advance_bit"])},
            !field["fast_mode_plus"] || field["fast_mode_plus"].GetFlag(),
            GetMostRateHz(field)};
}

VdbSensor::Spi
DecodeSpi(const JsonField& field, uint32_t pointerBytes)
{
    field.ExpectKeysAmong(
        {"modes", "max_clock_hz", "read_bit", "advance_bit", "read_bit_in_register"});
    std::vector<uint32_t> modes(field["modes"].GetSize());
    for (size_t i = 0; i < modes.size(); ++i)
    {
        modes[i] = field["modes"].At(i).GetInteger(0, 3);
    }
    return {modes,
            GetHz(field["max_clock_hz"]),
            {pointerBytes,
             GetBit(field["read_bit"], pointerBytes > 0 ? 0x80 : 0),
             GetBit(field["advance_bit"]),
             field["read_bit_in_register"].GetFlag()}};
}

VdbSensor::Command
DecodeCommand(const JsonField& field)
{
    field.ExpectKeysAmong({"bytes", "wait_s"});
    std::vector<uint8_t> bytes(field["bytes"].GetSize());
    for (size_t i = 0; i < bytes.size(); ++i)
    {
        bytes[i] = GetNumber(field["bytes"].At(i), UINT8_MAX);
    }
    return {bytes, field["wait_s"].GetNumber()};
}

VdbSensor::Level
DecodeLevel(const JsonField& field)
{
    using Unit = VdbSensor::Level::Unit;
    VdbSensor::Level level;
    level.firstRegister = GetNumber(field["register"], UINT16_MAX);
    level.unit =
        static_cast<Unit>(ParseChoice(field["unit"].GetText(),
                                      field["unit"].name,
                                      {"samples", "fields", "words", "bytes", "pointers"}));
    if (level.unit == Unit::WRITE_POINTER)
    {
        field.ExpectKeysAmong({"register", "unit"});
        return level;
    }
    field.ExpectKeysAmong({"register", "unit", "bits", "byte_order", "shift", "full_bit"});
    level.format = DecodeFormat(field);
    level.fullBit = GetBit(field["full_bit"]);
    return level;
}

VdbSensor::Fifo
DecodeFifo(const JsonField& field)
{
    field.ExpectKeysAmong(
        {"register", "samples", "bytes", "one_sample_a_read", "always_on", "level", "overflow"});
    VdbSensor::Fifo fifo;
    fifo.dataRegister = GetNumber(field["register"], UINT16_MAX);
    fifo.samples = GetNumber(field["samples"], UINT32_MAX, 0);
    fifo.bytes = GetNumber(field["bytes"], UINT32_MAX, 0);
    fifo.isOneSampleARead = field["one_sample_a_read"].GetFlag();
    fifo.isAlwaysOn = field["always_on"].GetFlag();
    if (field["level"])
    {
        fifo.level = DecodeLevel(field["level"]);
    }
    if (const JsonField overflow = field["overflow"])
    {
        fifo.overflow = static_cast<VdbSensor::Fifo::Overflow>(
            ParseChoice(overflow.GetText(),
                        overflow.name,
                        {"oldest-sample", "newest-sample", "oldest-bytes"}));
    }
    return fifo;
}

VdbSensor
DecodeSensor(const Json& json)
{
    const JsonField file{json, ""};
    file.GetVersion("vdb-sensor", "a sensor description", SENSOR_VERSION);
    file.ExpectKeysAmong({"format",
                          "version",
                          "name",
                          "comment",
                          "register",
                          "register_bytes",
                          "pointer",
                          "pointer_bytes",
                          "sample",
                          "i2c",
                          "spi",
                          "command",
                          "fifo",
                          "max_rate_hz",
                          "supply_v"});
    VdbSensor sensor;
    sensor.name = ReadName(file["name"]);
    std::vector<VdbField> fields(file["sample"].GetSize());
    for (size_t i = 0; i < fields.size(); ++i)
    {
        fields[i] = DecodeField(file["sample"].At(i));
        if (fields[i].fifoTag && !file["fifo"])
        {
            Fail(file["sample"].At(i).name, " has a fifo_tag, but there is no fifo");
        }
    }
    sensor.layout = VdbSampleLayout(fields);

    const size_t pointer =
        ParseChoice(file["pointer"].GetText(), "pointer", {"advances", "stays", "none"});
    const bool hasRegisters = pointer != 2;
    for (const char* key : {"register", "register_bytes", "pointer_bytes"})
    {
        file[key].Expect(hasRegisters || !file[key], "left out where the pointer is none");
    }
    uint32_t pointerBytes = 0;
    if (hasRegisters)
    {
        sensor.isAdvancing = pointer == 0;
        pointerBytes = file["pointer_bytes"] ? file["pointer_bytes"].GetInteger(1, 2) : 1;
        sensor.registerBytes = file["register_bytes"] ? file["register_bytes"].GetInteger(1, 4) : 1;
        sensor.dataRegister =
            GetNumber(file["register"], pointerBytes == 1 ? UINT8_MAX : UINT16_MAX);
    }
    if (file["i2c"])
    {
        sensor.i2c = DecodeI2c(file["i2c"], pointerBytes);
    }
    if (file["spi"])
    {
        sensor.spi = DecodeSpi(file["spi"], pointerBytes);
    }
    if (file["command"])
    {
        sensor.command = DecodeCommand(file["command"]);
    }
    if (file["fifo"])
    {
        sensor.fifo = DecodeFifo(file["fifo"]);
    }
    sensor.mostRateHz = GetMostRateHz(file);
    if (const JsonField supply = file["supply_v"])
    {
        supply.Expect(supply.GetSize() == 2, "a list of the least and the greatest");
        sensor.leastSupplyV = supply.At(0).GetNumber();
        sensor.mostSupplyV = supply.At(1).GetNumber();
    }
    sensor.Validate();
    return sensor;
}

/// The built-in sensor that a text such as "MPU-6050" names, if any.
std::optional<std::string>
FindBuiltIn(const std::string& text)
{
    std::string name;
    for (const unsigned char c : text)
    {
        name.append(c == '-' ? 0 : 1, static_cast<char>(std::tolower(c)));
    }
    const std::vector<std::string> names = VdbSensor::GetBuiltInNames();
    return std::count(names.begin(), names.end(), name) != 0 ? std::optional(name) : std::nullopt;
}

bool
IsKnown(const std::string& nameOrPath)
{
    std::error_code ignored;
    return FindBuiltIn(nameOrPath) || nameOrPath == "-" ||
           std::filesystem::exists(nameOrPath, ignored);
}

} // namespace

VdbSensor
VdbSensor::Load(const std::string& nameOrPath)
{
    if (const auto name = FindBuiltIn(nameOrPath))
    {
        return Parse(GetBuiltInJson(*name), *name);
    }
    if (IsKnown(nameOrPath))
    {
        return Parse(ReadTextFile(nameOrPath, MOST_FILE_BYTES), nameOrPath);
    }
    const size_t colon = nameOrPath.rfind(':');
    if (colon != std::string::npos && IsKnown(nameOrPath.substr(0, colon)))
    {
        return Load(nameOrPath.substr(0, colon)).From(nameOrPath.substr(colon + 1));
    }
    Fail("the sensor ",
         Quote(nameOrPath),
         " is no file, and is none of ",
         Join(GetBuiltInNames(), ", "));
}

VdbSensor
VdbSensor::Parse(const std::string& json, const std::string& source)
{
    return NamingPlace(source, [&] {
        const Json parsed = ParseJson(json, "a sensor description", MOST_VALUES);
        RequireUniqueKeys(json);
        return DecodeSensor(parsed);
    });
}

} // namespace ns3
