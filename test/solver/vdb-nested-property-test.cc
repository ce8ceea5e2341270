// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-exact-simplex.h"
#include "vdb-nested-reference.h"
#include "vdb-random-problems.h"
#include "vdb-test-problems.h"
#include "vdb-test-support.h"
#include "vdb-z3.h"

#include "ns3/vdb-deviation-law.h"

#include <map>
#include <tuple>

/// @file
/// Nested tables, their limits and their laws, against every word and in exact arithmetic.

namespace ns3::vdb
{

namespace
{

using ByCut = std::vector<int64_t>;

double
ToDouble(const Exact& number)
{
    return Fraction{number.above, number.below}.Enclose().lo;
}

constexpr int SCALE_BITS = 1074;

/// The exact shares of K from 1 on, over the denominator 2^SCALE_BITS.
std::vector<BigInt>
GetShares(const std::vector<double>& p)
{
    std::vector<BigInt> shares;
    for (const double each : p)
    {
        const Exact exact = Exact::Of(each);
        shares.push_back((exact.above << SCALE_BITS) / exact.below);
    }
    for (size_t i = 0; i + 1 < shares.size(); ++i)
    {
        shares[i] -= shares[i + 1];
    }
    return shares;
}

/// How often a source has each word that it has.
std::map<uint32_t, int64_t>
ListWords(const VdbWordFormat& format, const VdbHistogram& source)
{
    std::map<uint32_t, int64_t> words;
    for (uint32_t word = 0; source.IsUniform() && word >> format.GetBits() == 0; ++word)
    {
        words[word] = 1;
    }
    for (const auto& [value, count] : source.GetCounts())
    {
        words[format.ToWord(value)] = static_cast<int64_t>(count);
    }
    return words;
}

/// A random problem, and all that it requires as sums over K from 1 on.
class NestedCase
{
  public:
    /// Only words of over 8 bits can have the start of a byte within them.
    NestedCase(RandomProblems& random, uint32_t leastBits, uint32_t mostBits)
    {
        do
        {
            problem = random.MakeRichChannel(mostBits);
        } while (problem.format.GetBits() < leastBits);
        const uint32_t bits = problem.format.GetBits();
        problem.draws = VdbDraws::NESTED;
        problem.maxFlips.reset();
        if (random.Pick(4) == 0)
        {
            problem.maxP = random.MakeProbability();
        }
        std::vector<Exact> bound;
        if (!problem.maxRmse || random.Pick(2) == 0)
        {
            problem.bound = random.MakeBound(bits, bound);
        }
        const bool isWorstCase = problem.guarantee == VdbGuarantee::WORST_CASE;
        for (const VdbPolarity polarity : isWorstCase ? POLARITIES : std::vector{problem.polarity})
        {
            Require(polarity, problem.guarantee == VdbGuarantee::SOURCE, bound, problem.maxRmse);
        }
        if (random.Pick(4) == 0)
        {
            problem.safety = random.MakeBound(bits, bound);
            Require(VdbPolarity::OPEN_DRAIN, false, bound, {});
            Require(VdbPolarity::ONE_TO_ZERO, false, bound, {});
        }
    }

    /// Restored minus sent, by word and then by K from 1 on.
    std::vector<ByCut> ListErrors(VdbPolarity polarity) const
    {
        std::vector<ByCut> errors(size_t{1} << problem.format.GetBits());
        for (uint32_t cut = 1; cut <= problem.format.GetBits(); ++cut)
        {
            const std::vector<int64_t> restored = RestoreByListing(problem.format, polarity, cut);
            for (uint32_t word = 0; word < errors.size(); ++word)
            {
                errors[word].push_back(restored[word] - problem.format.ToValue(word));
            }
        }
        return errors;
    }

    /// Whether the table keeps all, and its largest ratio and RMSE as VdbVerdict has them.
    VdbVerdict Judge(const std::vector<double>& p) const
    {
        const std::vector<BigInt> shares = GetShares(p);
        VdbVerdict verdict{true};
        for (const auto& [key, limit] : m_limits)
        {
            const auto& [sums, total, isSquare] = key;
            const Exact load{
                std::inner_product(shares.begin(), shares.end(), sums.begin(), BigInt()),
                BigInt(total) << SCALE_BITS};
            verdict.holds = verdict.holds && load <= limit;
            const double ratio = load.above == 0 ? 0 : ToDouble(load) / ToDouble(limit);
            verdict.worstRatio = std::max(verdict.worstRatio, isSquare ? std::sqrt(ratio) : ratio);
            verdict.rmse = std::max(verdict.rmse, isSquare ? std::sqrt(ToDouble(load)) : 0);
        }
        return verdict;
    }

