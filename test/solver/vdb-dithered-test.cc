// SPDX-License-Identifier: GPL-2.0-only

#include "model/proof/vdb-unproved.h"
#include "model/solver/vdb-dithered-solver.h"
#include "vdb-exact-simplex.h"
#include "vdb-test-problems.h"
#include "vdb-test-support.h"

#include "ns3/vdb-deviation-law.h"

#include <cmath>
#include <map>
#include <random>

/// @file
/// Dithered tables against a quantiser that is run for every dither, and an exact simplex.

namespace ns3::vdb
{

namespace
{

constexpr int64_t NUMBERS = 1 << 24;

VdbProblem
MakeDithered(uint32_t bits, const std::string& bound, std::optional<double> maxRmse = {})
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(bits);
    problem.bound = bound.empty() ? VdbBound() : VdbBound::Parse(bound);
    problem.maxRmse = maxRmse;
    problem.draws = VdbDraws::DITHERED;
    return problem;
}

VdbTable
SolveTrimmed(const VdbProblem& problem, double trim = 0)
{
    VdbSolverOptions options;
    options.trim = trim;
    return VdbSolve(problem, options);
}

/// The errors of one word over all dithers of a step, with the middle rounded each way.
std::vector<int64_t>
ListErrors(const VdbWordFormat& format, int64_t step, int64_t value)
{
    std::vector<int64_t> errors;
    for (int64_t dither = 0; dither < step; ++dither)
    {
        const int64_t least =
            format.GetMin() + (value - format.GetMin() + dither) / step * step - dither;
        for (const int64_t middle : {least + (step - 1) / 2, least + step / 2})
        {
            errors.push_back(std::clamp(middle, format.GetMin(), format.GetMax()) - value);
        }
    }
    return errors;
}

/// How many of twice the codec's numbers give a word each error.
std::map<int64_t, int64_t>
CountErrors(const VdbTable& table, int64_t value)
{
    std::map<int64_t, int64_t> counts;
    for (const auto& [step, share] : table.GetSteps())
    {
        EXPECT_EQ(std::fmod(share * NUMBERS, step % 2 == 0 ? 2 * step : step), 0);
        for (const int64_t error : ListErrors(table.GetFormat(), step, value))
        {
            counts[error] += static_cast<int64_t>(share * NUMBERS) / step;
        }
    }
    return counts;
}

/// A problem whose bounds are known in whole thousandths, and whose RMSE is in whole quarters.
struct SmallProblem
{
    explicit SmallProblem(std::mt19937& random)
        : problem(MakeDithered(1 + random() % 5, "")),
          allowed(1U << problem.format.GetBits(), 1000)
    {
        problem.format = VdbWordFormat(problem.format.GetBits(), random() % 2 == 0);
        for (VdbBound* bound : {&problem.bound, &problem.safety})
        {
            std::string spec = "steps:";
            int64_t level = 1000;
            for (size_t m = 0; m < allowed.size(); ++m)
            {
                level -= random() % 3 == 0 ? random() % (level + 1) : 0;
                spec +=
                    (m > 0 ? "," : "") + std::to_string(m) + '=' + std::to_string(level) + "e-3";
                allowed[m] = std::min(allowed[m], level);
            }
            *bound = VdbBound::Parse(spec);
            if (random() % 3 > 0)
            {
                break;
            }
        }
        if (random() % 2 == 0)
        {
            quarters = random() % allowed.size();
            problem.maxRmse = *quarters / 4.0;
        }
    }

    /// Whether a table holds for every word.
    bool IsKeptBy(const VdbTable& table) const
    {
        bool isKept = true;
        for (int64_t value = problem.format.GetMin(); value <= problem.format.GetMax(); ++value)
        {
            std::vector<int64_t> tails(allowed.size());
            int64_t squares = 0;
            for (const auto& [error, count] : CountErrors(table, value))
            {
                squares += error * error * count;
                for (int64_t m = 0; m < std::abs(error); ++m)
                {
                    tails[m] += count;
                    isKept = isKept && 1000 * tails[m] <= allowed[m] * 2 * NUMBERS;
                }
            }
            isKept = isKept && (!quarters || 16 * squares <= *quarters * *quarters * 2 * NUMBERS);
        }
        return isKept;
    }

