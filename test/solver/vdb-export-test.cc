// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-random-problems.h"
#include "vdb-test-problems.h"
#include "vdb-test-support.h"
#include "vdb-z3.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

constexpr VdbGuarantee WORST_CASE = VdbGuarantee::WORST_CASE;
constexpr int Z3_TIME_LIMIT_S = 200;

std::string
ToSmt2(const VdbTable& table)
{
    std::ostringstream out;
    WriteSmt2(table, out);
    return out.str();
}

std::string
ToCHeader(const VdbTable& table, const std::optional<BitSettings>& settings = {})
{
    std::ostringstream out;
    WriteCHeader(table, out, settings);
    return out.str();
}

std::string
AskIfFeasible(const VdbTable& table)
{
    std::string pins = "(and true";
    for (size_t bit = 0; bit < table.GetProbabilities().size(); ++bit)
    {
        pins += Concat(" (= p", bit, " ", ToSmtNumber(table.GetProbabilities()[bit]), ")");
    }
    return AskZ3(table, pins + ")", Z3_TIME_LIMIT_S);
}

std::vector<VdbProblem>
ListSmallProblems()
{
    std::vector<VdbProblem> problems;
    for (const auto guarantee : {WORST_CASE, VdbGuarantee::PER_DISTANCE, VdbGuarantee::SOURCE})
    {
        problems.push_back(MakeProblem(guarantee, 3, "reciprocal"));
        problems.push_back(MakeProblem(guarantee, 3, PAPER_BOUND, 2));
        problems.push_back(MakeProblem(guarantee, 3, "steps:0=0.6,2=0.1,5=0"));
        problems.push_back(MakeProblem(guarantee, 4, "exp:3"));
        problems.back().iid = true;
        problems.push_back(MakeProblem(guarantee, 2, "power:2,1.5"));
        problems.back().objective = VdbObjective::PRODUCT;
    }
    VdbProblem wire = MakeProblem(VdbGuarantee::SOURCE, 3, "power:1,2");
    wire.format = VdbWordFormat::Signed(3);
    wire.polarity = VdbPolarity::OPEN_DRAIN;
    wire.safety = VdbBound::Parse("steps:3=1/20");
    wire.source = VdbHistogram();
    wire.source->Add(-1, 2);
    wire.source->Add(1, 3);
    wire.source->Add(3, 5);
    problems.push_back(wire);

    wire.safety = {};
    wire.sources = {{*wire.source}, {VdbHistogram()}};
    wire.sources[1].histogram.Add(2);
    wire.sources[1].histogram.Add(-3, 4);
    wire.source.reset();
    problems.push_back(wire);
    wire.maxRmse = 0.75;
    problems.push_back(wire);
    wire.bound = {};
    problems.push_back(wire);
    wire.guarantee = WORST_CASE;
    problems.push_back(wire);
    wire.guarantee = VdbGuarantee::ANY_DATA;
    wire.bound = VdbBound::Parse("power:2,2");
    wire.maxRmse = 1.25;
    problems.push_back(wire);
    wire.maxRmse.reset();
    problems.push_back(wire);
    return problems;
}

TEST(Smt2Export, Z3ConfirmsTheTableAndTheLimit)
{
    for (const VdbProblem& problem : ListSmallProblems())
    {
        const VdbTable table = VdbSolve(problem, MakeOptions());
        SCOPED_TRACE(table.ToJson());
        const bool isProduct = problem.objective == VdbObjective::PRODUCT;
        const std::string above = "(> " + JoinVariables(table, isProduct ? "*" : "+") + " ";
        EXPECT_EQ(AskIfFeasible(table), "sat");
        EXPECT_EQ(AskZ3(table, above + ToSmtNumber(table.GetProof()->limit) + ")", Z3_TIME_LIMIT_S),
                  "unsat");
    }
}

