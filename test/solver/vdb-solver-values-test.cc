// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-problems.h"
#include "vdb-test-support.h"

#include "ns3/vdb-sources.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// Expects the gap of 1e-4 and a value that local searches had reached, given to 7 digits.
VdbTable
ExpectReaches(const VdbProblem& problem, double known)
{
    VdbTable table = VdbSolve(problem, MakeOptions());
    const VdbProof proof = table.GetProof().value();
    EXPECT_GE(proof.value, known * (1 - 1e-4));
    EXPECT_GE(proof.limit, known * (1 - 5e-7));
    EXPECT_TRUE(proof.isOptimal);
    EXPECT_NEAR(proof.gap, (proof.limit - proof.value) / proof.limit, 1e-12);
    EXPECT_TRUE(VdbCheck(table).holds);
    return table;
}

struct Known
{
    VdbGuarantee guarantee;
    uint32_t bits;
    uint32_t maxFlips;
    std::string bound;
    double sum;
    double iid; ///< The p for all bits, or 0 if none is known
};

TEST(SolverValues, ReachesTheKnownTables)
{
    const VdbGuarantee each = VdbGuarantee::PER_DISTANCE;
    const VdbGuarantee worst = VdbGuarantee::WORST_CASE;
    for (const Known& known : std::vector<Known>{
             {each, 3, 2, PAPER_BOUND, 1.1284058, 0.218078},
             {each, 3, 3, "reciprocal", 1.2857143, 0.3946221},
             {each, 8, 8, "reciprocal", 2.11648, 0.00821259},
             {worst, 3, 2, PAPER_BOUND, 1.2666667, 0.2091488},
             {worst, 3, 3, "reciprocal", 1.0666667, 0.25},
             {worst, 8, 8, "power:8,2", 1.6213399, 0.00351166},
             {worst, 16, 16, "reciprocal", 1.0782199, 3.051758e-05},
             {worst, 16, 16, "power:64,2", 2.8600366, 0},
             {worst, 16, 16, "steps:10=0.1,100=0.01,1000=0.0001", 1.66, 1.666736e-05},
             {VdbGuarantee::SOURCE, 3, 3, "reciprocal", 1.222222, 0}})
    {
        SCOPED_TRACE(known.sum);
        VdbProblem problem = MakeProblem(known.guarantee, known.bits, known.bound, known.maxFlips);
        ExpectReaches(problem, known.sum);
        if (known.iid > 0)
        {
            problem.iid = true;
            ExpectReaches(problem, known.bits * known.iid);
        }
    }
}

TEST(SolverValues, ReachesTheWorstCaseTableWithNoCap)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::WORST_CASE, 16, "power:64,2");
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    ExpectReaches(problem, 3.232185);
}

TEST(SolverValues, ClosesWideWords)
{
    for (const uint32_t bits : {24U, 32U})
    {
        // Bits above the 16th add almost nothing, and the 16-bit table with zeros there holds.
        ExpectReaches(MakeProblem(VdbGuarantee::WORST_CASE, bits, "power:64,2"), 2.8600366);
        ExpectReaches(
            MakeProblem(VdbGuarantee::WORST_CASE, bits, "steps:10=0.1,100=0.01,1000=1e-4"),
            1.66);
    }
}

VdbProblem
MakeEcgProblem(VdbPolarity polarity)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, 11, "power:8,2");
    problem.source =
        VdbTrace::Read(GetDataPath("traces/mitbih_100_v5.txt"), problem.format).GetHistogram();
    problem.polarity = polarity;
    return problem;
}

VdbProblem
MakeWisdmProblem(VdbPolarity polarity)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, 16, "power:64,2");
    problem.format = VdbWordFormat::Signed(16);
    const std::string path = GetDataPath("traces/data_1600_accel_phone.txt");
    problem.source = VdbTrace::Read(path, problem.format, {"4,5,6", 1600}).GetHistogram();
    problem.polarity = polarity;
    return problem;
}

TEST(SolverValues, ReachesTheEcgTables)
{
    SKIP_WITHOUT_DATA();
    ExpectReaches(MakeEcgProblem(VdbPolarity::SYMMETRIC), 1.881126);
    ExpectReaches(MakeEcgProblem(VdbPolarity::ONE_TO_ZERO), 3.314788);
}

TEST(SolverValues, ReachesTheWisdmTables)
{
    SKIP_WITHOUT_DATA();
    ExpectReaches(MakeWisdmProblem(VdbPolarity::SYMMETRIC), 3.220974);
    ExpectReaches(MakeWisdmProblem(VdbPolarity::OPEN_DRAIN), 6.837845);
}

/// WISDM on an open-drain line, with a source for each part of each column.
VdbProblem
MakeAxesProblem(const std::string& subject, uint32_t parts, uint32_t bits = 16, double scale = 1600)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, bits, "power:64,2");
    problem.format = VdbWordFormat::Signed(bits);
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    const std::string path = GetDataPath("traces/data_" + subject + "_accel_phone.txt");
    VdbSetSources(problem, {VdbTrace::Read(path, problem.format, {"4,5,6", scale})}, {parts});
    return problem;
}

TEST(SolverValues, ReachesTheAnyDataTable)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::ANY_DATA, 16, "power:64,2");
    problem.format = VdbWordFormat::Signed(16);
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    ExpectReaches(problem, 4.346043);
}