    /// The best value over all steps, odd and even, with any real shares; to 2^-40 or just under.
    double Maximise() const
    {
        // A step's variable is its share over the number of its errors.
        std::vector<BigInt> gains;
        std::vector<std::vector<BigInt>> rows(allowed.size() + 2);
        const int64_t middle = (problem.format.GetMin() + problem.format.GetMax() + 1) / 2;
        for (size_t step = 1; step < allowed.size(); ++step)
        {
            const std::vector<int64_t> errors = ListErrors(problem.format, step, middle);
            gains.emplace_back(static_cast<int64_t>(std::log2(step) * 0x1p40) * errors.size());
            for (auto& row : rows)
            {
                row.emplace_back(0);
            }
            for (const int64_t error : errors)
            {
                rows[0].back() += 1;
                rows[1].back() += quarters ? 16 * error * error : 0;
                for (int64_t m = 0; m < std::abs(error); ++m)
                {
                    rows[m + 2].back() += 1000;
                }
            }
        }
        rows[0].emplace_back(1);
        rows[1].emplace_back(quarters.value_or(0) * quarters.value_or(0));
        for (size_t m = 0; m < allowed.size(); ++m)
        {
            rows[m + 2].emplace_back(allowed[m]);
        }
        const Exact most = MaximiseExactly(gains, rows);
        return (most.above / most.below).convert_to<double>() * 0x1p-40;
    }

    VdbProblem problem;
    std::vector<int64_t> allowed;
    std::optional<int64_t> quarters;
};

VdbTable
DrawTable(const VdbProblem& problem, std::mt19937& random)
{
    std::vector<VdbStep> steps;
    double rest = 1.0 / (1 + random() % 4);
    for (uint32_t step = 1; step >> problem.format.GetBits() == 0; step += 1 + random() % 9)
    {
        steps.push_back({step, rest * (random() % 100) / 100});
        rest -= steps.back().share;
    }
    return {problem, steps};
}

} // namespace

TEST(DitheredTable, IsWhatTheCodecCanDraw)
{
    const VdbProblem problem = MakeDithered(8, "reciprocal");
    using Steps = std::vector<VdbStep>;
    EXPECT_EQ(
        VdbTable(problem, Steps{{3, 0.25}, {78, 0.5}, {255, 1e-5}}).GetSteps(),
        (Steps{{1, 4194325.0 / NUMBERS}, {3, 4194303.0 / NUMBERS}, {78, 8388588.0 / NUMBERS}}));
    EXPECT_THAT([&] { VdbTable(problem, Steps{{5, 0.5}, {3, 0.1}}); }, FailsWith("must rise"));
    EXPECT_THAT([&] { VdbTable(problem, Steps{{256, 0.5}}); }, FailsWith("from 1 to 255"));
    EXPECT_THAT([&] { VdbTable(problem, Steps{{3, 0.6}, {5, 0.6}}); }, FailsWith("above 1"));
    EXPECT_THAT([&] { VdbTable(problem, Steps{{3, NAN}}); }, FailsWith("step 3"));
    EXPECT_THAT([&] { VdbTable(problem, std::vector(8, 0.0)); }, FailsWith("need steps"));
    EXPECT_THAT([&] { VdbSolve(problem).GetProbabilities(); }, FailsWith("only on payloads"));
}

TEST(DitheredProperties, TheCheckAgreesWithEveryWordAndDither)
{
    std::mt19937 random(1);
    int holding = 0;
    for (int trial = 0; trial < 300; ++trial)
    {
        const SmallProblem small(random);
        const VdbTable table = DrawTable(small.problem, random);
        const VdbVerdict verdict = VdbCheck(table);
        EXPECT_EQ(verdict.holds, small.IsKeptBy(table)) << table.ToJson();
        EXPECT_NE(verdict.holds, verdict.isRefuted);
        holding += verdict.holds && verdict.largestError > 0 ? 1 : 0;
    }
    EXPECT_GT(holding, 30);
    EXPECT_LT(holding, 200);
}

