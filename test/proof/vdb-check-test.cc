// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-interval.h"
#include "test/solver/vdb-test-problems.h"
#include "vdb-test-support.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr VdbGuarantee WORST_CASE = VdbGuarantee::WORST_CASE;
constexpr VdbGuarantee PER_DISTANCE = VdbGuarantee::PER_DISTANCE;
constexpr VdbGuarantee SOURCE = VdbGuarantee::SOURCE;
constexpr VdbGuarantee ANY_DATA = VdbGuarantee::ANY_DATA;

VdbVerdict
Check(VdbGuarantee guarantee, const std::string& bound, const std::vector<double>& p)
{
    return VdbCheck({MakeProblem(guarantee, p.size(), bound), p});
}

TEST(Check, DecidesTiesExactly)
{
    for (const VdbGuarantee guarantee : {WORST_CASE, PER_DISTANCE, SOURCE})
    {
        EXPECT_TRUE(Check(guarantee, "steps:0=1/4", {0.25}).holds);
        EXPECT_EQ(Check(guarantee, "steps:0=1/4", {0.25}).worstRatio, 1);
        EXPECT_TRUE(Check(guarantee, "steps:0=1/4", {Above(0.25)}).isRefuted);
        EXPECT_TRUE(Check(guarantee, "steps:0=0", {0, 0, 0}).holds);
        EXPECT_TRUE(Check(guarantee, "steps:0=1", {1, 0.3, 1}).holds);
        // The double 0.1 is above a tenth, and the double 0.3 below three tenths.
        EXPECT_TRUE(Check(guarantee, "steps:0=0.1", {0.1}).isRefuted);
        EXPECT_TRUE(Check(guarantee, "steps:0=0.3", {0.3}).holds);
    }
}

TEST(Check, DecidesATieAlongAWholeStep)
{
    std::vector<double> p(32);
    p[31] = 0.25;
    EXPECT_TRUE(Check(WORST_CASE, "steps:0=1/4", p).holds);
    p[0] = 1e-300;
    EXPECT_TRUE(Check(WORST_CASE, "steps:0=1/4", p).isRefuted);
}

TEST(Check, IsNotDeceivedByUnderflow)
{
    const VdbVerdict verdict = Check(WORST_CASE, "steps:2=0", {1e-200, 1e-200});
    EXPECT_TRUE(verdict.isRefuted);
    EXPECT_EQ(verdict.worstDistance, 2);
    EXPECT_TRUE(Check(WORST_CASE, "steps:2=1e-399", {1e-200, 1e-200}).holds);
    EXPECT_EQ(Check(WORST_CASE, "steps:1=0", {0, 0.5}).worstRatio, INFINITE);
}

TEST(Check, DecidesWhereTheBoundUnderflows)
{
    for (const VdbGuarantee guarantee : {WORST_CASE, PER_DISTANCE, SOURCE, ANY_DATA})
    {
        VdbProblem problem = MakeProblem(guarantee, 16, "exp:64");
        problem.polarity = VdbPolarity::OPEN_DRAIN;
        EXPECT_TRUE(VdbCheck({problem, std::vector(16, 1e-225)}).holds);

        // Only the two top bits together reach 49152, with probability 1e-335.
        std::vector<double> p(16);
        p[15] = 1e-223;
        p[14] = 1e-112;
        problem.bound = VdbBound::Parse("steps:49151=1e-336");
        const VdbVerdict verdict = VdbCheck({problem, p});
        EXPECT_TRUE(verdict.isRefuted);
        // A quarter of all words have both bits set.
        EXPECT_NEAR(verdict.worstRatio, guarantee == SOURCE ? 2.5 : 10, 1e-9);
        problem.bound = VdbBound::Parse("steps:49151=1.01e-335");
        EXPECT_TRUE(VdbCheck({problem, p}).holds);
    }
    std::vector<double> p(32);
    std::fill_n(p.begin(), 26, 1e-11);
    EXPECT_TRUE(Check(WORST_CASE, "exp:2e6", p).holds);
    EXPECT_TRUE(Check(WORST_CASE, "power:1e7,1000", std::vector(32, 1e-320)).isRefuted);
}

TEST(Check, TellsApartStepsThatRoundToOneDouble)
{
    // The tail is 1/4 + 7.5e-21 at distance 2, and 1e-20 at 3.
    const std::vector<double> p{0.5, 0.5, 1e-20};
    EXPECT_TRUE(Check(WORST_CASE, "steps:2=0.25000000000000001,3=0.25", p).holds);
    EXPECT_TRUE(Check(WORST_CASE, "steps:2=0.250000000000000000001,3=0.25", p).isRefuted);
    // With only bit 3 drawn, the tail is level from 4 to 7.
    const std::vector<double> top{0, 0, 0, Above(0.25)};
    const std::string above = "0.2500000000000000556";
    EXPECT_TRUE(Check(WORST_CASE, "steps:4=" + above + ",8=0.25", top).holds);
    EXPECT_TRUE(Check(WORST_CASE, "steps:4=" + above + ",7=0.25000000000000005", top).isRefuted);
}

