// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Whole runs with each termination, against laws and counts that are worked out here.

#include "i2c-test-bus.h"
#include "model/circuit/vdb-termination.h"
#include "vdb-error-reference.h"

#include "ns3/vdb-solver.h"
#include "ns3/vdb-statistics.h"

#include <sstream>

namespace ns3::vdb
{

namespace
{

using Law = std::map<int64_t, double>;

VdbLink
MakeLink(VdbTermination termination)
{
    VdbLink link = termination == VdbTermination::SWING ? VdbLink::Spi() : VdbLink();
    link.termination = termination;
    link.gate = VdbGate::NONE; // The laws here are of a line that goes on rising.
    return link;
}

double
Q(double sigmas)
{
    return std::erfc(sigmas / std::sqrt(2)) / 2;
}

/// The law of the bits that change in one byte of a 16-bit word, on a link with default values.
Law
GetByteLaw(const VdbLink& link,
           const std::vector<double>& p,
           const std::vector<double>& settings,
           int lowestBit,
           uint32_t sent)
{
    constexpr double PULLUP_OHM = 300e-9 / 0.8473 / 100e-12;
    const bool isRate = link.termination == VdbTermination::RATE;
    Law law = {{0, 1}};
    double volts = 0;
    for (int bit = 7; bit >= 0; --bit)
    {
        const bool isOne = ((sent >> bit) & 1) != 0;
        double changes = isOne ? p[lowestBit + bit] : 0;
        if (link.termination == VdbTermination::SWING)
        {
            changes = Q(settings[lowestBit + bit] / 0.04);
        }
        else if (link.termination != VdbTermination::SWITCH)
        {
            const double rcS = (isRate ? PULLUP_OHM : settings[lowestBit + bit]) * 100e-12;
            const double lowS = isRate ? settings[lowestBit + bit] : 1.3e-6;
            const double settledV = 1.8 - 2e-6 * rcS / 100e-12; // Against the leak
            const auto rise = [&](double s) {
                return settledV - (settledV - volts) * std::exp(-s / rcS);
            };
            changes = isOne ? Q((rise(lowS - 474e-9) - 1.26) / 0.02) : 0;
            volts = isOne ? rise(lowS + 1.2e-6) : 0;
        }
        Law next;
        for (const auto& [changed, chance] : law)
        {
            const bool wasHigh = (((sent ^ changed) >> (bit + 1)) & 1) != 0;
            const double share =
                link.termination == VdbTermination::SWITCH && wasHigh ? 0 : changes;
            next[changed] += chance * (1 - share);
            if (share > 0)
            {
                next[changed | 1 << bit] += chance * share;
            }
        }
        law = next;
    }
    return law;
}

/// Sends a trace once, and returns the energy of the bus without the termination's own draw.
double
Send(const VdbLink& link,
     const VdbTrace& trace,
     const VdbTable* table,
     WordLog& log,
     uint32_t burst)
{
    const auto bus = VdbBusHelper::Create(link);
    const NetDeviceContainer devices = bus->Install(CreateObject<Node>(), CreateObject<Node>());
    if (table != nullptr)
    {
        VdbHelper helper;
        helper.SetTable(*table);
        helper.Install(devices);
        VdbHelper::AssignStreams(devices, 0);
    }
    VdbBusHelper::InstallApplications(devices.Get(0), devices.Get(1), {}, trace, {400, 0, burst})
        .poller->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
    Simulator::Run();
    const VdbBusEnergy energy = VdbBusHelper::GetChannel(devices.Get(0))->GetBusEnergy();
    Simulator::Destroy();
    return energy.GetTotalJ() - energy.switchJ;
}

VdbTrace
ReadEveryThirdOfWisdm()
{
    const VdbTrace whole = VdbTrace::Read(GetDataPath("traces/data_1600_accel_phone.txt"),
                                          VdbWordFormat::Signed(16),
                                          {"4,5,6", 1600});
    std::vector<int64_t> values;
    for (size_t i = 0; i < whole.GetValues().size(); ++i)
    {
        if (i % 9 < 3)
        {
            values.push_back(whole.GetValues()[i]);
        }
    }
    return {whole.GetFormat(), values, 3};
}

class Lever : public testing::TestWithParam<VdbTermination>
{
};

} // namespace

TEST_P(Lever, FollowsItsLawKeepsItsBoundAndSavesAsPredictedOnWisdm)
{
    SKIP_WITHOUT_DATA();
    static const VdbTrace trace = ReadEveryThirdOfWisdm();
    VdbLink link = MakeLink(GetParam());
    link.activePowerW = 1e-3;
    link.tolerance = 0; // With fine steps too, a run has all the errors that its table allows.
    link.taps = 1024;
    VdbProblem problem;
    problem.format = trace.GetFormat();
    problem.bound = VdbBound::Parse("power:64,2");
    problem.objective = VdbObjective::ENERGY;
    problem.source = trace.GetHistogram();
    VdbSolverOptions options;
    options.repeatable = true;
    options.timeLimitS = 0.3;
    options.trim = 0; // So that the high byte has errors too
    const VdbTable table = VdbSolve(link.Fit(problem), options);

    WordLog log;
    const double plainJ = Send(link, trace, nullptr, log, 1);
    log.words.clear();
    const double savedJ = plainJ - Send(link, trace, &table, log, 1);
    const double predictedJ = trace.GetSamples() * link.PredictSavingJ(table, trace.GetValues(), 3);
    std::cout << "Saved over predicted: " << savedJ / predictedJ << '\n';
    EXPECT_NEAR(savedJ / predictedJ, 1, GetParam() == VdbTermination::SWITCH ? 0.01 : 1e-6);

    VdbStatistics deviations;
    for (const auto& [sent, received] : log.words)
    {
        deviations.Add(sent, received);
    }
    EXPECT_EQ(deviations.GetWords(), trace.GetValues().size());
    EXPECT_TRUE(deviations.Holds(problem.bound));
    for (const int lowestBit : {0, 8})
    {
        std::array<double, 256> shares{};
        std::map<int64_t, uint64_t> counts;
        for (const auto& [sent, received] : log.words)
        {
            shares[(sent >> lowestBit) & 0xFF] += 1.0 / log.words.size();
            ++counts[((sent ^ received) >> lowestBit) & 0xFF];
        }
        const std::vector<double> settings = link.GetSettings(table);
        Law law;
        for (uint32_t sent = 0; sent < 256; ++sent)
        {
            for (const auto& [changed, chance] :
                 GetByteLaw(link, table.GetProbabilities(), settings, lowestBit, sent))
            {
                law[changed] += shares[sent] * chance;
            }
        }
        EXPECT_GT(counts.size(), 1U);
        ExpectLaw(law, counts);
    }
}

INSTANTIATE_TEST_SUITE_P(Each,
                         Lever,
                         testing::Values(VdbTermination::SWITCH,
                                         VdbTermination::POTENTIOMETER,
                                         VdbTermination::RATE,
                                         VdbTermination::SWING),
                         [](const auto& test) { return GetName(test.param); });

TEST(Prediction, IsExactForBurstsOfPaddedLittleEndianWords)
{
    const VdbWordFormat format(12, true, VdbWordFormat::ByteOrder::LITTLE, 3);
    std::vector<int64_t> values;
    values.reserve(96);
    for (uint32_t i = 0; i < 96; ++i)
    {
        values.push_back(format.ToValue(i * i * 2654435761U >> 9));
    }
    const VdbTrace trace(format, values, 3);
    const VdbTable table =
        MakeTable(format, {0.5, 0.4, 0.3, 0.1, 0.02, 1e-3, 0.2, 1e-5, 1e-7, 0, 0.01, 0});
    for (const auto termination : {VdbTermination::RATE, VdbTermination::SWING})
    {
        for (const uint32_t burst : {1, 8})
        {
            const VdbLink link = MakeLink(termination);
            WordLog log;
            const double savedJ =
                Send(link, trace, nullptr, log, burst) - Send(link, trace, &table, log, burst);
            EXPECT_NEAR(savedJ * burst / 32 / link.PredictSavingJ(table, values, 3 * burst),
                        1,
                        1e-9);
        }
    }
}

TEST(Rate, AReadSavesWhatACountByHandGives)
{
    VdbLink link = MakeLink(VdbTermination::RATE);
    link.activePowerW = 2e-3;
    std::array<I2cEnergy, 2> energy;
    std::array<Time, 2> duration;
    for (const int hasTable : {0, 1})
    {
        TestBus bus(link);
        bus.Fill({0b00000001});
        if (hasTable == 1)
        {
            bus.Install(MakeTable({}, {0, 0, 0, 0, 0, 0, 0, 0.5}));
        }
        duration[hasTable] = bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1))->duration;
        energy[hasTable] = bus.channel->GetEnergy();
    }
    // RC is at most 371.8 ns, and the line tends to 1.7926 V. It reaches 1.26 V after 451.2 ns, and
    // is free of errors after 565.3 ns. It starts at 474 ns.
    const double savedS = 7 * (1300e-9 - 1040e-9) + (1300e-9 - 926e-9);
    const double lowW = 1.8 * 1.8 / link.GetPullupOhm();
    EXPECT_NEAR((duration[0] - duration[1]).GetSeconds(), savedS, 1e-15);
    EXPECT_NEAR(energy[0].sclJ - energy[1].sclJ, lowW * savedS, 1e-18);
    EXPECT_NEAR(energy[0].activeJ - energy[1].activeJ, 2e-3 * savedS, 1e-18);
    // The one 1 finishes its rise in the NACK, but for a hundred-thousandth.
    EXPECT_NEAR(energy[0].sdaJ - energy[1].sdaJ, lowW * (savedS - 260e-9), 2e-5 * 324e-12);
    EXPECT_EQ(energy[1].switchJ, 0);
}

