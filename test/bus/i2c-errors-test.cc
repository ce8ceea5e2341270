// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/vdb-statistics.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;

const VdbWordFormat FORMAT(10, true, VdbWordFormat::ByteOrder::LITTLE, 3);
const std::vector<double> P = {0.5, 0.1, 0.4, 0, 0.3, 0.35, 0.2, 0.02, 0.25, 0.05};
const VdbTrace TRACE(FORMAT, {-512, -1, 0, 511, 0x155, -100, 0x1B6, 63, 28}, 3);

/// Sends the trace many times, and counts each value of received - sent.
std::map<int64_t, uint64_t>
CountDeviations(const TestBus& bus, const VdbTrace& trace, uint64_t samples)
{
    WordLog log;
    I2cHelper::InstallSensor(bus.controller, bus.target, trace, 1000, samples)
        ->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
    Simulator::Run();
    std::map<int64_t, uint64_t> counts;
    for (const auto& [sent, received] : log.words)
    {
        ++counts[received - sent];
    }
    return counts;
}

std::map<int64_t, double>
FindLawByBruteForce(const VdbTable& table, VdbPolarity polarity)
{
    std::map<int64_t, double> law;
    for (const auto& [drawn, chance] : ListDraws(table))
    {
        for (const int64_t sent : TRACE.GetValues())
        {
            const uint32_t received = ReceiveBitByBit(FORMAT, polarity, FORMAT.ToWord(sent), drawn);
            law[FORMAT.ToValue(received) - sent] += chance / TRACE.GetValues().size();
        }
    }
    return law;
}

VdbLink
MakeLink(VdbTermination termination)
{
    VdbLink link;
    link.termination = termination;
    link.curve = {{0, 2e-9}, {0.1, 1e-9}, {0.5, 0.6e-9}};
    link.switchPowerW = 0;
    return link;
}

double
MeasureEnergyJ(const VdbLink& link, const std::optional<VdbTable>& table, uint64_t samples)
{
    const TestBus bus(link);
    if (table)
    {
        bus.Install(*table);
    }
    CountDeviations(bus, TRACE, samples);
    return bus.channel->GetEnergy().GetTotalJ() / samples;
}

} // namespace

TEST(I2cErrors, EachPolarityFollowsTheLawFoundByBruteForce)
{
    for (const VdbPolarity polarity : POLARITIES)
    {
        for (const uint32_t maxFlips : {10, 2})
        {
            SCOPED_TRACE(testing::Message()
                         << "polarity " << static_cast<int>(polarity) << ", cap " << maxFlips);
            const TestBus bus;
            const VdbTable table = MakeTable(FORMAT, P, VdbPolarity::SYMMETRIC, maxFlips);
            bus.Install(table);
            if (polarity != VdbPolarity::OPEN_DRAIN) // That one is the switch's own.
            {
                bus.target->GetErrorModels().front()->SetPolarity(polarity);
            }
            ExpectLaw(FindLawByBruteForce(table, polarity), CountDeviations(bus, TRACE, 90000));
        }
    }
}

TEST(I2cErrors, ACurveTakesTheTablesPolarity)
{
    const TestBus bus(MakeLink(VdbTermination::CURVE));
    const VdbTable table = MakeTable(FORMAT, P, VdbPolarity::ZERO_TO_ONE);
    bus.Install(table);
    ExpectLaw(FindLawByBruteForce(table, VdbPolarity::ZERO_TO_ONE),
              CountDeviations(bus, TRACE, 30000));
}

TEST(I2cErrors, EachBlockHasItsOwnTableOrNone)
{
    TestBus bus;
    bus.Fill(std::vector<uint8_t>(10, 0xFF));
    const auto install = [&bus](uint8_t first, uint32_t size, uint32_t bits, uint32_t lostBit) {
        std::vector<double> p(bits);
        p[lostBit] = 1;
        VdbHelper helper;
        helper.SetTable({VdbWordFormat::Unsigned(bits), p});
        helper.SetRegisters(first, size);
        helper.Install(bus.devices);
    };
    install(7, 2, 8, 7);
    install(1, 4, 16, 15);
    bus.target->SetRegisterBlock(5, 1, nullptr);
    const auto read = [&bus](uint8_t first, uint32_t size) {
        return bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, first, size))->messages[1].data;
    };
    EXPECT_THAT(read(0, 10),
                ElementsAre(0xFF, 0x7F, 0xFF, 0x7F, 0xFF, 0xFF, 0xFF, 0x7F, 0x7F, 0xFF));
    EXPECT_THAT(read(2, 3), ElementsAre(0xFF, 0x7F, 0xFF)); // It starts inside a word.
    EXPECT_THAT(read(1, 3), ElementsAre(0x7F, 0xFF, 0xFF)); // It ends inside one.
    bus.target->SetWriteCallback(
        MakeCallback(+[](const std::vector<uint8_t>& all) -> uint32_t { return all.size(); }));
    EXPECT_EQ(bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {7, 0xFF}))->wire.back().value, 0xFF);
    EXPECT_THAT([&] { install(4, 2, 8, 0); }, FailsWith("overlaps the block at 1"));
}