TEST(DitheredProperties, TheLawIsThatOfEveryDitherAtTheEndsOfTheRangeToo)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 60; ++trial)
    {
        const VdbTable table = DrawTable(SmallProblem(random).problem, random);
        const VdbWordFormat& format = table.GetFormat();
        const bool isUniform = trial % 3 == 0;
        VdbHistogram source;
        std::vector<double> law(size_t{1} << format.GetBits());
        double sum = 0;
        double squares = 0;
        for (int64_t value = format.GetMin(); value <= format.GetMax(); ++value)
        {
            const uint64_t words =
                isUniform ? 1 : random() % 4 + (value == format.GetMin() ? 9 : 0);
            source.Add(value, words);
            for (const auto& [error, count] : CountErrors(table, value))
            {
                const double mass = words * count / (2.0 * NUMBERS);
                law[std::abs(error)] += mass;
                sum += mass * error;
                squares += mass * error * error;
            }
        }
        const double total = source.GetTotal();
        source = isUniform ? VdbHistogram::Uniform() : source;
        double tail = 1;
        for (size_t m = 0; m < law.size(); ++m)
        {
            tail -= law[m] / total;
            EXPECT_NEAR(VdbDeviationLaw(table, source)[m], law[m] / total, 1e-14);
            EXPECT_NEAR(VdbDeviationTailAt(table, source, {m})[0], tail, 1e-14);
            EXPECT_GE(VdbWorstCaseTail(table, m), tail - 1e-14);
        }
        EXPECT_NEAR(VdbComputeDistortion(table, source).meanError, sum / total, 1e-13);
        EXPECT_NEAR(VdbComputeDistortion(table, source).rmse, std::sqrt(squares / total), 1e-13);
    }
}

TEST(DitheredProperties, TablesHoldAndLimitsCoverTheExactOptimum)
{
    std::mt19937 random(3);
    for (int trial = 0; trial < 200; ++trial)
    {
        const SmallProblem small(random);
        const VdbTable table = SolveTrimmed(small.problem);
        SCOPED_TRACE(table.ToJson());
        const VdbProof proof = table.GetProof().value();
        const double best = small.Maximise();
        EXPECT_TRUE(small.IsKeptBy(table));
        EXPECT_TRUE(proof.isOptimal);
        EXPECT_GE(proof.limit, best);
        EXPECT_NEAR(proof.limit, best, 1e-6);
        // Each of at most 15 steps may lose 31 numbers to rounding.
        EXPECT_GE(proof.value, best * (1 - 1e-4) - 15 * 31 * 5.0 / NUMBERS);

        const VdbTable single = SolveSingleStep(small.problem);
        const auto [step, share] = single.GetSteps().back();
        EXPECT_TRUE(small.IsKeptBy(single));
        EXPECT_TRUE(step + 1 == small.allowed.size() ||
                    !small.IsKeptBy({small.problem, std::vector<VdbStep>{{step + 1, 1}}}));
        const VdbTable trimmed = SolveTrimmed(small.problem, 0.3);
        EXPECT_TRUE(small.IsKeptBy(trimmed));
        EXPECT_GE(trimmed.GetProof()->value, std::max(share * std::log2(step), 0.7 * proof.value));
        EXPECT_TRUE(trimmed.GetSteps() == table.GetSteps() ||
                    2 * VdbLargestError(trimmed) <= VdbLargestError(table));
    }
}

