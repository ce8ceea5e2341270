// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_ENERGY_MODEL_H
#define I2C_ENERGY_MODEL_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/i2c-channel.h"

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
 * Drains an energy source by what a whole I2C bus draws, through a lossless converter.
 *
 * When the source is depleted, or cannot pay for the next transfer, the bus loses power: its
 * transfers are aborted and its devices' links go down until the source is recharged.
 */
class I2cEnergyModel : public vdb::anyenergy::DeviceEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Starts to draw for a bus. Set the source first. Throws VdbError if the bus has a model.
    void SetChannel(Ptr<I2cChannel> channel);

    void SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    /// The draw follows the bus, so there is no state to set and this does nothing.
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    void DoDispose() override;
    double DoGetCurrentA() const override;

    /// Bills the source for the time up to now, then draws this power; for this long if known.
    void SetPower(double powerW, int64_t durationNs);
    /// Counts the energy since the last call. @return the seconds since then
    double Accrue();
    /// @return the energy to the nearest step in which a BasicEnergySource counts
    double ToSteps(double energyJ) const;

    Ptr<vdb::anyenergy::EnergySource> m_source; ///< What pays
    Ptr<I2cChannel> m_channel;                  ///< What draws
    double m_powerW{0};                         ///< Since m_accruedAtNs
    double m_currentA{0};                       ///< What the source is told
    int64_t m_accruedAtNs{0};                   ///< The last Accrue()
    double m_beforeJ{0};                        ///< What the bus drew before this model
    double m_owedJ{0};                          ///< Drawn, but not yet taken from the source
    double m_stepJ{0};                          ///< What the source rounds debits to
};

} // namespace ns3

#endif // I2C_ENERGY_MODEL_H