TEST(I2cErrors, APotentiometerMisreadsARiseFromLowAndMakesFalseStopsOnlyWithNoGate)
{
    // The line has 826 ns to rise to 1.26 V, against a leak of 2 uA.
    const auto misread = [](double tap) {
        const double ohm = 100e3 * tap / 256;
        const double sampledV = (1.8 - 2e-6 * ohm) * (1 - std::exp(-826e-9 / (ohm * 100e-12)));
        return std::erfc((sampledV - 1.26) / 0.02 / std::sqrt(2)) / 2;
    };
    // Tap 16 is the last whose rise is misread at most 0.5 of the time, within the tolerance.
    ASSERT_LE(misread(16 * 1.05), 0.5);
    ASSERT_GT(misread(17 * 1.05), 0.5);
    for (const VdbGate gate : {VdbGate::AUTO, VdbGate::NONE})
    {
        VdbLink link = MakeLink(VdbTermination::POTENTIOMETER);
        link.gate = gate;
        const TestBus bus(link);
        bus.Install(MakeTable({}, {0.5, 0, 0, 0.5, 0, 0, 0, 0}));
        // Bit 0 follows a 0. Bit 3 follows a 1, so its line is high already.
        const auto counts = CountDeviations(bus, VdbTrace({}, {0b00011001}), 50000);
        ExpectLaw({{0, 1 - misread(16)}, {-1, misread(16)}}, counts);
        EXPECT_EQ(bus.channel->GetLateEdges(), gate == VdbGate::NONE ? counts.at(-1) : 0);
    }
}

TEST(I2cErrors, APotentiometerRefusesACapOnFlips)
{
    const TestBus bus(MakeLink(VdbTermination::POTENTIOMETER));
    EXPECT_THAT([&] { bus.Install(MakeTable(FORMAT, P, VdbPolarity::ONE_TO_ZERO, 2)); },
                FailsWith("max-flips"));
}

TEST(I2cErrors, ThePredictedSavingIsTheMeanOfTheSimulatedOne)
{
    constexpr uint64_t SAMPLES = 90000;
    for (const uint32_t maxFlips : {10, 2})
    {
        const VdbLink link = MakeLink(VdbTermination::SWITCH);
        const VdbTable table = MakeTable(FORMAT, P, VdbPolarity::OPEN_DRAIN, maxFlips);
        // A word saves from 0 to 23 nJ, so by Hoeffding this fails once in a billion.
        const double toleranceJ = 23e-9 * std::sqrt(3 * std::log(2e9) / 2 / SAMPLES);
        EXPECT_NEAR(MeasureEnergyJ(link, {}, 3) - MeasureEnergyJ(link, table, SAMPLES),
                    link.PredictSavingJ(table, TRACE.GetHistogram(), 3),
                    toleranceJ);
    }
}

TEST(I2cErrors, ACurvePricesEachDataBit)
{
    const VdbLink link = MakeLink(VdbTermination::CURVE);
    const VdbTable table = MakeTable(FORMAT, {0.05, 0.1, 0.3, 1, 0, 0, 0, 0, 0, 0});
    const double savedJ = 3 * (0.5e-9 + 1e-9 + 1.2e-9 + 1.4e-9);
    const VdbTable zeros = MakeTable(FORMAT, std::vector<double>(10));
    EXPECT_NEAR(MeasureEnergyJ(link, zeros, 3) - MeasureEnergyJ(link, table, 3), savedJ, 1e-20);
    EXPECT_NEAR(link.PredictSavingJ(table, TRACE.GetHistogram(), 3), savedJ, 1e-20);
}

} // namespace ns3::vdb
