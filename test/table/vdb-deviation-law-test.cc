// SPDX-License-Identifier: GPL-2.0-only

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
    const auto read = [&](uint32_t word) {
        return problem.unsignedLoss ? word : format.ToValue(word);
    };
    for (const auto& [drawn, chance] : ListDraws(table))
    {
        for (const auto& [value, count] : source.GetCounts())
        {
            const uint32_t sent = format.ToWord(value);
            const uint32_t received = ReceiveBitByBit(format, problem.polarity, sent, drawn);
            law[std::abs(read(received) - read(sent))] += chance * count / source.GetTotal();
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
        double beyond = 0;
        for (size_t m = law.size(); m-- > 0; beyond += expected[m])
        {
            // The brute force adds up to 2^20 terms, each with a rounding of 2^-53.
            ASSERT_NEAR(law[m], expected[m], 0x1p-33 * expected[m]) << seed << " at " << m;
            ASSERT_NEAR(tail[m], beyond, 0x1p-33 * beyond) << seed << " at " << m;
        }
    }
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
