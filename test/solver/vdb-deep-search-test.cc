// SPDX-License-Identifier: GPL-2.0-only

#include "model/solver/vdb-contractors.h"
#include "model/solver/vdb-search.h"
#include "vdb-random-problems.h"
#include "vdb-test-problems.h"

/// @file
/// The second tree of the search, which small problems would never reach by themselves.

namespace ns3::vdb
{

namespace
{

/// The coordinate of p in a range, exactly.
Exact
GetCoordinate(double p, const Interval& range)
{
    const Exact width = Exact::Of(GetWidth(range) > 0 ? GetWidth(range) : 1);
    return (Exact::Of(p) + Exact::Of(-range.lo)) * Exact{width.below, width.above};
}

/// Whether x keeps a cut with its bend, exactly.
bool
Keeps(const Cut& cut, const Box& box, const Point& x)
{
    Exact sum = Exact::Of(-cut.bend.row.room);
    for (size_t i = 0; i < x.size(); ++i)
    {
        const Exact s = GetCoordinate(x[i], box[i]);
        Exact slope = Exact::Of(cut.row.slopes[i]);
        if (!cut.bend.squares.empty())
        {
            slope = slope + Exact::Of(cut.bend.row.slopes[i]) + Exact::Of(cut.bend.squares[i]) * s;
        }
        sum = sum + slope * s;
    }
    return sum <= Exact::Of(cut.row.room);
}

/// A table, a box around it, and a level bound that the table only just keeps at one distance.
struct Tie
{
    explicit Tie(RandomProblems& random)
        : problem(random.MakeChannel(6)),
          x(random.MakeProbabilities(problem.format.GetBits())),
          id{random.Pick(1U << random.Pick(x.size() + 1)), 0, 0}
    {
        const ExactGuarantee reference(problem, problem.guarantee);
        const Exact exact = reference.Evaluate(x)[id.distance];
        double level = reference.Estimate(x)[id.distance] * (1 - 1e-14);
        while (!(exact <= Exact::Of(level)))
        {
            level = std::nextafter(level, 2);
        }
        problem.bound = VdbBound::FromFunction([level](uint64_t) { return level; });
        for (const double p : x)
        {
            const double lo = p * (1 - random.MakeProbability());
            box.push_back({lo, std::min(p + (1 - p) * random.MakeProbability(), 1.0)});
        }
    }

    /// The table itself, where a cut is tightest, or another in the box.
    Point Pick(RandomProblems& random) const
    {
        return random.Pick(2) == 0 ? x : Clamp(random.MakeProbabilities(x.size()), box);
    }

