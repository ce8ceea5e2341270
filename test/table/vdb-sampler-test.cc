// SPDX-License-Identifier: GPL-2.0-only

#include "model/table/vdb-sampler.h"
#include "vdb-error-reference.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// Draws in calls of uneven size, so that skips run across their ends.
std::map<int64_t, uint64_t>
CountDraws(const VdbTable& table, uint64_t words)
{
    const VdbWordFormat& format = table.GetFormat();
    Sampler sampler(table);
    sampler.Seed(7);
    std::map<int64_t, uint64_t> counts;
    std::vector<uint8_t> drawn(4 * 100);
    for (uint64_t done = 0, size = 1; done < words; done += size, size = size % 97 + 1)
    {
        sampler.Draw(drawn.data(), size);
        for (uint64_t word = 0; word < size; ++word)
        {
            ++counts[format.ToWord(format.Read(&drawn[word * format.GetBytes()]))];
        }
    }
    return counts;
}

void
ExpectExactLaw(const VdbTable& table)
{
    ExpectLaw(ListDraws(table), CountDraws(table, 2000000));
}

} // namespace

TEST(Sampler, KeepsTheJointLawOfFrequentAndRareGroups)
{
    ExpectExactLaw(MakeTable(VdbWordFormat::Unsigned(12),
                             {0.5, 0.01, 0.4, 1, 0.3, 0, 0.2, 0.02, 0.1, 0.05, 0.6, 0.03}));
}

TEST(Sampler, KeepsTheJointLawOfTwoFrequentGroups)
{
    ExpectExactLaw(MakeTable(VdbWordFormat(11, true, VdbWordFormat::ByteOrder::LITTLE, 2),
                             std::vector<double>(11, 0.15)));
}

TEST(Sampler, KeepsTheJointLawOfRareGroups)
{
    ExpectExactLaw(MakeTable(VdbWordFormat::Unsigned(10), std::vector<double>(10, 0.008)));
}

TEST(Sampler, KeepsTheLawInWideWords)
{
    for (const uint32_t bits : {24, 32})
    {
        std::vector<double> p(bits);
        p[0] = 0.3;
        p[13] = 0.001;
        p[bits - 1] = 0.2;
        ExpectExactLaw(MakeTable(VdbWordFormat::Signed(bits), p));
    }
}

TEST(Sampler, DiscardsDrawsPastTheCap)
{
    ExpectExactLaw(MakeTable(VdbWordFormat::Unsigned(10),
                             std::vector<double>(10, 0.25),
                             VdbPolarity::SYMMETRIC,
                             2));
}

TEST(Sampler, ResolvesARareBitBesideFrequentOnes)
{
    // Each pattern with bit 3 is rarer than the first sixteen random bits of a pick can tell.
    constexpr double P = 1e-5;
    constexpr uint64_t CALLS = 1000;
    Sampler sampler(MakeTable(VdbWordFormat::Unsigned(4), {0.5, 0.5, 0.5, P}));
    std::vector<uint8_t> drawn(100000);
    uint64_t hits = 0;
    for (uint64_t call = 0; call < CALLS; ++call)
    {
        sampler.Draw(drawn.data(), drawn.size());
        hits += std::count_if(drawn.begin(), drawn.end(), [](uint8_t bits) { return bits >= 8; });
    }
    const double mean = P * CALLS * drawn.size();
    EXPECT_NEAR(hits, mean, GetCountTolerance(mean));
}

TEST(Sampler, OneInATrillionIsNeitherZeroNorRoundedUp)
{
    constexpr uint64_t WORDS = 100000000000000000;
    Sampler sampler(MakeTable(VdbWordFormat::Unsigned(2), {1e-12, 3e-12}));
    std::map<int, uint64_t> hits;
    for (uint64_t done = sampler.SkipClean(WORDS); done < WORDS;
         done += sampler.SkipClean(WORDS - done))
    {
        uint8_t drawn = 0;
        sampler.Draw(&drawn, 1);
        ++hits[drawn];
        ++done;
    }
    EXPECT_EQ(hits[0], 0U);
    EXPECT_NEAR(hits[1], 1e5, GetCountTolerance(1e5));
    EXPECT_NEAR(hits[2], 3e5, GetCountTolerance(3e5));
}

TEST(ApplyErrors, MatchesTheBitByBitRuleOnEveryByte)
{
    for (const VdbPolarity polarity : POLARITIES)
    {
        for (uint32_t drawnBits = 0; drawnBits < 256; ++drawnBits)
        {
            std::vector<uint8_t> bytes(259); // The last three go the way of a short packet.
            std::vector<uint8_t> expected;
            for (uint32_t i = 0; i < bytes.size(); ++i)
            {
                bytes[i] = i * 151 + drawnBits;
                expected.push_back(ReceiveBitByBit({}, polarity, bytes[i], drawnBits));
            }
            const bool isChanged = bytes != expected;
            const std::vector<uint8_t> drawn(bytes.size(), drawnBits);
            EXPECT_EQ(ApplyErrors(polarity, bytes.data(), drawn.data(), bytes.size()), isChanged);
            ASSERT_EQ(bytes, expected);
        }
    }
}

} // namespace ns3::vdb
