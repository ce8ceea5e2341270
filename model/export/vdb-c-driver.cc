// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../circuit/vdb-circuit.h"
#include "../sensor/vdb-sensor-access.h"
#include "../table/vdb-description.h"
#include "../table/vdb-nested.h"
#include "../word/vdb-field-start.h"
#include "vdb-c-text.h"
#include "vdb-export.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ns3::vdb
{

namespace
{

constexpr const char* PIN_FUNCTIONS =
    " void vdb_set_scl(int is_released)      Releases SCL, or pulls it low\n"
    "void vdb_set_sda(int is_released)      Releases SDA, or pulls it low\n"
    "int vdb_get_scl(void)                  Whether SCL is high\n"
    "int vdb_get_sda(void)                  Whether SDA is high\n"
    "void vdb_set_sda_pullup(int is_on)     Closes SDA's switch, or opens it\n"
    "void vdb_wait_ns(uint32_t ns)          Waits at least so long";

/// The bus, from a slot up. Its edges are those of I2cTiming.
constexpr const char* BUS_CODE = R"(
#ifndef VDB_STRETCH_NS /* How long a target may hold SCL low */
#define VDB_STRETCH_NS 100000000
#endif
#define VDB_POLL_NS 50

#define VDB_OK 0
#define VDB_NO_ACK 1
#define VDB_TIMEOUT 2
#define VDB_BUS_ERROR 3
#define VDB_BAD_CRC 4

/* Whether SCL is high within so long. */
static inline int vdb_await_scl(uint32_t ns)
{
    uint32_t polls = ns / VDB_POLL_NS;
    while (!vdb_get_scl()) {
        if (polls-- == 0) {
            return 0;
        }
        vdb_wait_ns(VDB_POLL_NS);
    }
    return 1;
}

/* One slot. Returns the bit that was read, or -1 if SCL stays low. */
static inline int vdb_slot(int is_released, int is_cut)
{
    int bit;
    vdb_set_scl(0);
#if VDB_GATES_SCL
    vdb_set_scl_pullup(0);
#endif
#if VDB_DELAY_NS > 0 /* The target may change SDA at any time until then. */
    if (is_cut) {
        vdb_set_sda_pullup(0);
    }
    vdb_wait_ns(VDB_DELAY_NS);
#endif
    /* Only now may SDA rise: while SCL is high, that would be a STOP. The switch moves first, so
       that a cut bit finds the line as the last slot left it. */
    vdb_set_sda_pullup(is_released ? !is_cut : !VDB_GATES_SDA);
    /* A line that leaks is pulled low at once: its fall under a high SCL would be a START. */
    vdb_set_sda(is_released && !(is_cut && VDB_LINE_LEAKS));
    vdb_wait_ns(VDB_LOW_NS - VDB_DELAY_NS);
    vdb_set_scl(1);
#if VDB_GATES_SCL
    vdb_set_scl_pullup(1);
#endif
    /* A high SDA that floats would leak away in a stretch, so it waits only for SCL's rise. */
    if (!vdb_get_scl() && !vdb_await_scl(is_cut && vdb_get_sda() ? VDB_HIGH_NS : VDB_STRETCH_NS)) {
        return -1;
    }
    bit = vdb_get_sda() != 0;
    if (VDB_GATES_SDA && !bit) {
        vdb_set_sda_pullup(0);
    }
    vdb_wait_ns(VDB_HIGH_NS);
    return bit;
}

/* A slot whose bit is the controller's, and must be read back as it was sent. */
static inline int vdb_send_bit(int bit)
{
    const int read = vdb_slot(bit, 0);
    return read == bit ? VDB_OK : read < 0 ? VDB_TIMEOUT : VDB_BUS_ERROR;
}

/* Makes the bus free, wherever the last transfer was left. A target that holds SDA lets go within
   nine clocks, and the START that follows resets it. One clock more could complete a write. */
static inline int vdb_free_bus(void)
{
    int clocks, bit;
    vdb_set_sda(1);
    vdb_set_sda_pullup(1);
    vdb_set_scl(1);
#if VDB_GATES_SCL
    vdb_set_scl_pullup(1);
#endif
    if (!vdb_await_scl(VDB_STRETCH_NS)) {
        return VDB_TIMEOUT;
    }
    vdb_wait_ns(VDB_HIGH_NS); /* SDA may still be rising from a STOP. */
    bit = vdb_get_sda() != 0;
    for (clocks = 0; bit == 0 && clocks < 9; ++clocks) {
        bit = vdb_slot(1, 0);
    }
    vdb_wait_ns(VDB_LOW_NS); /* The bus free time counts from when SDA is high. */
    return bit == 1 ? VDB_OK : bit < 0 ? VDB_TIMEOUT : VDB_BUS_ERROR;
}

/* A START or a repeated START, and the bytes that the controller writes after it. */
static inline int vdb_send(int is_repeated, const uint8_t *bytes, int count)
{
    int i, mask, bit, status = is_repeated ? vdb_send_bit(1) : vdb_free_bus();
    if (status != VDB_OK) {
        return status;
    }
    vdb_set_sda(0);
    vdb_set_sda_pullup(!VDB_GATES_SDA);
    vdb_wait_ns(VDB_HIGH_NS);
    for (i = 0; i < count; ++i) {
        for (mask = 0x80; mask != 0; mask >>= 1) {
            if ((status = vdb_send_bit((bytes[i] & mask) != 0)) != VDB_OK) {
                return status;
            }
        }
        if ((bit = vdb_slot(1, 0)) != 0) {
            return bit < 0 ? VDB_TIMEOUT : VDB_NO_ACK;
        }
    }
    return VDB_OK;
}

/* Reads bytes with the pull-up off for the bits of `cuts`. No ACK or NACK is ever cut. */
static inline int vdb_receive(uint8_t *bytes, const uint8_t *cuts, int count)
{
    int i, mask, bit, status = VDB_OK;
    for (i = 0; i < count && status == VDB_OK; ++i) {
        bytes[i] = 0;
        for (mask = 0x80; mask != 0; mask >>= 1) {
            if ((bit = vdb_slot(1, (cuts[i] & mask) != 0)) < 0) {
                return VDB_TIMEOUT;
            }
            bytes[i] = (uint8_t)(bytes[i] << 1 | bit);
        }
        status = vdb_send_bit(i + 1 == count);
    }
    return status;
}

/* Ends a transfer that has this status, with a STOP unless a line is stuck. */
static inline int vdb_stop(int status)
{
    if ((status == VDB_OK || status == VDB_NO_ACK) && vdb_slot(0, 0) < 0) {
        status = VDB_TIMEOUT;
    }
    vdb_set_sda(1);
    vdb_set_sda_pullup(1);
    return status;
}

static inline void vdb_put(uint8_t *bytes, int count, int is_big_endian, uint32_t word)
{
    int i;
    for (i = 0; i < count; ++i) {
        bytes[is_big_endian ? count - 1 - i : i] = (uint8_t)(word >> 8 * i);
    }
}

static inline uint32_t vdb_get(const uint8_t *bytes, int count, int is_big_endian)
{
    uint32_t word = 0;
    int i;
    for (i = 0; i < count; ++i) {
        word = word << 8 | bytes[is_big_endian ? i : count - 1 - i];
    }
    return word;
}

/* The value of a word whose sign bit is `sign`, or 0 if it has none. */
static inline vdb_value vdb_to_value(uint32_t word, uint32_t sign)
{
    return (vdb_value)((int64_t)(word ^ sign) - (int64_t)sign);
}
)";

// In the next two, TABLE stands for the prefix of a table's names, and `table` for that of its
// functions.

constexpr const char* DRAW_INDEPENDENT = R"(
/* The bits of a word to cut. */
static inline uint32_t table_draw(void)
{
    uint32_t cut = 0;
    int bit, flips = 0;
    for (bit = 0; bit < TABLE_BITS; ++bit) {
        if (TABLE_THRESHOLDS[bit] != 0 && vdb_number(TABLE_RANDOM_BITS) < TABLE_THRESHOLDS[bit]) {
            cut |= UINT32_C(1) << bit;
            ++flips;
        }
    }
    return flips > TABLE_MAX_FLIPS ? 0 : cut;
}
)";

