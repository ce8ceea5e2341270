// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ENERGY_MODEL_H
#define VDB_ENERGY_MODEL_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"

namespace ns3
{

namespace energy
{
}

/// Finds the energy classes, which are in ns3::energy from ns-3.42 on and in ns3 before.
namespace vdb::anyenergy
{
using namespace ns3;
using namespace ns3::energy;
} // namespace vdb::anyenergy

/**
 * @ingroup vdb
 * Drains any of ns-3's energy sources by exactly what a load has drawn.
 * When the source is depleted, or cannot pay for what comes next, the load loses power
 * until the source is recharged. A subclass says what the load is.
 */
class VdbEnergyModel : public vdb::anyenergy::DeviceEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbEnergyModel();
    ~VdbEnergyModel() override;

    /// Sets what pays. Throws VdbError if another source already pays for the load.
    void SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    /// The draw follows the load, so there is no state to set and this does nothing.
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  protected:
    void DoDispose() override;

    /// @return whether there is a source, and it pays for no load yet
    bool CanConnect() const;
    /// Bills the source for what the load draws from now on. Throws VdbError unless CanConnect().
    void Connect();
    /// Call it before drawing so much; or with 0, afterwards. It may turn the load off.
    void Prepare(double energyJ);

  private:
    class Drain;

    /// @return all that the load has drawn until now. It is also asked after DoDispose().
    virtual double GetDrawnJ() const = 0;
    /// @return what the load draws at this instant, for GetCurrentA() alone; by default nothing
    virtual double GetPowerW() const;
    /// Turns the load on or off.
    virtual void SetPowered(bool isPowered) = 0;

    double DoGetCurrentA() const override;

    Ptr<vdb::anyenergy::EnergySource> m_source; ///< What pays
    Ptr<Drain> m_drain;                         ///< Bills the source; null until Connect()
    double m_beforeJ{0};                        ///< What the load drew before that
};

} // namespace ns3

#endif // VDB_ENERGY_MODEL_H
