// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-error-reference.h"
#include "vdb-test-problems.h"
#include "vdb-test-support.h"

#include "ns3/vdb-link.h"
#include "ns3/vdb-sources.h"
#include "ns3/vdb-study.h"

#include <nlohmann/json.hpp>

/// @file
/// Nested and trimmed tables at full width, and on real data.

namespace ns3::vdb
{

namespace
{

VdbProblem
MakeNested(VdbGuarantee guarantee, uint32_t bits, const std::string& bound)
{
    VdbProblem problem = MakeProblem(guarantee, bits, bound);
    problem.format = VdbWordFormat::Signed(bits);
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.draws = VdbDraws::NESTED;
    return problem;
}

VdbTrace
ReadWisdm(const std::string& subject)
{
    return VdbTrace::Read(GetDataPath("traces/data_" + subject + "_accel_phone.txt"),
                          VdbWordFormat::Signed(16),
                          {"4,5,6", 1600});
}

/// The sums are those of a separate linear program in floating point, cut off after 4 decimals.
void
ExpectSums(VdbProblem problem, double onOpenDrain, double allUnknown)
{
    for (const double sum : {onOpenDrain, allUnknown})
    {
        const VdbProof proof = VdbSolve(problem, MakeOptions()).GetProof().value();
        EXPECT_NEAR(proof.value, sum, 1e-4);
        EXPECT_GE(proof.limit, sum - 5e-5);
        EXPECT_LT(proof.gap, 1e-9);
        problem.polarity = VdbPolarity::ONE_TO_ZERO;
    }
}

} // namespace

TEST(NestedValues, TheWorstCaseTableIsTheBoundJustUnderEachPowerOfTwo)
{
    const VdbTable table =
        VdbSolve(MakeNested(VdbGuarantee::WORST_CASE, 32, "power:64,2"), MakeOptions());
    for (int bit = 0; bit < 32; ++bit)
    {
        const double expected = std::pow(1 + (std::ldexp(1.0, bit) - 1) / 64, -2);
        EXPECT_NEAR(table.GetProbabilities()[bit], expected, 1e-12 * expected);
    }
    ExpectSums(MakeNested(VdbGuarantee::WORST_CASE, 16, "power:64,2"), 5.228184, 5.228184);
    ExpectSums(MakeNested(VdbGuarantee::ANY_DATA, 16, "power:64,2"), 5.2322, 5.228184);
}

TEST(NestedValues, TiesWithAnExactBoundAreKept)
{
    const VdbProblem problem = MakeNested(VdbGuarantee::WORST_CASE, 4, "steps:1=1/2,2=1/8,4=0");
    EXPECT_THAT(VdbSolve(problem).GetProbabilities(), testing::ElementsAre(1, 0.5, 0.125, 0));
    EXPECT_TRUE(VdbCheck({problem, {1, 0.5, 0.125, 1e-320}}).isRefuted);
}

TEST(NestedValues, UniformWordsOfFullWidthCloseAndKeepTheBoundBetweenPowersOfTwo)
{
    VdbProblem problem = MakeNested(VdbGuarantee::SOURCE, 32, "power:4194304,2");
    problem.polarity = VdbPolarity::SYMMETRIC;
    const VdbTable table = VdbSolve(problem, MakeOptions(1e-8));
    EXPECT_TRUE(table.GetProof().value().isOptimal);
    std::vector<double> p = table.GetProbabilities();
    p.push_back(0);
    double worst = 0;
    for (uint64_t m = 0; m >> 31 == 0; m += 1 + m / 2000)
    {
        double tail = 0;
        for (int cut = 1; cut <= 32; ++cut)
        {
            tail += (p[cut - 1] - p[cut]) * std::max(1 - std::ldexp(1 + 2.0 * m, -cut), 0.0);
        }
        worst = std::max(worst, tail / problem.bound(m));
    }
    EXPECT_LE(worst, 1 + 1e-14);
    EXPECT_NEAR(VdbCheck(table).worstRatio, 1, 1e-8);
    EXPECT_GT(worst, 1 - 1e-6);
}

TEST(NestedValues, NoTimeStillGivesAProvedTableAndATrueLimit)
{
    const VdbProblem problem = MakeNested(VdbGuarantee::SOURCE, 16, "power:64,2");
    const VdbTable hurried = VdbSolve(problem, MakeOptions(1e-4, 0));
    EXPECT_TRUE(VdbCheck(hurried).holds);
    EXPECT_GT(hurried.GetProof().value().value, 5.228);
    EXPECT_GE(hurried.GetProof().value().limit, VdbSolve(problem).GetProof().value().value);
}

TEST(NestedValues, Wisdm)
{
    SKIP_WITHOUT_DATA();
    const VdbTrace trace = ReadWisdm("1600");
    VdbProblem problem = MakeNested(VdbGuarantee::SOURCE, 16, "power:64,2");
    VdbSetSources(problem, {trace}, {10});
    ExpectSums(problem, 7.6437, 6.9622);
    problem.safety = VdbBound::Parse("steps:256=0");
    ExpectSums(problem, 7.5938, 6.9219);
    problem.safety = {};
    VdbSetSources(problem, {trace});
    ExpectSums(problem, 7.7357, 7.0268);
    problem.bound = {};
    problem.maxRmse = 28;
    ExpectSums(problem, 6.9986, 6.4304);
}

TEST(NestedValues, AnUnchangedSensorIsWithinTheSwitchsDrawOfOneThatDropsBits)
{
    SKIP_WITHOUT_DATA();
    const VdbStudy study({{ReadWisdm("1600")}, 400, {}, 3000});
    VdbProblem problem = MakeNested(VdbGuarantee::SOURCE, 16, "reciprocal");
    problem.source.reset();
    problem.bound = {};
    problem.objective = VdbObjective::ENERGY;
    for (uint32_t dropped = 3; dropped < 8; ++dropped) // With 8 it would send fewer bytes.
    {
        const VdbResult rival = study.RunWithoutLowBits(dropped, false, problem);
        problem.maxRmse = rival.deviations.GetRmse();
        const VdbResult nested = study.Run(study.Solve(problem));
        EXPECT_LE(nested.energyJ - nested.standingJ, rival.energyJ) << dropped;
    }
}

TEST(Trim, TablesOfBothKindsFromOnePersonHoldForThreeOthers)
{
    SKIP_WITHOUT_DATA();
    const std::vector<VdbTrace> others = {ReadWisdm("1604"), ReadWisdm("1631"), ReadWisdm("1632")};
    VdbProblem problem = MakeNested(VdbGuarantee::SOURCE, 16, "power:64,2");
    VdbSetSources(problem, {ReadWisdm("1600")}, {10});
    problem.objective = VdbObjective::ENERGY;
    VdbSolverOptions options = MakeOptions();
    options.trim = 0.01;
    for (const VdbDraws draws : {VdbDraws::INDEPENDENT, VdbDraws::NESTED})
    {
        problem.draws = draws;
        const VdbTable table = VdbSolve(VdbLink().Fit(problem), options);
        VdbProblem elsewhere = table.GetProblem();
        VdbSetSources(elsewhere, others);
        const VdbVerdict verdict = VdbCheck({elsewhere, table.GetProbabilities()});
        EXPECT_TRUE(verdict.holds);
        EXPECT_LE(verdict.largestError, 511U);
        EXPECT_GT(table.GetProof().value().value, 0.9899 * table.GetProof().value().limit);
    }
}

TEST(Trim, IndependentTablesKeepTheFewestBitsThatEarnEnough)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::WORST_CASE, 8, "power:4,2");
    problem.safety = VdbBound::Parse("steps:0=0.6");
    VdbSolverOptions options = MakeOptions();
    const VdbProof whole = VdbSolve(problem, options).GetProof().value();
    options.trim = 0.05;
    const VdbTable table = VdbSolve(problem, options);
    EXPECT_TRUE(VdbCheck(table).holds);
    EXPECT_EQ(table.GetProof().value().limit, whole.limit);
    EXPECT_EQ(table.GetProof().value().gap, whole.gap);

    // In the worst case, a word whose high bits are held at 0 is a narrower word.
    VdbProof narrow;
    uint32_t bits = 0;
    while (narrow.limit < 0.95 * whole.value)
    {
        problem.format = VdbWordFormat::Unsigned(++bits);
        narrow = VdbSolve(problem, MakeOptions()).GetProof().value();
    }
    EXPECT_LT(bits, 8U);
    EXPECT_EQ(VdbLargestError(table), (1U << bits) - 1);
    EXPECT_NEAR(table.GetProof().value().value, narrow.value, 2e-4 * narrow.value);
    options.trim = 1;
    EXPECT_THAT([&] { VdbSolve(problem, options); }, FailsWith("under 1"));
}

