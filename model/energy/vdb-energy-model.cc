// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-energy-model.h"

#include "../base/vdb-text.h"

#include "ns3/double.h"
#include "ns3/event-id.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3
{

namespace
{

/// The share of what was drawn by which a source that cannot be billed on demand may be behind.
constexpr double MOST_ARREARS = 2e-4;

/// Sums of multiples of this are exact up to 8 A, so a source can add one and take it away again.
double
RoundCurrent(double currentA)
{
    return std::round(currentA * 0x1p50) * 0x1p-50;
}

} // namespace

/**
 * Takes from an energy source exactly what a load has drawn, however briefly.
 *
 * At each update, a source bills the time since the last one at the currents that its models then
 * report. This hidden model reports the mean that settles the load's running total, so the source
 * needs no update for each transfer. Such updates would round other loads' debits, and take
 * RvBatteryModel quadratic time.
 */
class VdbEnergyModel::Drain : public vdb::anyenergy::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::vdb::Drain")
                                .SetParent<DeviceEnergyModel>()
                                .SetGroupName("Vdb")
                                .HideFromDocumentation();
        return tid;
    }

    /// The load is the model that users see. It must outlive the drain, or dispose of it.
    explicit Drain(VdbEnergyModel* load)
        : m_load(load)
    {
    }

    void SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source) override
    {
        m_source = source;
        m_kind = FindKind(source->GetInstanceTypeId());
    }

    void Prepare(double energyJ)
    {
        const double drawnJ = m_source ? m_load->GetTotalEnergyConsumption() : 0;
        if (!m_source || (drawnJ + energyJ < m_checkAtJ && Simulator::Now() < m_checkAt))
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

    /// Nothing, so that a sum over the source's models counts the load once.
    double GetTotalEnergyConsumption() const override
    {
        return 0;
    }

    void ChangeState(int /* newState */) override
    {
    }

    void HandleEnergyDepletion() override
    {
        if (m_source)
        {
            // A resting RvBatteryModel regains charge, so it needs BasicEnergySource's margin.
            const double marginJ = m_kind == Kind::RV ? 0.05 * m_source->GetInitialEnergy() : 0;
            const bool isSilent = m_kind == Kind::LI_ION || m_kind == Kind::RV;
            TurnOff(isSilent ? std::nextafter(GetFloorJ() + marginJ, HUGE_VAL) : 0);
        }
    }

    void HandleEnergyRecharged() override
    {
        m_awaitedJ = 0;
        m_checkAtJ = 0;
        if (m_source && !std::exchange(m_isOn, true))
        {
            m_watch.Cancel();
            m_load->SetPowered(true);
        }
    }

    void HandleEnergyChanged() override
    {
        // A source that was never depleted will not announce a recharge.
        if (m_awaitedJ > 0 && m_source && m_source->GetRemainingEnergy() >= m_awaitedJ)
        {
            HandleEnergyRecharged();
        }
    }

  private:
    /// How a source keeps its books.
    enum class Kind
    {
        BASIC,   ///< It rounds each debit to a time step's worth of joules
        LI_ION,  ///< It rounds to a time step's worth of coulombs, and announces no recharge
        GENERIC, ///< It rounds likewise
        RV       ///< It keeps every change of current, and announces no recharge
    };

    /// Sources are known by name, as each release of ns-3 lacks one of them.
    static Kind FindKind(TypeId type)
    {
        const std::string name = type.GetName().substr(type.GetName().rfind(':') + 1);
        return name == "BasicEnergySource"   ? Kind::BASIC
               : name == "LiIonEnergySource" ? Kind::LI_ION
               : name == "RvBatteryModel"    ? Kind::RV
               : type.HasParent()            ? FindKind(type.GetParent())
                                             : Kind::GENERIC;
    }

    void DoDispose() override
    {
        m_watch.Cancel();
        m_watch = {}; // Its event holds this object.
        m_source = nullptr;
        DeviceEnergyModel::DoDispose();
    }

    /// Only the source calls this, and it bills the result.
    double DoGetCurrentA() const override
    {
        if (!m_source)
        {
            return 0;
        }
        const double elapsedS = (Simulator::Now() - m_billedAt).GetSeconds();
        const double voltageV = m_source->GetSupplyVoltage();
        if (elapsedS > 0 && voltageV > 0)
        {
            const double drawnJ = m_load->GetTotalEnergyConsumption();
            const double stepS = TimeStep(1).GetSeconds();
            const double stepJ = m_kind == Kind::BASIC ? stepS : stepS * voltageV;
            // Whole steps pass through the source's rounding unchanged, beside any other load.
            const double owedJ = std::round(std::max(0.0, drawnJ - m_billedJ) / stepJ) * stepJ;
            m_currentA = m_kind == Kind::RV ? HoldCurrentA(drawnJ, voltageV * elapsedS)
                                            : owedJ / (voltageV * elapsedS);
            m_billedJ += m_currentA * voltageV * elapsedS;
            m_billedAt = Simulator::Now();
            m_drawnJ = drawnJ;
        }
        // The source must not bill the load's own current too.
        const auto listed = m_source->FindDeviceEnergyModels(m_load->GetInstanceTypeId());
        const auto loads = std::count_if(listed.Begin(), listed.End(), [this](const auto& model) {
            return PeekPointer(model) == m_load;
        });
        return m_currentA - loads * m_load->GetCurrentA();
    }

    /// The current that RvBatteryModel is told: the last one, while that stays close enough.
    double HoldCurrentA(double drawnJ, double joulesAnAmpere) const
    {
        const double latelyJ = drawnJ - m_drawnJ;
        const double leastA = (drawnJ - m_billedJ - MOST_ARREARS * drawnJ) / joulesAnAmpere;
        const double mostA = (drawnJ - m_billedJ + MOST_ARREARS * drawnJ) / joulesAnAmpere;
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

    /// The remaining energy at which the source is depleted. It has at most one such attribute.
    double GetFloorJ() const
    {
        DoubleValue share(0);
        m_source->GetAttributeFailSafe(m_kind == Kind::BASIC ? "BasicEnergyLowBatteryThreshold"
                                       : m_kind == Kind::RV  ? "RvBatteryModelLowBatteryThreshold"
                                                             : "LiIonEnergyLowBatteryThreshold",
                                       share);
        return share.Get() * m_source->GetInitialEnergy();
    }

    /// Turns the load off until the source announces a recharge or, if it is above 0, has so much.
    void TurnOff(double awaitedJ)
    {
        m_awaitedJ = awaitedJ;
        m_checkAtJ = 0;
        if (std::exchange(m_isOn, false))
        {
            m_load->SetPowered(false);
            if (m_kind != Kind::BASIC)
            {
                m_watch = Simulator::Schedule(Seconds(1), &Drain::Watch, Ptr<Drain>(this));
            }
        }
    }

    /// Looks at the source's level while the load is off.
    void Watch()
    {
        if (m_awaitedJ > 0 && !Simulator::IsFinished())
        {
            m_watch = Simulator::Schedule(Seconds(1), &Drain::Watch, Ptr<Drain>(this));
            HandleEnergyChanged();
        }
    }

    VdbEnergyModel* m_load;
    Ptr<vdb::anyenergy::EnergySource> m_source; ///< Null once disposed of
    Kind m_kind{Kind::GENERIC};

    mutable double m_billedJ{0};
    mutable Time m_billedAt{Simulator::Now()};
    mutable double m_currentA{0}; ///< Of the last bill
    mutable double m_drawnJ{0};   ///< At the last bill

    // Since HoldCurrentA() last changed its answer: what was drawn, and what an ampere would draw.
    mutable double m_heldJ{0};
    mutable double m_heldJoulesAnAmpere{0};

    double m_checkAtJ{0}; ///< The running total at which to look at the source again
    Time m_checkAt;       ///< The time, likewise
    bool m_isOn{true};
    double m_awaitedJ{0};
    EventId m_watch;
};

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
    m_source->UpdateEnergySource(); // So that its next bill is for the time from now on.
    m_beforeJ = GetDrawnJ();
    m_drain = CreateObject<Drain>(this);
    m_drain->SetEnergySource(m_source);
    m_source->AppendDeviceEnergyModel(m_drain);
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
    const double powerW = m_drain && m_source ? GetPowerW() : 0;
    return powerW == 0 ? 0 : RoundCurrent(powerW / m_source->GetSupplyVoltage());
}

void
VdbEnergyModel::ChangeState(int /* newState */)
{
}

// The source tells the drain of these three too.

void
VdbEnergyModel::HandleEnergyDepletion()
{
}

void
VdbEnergyModel::HandleEnergyRecharged()
{
}

void
VdbEnergyModel::HandleEnergyChanged()
{
}

} // namespace ns3
