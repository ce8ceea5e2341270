// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_ENERGY_MODEL_H
#define VDB_BUS_ENERGY_MODEL_H

#include "ns3/vdb-bus-channel.h"
#include "ns3/vdb-energy-model.h"

namespace ns3
{

/**
 * @ingroup vdb
 * Drains an energy source by what a whole bus draws. Without power, the bus's transfers are aborted
 * and its devices' links go down.
 */
class VdbBusEnergyModel : public VdbEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Starts to draw for a bus. Set the source first. Throws VdbError if the bus has a model.
    void SetChannel(Ptr<VdbBusChannel> channel);

  private:
    void DoDispose() override;
    double GetDrawnJ() const override;
    double GetPowerW() const override;
    void SetPowered(bool isPowered) override;

    Ptr<VdbBusChannel> m_channel; ///< What draws; it stays to the end, as it holds the total
};

} // namespace ns3

#endif // VDB_BUS_ENERGY_MODEL_H
