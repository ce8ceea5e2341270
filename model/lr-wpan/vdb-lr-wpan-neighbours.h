// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LR_WPAN_NEIGHBOURS_H
#define VDB_LR_WPAN_NEIGHBOURS_H

#include "ns3/net-device.h"

namespace ns3::vdb
{

/**
 * Makes all IPv6 addresses on a radio's channel permanent neighbours of its node, and ends the rest
 * of neighbour discovery there, whose answers a sleeping radio would miss.
 *
 * @return false if no IPv6 interface lies over the radio
 */
bool EnterNeighbours(const NetDevice& radio, bool sleeps);

} // namespace ns3::vdb

#endif // VDB_LR_WPAN_NEIGHBOURS_H
