// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-packet-rewrite.h"

#include "vdb-plain-tag.h"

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

struct Hops
{
    static constexpr const char* NAME = "ns3::VdbHopTag";

    uint32_t count;
};

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_hopTagType = PlainTag<Hops>::GetTypeId();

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
    constexpr uint32_t ADDRESSES_BYTES = 12;
    constexpr uint32_t VLAN_BYTES = 4;
    constexpr uint32_t VLAN = 0x8100;
    constexpr uint32_t OUTER_VLAN = 0x88A8;
    constexpr uint32_t LLC_SNAP_BYTES = 8;
    constexpr uint32_t MOST_LENGTH = 1500;
    for (uint32_t first = ADDRESSES_BYTES + 2; first + FCS_BYTES <= size; first += VLAN_BYTES)
    {
        const uint32_t lengthOrType = boost::endian::load_big_u16(frame + first - 2);
        if (lengthOrType <= MOST_LENGTH)
        {
            const uint32_t end = std::min(first + lengthOrType, size - FCS_BYTES);
            return {std::min(first + LLC_SNAP_BYTES, end), end};
        }
        if (lengthOrType != VLAN && lengthOrType != OUTER_VLAN)
        {
            return {first, size - FCS_BYTES};
        }
    }
    return {0, 0};
}

void
RenewEthernetFcs(uint8_t* frame, uint32_t size)
{
    const uint32_t covered = size - FCS_BYTES;
    boost::endian::store_little_u32(frame + covered, CRC32Calculate(frame, covered));
}

uint32_t
PeekHops(const Packet& packet)
{
    PlainTag<Hops> tag;
    packet.PeekPacketTag(tag);
    return tag.head.count;
}

void
SetHops(Packet& packet, uint32_t hops)
{
    PlainTag<Hops> tag;
    tag.head.count = hops;
    packet.ReplacePacketTag(tag);
}

} // namespace ns3::vdb
