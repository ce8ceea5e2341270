// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Line voltage and supply energy against ngspice, which solves the same circuits its own way.

#include "../../model/circuit/vdb-circuit.h"
#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"
#include "model/circuit/vdb-termination.h"
#include "spi-test-bus.h"
#include "vdb-error-reference.h"

#include <iomanip>

namespace ns3::vdb
{

namespace
{

const std::vector<uint8_t> DATA = {0b10110010, 0b01011101, 0b11111111, 0b00100110};
const std::vector<double> SOME_P = {1, 0.9, 0.5, 0.1, 1e-3, 1e-6, 0, 0.5};

// The manual's figures.
constexpr double ENERGY_SHARE = 0.004;
constexpr double GATED_ENERGY_SHARE = 0.005; // The netlist's edges weigh more in less energy.
constexpr double SUPPLY_SHARE = 0.004;

/// A 1 ohm driver while the control "a" is 1, and a pull-up whose conductance is "b".
constexpr const char* OPEN_DRAIN = "Bup@ vdd@ @ i=v(b@)*(v(vdd@)-v(@))\n"
                                   "Bdown@ @ 0 i=v(a@)*v(@)\n";

/// A 100 ohm driver towards the level "a". It takes charge from the supply, and dumps it to ground.
constexpr const char* PUSH_PULL = "Bup@ vdd@ @ i=uramp(v(a@)-v(@))/100\n"
                                  "Bdown@ @ 0 i=uramp(v(@)-v(a@))/100\n";

/// A line with its own supply, and two controls that change in 1 ns.
class SpiceLine
{
  public:
    void Add(double durationS, double a, double b = 0)
    {
        for (const double timeS : {m_timeS + 1e-9, m_timeS + durationS})
        {
            m_a += Concat(std::setprecision(12), "+ ", timeS, ' ', a, '\n');
            m_b += Concat(std::setprecision(12), "+ ", timeS, ' ', b, '\n');
        }
        m_timeS += durationS;
    }

    double GetTimeS() const
    {
        return m_timeS;
    }

    /// The netlist, in which the line is the node `name`.
    std::string GetNetlist(const std::string& name,
                           const VdbLink& link,
                           const char* driver,
                           double initialV) const
    {
        std::string text = Concat("V@ vdd@ 0 ", link.vddV, '\n');
        text += Concat("C@ @ 0 ", link.capacitanceF, " ic=", initialV, '\n');
        text += "Va@ a@ 0 pwl(0 0\n" + m_a + "+ )\nVb@ b@ 0 pwl(0 0\n" + m_b + "+ )\n";
        text += Concat(driver, ".meas tran charge@ integ i(V@)\n");
        for (size_t at = 0; (at = text.find('@', at)) != std::string::npos;)
        {
            text.replace(at, 1, name);
        }
        return text;
    }

