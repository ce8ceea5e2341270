// SPDX-License-Identifier: GPL-2.0-only

#include "model/solver/vdb-cut.h"
#include "vdb-listed-law.h"
#include "vdb-test-problems.h"

namespace ns3::vdb
{

namespace
{

/// A random problem, with its constraints and its objective worked out independently.
class Case
{
  public:
    Case(RandomProblems& random, uint32_t mostBits)
        : problem(random.MakeChannel(mostBits)),
          m_main(problem, problem.guarantee),
          m_worstCase(problem, VdbGuarantee::WORST_CASE)
    {
        const uint32_t bits = problem.format.GetBits();
        problem.bound = random.MakeBound(bits, m_bound);
        m_safety.assign(m_bound.size(), {1, 1});
        problem.safety = random.Pick(4) == 0 ? random.MakeBound(bits, m_safety) : VdbBound();
        problem.iid = random.Pick(5) == 0;
        problem.maxP = random.Pick(3) == 0 ? std::optional(random.MakeProbability()) : std::nullopt;
        problem.objective = static_cast<VdbObjective>(random.Pick(4));
        const double unit = random.Pick(2) == 0 ? 1 : 1e-9;
        for (uint32_t bit = 0; bit < bits; ++bit)
        {
            problem.gains.push_back(random.MakeGain(unit));
        }
    }

    bool Holds(const std::vector<double>& p) const
    {
        return m_main.Holds(p, m_bound) && m_worstCase.Holds(p, m_safety);
    }

    double GetValue(const std::vector<double>& p) const
    {
        const bool isProduct = problem.objective == VdbObjective::PRODUCT;
        double value = isProduct ? 1 : 0;
        for (size_t bit = 0; bit < p.size(); ++bit)
        {
            const bool isSum = problem.objective == VdbObjective::SUM;
            value =
                isProduct ? value * p[bit] : value + (isSum ? p[bit] : problem.gains[bit](p[bit]));
        }
        return value;
    }

    /// The best table that a random walk from `p` finds, in doubles.
    std::vector<double> Wander(std::vector<double> p, RandomProblems& random) const
    {
        for (int step = 0; step < 400; ++step)
        {
            std::vector<double> next = p;
            const double reach = std::pow(random.Uniform(), 4);
            for (double& each : next)
            {
                const double moved = each + reach * (2 * random.Uniform() - 1);
                each = random.Pick(8) == 0 ? random.MakeProbability() : moved;
                each = problem.iid && &each != next.data() ? next[0] : each;
                each = std::clamp(each, 0.0, problem.GetMaxP());
            }
            if (GetValue(next) >= GetValue(p) && IsInside(m_main.Estimate(next), problem.bound) &&
                IsInside(m_worstCase.Estimate(next), problem.safety))
            {
                p = next;
            }
        }
        return p;
    }

    VdbProblem problem;

  private:
    static bool IsInside(const std::vector<double>& probabilities, const VdbBound& bound)
    {
        for (size_t m = 0; m < probabilities.size(); ++m)
        {
            if (bound(m) < 1 && probabilities[m] > bound(m) * (1 - 1e-12))
            {
                return false;
            }
        }
        return true;
    }

