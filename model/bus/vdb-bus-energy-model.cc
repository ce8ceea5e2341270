// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-energy-model.h"

#include "../base/vdb-text.h"
#include "../energy/vdb-drain.h"
#include "vdb-supply.h"

#include "ns3/log.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbBusEnergyModel");
NS_OBJECT_ENSURE_REGISTERED(VdbBusEnergyModel);

TypeId
VdbBusEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VdbBusEnergyModel")
                            .SetParent<DeviceEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<VdbBusEnergyModel>();
    return tid;
}

VdbBusEnergyModel::VdbBusEnergyModel() = default;

VdbBusEnergyModel::~VdbBusEnergyModel()
{
    Disconnect();
}

void
VdbBusEnergyModel::DoDispose()
{
    Disconnect(); // The channel stays, as it holds the total.
    DeviceEnergyModel::DoDispose();
}

void
VdbBusEnergyModel::Disconnect()
{
    if (m_drain)
    {
        m_channel->GetSupply().SetListener(nullptr);
        m_drain->Dispose();
    }
    m_drain = nullptr;
    m_source = nullptr;
}

void
VdbBusEnergyModel::SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source)
{
    if (m_drain && source != m_source)
    {
        vdb::Fail("an energy model that draws for a bus cannot change its source");
    }
    m_source = source;
}

void
VdbBusEnergyModel::SetChannel(Ptr<VdbBusChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (!m_source || m_channel || channel->GetSupply().HasListener())
    {
        vdb::Fail("an energy model needs its source first, and one bus that has no other model");
    }
    m_channel = channel;
    m_beforeJ = channel->GetSupply().GetEnergyJ().GetTotal();
    m_drain = vdb::Drain::Connect(
        m_source,
        this,
        [this] { return GetTotalEnergyConsumption(); },
        [this](bool isPowered) { m_channel->SetPowered(isPowered); });
    // The bus keeps its model, as scripts need not.
    channel->GetSupply().SetListener([model = Ptr<VdbBusEnergyModel>(this)](double energyJ) {
        model->m_drain->Prepare(energyJ);
    });
    m_drain->Prepare(0);
}

double
VdbBusEnergyModel::GetTotalEnergyConsumption() const
{
    return m_channel ? m_channel->GetSupply().GetEnergyJ().GetTotal() - m_beforeJ : 0;
}

void
VdbBusEnergyModel::ChangeState(int /* newState */)
{
}

void
VdbBusEnergyModel::HandleEnergyDepletion()
{
    NS_LOG_FUNCTION(this);
    if (m_drain)
    {
        m_drain->HandleEnergyDepletion();
    }
}

void
VdbBusEnergyModel::HandleEnergyRecharged()
{
    NS_LOG_FUNCTION(this);
    if (m_drain)
    {
        m_drain->HandleEnergyRecharged();
    }
}

void
VdbBusEnergyModel::HandleEnergyChanged()
{
    // The source tells the drain too.
}

double
VdbBusEnergyModel::DoGetCurrentA() const
{
    return m_drain ? m_drain->ToCurrentA(m_channel->GetSupply().GetPowerW()) : 0;
}

} // namespace ns3