  private:
    double m_timeS{0};
    std::string m_a;
    std::string m_b;
};

std::string
RunSpice(const std::string& netlist, double stepS, double endS)
{
    const std::string run = Concat(".options method=gear\n.tran ", stepS, ' ', endS, " uic\n");
    return RunProcess({"ngspice", "-b"}, "A read\n" + netlist + run + ".end\n").out;
}

double
FindMeasurement(const std::string& output, const std::string& name)
{
    const size_t at = output.find('\n' + name + ' ');
    if (at == std::string::npos)
    {
        Fail("ngspice gave no ", name, ":\n", output);
    }
    return std::stold(output.substr(output.find('=', at) + 1)); // It may be subnormal as a double.
}

/// The largest share by which a line's energy differs from ngspice's.
double
CompareEnergy(const VdbBusChannel& channel, const std::string& output)
{
    double worst = 0;
    for (const auto& line : channel.GetBusEnergy().lines)
    {
        const double chargeC = -FindMeasurement(output, "charge" + line.name);
        worst = std::max(worst, std::abs(line.energyJ / (channel.GetLink().vddV * chargeC) - 1));
    }
    return worst;
}

/// A read of DATA for ngspice, with the voltage that the model gives at each data bit's sample.
struct I2cRead
{
    I2cRead(const VdbLink& link, const std::vector<double>& p)
    {
        const auto termination = Termination::Create(link);
        const double ohm = link.GetPullupOhm();
        const double slotS = 1 / link.clockHz;
        const double lowS = link.clockHz == 400e3 ? 1.3e-6 : slotS / 2;
        const double highS = slotS - lowS;
        SpiceLine scl;
        SpiceLine sda;
        const double delayS = vdb::Circuit(link).GetDataDelayNs() / 1e9;
        const double kept = link.gate == VdbGate::NONE ? 1 : 0; // Of SDA's pull-up, by a gate
        const auto clock = [&](bool isOne, bool isOwn, double sdaOhm, double phaseS) {
            scl.Add(phaseS, 1, link.gate == VdbGate::BOTH ? 0 : 1 / ohm);
            scl.Add(highS, 0, 1 / ohm);
            sda.Add(phaseS - delayS, isOne ? 0 : 1, (!isOne && isOwn ? kept : 1) / sdaOhm);
            sda.Add(highS + delayS, isOne ? 0 : 1, (isOne ? 1 : kept) / sdaOhm);
        };
        scl.Add(highS + delayS + 2e-9, 0, 1 / ohm);
        sda.Add(2 * delayS + 2e-9, 0, 1 / ohm); // SDA runs behind by the delay.
        sda.Add(highS, 1, kept / ohm);
        for (int bit = 8; bit >= 0; --bit)
        {
            clock(((0x91 << 1 >> bit) & 1) != 0, bit > 0, ohm, lowS);
        }
        const bool isRate = link.termination == VdbTermination::RATE;
        for (size_t byte = 0; byte < DATA.size(); ++byte)
        {
            Line line;
            for (int bit = 7; bit >= 0; --bit)
            {
                const bool isOne = ((DATA[byte] >> bit) & 1) != 0;
                const bool isOff = link.termination == VdbTermination::SWITCH && p[bit] == 1;
                const Setting setting = termination->GetSetting(p[bit]);
                const Slot& slot = setting.slot[isOff ? 1 : 0];
                const double phaseS = isRate ? setting.value : lowS;
                netlist += Concat(".meas tran sample", sampledV.size(), " find v(sda) at=");
                netlist += Concat(std::setprecision(12), scl.GetTimeS() + phaseS, '\n');
                sampledV.push_back(isOne ? link.vddV * (1 - line.deficit * slot.sampleDecay) : 0);
                line.Pass(slot.phase[isOne ? 1 : 0]);
                const double onOhm = isRate ? ohm : setting.value;
                clock(isOne, false, isOff ? HUGE_VAL : onOhm, phaseS);
            }
            clock(byte + 1 == DATA.size(), true, ohm, lowS);
        }
        clock(false, true, ohm, lowS);
        scl.Add(3 * slotS, 0, 1 / ohm);
        sda.Add(3 * slotS, 0, 1 / ohm);
        netlist += scl.GetNetlist("scl", link, OPEN_DRAIN, link.vddV) +
                   sda.GetNetlist("sda", link, OPEN_DRAIN, link.vddV);
        endS = scl.GetTimeS();
    }

