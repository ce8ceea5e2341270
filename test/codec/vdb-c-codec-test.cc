// SPDX-License-Identifier: GPL-2.0-only

#include "../export/vdb-c-compiler.h"
#include "model/base/vdb-text.h"
#include "vdb-codec-support.h"

#include <boost/algorithm/hex.hpp>

#include <regex>

namespace ns3::vdb
{
namespace
{

using testing::HasSubstr;

/// Packs SIGNAL, and prints each payload, and a sum of what it decodes to.
constexpr const char* FIRMWARE = R"(
#include "codec.h"
#ifdef __AVR__
#include <avr/io.h>
#include <avr/sleep.h>
static void put(int c)
{
    UCSR0B = 1 << TXEN0;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)c;
}
#else
#include <stdio.h>
#define put putchar
#endif
static const vdb_value signal[] = {SIGNAL};
static vdb_value words[sizeof signal / sizeof *signal];
static void print(uint32_t value, int digits)
{
    while (digits-- > 0) put("0123456789ABCDEF"[value >> 4 * digits & 15]);
}
int main(void)
{
    const size_t count = sizeof signal / sizeof *signal;
    vdb_encoder encoder;
    vdb_encoder_init(&encoder, FIRST_NUMBER);
    for (size_t at = 0; at < count;)
    {
        uint8_t payload[CAPACITY];
        vdb_encoder_start(&encoder, payload, sizeof payload);
        while (at < count && vdb_encoder_add(&encoder, &signal[at])) at += VDB_WORDS;
        const size_t size = vdb_encoder_finish(&encoder);
        for (size_t i = 0; i < size; ++i) print(payload[i], 2);
        uint32_t sum = 0;
        const int samples = vdb_decode(payload, size, words, count / VDB_WORDS, &sum);
        for (int i = 0; i < samples * VDB_WORDS; ++i) sum = 31 * sum + (uint32_t)words[i];
        put(' ');
        print(sum, 8);
        put('\n');
    }
#ifdef __AVR__
    sleep_mode(); /* With no interrupts, this ends the simulation. */
#endif
    return 0;
}
)";

/// Random fields, their exported file, and what the module makes of a signal.
struct Firmware
{
    Firmware(uint32_t mostBits, size_t words, std::mt19937_64& random)
    {
        const auto [layout, tables] = MakeRandomFields(mostBits, random);
        std::vector<std::string> options{"-o", folder.GetPath("codec.h")};
        for (const VdbField& field : layout.GetFields())
        {
            options.insert(options.end(), {"--field", field.name, "--words", Concat(field.count)});
            if (const VdbTable* table = VdbFindTable(tables, field.name))
            {
                options.insert(options.end(),
                               {"--table", folder.Write(field.name, table->ToJson())});
            }
            else
            {
                options.insert(options.end(), {"--bits", Concat(field.format.GetBits())});
                options.resize(options.size() + field.format.IsSigned(), "--signed");
            }
        }
        const ProcessResult exported = RunVdb("export --format c-codec", options);
        EXPECT_EQ(exported.status, 0) << exported.err;

        const auto code = std::make_shared<PayloadCode>(layout, tables);
        const auto values = MakeRoughSignal(layout, words / layout.GetWords(), random);
        const uint32_t first = SAMPLE_NUMBERS - 20;
        const size_t capacity = code->GetLeastBytes() + random() % 60;
        source = Concat("#define FIRST_NUMBER ", first, "\n#define CAPACITY ", capacity);
        source += "\n#define SIGNAL ";
        for (const int64_t value : values)
        {
            source += Concat(value, ',');
        }
        source += FIRMWARE;
        for (const auto& payload : PackAll(code, values, capacity, first))
        {
            auto [sum, decoded] = code->Decode(payload.data(), payload.size()).value();
            for (const int64_t value : decoded)
            {
                sum = 31 * sum + static_cast<uint32_t>(value);
            }
            boost::algorithm::hex(payload, std::back_inserter(expected));
            boost::algorithm::hex(&sum, &sum + 1, std::back_inserter(expected += ' '));
            expected += '\n';
        }
    }