TEST(Attributes, SetTheMembersOfEachLever)
{
    const auto getLink = [](const std::string& text) {
        ObjectFactory factory;
        std::istringstream in(text);
        in >> factory;
        return factory.Create<VdbBusChannel>()->GetLink();
    };
    VdbLink i2c = MakeLink(VdbTermination::RATE);
    i2c.activePowerW = 1e-3;
    i2c.gate = VdbGate::SDA;
    i2c.mayStretch = false;
    i2c.ignoresCrc = true;
    i2c.tolerance = 0.1;
    i2c.dataValidS = 200e-9;
    i2c.lowTimeS = 900e-9;
    EXPECT_TRUE(getLink("ns3::I2cChannel[Termination=rate|ActivePowerW=1e-3|Tolerance=0.1|"
                        "MayStretch=false|IgnoreCrc=true|"
                        "DataValidTimeS=200e-9|LowTimeS=900e-9]") == i2c);

    VdbLink spi = VdbLink::Spi();
    EXPECT_TRUE(getLink("ns3::SpiChannel") == spi);
    spi.spiMode = 3;
    spi.swingV = 0.9;
    spi.taps = 16;
    spi.clockHz = 1e6;
    EXPECT_TRUE(getLink("ns3::SpiChannel[Mode=3|SwingV=0.9|Taps=16|ClockHz=1e6]") == spi);
    Simulator::Destroy();
}

TEST(Stretch, BeforeAWrittenByteLeavesSdaAtItsFirstBit)
{
    const auto getSdaJ = [](uint8_t byte, Time stretch) {
        TestBus bus;
        bus.target->SetAttribute("ByteStretch", TimeValue(stretch));
        bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {byte}));
        return bus.channel->GetEnergy().sdaJ;
    };
    const double lowJ = 1.8 * 1.8 / VdbLink().GetPullupOhm() * 1e-3;
    EXPECT_NEAR(getSdaJ(0x66, MilliSeconds(1)) - getSdaJ(0x66, Time(0)), lowJ, 1e-18);
    EXPECT_NEAR(getSdaJ(0xE6, MilliSeconds(1)) - getSdaJ(0xE6, Time(0)), 0, 1e-18);
}

} // namespace ns3::vdb
