// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENT_TAG_H
#define VDB_SENT_TAG_H

#include "ns3/tag.h"

#include <cstdint>
#include <vector>

namespace ns3::vdb
{

/**
 * What only a simulator can know of a source's packet. As a byte tag it takes no room on the wire,
 * no table can touch it, and it survives segments and fragments.
 */
struct SentTag : public Tag
{
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    uint64_t source{0};         ///< VdbSourceApplication::GetId()
    uint64_t number{0};         ///< Among the source's packets, from 0
    int64_t timeStep{0};        ///< When it was sent
    std::vector<uint8_t> bytes; ///< The true values, laid out like the payload
};

} // namespace ns3::vdb

#endif // VDB_SENT_TAG_H
