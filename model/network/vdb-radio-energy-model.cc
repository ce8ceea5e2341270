// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-radio-energy-model.h"

#include "../base/vdb-text.h"
#include "../energy/vdb-drain.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(VdbRadioEnergyModel);

TypeId
VdbRadioEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VdbRadioEnergyModel")
                            .SetParent<DeviceEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<VdbRadioEnergyModel>();
    return tid;
}

VdbRadioEnergyModel::VdbRadioEnergyModel() = default;

VdbRadioEnergyModel::~VdbRadioEnergyModel()
{
    if (m_drain)
    {
        m_drain->Dispose();
    }
}

void
VdbRadioEnergyModel::DoDispose()
{
    if (m_drain)
    {
        m_drain->Dispose();
    }
    m_drain = nullptr;
    m_source = nullptr; // The device stays, as it holds the total.
    DeviceEnergyModel::DoDispose();
}

void
VdbRadioEnergyModel::SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source)
{
    if (m_drain && source != m_source)
    {
        vdb::Fail("an energy model that draws for a device cannot change its source");
    }
    m_source = source;
}

void
VdbRadioEnergyModel::SetDevice(Ptr<VdbNetDevice> device)
{
    if (!m_source || m_device || !device)
    {
        vdb::Fail("a VdbRadioEnergyModel needs its source first, and then one VdbNetDevice");
    }
    // The device keeps its model, as scripts need not.
    device->SetSupplyCallback(
        MakeCallback(&VdbRadioEnergyModel::Prepare, Ptr<VdbRadioEnergyModel>(this)));
    m_device = device;
    m_beforeJ = device->GetEnergy().GetTotalJ();
    m_drain = vdb::Drain::Connect(
        m_source,
        this,
        [this] { return GetTotalEnergyConsumption(); },
        [this](bool isPowered) { m_device->SetPowered(isPowered); });
    Prepare(0);
}

void
VdbRadioEnergyModel::Prepare(double energyJ)
{
    if (m_drain)
    {
        m_drain->Prepare(energyJ);
    }
}

double
VdbRadioEnergyModel::GetTotalEnergyConsumption() const
{
    return m_device ? m_device->GetEnergy().GetTotalJ() - m_beforeJ : 0;
}

void
VdbRadioEnergyModel::ChangeState(int /* newState */)
{
}

// The source tells the drain of these three, and the drain switches the device.

void
VdbRadioEnergyModel::HandleEnergyDepletion()
{
}

void
VdbRadioEnergyModel::HandleEnergyRecharged()
{
}

void
VdbRadioEnergyModel::HandleEnergyChanged()
{
}

} // namespace ns3