TEST(Trim, EndsWhereHighBitsOnlyServeToDiscardDraws)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::WORST_CASE, 4, "steps:0=0.1", 1);
    problem.maxP = 1;
    VdbSolverOptions options = MakeOptions();
    options.trim = 0.3;
    const VdbTable table = VdbSolve(problem, options);
    EXPECT_THAT(table.GetProbabilities(), testing::ElementsAre(1, 1, 1, 0));
}

TEST(Trim, TheLargestErrorIsThatOfSomeWordAndDraw)
{
    for (uint32_t kind = 0; kind < 81 * 4 * 2 * 3; ++kind)
    {
        std::vector<double> p;
        uint32_t rest = kind;
        for (; p.size() < 4; rest /= 3)
        {
            p.push_back(rest % 3 / 2.0);
        }
        const VdbWordFormat format(4, rest / 4 % 2 == 1);
        const VdbTable table = MakeTable(format, p, POLARITIES[rest % 4], 1U << (rest / 8));
        int64_t largest = 0;
        for (const auto& [drawn, chance] : ListDraws(table))
        {
            for (uint32_t sent = 0; sent < 16 && chance > 0; ++sent)
            {
                const uint32_t received =
                    ReceiveBitByBit(format, POLARITIES[rest % 4], sent, drawn);
                largest =
                    std::max(largest, std::abs(format.ToValue(received) - format.ToValue(sent)));
            }
        }
        ASSERT_EQ(VdbLargestError(table), static_cast<uint64_t>(largest)) << table.ToJson();
    }
}