// The values are those of a separate linear program in floating point, to four decimals.
TEST(DitheredValues, MeetThoseOfALinearProgram)
{
    VdbProblem capped = MakeDithered(16, "power:64,2");
    capped.safety = VdbBound::Parse("steps:256=0");
    for (const auto& [problem, single, value] :
         {std::tuple(MakeDithered(16, "power:64,2"), 78U, 7.0589),
          {capped, 78, 7.0153},
          {MakeDithered(16, "power:64,2", 39), 78, 6.7509},
          {MakeDithered(16, "exp:64"), 144, 7.6437},
          {MakeDithered(16, "steps:50=0"), 101, 6.6582},
          {MakeDithered(11, "power:8,2"), 13, 4.2927},
          {MakeDithered(32, "power:64,2"), 78, 7.0589}})
    {
        const VdbTable table = SolveTrimmed(problem);
        EXPECT_NEAR(table.GetProof()->value, value, 3e-3);
        EXPECT_GE(table.GetProof()->limit, value - 5e-5);
        EXPECT_NEAR(table.GetProof()->limit, value, 3e-3);
        EXPECT_TRUE(VdbCheck(table).holds);
        EXPECT_EQ(SolveSingleStep(problem).GetSteps().back().step, single);
    }
    EXPECT_EQ(VdbLargestError(VdbSolve(MakeDithered(16, "power:64,2"))), 256U);
}

TEST(DitheredValues, WideWordsAndAnyKindOfBoundAreSolved)
{
    VdbProblem function = MakeDithered(24, "");
    function.bound = VdbBound::FromFunction([](uint64_t m) { return std::exp(-1e-6 * m * m); });
    for (const auto& [problem, gap] : {std::pair(function, 2e-4),
                                       {MakeDithered(32, "exp:1000"), 1e-3},
                                       {MakeDithered(32, "power:1e6,2"), 0.05},
                                       {MakeDithered(32, "steps:0=0.5"), 0.1},
                                       {MakeDithered(32, "steps:1e9=0"), 1e-6},
                                       {MakeDithered(32, "", 1000), 1e-4},
                                       {MakeDithered(32, "", 1e30), 1e-6},
                                       {MakeDithered(32, "", 0), 0},
                                       {MakeDithered(32, "steps:0=0"), 0}})
    {
        const VdbTable table = SolveTrimmed(problem);
        SCOPED_TRACE(table.ToJson());
        const auto [step, share] = SolveSingleStep(problem).GetSteps().back();
        EXPECT_TRUE(VdbCheck(table).holds);
        EXPECT_TRUE(table.GetProof()->isOptimal);
        EXPECT_LE(table.GetProof()->gap, gap);
        EXPECT_GE(table.GetProof()->value, share * std::log2(step));
    }
}

TEST(Payloads, TakeOnlyTablesThatHoldAsTheCodecDrawsThem)
{
    VdbProblem problem = MakeDithered(8, "steps:4=0");
    RequireFitForPayloads({problem, std::vector<VdbStep>{{9, 1}}});
    EXPECT_THAT(
        [&] {
            RequireFitForPayloads({problem, std::vector<VdbStep>{{10, 1}}});
        },
        FailsWith("its own bound"));
    EXPECT_THAT(
        [] {
            RequireFitForPayloads({VdbWordFormat(), std::vector(8, 0.0)});
        },
        FailsWith("independent"));

    // The word 3 is wrong by 1 with one bit cut, and exact with three.
    problem = MakeProblem(VdbGuarantee::SOURCE, 4, "steps:0=1e-9");
    problem.draws = VdbDraws::NESTED;
    problem.source.emplace().Add(3);
    const VdbTable straddling(problem, {0.5, 0.5 - 1e-10, 0.5 - 1e-10, 0});
    EXPECT_TRUE(VdbCheck(straddling).holds);
    EXPECT_THAT([&] { RequireFitForPayloads(straddling); }, FailsWith("2^-24"));
    problem.safety = VdbBound::Parse("steps:0=0.5,4=0");
    RequireFitForPayloads(SolveTrimmed(problem));

    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.source.emplace().Add(15);
    EXPECT_THAT([&] { RequireFitForPayloads(SolveTrimmed(problem)); }, FailsWith("open-drain"));
}

} // namespace ns3::vdb
