// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-word-format.h"

namespace ns3::vdb
{

using ByteOrder = VdbWordFormat::ByteOrder;
using testing::ElementsAre;

TEST(WordFormat, LaysAShiftedSignedWordOutInEitherOrder)
{
    std::vector<uint8_t> bytes(2);
    VdbWordFormat(12, true, ByteOrder::BIG, 3).Write(-2, bytes.data());
    EXPECT_THAT(bytes, ElementsAre(0x7F, 0xF0)); // The padding above is not a sign extension.
    VdbWordFormat(12, true, ByteOrder::LITTLE, 3).Write(-2, bytes.data());
    EXPECT_THAT(bytes, ElementsAre(0xF0, 0x7F));
}

TEST(WordFormat, ReadsBackItsExtremesAndKnowsEachBitsSlot)
{
    for (uint32_t bits = 1; bits <= 32; ++bits)
    {
        for (int variant = 0; variant < 8; ++variant)
        {
            const VdbWordFormat format(bits,
                                       (variant & 1) != 0,
                                       (variant & 2) != 0 ? ByteOrder::BIG : ByteOrder::LITTLE,
                                       (variant & 4) != 0 ? (32 - bits) % 8 : 0);
            uint8_t bytes[4] = {};
            for (const int64_t value : {format.GetMin(), format.GetMax()})
            {
                format.Write(value, bytes);
                EXPECT_EQ(format.Read(bytes), value);
            }
            for (uint32_t bit = 0; bit < bits; ++bit)
            {
                format.Write(format.ToValue(1U << bit), bytes);
                EXPECT_EQ(bytes[format.GetSlot(bit) / 8], 0x80 >> (format.GetSlot(bit) % 8));
            }
        }
    }
}

TEST(WordFormat, RefusesWhatDoesNotFit)
{
    EXPECT_THAT([] { VdbWordFormat::Unsigned(33); }, FailsWith("not 33"));
    EXPECT_THAT([] { VdbWordFormat(12, false, ByteOrder::BIG, 5); }, FailsWith("the most is 4"));
    EXPECT_THAT([] { VdbWordFormat::Signed(8).ToWord(128); }, FailsWith("-128 to 127"));
}

} // namespace ns3::vdb
