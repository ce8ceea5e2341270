// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WIRE_INSTALL_H
#define VDB_WIRE_INSTALL_H

#include "ns3/net-device.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-radio.h"
#include "ns3/vdb-sample-layout.h"

namespace ns3::vdb
{

/// Makes a model act on one field of a payload's samples. Throws unless its table is for those
/// words.
void LimitToField(VdbErrorModel& model, const VdbSampleLayout& layout, const std::string& name);

/// Makes a model act on what a network device receives. A wrapper gets the radio too. The table's
/// bound is proved for so many hops.
void InstallOnWire(Ptr<VdbErrorModel> model,
                   Ptr<NetDevice> device,
                   const VdbRadio& radio,
                   uint32_t hops);

/// The models of a network device.
std::vector<Ptr<VdbErrorModel>> FindModels(Ptr<NetDevice> device);

/**
 * Warns, as the simulation starts, if the device has lost the model or relays below its wrapper.
 * Warns at Simulator::Destroy() if the table acted on none of its wrappers, or on none of its other
 * devices, or if an access point relayed its words. Buses watch their own tables.
 */
void WatchTable(Ptr<VdbErrorModel> model, Ptr<NetDevice> device);

} // namespace ns3::vdb

#endif // VDB_WIRE_INSTALL_H
