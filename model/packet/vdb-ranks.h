// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RANKS_H
#define VDB_RANKS_H

#include "../base/vdb-warning.h"

#include "ns3/packet.h"
#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"

/// @file
/// What the module needs to know of MPI, without linking it.

namespace ns3::vdb
{

inline bool
IsDistributed()
{
    const std::string name = Simulator::GetImplementation()->GetInstanceTypeId().GetName();
    return name == "ns3::DistributedSimulatorImpl" || name == "ns3::NullMessageSimulatorImpl";
}

/// Warns if a source's packet may not be able to pass from one rank to another.
inline void
WarnIfTooLargeForMpi(const Packet& packet, bool isStream)
{
    constexpr uint32_t MESSAGE_BYTES = 2000;
    constexpr uint32_t HEADER_BYTES = 200; // MPI's, PPP's, IPv6's and UDP's, and the links' tags
    if (isStream || packet.GetSerializedSize() + HEADER_BYTES > MESSAGE_BYTES)
    {
        WarnOnce("a source's packets, with their tags, may not fit the 2,000 bytes that ns-3 can "
                 "pass between MPI ranks; send fewer samples a packet, and not over TCP");
    }
}

} // namespace ns3::vdb

#endif // VDB_RANKS_H
