// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Line voltage and supply energy against ngspice, which solves the same circuit its own way.

#include "i2c-test-bus.h"
#include "model/base/vdb-text.h"
#include "model/circuit/vdb-termination.h"
#include "vdb-error-reference.h"

#include <iomanip>

namespace ns3::vdb
{

namespace
{

const std::vector<uint8_t> DATA = {0b10110010, 0b01011101, 0b11111111, 0b00100110};

/// A line's driver and pull-up over time, as a netlist. The driver has 1 ohm and 1 ns edges.
class SpiceLine
{
  public:
    void Add(double durationS, bool isDriven, double pullupOhm)
    {
        for (const double timeS : {m_timeS + 1e-9, m_timeS + durationS})
        {
            m_driver += Concat(std::setprecision(12), "+ ", timeS, isDriven ? " 1\n" : " 0\n");
            m_pullup += Concat(std::setprecision(12), "+ ", timeS, ' ', 1 / pullupOhm, '\n');
        }
        m_timeS += durationS;
    }

    double GetTimeS() const
    {
        return m_timeS;
    }

    std::string GetNetlist(const std::string& n, const VdbLink& link) const
    {
        return Concat("V",
                      n,
                      " vdd",
                      n,
                      " 0 ",
                      link.vddV,
                      "\nC",
                      n,
                      ' ',
                      n,
                      " 0 ",
                      link.capacitanceF,
                      " ic=",
                      link.vddV,
                      "\nVd",
                      n,
                      " d",
                      n,
                      " 0 pwl(0 0\n",
                      m_driver,
                      "+ )\nVg",
                      n,
                      " g",
                      n,
                      " 0 pwl(0 0\n",
                      m_pullup,
                      "+ )\n",
                      "Bup",
                      n,
                      " vdd",
                      n,
                      ' ',
                      n,
                      " i=v(g",
                      n,
                      ")*(v(vdd",
                      n,
                      ")-v(",
                      n,
                      "))\n",
                      "Bdown",
                      n,
                      ' ',
                      n,
                      " 0 i=v(d",
                      n,
                      ")*v(",
                      n,
                      ")\n",
                      ".meas tran charge",
                      n,
                      " integ i(V",
                      n,
                      ")\n");
    }

  private:
    double m_timeS{0};
    std::string m_driver;
    std::string m_pullup;
};

double
FindMeasurement(const std::string& output, const std::string& name)
{
    const size_t at = output.find('\n' + name + ' ');
    if (at == std::string::npos)
    {
        Fail("ngspice gave no ", name, ":\n", output);
    }
    return std::stod(output.substr(output.find('=', at) + 1));
}

/// A read of DATA for ngspice, with the voltage that the model gives at each data bit's sample.
struct SpiceRead
{
    SpiceRead(const VdbLink& link, const std::vector<double>& p)
    {
        const auto termination = Termination::Create(link);
        const double ohm = link.GetPullupOhm();
        const double slotS = 1 / link.clockHz;
        const double lowS = link.clockHz == 400e3 ? 1.3e-6 : slotS / 2;
        SpiceLine scl;
        SpiceLine sda;
        const auto clock = [&](bool isOne, double sdaOhm) {
            scl.Add(lowS, true, ohm);
            scl.Add(slotS - lowS, false, ohm);
            sda.Add(slotS, !isOne, sdaOhm);
        };
        scl.Add(slotS - lowS, false, ohm);
        sda.Add(slotS - lowS, true, ohm);
        for (int bit = 8; bit >= 0; --bit)
        {
            clock(((0x91 << 1 >> bit) & 1) != 0, ohm);
        }
        for (size_t byte = 0; byte < DATA.size(); ++byte)
        {
            Line line;
            for (int bit = 7; bit >= 0; --bit)
            {
                const bool isOne = ((DATA[byte] >> bit) & 1) != 0;
                const bool isOff = link.termination == VdbTermination::SWITCH && p[bit] == 1;
                const Setting setting = termination->GetSetting(p[bit]);
                const Slot& slot = setting.slot[isOff ? 1 : 0];
                netlist += Concat(".meas tran sample",
                                  sampledV.size(),
                                  " find v(sda) at=",
                                  sda.GetTimeS() + lowS,
                                  '\n');
                sampledV.push_back(isOne ? link.vddV * (1 - line.deficit * slot.sampleDecay) : 0);
                line.Pass(slot.phase[isOne ? 1 : 0]);
                clock(isOne, isOff ? HUGE_VAL : setting.value);
            }
            clock(byte + 1 == DATA.size(), ohm);
        }
        clock(false, ohm);
        scl.Add(3 * slotS, false, ohm);
        sda.Add(3 * slotS, false, ohm);
        netlist = Concat("I2C read\n",
                         scl.GetNetlist("scl", link),
                         sda.GetNetlist("sda", link),
                         netlist,
                         ".options method=gear\n.tran ",
                         slotS / 200,
                         ' ',
                         sda.GetTimeS(),
                         " uic\n.end\n");
    }

    std::string netlist;
    std::vector<double> sampledV;
};

void
ExpectAgreement(VdbTermination termination, const std::vector<double>& p)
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
            TestBus bus(link);
            bus.Fill(DATA);
            bus.Install(MakeTable({}, p));
            bus.Run(I2cTransfer::Read(TestBus::ADDRESS, DATA.size()));

            const SpiceRead read(link, p);
            const std::string output = RunProcess({"ngspice", "-b"}, read.netlist).out;
            const I2cEnergy energy = bus.channel->GetEnergy();
            for (const auto& [name, ourJ] :
                 {std::pair("chargesda", energy.sdaJ), {"chargescl", energy.sclJ}})
            {
                const double spiceJ = -link.vddV * FindMeasurement(output, name);
                worstEnergy = std::max(worstEnergy, std::abs(ourJ / spiceJ - 1));
            }
            for (size_t i = 0; i < read.sampledV.size(); ++i)
            {
                const double spiceV = FindMeasurement(output, Concat("sample", i));
                worstVoltage =
                    std::max(worstVoltage, std::abs(read.sampledV[i] - spiceV) / link.vddV);
            }
        }
    }
    std::cout << "Largest difference: " << 100 * worstEnergy << "% of the energy, "
              << 100 * worstVoltage << "% of the supply\n";
    EXPECT_LT(worstEnergy, 0.03);
    EXPECT_LT(worstVoltage, 0.02);
}

} // namespace

TEST(Ngspice, AgreesOnTheSwitch)
{
    ExpectAgreement(VdbTermination::SWITCH, {1, 0, 1, 1, 0, 1, 0, 1});
}

TEST(Ngspice, AgreesOnThePotentiometer)
{
    ExpectAgreement(VdbTermination::POTENTIOMETER, {1, 0.9, 0.5, 0.1, 1e-3, 1e-6, 0, 0.5});
}

} // namespace ns3::vdb
