// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// any-data, several sources, a largest RMSE and wide words, against their definitions.

#include "model/proof/vdb-unproved.h"
#include "vdb-listed-law.h"
#include "vdb-test-problems.h"

#include "ns3/vdb-deviation-law.h"

namespace ns3::vdb
{

namespace
{

constexpr VdbGuarantee SOURCE = VdbGuarantee::SOURCE;
constexpr VdbGuarantee ANY_DATA = VdbGuarantee::ANY_DATA;
constexpr VdbGuarantee WORST_CASE = VdbGuarantee::WORST_CASE;

/// A small problem with any of the options, and its bounds as rationals.
class Case
{
  public:
    Case(RandomProblems& random, uint32_t mostBits)
        : problem(random.MakeRichChannel(mostBits))
    {
        const uint32_t bits = problem.format.GetBits();
        m_bound.assign(size_t{1} << bits, {1, 1});
        m_safety = m_bound;
        const bool hasBound = !problem.maxRmse || random.Pick(2) == 0;
        problem.bound = hasBound ? random.MakeBound(bits, m_bound) : VdbBound();
        problem.safety = random.Pick(5) == 0 ? random.MakeBound(bits, m_safety) : VdbBound();
        problem.iid = random.Pick(6) == 0;
        problem.maxP = random.Pick(3) == 0 ? std::optional(random.MakeProbability()) : std::nullopt;
        problem.objective = static_cast<VdbObjective>(random.Pick(3));
        for (uint32_t bit = 0; bit < bits; ++bit)
        {
            problem.gains.push_back(random.MakeGain(1));
        }
    }

    /// The bound and the RMSE on one source.
    bool HoldsOn(const ListedLaw& law) const
    {
        return Keeps(law, m_bound) &&
               (!problem.maxRmse || IsWithin(law.GetMoment(2), *problem.maxRmse));
    }

    bool Holds(const std::vector<double>& p) const
    {
        const VdbTable table(problem, p);
        const auto laws = ListLaws(table, problem.guarantee);
        return std::all_of(laws.begin(),
                           laws.end(),
                           [this](const auto& law) { return Keeps(law, m_bound); }) &&
               Keeps(ListLaws(table, WORST_CASE)[0], m_safety) &&
               (!problem.maxRmse || IsWithin(FindMeanSquare(table), *problem.maxRmse));
    }

    double GetValue(const std::vector<double>& p) const
    {
        double sum = 0;
        double product = 1;
        for (size_t bit = 0; bit < p.size(); ++bit)
        {
            sum += problem.objective == VdbObjective::SUM ? p[bit] : problem.gains[bit](p[bit]);
            product *= p[bit];
        }
        return problem.objective == VdbObjective::PRODUCT ? product : sum;
    }

    /// A table near `p` or far from it, within the cap.
    std::vector<double> MakeRival(std::vector<double> p, RandomProblems& random) const
    {
        const double reach = std::pow(random.Uniform(), 5);
        for (size_t bit = 0; bit < p.size(); ++bit)
        {
            const double moved = p[bit] + reach * (2 * random.Uniform() - 1);
            p[bit] = random.Pick(6) == 0 ? random.MakeProbability() : moved;
            p[bit] = std::clamp(problem.iid ? p[0] : p[bit], 0.0, problem.GetMaxP());
        }
        return p;
    }

    VdbProblem problem;

  private:
    static bool Keeps(const ListedLaw& law, const std::vector<Exact>& bound)
    {
        const std::vector<uint64_t> corners = law.GetCorners();
        return std::all_of(corners.begin(), corners.end(), [&](uint64_t m) {
            return law.GetTail(m) <= bound[m];
        });
    }

