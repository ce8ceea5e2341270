// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_ENERGY_MODEL_H
#define VDB_BUS_ENERGY_MODEL_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/vdb-any-energy.h"
#include "ns3/vdb-bus-channel.h"

namespace ns3
{

namespace vdb
{
class Drain;
}

/**
 * @ingroup vdb
 * Drains an energy source by what a whole bus draws, through a lossless converter.
 *
 * When the source is depleted, or cannot pay for the next transfer, the bus loses power: its
 * transfers are aborted and its devices' links go down until the source is recharged.
 */
class VdbBusEnergyModel : public vdb::anyenergy::DeviceEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbBusEnergyModel();
    ~VdbBusEnergyModel() override;

    /// Starts to draw for a bus. Set the source first. Throws VdbError if the bus has a model.
    void SetChannel(Ptr<VdbBusChannel> channel);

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

    /// Ends the draw on the source.
    void Disconnect();

    Ptr<vdb::anyenergy::EnergySource> m_source; ///< What pays
    Ptr<VdbBusChannel> m_channel;               ///< What draws
    Ptr<vdb::Drain> m_drain;                    ///< Bills the source
    double m_beforeJ{0};                        ///< What the bus drew before this model
};

} // namespace ns3

#endif // VDB_BUS_ENERGY_MODEL_H