constexpr const char* DRAW_NESTED = R"(
/* The bits of a word to cut: always its lowest. */
static inline uint32_t table_draw(void)
{
    const uint64_t number = vdb_number(TABLE_RANDOM_BITS);
    uint32_t cut = 0;
    int bit;
    for (bit = 0; bit < TABLE_BITS && number < TABLE_THRESHOLDS[bit]; ++bit) {
        cut = cut << 1 | 1;
    }
    return cut;
}
)";

constexpr const char* CRC_CODE = R"(
/* 0 for bytes that end in their CRC-8. */
static inline uint8_t vdb_crc(const uint8_t *bytes, int count, uint8_t polynomial, uint8_t crc)
{
    int i, bit;
    for (i = 0; i < count; ++i) {
        crc ^= bytes[i];
        for (bit = 0; bit < 8; ++bit) {
            crc = (uint8_t)(crc << 1 ^ (crc >> 7) * polynomial);
        }
    }
    return crc;
}
)";

constexpr const char* SHARED_BY_TABLES = R"(
/* A generator for vdb_random(). Both the count and its mixing are one to one, so from a random
   first state each number is exactly uniform. The mixing keeps neighbours apart. */
static inline uint32_t vdb_generate(uint32_t *state)
{
    uint32_t number = *state += UINT32_C(0x9E3779B9);
    number = (number ^ number >> 16) * UINT32_C(0x85EBCA6B);
    number = (number ^ number >> 13) * UINT32_C(0xC2B2AE35);
    return number ^ number >> 16;
}

