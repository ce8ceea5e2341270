// SPDX-License-Identifier: GPL-2.0-only

#include "model/table/vdb-nested.h"
#include "model/vdb-model-access.h"
#include "vdb-nested-reference.h"
#include "vdb-test-support.h"

#include "ns3/packet.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-statistics.h"

/// @file
/// Both ends of a link with nested draws, and VdbErrorModel between them.

namespace ns3::vdb
{

namespace
{

using Bytes = std::vector<uint8_t>;

/// Every sign, byte order and shift.
std::vector<VdbWordFormat>
ListFormats(uint32_t bits)
{
    std::vector<VdbWordFormat> formats;
    for (uint32_t kind = 0; kind < 4 * ((32 - bits) % 8 + 1); ++kind)
    {
        const auto order = static_cast<VdbWordFormat::ByteOrder>(kind / 2 % 2);
        formats.emplace_back(bits, kind % 2 == 1, order, kind / 4);
    }
    return formats;
}

Bytes
ToBytes(const VdbWordFormat& format, int64_t value)
{
    Bytes bytes(format.GetBytes());
    format.Write(value, bytes.data());
    return bytes;
}

/// Cuts 6 bits of a word, or 9 for the numbers under a quarter.
Ptr<VdbErrorModel>
MakeModel(VdbPolarity polarity)
{
    std::vector<double> p = {1, 1, 1, 1, 1, 1, 0.25, 0.25, 0.25};
    p.resize(16);
    auto model = CreateObject<VdbErrorModel>();
    model->SetTable(MakeNestedTable(VdbWordFormat::Signed(16), p, polarity));
    return model;
}

} // namespace

TEST(Nested, DeliversTheMiddleOfTheWordsThatLookTheSame)
{
    for (const uint32_t bits : {1U, 2U, 5U, 8U, 10U})
    {
        for (const VdbWordFormat& format : ListFormats(bits))
        {
            for (const VdbPolarity polarity : POLARITIES)
            {
                const NestedRule rule(format, polarity);
                for (uint32_t cut = 0; cut <= bits; ++cut)
                {
                    Bytes bytes(format.GetBytes() << bits);
                    for (uint32_t word = 0; word >> bits == 0; ++word)
                    {
                        const uint32_t arrived =
                            ReceiveBitByBit(format, polarity, word, (1U << cut) - 1);
                        format.Write(format.ToValue(arrived),
                                     &bytes[size_t{word} * format.GetBytes()]);
                    }
                    RestoreWords(rule,
                                 bytes.data(),
                                 Bytes(size_t{1} << bits, cut).data(),
                                 size_t{1} << bits);
                    const std::vector<int64_t> expected = RestoreByListing(format, polarity, cut);
                    for (uint32_t word = 0; word >> bits == 0; ++word)
                    {
                        // The word sent is what arrives if every byte finds the line high.
                        ASSERT_TRUE(format.Read(&bytes[size_t{word} * format.GetBytes()]) ==
                                        expected[word] &&
                                    format.ToValue(rule.Restore(word, cut)) == expected[word])
                            << format.ToString() << ", word " << word << ", cut " << cut;
                    }
                }
            }
        }
    }
}

TEST(Nested, RestoresWideWordsAndLeavesTheirPaddingAlone)
{
    const NestedRule whole(VdbWordFormat::Signed(32), VdbPolarity::OPEN_DRAIN);
    EXPECT_EQ(whole.Restore(0x12345678, 32), 0xFFFFFFFF);
    EXPECT_EQ(whole.Restore(0xFB345678, 31), 0xF9FFFFFF); // Four cut ones and a zero are read.
    EXPECT_EQ(whole.Restore(0xFFFFFFFF, 31), 0xFF7FFFFF); // The next byte finds the line low.
    EXPECT_EQ(NestedRule(VdbWordFormat::Unsigned(32), {}).Restore(1, 32), 0x7FFFFFFFU);

    const NestedRule padded({20, false, VdbWordFormat::ByteOrder::LITTLE, 2}, {});
    Bytes bytes = {0xFF, 0xFF, 0xFF};
    RestoreWords(padded, bytes.data(), Bytes{20}.data(), 1);
    EXPECT_EQ(bytes, Bytes({0xFF, 0xFF, 0xDF}));
    padded.WriteDrawn(bytes.data(), 7);
    EXPECT_EQ(bytes, Bytes({0xFC, 0x01, 0x00}));
}

TEST(Nested, NumbersCutNoBitMoreOftenThanItsP)
{
    const VdbTable table = MakeNestedTable(VdbWordFormat::Unsigned(4), {1, 0.5, 0.3, 1e-3}, {});
    const NestedSampler wide(table, 0);
    EXPECT_EQ(wide.GetCut(UINT64_MAX), 1U);
    EXPECT_EQ(wide.GetCut(uint64_t{1} << 63), 1U);
    EXPECT_EQ(wide.GetCut((uint64_t{1} << 63) - 1), 2U);
    EXPECT_EQ(wide.GetCut(0), 4U);
}

TEST(Nested, SamplerFollowsTheSharesEvenUnderOneCellOfItsLookup)
{
    const std::vector<double> p = {0.9, 0.5001, 0.5, 0.5, 1e-4, 0};
    NestedSampler sampler(MakeNestedTable(VdbWordFormat::Unsigned(6), p, {}), 7);
    Bytes cuts(2000003);
    sampler.Draw(cuts.data(), cuts.size());
    std::vector<uint64_t> counts(7);
    uint64_t repeats = 0;
    for (size_t word = 0; word < cuts.size(); ++word)
    {
        ++counts.at(cuts[word]);
        repeats += word % 2 == 1 && cuts[word] == 0 && cuts[word - 1] == 0 ? 1 : 0;
    }
    ExpectLaw({{0, 0.1}, {1, 0.3999}, {2, 1e-4}, {4, 0.4999}, {5, 1e-4}},
              {{0, counts[0]},
               {1, counts[1]},
               {2, counts[2]},
               {3, counts[3]},
               {4, counts[4]},
               {5, counts[5]},
               {6, counts[6]}});
    EXPECT_NEAR(repeats, 1e4, GetCountTolerance(1e4));
}

TEST(Nested, ErrorModelGivesTheWireTheDrawsAndTheRestoredWords)
{
    const auto model = MakeModel(VdbPolarity::OPEN_DRAIN);
    ModelAccess::SetCutSource(*model, [cut = 3]() mutable { return cut += 3; });
    VdbStatistics traced;
    model->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &traced));
    Bytes words = {0x12, 0x75, 0x13, 0xFF};
    Bytes drawn(4);
    Bytes wire(4);
    EXPECT_TRUE(
        ModelAccess::CorruptWords(*model, words.data(), 4, drawn.data(), nullptr, wire.data()));
    EXPECT_EQ(drawn, Bytes({0x00, 0x3F, 0x01, 0xFF}));
    EXPECT_EQ(wire, Bytes({0x12, 0x70, 0x13, 0x00}));
    EXPECT_EQ(words, Bytes({0x12, 0x73, 0x13, 0x7F}));
    EXPECT_EQ(traced.GetMeanError(), (-2 - 128) / 2);
}

