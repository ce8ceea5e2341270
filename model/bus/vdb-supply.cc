// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-supply.h"

#include "ns3/simulator.h"

namespace ns3::vdb
{

namespace
{

void
Add(Supply::Parts& energyJ, const Supply::Parts& powerW, int64_t durationNs)
{
    const double durationS = 1e-9 * durationNs;
    for (size_t line = 0; line < energyJ.lines.size(); ++line)
    {
        energyJ.lines[line] += powerW.lines[line] * durationS;
    }
    energyJ.fitted += powerW.fitted * durationS;
    energyJ.active += powerW.active * durationS;
    energyJ.host += powerW.host * durationS;
}

} // namespace

double
Supply::Parts::GetTotal() const
{
    return lines[0] + lines[1] + lines[2] + lines[3] + fitted + active + host;
}

Supply::Parts
Supply::GetEnergyJ() const
{
    Parts energyJ = m_energyJ;
    if (GetPowerW() != 0) // Else the simulator may be gone.
    {
        Add(energyJ, m_powerW, Simulator::Now().GetNanoSeconds() - m_meteredAtNs);
    }
    return energyJ;
}

double
Supply::GetPowerW() const
{
    return m_powerW.GetTotal();
}

void
Supply::SetOn(bool isOn)
{
    m_isOn = isOn;
    if (isOn || GetPowerW() != 0)
    {
        SetPower({{}, m_fittedW, 0});
    }
}

void
Supply::SetFittedW(double powerW)
{
    if (powerW != m_fittedW)
    {
        m_fittedW = powerW;
        SetPower({m_powerW.lines, powerW, m_powerW.active, m_powerW.host});
    }
}

void
Supply::BeginTransfer(const std::array<double, 4>& lineJ,
                      double activeW,
                      double hostJ,
                      int64_t durationNs)
{
    const double perS = 1e9 / durationNs;
    Parts powerW{lineJ, m_fittedW, activeW, hostJ * perS};
    for (double& line : powerW.lines)
    {
        line *= perS;
    }
    SetPower(powerW);
    if (listener && m_isOn)
    {
        listener(powerW.GetTotal() * 1e-9 * durationNs);
    }
}

void
Supply::EndTransfer()
{
    SetPower({{}, m_fittedW, 0});
    if (listener)
    {
        listener(0);
    }
}

void
Supply::SetPower(const Parts& powerW)
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    Add(m_energyJ, m_powerW, nowNs - m_meteredAtNs);
    m_meteredAtNs = nowNs;
    m_powerW = m_isOn ? powerW : Parts();
}

} // namespace ns3::vdb
