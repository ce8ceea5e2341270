// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DEVICE_BELOW_H
#define VDB_DEVICE_BELOW_H

#include "../packet/vdb-word-finder.h"

#include "ns3/channel.h"
#include "ns3/net-device.h"
#include "ns3/vdb-energy-model.h"

/// @file
/// What lies below a VdbNetDevice.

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

/// Aborts unless words that a device sends to `dest` cross one link, at whose end a wrapper can
/// draw their errors. Otherwise the sender would save energy for nothing.
void RequireDrawnOnArrival(Ptr<NetDevice> device, const Address& dest, const Placement& placement);

/// Aborts if a source pays for a device's radio by another model than its wrapper's.
void RequireOnePayer(Ptr<NetDevice> device, Ptr<anyenergy::EnergySource> source);

/// Aborts, now or when it is installed, if a 6LoWPAN device's node has 6LoWPAN's own neighbour
/// discovery, which would take the wrapper for that device and crash.
void RefuseSixLowPanNd(Ptr<NetDevice> device);

} // namespace ns3::vdb

#endif // VDB_DEVICE_BELOW_H
