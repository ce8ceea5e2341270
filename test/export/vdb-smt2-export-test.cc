// SPDX-License-Identifier: GPL-2.0-only

#include "../solver/vdb-random-problems.h"
#include "../solver/vdb-test-problems.h"
#include "../solver/vdb-z3.h"
#include "vdb-test-support.h"

namespace ns3::vdb
{

namespace
{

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

} // namespace

} // namespace ns3::vdb
