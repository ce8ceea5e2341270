// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-energy-model.h"

#include "../io/vdb-text.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cEnergyModel");
NS_OBJECT_ENSURE_REGISTERED(I2cEnergyModel);

TypeId
I2cEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cEnergyModel")
                            .SetParent<DeviceEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cEnergyModel>();
    return tid;
}

void
I2cEnergyModel::DoDispose()
{
    if (m_channel)
    {
        m_channel->m_powerChanged.Nullify();
    }
    m_powerW = 0;
    m_currentA = 0;
    m_source = nullptr; // The channel stays, as it holds the total.
    DeviceEnergyModel::DoDispose();
}

void
I2cEnergyModel::SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source)
{
    m_source = source;
}

void
I2cEnergyModel::SetChannel(Ptr<I2cChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (!m_source || m_channel || !channel->m_powerChanged.IsNull())
    {
        vdb::Fail("an I2cEnergyModel needs its source first, and one bus that has no other model");
    }
    m_channel = channel;
    m_beforeJ = channel->GetEnergy().GetTotalJ();
    // BasicEnergySource passes each debit through a Time, one second to the joule.
    m_stepJ = TimeStep(1).GetSeconds();
    channel->m_powerChanged = MakeCallback(&I2cEnergyModel::SetPower, Ptr<I2cEnergyModel>(this));
    SetPower(channel->m_perSecond.GetTotalJ(), 0);
}

double
I2cEnergyModel::GetTotalEnergyConsumption() const
{
    return m_channel ? m_channel->GetEnergy().GetTotalJ() - m_beforeJ : 0;
}

void
I2cEnergyModel::ChangeState(int /* newState */)
{
}

void
I2cEnergyModel::HandleEnergyDepletion()
{
    NS_LOG_FUNCTION(this);
    HandleEnergyChanged();
    if (m_channel)
    {
        m_channel->SetPowered(false);
    }
}

void
I2cEnergyModel::HandleEnergyRecharged()
{
    NS_LOG_FUNCTION(this);
    HandleEnergyChanged();
    if (m_channel)
    {
        m_channel->SetPowered(true);
    }
}

void
I2cEnergyModel::HandleEnergyChanged()
{
    // The source has just billed the time since its last update, at the present power.
    const double billedJ = m_powerW * Accrue();
    m_owedJ -= ToSteps(billedJ);
}

double
I2cEnergyModel::DoGetCurrentA() const
{
    return m_currentA;
}

void
I2cEnergyModel::SetPower(double powerW, int64_t durationNs)
{
    // An update bills the whole time since the last one at the present current. Nudge that
    // current so that the debit is a whole number of steps, and carry the rest forward.
    const double supplyV = m_source->GetSupplyVoltage();
    const double elapsedS = Accrue();
    if (elapsedS > 0 && m_powerW > 0)
    {
        const double billJ = std::max(ToSteps(m_owedJ), 0.0);
        m_currentA = billJ / (supplyV * elapsedS);
        m_owedJ -= billJ;
    }
    const double remainingJ = m_source->GetRemainingEnergy();
    m_powerW = m_channel->m_isPowered ? powerW : 0;
    m_currentA = m_powerW / supplyV;
    if (m_channel->m_isPowered && remainingJ < m_powerW * 1e-9 * durationNs + m_stepJ)
    {
        HandleEnergyDepletion();
    }
}

double
I2cEnergyModel::Accrue()
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    const double elapsedS = 1e-9 * (nowNs - m_accruedAtNs);
    m_accruedAtNs = nowNs;
    m_owedJ += m_powerW * elapsedS;
    return elapsedS;
}

double
I2cEnergyModel::ToSteps(double energyJ) const
{
    return energyJ == 0 ? 0 : std::round(energyJ / m_stepJ) * m_stepJ;
}

} // namespace ns3
