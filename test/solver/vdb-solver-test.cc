// SPDX-License-Identifier: GPL-2.0-only

#include "model/solver/vdb-search.h"
#include "vdb-test-problems.h"
#include "vdb-test-support.h"

#include <cmath>
#include <thread>

namespace ns3::vdb
{

namespace
{

using testing::Each;
using testing::ElementsAre;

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

TEST(Solver, SafetyProtectsABitThatTheSourceNeverUses)
{
    VdbProblem problem = MakeProblem(SOURCE, 8, "power:4,2");
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.source = VdbHistogram();
    problem.source->Add(13);
    const VdbTable bold = VdbSolve(problem, MakeOptions());
    EXPECT_EQ(VdbWorstCaseTail(bold, 127), 1);

    problem.safety = VdbBound::Parse("steps:64=1e-3");
    const VdbVerdict verdict = VdbCheck({problem, bold.GetProbabilities()});
    EXPECT_TRUE(verdict.isRefuted && verdict.isSafetyWorst);
    EXPECT_LE(VdbWorstCaseTail(VdbSolve(problem, MakeOptions()), 64), 1e-3 * (1 + 1e-12));
}

TEST(Solver, FindsOptimaAtZeroAtTheCapAndAtTies)
{
    const auto solve = [](const std::string& bound) {
        const VdbTable table = VdbSolve(MakeProblem(WORST_CASE, 3, bound), MakeOptions());
        EXPECT_TRUE(table.GetProof()->isOptimal) << bound;
        return table.GetProbabilities();
    };
    EXPECT_THAT(solve("steps:0=0"), Each(0));
    EXPECT_THAT(solve("steps:0=1"), Each(0.5));
    EXPECT_THAT(solve("steps:3=0"), ElementsAre(0.5, 0.5, 0));
    EXPECT_THAT(solve("steps:3=1/4"), ElementsAre(0.5, 0.5, 0.25));
}

TEST(Solver, CopesWithABoundThatUnderflows)
{
    const VdbTable narrow = VdbSolve(MakeProblem(WORST_CASE, 8, "exp:10"), MakeOptions());
    const VdbTable wide = VdbSolve(MakeProblem(WORST_CASE, 32, "exp:10"), MakeOptions());
    EXPECT_TRUE(wide.GetProof()->isOptimal);
    EXPECT_NEAR(wide.GetProof()->value, narrow.GetProof()->value, 3e-4);
    EXPECT_TRUE(VdbCheck(wide).holds);
}

TEST(Solver, ClosesWhereOnlyTinyTablesHold)
{
    // One p for all bits is held down by the top bit alone, to F(2^15 - 1). The last is no double.
    for (const double scale : {64, 50, 32})
    {
        VdbProblem problem = MakeProblem(WORST_CASE, 16, "exp:" + std::to_string(scale));
        problem.iid = true;
        const VdbTable table = VdbSolve(problem, MakeOptions());
        const double best = std::exp(-32767 / scale);
        EXPECT_TRUE(table.GetProof()->isOptimal) << scale;
        EXPECT_NEAR(table.GetProbabilities()[0], best, 1e-4 * best) << scale;
    }
    VdbProblem capped = MakeProblem(WORST_CASE, 16, "power:64,2");
    capped.maxP = 1e-320;
    const VdbTable table = VdbSolve(capped, MakeOptions());
    EXPECT_THAT(table.GetProbabilities(), Each(1e-320));
    EXPECT_TRUE(table.GetProof()->isOptimal);
}

TEST(Solver, MaximisesProductsThatAreTinyOrZero)
{
    VdbProblem problem = MakeProblem(WORST_CASE, 32, "power:64,2");
    problem.objective = VdbObjective::PRODUCT;
    const VdbProof tiny = VdbSolve(problem, MakeOptions()).GetProof().value();
    EXPECT_TRUE(tiny.isOptimal);
    EXPECT_GT(tiny.value, 0);
    EXPECT_LT(tiny.limit, 1e-200);

    problem.bound = VdbBound::Parse("steps:1000=0");
    const VdbProof zero = VdbSolve(problem, MakeOptions()).GetProof().value();
    EXPECT_TRUE(zero.isOptimal);
    EXPECT_EQ(zero.limit, 0);
}

TEST(Solver, TakesACallableAndRefusesOneThatRises)
{
    VdbProblem problem = MakeProblem(WORST_CASE, 20, "reciprocal");
    problem.bound = VdbBound::FromFunction([](uint64_t m) { return 1.0 / (m + 1); });
    EXPECT_NEAR(VdbSolve(problem, MakeOptions()).GetProof()->value, 1.0782199, 1e-4);
    problem.bound = VdbBound::FromFunction([](uint64_t m) { return m > 500000 ? 0.2 : 0.1; });
    EXPECT_THAT([&] { VdbSolve(problem); }, FailsWith("Is it a CDF?"));
}

TEST(Solver, GivesTheSameTableOnAnyNumberOfThreads)
{
    // The first search ends by itself, and the second is cut short.
    for (const uint32_t bits : {8U, 11U})
    {
        const VdbProblem problem = MakeProblem(PER_DISTANCE, bits, "reciprocal");
        VdbSolverOptions options = MakeOptions(1e-4, bits == 8 ? 1000 : 0.1);
        options.repeatable = bits != 8;
        options.threads = 1;
        const VdbTable alone = VdbSolve(problem, options);
        EXPECT_EQ(alone.GetProof()->isOptimal, bits == 8);
        for (const uint32_t threads : {2U, 5U})
        {
            options.threads = threads;
            EXPECT_EQ(VdbSolve(problem, options).ToJson(), alone.ToJson());
        }
    }
}

TEST(Solver, ReportsProgressAndStopsWhenInterrupted)
{
    std::atomic<bool> interrupt{false};
    std::vector<VdbProof> reports;
    VdbSolverOptions options;
    options.timeLimitS = 1e9;
    options.interrupt = &interrupt;
    options.progress = [&, caller = std::this_thread::get_id()](const VdbProof& best, double) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        reports.push_back(best);
        interrupt = reports.size() > 1 && best.value > 0;
    };
    const VdbTable table = VdbSolve(MakeProblem(PER_DISTANCE, 14, "reciprocal"), options);
    const VdbProof proof = table.GetProof().value();
    EXPECT_FALSE(proof.isOptimal);
    EXPECT_GE(proof.value, reports.back().value);
    EXPECT_LE(proof.limit, reports.front().limit);
    EXPECT_GT(proof.limit, proof.value);
    EXPECT_TRUE(VdbCheck(table).holds);
}

TEST(Solver, WithNoTimeReturnsATableAndALimitThatAreTrue)
{
    VdbSolverOptions options;
    options.timeLimitS = 0;
    const VdbTable table = VdbSolve(MakeProblem(SOURCE, 16, "reciprocal"), options);
    EXPECT_THAT(table.GetProbabilities(), Each(0));
    EXPECT_NEAR(table.GetProof()->limit, 8, 1e-9);
    EXPECT_EQ(table.GetProof()->gap, 1);
}

TEST(Solver, KeepsItsLimitTrueWhenMemoryRunsOut)
{
    const VdbProblem problem = MakeProblem(PER_DISTANCE, 8, "reciprocal");
    const VdbSolverOptions options = MakeOptions();
    Constraints constraints(problem);
    Budget budget(options);
    Search search(problem, constraints, options, budget, 2000);
    search.Run();
    EXPECT_FALSE(budget.IsOver());
    EXPECT_FALSE(search.GetProof().isOptimal);
    EXPECT_GT(search.GetProof().limit, VdbSolve(problem, options).GetProof()->value);
}

TEST(Solver, KnowsWhenFewerErrorsAreSafe)
{
    // If both bits of -1 fail, 0 arrives. If the sign fails alone, 1 does.
    VdbProblem problem = MakeProblem(SOURCE, 2, "steps:1=0");
    problem.format = VdbWordFormat::Signed(2);
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    problem.source = VdbHistogram();
    problem.source->Add(-1);
    EXPECT_TRUE(VdbCheck({problem, {1, 1}}).holds);
    EXPECT_TRUE(VdbCheck({problem, {0.5, 1}}).isRefuted);
    EXPECT_FALSE(VdbIsMonotone(problem));
    problem.unsignedLoss = true;
    EXPECT_TRUE(VdbIsMonotone(problem));
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    EXPECT_FALSE(VdbIsMonotone(problem));
    problem.guarantee = ANY_DATA;
    EXPECT_TRUE(VdbIsMonotone(problem));
    problem.maxFlips = 1;
    EXPECT_FALSE(VdbIsMonotone(problem));
}

TEST(Solver, RefusesWhatIsPastItsLimits)
{
    const VdbProblem each = MakeProblem(PER_DISTANCE, 17, "reciprocal");
    EXPECT_THAT([&] { VdbSolve(each); }, FailsWith("limited to 16 bits"));
    EXPECT_THAT([&] { VdbCheck({each, std::vector(17, 0.0)}); }, FailsWith("has 17"));
    EXPECT_THAT([] { VdbSolve(MakeProblem(SOURCE, 25, "reciprocal")); },
                FailsWith("limited to 24 bits"));
    VdbProblem problem = MakeProblem(WORST_CASE, 1, "reciprocal");
    EXPECT_THAT([&] { VdbSolve(problem, MakeOptions(-1)); }, FailsWith("the gap is -1"));
    EXPECT_THAT([&] { VdbSolve(problem, MakeOptions(0.1, NAN)); }, FailsWith("the time limit"));
    problem.objective = VdbObjective::GAINS;
    problem.gains = {VdbGain::Linear(1e200)};
    EXPECT_THAT([&] { VdbSolve(problem); }, FailsWith("a gain is limited"));
    EXPECT_THAT([] { VdbSolve(VdbProblem()); }, FailsWith("no bound"));
}

} // namespace

} // namespace ns3::vdb
