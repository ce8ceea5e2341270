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
    options.trim = 0;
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
    EXPECT_THAT([&] { VdbSolve(problem, MakeOptions(-1)); },
                FailsWith("the gap must be from 0 to 1, but is -1"));
    EXPECT_THAT([&] { VdbSolve(problem, MakeOptions(0.1, NAN)); }, FailsWith("the time limit"));
    problem.objective = VdbObjective::GAINS;
    problem.gains = {VdbGain::Linear(1e200)};
    EXPECT_THAT([&] { VdbSolve(problem); }, FailsWith("a gain is limited"));
    EXPECT_THAT([] { VdbSolve(VdbProblem()); }, FailsWith("no bound"));
}

} // namespace

} // namespace ns3::vdb
