// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The switch in full: gated lines, what the host pays, and a line that leaks.

#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"
#include "spi-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/double.h"
#include "ns3/string.h"

#include <sstream>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;

// The default link, from the specification.
constexpr double OHM = 300e-9 / (0.8473 * 100e-12);
constexpr double LOW_W = 1.8 * 1.8 / OHM;
constexpr double FULL_RISE_J = 100e-12 * 1.8 * 1.8;
constexpr double DELAY_S = 474e-9; // The data valid time, less a rise to 0.7
constexpr double READ_S = 1.3e-6 - DELAY_S;

double
GetRiseJ(double durationS)
{
    return FULL_RISE_J * (1 - std::exp(-durationS / (OHM * 100e-12)));
}

VdbLink
MakeGated(VdbGate gate, VdbTermination termination = VdbTermination::SWITCH)
{
    VdbLink link;
    link.gate = gate;
    link.termination = termination;
    return link;
}

/// What a line draws if it is driven as a dump shows, and has its pull-up while its switch is 1.
double
IntegrateDump(const std::string& dump, const std::string& line)
{
    std::map<std::string, std::string> names;
    std::map<std::string, bool> isHigh = {{line + "_SWITCH", true}};
    double energyJ = 0;
    double deficit = 0;
    double nowS = 0;
    for (const std::string& row : Split(std::string(Trim(dump)), '\n'))
    {
        if (row.rfind("$var", 0) == 0)
        {
            names[Split(row, ' ')[3]] = Split(row, ' ')[4];
        }
        else if (row[0] == '0' || row[0] == '1')
        {
            isHigh[names.at(row.substr(1))] = row[0] == '1';
        }
        else if (row[0] == '#' && row != "#0")
        {
            const double stepS = 1e-9 * std::stod(row.substr(1)) - nowS;
            nowS += stepS;
            const double onS = isHigh[line + "_SWITCH"] ? stepS : 0;
            energyJ += isHigh[line] ? deficit * GetRiseJ(onS) : LOW_W * onS;
            deficit = isHigh[line] ? deficit * (1 - GetRiseJ(onS) / FULL_RISE_J) : 1;
        }
    }
    return energyJ + deficit * FULL_RISE_J;
}

/// The mean energy of the lines for a read of one byte, and how many late edges there were in all.
std::pair<double, uint64_t>
ReadOften(const VdbLink& link, const std::optional<VdbTable>& table, uint8_t byte, uint32_t reads)
{
    const TestBus bus(link);
    if (table)
    {
        bus.Install(*table);
    }
    I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {byte}), 400, reads);
    Simulator::Run();
    const I2cEnergy energy = bus.channel->GetEnergy();
    return {(energy.sdaJ + energy.sclJ) / reads, bus.channel->GetLateEdges()};
}

} // namespace

TEST(Gate, OneReadEqualsACountByHand)
{
    //   START 10010000|0 00000000|0 RESTART 10010001|0 11000011|0 00000001|1 STOP
    // The target sends 3 ACKs and 11 zeros, and each draws until it is read. SDA rises for one slot
    // 5 times and less long before the RESTART, for two slots 3 times, and fully at the STOP. SCL
    // pulses 47 times.
    const double sdaJ = 14 * LOW_W * READ_S + 5 * GetRiseJ(2.5e-6) + GetRiseJ(2.5e-6 - DELAY_S) +
                        3 * GetRiseJ(5e-6) + FULL_RISE_J;
    const double sclRisesJ = 45 * GetRiseJ(1.2e-6) + GetRiseJ(2.4e-6) + FULL_RISE_J;
    for (const int switches : {1, 2})
    {
        TestBus bus;
        bus.channel->SetAttribute("Gate", StringValue(switches == 1 ? "sda" : "both"));
        bus.Fill({0xC3, 0x01});
        const auto read = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2));
        EXPECT_THAT(read->messages[1].data, ElementsAre(0xC3, 0x01));
        EXPECT_EQ(read->duration, NanoSeconds(47 * 2500 + 2 * 1200));
        const I2cEnergy energy = bus.channel->GetEnergy();
        EXPECT_NEAR(energy.sdaJ, sdaJ, 1e-20);
        EXPECT_NEAR(energy.sclJ, sclRisesJ + (switches == 1 ? 47 * LOW_W * 1.3e-6 : 0), 1e-20);
        const double switchJ = switches * 0.5e-6 * read->duration.GetSeconds();
        EXPECT_NEAR(energy.switchJ, switchJ, 1e-22);

        bus.Install(MakeTable({}, std::vector<double>(8, 0.5)));
        bus.Run(read);
        EXPECT_NEAR(bus.channel->GetEnergy().switchJ, 2 * switchJ + switches * 0.65e-12, 1e-22)
            << "a table shares SDA's switch";
    }
}