TEST(Smt2Export, Z3AgreesWithCheckOnRandomTables)
{
    int held = 0;
    for (uint64_t seed = 0; seed < 60; ++seed)
    {
        RandomProblems random(seed);
        VdbProblem problem = random.MakeChannel(5);
        std::vector<Exact> values;
        problem.bound = random.MakeBound(problem.format.GetBits(), values);
        problem.maxP = 1;
        const VdbTable table(problem, random.MakeProbabilities(problem.format.GetBits()));
        const bool holds = VdbCheck(table).holds;
        EXPECT_EQ(AskIfFeasible(table), holds ? "sat" : "unsat") << seed;
        held += holds ? 1 : 0;
    }
    EXPECT_GT(held, 10);
    EXPECT_LT(held, 50);
}

TEST(Smt2Export, Z3AgreesWithCheckUnderAnyDataSeveralSourcesAndAnRmse)
{
    int held = 0;
    for (uint64_t seed = 0; seed < 80; ++seed)
    {
        RandomProblems random(seed);
        VdbProblem problem = random.MakeRichChannel(5);
        std::vector<Exact> values;
        if (!problem.maxRmse || random.Pick(2) == 0)
        {
            problem.bound = random.MakeBound(problem.format.GetBits(), values);
        }
        problem.maxP = 1;
        problem.sources[0].file = "a\n(assert false)";
        const VdbTable table(problem, random.MakeProbabilities(problem.format.GetBits()));
        const bool holds = VdbCheck(table).holds;
        EXPECT_EQ(AskIfFeasible(table), holds ? "sat" : "unsat") << seed;
        held += holds ? 1 : 0;
    }
    EXPECT_GT(held, 15);
    EXPECT_LT(held, 65);
}

TEST(Smt2Export, WritesExactRationalsAndSaysWhereItRounds)
{
    const std::vector<double> p{0, 0};
    const std::string exact = ToSmt2({MakeProblem(WORST_CASE, 2, "steps:1=0.1"), p});
    EXPECT_THAT(exact, HasSubstr("(set-logic QF_NRA)\n(declare-fun p0 () Real)"));
    EXPECT_THAT(exact, testing::EndsWith("(assert (<= p1 (/ 1.0 10.0)))\n(check-sat)\n"));
    EXPECT_THAT(exact, Not(HasSubstr("rounded")));
    EXPECT_THAT(ToSmt2({MakeProblem(WORST_CASE, 2, "exp:1"), p}),
                HasSubstr("m = 1, with F rounded down"));
}

TEST(Smt2Export, TakesWideStepsAndRefusesWhatIsTooLarge)
{
    const VdbTable steps(MakeProblem(WORST_CASE, 32, "steps:10=0.1,100000=0"),
                         std::vector(32, 0.0));
    EXPECT_EQ(AskIfFeasible(steps), "sat");
    const VdbTable wide(MakeProblem(WORST_CASE, 32, "reciprocal"), std::vector(32, 0.0));
    EXPECT_THAT([&] { ToSmt2(wide); }, FailsWith("4294967295 constraints"));
    const VdbTable dense(MakeProblem(VdbGuarantee::SOURCE, 14, "reciprocal"), std::vector(14, 0.0));
    EXPECT_THAT([&] { ToSmt2(dense); }, FailsWith("more than 2000000 terms"));
}

/// Compiles the header as C. Returns the values of three macros, and then those of an array.
std::vector<uint64_t>
CompileHeader(const std::string& header,
              const std::string& macros = "VDB_IS_PROVED, VDB_RANDOM_BITS, VDB_MAX_FLIPS",
              const std::string& array = "VDB_THRESHOLDS")
{
    const ScratchFolder folder;
    folder.Write("table.h", header);
    const std::string source = folder.Write("main.c", R"(
        #include "table.h"
        #include "table.h"
        #include <inttypes.h>
        #include <stdio.h>
        int main(void)
        {
            printf("%d %d %d", MACROS);
            for (int i = 0; i < VDB_BITS; ++i) printf(" %" PRIu64, (uint64_t)ARRAY[i]);
            return 0;
        })");
    const std::string program = folder.GetPath("main");
    const ProcessResult built = RunProcess({"cc",
                                            "-std=c99",
                                            "-Wall",
                                            "-Wextra",
                                            "-pedantic",
                                            "-Werror",
                                            "-DMACROS=" + macros,
                                            "-DARRAY=" + array,
                                            source,
                                            "-o",
                                            program});
    EXPECT_EQ(built.status, 0) << built.err;
    std::vector<uint64_t> numbers;
    for (const std::string& word : Split(RunProcess({program}).out, ' '))
    {
        numbers.push_back(std::stoull(word));
    }
    return numbers;
}

