// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-counts.h"
#include "ns3/vdb-error-sets.h"

#include <bitset>
#include <random>
#include <set>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::ElementsAreArray;

constexpr uint64_t TOP = 0xffffffff;

uint32_t
CountOnes(uint64_t pattern)
{
    return std::bitset<64>(pattern).count();
}

std::vector<uint32_t>
List(uint32_t bits, uint32_t flips, uint64_t m, VdbSetMethod method = VdbSetMethod::BRANCHING)
{
    std::vector<uint32_t> patterns;
    VdbForEachPattern(
        bits,
        flips,
        m,
        [&](uint32_t e) { patterns.push_back(e); },
        method);
    std::sort(patterns.begin(), patterns.end());
    return patterns;
}

/// What all ordered pairs of words show, by distance.
struct BruteForce
{
    BruteForce(uint32_t bits, uint32_t flips)
        : patterns(1 << bits),
          z(1 << bits)
    {
        for (uint32_t sent = 0; sent >> bits == 0; ++sent)
        {
            for (uint32_t received = 0; received >> bits == 0; ++received)
            {
                const uint32_t m = std::max(sent, received) - std::min(sent, received);
                const uint32_t errors = CountOnes(sent ^ received);
                if (errors <= flips)
                {
                    patterns[m].insert(sent ^ received);
                }
                if (errors == flips)
                {
                    ++z[m];
                    both.insert(m);
                }
                if (errors == flips && (received & ~sent) == 0)
                {
                    oneWay.insert(m);
                }
            }
        }
    }

    std::vector<std::set<uint32_t>> patterns;
    std::vector<uint64_t> z;
    std::set<uint64_t> both;   ///< The distances of exactly k errors
    std::set<uint64_t> oneWay; ///< The same, when bits only fall
};

class CountsTest : public testing::TestWithParam<uint32_t>
{
};