    std::vector<Exact> m_bound;
    std::vector<Exact> m_safety;
};

VdbVerdict
CheckAgainst(const VdbTable& table, const std::string& bound, std::optional<double> maxRmse = {})
{
    VdbProblem problem = table.GetProblem();
    problem.bound = bound.empty() ? VdbBound() : VdbBound::Parse(bound);
    problem.maxRmse = maxRmse;
    return VdbCheck({problem, table.GetProbabilities()});
}

/// A step at the table's own tail holds, and one that is lower in its thirtieth digit does not.
void
ExpectSharpTail(const VdbTable& table, RandomProblems& random)
{
    const auto laws = ListLaws(table, table.GetProblem().guarantee);
    const std::vector<uint64_t> corners = laws[random.Pick(laws.size())].GetCorners();
    const uint64_t m = corners.empty() ? 0 : corners[random.Pick(corners.size())] + random.Pick(2);
    const Exact tail = FindTail(laws, m);
    const std::string step = "steps:" + std::to_string(m) + "=";
    const std::string fraction = tail.above.str() + "/" + tail.below.str();
    const size_t places = 31 + tail.below.str().size() - tail.above.str().size();
    const BigInt digits = tail.above * pow(BigInt(10), places) / tail.below;
    const std::string exponent = "e-" + std::to_string(places);
    const bool fitsSpec = fraction.size() <= 400;
    EXPECT_TRUE(
        CheckAgainst(table, step + (fitsSpec ? fraction : BigInt(digits + 1).str() + exponent))
            .holds)
        << m;
    if (tail.above > 0)
    {
        const VdbVerdict verdict = CheckAgainst(table, step + BigInt(digits - 1).str() + exponent);
        EXPECT_TRUE(verdict.isRefuted) << m;
        EXPECT_NEAR(verdict.probability, ToDouble(tail), 1e-12);
    }
}

/// The least double that is no less than the table's RMSE holds, and the one before does not.
void
ExpectSharpRmse(const VdbTable& table)
{
    const double rmse = FindLeastRmse(table);
    const VdbVerdict verdict = CheckAgainst(table, "", rmse);
    EXPECT_TRUE(verdict.holds);
    EXPECT_NEAR(verdict.rmse, rmse, 1e-9 * rmse);
    if (rmse > 0)
    {
        const VdbVerdict lower = CheckAgainst(table, "", std::nextafter(rmse, 0));
        EXPECT_TRUE(lower.isRefuted);
        EXPECT_TRUE(lower.isRmseWorst);
    }
}

TEST(GuaranteeProperty, NoTableIsRefutedAndNoUpperLimitIsBeaten)
{
    int open = 0;
    int rivals = 0;
    for (uint64_t seed = 0; seed < 500; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const Case sample(random, 4);
        const VdbTable table = VdbSolve(sample.problem, MakeOptions(1e-4, 0.05));
        const VdbTable hasty = VdbSolve(sample.problem, MakeOptions(0.2, 3e-5 * random.Pick(8)));
        for (const VdbTable* each : {&table, &hasty})
        {
            EXPECT_TRUE(sample.Holds(each->GetProbabilities()));
            EXPECT_TRUE(VdbCheck(VdbTable::FromJson(each->ToJson())).holds);
            EXPECT_EQ(each->GetProof()->value, sample.GetValue(each->GetProbabilities()));
        }
        open += table.GetProof()->isOptimal ? 0 : 1;
        const double limit = std::min(table.GetProof()->limit, hasty.GetProof()->limit);
        EXPECT_GE(limit, std::max(table.GetProof()->value, hasty.GetProof()->value));
        for (int trial = 0; trial < 40; ++trial)
        {
            const std::vector<double> rival = sample.MakeRival(table.GetProbabilities(), random);
            if (sample.GetValue(rival) > limit)
            {
                ++rivals;
                EXPECT_FALSE(sample.Holds(rival));
            }
        }
    }
    EXPECT_LE(open, 5); // As for the other guarantees, 1% may have a whole surface of optima.
    EXPECT_GT(rivals, 1000);
}

TEST(GuaranteeProperty, CheckAgreesWithExactArithmeticOnEachSource)
{
    int held = 0;
    for (uint64_t seed = 0; seed < 2000; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const Case sample(random, 5);
        const VdbTable table(sample.problem,
                             random.MakeProbabilities(sample.problem.format.GetBits()));
        const VdbVerdict verdict = VdbCheck(table);
        EXPECT_EQ(verdict.holds, sample.Holds(table.GetProbabilities()));
        EXPECT_EQ(verdict.isRefuted, !verdict.holds);
        EXPECT_EQ(IsProved(table), verdict.holds);
        EXPECT_EQ(verdict.worstRatio <= 1, verdict.holds);
        held += verdict.holds ? 1 : 0;
        if (sample.problem.guarantee != SOURCE)
        {
            continue;
        }
        const auto laws = ListLaws(table, SOURCE);
        VdbProblem plain = sample.problem;
        plain.unsignedLoss = false;
        const auto asRead = ListLaws({plain, table.GetProbabilities()}, SOURCE);
        ASSERT_EQ(verdict.sources.size(), laws.size());
        for (size_t i = 0; i < laws.size(); ++i)
        {
            const VdbSourceVerdict& its = verdict.sources[i];
            const double rmse = std::sqrt(ToDouble(laws[i].GetMoment(2)));
            EXPECT_EQ(its.holds, sample.HoldsOn(laws[i]));
            EXPECT_EQ(its.isRefuted, !its.holds);
            EXPECT_EQ(its.worstRatio <= 1, its.holds);
            EXPECT_NEAR(its.rmse, rmse, 1e-9 * rmse);
            EXPECT_NEAR(its.meanError, ToDouble(asRead[i].GetMoment(1)), 1e-9 * rmse);
        }
    }
    EXPECT_GT(held, 400);
    EXPECT_LT(held, 1600);
}

TEST(GuaranteeProperty, CheckIsSharpOnWordsOfUpToThirtyTwoBits)
{
    for (uint64_t seed = 0; seed < 600; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const VdbTable table = MakeSparseTable(random, seed % 2 == 0 ? ANY_DATA : SOURCE);
        ExpectSharpTail(table, random);
        ExpectSharpRmse(table);
    }
}

TEST(GuaranteeProperty, CheckIsSharpWhereTailsUnderflow)
{
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const VdbTable table = MakeSparseTable(random, seed % 2 == 0 ? ANY_DATA : SOURCE);
        std::vector<double> p = table.GetProbabilities();
        for (double& each : p)
        {
            each = std::ldexp(each, -240);
        }
        ExpectSharpTail({table.GetProblem(), p}, random);
    }
}

TEST(GuaranteeProperty, ZerosBelowAWordLeaveItsOptimumAsItIs)
{
    for (uint64_t seed = 0; seed < 60; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const uint32_t zeros = 13 + random.Pick(8);
        const int64_t unit = int64_t{1} << zeros;
        const bool isSigned = random.Pick(2) == 0;
        VdbProblem narrow;
        narrow.guarantee = SOURCE;
        narrow.polarity = seed % 2 == 0 ? VdbPolarity::OPEN_DRAIN : VdbPolarity::ONE_TO_ZERO;
        VdbProblem wide = narrow;
        narrow.format = VdbWordFormat(4, isSigned);
        wide.format = VdbWordFormat(4 + zeros, isSigned, VdbWordFormat::ByteOrder::BIG, 20 - zeros);
        for (uint32_t value = 0; value < 12; ++value)
        {
            narrow.sources.resize(value / 6 + 1);
            wide.sources.resize(value / 6 + 1);
            const int64_t sent = narrow.format.ToValue(random.Pick(16));
            narrow.sources.back().histogram.Add(sent);
            wide.sources.back().histogram.Add(sent * unit);
        }
        const std::string m = std::to_string(1 + random.Pick(8));
        narrow.bound = VdbBound::Parse("steps:0=0.6," + m + "=0.1");
        wide.bound = VdbBound::Parse("steps:0=0.6," + std::to_string(std::stoi(m) * unit) + "=0.1");
        narrow.maxRmse = 1 + random.Pick(4);
        wide.maxRmse = *narrow.maxRmse * unit;

        // A zero cannot be lost, so each of those bits earns 1.
        const VdbProof small = *VdbSolve(narrow, MakeOptions(1e-5)).GetProof();
        const VdbProof large = *VdbSolve(wide, MakeOptions(1e-4, 1)).GetProof();
        EXPECT_LE(small.value + zeros, large.limit + 1e-13);
        EXPECT_LE(large.value, small.limit + zeros + 1e-13);
        EXPECT_TRUE(large.isOptimal);
    }
}

TEST(GuaranteeProperty, AnAnyDataTableIsTightOnSomeWordAndSafeOnAll)
{
    for (const uint32_t shift : {0, 3, 6})
    {
        VdbProblem problem = MakeProblem(ANY_DATA, 10, "power:16,2");
        problem.format = VdbWordFormat(10, shift == 3, VdbWordFormat::ByteOrder::BIG, shift);
        problem.polarity = VdbPolarity::OPEN_DRAIN;
        const VdbTable table = VdbSolve(problem, MakeOptions());
        double worstRatio = 0;
        for (const VdbHistogram& input : ListInputs(table))
        {
            const std::vector<double> tail = VdbDeviationTail(table, input);
            for (uint64_t m = 1; m < tail.size(); ++m)
            {
                worstRatio = std::max(worstRatio, tail[m] * (16.0 + m) * (16.0 + m) / 256);
            }
        }
        EXPECT_LE(worstRatio, 1 + 1e-12) << shift;
        EXPECT_GT(worstRatio, 0.999) << shift;
    }
}

TEST(GuaranteeProperty, ATableForWideSourcesHoldsOnEachAndIsTightOnOne)
{
    for (uint64_t seed = 0; seed < 5; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        VdbProblem problem;
        while (problem.format.GetBits() <= 16 || problem.format.GetBits() > 24)
        {
            problem = MakeSparseTable(random, SOURCE).GetProblem();
        }
        const uint32_t bits = problem.format.GetBits();
        problem.maxFlips.reset();
        problem.bound = VdbBound::Parse("power:" + std::to_string(1U << (bits - 10)) + ",2");
        const VdbTable table = VdbSolve(problem, MakeOptions(1e-2, 0.3));
        // The tail falls most just before a sum of a few powers of two.
        std::vector<uint64_t> distances = {VdbCheck(table).worstDistance};
        for (uint64_t top = 1; top < 16; ++top)
        {
            for (uint32_t bit = 0; bit < bits; ++bit)
            {
                distances.push_back((top << bit) - 1);
            }
        }
        double worstRatio = 0;
        for (const VdbSource& source : problem.sources)
        {
            const auto tail = VdbDeviationTailAt(table, source.histogram, distances);
            for (size_t i = 0; i < tail.size(); ++i)
            {
                worstRatio = std::max(worstRatio, tail[i] / problem.bound(distances[i]));
            }
        }
        EXPECT_LE(worstRatio, 1 + 1e-12);
        EXPECT_GT(worstRatio, 0.99);
    }
}

} // namespace

} // namespace ns3::vdb
