// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Nested tables on a bus: who gets the restored word, who sees the wire, and what is saved.

#include "i2c-test-bus.h"
#include "model/table/vdb-nested.h"
#include "model/vdb-model-access.h"
#include "spi-test-bus.h"
#include "vdb-error-reference.h"

#include <random>
#include <sstream>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;

VdbTable
MakeNested(const VdbWordFormat& format, std::vector<double> p)
{
    VdbProblem problem;
    problem.format = format;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.draws = VdbDraws::NESTED;
    p.resize(format.GetBits());
    return {problem, p};
}

/// The middle of all values that would have put the same bits on an open-drain line.
int64_t
RestoreByBruteForce(const VdbWordFormat& format, int64_t sent, uint32_t cut)
{
    const auto arrive = [&](int64_t value) {
        return ReceiveBitByBit(format,
                               VdbPolarity::OPEN_DRAIN,
                               format.ToWord(value),
                               (1U << cut) - 1);
    };
    std::vector<int64_t> alike;
    for (int64_t value = format.GetMin(); value <= format.GetMax(); ++value)
    {
        if (arrive(value) == arrive(sent))
        {
            alike.push_back(value);
        }
    }
    return std::floor((alike.front() + alike.back()) / 2.0);
}

VdbLink
WithCurve(VdbLink link)
{
    link.termination = VdbTermination::CURVE;
    link.curve = {{0, 4e-9}, {0.01, 2e-9}, {0.5, 1e-9}};
    return link;
}

} // namespace

TEST(NestedBus, ThePollerGetsRestoredWordsWhileTheWireShowsTheCuts)
{
    std::mt19937 random(1);
    for (const VdbWordFormat& format :
         {VdbWordFormat::Signed(10), VdbWordFormat(10, false, VdbWordFormat::ByteOrder::LITTLE, 3)})
    {
        for (uint32_t cut = 0; cut <= 10; ++cut)
        {
            std::vector<int64_t> values = {format.GetMax(), format.GetMin()};
            while (values.size() < 12)
            {
                const uint32_t word = random();
                values.push_back(format.ToValue((word | word >> 10) % 1024)); // Mostly ones
            }
            // A target that stretches the clock before each byte changes nothing.
            const TestBus bus;
            bus.target->SetAttribute("ByteStretch", TimeValue(MicroSeconds(cut % 2 * 20)));
            bus.Install(MakeNested(format, std::vector<double>(cut, 1)));
            WordLog log;
            I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace(format, values, 2), 400)
                ->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
            std::ostringstream pcap;
            bus.helper.WritePcap(pcap, bus.channel);
            Simulator::Run();

            ASSERT_EQ(log.words.size(), values.size());
            for (const auto& [sent, received] : log.words)
            {
                EXPECT_EQ(received, RestoreByBruteForce(format, sent, cut)) << sent << ' ' << cut;
            }
            const std::string file = pcap.str(); // It ends with the last word.
            EXPECT_EQ(format.Read(reinterpret_cast<const uint8_t*>(&file[file.size() - 2])),
                      format.ToValue(ReceiveBitByBit(format,
                                                     VdbPolarity::OPEN_DRAIN,
                                                     format.ToWord(values.back()),
                                                     (1U << cut) - 1)));
        }
    }
}

TEST(NestedBus, ACrcIsJudgedOnTheWire)
{
    // Cut zeros arrive as they were sent, so the CRC is right although the restored word differs.
    for (const auto& [value, failures] : {std::pair(0x6700, 0U), {0x6705, 1U}})
    {
        const TestBus bus(MakeLinkForAnySensor());
        const VdbWordFormat format = VdbWordFormat::Unsigned(16);
        const auto poller = I2cHelper::InstallSensor(bus.controller,
                                                     bus.target,
                                                     VdbSensor::Load("sht31"),
                                                     VdbTrace(format, {value, value}, 2),
                                                     {10});
        bus.Install(MakeNested(format, {1, 1, 1, 1}));
        WordLog log;
        poller->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
        Simulator::Run();
        EXPECT_EQ(log.words.at(0).second, 0x6707);
        EXPECT_EQ(poller->GetCrcFailures(), failures);
    }
}

