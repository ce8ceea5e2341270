// SPDX-License-Identifier: GPL-2.0-only

#include "model/solver/vdb-linear-program.h"
#include "vdb-exact-simplex.h"
#include "vdb-random-problems.h"
#include "vdb-test-support.h"

/// @file
/// The dual simplex on small whole numbers, which tie often, against an exact primal one.

namespace ns3::vdb
{

namespace
{

/// Gains over the unit box, of four pieces each, and rows that its origin keeps.
struct Program
{
    static constexpr int PIECES = 4;

    explicit Program(RandomProblems& random)
        : box(1 + random.Pick(5), {0, 1})
    {
        for (size_t i = 0; i < box.size(); ++i)
        {
            Polyline& cover = covers.emplace_back(Polyline{{0, 0}});
            uint32_t rise = random.Pick(9);
            for (int piece = 1; piece <= PIECES; ++piece, rise -= random.Pick(rise + 1) / 2)
            {
                cover.push_back({1.0 * piece / PIECES, cover.back().gain + rise});
                rises.emplace_back(rise);
            }
        }
    }

    void AddRow(RandomProblems& random)
    {
        Row& row = rows.emplace_back(Row{{}, 1.0 * random.Pick(6)});
        while (row.slopes.size() < box.size())
        {
            row.slopes.push_back(random.Pick(9) - 2.0);
        }
    }

    /// With a variable from 0 to 1 for each piece.
    double Maximise() const
    {
        std::vector<std::vector<BigInt>> whole;
        for (size_t piece = 0; piece < rises.size(); ++piece)
        {
            whole.emplace_back(rises.size() + 1);
            whole.back()[piece] = whole.back().back() = 1;
        }
        for (const Row& row : rows)
        {
            whole.emplace_back();
            for (const double slope : row.slopes)
            {
                whole.back().insert(whole.back().end(), PIECES, static_cast<int>(slope));
            }
            whole.back().emplace_back(static_cast<int>(row.room) * PIECES);
        }
        const Exact best = MaximiseExactly(rises, whole);
        return best.above.convert_to<double>() / best.below.convert_to<double>();
    }

    /// The bound that multipliers give on `weight` times the gains.
    double Bound(const std::vector<double>& multipliers, double weight) const
    {
        double bound = 0;
        std::vector<double> prices(box.size());
        for (size_t row = 0; row < rows.size(); ++row)
        {
            EXPECT_GE(multipliers.at(row), 0);
            bound += multipliers[row] * rows[row].room;
            for (size_t i = 0; i < box.size(); ++i)
            {
                prices[i] += multipliers[row] * rows[row].slopes[i];
            }
        }
        for (size_t i = 0; i < box.size(); ++i)
        {
            double most = 0;
            for (const VdbGain::Point& corner : covers[i])
            {
                most = std::max(most, weight * corner.gain - prices[i] * corner.p);
            }
            bound += most;
        }
        return bound;
    }

    Box box;
    std::vector<Polyline> covers;
    std::vector<BigInt> rises;
    std::vector<Row> rows;
};

} // namespace

TEST(LinearProgram, ReachesTheOptimumAfterEachRowAndItsMultipliersProveIt)
{
    RandomProblems random(1);
    LinearProgram simplex;
    for (int trial = 0; trial < 120; ++trial)
    {
        SCOPED_TRACE(trial);
        Program program(random);
        simplex.Reset(program.covers, program.box);
        for (uint32_t left = 1 + random.Pick(5); left > 0; --left)
        {
            program.AddRow(random);
            simplex.AddRow(program.rows.back());
            ASSERT_TRUE(simplex.Solve());
            const double best = program.Maximise();
            EXPECT_NEAR(simplex.GetValue(), best, 1e-9);
            EXPECT_NEAR(program.Bound(simplex.GetMultipliers(), 1), best, 1e-9);
            const Point x = simplex.GetPoint();
            EXPECT_EQ(x, Clamp(x, program.box));
            for (const Row& row : program.rows)
            {
                EXPECT_LE(std::inner_product(x.begin(), x.end(), row.slopes.begin(), 0.0),
                          row.room + 1e-9);
            }
        }
    }
}

TEST(LinearProgram, BlamesRowsThatTogetherExcludeTheBox)
{
    RandomProblems random(2);
    LinearProgram simplex;
    for (int trial = 0; trial < 300; ++trial)
    {
        SCOPED_TRACE(trial);
        Program program(random);
        // The last row contradicts the sum of the others.
        Row opposite{std::vector(program.box.size(), 0.0), -0.01};
        for (uint32_t left = 1 + random.Pick(4); left > 0; --left)
        {
            program.AddRow(random);
            const Row& row = program.rows.back();
            std::transform(opposite.slopes.begin(),
                           opposite.slopes.end(),
                           row.slopes.begin(),
                           opposite.slopes.begin(),
                           std::minus());
            opposite.room -= row.room;
        }
        program.rows.push_back(opposite);
        simplex.Reset(program.covers, program.box);
        for (const Row& row : program.rows)
        {
            simplex.AddRow(row);
        }
        ASSERT_FALSE(simplex.Solve());
        EXPECT_LT(program.Bound(simplex.GetMultipliers(), 0), 0);
    }
}

TEST(LinearProgram, SpansADipInACoverWithItsHull)
{
    LinearProgram simplex;
    simplex.Reset({{{0.25, 0}, {0.5, 0}, {0.5, 1}, {0.75, 8}}}, {{0.25, 0.75}});
    simplex.AddRow({{1}, 0.5});
    ASSERT_TRUE(simplex.Solve());
    EXPECT_NEAR(simplex.GetPoint().at(0), 0.5, 1e-12);
    EXPECT_NEAR(simplex.GetHull(0), 4, 1e-12);
}

} // namespace ns3::vdb
