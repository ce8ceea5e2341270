// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Sources from traces, the warnings about a table, and the cache within a process.

#include "helper/tables/vdb-table-cache.h"
#include "vdb-test-support.h"

#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-sources.h"
#include "ns3/vdb-study.h"
#include "ns3/vdb-table-warnings.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

VdbTrace
ReadWisdm(int subject)
{
    const std::string name = "traces/data_" + std::to_string(subject) + "_accel_phone.txt";
    return VdbTrace::Read(GetDataPath(name), VdbWordFormat::Signed(16), {"4,5,6", 1600});
}

VdbProblem
MakeSourceProblem(const VdbWordFormat& format, const std::string& bound)
{
    VdbProblem problem;
    problem.format = format;
    problem.bound = VdbBound::Parse(bound);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    return problem;
}

/// Tables that one search gave share their problem.
bool
AreOneTable(const VdbTable& one, const VdbTable& other)
{
    return &one.GetProblem() == &other.GetProblem();
}

} // namespace

TEST(Histogram, ACopyIsNotChangedWithItsOriginal)
{
    VdbHistogram original;
    original.Add(1);
    const VdbHistogram copy = original;
    original.Add(original);
    original.Add(2);
    EXPECT_THAT(copy.GetCounts(), ElementsAre(Pair(1, 1)));
    EXPECT_THAT(original.GetCounts(), ElementsAre(Pair(1, 2), Pair(2, 1)));
    EXPECT_EQ(original.GetTotal(), 3U);
    EXPECT_FALSE(VdbHistogram() == VdbHistogram::Uniform());
}

TEST(Sources, ThereIsOneForEachPartOfEachColumnOfEachTrace)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a.csv", "x,y\n0,10\n1,11\n2,12\n3,13\n4,14\n");
    const VdbTrace file = VdbTrace::Read(path, {}, {"x,y"});
    const VdbTrace memory({}, {7, 8, 9});
    const std::vector<VdbSource> sources = VdbMakeSources({file, memory}, 3);
    ASSERT_EQ(sources.size(), 9U);
    // Parts of five rows begin at rows 0, 1 and 3.
    EXPECT_THAT(sources[3].histogram.GetCounts(), ElementsAre(Pair(10, 1)));
    EXPECT_THAT(sources[4].histogram.GetCounts(), ElementsAre(Pair(11, 1), Pair(12, 1)));
    EXPECT_THAT(sources[5].histogram.GetCounts(), ElementsAre(Pair(13, 1), Pair(14, 1)));
    EXPECT_EQ(sources[5].GetLabel(), path + ", column y, part 3");
    EXPECT_EQ(VdbMakeSources({file}).at(0).GetLabel(), path + ", column x");

    VdbProblem problem;
    VdbSetSources(problem, {file}, {1, true});
    EXPECT_EQ(problem.source, file.GetHistogram());
    EXPECT_TRUE(problem.sources.empty());
    VdbSetSources(problem, {file}, {2});
    EXPECT_FALSE(problem.source);
    EXPECT_EQ(problem.GetPooledSource(), file.GetHistogram());

    EXPECT_THAT([&] { VdbMakeSources({file}, 6); }, FailsWith("a.csv has only 5 samples"));
    EXPECT_THAT([&] { VdbMakeSources({file}, 0); }, FailsWith("parts is 0"));
    EXPECT_THAT([&] { VdbMakeSources({}); }, FailsWith("at least one trace"));
    EXPECT_THAT([&] { VdbSetSources(problem, {file}, {2, true}); }, FailsWith("cannot go with"));
}

TEST(Sources, ATableForTenthsOfOnePersonHoldsOnEachAxisOfTwoOthers)
{
    SKIP_WITHOUT_DATA();
    const VdbTrace own = ReadWisdm(1600);
    VdbProblem problem = MakeSourceProblem(own.GetFormat(), "power:64,2");
    VdbSetSources(problem, {own}, {10});
    VdbSolverOptions options;
    options.gap = 1e-3;
    options.repeatable = true;
    const VdbTable table = VdbSolve(problem, options);
    const VdbResult run = VdbStudy({{own}, 400}).Run(table);
    EXPECT_TRUE(run.holds);
    EXPECT_GE(run.saving, 0.088);

    VdbSetSources(problem, {ReadWisdm(1604), ReadWisdm(1631)});
    ASSERT_EQ(problem.sources.size(), 6U);
    EXPECT_TRUE(VdbCheck({problem, table.GetProbabilities()}).holds);
    for (const VdbSource& axis : problem.sources)
    {
        const std::vector<double> tail = VdbDeviationTail(table, axis.histogram);
        for (uint64_t m = 0; m < tail.size(); ++m)
        {
            ASSERT_LE(tail[m], 4096 / ((64.0 + m) * (64.0 + m))) << axis.GetLabel() << ", " << m;
        }
    }
}

