// SPDX-License-Identifier: GPL-2.0-only

#include "test/solver/vdb-listed-law.h"
#include "test/solver/vdb-random-problems.h"
#include "vdb-test-support.h"

#include "ns3/vdb-deviation-law.h"

#include <numeric>

namespace ns3::vdb
{

namespace
{

/// Sends every word of the source through every draw.
std::vector<double>
ListLaw(const VdbTable& table, const VdbHistogram& source)
{
    const VdbWordFormat& format = table.GetFormat();
    const VdbProblem& problem = table.GetProblem();
    std::vector<double> law(size_t{1} << format.GetBits());
    for (const auto& [drawn, chance] : ListDraws(table))
    {
        for (const auto& [value, count] : source.GetCounts())
        {
            const uint32_t sent = format.ToWord(value);
            const uint32_t received = ReceiveBitByBit(format, problem.polarity, sent, drawn);
            law[std::abs(GetChange(problem, sent, received))] += chance * count / source.GetTotal();
        }
    }
    return law;
}

TEST(DeviationLaw, AgreesWithBruteForce)
{
    for (uint64_t seed = 0; seed < 200; ++seed)
    {
        RandomProblems random(seed);
        const VdbProblem problem = random.MakeChannel(10);
        const VdbTable table(problem, random.MakeProbabilities(problem.format.GetBits()));
        VdbHistogram listed = *problem.source;
        if (listed.IsUniform())
        {
            listed = VdbHistogram();
            for (int64_t value = problem.format.GetMin(); value <= problem.format.GetMax(); ++value)
            {
                listed.Add(value);
            }
        }
        const std::vector<double> expected = ListLaw(table, listed);
        const std::vector<double> law = VdbDeviationLaw(table, *problem.source);
        const std::vector<double> tail = VdbDeviationTail(table, *problem.source);
        ASSERT_EQ(law.size(), expected.size());
        std::vector<uint64_t> distances(20);
        std::generate(distances.begin(), distances.end(), [&] { return random.Pick(law.size()); });
        const std::vector<double> chosen = VdbDeviationTailAt(table, *problem.source, distances);
        for (size_t i = 0; i < distances.size(); ++i)
        {
            ASSERT_NEAR(chosen[i], tail[distances[i]], 0x1p-33 * chosen[i]) << seed;
        }
        double squares = 0;
        for (size_t m = 0; m < law.size(); ++m)
        {
            squares += expected[m] * m * m;
        }
        const double rmse = VdbComputeDistortion(table, *problem.source).rmse;
        ASSERT_NEAR(rmse, std::sqrt(squares), 0x1p-33 * rmse) << seed;
        double beyond = 0;
        for (size_t m = law.size(); m-- > 0; beyond += expected[m])
        {
            // The brute force adds up to 2^20 terms, each with a rounding of 2^-53.
            ASSERT_NEAR(law[m], expected[m], 0x1p-33 * expected[m]) << seed << " at " << m;
            ASSERT_NEAR(tail[m], beyond, 0x1p-33 * beyond) << seed << " at " << m;
        }
    }
}

TEST(DeviationLaw, WideWordsAgreeWithExactArithmetic)
{
    for (uint64_t seed = 0; seed < 400; ++seed)
    {
        SCOPED_TRACE(seed);
        RandomProblems random(seed);
        const VdbTable table = MakeSparseTable(random, VdbGuarantee::SOURCE);
        const VdbHistogram& source = table.GetProblem().sources.at(0).histogram;
        const ListedLaw law(table, source);
        std::vector<uint64_t> distances = {0, UINT32_MAX, UINT64_MAX};
        for (const uint64_t corner : law.GetCorners())
        {
            distances.insert(distances.end(), {corner, corner + 1});
        }
        const std::vector<double> tail = VdbDeviationTailAt(table, source, distances);
        for (size_t i = 0; i < distances.size(); ++i)
        {
            ASSERT_NEAR(tail[i], ToDouble(law.GetTail(distances[i])), 1e-13 * tail[i]);
        }
        const VdbDistortion distortion = VdbComputeDistortion(table, source);
        const double rmse = std::sqrt(ToDouble(law.GetMoment(2)));
        // Terms as large as the top bit's weight may cancel in a mean.
        const double rounding = std::ldexp(1e-15, table.GetFormat().GetBits());
        EXPECT_NEAR(distortion.rmse, rmse, 1e-13 * rmse + rounding);
        EXPECT_NEAR(distortion.meanError, ToDouble(law.GetMoment(1)), 1e-13 * rmse + rounding);
    }
}

TEST(DeviationLaw, ManyWideWordsGiveWhatUniformOnesDo)
{
    // Only the low 13 bits can fail, and the source has each pattern of them twice.
    std::vector<double> p(13, 0.3);
    p.resize(24);
    const VdbTable table = MakeTable(VdbWordFormat::Signed(24), p, VdbPolarity::ONE_TO_ZERO);
    VdbHistogram source;
    for (int64_t value = -8192; value < 8192; ++value)
    {
        source.Add(value);
    }
    EXPECT_NEAR(VdbComputeDistortion(table, source).meanError, -0.15 * 8191, 1e-9);
    EXPECT_NEAR(VdbComputeDistortion(table, source).rmse,
                VdbComputeDistortion(table, VdbHistogram::Uniform()).rmse,
                1e-9);
    EXPECT_NEAR(VdbDeviationTailAt(table, source, {4095})[0], 0.15, 1e-12);
}

TEST(DeviationLaw, MomentsSurviveAHighBitThatAllLowerOnesUndo)
{
    VdbHistogram source;
    source.Add(0x7FFFFFFF);
    const VdbTable table(VdbWordFormat::Unsigned(32), std::vector(32, 1.0));
    EXPECT_EQ(VdbComputeDistortion(table, source).meanError, 1);
    EXPECT_EQ(VdbComputeDistortion(table, source).rmse, 1);
}

TEST(DeviationLaw, AnOpenDrainLineIsLowBeforeEachByte)
{
    VdbHistogram ones;
    ones.Add(0xFFFF);
    // Bit 7 opens the second byte and is lost, and so bit 6 is too. Bit 8 follows a 1 and is kept.
    std::vector<double> p(16);
    p[6] = p[7] = p[8] = 1;
    const VdbTable table = MakeTable(VdbWordFormat::Unsigned(16), p, VdbPolarity::OPEN_DRAIN);
    EXPECT_EQ(VdbDeviationLaw(table, ones)[128 + 64], 1);
}

TEST(DeviationLaw, TakesTwentyBitsAndNoMore)
{
    const VdbTable widest(VdbWordFormat::Signed(20), std::vector(20, 0.1));
    const std::vector<double> law = VdbDeviationLaw(widest, VdbHistogram::Uniform());
    EXPECT_NEAR(std::accumulate(law.begin(), law.end(), 0.0), 1, 1e-9);
    EXPECT_NEAR(law[0], std::pow(0.9, 20), 1e-14);
    const VdbTable wider(VdbWordFormat::Signed(21), std::vector(21, 0.1));
    EXPECT_THAT([&] { VdbDeviationLaw(wider, VdbHistogram::Uniform()); },
                FailsWith("up to 20 bits"));
    EXPECT_THAT([&] { VdbDeviationLaw(widest, VdbHistogram()); }, FailsWith("no values"));
}

} // namespace

} // namespace ns3::vdb
