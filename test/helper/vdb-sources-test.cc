// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Sources from traces, and the warnings about the tables that are fitted to them.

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
    EXPECT_THAT([&] { VdbMakeSources({file}, 0); }, FailsWith("parts must be from 1 to"));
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

} // namespace ns3::vdb