    /// The largest sum of weights[i] * p[i] over the tables that cut at most `mostCut` bits.
    Exact Maximise(const std::vector<int64_t>& weights, size_t mostCut) const
    {
        const Exact cap = Exact::Of(problem.GetMaxP());
        std::vector<std::vector<BigInt>> rows{std::vector(mostCut, cap.below)};
        rows[0].push_back(cap.above);
        for (const auto& [key, limit] : m_limits)
        {
            std::vector<BigInt>& row = rows.emplace_back();
            for (size_t i = 0; i < mostCut; ++i)
            {
                row.push_back(std::get<0>(key)[i] * limit.below);
            }
            row.push_back(std::get<1>(key) * limit.above);
        }
        std::vector<BigInt> gains(weights.begin(), weights.begin() + static_cast<int>(mostCut));
        std::partial_sum(gains.begin(), gains.end(), gains.begin());
        return MaximiseExactly(gains, rows);
    }

    VdbProblem problem;

  private:
    void Require(VdbPolarity polarity,
                 bool isOfSources,
                 const std::vector<Exact>& bound,
                 std::optional<double> rmse)
    {
        const std::vector<ByCut> errors = ListErrors(polarity);
        for (const VdbSource& source :
             isOfSources ? problem.GetSources() : std::vector<VdbSource>())
        {
            RequireOf(ListWords(problem.format, source.histogram), errors, bound, rmse);
        }
        for (uint32_t word = 0; !isOfSources && word < errors.size(); ++word)
        {
            RequireOf({{word, 1}}, errors, bound, rmse);
        }
    }

    void RequireOf(const std::map<uint32_t, int64_t>& words,
                   const std::vector<ByCut>& errors,
                   const std::vector<Exact>& bound,
                   std::optional<double> rmse)
    {
        const size_t bits = problem.format.GetBits();
        std::map<int64_t, ByCut, std::greater<>> bySize;
        ByCut squares(bits);
        int64_t total = 0;
        for (const auto& [word, count] : words)
        {
            total += count;
            for (size_t i = 0; i < bits; ++i)
            {
                bySize.try_emplace(std::abs(errors[word][i]), bits).first->second[i] += count;
                squares[i] += count * errors[word][i] * errors[word][i];
            }
        }
        bySize.erase(bound.empty() ? bySize.begin() : bySize.find(0), bySize.end());
        ByCut tail(bits);
        for (const auto& [size, counts] : bySize)
        {
            std::transform(tail.begin(), tail.end(), counts.begin(), tail.begin(), std::plus());
            Exact& limit =
                m_limits.try_emplace({tail, total, false}, bound[size - 1]).first->second;
            limit = limit <= bound[size - 1] ? limit : bound[size - 1];
        }
        if (rmse)
        {
            m_limits.try_emplace({squares, total, true}, Exact::Of(*rmse) * Exact::Of(*rmse));
        }
    }