static inline uint64_t vdb_number(int bits)
{
    const uint64_t number = vdb_random();
    return bits == 32 ? number : number << 31 | vdb_random() >> 1;
}

/* The middle of the words that could have been sent. A known 1 among `shields` holds the line
   high, so that the cut bit below it is known too. */
static inline uint32_t vdb_restore(uint32_t word, uint32_t cut, uint32_t shields, uint32_t sign)
{
    while ((word & shields & (cut + 1)) != 0) {
        cut >>= 1;
    }
    return (cut & sign) != 0 ? cut : (word & ~cut) | cut >> 1;
}
)";

std::string
ToHex(uint32_t number)
{
    return Concat("0x", std::hex, std::uppercase, number, 'u');
}

/// The statements that draw and decode the words of a sample, and what they need.
struct SampleCode
{
    std::string functions;
    std::string draws;
    std::string decodes;
};

/// Adds a field of words.
void
AddField(SampleCode& code,
         const VdbField& field,
         const FieldStart& start,
         const VdbTable* table,
         const std::string& tablePrefix)
{
    const VdbWordFormat& format = field.format;
    const std::string loop = Concat("    for (i = 0; i < ", field.count, "; ++i) {\n        ");
    const std::string place = Concat(" + ",
                                     start.bytes,
                                     " + ",
                                     format.GetBytes(),
                                     " * i, ",
                                     format.GetBytes(),
                                     ", ",
                                     format.GetByteOrder() == VdbWordFormat::ByteOrder::BIG);
    const std::string sign = ToHex(format.IsSigned() ? 1U << (format.GetBits() - 1) : 0);
    const std::string shift = Concat(format.GetShift());
    std::string word = "word";
    if (table != nullptr)
    {
        const std::string draw = boost::to_lower_copy(tablePrefix) + "_draw()";
        code.draws += loop + "vdb_put(cuts" + place + ", " + draw + " << " + shift + ");\n    }\n";
    }
    code.decodes += loop + "const uint32_t word = vdb_get(bytes" + place + ") >> " + shift + " & " +
                    ToHex(NestedRule::GetLowBits(format.GetBits())) + ";\n        ";
    if (table != nullptr && table->GetProblem().draws == VdbDraws::NESTED)
    {
        const NestedRule rule(format, table->GetProblem().polarity);
        uint32_t shields = 0;
        for (uint32_t bit = 0; bit < format.GetBits(); ++bit)
        {
            shields |= rule.CanShield(bit) ? 1U << bit : 0;
        }
        code.decodes +=
            "const uint32_t cut = vdb_get(cuts" + place + ") >> " + shift + ";\n        ";
        word = "vdb_restore(word, cut, " + ToHex(shields) + ", " + sign + ")";
    }
    code.decodes +=
        Concat("words[", start.words, " + i] = vdb_to_value(", word, ", ", sign, ");\n    }\n");
}

