// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CHANNEL_VIEW_H
#define VDB_CHANNEL_VIEW_H

#include "ns3/channel.h"
#include "ns3/net-device.h"

namespace ns3::vdb
{

/// The VdbNetDevice that lies directly over a device, or null.
Ptr<NetDevice> FindWrapper(Ptr<NetDevice> device);

/**
 * The one channel that lists another's devices with their wrappers in their place. Global routing
 * walks a channel's devices to find neighbours, and only the wrappers have addresses.
 */
Ptr<Channel> GetChannelView(Ptr<Channel> channel);

} // namespace ns3::vdb

#endif // VDB_CHANNEL_VIEW_H
