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

    Ptr<vdb::anyenergy::EnergySource> m_source; ///< What pays
    Ptr<I2cChannel> m_channel;                  ///< What draws
    double m_beforeJ{0};                        ///< What the bus drew before this model
    double m_stepJ{0};                          ///< What the source rounds each debit to
    double m_powerW{0};                         ///< What the bus draws
    double m_billedW{0};                        ///< What the source is told: that, and arrears
    double m_owedJ{0};                          ///< Arrears: drawn, but lost to rounding
    int64_t m_billedAtNs{0};                    ///< The last SetPower()
    double m_remainingJ{0};                     ///< What the source held then
    mutable uint64_t m_debits{0};               ///< How often it has asked for the current since
    double m_awaitedJ{0};                       ///< If above 0, the bus is off for want of this
};

} // namespace ns3

#endif // I2C_ENERGY_MODEL_H
