// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-energy-model.h"

#include "../base/vdb-text.h"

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
    m_billedW = 0;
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
    m_awaitedJ = 0;
    if (m_channel)
    {
        m_channel->SetPowered(false);
    }
}

void
I2cEnergyModel::HandleEnergyRecharged()
{
    NS_LOG_FUNCTION(this);
    m_awaitedJ = 0;
    if (m_channel)
    {
        m_channel->SetPowered(true);
    }
}

void
I2cEnergyModel::HandleEnergyChanged()
{
    // A source that was never depleted will not announce a recharge.
    if (m_awaitedJ > 0 && m_source && m_source->GetRemainingEnergy() >= m_awaitedJ)
    {
        HandleEnergyRecharged();
    }
}

double
I2cEnergyModel::DoGetCurrentA() const
{
    ++m_debits;
    return m_billedW == 0 ? 0 : m_billedW / m_source->GetSupplyVoltage();
}

void
I2cEnergyModel::SetPower(double powerW, int64_t durationNs)
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    const double elapsedS = 1e-9 * (nowNs - m_billedAtNs);
    const double billedJ = m_billedW * elapsedS;
    const double beforeJ = m_remainingJ;
    m_owedJ += m_powerW * elapsedS - billedJ;
    m_billedAtNs = nowNs;
    const double remainingJ = m_source->GetRemainingEnergy(); // It debits the time up to now.

    // A difference that rounding cannot explain comes from other devices or a harvester.
    const double shortfallJ = billedJ - (beforeJ - remainingJ);
    if (billedJ > 0 && std::abs(shortfallJ) <= 0.501 * m_stepJ * m_debits)
    {
        m_owedJ += shortfallJ;
    }
    m_remainingJ = remainingJ;
    m_debits = 0;

    // Arrears are paid during a transfer, whose length is known.
    m_powerW = m_channel->m_isPowered ? powerW : 0;
    const bool isTransfer = m_powerW > 0 && durationNs > 0;
    m_billedW = isTransfer ? std::max(0.0, m_powerW + m_owedJ * 1e9 / durationNs) : m_powerW;
    const double neededJ = m_billedW * 1e-9 * durationNs + m_stepJ;
    if (m_channel->m_isPowered && remainingJ < neededJ)
    {
        m_awaitedJ = neededJ;
        m_channel->SetPowered(false);
    }
}

} // namespace ns3
