// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RADIO_ENERGY_MODEL_H
#define VDB_RADIO_ENERGY_MODEL_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/vdb-any-energy.h"
#include "ns3/vdb-net-device.h"

namespace ns3
{

namespace vdb
{
class Drain;
}

/**
 * @ingroup vdb
 * Drains an energy source by what a VdbNetDevice spends on sending. When the source is depleted,
 * or cannot pay for the next packet, the device loses power until the source is recharged.
 */
class VdbRadioEnergyModel : public vdb::anyenergy::DeviceEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbRadioEnergyModel();
    ~VdbRadioEnergyModel() override;

    /// Starts to draw for a device. Set the source first. Throws VdbError if the device has a
    /// model.
    void SetDevice(Ptr<VdbNetDevice> device);

    void SetEnergySource(Ptr<vdb::anyenergy::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    /// The draw follows the packets, so there is no state to set and this does nothing.
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    void DoDispose() override;

    /// Called before the device spends so much.
    void Prepare(double energyJ);

    Ptr<vdb::anyenergy::EnergySource> m_source; ///< What pays
    Ptr<VdbNetDevice> m_device;                 ///< What draws
    Ptr<vdb::Drain> m_drain;                    ///< Bills the source
    double m_beforeJ{0};                        ///< What the device spent before this model
};

} // namespace ns3

#endif // VDB_RADIO_ENERGY_MODEL_H
