// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FRAME_BYTES_H
#define VDB_FRAME_BYTES_H

#include "ns3/socket.h"

namespace ns3::vdb
{

/// The largest payload that a connected socket can send in one frame, on each device of its node.
/// Over 6LoWPAN it leaves room for what a relay adds to the compressed header.
uint32_t FindFrameBytes(Ptr<Socket> socket, const Address& remote);

} // namespace ns3::vdb

#endif // VDB_FRAME_BYTES_H
