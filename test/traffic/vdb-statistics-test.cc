// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-statistics.h"

#include <cmath>
#include <random>

namespace ns3::vdb
{

namespace
{

/// `words` words, of which `wrong` deviate by `deviation`.
VdbStatistics
Observe(uint64_t words, uint64_t wrong, int64_t deviation = 1)
{
    VdbStatistics statistics;
    for (uint64_t i = 0; i < words; ++i)
    {
        statistics.Add(0, i < wrong ? deviation : 0);
    }
    return statistics;
}

/// Pr(Binomial(n, p) >= least), term by term.
double
SumBinomial(int n, double p, int least)
{
    double sum = 0;
    double term = std::pow(1 - p, n);
    for (int i = 0; i <= n; ++i)
    {
        sum += i >= least ? term : 0;
        term *= p / (1 - p) * (n - i) / (i + 1);
    }
    return sum;
}

TEST(Statistics, SumsUpSmallAndLargeDeviations)
{
    VdbStatistics statistics;
    statistics.Add(5, 5);
    statistics.Add(-1, 2);
    statistics.Add(65536, 1);
    statistics.Add(INT32_MAX, INT32_MIN);
    EXPECT_EQ(statistics.GetWords(), 4);
    EXPECT_EQ(statistics.GetMaxDeviation(), UINT32_MAX);
    EXPECT_DOUBLE_EQ(statistics.GetRmse(), std::hypot(3, 65535, 4294967295.0) / 2);
    EXPECT_EQ(statistics.GetTail(2), 0.75);
    EXPECT_EQ(statistics.GetTail(3), 0.5);
    EXPECT_EQ(statistics.GetTail(65535), 0.25);
    EXPECT_EQ(statistics.GetTail(UINT32_MAX), 0);
}

TEST(Statistics, KnowsNothingWithoutWords)
{
    const VdbStatistics none;
    EXPECT_TRUE(std::isnan(none.GetRmse()));
    EXPECT_TRUE(std::isnan(none.GetMeanError()));
    EXPECT_TRUE(std::isnan(none.GetTail(0)));
    EXPECT_EQ(none.GetTailInterval(0).low, 0);
    EXPECT_EQ(none.GetTailInterval(0).high, 1);
    EXPECT_FALSE(none.Holds(VdbBound::Parse("steps:0=0")));
    EXPECT_THAT([&] { none.FindViolation({}); }, FailsWith("no words"));
}

TEST(Statistics, IntervalsLeaveTheRightMassOutside)
{
    const auto [low, high] = Observe(50, 7).GetTailInterval(0, 0.9);
    EXPECT_NEAR(SumBinomial(50, low, 7), 0.05, 1e-12);
    EXPECT_NEAR(SumBinomial(50, high, 8), 0.95, 1e-12);
    EXPECT_NEAR(Observe(100, 0).GetTailInterval(0).high, 1 - std::pow(0.025, 0.01), 1e-12);
    EXPECT_NEAR(Observe(100, 100).GetTailInterval(0).low, std::pow(0.025, 0.01), 1e-12);
    EXPECT_THAT([] { Observe(1, 1).GetTailInterval(0, 1); }, FailsWith("confidence of 1"));
}

TEST(Statistics, TheTestTurnsWhereTheBinomialSays)
{
    // Distance 2 has 1/(3 * 4) of half the false alarms.
    const VdbBound bound = VdbBound::Parse("steps:2=0.1");
    for (int wrong = 0; wrong <= 200; ++wrong)
    {
        const bool isRare = SumBinomial(200, 0.1, wrong) <= 1e-3 / 2 / 12;
        EXPECT_EQ(Observe(200, wrong, 3).FindViolation(bound),
                  isRare ? std::optional<uint64_t>(2) : std::nullopt)
            << wrong;
    }
}

TEST(Statistics, ABoundOfZeroAllowsNothing)
{
    const VdbBound bound = VdbBound::Parse("steps:100000=0");
    EXPECT_FALSE(Observe(1000, 1000, 100000).FindViolation(bound));
    EXPECT_EQ(Observe(100000, 1, 100001).FindViolation(bound), 100000);
}

TEST(Statistics, NamesTheStrongestEvidenceEvenPastUnderflow)
{
    VdbStatistics statistics = Observe(100000, 50000, 2);
    for (int i = 0; i < 50000; ++i)
    {
        statistics.Add(0, 6);
    }
    EXPECT_EQ(statistics.FindViolation(VdbBound::Parse("steps:1=0.3,5=0.001")), 5);
    EXPECT_EQ(statistics.FindViolation(VdbBound::Parse("steps:1=0.1,5=0.1")), 1);
}

TEST(Statistics, ALinkThatMeetsItsBoundEverywhereSeldomFails)
{
    // floor(1/U) has the tail 1/(m + 1) exactly, which is the hardest case for false alarms.
    const VdbBound bound = VdbBound::Parse("reciprocal");
    std::mt19937_64 random(1);
    const auto fails = [&](double stretch) {
        VdbStatistics statistics;
        for (int i = 0; i < 500; ++i)
        {
            statistics.Add(0, static_cast<int64_t>(stretch * 0x1p32 / ((random() >> 32) + 1)));
        }
        return statistics.FindViolation(bound).has_value();
    };
    int alarms = 0;
    for (int run = 0; run < 2000; ++run)
    {
        alarms += fails(1) ? 1 : 0;
    }
    EXPECT_LE(alarms, 9); // At a rate of 1e-3, ten or more have a chance under 5e-5.
    EXPECT_TRUE(fails(1.5));
}

} // namespace

} // namespace ns3::vdb