TEST(Gate, TheSwitchesInTheDumpAccountForTheEnergy)
{
    for (const VdbGate gate : {VdbGate::NONE, VdbGate::SDA, VdbGate::BOTH})
    {
        for (const auto& [stretchNs, dataValidS] : {std::pair(0, 0.0), {9000, 0}, {700, 900e-9}})
        {
            std::ostringstream dump;
            VdbLink link = MakeGated(gate);
            link.dataValidS = dataValidS;
            TestBus bus(link);
            bus.target->SetAttribute("ByteStretch", TimeValue(NanoSeconds(stretchNs)));
            bus.Fill({0, 0, 0xC3, 0x01, 0xB5, 0x6E, 0xFF, 0x80});
            bus.Install(MakeTable({}, std::vector<double>(8, 0.4)));
            bus.helper.WriteVcd(dump, bus.channel);
            bus.Run(I2cTransfer::Read(0x21, 1)); // Nobody answers.
            bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {0x01, 0xC0}));
            for (int read = 0; read < 4; ++read)
            {
                bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 2, 6));
            }
            // The meter lets a 1 after a stretch rise for its slot only, which misses 0.09% of it.
            const I2cEnergy energy = bus.channel->GetEnergy();
            EXPECT_NEAR(IntegrateDump(dump.str(), "SDA") / energy.sdaJ, 1, 1e-3) << stretchNs;
            EXPECT_NEAR(IntegrateDump(dump.str(), "SCL") / energy.sclJ, 1, 2e-3) << stretchNs;
            EXPECT_EQ(dump.str().find("SCL_SWITCH") != std::string::npos, gate == VdbGate::BOTH);
        }
    }
}

TEST(Gate, SavesWhatIsPredictedWithEachTermination)
{
    constexpr uint32_t READS = 4000;
    constexpr uint8_t BYTE = 0b01010110;
    const VdbTable table = MakeTable({}, {0, 0.3, 0.6, 0.5, 0.9, 0, 0.7, 0});
    for (const auto termination :
         {VdbTermination::SWITCH, VdbTermination::POTENTIOMETER, VdbTermination::RATE})
    {
        for (const VdbGate gate : {VdbGate::SDA, VdbGate::BOTH})
        {
            VdbLink link = MakeGated(gate, termination);
            link.noiseV = 0.03;
            const auto [energyJ, lateEdges] = ReadOften(link, table, BYTE, READS);
            // Hoeffding's bound, once in a billion. Chance moves three rises, and for the switch
            // also a zero.
            const double rangeJ = termination == VdbTermination::SWITCH
                                      ? 3 * FULL_RISE_J + LOW_W * READ_S
                                      : 3 * FULL_RISE_J;
            EXPECT_NEAR(ReadOften(link, {}, BYTE, 1).first - energyJ,
                        link.PredictSavingJ(table, std::vector<int64_t>{BYTE}),
                        rangeJ * std::sqrt(std::log(2e9) / (2 * READS)));
            EXPECT_EQ(lateEdges, 0U) << "a line that is read as 0 stops rising";
        }
    }
    const VdbLink ungated = MakeGated(VdbGate::NONE, VdbTermination::POTENTIOMETER);
    EXPECT_GT(ReadOften(ungated, table, BYTE, 20).second, 0U);
}

TEST(Gate, IsInTheGainsOfTheEnergyObjective)
{
    VdbProblem problem;
    problem.objective = VdbObjective::ENERGY;
    problem.source.emplace().Add(0b01000000);
    const auto getGainJ = [&](const VdbLink& link, uint32_t bit, double p) {
        return link.Fit(problem).gains[bit](p);
    };
    EXPECT_NEAR(getGainJ({}, 3, 1), LOW_W * 2.5e-6, 1e-20);
    EXPECT_NEAR(getGainJ(MakeGated(VdbGate::SDA), 3, 1), LOW_W * READ_S, 1e-20);
    for (const auto termination : {VdbTermination::POTENTIOMETER, VdbTermination::RATE})
    {
        const VdbLink link = MakeGated(VdbGate::BOTH, termination);
        const auto predictJ = [&](double p) {
            return link.PredictSavingJ(MakeTable({}, {0, 0, 0, 0, 0, 0, p, 0}), *problem.source);
        };
        EXPECT_NEAR(getGainJ(link, 6, 0.6) - getGainJ(link, 6, 0),
                    predictJ(0.6) - predictJ(0),
                    1e-20);
    }
}