    VdbProblem problem;
    Point x;
    ConstraintId id;
    Box box;
};

TEST(DeepSearch, BentCutsAndMajorantsKeepTablesThatJustHold)
{
    int bent = 0;
    int majorants = 0;
    for (uint64_t seed = 0; seed < 3000; ++seed)
    {
        RandomProblems random(seed);
        const Tie tie(random);
        const Constraints constraints(tie.problem);
        const Point reference = tie.Pick(random);
        const Point anchor = tie.Pick(random);
        Work work = 0;
        const Cut cut = RelaxWithBend(constraints, tie.id, tie.box, reference, anchor, work);
        EXPECT_TRUE(Keeps(cut, tie.box, tie.x)) << seed;
        bent += cut.bend.squares.empty() ? 0 : 1;
        if (const Corners* corners = constraints.GetCorners(tie.id))
        {
            MajorantFinder finder(tie.id, constraints.Get(tie.id), *corners, tie.box, work);
            const Majorant majorant = finder.Find(reference, work);
            EXPECT_TRUE(Keeps(majorant.GetCut(tie.box, anchor), tie.box, tie.x)) << seed;
            ++majorants;
        }
    }
    EXPECT_GT(bent, 200);
    EXPECT_GT(majorants, 100);
}

TEST(DeepSearch, CutsOfLogarithmsKeepTablesThatJustHoldAndTouchThemAtCorners)
{
    int cuts = 0;
    for (uint64_t seed = 0; seed < 3000; ++seed)
    {
        if (RandomProblems(seed).MakeChannel(6).guarantee != VdbGuarantee::PER_DISTANCE)
        {
            continue;
        }
        RandomProblems random(seed);
        Tie tie(random);
        const Constraints constraints(tie.problem);
        Work work = 0;
        const auto wide = RelaxLogarithm(constraints, tie.id, tie.box, tie.Pick(random), work);
        EXPECT_TRUE(!wide || Keeps(*wide, tie.box, tie.x)) << seed;
        for (size_t i = 0; i < tie.x.size(); ++i)
        {
            (random.Pick(2) == 0 ? tie.box[i].lo : tie.box[i].hi) = tie.x[i];
        }
        if (auto cut = RelaxLogarithm(constraints, tie.id, tie.box, tie.x, work))
        {
            EXPECT_TRUE(Keeps(*cut, tie.box, tie.x)) << seed;
            cut->row.room -= 1e-6;
            cuts += Keeps(*cut, tie.box, tie.x) ? 0 : 1;
        }
    }
    EXPECT_GT(cuts, 100);
}

TEST(DeepSearch, ClosesThePapersProblemForTenBitsInFewSteps)
{
    // With this much work, the first tree alone has a gap of over 0.25.
    const VdbProblem problem = MakeProblem(VdbGuarantee::PER_DISTANCE, 10, "reciprocal");
    const VdbSolverOptions options = MakeOptions(0.05, 0.5);
    Constraints constraints(problem);
    Budget budget(options);
    Search search(problem, constraints, options, budget);
    search.Deepen();
    search.Run();
    EXPECT_TRUE(search.GetProof().isOptimal);
    EXPECT_NEAR(search.GetProof().value, 2.25277, 1e-5);
}

TEST(DeepSearch, AMajorantIsExactForIndependentBits)
{
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, 8, "steps:0=0.5");
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    const Constraints constraints(problem);
    const ConstraintId id{0, 0, 0};
    const Box box(8, {0, 1});
    Work work = 0;
    MajorantFinder finder(id, constraints.Get(id), *constraints.GetCorners(id), box, work);
    // Each bit is 1 in half of the words, so a word is clean with probability (1 - p / 2)^8.
    const Majorant majorant = finder.Find(Point(8, 0.3), work);
    double product = 1;
    for (const Factor& factor : majorant.factors)
    {
        product *= factor.Evaluate(Point(8, 0.3));
    }
    EXPECT_NEAR(std::log(product) - majorant.least, std::log(std::pow(0.85, 8) / 0.5), 1e-5);
}

TEST(DeepSearch, ABentLagrangianIsNeverUnderItsTerm)
{
    for (uint64_t seed = 0; seed < 1000; ++seed)
    {
        RandomProblems random(seed);
        VdbProblem problem = MakeProblem(VdbGuarantee::WORST_CASE, 1, "reciprocal");
        problem.objective = VdbObjective::GAINS;
        const bool isLinear = seed % 2 == 0;
        problem.gains = {isLinear ? VdbGain::Linear(1) : random.MakeGain(1)};
        const double hi = random.MakeProbability();
        const double lo = hi * random.MakeProbability();
        const Box box{{lo, hi}};
        const double square = 4 * random.MakeProbability();
        const double slope = 4 * random.Uniform() - 2;
        std::vector<Polyline> covers;
        Objective(problem).Cover(box, covers);
        const Lagrangian lagrangian({CoverBent(covers[0], box[0], square, slope)},
                                    {{slope}, 0},
                                    box);
        std::vector<double> places{lo, hi};
        for (const VdbGain::Point& corner : problem.gains[0].GetPoints())
        {
            places.insert(places.end(), {corner.p, std::nextafter(corner.p, 0)});
        }
        for (int step = 0; step < 200; ++step)
        {
            places.push_back(lo + (hi - lo) * step / 200);
        }
        double highest = -INFINITE;
        for (double p : places)
        {
            p = std::clamp(p, lo, hi);
            const double s = hi > lo ? (p - lo) / (hi - lo) : 0;
            const double term = problem.gains[0](p) - (square * s + slope) * s - 1e-14;
            highest = std::max(highest, term);
            Box narrowed = box;
            EXPECT_TRUE(lagrangian.Narrow(term, narrowed) && narrowed[0].lo <= p &&
                        p <= narrowed[0].hi)
                << seed;
        }
        // The pieces are short at the highest peak, and at most half of the range at any other.
        EXPECT_LE(lagrangian.GetBound(), highest + 1e-4 + (isLinear ? 0 : square / 16 + 1e-3))
            << seed;
    }
}

TEST(DeepSearch, AgreesWithTheFirstTree)
{
    int open = 0;
    for (uint64_t seed = 0; seed < 600; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        VdbProblem problem = seed % 2 == 0 ? random.MakeChannel(7) : random.MakeRichChannel(7);
        std::vector<Exact> values;
        problem.bound = random.MakeBound(problem.format.GetBits(), values);
        problem.objective = static_cast<VdbObjective>(random.Pick(3));
        for (uint32_t bit = 0; bit < problem.format.GetBits(); ++bit)
        {
            problem.gains.push_back(random.MakeGain(1e-9));
        }
        const VdbSolverOptions options = MakeOptions(1e-4, 0.03);
        Constraints constraints(problem);
        Budget budget(options);
        Search search(problem, constraints, options, budget);
        search.Deepen();
        search.Run();
        const VdbProof deep = search.GetProof();
        const VdbProof first = VdbSolve(problem, MakeOptions(1e-6, 0.01)).GetProof().value();
        EXPECT_GE(deep.limit, first.value);
        EXPECT_GE(first.limit, deep.value);
        open += deep.isOptimal ? 0 : 1;
    }
    // An upper limit that stayed high would agree with anything.
    EXPECT_LE(open, 60);
}

} // namespace

} // namespace ns3::vdb
