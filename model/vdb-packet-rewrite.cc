// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-packet-rewrite.h"

#include "ns3/ethernet-trailer.h"
#include "ns3/node.h"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace ns3::vdb
{

namespace
{

/// Appends bytes without the cost of a second packet. Metadata would list it, so it is only for
/// packets that have none.
class RawBytes : public Trailer
{
  public:
    RawBytes(const uint8_t* bytes, uint32_t size)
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

    uint32_t Deserialize(Buffer::Iterator /* end */) override
    {
        return m_size;
    }

    void Print(std::ostream& /* os */) const override
    {
    }

  private:
    const uint8_t* m_bytes;
    uint32_t m_size;
};

struct SavedTag
{
    std::unique_ptr<Tag> tag;
    uint32_t start;
    uint32_t end;
};

/// A tag whose TypeId has no constructor cannot be read by anyone but its author, and is lost.
std::vector<SavedTag>
TakeByteTags(Packet& packet)
{
    std::vector<SavedTag> saved;
    ByteTagIterator tags = packet.GetByteTagIterator();
    if (!tags.HasNext())
    {
        return saved;
    }
    while (tags.HasNext())
    {
        const ByteTagIterator::Item item = tags.Next();
        if (item.GetTypeId().HasConstructor())
        {
            std::unique_ptr<Tag> tag(dynamic_cast<Tag*>(item.GetTypeId().GetConstructor()()));
            item.GetTag(*tag);
            saved.push_back({std::move(tag), item.GetStart(), item.GetEnd()});
        }
    }
    packet.RemoveAllByteTags();
    return saved;
}

/**
 * Replaces what lies between the whole headers before `first` and the whole trailers after `end`.
 * No payload may stay in front: some ns-3 versions append wrongly to a buffer that still has the
 * virtual zeros of Create<Packet>(size).
 */
void
ReplacePayload(Packet& packet, const uint8_t* bytes, uint32_t first, uint32_t end)
{
    uint32_t headersEnd = 0;
    uint32_t trailersStart = 0;
    uint32_t offset = 0;
    for (auto items = packet.BeginItem(); items.HasNext();)
    {
        const PacketMetadata::Item item = items.Next();
        const uint32_t next = offset + item.currentSize;
        if (item.type == PacketMetadata::Item::HEADER && offset == headersEnd && next <= first)
        {
            headersEnd = next;
        }
        if (item.type != PacketMetadata::Item::TRAILER || offset < end)
        {
            trailersStart = next;
        }
        offset = next;
    }
    const uint32_t size = packet.GetSize();
    const Ptr<Packet> trailers = packet.CreateFragment(trailersStart, size - trailersStart);
    packet.RemoveAtEnd(size - headersEnd);
    packet.AddAtEnd(Create<Packet>(bytes + headersEnd, trailersStart - headersEnd));
    if (trailersStart < size)
    {
        packet.AddAtEnd(trailers);
    }
}

} // namespace

void
RewritePacket(Packet& packet, const uint8_t* bytes, uint32_t first, uint32_t end)
{
    const std::vector<SavedTag> tags = TakeByteTags(packet);
    if (packet.BeginItem().HasNext())
    {
        ReplacePayload(packet, bytes, first, end);
    }
    else
    {
        const uint32_t size = packet.GetSize();
        packet.RemoveAtEnd(size);
        packet.AddTrailer(RawBytes(bytes, size));
    }
    for (const SavedTag& saved : tags)
    {
        packet.AddByteTag(*saved.tag, saved.start, saved.end);
    }
}

std::pair<uint32_t, uint32_t>
FindEthernetPayload(const Packet& frame)
{
    constexpr uint32_t HEADER_BYTES = 14;
    constexpr uint32_t LLC_SNAP_BYTES = 8;
    constexpr uint32_t FCS_BYTES = 4;
    constexpr uint32_t MOST_LENGTH = 1500;
    if (frame.GetSize() < HEADER_BYTES + FCS_BYTES)
    {
        return {0, 0};
    }
    std::array<uint8_t, HEADER_BYTES> header{};
    frame.CopyData(header.data(), HEADER_BYTES);
    const uint32_t room = frame.GetSize() - HEADER_BYTES - FCS_BYTES;
    const uint32_t lengthOrType = header[12] << 8 | header[13];
    if (lengthOrType > MOST_LENGTH)
    {
        return {HEADER_BYTES, room};
    }
    const uint32_t length = std::max(std::min(lengthOrType, room), LLC_SNAP_BYTES);
    return {HEADER_BYTES + LLC_SNAP_BYTES, length - LLC_SNAP_BYTES};
}

void
RenewEthernetFcs(Ptr<Packet> frame)
{
    if (Node::ChecksumEnabled())
    {
        EthernetTrailer trailer;
        frame->RemoveTrailer(trailer);
        trailer.EnableFcs(true);
        trailer.CalcFcs(frame);
        frame->AddTrailer(trailer);
    }
}

} // namespace ns3::vdb
