// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_WATCH_H
#define VDB_TABLE_WATCH_H

#include "ns3/net-device.h"
#include "ns3/vdb-error-model.h"

namespace ns3::vdb
{

/**
 * Warns, as the simulation starts, if the device has lost the model or relays below its wrapper.
 * Warns at Simulator::Destroy() if the table acted on none of its wrappers, or on none of its other
 * devices, or if an access point relayed its words. Buses watch their own tables.
 */
void WatchTable(Ptr<VdbErrorModel> model, Ptr<NetDevice> device);

} // namespace ns3::vdb

#endif // VDB_TABLE_WATCH_H
