// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DEVICE_BELOW_H
#define VDB_DEVICE_BELOW_H

#include "ns3/channel.h"
#include "ns3/net-device.h"

/// @file
/// What lies below a VdbNetDevice. Devices are known by name, so that this module need not link
/// theirs.

namespace ns3::vdb
{

/// The VdbNetDevice that lies directly over a device, or null.
Ptr<NetDevice> FindWrapper(Ptr<NetDevice> device);

/**
 * The one channel that lists another's devices with their wrappers in their place. Global routing
 * walks a channel's devices to find neighbours, and only the wrappers have addresses.
 */
Ptr<Channel> GetChannelView(Ptr<Channel> channel);

/// Makes the Wi-Fi or LR-WPAN radio of a device drop all that it hears, so that it acknowledges
/// nothing; or ends that.
void SetDeaf(Ptr<NetDevice> device, bool isDeaf);

/// Throws, now or when it is installed, if a 6LoWPAN device's node has 6LoWPAN's own neighbour
/// discovery, which would take the wrapper for that device and crash.
void RefuseSixLowPanNd(Ptr<NetDevice> device);

} // namespace ns3::vdb

#endif // VDB_DEVICE_BELOW_H