    ScratchFolder folder;
    std::string source;
    std::string expected;
};

TEST(CCodec, IsStrictC99AndGivesTheModulesBytesWithNoUndefinedBehaviour)
{
    std::mt19937_64 random(1);
    for (int trial = 0; trial < 8; ++trial)
    {
        const Firmware firmware(trial % 4 == 0 ? 32 : 16, 6000, random);
        const ProcessResult built =
            CompileC(firmware.folder,
                     firmware.source,
                     {trial < 2 ? "-O2" : "-fsanitize=undefined", "-fno-sanitize-recover=all"});
        ASSERT_EQ(built.status, 0) << built.err;
        const ProcessResult run = RunProcess({firmware.folder.GetPath("out")});
        EXPECT_EQ(run.out, firmware.expected) << trial << run.err;
    }
}

TEST(CCodec, GivesTheHostsBytesOnAnAvrWhoseIntHas16Bits)
{
    std::mt19937_64 random(2);
    for (const uint32_t mostBits : {16, 16, 16, 32})
    {
        const Firmware firmware(mostBits, 600, random);
        const std::string program = firmware.folder.GetPath("out.elf");
        std::vector<std::string> command =
            Split("avr-gcc -mmcu=atmega1284p -Os -std=c99 -Wall -Wextra -Wconversion -pedantic "
                  "-Werror -o",
                  ' ');
        command.insert(command.end(), {program, firmware.folder.Write("main.c", firmware.source)});
        const ProcessResult built = RunProcess(command);
        ASSERT_EQ(built.status, 0) << built.err;
        const ProcessResult run =
            RunProcess({"timeout", "100", "simavr", "-m", "atmega1284p", "-f", "8000000", program});
        // The simulator colours the serial port's lines, and marks their ends with dots.
        const std::string lines = std::regex_replace(run.err, std::regex("\x1b\\[\\d+m|\\."), "");
        EXPECT_EQ(lines, firmware.expected) << mostBits;
    }
}

TEST(CCodec, TwoPrefixesShareAProgramAndTheFileSaysWhatTheProofNeeds)
{
    const ScratchFolder folder;
    const ProcessResult motion =
        RunVdb("export --format c-codec --sensor mpu6050 --bound power:64,2 --prefix motion");
    const ProcessResult exact = RunVdb("export --format c-codec --bits 11 --words 1 --prefix ecg");
    EXPECT_THAT(motion.out, HasSubstr("#define MOTION_WORDS 3"));
    EXPECT_THAT(motion.out, HasSubstr("The proof needs a first number"));
    EXPECT_THAT(exact.out, HasSubstr("without loss"));
    const ProcessResult built =
        CompileC(folder,
                 motion.out + exact.out +
                     "int main(void) { return sizeof(motion_encoder) <= sizeof(ecg_encoder); }\n",
                 {});
    ASSERT_EQ(built.status, 0) << built.err;
    EXPECT_EQ(RunProcess({folder.GetPath("out")}).status, 0);
}

TEST(CCodec, RefusesWhatAPayloadCannotDo)
{
    for (const auto& [options, cause] :
         {std::pair{"--bits 8", "--words"},
          {"--bits 8 --words 1 --bound power:4,2 --draws independent", "independent"},
          {"--bits 8 --words 1 --termination switch", "--termination"}})
    {
        const ProcessResult run = RunVdb(Concat("export --format c-codec ", options));
        EXPECT_EQ(run.status, 2) << options;
        EXPECT_THAT(run.err, HasSubstr(cause));
    }
    EXPECT_EQ(RunVdb("export --format c --bits 8 --bound power:4,2 --words 3").status, 2);
}

} // namespace
} // namespace ns3::vdb
