// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sent-tag.h"

#include <ostream>

namespace ns3::vdb
{

NS_OBJECT_ENSURE_REGISTERED(SentTag);

TypeId
SentTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VdbSentTag")
                            .SetParent<Tag>()
                            .SetGroupName("Vdb")
                            .AddConstructor<SentTag>()
                            .HideFromDocumentation();
    return tid;
}

TypeId
SentTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
SentTag::GetSerializedSize() const
{
    return sizeof source + sizeof number + sizeof timeStep + sizeof(uint32_t) + bytes.size();
}

void
SentTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU64(source);
    buffer.WriteU64(number);
    buffer.WriteU64(timeStep);
    buffer.WriteU32(bytes.size());
    buffer.Write(bytes.data(), bytes.size());
}

void
SentTag::Deserialize(TagBuffer buffer)
{
    source = buffer.ReadU64();
    number = buffer.ReadU64();
    timeStep = buffer.ReadU64();
    bytes.resize(buffer.ReadU32());
    buffer.Read(bytes.data(), bytes.size());
}

void
SentTag::Print(std::ostream& os) const
{
    os << "source=" << source << " number=" << number;
}

} // namespace ns3::vdb