    /// The most that sums by K may be, mixed by a table and over their total. The flag marks
    /// squares.
    std::map<std::tuple<ByCut, int64_t, bool>, Exact> m_limits;
};

std::vector<double>
MakeFalling(RandomProblems& random, uint32_t bits)
{
    std::vector<double> p = random.MakeProbabilities(bits);
    std::sort(p.rbegin(), p.rend());
    return p;
}

void
ExpectVerdict(const NestedCase& known, const std::vector<double>& p)
{
    const VdbVerdict verdict = VdbCheck({known.problem, p});
    const VdbVerdict expected = known.Judge(p);
    EXPECT_EQ(verdict.holds, expected.holds);
    EXPECT_EQ(verdict.isRefuted, !expected.holds);
    EXPECT_NEAR(1 / (1 + verdict.worstRatio), 1 / (1 + expected.worstRatio), 1e-12);
    if (known.problem.maxRmse)
    {
        EXPECT_NEAR(verdict.rmse, expected.rmse, 1e-12 * expected.rmse);
    }
}

/// Sets a sum or straight gains, and returns their weights.
std::vector<int64_t>
ChooseWeights(RandomProblems& random, VdbProblem& problem)
{
    std::vector<int64_t> weights(problem.format.GetBits(), 1);
    if (random.Pick(2) == 0)
    {
        problem.objective = VdbObjective::GAINS;
        for (int64_t& weight : weights)
        {
            weight = random.Pick(9);
            problem.gains.push_back(VdbGain::Linear(static_cast<double>(weight)));
        }
    }
    return weights;
}

} // namespace

TEST(NestedProperty, LawsAreThoseOfEveryWordRestored)
{
    RandomProblems random(1);
    for (int trial = 0; trial < 80; ++trial)
    {
        VdbProblem problem = random.MakeChannel(10);
        const uint32_t bits = problem.format.GetBits();
        const VdbTable table =
            MakeNestedTable(problem.format, MakeFalling(random, bits), problem.polarity);
        SCOPED_TRACE(table.ToJson());
        const VdbHistogram& source = problem.source.value();
        std::vector<double> law(size_t{1} << bits);
        const std::map<uint32_t, int64_t> words = ListWords(problem.format, source);
        const auto total = static_cast<double>(source.IsUniform() ? law.size() : source.GetTotal());
        double mean = 0;
        double square = 0;
        uint64_t largest = 0;
        std::vector<double> p = table.GetProbabilities();
        p.insert(p.begin(), 1);
        p.push_back(0);
        for (uint32_t cut = 0; cut <= bits; ++cut)
        {
            const auto restored = RestoreByListing(problem.format, problem.polarity, cut);
            for (uint32_t word = 0; word < law.size() && p[cut] > p[cut + 1]; ++word)
            {
                const int64_t error = restored[word] - problem.format.ToValue(word);
                const double chance =
                    (p[cut] - p[cut + 1]) * (words.count(word) > 0 ? words.at(word) : 0) / total;
                law[std::abs(error)] += chance;
                mean += chance * static_cast<double>(error);
                square += chance * static_cast<double>(error * error);
                largest = std::max<uint64_t>(largest, std::abs(error));
            }
        }
        EXPECT_THAT(VdbDeviationLaw(table, source),
                    testing::Pointwise(testing::DoubleNear(1e-13), law));
        const uint64_t m = random.Pick(1U << random.Pick(bits + 1));
        EXPECT_NEAR(VdbDeviationTailAt(table, source, {m}).at(0),
                    std::accumulate(law.begin() + static_cast<int>(m) + 1, law.end(), 0.0),
                    1e-13);
        EXPECT_NEAR(VdbComputeDistortion(table, source).meanError, mean, 1e-10);
        EXPECT_NEAR(VdbComputeDistortion(table, source).rmse, std::sqrt(square), 1e-10);
        EXPECT_EQ(VdbLargestError(table), largest);
        EXPECT_EQ(VdbWorstCaseTail(table, m) > 0, m < largest);
    }
}

TEST(NestedProperty, VerdictsAreExact)
{
    RandomProblems random(2);
    int held = 0;
    for (int trial = 0; trial < 130; ++trial)
    {
        const NestedCase known(random, trial < 110 ? 1 : 9, trial < 110 ? 6 : 9);
        SCOPED_TRACE(trial);
        ExpectVerdict(known, MakeFalling(random, known.problem.format.GetBits()));

        // A solved table is at the edge, where a last place decides.
        std::vector<double> p = VdbSolve(known.problem, MakeOptions()).GetProbabilities();
        const size_t raised = 1 + random.Pick(p.size());
        std::for_each_n(p.begin(), raised, [](double& each) {
            each = std::clamp(Above(each), 1e-200, 1.0);
        });
        ExpectVerdict(known, p);
        held += VdbCheck({known.problem, p}).holds ? 1 : 0;
    }
    EXPECT_GT(held, 10);
    EXPECT_LT(held, 120);
}

TEST(NestedProperty, TablesHoldAndLimitsEncloseTheExactOptimum)
{
    RandomProblems random(3);
    for (int trial = 0; trial < 170; ++trial)
    {
        NestedCase known(random, trial < 160 ? 1 : 9, trial < 160 ? 6 : 9);
        if (trial >= 160 && known.problem.maxRmse)
        {
            continue; // A row for each of 512 words is too slow in whole numbers.
        }
        const std::vector<int64_t> weights = ChooseWeights(random, known.problem);
        const VdbTable table = VdbSolve(known.problem, MakeOptions(1e-8));
        SCOPED_TRACE(table.ToJson());
        const VdbProof proof = table.GetProof().value();
        EXPECT_TRUE(known.Judge(table.GetProbabilities()).holds);
        const Exact best = known.Maximise(weights, weights.size());
        EXPECT_TRUE(best <= Exact::Of(proof.limit));
        EXPECT_NEAR(proof.value, ToDouble(best), 1e-8 * ToDouble(best));
        EXPECT_TRUE(proof.isOptimal);
    }
}

TEST(NestedProperty, TrimmingCutsTheFewestBitsThatEarnEnough)
{
    RandomProblems random(4);
    int trimmed = 0;
    for (int trial = 0; trial < 50; ++trial)
    {
        NestedCase known(random, 3, 5);
        const std::vector<int64_t> weights = ChooseWeights(random, known.problem);
        VdbSolverOptions options = MakeOptions(1e-8);
        const VdbTable whole = VdbSolve(known.problem, options);
        options.trim = 0.3 * random.Uniform();
        const VdbTable table = VdbSolve(known.problem, options);
        SCOPED_TRACE(table.ToJson());
        const double least = (1 - options.trim) * whole.GetProof().value().value;
        size_t cut = 0;
        while (ToDouble(known.Maximise(weights, cut)) < least)
        {
            ++cut;
        }
        EXPECT_EQ(VdbLargestError(table), (uint64_t{1} << cut) / 2);
        EXPECT_NEAR(table.GetProof().value().value, ToDouble(known.Maximise(weights, cut)), 1e-6);
        EXPECT_EQ(table.GetProof().value().limit, whole.GetProof().value().limit);
        EXPECT_EQ(table.GetProof().value().gap, whole.GetProof().value().gap);
        EXPECT_TRUE(known.Judge(table.GetProbabilities()).holds);
        trimmed += VdbLargestError(table) < VdbLargestError(whole) ? 1 : 0;
    }
    EXPECT_GT(trimmed, 15);
}

TEST(NestedProperty, NoProbeBeatsTheLimitOfAProductOrOfBentGains)
{
    RandomProblems random(5);
    for (int trial = 0; trial < 80; ++trial)
    {
        NestedCase known(random, 1, 3);
        VdbProblem& problem = known.problem;
        const uint32_t bits = problem.format.GetBits();
        const bool isProduct = trial % 2 == 0;
        problem.objective = isProduct ? VdbObjective::PRODUCT : VdbObjective::GAINS;
        while (problem.gains.size() < bits)
        {
            problem.gains.push_back(random.MakeGain(1));
        }
        const VdbTable table = VdbSolve(problem, MakeOptions(1e-6));
        SCOPED_TRACE(table.ToJson());
        EXPECT_TRUE(known.Judge(table.GetProbabilities()).holds);
        EXPECT_TRUE(table.GetProof().value().isOptimal);
        for (int probe = 0; probe < 200; ++probe)
        {
            std::vector<double> p = MakeFalling(random, bits);
            double value = isProduct ? 1 : 0;
            for (uint32_t bit = 0; bit < bits; ++bit)
            {
                const double near =
                    table.GetProbabilities()[bit] * (0.98 + 0.04 * random.Uniform());
                p[bit] = std::min(probe % 2 == 0 ? p[bit] : near,
                                  bit > 0 ? p[bit - 1] : problem.GetMaxP());
                value = isProduct ? value * p[bit] : value + problem.gains[bit](p[bit]);
            }
            EXPECT_FALSE(value > table.GetProof().value().limit && known.Judge(p).holds);
        }
    }
}

TEST(NestedProperty, Z3FindsTheSameOptimumInTheExport)
{
    RandomProblems random(6);
    for (int trial = 0; trial < 12; ++trial)
    {
        const NestedCase known(random, 2, 5);
        const VdbTable table = VdbSolve(known.problem, MakeOptions(1e-8));
        SCOPED_TRACE(table.ToJson());
        const VdbProof proof = table.GetProof().value();
        const std::string sum = JoinVariables(table, "+");
        EXPECT_EQ(
            AskZ3(table, Concat("(>= ", sum, " ", ToSmtNumber(proof.value * (1 - 1e-12)), ")"), 60),
            "sat");
        EXPECT_EQ(AskZ3(table, Concat("(> ", sum, " ", ToSmtNumber(proof.limit), ")"), 60),
                  "unsat");
    }
}

} // namespace ns3::vdb
