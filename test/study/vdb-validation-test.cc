// SPDX-License-Identifier: GPL-2.0-only

#include "helper/plot/vdb-tail-plot.h"
#include "vdb-test-support.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-validation.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;

/// The Dvoretzky-Kiefer-Wolfowitz inequality: a whole tail strays further once in a million runs.
double
GetTolerance(uint64_t trials)
{
    return std::sqrt(std::log(2 / 1e-6) / (2 * trials));
}

void
ExpectTheExactLaw(const VdbTable& table, const VdbHistogram& source)
{
    constexpr uint64_t TRIALS = 100'000;
    const VdbStatistics observed = VdbRunTrials(table, source, TRIALS, 0);
    ASSERT_EQ(observed.GetWords(), TRIALS);
    const std::vector<double> exact = VdbDeviationTail(table, source);
    for (uint64_t m = 0; m < exact.size(); ++m)
    {
        ASSERT_NEAR(observed.GetTail(m), exact[m], GetTolerance(TRIALS)) << "m = " << m;
    }
}

TEST(Validation, TrialsFollowTheExactLaw)
{
    const std::vector<double> p = {0.5, 0.4, 0.3, 0.45, 0.2, 0.1, 0.3, 0.05, 0.15, 0.25};
    VdbHistogram skewed;
    skewed.Add(-512, 1);
    skewed.Add(-3, 5);
    skewed.Add(341, 2);
    VdbProblem problem;
    problem.format = VdbWordFormat(10, true, VdbWordFormat::ByteOrder::LITTLE, 3);
    for (const VdbPolarity polarity : {VdbPolarity::SYMMETRIC,
                                       VdbPolarity::ONE_TO_ZERO,
                                       VdbPolarity::ZERO_TO_ONE,
                                       VdbPolarity::OPEN_DRAIN})
    {
        for (const uint32_t flips : {1, 3, 10})
        {
            SCOPED_TRACE(testing::Message() << static_cast<int>(polarity) << ", k = " << flips);
            problem.polarity = polarity;
            problem.maxFlips = flips;
            ExpectTheExactLaw({problem, p}, skewed);
            ExpectTheExactLaw({problem, p}, VdbHistogram::Uniform());
        }
    }
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.unsignedLoss = true;
    ExpectTheExactLaw({problem, p}, skewed);
}

TEST(Validation, ReachesTheTopOfA32BitWord)
{
    std::vector<double> p(32);
    p[31] = 0.5;
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(32);
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    const VdbStatistics observed = VdbRunTrials({problem, p}, VdbHistogram::Uniform(), 50'000, 0);
    EXPECT_EQ(observed.GetMaxDeviation(), uint64_t{1} << 31);
    EXPECT_NEAR(observed.GetTail(0), 0.25, GetTolerance(50'000));
}

TEST(Validation, FollowsTheStreamAndTheRun)
{
    const VdbTable table(VdbWordFormat::Unsigned(8), std::vector<double>(8, 0.2));
    const auto run = [&](int64_t stream) {
        return VdbRunTrials(table, VdbHistogram::Uniform(), 1000, stream).GetRmse();
    };
    const double first = run(5);
    EXPECT_EQ(run(5), first);
    EXPECT_NE(run(6), first);
    const double automatic = run(-1);
    EXPECT_NE(run(-1), automatic);
    RngSeedManager::SetRun(2);
    EXPECT_NE(run(5), first);
    RngSeedManager::SetRun(1);
}

TEST(Validation, RefusesASourceThatDoesNotFit)
{
    const VdbTable table(VdbWordFormat::Unsigned(1), {0.5});
    VdbHistogram source;
    EXPECT_THROW(VdbRunTrials(table, source, 1), VdbError);
    source.Add(2);
    EXPECT_THROW(VdbRunTrials(table, source, 1), VdbError);
}

TEST(TailPlot, PicksRoundDistances)
{
    EXPECT_THAT(PickDistances(0, 5), ElementsAre(0));
    EXPECT_THAT(PickDistances(4, 5), ElementsAre(0, 1, 2, 3, 4));
    EXPECT_THAT(PickDistances(1000, 5), ElementsAre(0, 1, 10, 100, 1000));
    EXPECT_THAT(PickDistances(65535, 4), ElementsAre(0, 1, 300, 60000));
    EXPECT_THAT(PickDistances(99, 2), ElementsAre(0, 90));
    EXPECT_THAT(PickDistances(99, 0), ElementsAre());
}

TEST(TailPlot, ShowsWhatIsKnown)
{
    const auto draw = [](uint32_t bits, const VdbBound& bound) {
        VdbProblem problem;
        problem.format = VdbWordFormat::Unsigned(bits);
        problem.bound = bound;
        const VdbTable table(problem, std::vector<double>(bits, 0.5));
        const VdbHistogram source = VdbHistogram::Uniform();
        return MakeTailPlot(table, source, VdbRunTrials(table, source, 1000, 0));
    };
    const VdbPlot narrow = draw(2, VdbBound::Parse("reciprocal"));
    ASSERT_EQ(narrow.series.size(), 3);
    EXPECT_DOUBLE_EQ(narrow.series[0].points.at(3).y, 0.25);
    EXPECT_DOUBLE_EQ(narrow.series[1].points.at(2).y, 2.0 / 16);
    EXPECT_EQ(narrow.series[2].points.size(), 3);

    const VdbPlot wide = draw(32, VdbBound::Parse("steps:9=0.5"));
    ASSERT_EQ(wide.series.size(), 2);
    EXPECT_EQ(wide.series[0].points.back().x, UINT32_MAX);
    EXPECT_LT(wide.series[0].points.size(), 1100);
    EXPECT_EQ(draw(1, {}).series.size(), 2);

    const VdbPlot::Point last = draw(32, VdbBound::Parse("reciprocal")).series[0].points.back();
    EXPECT_LT(last.x, UINT32_MAX);
    EXPECT_DOUBLE_EQ(last.y, 1 / (last.x + 1));
}

} // namespace

} // namespace ns3::vdb
