// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-codec-support.h"
#include "vdb-test-support.h"

#include <boost/algorithm/hex.hpp>
#include <boost/crc.hpp>
#include <nlohmann/json.hpp>

namespace ns3::vdb
{
namespace
{

/// The first number and the values, or "bad".
std::string
DecodeToLine(const PayloadCode& code, const std::vector<uint8_t>& payload)
{
    const auto samples = code.Decode(payload.data(), payload.size());
    if (!samples)
    {
        return "bad\n";
    }
    std::string line = Concat(samples->firstNumber);
    for (const int64_t value : samples->values)
    {
        line += ' ' + std::to_string(value);
    }
    return line + '\n';
}

/// Flips a bit of the body, and mends the check, which is linear.
std::vector<uint8_t>
DamageUnseen(std::vector<uint8_t> payload, std::mt19937_64& random)
{
    const size_t at = random() % 2 == 0 ? payload.size() - 1 : 5 + random() % (payload.size() - 5);
    std::vector<uint8_t> change(payload.size() - at);
    change[0] = 1 << random() % 8;
    boost::crc_xmodem_t crc;
    crc.process_bytes(change.data(), change.size());
    payload[at] ^= change[0];
    payload[0] ^= crc.checksum() >> 8;
    payload[1] ^= crc.checksum() & UINT8_MAX;
    return payload;
}

TEST(PayloadFormat, ADecoderWrittenFromTheSpecificationAgreesOnGoodAndBadBodies)
{
    const ScratchFolder folder;
    std::mt19937_64 random(1);
    std::string all;
    for (int trial = 0; trial < 24; ++trial)
    {
        const auto [layout, tables] =
            MakeRandomFields(trial % 3 == 0 ? 5 : 16 * (trial % 3), random);
        nlohmann::json fields;
        for (const VdbField& field : layout.GetFields())
        {
            auto& json = fields.emplace_back();
            if (const VdbTable* table = VdbFindTable(tables, field.name))
            {
                json = nlohmann::json::parse(table->ToJson());
            }
            json["bits"] = field.format.GetBits();
            json["signed"] = field.format.IsSigned();
            json["words"] = field.count;
        }
        const auto code = std::make_shared<PayloadCode>(layout, tables);
        const size_t capacityBytes = code->GetLeastBytes() + random() % 40;
        std::string lines;
        std::string expected;
        for (const auto& good : PackAll(code,
                                        MakeRoughSignal(layout, 200, random),
                                        capacityBytes,
                                        SAMPLE_NUMBERS - 99))
        {
            for (const auto& payload : {good, DamageUnseen(good, random)})
            {
                boost::algorithm::hex(payload, std::back_inserter(lines));
                lines += '\n';
                expected += DecodeToLine(*code, payload);
            }
        }
        const ProcessResult run =
            RunProcess({GetSourcePath("test/codec/decode-by-specification.py"),
                        folder.Write("fields.json", fields.dump())},
                       lines);
        ASSERT_EQ(run.out, expected) << trial << run.err;
        all += expected;
    }
    EXPECT_THAT(all, testing::HasSubstr("bad"));
}

/// The samples are synthetic. Each line has a payload, and what it is decoded to.
TEST(PayloadFormat, StoredPayloadsOfVersion1OpenWhole)
{
    const VdbFieldTables tables = VdbLoadFieldTables(GetSourcePath("test/payloads/tables.json"));
    const PayloadCode code(
        VdbSampleLayout({VdbField::Words("dithered", VdbWordFormat::Signed(16), 2),
                         VdbField::Words("nested", VdbWordFormat::Unsigned(12)),
                         VdbField::Words("exact", VdbWordFormat::Signed(24))}),
        tables);
    const auto lines = Split(Trim(ReadBytes(GetSourcePath("test/payloads/version-1.txt"))), '\n');
    ASSERT_GT(lines.size(), 10);
    for (const std::string& line : lines)
    {
        std::vector<uint8_t> payload;
        boost::algorithm::unhex(Split(line, ':').at(0), std::back_inserter(payload));
        EXPECT_EQ(DecodeToLine(code, payload), Split(line, ':').at(1) + '\n');
    }
}

} // namespace
} // namespace ns3::vdb