TEST(CExport, RoundsDownAndKeepsCertaintyAndNamesWhatVanishes)
{
    const VdbTable table(MakeProblem(WORST_CASE, 4, "steps:3=0.11"), {1, 0.25, 0.1, 1e-12});
    EXPECT_THAT(CompileHeader(ToCHeader(table)),
                ElementsAre(1, 32, 4, 4294967296, 1073741824, 429496729, 0));
    EXPECT_THAT(ToCHeader(table), HasSubstr("p = 1e-12: rounds to never"));
}

TEST(CExport, WidensThresholdsWhereLowerOnesWouldBreakTheBound)
{
    // With one flip allowed, Pr(M > 1) = (1 - p0) p1 rises as p0 falls. The double 0.9 is above
    // 0.9.
    const VdbTable table(MakeProblem(WORST_CASE, 2, "steps:1=0.05", 1), {0.9, 0.5});
    EXPECT_THAT(CompileHeader(ToCHeader(table)),
                ElementsAre(1, 63, 1, static_cast<uint64_t>(0.9 * 0x1p63), uint64_t{1} << 62));
    const VdbTable lost(MakeProblem(WORST_CASE, 2, "steps:1=0.49999999999999999999999999999", 1),
                        {1e-25, 0.5});
    EXPECT_THAT([&] { ToCHeader(lost); }, FailsWith("not once rounded down"));
}

TEST(CExport, GivesTheLayoutAndTheErrorsOnWhichItsProofRests)
{
    VdbProblem problem;
    problem.format = VdbWordFormat(10, true, VdbWordFormat::ByteOrder::LITTLE, 6);
    problem.guarantee = VdbGuarantee::ANY_DATA;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.maxRmse = 100;
    const std::string header = ToCHeader({problem, std::vector(10, 0.01)});
    EXPECT_THAT(CompileHeader(header, "VDB_SHIFT, VDB_IS_BIG_ENDIAN, VDB_BYTES", "VDB_SLOTS"),
                ElementsAre(6, 0, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8));
    EXPECT_THAT(header, HasSubstr("RMSE at most 100 (any-data, open-drain)"));
    EXPECT_THAT(header, HasSubstr("VDB_IS_PROVED 1\n#define VDB_IS_SIGNED 1"));
}

TEST(CExport, ProvesSettingsByTheProbabilitiesThatTheyGive)
{
    const VdbTable table(MakeProblem(WORST_CASE, 1, "steps:0=0.25"), {0.25});
    for (const double p : {0.2, 0.3})
    {
        const BitSettings settings{"pullups_ohm", "pull-up", {4700}, {p}, 0.5};
        EXPECT_THAT(CompileHeader(ToCHeader(table, settings),
                                  "VDB_IS_PROVED, (int)(100 * VDB_TOLERANCE), VDB_BITS",
                                  "VDB_PULLUPS_OHM"),
                    ElementsAre(p < 0.25 ? 1 : 0, 50, 1, 4700));
    }
}

TEST(CExport, ClaimsNoProofThatItLacks)
{
    const VdbTable broken(MakeProblem(WORST_CASE, 1, "steps:0=0.1"), {0.5});
    const VdbTable bare(VdbWordFormat::Unsigned(1), {0.5});
    const VdbTable weak(MakeProblem(VdbGuarantee::PER_DISTANCE, 1, "steps:0=0.5"), {0.5});
    VdbProblem tight = MakeProblem(WORST_CASE, 1, "steps:0=0.5");
    tight.maxRmse = 0.7;
    for (const VdbTable& table : {broken, bare, weak, VdbTable(tight, {0.5})})
    {
        EXPECT_THAT(CompileHeader(ToCHeader(table)), ElementsAre(0, 32, 1, 2147483648));
        EXPECT_THAT(ToCHeader(table), HasSubstr("NOT PROVED"));
    }
}

} // namespace

} // namespace ns3::vdb
