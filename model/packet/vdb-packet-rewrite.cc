// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-packet-rewrite.h"

#include "ns3/crc32.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t FCS_BYTES = 4;

/// Writes bytes at a packet's end, whether it is added or peeked at. A packet offers no other way
/// to its buffer.
class Writer : public Trailer
{
  public:
    Writer(const uint8_t* bytes, uint32_t size)
        : m_bytes(bytes),
          m_size(size)
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return Trailer::GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return m_size;
    }

    void Serialize(Buffer::Iterator end) const override
    {
        end.Prev(m_size);
        end.Write(m_bytes, m_size);
    }

    uint32_t Deserialize(Buffer::Iterator end) override
    {
        Serialize(end);
        return m_size;
    }

    void Print(std::ostream& /* os */) const override
    {
    }

  private:
    const uint8_t* m_bytes;
    uint32_t m_size;
};

/// How many tables have acted on a packet.
class HopTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::VdbHopTag")
                                .SetParent<Tag>()
                                .SetGroupName("Vdb")
                                .AddConstructor<HopTag>()
                                .HideFromDocumentation();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof hops;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(hops);
    }

    void Deserialize(TagBuffer buffer) override
    {
        hops = buffer.ReadU32();
    }

    void Print(std::ostream& os) const override
    {
        os << "hops=" << hops;
    }

    uint32_t hops{0};
};

NS_OBJECT_ENSURE_REGISTERED(HopTag);

} // namespace

void
RewritePacket(Packet& packet, const uint8_t* bytes)
{
    const uint32_t size = packet.GetSize();
    Writer writer(bytes, size);
    if (!packet.BeginItem().HasNext() && !packet.GetByteTagIterator().HasNext())
    {
        packet.RemoveAtEnd(size);
        packet.AddTrailer(writer);
        return;
    }
    // An empty packet takes over the metadata and byte tags of what is appended to it. Since the
    // copy holds the old buffer, the bytes go to a new one, which is real and shared with nobody.
    const Ptr<const Packet> copy = packet.Copy();
    packet.RemoveAtEnd(size);
    packet.RemoveAllByteTags();
    packet.AddAtEnd(copy);
    packet.PeekTrailer(writer);
}

std::pair<uint32_t, uint32_t>
FindEthernetPayload(const uint8_t* frame, uint32_t size)
{
    constexpr uint32_t HEADER_BYTES = 14;
    constexpr uint32_t LLC_SNAP_BYTES = 8;
    constexpr uint32_t MOST_LENGTH = 1500;
    if (size < HEADER_BYTES + FCS_BYTES)
    {
        return {0, 0};
    }
    const uint32_t lengthOrType = boost::endian::load_big_u16(frame + HEADER_BYTES - 2);
    if (lengthOrType > MOST_LENGTH)
    {
        return {HEADER_BYTES, size - FCS_BYTES};
    }
    const uint32_t end = std::min(HEADER_BYTES + lengthOrType, size - FCS_BYTES);
    return {std::min(HEADER_BYTES + LLC_SNAP_BYTES, end), end};
}

void
RenewEthernetFcs(uint8_t* frame, uint32_t size)
{
    const uint32_t covered = size - FCS_BYTES;
    boost::endian::store_little_u32(frame + covered, CRC32Calculate(frame, covered));
}

uint32_t
CountHop(Packet& packet)
{
    HopTag tag;
    packet.PeekPacketTag(tag);
    ++tag.hops;
    packet.ReplacePacketTag(tag);
    return tag.hops;
}

} // namespace ns3::vdb
