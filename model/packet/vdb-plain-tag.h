// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLAIN_TAG_H
#define VDB_PLAIN_TAG_H

#include "ns3/packet.h"

#include <cstdint>
#include <ostream>
#include <type_traits>
#include <vector>

namespace ns3::vdb
{

/**
 * A tag that is a plain struct and a list of others, copied byte for byte. It takes no room on the
 * wire, and no table can touch it. `Head` gives its name as NAME.
 */
template <typename Head, typename Item = uint8_t>
struct PlainTag : public Tag
{
    static_assert(std::has_unique_object_representations_v<Head> &&
                      std::has_unique_object_representations_v<Item>,
                  "padding would be copied uninitialised");

    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId(Head::NAME)
                                .SetParent<Tag>()
                                .SetGroupName("Vdb")
                                .template AddConstructor<PlainTag>()
                                .HideFromDocumentation();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof head + sizeof(uint32_t) + items.size() * sizeof(Item);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.Write(reinterpret_cast<const uint8_t*>(&head), sizeof head);
        buffer.WriteU32(items.size());
        if (!items.empty())
        {
            buffer.Write(reinterpret_cast<const uint8_t*>(items.data()),
                         items.size() * sizeof(Item));
        }
    }

    void Deserialize(TagBuffer buffer) override
    {
        buffer.Read(reinterpret_cast<uint8_t*>(&head), sizeof head);
        items.resize(buffer.ReadU32());
        if (!items.empty())
        {
            buffer.Read(reinterpret_cast<uint8_t*>(items.data()), items.size() * sizeof(Item));
        }
    }

    void Print(std::ostream& os) const override
    {
        os << GetSerializedSize() << " bytes";
    }

    /// Calls `visit()` with this tag set to each such byte tag of a packet, the earliest first.
    template <typename Visit>
    void ForEachIn(const Packet& packet, const Visit& visit)
    {
        for (ByteTagIterator tags = packet.GetByteTagIterator(); tags.HasNext();)
        {
            const ByteTagIterator::Item tag = tags.Next();
            if (tag.GetTypeId() == GetTypeId() && tag.GetStart() < tag.GetEnd())
            {
                tag.GetTag(*this);
                visit();
            }
        }
    }

    Head head{};
    std::vector<Item> items;
};

} // namespace ns3::vdb

#endif // VDB_PLAIN_TAG_H
