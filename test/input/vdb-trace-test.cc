// SPDX-License-Identifier: GPL-2.0-only

#include "helper/input/vdb-formats.h"
#include "vdb-words-support.h"

#include "ns3/vdb-trace.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

TEST(Trace, RefusesValuesThatMakeNoSamples)
{
    EXPECT_THAT([] { VdbTrace({}, {}); }, FailsWith("at least one sample"));
    EXPECT_THAT([] { VdbTrace({}, {1, 2, 3}, 2); }, FailsWith("whole samples"));
    EXPECT_THAT([] { VdbTrace({}, {1}, 1, "", {"", {"x", "y"}}); }, FailsWith("2 names"));
    EXPECT_THAT([] { VdbTrace({}, {1, 256}); }, FailsWith("256 does not fit"));
}

TEST(Trace, KeepsTheWidestWordsOfALongFile)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a", Repeat("0,1,4294967295\n", 100000));
    const VdbTrace trace = VdbTrace::Read(path, VdbWordFormat::Unsigned(32), {"1-3"});
    ASSERT_EQ(trace.GetSamples(), 100000U);
    EXPECT_EQ(trace.GetValues().back(), 4294967295);
    EXPECT_EQ(trace.GetHistogram().GetCounts().at(1), 100000U);
}

TEST(Trace, MayBePassedOnSampleBySample)
{
    const ScratchFolder folder;
    std::vector<int64_t> words;
    const auto stream = [&](const std::string& bytes) {
        words.clear();
        ReadRows(folder.Write("a", bytes), {}, {"y,x"}, [&](const std::vector<int64_t>& sample) {
            words.insert(words.end(), sample.begin(), sample.end());
        });
    };
    stream(RunProcess({"gzip"}, "x,y\n1,2\n3,4\n").out);
    EXPECT_THAT(words, testing::ElementsAre(2, 1, 4, 3));
    // A word that does not fit is never passed on.
    EXPECT_THAT([&] { stream("x,y\n1,2\n3,400\n5,6\n"); }, FailsWith("line 3: 400"));
    EXPECT_THAT(words, testing::ElementsAre(2, 1));
}

TEST(Trace, CountsNarrowAndWideValues)
{
    using testing::Pair;
    for (const int64_t far : {5, 2000000000})
    {
        EXPECT_THAT(VdbTrace(VdbWordFormat::Signed(32), {far, -3, far}).GetHistogram().GetCounts(),
                    testing::ElementsAre(Pair(-3, 1), Pair(far, 2)));
    }
}

TEST(SyntheticTrace, HasGravityOnTheSecondAxisInEveryFormat)
{
    for (uint32_t bits = 1; bits <= VdbWordFormat::MAX_BITS; ++bits)
    {
        for (const bool isSigned : {false, true})
        {
            const VdbWordFormat format(bits, isSigned);
            const VdbTrace trace = VdbTrace::Synthetic(format, 2000);
            double sum = 0;
            for (size_t i = 1; i < trace.GetValues().size(); i += 3)
            {
                sum += static_cast<double>(trace.GetValues()[i] - format.GetMin());
            }
            // The steps average out to under 0.01 g, and a word is rounded down by under 1.
            const double g = std::ldexp(1, static_cast<int>(bits) - 2);
            EXPECT_NEAR(sum / 2000, 3 * g - 0.5, 0.01 * g + 0.5) << format.ToString();
        }
    }
}

TEST(SyntheticTrace, IsTheSameOnEveryMachine)
{
    std::string text;
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(32));
    for (const int64_t value : trace.GetValues())
    {
        text += std::to_string(value) + ' ';
    }
    EXPECT_EQ(Digest(text), "163cf21a08fbb786");
}

} // namespace

} // namespace ns3::vdb
