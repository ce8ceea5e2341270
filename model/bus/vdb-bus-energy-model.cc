// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-energy-model.h"

#include "../base/vdb-text.h"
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
                            .SetParent<VdbEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<VdbBusEnergyModel>();
    return tid;
}

void
VdbBusEnergyModel::DoDispose()
{
    if (m_channel)
    {
        m_channel->m_supply->listener = nullptr;
    }
    VdbEnergyModel::DoDispose();
}

void
VdbBusEnergyModel::SetChannel(Ptr<VdbBusChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (!CanConnect() || channel->m_supply->listener)
    {
        vdb::Fail("an energy model needs its source first, and one bus that has no other model");
    }
    m_channel = channel;
    // The bus keeps its model, as scripts need not.
    channel->m_supply->listener = [model = Ptr<VdbBusEnergyModel>(this)](double energyJ) {
        model->Prepare(energyJ);
    };
    Connect();
}

double
VdbBusEnergyModel::GetDrawnJ() const
{
    return m_channel->m_supply->GetEnergyJ().GetTotal();
}

double
VdbBusEnergyModel::GetPowerW() const
{
    return m_channel->m_supply->GetPowerW();
}

void
VdbBusEnergyModel::SetPowered(bool isPowered)
{
    NS_LOG_FUNCTION(this << isPowered);
    m_channel->SetPowered(isPowered);
}

} // namespace ns3
