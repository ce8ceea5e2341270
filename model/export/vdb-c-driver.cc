// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../circuit/vdb-circuit.h"
#include "../sensor/vdb-sensor-access.h"
#include "../table/vdb-nested.h"
#include "../word/vdb-field-start.h"
#include "vdb-c-text.h"
#include "vdb-export.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>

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

/* One slot. Returns the bit that was read, or -1 if SCL stays low. */
static inline int vdb_slot(int is_released, int is_cut)
{
    uint32_t polls = VDB_STRETCH_NS / VDB_POLL_NS;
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
    while (!vdb_get_scl()) {
        if (polls-- == 0) {
            return -1;
        }
        vdb_wait_ns(VDB_POLL_NS);
    }
    bit = vdb_get_sda() != 0;
    if (VDB_GATES_SDA && !bit) {
        vdb_set_sda_pullup(0);
    }
    vdb_wait_ns(VDB_HIGH_NS);
    return bit;
}

/* A START, and the bytes that the controller writes after it. */
static inline int vdb_send(const uint8_t *bytes, int count)
{
    int i, mask, bit;
    vdb_set_sda(0);
    vdb_set_sda_pullup(!VDB_GATES_SDA);
    vdb_wait_ns(VDB_HIGH_NS);
    for (i = 0; i < count; ++i) {
        for (mask = 0x80; mask != 0; mask >>= 1) {
            if (vdb_slot((bytes[i] & mask) != 0, 0) < 0) {
                return VDB_TIMEOUT;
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
    int i, mask, bit;
    for (i = 0; i < count; ++i) {
        bytes[i] = 0;
        for (mask = 0x80; mask != 0; mask >>= 1) {
            if ((bit = vdb_slot(1, (cuts[i] & mask) != 0)) < 0) {
                return VDB_TIMEOUT;
            }
            bytes[i] = (uint8_t)(bytes[i] << 1 | bit);
        }
        if (vdb_slot(i + 1 == count, 0) < 0) {
            return VDB_TIMEOUT;
        }
    }
    return VDB_OK;
}

/* Ends a transfer that has this status, with a STOP unless SCL is stuck, and frees the bus. */
static inline int vdb_stop(int status)
{
    if (status != VDB_TIMEOUT && vdb_slot(0, 0) < 0) {
        status = VDB_TIMEOUT;
    }
    vdb_set_sda(1);
    vdb_set_sda_pullup(1);
    vdb_wait_ns(VDB_LOW_NS);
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

constexpr const char* SHARED_BY_TABLES = R"(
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
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            const std::string name = VdbFindTable(tables, "") != nullptr ? "" : field.name;
            const VdbTable* table = VdbFindTable(tables, name);
            if (table != nullptr && !(table->GetFormat() == field.format))
            {
                Fail("the table is for other words than those of the field ", Quote(field.name));
            }
            AddField(code,
                     field,
                     FindFieldStart(layout, field.name),
                     table,
                     GetFieldPrefix("vdb", name));
        }
    }
    return code;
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
        return Concat("vdb_send(", name, ", ", 1 + bytes.size(), ')');
    };
    const std::string ifOk = "    if (status == VDB_OK) {\n        ";
    std::string text;
    if (sensor.command)
    {
        // A STOP has already waited for the bus to be free.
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
        text += "    if (status == VDB_OK && vdb_slot(1, 0) < 0) { /* Before a repeated START */\n"
                "        status = VDB_TIMEOUT;\n    }\n";
    }
    return arrays + text + ifOk + "status = vdb_send(reading, 1);\n    }\n" + ifOk +
           "status = vdb_receive(bytes, cuts, (int)sizeof bytes);\n    }\n";
}

std::string
DescribeDriver(const VdbFieldTables& tables,
               const VdbSampleLayout& layout,
               const VdbSensor& sensor,
               const VdbLink& link)
{
    std::vector<std::string> fields;
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            fields.push_back(Concat(field.count, " of ", field.name));
        }
    }
    std::string functions = PIN_FUNCTIONS;
    if (link.GetGate() == VdbGate::BOTH)
    {
        functions += "\nvoid vdb_set_scl_pullup(int is_on)     Closes SCL's switch, or opens it";
    }
    if (!tables.empty())
    {
        functions += "\nuint32_t vdb_random(void)              A new uniform number";
    }
    return WriteCComment(
        {"A read of " + sensor.name + " over I2C at " + FormatSi(link.clockHz, "Hz") +
             ", in C99. Written by vdb. vdb_read() fills in VDB_WORDS values: " +
             Join(fields, ", ") +
             ". It returns VDB_OK, or else VDB_NO_ACK or VDB_TIMEOUT and leaves them alone." +
             (layout.HasCrc() ? " It checks no CRC, which cut bits would break." : ""),
         "Before you include this file, define these functions, or macros like them:",
         functions,
         "Set the sensor up first, and start with both lines released and every switch closed. "
         "This must be the bus's only controller. SDA's pull-up must be " +
             FormatSi(link.GetPullupOhm(), "ohm") + " or less for lines of " +
             FormatSi(link.capacitanceF, "F") +
             ", and no other pull-up, in a pin or on a sensor's board, may bypass its switch. That "
             "switch must move right after SCL falls, before the sensor changes SDA. A wait "
             "that lasts longer than asked costs energy, and gives a floating line more time to "
             "leak."});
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
    const SampleCode sample = WriteSample(tables, layout);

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
    text += BUS_CODE + sample.functions;
    text += "\nstatic inline int vdb_read(vdb_value words[VDB_WORDS])\n{\n";
    text += Concat("    uint8_t cuts[", layout.GetBytes(), "] = {0};\n");
    text += "    uint8_t bytes[sizeof cuts];\n    int i, status = VDB_OK;\n";
    text += sample.draws + WriteTransfers(sensor, layout.GetBytes(), timing.GetLowNs());
    text += "    if ((status = vdb_stop(status)) != VDB_OK) {\n        return status;\n    }\n";
    text += sample.decodes + "    return VDB_OK;\n}\n";
    text = WithGuard(DescribeDriver(tables, layout, sensor, link), text, "VDB_WORDS");

    for (const auto& [field, table] : tables)
    {
        WriteCHeader(table, out, link, GetFieldPrefix(prefix, field));
        out << '\n';
    }
    out << WithPrefix(text, prefix);
}

} // namespace ns3::vdb