    std::string netlist;
    std::vector<double> sampledV;
    double endS;
};

void
ExpectAgreementOnI2c(VdbTermination termination,
                     const std::vector<double>& p,
                     VdbGate gate = VdbGate::NONE)
{
    double worstEnergy = 0;
    double worstVoltage = 0;
    for (const double clockHz : {100e3, 400e3, 1e6})
    {
        for (const double capacitanceF : {20e-12, 100e-12, 400e-12})
        {
            VdbLink link;
            link.termination = termination;
            link.clockHz = clockHz;
            link.capacitanceF = capacitanceF;
            link.dataValidS = capacitanceF == 20e-12 ? VdbLink::BY_MODE : 0;
            link.leakageA = 0; // Its energy is not counted; a test below has its voltage.
            link.gate = gate;
            TestBus bus(link);
            bus.Fill(DATA);
            bus.Install(MakeTable({}, p));
            bus.Run(I2cTransfer::Read(TestBus::ADDRESS, DATA.size()));

            const I2cRead read(link, p);
            const std::string output = RunSpice(read.netlist, 1 / clockHz / 200, read.endS);
            worstEnergy = std::max(worstEnergy, CompareEnergy(*bus.channel, output));
            for (size_t i = 0; i < read.sampledV.size(); ++i)
            {
                const double spiceV = FindMeasurement(output, Concat("sample", i));
                worstVoltage =
                    std::max(worstVoltage, std::abs(read.sampledV[i] - spiceV) / link.vddV);
                if (p[7 - i % 8] == 0)
                {
                    EXPECT_EQ(spiceV > link.vddV / 2, ((DATA[i / 8] << i % 8) & 0x80) != 0) << i;
                }
            }
        }
    }
    std::cout << "Largest difference: " << 100 * worstEnergy << "% of the energy, "
              << 100 * worstVoltage << "% of the supply\n";
    EXPECT_LT(worstEnergy, gate == VdbGate::NONE ? ENERGY_SHARE : GATED_ENERGY_SHARE);
    EXPECT_LT(worstVoltage, SUPPLY_SHARE);
}

/// ngspice's output for a read of DATA after the command F2, with a level for each bit of a byte.
std::string
RunSpiRead(const VdbLink& link, const std::vector<double>& levelsV)
{
    const double halfS = 0.5 / link.clockHz;
    const double swingV = link.GetSwingV();
    const double idleV = link.spiMode >= 2 ? swingV : 0;
    SpiceLine sclk;
    SpiceLine mosi;
    SpiceLine miso;
    for (size_t byte = 0; byte <= DATA.size(); ++byte)
    {
        for (int bit = 7; bit >= 0; --bit)
        {
            sclk.Add(halfS, swingV - idleV);
            sclk.Add(halfS, idleV);
            mosi.Add(2 * halfS, byte == 0 ? ((0xF2 >> bit) & 1) * swingV : 0);
            miso.Add(2 * halfS, byte == 0 ? 0 : ((DATA[byte - 1] >> bit) & 1) * levelsV[bit]);
        }
    }
    SpiceLine cs;
    cs.Add(sclk.GetTimeS(), 0);
    cs.Add(halfS, swingV);
    return RunSpice(sclk.GetNetlist("sclk", link, PUSH_PULL, idleV) +
                        mosi.GetNetlist("mosi", link, PUSH_PULL, 0) +
                        miso.GetNetlist("miso", link, PUSH_PULL, 0) +
                        cs.GetNetlist("cs", link, PUSH_PULL, swingV),
                    0.2e-9,
                    cs.GetTimeS());
}

void
ExpectAgreementOnSpi(bool hasTable)
{
    double worst = 0;
    for (const auto& [mode, capacitanceF, swingV] :
         {std::tuple(0U, 20e-12, 0.0), {3U, 50e-12, 0.9}})
    {
        VdbLink link = VdbLink::Spi();
        link.spiMode = mode;
        link.capacitanceF = capacitanceF;
        link.swingV = swingV;
        link.clockHz = 10e6;
        SpiTestBus bus(link);
        bus.Fill(DATA);
        std::vector<double> levelsV(8, link.GetSwingV());
        if (hasTable)
        {
            bus.Install(MakeTable({}, SOME_P));
            levelsV = link.GetSettings(MakeTable({}, SOME_P));
        }
        bus.Run(SpiTransfer::ReadRegisters(0, 0xF2, DATA.size()));
        worst = std::max(worst, CompareEnergy(*bus.channel, RunSpiRead(link, levelsV)));
    }
    std::cout << "Largest difference: " << 100 * worst << "% of the energy\n";
    EXPECT_LT(worst, ENERGY_SHARE);
}

} // namespace

TEST(Ngspice, AgreesOnTheSwitch)
{
    ExpectAgreementOnI2c(VdbTermination::SWITCH, {1, 0, 1, 1, 0, 1, 0, 1});
}

TEST(Ngspice, AgreesOnThePotentiometer)
{
    ExpectAgreementOnI2c(VdbTermination::POTENTIOMETER, SOME_P);
}

TEST(Ngspice, AgreesOnTheRate)
{
    ExpectAgreementOnI2c(VdbTermination::RATE, SOME_P);
}

TEST(Ngspice, AgreesOnAGatedSda)
{
    ExpectAgreementOnI2c(VdbTermination::SWITCH, std::vector<double>(8), VdbGate::SDA);
}

TEST(Ngspice, AgreesOnTwoGatedLinesWithATable)
{
    ExpectAgreementOnI2c(VdbTermination::SWITCH, {1, 1, 1, 0, 0, 0, 0, 0}, VdbGate::BOTH);
}

TEST(Ngspice, AgreesOnARiseAgainstALeak)
{
    VdbLink link;
    link.leakageA = 10e-6;
    const std::string output =
        RunSpice("V1 vdd 0 1.8\nR1 vdd sda 20k\nC1 sda 0 100p ic=0\nI1 sda 0 10u\n"
                 ".meas tran sample find v(sda) at=3u\n",
                 1e-9,
                 4e-6);
    EXPECT_NEAR(1.8 * (1 - Circuit(link).GetRiseDeficit(20e3, 3000)),
                FindMeasurement(output, "sample"),
                1e-4);
}

TEST(Ngspice, AgreesOnSpi)
{
    ExpectAgreementOnSpi(false);
}

TEST(Ngspice, AgreesOnTheSwing)
{
    ExpectAgreementOnSpi(true);
}

} // namespace ns3::vdb
