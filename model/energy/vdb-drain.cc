// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-drain.h"

#include "ns3/double.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// The share of what was drawn by which a source that cannot be billed on demand may be behind.
constexpr double MOST_ARREARS = 2e-4;

/// Sources are known by name, as each release of ns-3 lacks one of them.
bool
IsA(const Object& source, const std::string& name)
{
    for (TypeId type = source.GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        if (type.GetName().substr(type.GetName().rfind(':') + 1) == name)
        {
            return true;
        }
    }
    return false;
}

/// Sums of multiples of this are exact up to 8 A.
double
RoundCurrent(double currentA)
{
    return std::round(currentA * 0x1p50) * 0x1p-50;
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(Drain);

TypeId
Drain::GetTypeId()
{
    static TypeId tid = TypeId("ns3::vdb::Drain")
                            .SetParent<DeviceEnergyModel>()
                            .SetGroupName("Vdb")
                            .HideFromDocumentation();
    return tid;
}

Ptr<Drain>
Drain::Connect(Ptr<anyenergy::EnergySource> source,
               Ptr<anyenergy::DeviceEnergyModel> front,
               std::function<double()> getDrawnJ,
               std::function<void(bool)> setPowered)
{
    source->UpdateEnergySource(); // So that its next bill is for the time from now on.
    auto drain = CreateObject<Drain>();
    drain->SetEnergySource(source);
    drain->m_front = PeekPointer(front);
    drain->m_getDrawnJ = std::move(getDrawnJ);
    drain->m_setPowered = std::move(setPowered);
    drain->m_billedAt = Simulator::Now();
    source->AppendDeviceEnergyModel(drain);
    return drain;
}

void
Drain::SetEnergySource(Ptr<anyenergy::EnergySource> source)
{
    m_source = source;
    for (const auto& [name, kind] : {std::pair("BasicEnergySource", Kind::BASIC),
                                     {"LiIonEnergySource", Kind::LI_ION},
                                     {"GenericBatteryModel", Kind::GENERIC},
                                     {"RvBatteryModel", Kind::RV}})
    {
        m_kind = IsA(*source, name) ? kind : m_kind;
    }
}

void
Drain::DoDispose()
{
    m_watch.Cancel();
    m_watch = {}; // Its event holds this object.
    m_source = nullptr;
    m_front = nullptr;
    m_getDrawnJ = nullptr;
    m_setPowered = nullptr;
    DeviceEnergyModel::DoDispose();
}

double
Drain::GetTotalEnergyConsumption() const
{
    return 0;
}

void
Drain::ChangeState(int /* newState */)
{
}

double
Drain::ToCurrentA(double powerW) const
{
    return powerW == 0 || !m_source ? 0 : RoundCurrent(powerW / m_source->GetSupplyVoltage());
}

double
Drain::DoGetCurrentA() const
{
    if (!m_source)
    {
        return 0;
    }
    const double elapsedS = (Simulator::Now() - m_billedAt).GetSeconds();
    const double voltageV = m_source->GetSupplyVoltage();
    if (elapsedS > 0 && voltageV > 0)
    {
        const double owedJ = std::max(0.0, m_getDrawnJ() - m_billedJ);
        const double stepS = TimeStep(1).GetSeconds();
        const double stepJ = m_kind == Kind::BASIC ? stepS : stepS * voltageV;
        // Whole steps pass through the source's rounding unchanged, beside any other load.
        m_currentA = m_kind == Kind::RV
                         ? HoldCurrentA(m_getDrawnJ() - m_billedJ, voltageV * elapsedS)
                         : std::round(owedJ / stepJ) * stepJ / (voltageV * elapsedS);
        m_billedJ += m_currentA * voltageV * elapsedS;
        m_billedAt = Simulator::Now();
        m_drawnJ = m_getDrawnJ();
    }
    const auto listed = m_source->FindDeviceEnergyModels(m_front->GetInstanceTypeId());
    const auto fronts = std::count_if(listed.Begin(), listed.End(), [this](const auto& model) {
        return PeekPointer(model) == m_front;
    });
    return m_currentA - fronts * m_front->GetCurrentA();
}

double
Drain::HoldCurrentA(double owedJ, double joulesAnAmpere) const
{
    const double drawnJ = m_getDrawnJ();
    const double latelyJ = drawnJ - m_drawnJ;
    const double leastA = (owedJ - MOST_ARREARS * drawnJ) / joulesAnAmpere;
    const double mostA = (owedJ + MOST_ARREARS * drawnJ) / joulesAnAmpere;
    m_heldJ += latelyJ;
    m_heldJoulesAnAmpere += joulesAnAmpere;
    if (latelyJ > 0 && m_currentA >= leastA && m_currentA <= mostA)
    {
        return m_currentA;
    }
    // Arrears are not paid at once, as this battery counts a recent peak up to 21 times.
    const double meanA = std::exchange(m_heldJ, 0) / std::exchange(m_heldJoulesAnAmpere, 0);
    return latelyJ == 0 ? 0 : RoundCurrent(std::max(0.0, std::clamp(meanA, leastA, mostA)));
}

double
Drain::GetFloorJ() const
{
    DoubleValue share(0);
    for (const char* name : {"BasicEnergyLowBatteryThreshold",
                             "LiIonEnergyLowBatteryThreshold",
                             "RvBatteryModelLowBatteryThreshold"})
    {
        if (m_source->GetAttributeFailSafe(name, share))
        {
            break;
        }
    }
    return share.Get() * m_source->GetInitialEnergy();
}

void
Drain::Prepare(double energyJ)
{
    if (!m_source)
    {
        return;
    }
    const double drawnJ = m_getDrawnJ();
    if (drawnJ + energyJ < m_checkAtJ && Simulator::Now() < m_checkAt)
    {
        return;
    }
    const double remainingJ = m_source->GetRemainingEnergy(); // It may signal depletion.
    if (!m_source)
    {
        return;
    }
    // Other loads draw too, so look again long before this one alone would deplete it.
    constexpr double LOADS = 16;
    double allowedJ = (remainingJ - GetFloorJ()) / LOADS;
    if (m_kind != Kind::BASIC && m_kind != Kind::RV)
    {
        // These do not update when asked after the simulation's end.
        allowedJ = std::min(allowedJ, MOST_ARREARS * drawnJ);
    }
    m_checkAtJ = drawnJ + allowedJ;
    m_checkAt = m_kind == Kind::RV ? Time::Max() : Simulator::Now() + Seconds(1);
    const double neededJ = energyJ + (drawnJ - m_billedJ) + TimeStep(1).GetSeconds();
    if (m_isOn && remainingJ < neededJ)
    {
        TurnOff(neededJ);
    }
}

void
Drain::HandleEnergyDepletion()
{
    if (!m_source)
    {
        return;
    }
    // A resting RvBatteryModel regains charge, so it needs the margin that BasicEnergySource has.
    constexpr double MARGIN = 0.05;
    const double marginJ = m_kind == Kind::RV ? MARGIN * m_source->GetInitialEnergy() : 0;
    const bool isSilent = m_kind == Kind::LI_ION || m_kind == Kind::RV;
    TurnOff(isSilent ? std::nextafter(GetFloorJ() + marginJ, HUGE_VAL) : 0);
}

void
Drain::HandleEnergyRecharged()
{
    m_awaitedJ = 0;
    m_checkAtJ = 0;
    if (m_source && !m_isOn)
    {
        m_isOn = true;
        m_watch.Cancel();
        m_setPowered(true);
    }
}

void
Drain::HandleEnergyChanged()
{
    // A source that was never depleted will not announce a recharge.
    if (m_awaitedJ > 0 && m_source && m_source->GetRemainingEnergy() >= m_awaitedJ)
    {
        HandleEnergyRecharged();
    }
}

void
Drain::TurnOff(double awaitedJ)
{
    m_awaitedJ = awaitedJ;
    m_checkAtJ = 0;
    if (m_isOn)
    {
        m_isOn = false;
        m_setPowered(false);
        if (m_kind != Kind::BASIC)
        {
            m_watch = Simulator::Schedule(Seconds(1), &Drain::Watch, Ptr<Drain>(this));
        }
    }
}

void
Drain::Watch()
{
    if (m_awaitedJ == 0 || Simulator::IsFinished())
    {
        return;
    }
    m_watch = Simulator::Schedule(Seconds(1), &Drain::Watch, Ptr<Drain>(this));
    if (m_source->GetRemainingEnergy() >= m_awaitedJ && m_awaitedJ > 0)
    {
        HandleEnergyRecharged();
    }
}

} // namespace ns3::vdb
