// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RADIO_ENERGY_MODEL_H
#define VDB_RADIO_ENERGY_MODEL_H

#include "ns3/vdb-energy-model.h"
#include "ns3/vdb-net-device.h"

namespace ns3
{

/**
 * @ingroup vdb
 * Drains an energy source by what a VdbNetDevice spends on sending.
 */
class VdbRadioEnergyModel : public VdbEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Starts to draw for a device. Set the source first. Throws VdbError if the device has a
    /// model.
    void SetDevice(Ptr<VdbNetDevice> device);

  private:
    double GetDrawnJ() const override;
    void SetPowered(bool isPowered) override;

    Ptr<VdbNetDevice> m_device; ///< What draws; it stays to the end, as it holds the total
};

} // namespace ns3

#endif // VDB_RADIO_ENERGY_MODEL_H
