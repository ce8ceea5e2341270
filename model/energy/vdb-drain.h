// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DRAIN_H
#define VDB_DRAIN_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/vdb-any-energy.h"

#include <functional>

namespace ns3::vdb
{

/**
 * Takes from an energy source exactly what a load has drawn, however briefly.
 *
 * At each update, a source bills the time since the last one at the currents that its models then
 * report. This hidden model reports the mean that settles the load's running total, so the source
 * needs no update for each transfer. Such updates would round other loads' debits, and take
 * RvBatteryModel quadratic time.
 */
class Drain : public anyenergy::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId();

    /**
     * @param source what pays
     * @param front the model that users see, whose own current the source then does not bill. It
     *        must outlive the drain, or dispose of it.
     * @param getDrawnJ gives the load's running total, from 0 at this call
     * @param setPowered turns the load on or off
     */
    static Ptr<Drain> Connect(Ptr<anyenergy::EnergySource> source,
                              Ptr<anyenergy::DeviceEnergyModel> front,
                              std::function<double()> getDrawnJ,
                              std::function<void(bool)> setPowered);

    /// Call it before drawing so much; or with 0, afterwards. It turns the load off if the source
    /// is depleted or cannot pay.
    void Prepare(double energyJ);

    /// A power as a current that the source can add and take away again with no rounding.
    double ToCurrentA(double powerW) const;

    void SetEnergySource(Ptr<anyenergy::EnergySource> source) override;
    /// Nothing, so that a sum over the source's models counts the load once.
    double GetTotalEnergyConsumption() const override;
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    /// How a source keeps its books.
    enum class Kind
    {
        BASIC,   ///< It rounds each debit to a time step's worth of joules
        LI_ION,  ///< It rounds to a time step's worth of coulombs, and announces no recharge
        GENERIC, ///< It rounds likewise
        RV,      ///< It keeps every change of current, and announces no recharge
        OTHER
    };

    void DoDispose() override;
    /// Only the source calls this, and it bills the result.
    double DoGetCurrentA() const override;

    /// The current that RvBatteryModel is told: the last one, while that stays close enough.
    double HoldCurrentA(double owedJ, double joulesAnAmpere) const;
    /// The remaining energy at which the source is depleted.
    double GetFloorJ() const;
    /// Turns the load off until the source announces a recharge or, if it is above 0, has so much.
    void TurnOff(double awaitedJ);
    /// Looks at the source's level while the load is off.
    void Watch();

    Ptr<anyenergy::EnergySource> m_source;
    anyenergy::DeviceEnergyModel* m_front{nullptr};
    std::function<double()> m_getDrawnJ;
    std::function<void(bool)> m_setPowered;
    Kind m_kind{Kind::OTHER};

    mutable double m_billedJ{0};
    mutable Time m_billedAt;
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

} // namespace ns3::vdb

#endif // VDB_DRAIN_H
