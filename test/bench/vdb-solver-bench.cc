// SPDX-License-Identifier: GPL-2.0-only

#include "model/table/vdb-names.h"
#include "test/solver/vdb-test-problems.h"
#include "test/solver/vdb-z3.h"

#include "ns3/vdb-link.h"
#include "ns3/vdb-sources.h"

#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdlib>
#include <limits>
#include <sys/resource.h>

/// @file
/// The solver on one thread, in units of the processor time that z3 needs to close the worst-case
/// problem for 5 bits and `reciprocal` to a gap of 1e-4.

namespace ns3::vdb
{

namespace
{

constexpr VdbGuarantee WORST_CASE = VdbGuarantee::WORST_CASE;
constexpr VdbGuarantee PER_DISTANCE = VdbGuarantee::PER_DISTANCE;
constexpr int Z3_TIME_LIMIT_S = 60;

/// The target of a problem that need only reach its gap within the default time limit.
constexpr double ANY_TIME = std::numeric_limits<double>::infinity();

rusage
GetUsage(int who)
{
    rusage usage{};
    getrusage(who, &usage);
    return usage;
}

double
GetProcessorS(int who)
{
    const rusage usage = GetUsage(who);
    return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

struct Z3Run
{
    double seconds;
    std::string answers;
};

/// z3 is told the optimum, and asked only for a table half the gap below it and none half above.
Z3Run
RunZ3(uint32_t bits)
{
    const VdbTable table = VdbSolve(MakeProblem(WORST_CASE, bits, "reciprocal"), MakeOptions(1e-6));
    const double before = GetProcessorS(RUSAGE_CHILDREN);
    std::vector<std::string> answers;
    for (const double factor : {1 - 5e-5, 1 + 5e-5})
    {
        const std::string least = std::to_string(table.GetProof()->value * factor);
        answers.push_back(
            AskZ3(table, "(> " + JoinVariables(table, "+") + " " + least + ")", Z3_TIME_LIMIT_S));
    }
    return {GetProcessorS(RUSAGE_CHILDREN) - before, Join(answers, ", ")};
}

const Z3Run&
GetUnit()
{
    static const Z3Run unit = RunZ3(5);
    return unit;
}

void
Z3(benchmark::State& state)
{
    while (state.KeepRunning())
    {
        const Z3Run run = state.range(0) == 5 ? GetUnit() : RunZ3(state.range(0));
        state.SetIterationTime(run.seconds);
        state.SetLabel(run.answers);
    }
}

/// `target` is the most that the time may be, in z3's units: 0 for none, or ANY_TIME.
void
Solve(benchmark::State& state, const VdbProblem& problem, double gap, double target)
{
    const double unitS = GetUnit().seconds;
    VdbSolverOptions options = MakeOptions(gap, VdbSolverOptions().timeLimitS);
    options.threads = 1;
    VdbProof proof;
    const double before = GetProcessorS(RUSAGE_SELF);
    while (state.KeepRunning())
    {
        proof = VdbSolve(problem, options).GetProof().value();
    }
    const double ratio = (GetProcessorS(RUSAGE_SELF) - before) / state.iterations() / unitS;
    const bool isMet = proof.isOptimal && ratio <= target;
    const std::string goal = target == ANY_TIME ? "the gap" : Concat(target);
    state.SetLabel(
        Concat("value ",
               FormatRounded(proof.value, 8),
               ", gap ",
               FormatRounded(proof.gap, 2),
               ", ",
               FormatRounded(ratio, 2),
               " of z3's time",
               target > 0 ? Concat(" (target ", goal, isMet ? ", met)" : ", MISSED)") : "",
               ", peak so far ",
               GetUsage(RUSAGE_SELF).ru_maxrss / 1024,
               " MiB"));
}

void
Add(const std::string& name, const VdbProblem& problem, double gap, double target)
{
    benchmark::RegisterBenchmark(name.c_str(), Solve, problem, gap, target)
        ->Unit(benchmark::kMillisecond);
}

void
AddWorstCases()
{
    Add("worst-case/16/reciprocal", MakeProblem(WORST_CASE, 16, "reciprocal"), 1e-4, 1);
    VdbProblem main = MakeProblem(WORST_CASE, 16, "power:64,2");
    Add("worst-case/16/power:64,2", main, 1e-4, 0);
    main.maxP = 1;
    Add("worst-case/16/power:64,2/max-p:1", main, 1e-4, 0);
    for (const uint32_t bits : {24U, 32U})
    {
        // The second bound is as loose for these words as the first is for 16 bits.
        for (const std::string& bound : {std::string("power:64,2"),
                                         Concat("power:", 1U << (bits - 10), ",2"),
                                         std::string("steps:1e3=0.1,1e5=0.01,1e7=1e-4")})
        {
            const std::string name = Concat("worst-case/", bits, "/", bound);
            Add(name, MakeProblem(WORST_CASE, bits, bound), 1e-3, 20);
        }
    }
    VdbProblem uneven = MakeProblem(WORST_CASE, 32, "power:4194304,2");
    uneven.maxP = 1;
    uneven.objective = VdbObjective::GAINS;
    for (int bit = 0; bit < 32; ++bit)
    {
        uneven.gains.push_back(VdbGain::Linear(1 + 0.3 * std::sin(bit)));
    }
    Add("worst-case/32/uneven-gains", uneven, 1e-4, 0);
}

void
AddAnyData()
{
    for (const auto& [bits, bound] : {std::pair(16U, "power:64,2"),
                                      std::pair(32U, "power:64,2"),
                                      std::pair(32U, "power:4194304,2")})
    {
        VdbProblem problem = MakeProblem(VdbGuarantee::ANY_DATA, bits, bound);
        problem.polarity = VdbPolarity::OPEN_DRAIN;
        const double gap = bits == 16 ? 1e-4 : 1e-3;
        const double target = bits == 16 ? 1 : 20;
        Add(Concat("any-data/", bits, "/", bound, "/unsigned"), problem, gap, target);
        problem.format = VdbWordFormat::Signed(bits);
        Add(Concat("any-data/", bits, "/", bound, "/signed"), problem, gap, target);
    }
}

void
AddPerDistances()
{
    for (uint32_t bits = 3; bits <= 8; ++bits)
    {
        Add(Concat("per-distance/", bits, "/reciprocal"),
            MakeProblem(PER_DISTANCE, bits, "reciprocal"),
            bits <= 5 ? 1e-4 : 1e-3,
            100);
    }
    for (const uint32_t bits : {10U, 12U})
    {
        Add(Concat("per-distance/", bits, "/reciprocal"),
            MakeProblem(PER_DISTANCE, bits, "reciprocal"),
            1e-4,
            ANY_TIME);
    }
}

void
AddSources(const std::string& data)
{
    VdbProblem ecg = MakeProblem(VdbGuarantee::SOURCE, 11, "power:8,2");
    Add("source/11/uniform", ecg, 1e-2, 100);
    if (data.empty())
    {
        return;
    }
    ecg.source = VdbTrace::Read(data + "/traces/mitbih_100_v5.txt", ecg.format).GetHistogram();
    Add("source/11/MIT-BIH/symmetric", ecg, 1e-2, 100);
    ecg.polarity = VdbPolarity::ONE_TO_ZERO;
    Add("source/11/MIT-BIH/one-to-zero", ecg, 1e-2, 100);

    VdbProblem wisdm = MakeProblem(VdbGuarantee::SOURCE, 16, "power:64,2");
    wisdm.format = VdbWordFormat::Signed(16);
    const std::string path = data + "/traces/data_1600_accel_phone.txt";
    wisdm.source = VdbTrace::Read(path, wisdm.format, {"4,5,6", 1600}).GetHistogram();
    Add("source/16/WISDM/symmetric", wisdm, 1e-4, 20);
    wisdm.polarity = VdbPolarity::OPEN_DRAIN;
    Add("source/16/WISDM/open-drain", wisdm, 1e-4, 20);
}

/// WISDM on an open-drain line, with a source for each part of each axis.
VdbProblem
MakeAxesProblem(const std::string& data,
                uint32_t bits,
                const std::string& bound,
                uint32_t parts = 1,
                const std::string& columns = "4,5,6")
{
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, bits, bound);
    problem.format = VdbWordFormat::Signed(bits);
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    const std::string path = data + "/traces/data_1600_accel_phone.txt";
    const double scale = bits == 24 ? 400000 : 1600 << (bits - 16);
    VdbSetSources(problem, {VdbTrace::Read(path, problem.format, {columns, scale})}, {parts});
    return problem;
}

void
AddAxes(const std::string& data)
{
    Add("axes/16/power:64,2", MakeAxesProblem(data, 16, "power:64,2"), 1e-4, 0);
    Add("axes/16/power:64,2/parts:10", MakeAxesProblem(data, 16, "power:64,2", 10), 1e-3, 10);
    Add("axes/24/power:16384,2", MakeAxesProblem(data, 24, "power:16384,2"), 1e-2, 20);
    VdbProblem rmse = MakeAxesProblem(data, 16, "power:64,2");
    rmse.bound = {};
    rmse.maxRmse = 40;
    Add("axes/16/max-rmse:40", rmse, 1e-4, 0);
}

/// Symmetric errors on several sources, as on SPI.
void
AddSymmetricAxes(const std::string& data)
{
    for (const std::string columns : {"4", "4,4", "4,5,6"})
    {
        VdbProblem problem = MakeAxesProblem(data, 16, "power:64,2", 1, columns);
        problem.polarity = VdbPolarity::SYMMETRIC;
        Add("axes/16/symmetric/columns:" + columns, problem, 1e-4, ANY_TIME);
    }
    VdbLink spi = VdbLink::Spi();
    spi.tolerance = 0; // A source table on the swing needs it.
    for (const uint32_t bits : {16U, 20U})
    {
        const std::string bound = Concat("power:", 1U << (bits - 10), ",2");
        VdbProblem problem = MakeAxesProblem(data, bits, bound, 10);
        problem.objective = VdbObjective::ENERGY;
        Add(Concat("spi/", bits, "/", bound, "/parts:10"), spi.Fit(problem), 1e-3, ANY_TIME);
    }
}

/// The energy that the switch saves, under bounds that let many bits have a large p.
void
AddSwitches(const std::string& data)
{
    const auto add = [](const std::string& name, VdbProblem problem) {
        problem.objective = VdbObjective::ENERGY;
        problem = VdbLink().Fit(problem);
        Add("switch/" + name + "/gap:1e-2", problem, 1e-2, ANY_TIME);
        Add("switch/" + name + "/gap:1e-4", problem, 1e-4, 0);
    };
    for (const std::string bound : {"steps:0=0.5", "steps:0=0.5,1000=0.05"})
    {
        add("source/16/" + bound, MakeAxesProblem(data, 16, bound));
    }
    VdbProblem safe = MakeAxesProblem(data, 16, "exp:1024");
    safe.safety = VdbBound::Parse("exp:4096");
    add("source/16/exp:1024/safety:exp:4096", safe);
    VdbProblem wide = MakeAxesProblem(data, 24, "exp:1048576");
    wide.guarantee = WORST_CASE;
    add("worst-case/24/exp:1048576", wide);
}

void
AddNested(const std::string& data)
{
    const auto add = [](const std::string& name, VdbProblem problem) {
        problem.draws = VdbDraws::NESTED;
        problem.polarity = VdbPolarity::OPEN_DRAIN;
        Add("nested/" + name, problem, 1e-3, 0.25);
    };
    for (const VdbGuarantee guarantee : {WORST_CASE, VdbGuarantee::ANY_DATA, VdbGuarantee::SOURCE})
    {
        add(GetName(guarantee) + "/32", MakeProblem(guarantee, 32, "power:4194304,2"));
    }
    for (const VdbDraws draws : {VdbDraws::NESTED, VdbDraws::DITHERED})
    {
        for (const uint32_t bits : {16U, 32U})
        {
            VdbProblem problem = MakeProblem(WORST_CASE, bits, "power:64,2");
            problem.draws = draws;
            Add(Concat(GetName(draws), "/", bits, "/power:64,2"), problem, 1e-4, 0.25);
        }
    }
    if (!data.empty())
    {
        add("axes/16/power:64,2/parts:10", MakeAxesProblem(data, 16, "power:64,2", 10));
        add("axes/24/steps:0=0.5", MakeAxesProblem(data, 24, "steps:0=0.5"));
        add("axes/24/steps:0=0.5/parts:10", MakeAxesProblem(data, 24, "steps:0=0.5", 10));
        add("axes/32/power:4194304,2/parts:10", MakeAxesProblem(data, 32, "power:4194304,2", 10));
    }
}

/// Where the solver's reach ends. The last problem has a surface of optima, and fills the memory.
void
AddHardCases(const std::string& data)
{
    Add("hard/per-distance/16", MakeProblem(PER_DISTANCE, 16, "reciprocal"), 1e-4, 0);
    if (!data.empty())
    {
        VdbProblem wide = MakeAxesProblem(data, 24, "steps:0=0.5");
        wide.objective = VdbObjective::ENERGY;
        Add("hard/switch/source/24/steps:0=0.5", VdbLink().Fit(wide), 1e-4, 0);
    }
    VdbProblem surface = MakeProblem(PER_DISTANCE, 5, "steps:0=0.8,31=0.24");
    surface.maxP = 1;
    surface.objective = VdbObjective::PRODUCT;
    Add("hard/per-distance/5/product", surface, 1e-4, 0);
}

BENCHMARK(Z3)->DenseRange(3, 5)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);

} // namespace

} // namespace ns3::vdb

int
main(int argc, char** argv)
{
    using namespace ns3::vdb;
    benchmark::Initialize(&argc, argv);
    const char* data = std::getenv("VDB_DATA");
    benchmark::AddCustomContext("traces", data ? data : "left out, as VDB_DATA is not set");
    AddWorstCases();
    AddAnyData();
    AddPerDistances();
    AddSources(data ? data : "");
    if (data)
    {
        AddAxes(data);
        AddSymmetricAxes(data);
        AddSwitches(data);
    }
    AddNested(data ? data : "");
    AddHardCases(data ? data : "");
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