TEST(Gate, IsRefusedWhereItHasNoMeaning)
{
    VdbLink spi = VdbLink::Spi();
    spi.gate = VdbGate::SDA;
    EXPECT_THAT([&] { spi.Validate(); }, FailsWith("a gate has a meaning only on I2C"));
    VdbLink curve = MakeGated(VdbGate::BOTH, VdbTermination::CURVE);
    curve.curve = {{0, 2e-9}, {0.5, 1e-9}};
    EXPECT_THAT([&] { curve.Validate(); }, FailsWith("no meaning with the curve"));
    EXPECT_FALSE(CreateObject<I2cChannel>()->SetAttributeFailSafe("Gate", StringValue("scl")));
}

TEST(HostEnergy, IsPaidForEachReadWithATableOrAGate)
{
    const auto getHostJ = [](const char* gate, double p) {
        const TestBus bus;
        bus.channel->SetAttribute("Gate", StringValue(gate));
        bus.channel->SetAttribute("HostEnergyJ", DoubleValue(54e-9));
        bus.Install(MakeTable({}, std::vector<double>(8, p)));
        bus.Run(I2cTransfer::Write(TestBus::ADDRESS, {0}));
        bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 3));
        bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2));
        const I2cEnergy energy = bus.channel->GetEnergy();
        EXPECT_DOUBLE_EQ(bus.channel->GetBusEnergy().GetTotalJ(),
                         energy.sdaJ + energy.sclJ + energy.switchJ + energy.hostJ);
        return energy.hostJ;
    };
    EXPECT_EQ(getHostJ("none", 0), 0);
    EXPECT_NEAR(getHostJ("none", 1e-9), 108e-9, 1e-20);
    EXPECT_NEAR(getHostJ("sda", 0), 108e-9, 1e-20);
    EXPECT_NEAR(getHostJ("both", 0.5), 108e-9, 1e-20);

    VdbLink link = VdbLink::Spi();
    link.hostEnergyJ = 5e-9;
    const SpiTestBus bus(link);
    bus.Run(SpiTransfer::ReadRegisters(0, 0x80, 2));
    bus.Install(MakeTable({}, std::vector<double>(8, 0.1)));
    bus.Run(SpiTransfer::ReadRegisters(0, 0x80, 2));
    EXPECT_NEAR(bus.channel->GetEnergy().hostJ, 5e-9, 1e-20);
}

TEST(Leakage, EndsTheShieldWhereALineCouldFallToTheThreshold)
{
    // After a slot's rise against the leak and seven slots afloat, 7.03 sigmas must be left.
    VdbLink link;
    const double mostA = link.GetLargestLeakageA();
    EXPECT_LT(link.leakageA, mostA);
    const double leftV =
        1.8 * GetRiseJ(2.5e-6) / FULL_RISE_J - mostA * OHM - mostA * 7 * 2.5e-6 / 100e-12;
    EXPECT_NEAR(leftV, 1.26 + 7.0345 * 0.02, 1e-12);

    const auto read = [&link] {
        TestBus bus(link);
        bus.Fill({0xFF});
        bus.Install(MakeTable({}, {1, 1, 1, 1, 1, 1, 1, 0}));
        return bus.Run(I2cTransfer::Read(TestBus::ADDRESS, 1))->messages[0].data[0];
    };
    link.leakageA = 0.99 * mostA;
    EXPECT_EQ(link.Fit({}).polarity, VdbPolarity::OPEN_DRAIN);
    EXPECT_EQ(read(), 0xFF);
    link.leakageA = 1.01 * mostA;
    EXPECT_EQ(link.Fit({}).polarity, VdbPolarity::ONE_TO_ZERO);
    EXPECT_TRUE(link.Fit({}).unsignedLoss) << "a real line may still shield a sign bit";
    EXPECT_EQ(read(), 0x80);
    link.leakageA = 300e-6;
    EXPECT_THAT([&] { link.Validate(); }, FailsWith("would be misread"));
}

} // namespace ns3::vdb
