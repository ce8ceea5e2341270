// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PACKET_REWRITE_H
#define VDB_PACKET_REWRITE_H

#include "ns3/packet.h"

#include <cstdint>
#include <utility>

namespace ns3::vdb
{

/// Replaces all of a packet's bytes with as many others. It keeps the uid, tags and metadata.
void RewritePacket(Packet& packet, const uint8_t* bytes);

/// Where the payload of an Ethernet frame begins, after any VLAN tags, and ends.
std::pair<uint32_t, uint32_t> FindEthernetPayload(const uint8_t* frame, uint32_t size);

/// Makes the checksum at the end of an Ethernet frame fit its bytes.
void RenewEthernetFcs(uint8_t* frame, uint32_t size);

/// On how many links errors have been allowed in a packet's words.
uint32_t PeekHops(const Packet& packet);

/// Sets that count. A forwarder carries it over to the packets that it makes.
void SetHops(Packet& packet, uint32_t hops);

} // namespace ns3::vdb

#endif // VDB_PACKET_REWRITE_H