TEST(NestedBus, SavesExactlyWhatIsPredictedAndWhatItsGainsSumTo)
{
    // Each value meets each of eight evenly spread numbers once, so the run is the exact mean.
    const VdbWordFormat format = VdbWordFormat::Signed(12);
    const VdbTable table = MakeNested(format, {1, .875, .875, .5, .5, .375, .25, .25, .125, .125});
    const std::vector<int64_t> values = {-1, 0x2B6, -0x400, 0x0F1, 0x55F};
    VdbLink gated;
    gated.gate = VdbGate::BOTH;
    VdbLink leaky;
    leaky.leakageA = 10e-6;
    for (const VdbLink& link : {VdbLink(), gated, leaky, WithCurve({})})
    {
        const auto getSdaJ = [&](const VdbTable& applied) {
            const TestBus bus(link);
            const auto model = CreateObject<VdbErrorModel>();
            model->SetTable(applied);
            ModelAccess::SetCutSource(
                *model,
                [cuts = NestedSampler(applied, 0), count = uint64_t{0}]() mutable {
                    return cuts.GetCut(count++ << 61);
                });
            bus.target->SetReadErrorModel(model);
            I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace(format, values), 400, 40);
            Simulator::Run();
            return bus.channel->GetEnergy().sdaJ / 40;
        };
        EXPECT_NEAR(getSdaJ(MakeNested(format, {})) - getSdaJ(table),
                    link.PredictSavingJ(table, values),
                    1e-20);

        // Gains are for a word amid a long read.
        VdbProblem problem = table.GetProblem();
        problem.objective = VdbObjective::ENERGY;
        problem.source = VdbTrace(format, values).GetHistogram();
        const std::vector<VdbGain> gains = link.Fit(problem).gains;
        double sumJ = 0;
        for (uint32_t bit = 0; bit < 12; ++bit)
        {
            sumJ += gains[bit](table.GetProbabilities()[bit]);
        }
        EXPECT_NEAR(sumJ, link.PredictSavingJ(table, *problem.source, 1e9) / 1e9, 1e-18);
    }
}

TEST(NestedBus, OnACurveACutBitCostsTheLastPointAndAnyOtherTheFirst)
{
    SpiTestBus bus(WithCurve(VdbLink::Spi()));
    bus.Fill({0b10110101});
    bus.Install(MakeNested({}, {1, 1, 1, 1e-12}));
    const auto read = bus.Run(SpiTransfer::ReadRegisters(0, 0x80, 1));
    EXPECT_THAT(read->data, ElementsAre(0b10110011));
    EXPECT_THAT(read->GetWireData(), ElementsAre(0b10110000));
    EXPECT_NEAR(bus.channel->GetEnergy().misoJ, 3 * 1e-9 + 5 * 4e-9, 1e-20);
    EXPECT_NEAR(
        bus.channel->GetLink().PredictSavingJ(MakeNested({}, {0.5}), VdbHistogram::Uniform()),
        0.5 * 3e-9,
        1e-20);
}

TEST(NestedBus, NoiseCannotBeNested)
{
    const VdbTable table = MakeNested({}, {0.5});
    for (const auto termination :
         {VdbTermination::POTENTIOMETER, VdbTermination::RATE, VdbTermination::SWING})
    {
        VdbLink link = termination == VdbTermination::SWING ? VdbLink::Spi() : VdbLink();
        link.termination = termination;
        EXPECT_THAT([&] { link.Fit(table.GetProblem()); }, FailsWith("cannot be nested"));
        EXPECT_THAT([&] { link.PredictSavingJ(table, VdbHistogram::Uniform()); },
                    FailsWith("cannot be nested"));
    }
}

TEST(DitheredTable, IsRefusedOnEitherBus)
{
    VdbProblem problem;
    problem.draws = VdbDraws::DITHERED;
    const VdbTable table(problem, std::vector<VdbStep>{{3, 1}});
    for (const VdbLink& link : {VdbLink(), VdbLink::Spi()})
    {
        EXPECT_THAT([&] { link.Fit(problem); }, FailsWith("on a bus"));
    }
    const TestBus bus;
    EXPECT_THAT([&] { bus.Install(table); }, FailsWith("dithered"));
}

} // namespace ns3::vdb