TEST(SolverValues, ReachesTheTablesForEachAxisAndForAnRmse)
{
    SKIP_WITHOUT_DATA();
    VdbProblem problem = MakeAxesProblem("1600", 1);
    ExpectReaches(problem, 6.8231);
    problem.bound = {};
    for (const auto& [rmse, sum] : {std::pair(28.0, 6.0062), std::pair(40.0, 6.3499)})
    {
        problem.maxRmse = rmse;
        EXPECT_NEAR(VdbCheck(ExpectReaches(problem, sum)).rmse, rmse, 1e-6);
    }
}

TEST(SolverValues, ATableForTenthsHoldsForOtherPeople)
{
    SKIP_WITHOUT_DATA();
    const VdbTable table = ExpectReaches(MakeAxesProblem("1600", 10), 6.6207);
    for (const std::string subject : {"1604", "1631"})
    {
        EXPECT_TRUE(VdbCheck({MakeAxesProblem(subject, 1), table.GetProbabilities()}).holds);
    }
}

TEST(SolverValues, SymmetricErrorsCloseOnSeveralSources)
{
    SKIP_WITHOUT_DATA();
    VdbProblem problem = MakeAxesProblem("1600", 1);
    problem.polarity = VdbPolarity::SYMMETRIC;
    // The first column alone gives this by another route, which lists every word.
    problem.sources.assign(2, VdbSource(problem.sources[0]));
    ExpectReaches(problem, 3.221356);
}

TEST(SolverValues, ClosesWhereManyBitsHaveALargeP)
{
    // Both stall in the first tree.
    VdbProblem anyData = MakeProblem(VdbGuarantee::ANY_DATA, 32, "power:4194304,2");
    anyData.format = VdbWordFormat::Signed(32);
    anyData.polarity = VdbPolarity::OPEN_DRAIN;
    ExpectReaches(anyData, 16.20326);

    // Half of the words lose a drawn bit, so (1 - p / 2)^12 = 1/2 at the optimum.
    VdbProblem clean = MakeProblem(VdbGuarantee::SOURCE, 12, "steps:0=0.5");
    clean.polarity = VdbPolarity::ONE_TO_ZERO;
    const double best = 24 * (1 - std::pow(0.5, 1.0 / 12));
    EXPECT_LE(ExpectReaches(clean, best).GetProof()->value, best);
}

/// Nanojoules that rise in steps at probabilities from 1e-12 to nearly 1, from above zero.
VdbGain
MakeStairs(double unitJ, int steps)
{
    std::vector<VdbGain::Point> points{{0, unitJ}};
    for (int step = 1; step <= steps; ++step)
    {
        const double p = std::erfc(5 - 6.5 * step / steps) / 2;
        points.push_back({p, points.back().gain});
        points.push_back({p, unitJ * (2 - 1 / (1 + 1.0 * step / steps))});
    }
    return VdbGain(points);
}

double
GetGain(const VdbProblem& problem, const VdbTable& table)
{
    double gain = 0;
    for (size_t bit = 0; bit < problem.gains.size(); ++bit)
    {
        gain += problem.gains[bit](table.GetProbabilities()[bit]);
    }
    return gain;
}

TEST(SolverValues, AnEnergyTableIsNoWorseThanTheSimplerOnes)
{
    SKIP_WITHOUT_DATA();
    for (const bool isStairs : {false, true})
    {
        VdbProblem problem =
            MakeEcgProblem(isStairs ? VdbPolarity::ONE_TO_ZERO : VdbPolarity::OPEN_DRAIN);
        problem.objective = VdbObjective::ENERGY;
        for (int bit = 0; bit < 11; ++bit)
        {
            const double unitJ = 1e-9 * (1 + 0.5 * std::sin(bit));
            problem.gains.push_back(isStairs ? MakeStairs(unitJ, 40) : VdbGain::Linear(unitJ));
        }
        std::vector<VdbProblem> simpler(3, problem);
        simpler[0].guarantee = VdbGuarantee::WORST_CASE;
        simpler[1].iid = true;
        simpler[2].objective = VdbObjective::SUM;
        // Even a gap that the search meets at once must not let it do worse.
        for (const double gap : {1e-4, 0.5})
        {
            const VdbProof proof = VdbSolve(problem, MakeOptions(gap)).GetProof().value();
            EXPECT_TRUE(proof.isOptimal);
            for (const VdbProblem& other : simpler)
            {
                EXPECT_GE(proof.value, GetGain(problem, VdbSolve(other, MakeOptions(gap))));
            }
        }
    }
}

TEST(SolverValues, StairsAreTakenExactlyAtTheirSteps)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::WORST_CASE, 16, "power:64,2");
    problem.maxP = 1;
    problem.objective = VdbObjective::ENERGY;
    problem.gains.assign(16, MakeStairs(1e-9, 40));
    problem.gains[2] = VdbGain({{0, 1e-9}});
    const VdbTable table = VdbSolve(problem, MakeOptions());
    EXPECT_TRUE(table.GetProof()->isOptimal);
    for (size_t bit = 0; bit < 16; ++bit)
    {
        const double p = table.GetProbabilities()[bit];
        const VdbGain& gain = problem.gains[bit];
        EXPECT_TRUE(bit == 2 ? p == 0 : gain(std::nextafter(p, 0)) < gain(p)) << bit;
    }
}

} // namespace

} // namespace ns3::vdb
