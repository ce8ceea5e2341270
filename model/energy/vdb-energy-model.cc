// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-energy-model.h"

#include "../base/vdb-text.h"
#include "vdb-drain.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(VdbEnergyModel);

TypeId
VdbEnergyModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbEnergyModel").SetParent<DeviceEnergyModel>().SetGroupName("Vdb");
    return tid;
}

VdbEnergyModel::VdbEnergyModel() = default;

VdbEnergyModel::~VdbEnergyModel()
{
    if (m_source && m_drain)
    {
        m_drain->Dispose();
    }
}

void
VdbEnergyModel::DoDispose()
{
    if (m_source && m_drain)
    {
        m_drain->Dispose(); // It does nothing from then on.
    }
    m_source = nullptr;
    DeviceEnergyModel::DoDispose();
}

void
VdbEnergyModel::SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source)
{
    if (m_drain && source != m_source)
    {
        vdb::Fail("an energy model that draws for a bus or a device cannot change its source");
    }
    m_source = source;
}

bool
VdbEnergyModel::CanConnect() const
{
    return m_source && !m_drain;
}

void
VdbEnergyModel::Connect()
{
    if (!CanConnect())
    {
        vdb::Fail("an energy model needs its source first, and then one load");
    }
    m_beforeJ = GetDrawnJ();
    m_drain = vdb::Drain::Connect(
        m_source,
        this,
        [this] { return GetDrawnJ() - m_beforeJ; },
        [this](bool isPowered) { SetPowered(isPowered); });
    Prepare(0);
}

void
VdbEnergyModel::Prepare(double energyJ)
{
    if (m_drain)
    {
        m_drain->Prepare(energyJ);
    }
}

double
VdbEnergyModel::GetTotalEnergyConsumption() const
{
    return m_drain ? GetDrawnJ() - m_beforeJ : 0;
}

double
VdbEnergyModel::GetPowerW() const
{
    return 0;
}

double
VdbEnergyModel::DoGetCurrentA() const
{
    return m_drain ? m_drain->ToCurrentA(GetPowerW()) : 0;
}

void
VdbEnergyModel::ChangeState(int /* newState */)
{
}

void
VdbEnergyModel::HandleEnergyDepletion()
{
    if (m_drain)
    {
        m_drain->HandleEnergyDepletion();
    }
}

void
VdbEnergyModel::HandleEnergyRecharged()
{
    if (m_drain)
    {
        m_drain->HandleEnergyRecharged();
    }
}

void
VdbEnergyModel::HandleEnergyChanged()
{
    // The source tells the drain too.
}

} // namespace ns3