TEST_P(CountsTest, AgreeWithBruteForce)
{
    const uint32_t bits = GetParam();
    for (uint32_t k = 1; k <= bits; ++k)
    {
        const BruteForce truth(bits, k);
        EXPECT_EQ(VdbGetDistanceRange(bits, k).least, *truth.both.begin());
        EXPECT_EQ(VdbGetDistanceRange(bits, k).most, *truth.both.rbegin());
        EXPECT_EQ(VdbGetDistanceRange(bits, k, false).least, *truth.oneWay.begin());
        EXPECT_EQ(VdbGetDistanceRange(bits, k, false).most, *truth.oneWay.rbegin());
        uint64_t most = 0;
        for (uint64_t m = (1 << bits) - 1; m >= 1; --m)
        {
            SCOPED_TRACE(testing::Message() << "k = " << k << ", m = " << m);
            most = std::max(most, truth.z[m]);
            const VdbCounts counts = VdbCount(bits, k, m);
            ASSERT_EQ(counts.y, truth.patterns[m].size());
            ASSERT_EQ(counts.z, truth.z[m]);
            ASSERT_EQ(VdbTightestBound(bits, k, m), most);
            ASSERT_LE(most, counts.tighterBound);
            ASSERT_LE(counts.tighterBound, counts.bound);
            ASSERT_THAT(List(bits, k, m), ElementsAreArray(truth.patterns[m]));
            ASSERT_EQ(List(bits, k, m, VdbSetMethod::ENUMERATION), List(bits, k, m));
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Bits, CountsTest, testing::Range(1U, 11U));

TEST(Counts, BoundsFollowThePapersFormulas)
{
    const VdbCounts counts = VdbCount(8, 3, 100);
    EXPECT_EQ(counts.bound, 512 - 200);
    EXPECT_EQ(counts.tighterBound, 4 * 64);
    EXPECT_EQ(VdbCount(32, 1, 1).bound, (uint64_t{1} << 33) - 2);
    EXPECT_EQ(VdbCount(32, 1, 1).z, uint64_t{1} << 32);
}

TEST(Counts, TightestBoundIsTheRunningMaximumOnWideWords)
{
    std::mt19937 random(1);
    for (const auto& [bits, k] : {std::pair(17, 4), {17, 9}, {17, 14}, {32, 22}, {32, 26}})
    {
        uint64_t most = 0;
        const uint64_t end = uint64_t{1} << bits;
        for (uint64_t m = end - 1; m > end - (1 << 17); --m)
        {
            most = std::max(most, VdbCount(bits, k, m).z);
            if (random() % 65536 == 0 || m == end - (1 << 17) + 1)
            {
                ASSERT_EQ(VdbTightestBound(bits, k, m), most) << bits << ' ' << k << ' ' << m;
            }
        }
    }
}

TEST(Counts, KnownValuesAt32Bits)
{
    // Stern's sequence peaks at alternating bits, where it is a Fibonacci number.
    EXPECT_EQ(VdbCount(32, 32, 0x55555555).y, 3524578);
    EXPECT_EQ(VdbCount(32, 32, 1).y, 32);
    EXPECT_THAT(List(32, 32, TOP), ElementsAre(TOP));
    EXPECT_THAT(List(32, 32, TOP, VdbSetMethod::ENUMERATION), ElementsAre(TOP));
    EXPECT_EQ(VdbGetDistanceRange(32, 32).most, TOP);
    EXPECT_EQ(VdbTightestBound(32, 32, 2), 2);
    EXPECT_EQ(VdbTightestBound(32, 31, TOP), 0);
}

TEST(ErrorSets, BranchingListsWhatIsCountedAt32Bits)
{
    std::mt19937 random(2);
    for (uint32_t k = 1; k <= 16; ++k)
    {
        const uint32_t m = random() >> (32 - 2 * k) | 1;
        const std::vector<uint32_t> patterns = List(32, k, m);
        ASSERT_EQ(patterns.size(), VdbCount(32, k, m).y);
        ASSERT_EQ(std::adjacent_find(patterns.begin(), patterns.end()), patterns.end());
        for (const uint64_t pattern : patterns)
        {
            // The bits that fall are worth (pattern - m) / 2, and must be among those in error.
            ASSERT_TRUE(pattern >= m && (pattern - m) % 2 == 0 && CountOnes(pattern) <= k);
            ASSERT_EQ((pattern - m) / 2 & ~pattern, 0);
        }
    }
}

TEST(ErrorSets, ValuesAtADistance)
{
    // The paper's Figure 3: 3 and 4 are neighbours, but three errors apart.
    EXPECT_THAT(VdbValuesAtDistance(3, 2, 1, 2), ElementsAre(1, 3));
    EXPECT_THAT(VdbValuesAtDistance(3, 2, 1, 3), ElementsAre(2));
    EXPECT_THAT(VdbValuesAtDistance(3, 3, 1, 3), ElementsAre(2, 4));
    EXPECT_THAT(VdbValuesAtDistance(3, 3, 5, 3), ElementsAre());
    EXPECT_THAT(VdbValuesAtDistance(32, 32, TOP, 0), ElementsAre(TOP));
    EXPECT_THAT(VdbValuesAtDistance(32, 32, 1, TOP), ElementsAre(TOP - 1));
}

TEST(Counts, RefuseWhatIsOutOfRange)
{
    EXPECT_THAT([] { VdbCount(33, 1, 1); }, FailsWith("33"));
    EXPECT_THAT([] { VdbGetDistanceRange(3, 4); }, FailsWith("1 to 3 flips, not 4"));
    EXPECT_THAT([] { VdbTightestBound(3, 0, 1); }, FailsWith("not 0"));
    EXPECT_THAT([] { List(3, 2, 8); }, FailsWith("1 to 7 apart, not 8"));
    EXPECT_THAT([] { VdbCount(3, 2, 0); }, FailsWith("apart, not 0"));
    EXPECT_THAT([] { VdbValuesAtDistance(3, 2, 1, 8); }, FailsWith("8"));
}

} // namespace

} // namespace ns3::vdb