    ExactGuarantee m_main;
    ExactGuarantee m_worstCase;
    std::vector<Exact> m_bound;
    std::vector<Exact> m_safety;
};

void
ExpectProved(const Case& sample, const VdbTable& table)
{
    const std::vector<double>& p = table.GetProbabilities();
    EXPECT_TRUE(sample.Holds(p));
    EXPECT_TRUE(VdbCheck(table).holds);
    EXPECT_LE(*std::max_element(p.begin(), p.end()), sample.problem.GetMaxP());
    EXPECT_TRUE(!sample.problem.iid || p == std::vector(p.size(), p[0]));
    EXPECT_EQ(table.GetProof()->value, sample.GetValue(p));
}

TEST(SolverProperty, NoTableIsRefutedAndNoLimitIsBeaten)
{
    int open = 0;
    for (uint64_t seed = 0; seed < 1200; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const Case sample(random, 5);
        const VdbTable table = VdbSolve(sample.problem, MakeOptions(1e-5, 0.05));
        const VdbTable hasty = VdbSolve(sample.problem, MakeOptions(0.2, 3e-5 * random.Pick(8)));
        ExpectProved(sample, table);
        ExpectProved(sample, hasty);
        open += table.GetProof()->isOptimal ? 0 : 1;
        EXPECT_GE(hasty.GetProof()->limit, table.GetProof()->value);
        for (const VdbTable* start : {&table, &hasty})
        {
            const std::vector<double> rival = sample.Wander(start->GetProbabilities(), random);
            EXPECT_TRUE(sample.Holds(rival));
            EXPECT_LE(sample.GetValue(rival), table.GetProof()->limit);
        }
    }
    // A few problems have a whole surface of optima, which no boxes can cover quickly.
    EXPECT_LE(open, 12);
}

TEST(SolverProperty, CheckAgreesWithExactArithmetic)
{
    int held = 0;
    for (uint64_t seed = 0; seed < 3000; ++seed)
    {
        RandomProblems random(seed);
        const Case sample(random, 5);
        const std::vector<double> p = random.MakeProbabilities(sample.problem.format.GetBits());
        const VdbVerdict verdict = VdbCheck({sample.problem, p});
        EXPECT_EQ(verdict.holds, sample.Holds(p)) << seed;
        EXPECT_EQ(verdict.isRefuted, !verdict.holds) << seed;
        EXPECT_EQ(verdict.worstRatio <= 1, verdict.holds) << seed;
        held += verdict.holds ? 1 : 0;
    }
    EXPECT_GT(held, 500);
    EXPECT_LT(held, 2500);
}

/// The least double that is no less than `exact`, of which `estimate` is within rounding.
double
RoundUpExactly(const Exact& exact, double estimate)
{
    double value = estimate * (1 - 1e-14);
    while (!(exact <= Exact::Of(value)))
    {
        value = std::nextafter(value, 2);
    }
    return value;
}

/// A box around x, often with x at an end, and from as wide as can be to a few doubles.
Box
MakeBox(const Point& x, RandomProblems& random)
{
    Box box;
    for (const double p : x)
    {
        const double lo = p * (1 - random.MakeProbability());
        box.push_back({lo, std::min(p + (1 - p) * random.MakeProbability(), 1.0)});
    }
    return box;
}

/// Whether x satisfies, exactly, the cut that a constraint gives on a random box around it.
bool
DoesCutKeep(const Constraints& constraints, ConstraintId id, const Point& x, RandomProblems& random)
{
    const Box box = MakeBox(x, random);
    const Point at = random.Pick(2) == 0 ? x : Clamp(random.MakeProbabilities(x.size()), box);
    Work work = 0;
    const Row row = Relax(constraints, id, box, at, work).row;
    Exact sum{0, 1};
    for (size_t i = 0; i < x.size(); ++i)
    {
        const Exact width = Exact::Of(GetWidth(box[i]) > 0 ? GetWidth(box[i]) : 1);
        const Exact offset = Exact::Of(x[i]) + Exact::Of(-box[i].lo);
        sum = sum + Exact::Of(row.slopes[i]) * offset * Exact{width.below, width.above};
    }
    return sum <= Exact::Of(row.room);
}

TEST(SolverProperty, CutsKeepTablesThatJustHold)
{
    for (uint64_t seed = 0; seed < 4000; ++seed)
    {
        RandomProblems random(seed);
        VdbProblem problem = random.MakeChannel(6);
        const uint32_t bits = problem.format.GetBits();
        const Point x = random.MakeProbabilities(random.Pick(4) == 0 ? 1 : bits);
        std::vector<double> p = x;
        p.resize(bits, x[0]);
        const uint32_t m = random.Pick(1U << bits);
        const ExactGuarantee reference(problem, problem.guarantee);
        const double level = RoundUpExactly(reference.Evaluate(p)[m], reference.Estimate(p)[m]);
        problem.bound = VdbBound::FromFunction([level](uint64_t) { return level; });

        EXPECT_TRUE(DoesCutKeep(Constraints(problem), {m, 0, 0}, x, random)) << seed;
    }
}

TEST(SolverProperty, CutsKeepTablesThatJustHoldOnAWordASourceOrAnRmse)
{
    for (uint64_t seed = 0; seed < 1500; ++seed)
    {
        RandomProblems random(seed);
        VdbProblem problem = random.MakeRichChannel(5);
        const uint32_t bits = problem.format.GetBits();
        const Point x = random.MakeProbabilities(random.Pick(4) == 0 ? 1 : bits);
        std::vector<double> p = x;
        p.resize(bits, x[0]);
        const VdbTable table(problem, p);
        const uint32_t m = random.Pick(1U << bits);
        const Exact tail = FindTail(ListLaws(table, problem.guarantee), m);
        const double level = RoundUpExactly(tail, ToDouble(tail));
        problem.bound = VdbBound::FromFunction([level](uint64_t) { return level; });
        problem.maxRmse = FindLeastRmse(table);

        const Constraints constraints(problem);
        for (uint32_t index = 0; index < constraints.requirements.size(); ++index)
        {
            const Requirement& requirement = constraints.requirements[index];
            const uint32_t input = random.Pick(requirement.guarantee->GetTraits().inputs);
            const uint32_t distance = requirement.role == Requirement::Role::RMSE ? 0 : m;
            EXPECT_TRUE(DoesCutKeep(constraints, {distance, index, input}, x, random)) << seed;
        }
    }
}

TEST(SolverProperty, WorstCaseTailIsRoundedUpAndTight)
{
    for (uint64_t seed = 0; seed < 300; ++seed)
    {
        RandomProblems random(seed);
        const VdbProblem problem = random.MakeChannel(6);
        const std::vector<double> p = random.MakeProbabilities(problem.format.GetBits());
        const auto exact = ExactGuarantee(problem, VdbGuarantee::WORST_CASE).Evaluate(p);
        for (uint64_t m = 0; m < exact.size(); ++m)
        {
            const double tail = VdbWorstCaseTail({problem, p}, m);
            EXPECT_TRUE(exact[m] <= Exact::Of(tail)) << seed;
            EXPECT_TRUE(Exact::Of(tail * (1 - 1e-13)) <= exact[m]) << seed;
        }
        EXPECT_EQ(VdbWorstCaseTail({problem, p}, uint64_t{1} << 40), 0);
    }
}

// The best tables known before this solver summed to 1.2851673 and 2.0930396.
TEST(SolverProperty, BetterPerDistanceTablesHoldExactly)
{
    for (const auto& [bits, sum] : {std::pair(3U, 1.2857), std::pair(8U, 2.1164)})
    {
        const VdbProblem problem = MakeProblem(VdbGuarantee::PER_DISTANCE, bits, "reciprocal");
        const VdbTable table = VdbSolve(problem, MakeOptions());
        std::vector<Exact> bound;
        while (bound.size() >> bits == 0)
        {
            bound.push_back({1, bound.size() + 1});
        }
        EXPECT_GT(table.GetProof()->value, sum);
        EXPECT_TRUE(
            ExactGuarantee(problem, problem.guarantee).Holds(table.GetProbabilities(), bound));
    }
}

} // namespace

} // namespace ns3::vdb
