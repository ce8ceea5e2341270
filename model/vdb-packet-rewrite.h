// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PACKET_REWRITE_H
#define VDB_PACKET_REWRITE_H

#include "ns3/packet.h"

namespace ns3::vdb
{

/**
 * Replaces all of a packet's bytes with as many others, which differ only from `first` up to
 * `end`. It keeps the uid, the tags, and the metadata of headers and trailers outside that range.
 */
void RewritePacket(Packet& packet, const uint8_t* bytes, uint32_t first, uint32_t end);

/// Where the payload of an Ethernet frame begins, and its size.
std::pair<uint32_t, uint32_t> FindEthernetPayload(const Packet& frame);

/// Makes the checksum at the end of an Ethernet frame fit its bytes, if nodes check it.
void RenewEthernetFcs(Ptr<Packet> frame);

} // namespace ns3::vdb

#endif // VDB_PACKET_REWRITE_H
