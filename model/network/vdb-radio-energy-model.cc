// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-radio-energy-model.h"

#include "../base/vdb-text.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(VdbRadioEnergyModel);

TypeId
VdbRadioEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VdbRadioEnergyModel")
                            .SetParent<VdbEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<VdbRadioEnergyModel>();
    return tid;
}

void
VdbRadioEnergyModel::SetDevice(Ptr<VdbNetDevice> device)
{
    if (!CanConnect() || !device)
    {
        vdb::Fail("a VdbRadioEnergyModel needs its source first, and then one VdbNetDevice");
    }
    // The device keeps its model, as scripts need not.
    device->SetSupplyCallback(
        MakeCallback(&VdbRadioEnergyModel::Prepare, Ptr<VdbRadioEnergyModel>(this)));
    m_device = device;
    Connect();
}

double
VdbRadioEnergyModel::GetDrawnJ() const
{
    return m_device->GetEnergy().GetTotalJ();
}

void
VdbRadioEnergyModel::SetPowered(bool isPowered)
{
    m_device->SetPowered(isPowered);
}

} // namespace ns3