TEST(Check, GivesUpOnATableThatTouchesItsBoundEverywhere)
{
    // With all draws as likely, the tail is this at each of four billion distances.
    VdbProblem problem = MakeProblem(WORST_CASE, 32, "reciprocal");
    problem.bound = VdbBound::FromFunction([](uint64_t m) { return 1 - std::ldexp(m + 1.0, -32); });
    const VdbVerdict verdict = VdbCheck({problem, std::vector(32, 0.5)}, 0);
    EXPECT_TRUE(verdict.isCutShort);
    EXPECT_FALSE(verdict.holds || verdict.isRefuted);
    EXPECT_THAT(
        [&] {
            VdbCheck({problem, std::vector(32, 0.5)}, -1);
        },
        FailsWith("the time limit"));
}

TEST(Check, SharesAShortTimeLimitAmongAllSources)
{
    // Each source alone is proved in well under the limit, but not all fifty are.
    VdbProblem problem = MakeProblem(SOURCE, 17, "reciprocal");
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.bound = VdbBound::FromFunction(
        [](uint64_t m) { return std::min(1 - std::ldexp(m - 30.0, -17), 1.0); });
    problem.source = VdbHistogram();
    problem.source->Add(problem.format.GetMax());
    const std::vector<double> p(17, 0.5);
    EXPECT_TRUE(VdbCheck({problem, p}, 0.05).holds);
    problem.sources.assign(49, {*problem.source});
    EXPECT_TRUE(VdbCheck({problem, p}, 0.05).isCutShort);
}

TEST(Check, JudgesEachSourceOnItsOwn)
{
    VdbProblem problem = MakeProblem(SOURCE, 32, "steps:100=0.3");
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.source.reset();
    problem.sources.resize(2);
    problem.sources[0].histogram.Add(1);
    problem.sources[1].histogram.Add(int64_t{1} << 31);
    const VdbVerdict verdict = VdbCheck({problem, std::vector(32, 0.5)});
    EXPECT_TRUE(verdict.isRefuted);
    EXPECT_EQ(verdict.worstSource, 1);
    ASSERT_EQ(verdict.sources.size(), 2);
    EXPECT_TRUE(verdict.sources[0].holds);
    EXPECT_DOUBLE_EQ(verdict.sources[0].rmse, std::sqrt(0.5));
    EXPECT_DOUBLE_EQ(verdict.sources[0].meanError, -0.5);
    EXPECT_DOUBLE_EQ(verdict.sources[1].worstRatio, 0.5 / 0.3);
    EXPECT_DOUBLE_EQ(verdict.rmse, std::sqrt(0.5) * 0x1p31);

    // Half of all words have the top bit, so the pool keeps the bound.
    problem.source = problem.GetPooledSource();
    problem.sources.clear();
    EXPECT_TRUE(VdbCheck({problem, std::vector(32, 0.5)}).holds);
}

TEST(Check, LeavesOpenWhatIsWithinRoundingOfAnIrrationalBound)
{
    const VdbVerdict verdict = Check(WORST_CASE, "exp:1", {0, std::exp(-1.0)});
    EXPECT_FALSE(verdict.holds);
    EXPECT_FALSE(verdict.isRefuted);
}

TEST(Check, NamesTheWorstDistanceOfThePapersTable)
{
    const std::vector<double> p{0.25, 0.44, 0.31};
    EXPECT_TRUE(Check(PER_DISTANCE, "reciprocal", p).holds);
    const VdbVerdict verdict = Check(SOURCE, "reciprocal", p);
    EXPECT_TRUE(verdict.isRefuted);
    EXPECT_EQ(verdict.worstDistance, 1);
    EXPECT_NEAR(verdict.probability, 0.567, 5e-4);
    EXPECT_DOUBLE_EQ(verdict.worstRatio, 2 * verdict.probability);
}

TEST(Check, FindsOneBadDistanceAmongFourBillion)
{
    VdbProblem problem = MakeProblem(WORST_CASE, 32, "reciprocal");
    const std::vector<double> p(32, 0.5);
    // With all draws as likely, the tail is 1 - (m + 1) / 2^32. It clears each step but the second.
    problem.bound = VdbBound::Parse("steps:1073741823=3/4,3221225470=1/4,4294967295=0");
    const VdbVerdict verdict = VdbCheck({problem, p});
    EXPECT_TRUE(verdict.isRefuted);
    EXPECT_EQ(verdict.worstDistance, 3221225470);
    problem.bound = VdbBound::Parse("steps:1073741823=3/4,3221225471=1/4,4294967295=0");
    EXPECT_TRUE(VdbCheck({problem, p}).holds);
}

} // namespace

} // namespace ns3::vdb