SampleCode
WriteSample(const VdbFieldTables& tables, const VdbSampleLayout& layout)
{
    SampleCode code{tables.empty() ? "" : SHARED_BY_TABLES, "", ""};
    for (const auto& [field, table] : tables)
    {
        const bool isNested = table.GetProblem().draws == VdbDraws::NESTED;
        const std::string prefix = GetFieldPrefix("vdb", field);
        std::string draw = isNested ? DRAW_NESTED : DRAW_INDEPENDENT;
        boost::replace_all(draw, "TABLE_", boost::to_upper_copy(prefix) + '_');
        boost::replace_first(draw, "table_", boost::to_lower_copy(prefix) + '_');
        code.functions += draw;
    }
    for (const VdbField& field : ListWordFields(layout))
    {
        const std::string name = VdbFindTable(tables, "") != nullptr ? "" : field.name;
        const VdbTable* table = VdbFindTable(tables, name);
        RequireFormat(table, field.format, "the field " + Quote(field.name));
        AddField(code,
                 field,
                 FindFieldStart(layout, field.name),
                 table,
                 GetFieldPrefix("vdb", name));
    }
    return code;
}

/// The statements that return if a sample fails one of its CRCs.
std::string
WriteCrcChecks(const VdbSampleLayout& layout)
{
    std::string text;
    uint32_t first = 0;
    uint32_t end = 0;
    for (const VdbField& field : layout.GetFields())
    {
        end += field.GetBytes();
        if (field.kind == VdbField::Kind::CRC)
        {
            text += Concat("    if (vdb_crc(bytes + ", first, ", ", end - first, ", ") +
                    ToHex(field.polynomial) + ", " + ToHex(field.value) +
                    ") != 0) {\n        return VDB_BAD_CRC;\n    }\n";
            first = end;
        }
    }
    return text;
}

/// The statements of the transfers, which leave their outcome in `status`.
std::string
WriteTransfers(const VdbSensor& sensor, uint32_t sampleBytes, int64_t freeNs)
{
    std::string arrays = "    static const uint8_t reading[] = {VDB_ADDRESS << 1 | 1};\n";
    const auto send = [&arrays](const std::string& name, const std::vector<uint8_t>& bytes) {
        arrays += "    static const uint8_t " + name + "[] = {VDB_ADDRESS << 1";
        for (const uint8_t byte : bytes)
        {
            arrays += ", " + ToHex(byte);
        }
        arrays += "};\n";
        return Concat("vdb_send(0, ", name, ", ", 1 + bytes.size(), ')');
    };
    const std::string ifOk = "    if (status == VDB_OK) {\n        ";
    std::string text;
    if (sensor.command)
    {
        // The next START waits for the bus to be free.
        const double waitNs = std::max(0.0, std::round(1e9 * sensor.command->waitS) - freeNs);
        if (waitNs > UINT32_MAX)
        {
            Fail("the driver cannot wait ", FormatSi(sensor.command->waitS, "s"), " for a sample");
        }
        text += "    if ((status = vdb_stop(" + send("command", sensor.command->bytes) +
                ")) != VDB_OK) {\n";
        text += Concat("        return status;\n    }\n    vdb_wait_ns(",
                       static_cast<uint32_t>(waitNs),
                       "u);\n");
    }
    std::vector<uint8_t> pointer;
    FrameRead(sensor.i2c->framing, sensor.dataRegister, sampleBytes, pointer);
    if (!pointer.empty())
    {
        text += "    status = " + send("pointer", pointer) + ";\n";
    }
    return arrays + text + ifOk +
           Concat("status = vdb_send(", !pointer.empty(), ", reading, 1);\n    }\n") + ifOk +
           "status = vdb_receive(bytes, cuts, (int)sizeof bytes);\n    }\n";
}

