// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENT_TAG_H
#define VDB_SENT_TAG_H

#include "../../model/packet/vdb-packed-payload.h"
#include "../../model/packet/vdb-plain-tag.h"

#include "ns3/nstime.h"

#include <cstring>

namespace ns3::vdb
{

/// On a stream, a packed payload follows its length.
constexpr uint32_t LENGTH_BYTES = 2;

/// Consecutive samples of one first source, which sent them together.
struct SampleRun
{
    uint64_t source; ///< VdbSourceApplication::GetId()
    uint64_t firstIndex;
    uint64_t samples;
    int64_t sentStep; ///< When the first source sent them
};

struct SentPacket
{
    static constexpr const char* NAME = "ns3::VdbSentTag";

    uint64_t sender; ///< VdbSourceApplication::GetId()
    uint64_t number; ///< Among the sender's packets, from 0
    uint32_t bytes;
    uint32_t runs;
    uint32_t isPacked;
    uint32_t isLast; ///< It ends with the last sample of a first source
};

/**
 * What only a simulator can know of a source's packet. As a byte tag it survives segments and
 * fragments. Its items are the runs, and then the time and the true values of each sample that is
 * from no trace. A sink looks the others up, which keeps a packet within what MPI can carry.
 */
using SentTag = PlainTag<SentPacket>;

/// Adds an object's bytes to a tag's items.
template <typename Plain>
void
AppendPlain(std::vector<uint8_t>& items, const Plain& plain)
{
    items.resize(items.size() + sizeof plain);
    std::memcpy(&items[items.size() - sizeof plain], &plain, sizeof plain);
}

/// Reads such an object, and moves on.
template <typename Plain>
Plain
TakePlain(const uint8_t*& items)
{
    Plain plain;
    std::memcpy(&plain, items, sizeof plain);
    items += sizeof plain;
    return plain;
}

/// How a sample travels, besides its identity.
struct Passage
{
    std::optional<Time> sentAt;              ///< By its first source; empty until then
    std::shared_ptr<const PayloadCode> code; ///< Null for whole words
    uint32_t number{0};                      ///< Under that code
    bool isLast{false};                      ///< Of its first source
};

} // namespace ns3::vdb

#endif // VDB_SENT_TAG_H
