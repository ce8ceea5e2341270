// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-codec-support.h"
#include "vdb-test-support.h"

#include "ns3/vdb-solver.h"
#include "ns3/vdb-trace.h"

#include <map>
#include <numeric>

namespace ns3::vdb
{
namespace
{

const VdbWordFormat SIGNED_16 = VdbWordFormat::Signed(16);

VdbTable
SolveDithered(const VdbWordFormat& format, const std::string& bound)
{
    VdbProblem problem;
    problem.format = format;
    problem.bound = VdbBound::Parse(bound);
    problem.draws = VdbDraws::DITHERED;
    return VdbSolve(problem);
}

std::vector<int64_t>
DeliverAll(const PayloadCode& code, const std::vector<int64_t>& values, uint32_t number)
{
    std::vector<int64_t> delivered(values.size());
    for (size_t at = 0; at < values.size(); at += code.GetWords())
    {
        code.Deliver(number++ % SAMPLE_NUMBERS, &values[at], &delivered[at]);
    }
    return delivered;
}

TEST(Codec, AnyPayloadFitsAndIsDecodedAloneToWhatItsStepsDeliver)
{
    std::mt19937_64 random(1);
    for (int trial = 0; trial < 400; ++trial)
    {
        SCOPED_TRACE(trial);
        const auto [layout, tables] = MakeRandomFields(32, random);
        const auto code = std::make_shared<PayloadCode>(layout, tables);
        const std::vector<int64_t> values = MakeRoughSignal(layout, 400, random);
        const size_t capacityBytes = code->GetLeastBytes() + random() % (trial % 2 == 0 ? 8 : 200);
        const uint32_t first = SAMPLE_NUMBERS - 1 - random() % 800;
        std::vector<int64_t> decoded;
        for (const auto& payload : PackAll(code, values, capacityBytes, first))
        {
            ASSERT_LE(payload.size(), capacityBytes);
            const auto samples = code->Decode(payload.data(), payload.size());
            ASSERT_TRUE(samples);
            ASSERT_EQ(samples->firstNumber,
                      (first + decoded.size() / layout.GetWords()) % SAMPLE_NUMBERS);
            decoded.insert(decoded.end(), samples->values.begin(), samples->values.end());
        }
        ASSERT_EQ(decoded, DeliverAll(*code, values, first));
        ASSERT_EQ(DeliverAll(*code, decoded, first), decoded) << "a forwarder adds an error";
        for (size_t at = 0; at < values.size(); ++at)
        {
            const uint32_t word = at % layout.GetWords();
            const int64_t step = code->GetStep(first + at / layout.GetWords(), word);
            ASSERT_LE(std::abs(decoded[at] - values[at]), step / 2);
            ASSERT_GE(decoded[at], layout.GetFormat(word).GetMin());
            ASSERT_LE(decoded[at], layout.GetFormat(word).GetMax());
        }
    }
}

TEST(Codec, AWholeCycleDrawsEachStepAndDitherExactlyAsOftenAsTheTableSays)
{
    const VdbTable table = MakeDitheredTable(SIGNED_16, {{7, 0.3}, {78, 0.5}, {301, 0.1999}});
    const auto code = MakeCode(SIGNED_16, 2, table);
    // In the middle of the range each error names one dither. The ends are clamped.
    const int64_t sent[] = {12345, SIGNED_16.GetMax()};
    constexpr int64_t MOST = 150;
    std::vector<int64_t> counts[2] = {std::vector<int64_t>(2 * MOST + 1),
                                      std::vector<int64_t>(2 * MOST + 1)};
    int64_t* const byError[] = {&counts[0][MOST], &counts[1][MOST]};
    for (uint32_t number = 0; number < SAMPLE_NUMBERS; ++number)
    {
        int64_t received[2];
        code->Deliver(number, sent, received);
        ++byError[0][received[0] - sent[0]];
        ++byError[1][received[1] - sent[1]];
    }
    int64_t atOrAbove = 0;
    for (int64_t error = MOST; error >= -MOST; --error)
    {
        int64_t expected = 0;
        for (const auto& [step, share] : table.GetSteps())
        {
            const auto each = static_cast<int64_t>(share * SAMPLE_NUMBERS) / step;
            const int64_t twice = 2 * std::abs(error);
            expected += twice < step ? each : twice == step ? each / 2 : 0;
        }
        atOrAbove += expected;
        EXPECT_EQ(byError[0][error], expected) << error;
        EXPECT_EQ(byError[1][error], error > 0 ? 0 : error == 0 ? atOrAbove : expected) << error;
    }
}

TEST(Codec, ANestedTableCutsEachBitForItsNumbersRoundedDown)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(4);
    problem.draws = VdbDraws::NESTED;
    const auto code = MakeCode(problem.format, 1, VdbTable(problem, {1, 0.3, 2e-7, 5e-10}));
    uint32_t counts[5] = {};
    for (uint32_t number = 0; number < SAMPLE_NUMBERS; ++number)
    {
        ++counts[code->GetCut(number, 0)];
    }
    // 0.3 and 2e-7 of 2^24 are 5033164.8 and 3.4.
    EXPECT_THAT(counts, testing::ElementsAre(0, SAMPLE_NUMBERS - 5033164, 5033161, 3, 0));
    for (int64_t sent = -8; sent < 8; ++sent)
    {
        int64_t received = 0;
        code->Deliver(sent + 8, &sent, &received);
        const int64_t step = code->GetStep(sent + 8, 0);
        EXPECT_EQ(received, (sent & -step) + (step - 1) / 2);
    }
}

/// With 100,000 pairs, a mean or a correlation strays by 0.0032 of its deviation; 4.7 times that is
/// passed once in 400,000 checks.
TEST(Codec, ErrorsFollowTheLawWithNoBiasAndNoCorrelationWhateverTheData)
{
    constexpr size_t SAMPLES = 100000;
    const double tolerance = 4.7 / std::sqrt(SAMPLES);
    const VdbTable table = SolveDithered(SIGNED_16, "power:64,2");
    const auto code = MakeCode(SIGNED_16, 3, table);
    std::vector<int64_t> values;
    for (size_t i = 0; i < SAMPLES + 1; ++i)
    {
        const int64_t ramp = static_cast<int64_t>(i) / 2 - 25000;
        values.insert(values.end(), {1000, static_cast<int64_t>(i % 16) * 64, ramp});
    }
    // Three words of one node, and of nodes whose first numbers are near and far.
    std::vector<std::vector<double>> errors;
    for (const uint32_t first : {0U, 2U, 1U << 23})
    {
        const std::vector<int64_t> received = DeliverAll(*code, values, first);
        for (size_t word = 0; word < 3; ++word)
        {
            auto& column = errors.emplace_back();
            for (size_t at = word; at < values.size(); at += 3)
            {
                column.push_back(received[at] - values[at]);
            }
        }
    }
    const auto correlate = [](const double* a, const double* b) {
        return std::inner_product(a, a + SAMPLES, b, 0.0) / SAMPLES;
    };
    const double power = correlate(errors[0].data(), errors[0].data());
    for (size_t i = 0; i < errors.size(); ++i)
    {
        const double* column = errors[i].data();
        const double mean = std::accumulate(column, column + SAMPLES, 0.0) / SAMPLES;
        EXPECT_NEAR(mean / std::sqrt(power), 0, tolerance) << i;
        EXPECT_NEAR(correlate(column, column + 1) / power, 0, tolerance) << i;
        for (size_t j = 0; j < i; ++j)
        {
            EXPECT_NEAR(correlate(column, errors[j].data()) / power, 0, tolerance) << i << ' ' << j;
        }
        for (const double m : {0, 20, 64, 150})
        {
            double tail = 0;
            for (const auto& [step, share] : table.GetSteps())
            {
                tail += share * std::max(0.0, step - 2 * m - 1) / step;
            }
            const double seen =
                std::count_if(column, column + SAMPLES, [m](double e) { return std::abs(e) > m; });
            EXPECT_NEAR(seen / SAMPLES, tail, tolerance * std::sqrt(tail * (1 - tail))) << i;
        }
    }
}

TEST(Codec, ADamagedCutPaddedOrForeignPayloadIsRefused)
{
    std::mt19937_64 random(2);
    const auto code = MakeCode(SIGNED_16, 3, MakeDitheredTable(SIGNED_16, {{78, 1}}));
    const auto other = MakeCode(SIGNED_16, 3, MakeDitheredTable(SIGNED_16, {{77, 1}}));
    const VdbSampleLayout layout({VdbField::Words("x", SIGNED_16, 3)});
    for (auto payload : PackAll(code, MakeRoughSignal(layout, 600, random), 51))
    {
        EXPECT_FALSE(other->Decode(payload.data(), payload.size()));
        for (size_t bit = 0; bit < 8 * payload.size(); ++bit)
        {
            payload[bit / 8] ^= 1 << bit % 8;
            EXPECT_FALSE(code->Decode(payload.data(), payload.size()));
            payload[bit / 8] ^= 1 << bit % 8;
        }
        for (size_t size = 0; size < payload.size(); ++size)
        {
            EXPECT_FALSE(code->Decode(payload.data(), size));
        }
        payload.push_back(0);
        EXPECT_FALSE(code->Decode(payload.data(), payload.size()));
    }
}

TEST(Codec, UniformNoiseCostsNoMoreThanFixedWidthsAndTheHeader)
{
    std::mt19937_64 random(3);
    for (const auto& [bits, words] : {std::pair{16U, 3U}, {8U, 1U}, {11U, 1U}, {32U, 2U}})
    {
        std::vector<int64_t> values(6000);
        std::generate(values.begin(), values.end(), [&, shift = 64 - bits] {
            return random() >> shift;
        });
        const auto code = MakeCode(VdbWordFormat::Unsigned(bits), words);
        const size_t samples = values.size() / words;
        const size_t full = (114 - 5) * 8 / (bits * words);
        const Payloads payloads = PackAll(code, values, 114);
        ASSERT_EQ(payloads.size(), (samples + full - 1) / full) << bits;
        for (const auto& payload : payloads)
        {
            const size_t count = code->Decode(payload.data(), payload.size())->values.size();
            EXPECT_EQ(payload.size(), 5 + (count * bits + 7) / 8) << bits;
        }
    }
}

TEST(Codec, TheFirstPayloadOfAQuietSignalIsPredictedUnderACoarseStep)
{
    const auto code = MakeCode(SIGNED_16, 1, MakeDitheredTable(SIGNED_16, {{8191, 1}}));
    for (uint32_t firstNumber = 0; firstNumber < 20; ++firstNumber)
    {
        // Fixed widths would take four bits a word, and three payloads.
        EXPECT_THAT(PackAll(code, std::vector<int64_t>(600, 7), 114, firstNumber),
                    testing::SizeIs(1));
    }
}

TEST(Codec, APayloadTakesNoSampleAfterOneThatDidNotFitNorOverItsMost)
{
    const auto code = MakeCode(SIGNED_16, 1);
    Encoder encoder(code, 0);
    const int64_t quiet = 0;
    const int64_t loud = 30000;
    EXPECT_FALSE(encoder.Add(&quiet)) << "before Start()";
    encoder.Start(code->GetLeastBytes() - 1);
    EXPECT_FALSE(encoder.Add(&quiet));
    EXPECT_THAT(encoder.Finish(), testing::IsEmpty());

    encoder.Start(12);
    for (int i = 0; i < 20; ++i)
    {
        ASSERT_TRUE(encoder.Add(&quiet));
    }
    EXPECT_FALSE(encoder.Add(&loud));
    EXPECT_FALSE(encoder.Add(&quiet));
    EXPECT_EQ(encoder.GetNumber(), 20);
    const int64_t tooLarge = 32768;
    EXPECT_THAT([&] { encoder.Add(&tooLarge); }, FailsWith("32768 does not fit"));

    const Payloads payloads = PackAll(code, std::vector<int64_t>(40000, 7), 1000);
    ASSERT_EQ(payloads.size(), 2);
    EXPECT_EQ(code->Decode(payloads[0].data(), payloads[0].size())->values,
              std::vector<int64_t>(32767, 7));
}

TEST(Codec, RealTracesTakeFewBits)
{
    SKIP_WITHOUT_DATA();
    VdbTraceOptions options;
    options.columns = "4,5,6";
    options.scale = 1600;
    const std::vector<int64_t> wisdm =
        VdbTrace::Read(GetDataPath("traces/data_1600_accel_phone.txt"), SIGNED_16, options)
            .GetValues();
    const auto table = MakeCode(SIGNED_16, 3, SolveDithered(SIGNED_16, "power:64,2"));
    EXPECT_LE(CountBitsPerWord(PackAll(table, wisdm, 114), wisdm.size()), 4.2);
    EXPECT_GE(wisdm.size() / 3.0 / PackAll(table, wisdm, 51).size(), 28);
    EXPECT_LE(CountBitsPerWord(PackAll(MakeCode(SIGNED_16, 3), wisdm, 114), wisdm.size()), 11.4);

    const VdbWordFormat format = VdbWordFormat::Unsigned(11);
    const std::vector<int64_t> ecg =
        VdbTrace::Read(GetDataPath("traces/mitbih_100_v5.txt"), format).GetValues();
    EXPECT_LE(CountBitsPerWord(PackAll(MakeCode(format, 1), ecg, 114), ecg.size()), 4.1);
}

} // namespace
} // namespace ns3::vdb
