// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WIRE_INSTALL_H
#define VDB_WIRE_INSTALL_H

#include "ns3/net-device.h"
#include "ns3/vdb-error-model.h"

namespace ns3::vdb
{

/// Makes an error model that is set after the table its LossModel. Aborts at Simulator::Destroy()
/// if the table for a port and field acted on no device. Buses watch their own tables.
void WatchTable(Ptr<VdbErrorModel> model, Ptr<NetDevice> device);

/// The problem of a path of so many links that each have this problem. Throws if its guarantee
/// does not carry over several links.
VdbProblem ToPathProblem(const VdbProblem& link, uint32_t hops);

/// The table for each of so many links, whose path stays at or below a table.
VdbTable ShareAmongHops(const VdbTable& path, const VdbProblem& link, uint32_t hops);

} // namespace ns3::vdb

#endif // VDB_WIRE_INSTALL_H