TEST(TableWarnings, NameWhatATableDoesNotPromise)
{
    VdbProblem problem = MakeSourceProblem(VdbWordFormat::Unsigned(6), "exp:4");
    VdbSetSources(problem, {VdbTrace(problem.format, {0, 1})});
    const std::vector<double> p = {0.5, 0, 0, 0, 1, 1};
    EXPECT_THAT(VdbGetWarnings({problem, {0.5, 0, 0, 0, 0, 0}}), testing::IsEmpty());
    EXPECT_THAT(VdbGetWarnings({problem, p}),
                ElementsAre(HasSubstr("above 31 can have probability 1,")));
    problem.bound = {};
    problem.maxRmse = 1;
    EXPECT_THAT(VdbGetWarnings({problem, p}), ElementsAre(HasSubstr("the RMSE can be 48.5,")));
    problem.maxRmse.reset();
    problem.guarantee = VdbGuarantee::PER_DISTANCE;
    problem.maxFlips = 1;
    EXPECT_THAT(VdbGetWarnings({problem, p}),
                ElementsAre(HasSubstr("does not bound the tail"),
                            HasSubstr("VdbProblem::maxFlips discards 100%")));
}

TEST(TableCache, AFunctionWhoseStateHasChangedGetsANewTable)
{
    for (const uint32_t bits : {4, 20})
    {
        const auto level = std::make_shared<double>(0.25);
        VdbProblem problem;
        problem.format = VdbWordFormat::Unsigned(bits);
        problem.bound = VdbBound::FromFunction([level](uint64_t m) { return m < 1 ? *level : 0; });
        const VdbTable first = SolveOnce(problem, {}, "");
        EXPECT_TRUE(AreOneTable(first, SolveOnce(problem, {}, "")));
        for (const double changed : {0.125, 0.375})
        {
            *level = changed;
            EXPECT_NEAR(SolveOnce(problem, {}, "").GetProbabilities()[0], changed, 1e-4);
        }
        // This one is what the first used to be, and its table must not refer to the first.
        problem.bound = VdbBound::FromFunction([](uint64_t m) { return m < 1 ? 0.25 : 0; });
        EXPECT_EQ(SolveOnce(problem, {}, "").GetProblem().bound(0), 0.25);
    }
}

TEST(TableCache, TheDoubleOfAFunctionIsNotTheRationalOfASpec)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(1);
    problem.maxP = 0.1;
    problem.bound = VdbBound::FromFunction([](uint64_t) { return 0.1; });
    EXPECT_EQ(SolveOnce(problem, {}, "").GetProbabilities()[0], 0.1);
    problem.bound = VdbBound::Parse("steps:0=0.1");
    EXPECT_TRUE(VdbCheck(SolveOnce(problem, {}, "")).holds);
}

TEST(TableCache, FitsAndSolvesOnceForEqualLinksAndProblems)
{
    const auto solve = [](const VdbLink& link, int64_t value, double maxRmse) {
        VdbProblem problem = MakeSourceProblem(VdbWordFormat::Unsigned(3), "reciprocal");
        VdbSetSources(problem, {VdbTrace(problem.format, {1, value})});
        problem.objective = VdbObjective::ENERGY;
        problem.maxRmse = maxRmse;
        return SolveOnce(link, {}, problem, {}, "");
    };
    VdbLink link;
    const VdbTable first = solve(link, 5, 1);
    EXPECT_EQ(first.GetProblem().gains.size(), 3U);
    EXPECT_TRUE(AreOneTable(first, solve(link, 5, 1)));
    EXPECT_FALSE(AreOneTable(first, solve(link, 6, 1)));
    EXPECT_FALSE(AreOneTable(first, solve(link, 5, 2)));
    link.capacitanceF /= 2;
    EXPECT_FALSE(AreOneTable(first, solve(link, 5, 1)));
}

} // namespace ns3::vdb
