// SPDX-License-Identifier: GPL-2.0-only

#include "helper/tables/vdb-table-cache.h"
#include "model/base/vdb-output-file.h"
#include "test/solver/vdb-test-problems.h"
#include "vdb-test-support.h"

#include "ns3/vdb-sources.h"

#include <filesystem>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;

/// The one table in a cache folder.
std::string
FindEntry(const std::string& folder)
{
    std::vector<std::string> tables;
    for (const auto& entry : fs::directory_iterator(folder))
    {
        if (entry.path().extension() == ".json")
        {
            tables.push_back(entry.path());
        }
    }
    EXPECT_EQ(tables.size(), 1U);
    return tables.at(0);
}

std::string
SolveThrough(const std::string& folder)
{
    const auto result = RunVdb("solve --bits 4 --bound reciprocal --json --cache", {folder});
    EXPECT_EQ(result.status, 0) << result.err;
    return VdbTable::FromJson(result.out).ToJson();
}

/// Tables that one search gave share their problem.
bool
AreOneTable(const VdbTable& one, const VdbTable& other)
{
    return &one.GetProblem() == &other.GetProblem();
}

} // namespace

TEST(TableCache, AFunctionWhoseStateHasChangedGetsANewTable)
{
    for (const uint32_t bits : {4, 20})
    {
        const auto level = std::make_shared<double>(0.25);
        VdbProblem problem;
        problem.format = VdbWordFormat::Unsigned(bits);
        problem.bound = VdbBound::FromFunction([level](uint64_t m) { return m < 1 ? *level : 0; });
        for (const double changed : {0.25, 0.125, 0.375})
        {
            *level = changed;
            EXPECT_NEAR(SolveOnce(problem, {}, "").GetProbabilities()[0], changed, 1e-4);
        }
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
        VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, 3, "reciprocal");
        problem.polarity = VdbPolarity::OPEN_DRAIN;
        VdbSetSources(problem, {VdbTrace(problem.format, {1, value})});
        problem.objective = VdbObjective::ENERGY;
        problem.maxRmse = maxRmse;
        return SolveOnce(problem, {}, "", {link});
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

TEST(TableCache, ALaterProcessUsesTheSavedTable)
{
    const ScratchFolder folder;
    const VdbTable solved = VdbTable::FromJson(SolveThrough(folder.GetPath()));
    // A sound but poor entry shows whether the solver ran again.
    const VdbTable poor(solved.GetProblem(), {0.25, 0, 0, 0}, VdbProof{0.25, 2, 0.875, false});
    poor.Save(FindEntry(folder.GetPath()));
    EXPECT_EQ(SolveThrough(folder.GetPath()), poor.ToJson());
}

TEST(TableCache, ADamagedEntryIsSolvedAgain)
{
    const ScratchFolder folder;
    const std::string good = SolveThrough(folder.GetPath());
    const VdbTable solved = VdbTable::FromJson(good);
    const VdbTable unsound(solved.GetProblem(), {0.5, 0.5, 0.5, 0.5}, solved.GetProof());
    for (const std::string& damaged : {std::string(), good.substr(0, 99), unsound.ToJson()})
    {
        WriteFile(FindEntry(folder.GetPath()), damaged);
        EXPECT_EQ(SolveThrough(folder.GetPath()), good);
        EXPECT_EQ(ReadBytes(FindEntry(folder.GetPath())), good);
    }
}

TEST(TableCache, ParallelRunsAllGetOneTableEvenWhenCutShort)
{
    const ScratchFolder folder;
    const char* script =
        R"(for i in 1 2 3 4; do "$0" solve --bits 10 --bound reciprocal --guarantee per-distance --time-limit 0.2 --cache "$1/cache" -o "$1/$i" & done; wait)";
    RunProcess({"sh", "-c", script, GetBuildPath("vdb"), folder.GetPath()});
    for (const char* name : {"1", "2", "3", "4"})
    {
        EXPECT_EQ(ReadBytes(folder.GetPath(name)), ReadBytes(FindEntry(folder.GetPath("cache"))));
    }
}

} // namespace ns3::vdb