TEST(NestedCommands, SolveTrimsAndEveryCommandTakesTheTable)
{
    using nlohmann::json;
    const ScratchFolder folder;
    const std::string path = folder.GetPath("t.json");
    const std::string solve = "solve --bits 16 --signed --bound power:64,2 --draws nested --json ";
    const ProcessResult whole = RunVdb(solve + "--trim 0");
    EXPECT_EQ(json::parse(whole.out)["largest_error"], 32768);
    const ProcessResult trimmed = RunVdb(solve + "-o", {path});
    EXPECT_EQ(trimmed.err, "");
    EXPECT_EQ(json::parse(trimmed.out)["limit"], json::parse(whole.out)["limit"]);

    const json verdict = json::parse(RunVdb("check --json", {path}).out);
    EXPECT_EQ(verdict["holds"], true);
    EXPECT_EQ(verdict["largest_error"], 256);
    EXPECT_EQ(RunVdb("check --draws independent", {path}).status, 1);

    const json trials = json::parse(RunVdb("validate --trials 1e5 --json --table", {path}).out);
    EXPECT_EQ(trials["holds"], true);
    for (const json& row : trials["rows"])
    {
        const double expected = 1e5 * row["exact"].get<double>();
        EXPECT_NEAR(1e5 * row["observed"].get<double>(), expected, GetCountTolerance(expected));
    }
}

TEST(NestedCommands, RefusalsNameTheirOptions)
{
    const std::string solve = "solve --bits 4 --bound reciprocal ";
    for (const std::string option :
         {"--iid", "--max-flips 2", "--guarantee per-distance", "--termination rate"})
    {
        const ProcessResult result = RunVdb(solve + option, {"--draws", "nested"});
        EXPECT_EQ(result.status, 2);
        EXPECT_THAT(result.err,
                    testing::AnyOf(testing::HasSubstr("independent"),
                                   testing::HasSubstr("cannot be nested")));
    }
}

} // namespace ns3::vdb