std::string
DescribeDriver(const VdbFieldTables& tables,
               const VdbSampleLayout& layout,
               const VdbSensor& sensor,
               const VdbLink& link)
{
    std::vector<std::string> fields;
    for (const VdbField& field : ListWordFields(layout))
    {
        fields.push_back(Concat(field.count, " of ", field.name));
    }
    std::string functions = PIN_FUNCTIONS;
    std::string generator;
    if (link.GetGate() == VdbGate::BOTH)
    {
        functions += "\nvoid vdb_set_scl_pullup(int is_on)     Closes SCL's switch, or opens it";
    }
    if (!tables.empty())
    {
        functions += "\nuint32_t vdb_random(void)              A new uniform number of 32 bits";
        generator =
            " For vdb_random(), keep a uint32_t state that starts from a random value, and define "
            "it as the macro vdb_generate(&state). A counter or rand() will not do.";
    }
    return WriteCComment(
        {"A read of " + sensor.name + " over I2C at " + FormatSi(link.clockHz, "Hz") +
             ", in C99. Written by vdb. vdb_read() fills in VDB_WORDS values: " +
             Join(fields, ", ") +
             ". It returns VDB_OK, or else leaves them alone and returns VDB_NO_ACK, VDB_TIMEOUT "
             "if SCL is held low, or VDB_BUS_ERROR if SDA is." +
             (!layout.HasCrc()  ? ""
              : link.ignoresCrc ? " It checks no CRC."
                                : " A sample that fails its CRC gives VDB_BAD_CRC."),
         "Before you include this file, define these functions, or macros like them:",
         functions,
         "Set the sensor up first. Each read begins by clearing the bus. "
         "This must be the bus's only controller. SDA's pull-up must be " +
             FormatSi(link.GetPullupOhm(), "ohm") + " or less for lines of " +
             FormatSi(link.capacitanceF, "F") +
             ", and no other pull-up, in a pin or on a sensor's board, may bypass its switch. That "
             "switch must move right after SCL falls, before the sensor changes SDA. A wait "
             "that lasts longer than asked costs energy, and gives a floating line more time to "
             "leak." +
             generator});
}

} // namespace

void
WriteCDriver(const VdbFieldTables& tables,
             const VdbSensor& sensor,
             const VdbLink& link,
             std::ostream& out,
             const std::string& prefix)
{
    if (link.bus != VdbBusType::I2C || link.termination != VdbTermination::SWITCH)
    {
        Fail("a driver is written only for the switch on I2C; the header has other hardware's "
             "settings");
    }
    const uint8_t address = sensor.i2c.value().address;
    const bool isFifo = sensor.fifo && sensor.fifo->dataRegister == sensor.dataRegister;
    const VdbSampleLayout layout = isFifo ? sensor.GetFifoLayout() : sensor.layout;
    const bool isWide =
        std::any_of(layout.GetFields().begin(), layout.GetFields().end(), [](const VdbField& it) {
            return it.format.GetMax() > INT32_MAX;
        });
    const Circuit circuit(link);
    const I2cTiming& timing = circuit.GetTiming();
    std::ostringstream headers;
    for (const auto& [field, table] : tables)
    {
        WriteCHeader(table, headers, link, GetFieldPrefix(prefix, field));
        headers << '\n';
    }
    const SampleCode sample = WriteSample(tables, layout);
    const std::string crcChecks = link.ignoresCrc ? "" : WriteCrcChecks(layout);

    std::string text = "\n#ifndef VDB_ADDRESS\n";
    text += address != 0 ? "#define VDB_ADDRESS " + ToHex(address)
                         : "#error \"Define VDB_ADDRESS as the sensor's address\"";
    text += Concat("\n#endif\n#define VDB_WORDS ", layout.GetWords());
    text += Concat("\n#define VDB_GATES_SDA ", link.GetGate() != VdbGate::NONE);
    text += Concat("\n#define VDB_GATES_SCL ", link.GetGate() == VdbGate::BOTH);
    text += Concat("\n#define VDB_LINE_LEAKS ", link.leakageA > circuit.GetLargestLeakageA());
    text += Concat("\n#define VDB_LOW_NS ", timing.GetLowNs());
    text += Concat("\n#define VDB_DELAY_NS ", circuit.GetDataDelayNs());
    text += Concat("\n#define VDB_HIGH_NS ", timing.GetHighNs());
    text += Concat("\n\ntypedef ", isWide ? "int64_t" : "int32_t", " vdb_value;\n");
    text += BUS_CODE + sample.functions + (crcChecks.empty() ? "" : CRC_CODE);
    text += "\nstatic inline int vdb_read(vdb_value words[VDB_WORDS])\n{\n";
    text += Concat("    uint8_t cuts[", layout.GetBytes(), "] = {0};\n");
    text += "    uint8_t bytes[sizeof cuts];\n    int i, status = VDB_OK;\n";
    text += sample.draws + WriteTransfers(sensor, layout.GetBytes(), timing.GetSlotNs());
    text += "    if ((status = vdb_stop(status)) != VDB_OK) {\n        return status;\n    }\n";
    text += crcChecks + sample.decodes + "    return VDB_OK;\n}\n";
    text = WithGuard(DescribeDriver(tables, layout, sensor, link), text, "VDB_WORDS");
    out << headers.str() << WithPrefix(text, prefix);
}

} // namespace ns3::vdb