TEST(Nested, PacketsArriveRestoredAndTheSameStreamGivesTheSameWords)
{
    const VdbWordFormat format = VdbWordFormat::Signed(16);
    Bytes sent;
    for (int word = 0; word < 20000; ++word)
    {
        const Bytes bytes = ToBytes(format, -1000);
        sent.insert(sent.end(), bytes.begin(), bytes.end());
    }
    const auto model = MakeModel(VdbPolarity::SYMMETRIC);
    const auto send = [&] {
        model->AssignStreams(3);
        const auto packet = Create<Packet>(sent.data(), sent.size());
        EXPECT_FALSE(model->IsCorrupt(packet));
        Bytes received(sent.size());
        packet->CopyData(received.data(), received.size());
        return received;
    };
    const Bytes received = send();
    std::map<int64_t, uint64_t> counts;
    for (size_t first = 0; first < received.size(); first += 2)
    {
        ++counts[format.Read(&received[first])];
    }
    ExpectLaw({{-1024 + 31, 0.75}, {-1024 + 255, 0.25}}, counts);
    EXPECT_EQ(send(), received);
}

TEST(Nested, RefusesWhatHasNoMeaning)
{
    VdbProblem nested;
    nested.draws = VdbDraws::NESTED;
    EXPECT_EQ(nested.GetMaxP(), 1);
    EXPECT_THAT(
        [] {
            MakeNestedTable(VdbWordFormat::Unsigned(2), {0.1, 0.2}, {});
        },
        FailsWith("p[1] is above p[0]"));
    VdbProblem problem = nested;
    problem.maxFlips = 3;
    EXPECT_THAT([&] { problem.Validate(); }, FailsWith("maxFlips needs independent"));
    problem = nested;
    problem.iid = true;
    EXPECT_THAT([&] { problem.Validate(); }, FailsWith("iid needs independent"));
    problem = nested;
    problem.guarantee = VdbGuarantee::PER_DISTANCE;
    EXPECT_THAT([&] { problem.Validate(); }, FailsWith("per-distance guarantee needs independent"));
}

} // namespace ns3::vdb
