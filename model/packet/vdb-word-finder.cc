// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-finder.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cstring>
#include <optional>

namespace ns3::vdb
{

using boost::endian::load_big_u16;
using boost::endian::load_big_u32;

/// An IP packet, with its headers read.
struct Datagram
{
    const uint8_t* packet;
    const uint8_t* addresses; ///< The source, then the destination
    uint32_t addressesBytes;
    uint8_t protocol;
    uint32_t first; ///< Of what IP carries
    uint32_t end;   ///< Likewise; a link may have padded the packet
    bool isLaterFragment{false};
    bool hasMoreFragments{false};
};

namespace
{

/// IANA's protocol numbers.
constexpr uint8_t HOP_BY_HOP = 0;
constexpr uint8_t ICMP = 1;
constexpr uint8_t TCP = 6;
constexpr uint8_t UDP = 17;
constexpr uint8_t ROUTING = 43;
constexpr uint8_t FRAGMENT = 44;
constexpr uint8_t ICMP_V6 = 58;
constexpr uint8_t DESTINATION_OPTIONS = 60;

constexpr uint32_t IPV4_BYTES = 20;
constexpr uint32_t IPV6_BYTES = 40;
constexpr uint32_t UDP_BYTES = 8;
constexpr uint32_t TCP_BYTES = 20;

/// How many bytes of whole words, or samples, lie between the header and the trailer of `size`
/// bytes.
uint32_t
CountPlacedBytes(uint32_t size, const Placement& placement)
{
    const int64_t room = int64_t{size} - placement.headerBytes - placement.trailerBytes;
    const uint32_t units = room > 0 ? static_cast<uint32_t>(room) / placement.GetUnitBytes() : 0;
    return placement.GetUnitBytes() *
           (placement.maxWords == 0 ? units : std::min(units, placement.maxWords));
}

uint16_t
Fold(uint64_t sum)
{
    while (sum > UINT16_MAX)
    {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return sum;
}

/// The ones' complement sum of pairs of bytes, which is the same in either byte order (RFC 1071).
uint16_t
SumPairs(const uint8_t* bytes, uint32_t size)
{
    uint64_t sum = 0;
    for (; size >= 8; size -= 8, bytes += 8)
    {
        uint64_t pairs = 0;
        std::memcpy(&pairs, bytes, sizeof pairs);
        sum += (pairs & UINT32_MAX) + (pairs >> 32);
    }
    uint64_t last = 0;
    std::memcpy(&last, bytes, size);
    return Fold(sum + Fold(last));
}

std::optional<Datagram>
ReadIp(const uint8_t* packet, uint32_t first, uint32_t end)
{
    constexpr uint16_t PPP_IPV4 = 0x0021;
    constexpr uint16_t PPP_IPV6 = 0x0057;
    if (end - first < IPV4_BYTES + 2)
    {
        return std::nullopt;
    }
    // No IP header begins with a zero, so PPP's cannot be mistaken for one.
    const uint16_t start = load_big_u16(packet + first);
    first += start == PPP_IPV4 || start == PPP_IPV6 ? 2 : 0;
    const uint8_t* ip = packet + first;
    const uint32_t room = end - first;

    if (ip[0] >> 4 == 4)
    {
        const uint32_t headerBytes = 4 * (ip[0] & 0x0F);
        const uint32_t size = load_big_u16(ip + 2);
        if (headerBytes < IPV4_BYTES || size < headerBytes || size > room)
        {
            return std::nullopt;
        }
        Datagram datagram{packet, ip + 12, 8, ip[9], first + headerBytes, first + size};
        datagram.isLaterFragment = (load_big_u16(ip + 6) & 0x1FFF) != 0;
        datagram.hasMoreFragments = (ip[6] & 0x20) != 0;
        return datagram;
    }
    if (ip[0] >> 4 != 6 || IPV6_BYTES + load_big_u16(ip + 4) > room)
    {
        return std::nullopt;
    }
    first += IPV6_BYTES;
    Datagram datagram{packet, ip + 8, 32, ip[6], first, first + load_big_u16(ip + 4)};
    while (!datagram.isLaterFragment &&
           (datagram.protocol == HOP_BY_HOP || datagram.protocol == ROUTING ||
            datagram.protocol == FRAGMENT || datagram.protocol == DESTINATION_OPTIONS))
    {
        const uint8_t* extension = packet + datagram.first;
        const uint32_t left = datagram.end - datagram.first;
        const uint32_t size = left < 8 || datagram.protocol == FRAGMENT ? 8 : 8 + 8 * extension[1];
        if (size > left)
        {
            return std::nullopt;
        }
        if (datagram.protocol == FRAGMENT)
        {
            datagram.isLaterFragment = load_big_u16(extension + 2) >> 3 != 0;
            datagram.hasMoreFragments = (extension[3] & 1) != 0;
        }
        datagram.protocol = extension[0];
        datagram.first += size;
    }
    return datagram;
}

WordRange
FindInUdp(const Datagram& datagram, const Placement& placement)
{
    const uint32_t size = datagram.end - datagram.first;
    const uint32_t length = load_big_u16(datagram.packet + datagram.first + 4);
    if (length < UDP_BYTES || length > size)
    {
        return {};
    }
    return {datagram.first + UDP_BYTES + placement.headerBytes,
            CountPlacedBytes(length - UDP_BYTES, placement),
            0,
            datagram.first + 6,
            true,
            static_cast<uint32_t>(datagram.addresses - datagram.packet),
            datagram.addressesBytes};
}

} // namespace

bool
IsIpOrArp(const uint8_t* packet, uint32_t first, uint32_t end)
{
    constexpr uint32_t MOST_PADDED_BYTES = 46;
    constexpr uint64_t ARP_FOR_IPV4 = 0x000108000604;
    const std::optional<Datagram> ip = ReadIp(packet, first, end);
    return ip ? (ip->end == end || end - first <= MOST_PADDED_BYTES) &&
                    (ip->protocol == UDP || ip->protocol == TCP || ip->protocol == ICMP ||
                     ip->protocol == ICMP_V6)
              : end - first >= 28 && boost::endian::load_big_u48(packet + first) == ARP_FOR_IPV4;
}

WordRange
WordFinder::Find(const uint8_t* packet, uint32_t first, uint32_t end, const Placement& placement)
{
    WordRange range;
    if (placement.port == 0)
    {
        range = {first + placement.headerBytes, CountPlacedBytes(end - first, placement)};
        range.isOtherTraffic = range.bytes == 0;
        return range;
    }
    const std::optional<Datagram> ip = ReadIp(packet, first, end);
    if (!ip || ip->isLaterFragment)
    {
        return range;
    }
    const uint32_t size = ip->end - ip->first;
    const bool isUdp = ip->protocol == UDP && size >= UDP_BYTES;
    const bool isTcp = ip->protocol == TCP && size >= TCP_BYTES;
    const uint16_t port = isUdp || isTcp ? load_big_u16(packet + ip->first + 2) : 0;
    if (port != placement.port)
    {
        constexpr std::array<uint16_t, 5> ROUTING_PORTS = {269, 520, 521, 654, 698};
        range.isOtherTraffic = ip->protocol != ICMP && ip->protocol != ICMP_V6 &&
                               std::count(ROUTING_PORTS.begin(), ROUTING_PORTS.end(), port) == 0;
        return range;
    }
    if (ip->hasMoreFragments)
    {
        range.refusal = "IP has fragmented the flow; send payloads that fit the MTU";
        return range;
    }
    return isUdp ? FindInUdp(*ip, placement) : FindInTcp(*ip, placement);
}

WordRange
WordFinder::FindInTcp(const Datagram& datagram, const Placement& placement)
{
    const uint8_t* tcp = datagram.packet + datagram.first;
    const uint32_t first = datagram.first + 4 * (tcp[12] >> 4);
    if (first < datagram.first + TCP_BYTES || first > datagram.end)
    {
        return {};
    }
    const uint32_t size = datagram.end - first;
    const bool isSyn = (tcp[13] & 0x02) != 0;
    const uint32_t sequence = load_big_u32(tcp + 4) + (isSyn ? 1 : 0);
    Key key{};
    std::copy_n(tcp, 4, std::copy_n(datagram.addresses, datagram.addressesBytes, key.begin()));
    if (isSyn)
    {
        m_streams[key] = {sequence, 0};
    }
    if (size == 0)
    {
        return {};
    }
    const auto stream = m_streams.find(key);
    if (stream == m_streams.end() || placement.trailerBytes != 0 || placement.maxWords != 0)
    {
        WordRange range;
        range.refusal =
            stream == m_streams.end()
                ? "a TCP connection began on another path, or before the table was there"
                : "a TCP stream has no packets for TrailerBytes or MaxWords to count in";
        return range;
    }
    // Sequence numbers wrap at 2^32, which is no multiple of three bytes.
    const int64_t offset =
        stream->second.offset + static_cast<int32_t>(sequence - stream->second.sequence);
    stream->second = {sequence, offset};

    const int64_t inHeader = std::clamp<int64_t>(placement.headerBytes - offset, 0, size);
    const uint32_t rest = size - inHeader;
    if (rest == 0)
    {
        return {};
    }
    const uint32_t unit = placement.GetUnitBytes();
    const uint32_t phase = (offset + inHeader - placement.headerBytes) % unit;
    const uint32_t cut = std::min((unit - phase) % unit, rest);
    const uint32_t bytes = (rest - cut) / unit * unit;
    return {datagram.end - rest + cut, bytes, rest - bytes, datagram.first + 16};
}

bool
HasChecksum(const uint8_t* packet, const WordRange& range, bool (*areChecksumsOn)())
{
    if (range.checksum == 0 || load_big_u16(packet + range.checksum) != 0)
    {
        return range.checksum != 0;
    }
    if (const bool areOn = areChecksumsOn(); !areOn || range.addressesBytes == 0)
    {
        return areOn && !range.isUdp;
    }
    const uint8_t* udp = packet + range.checksum - 6;
    const std::array<uint8_t, 4> pseudoHeader = {0, UDP, udp[4], udp[5]};
    return Fold(SumPairs(packet + range.addresses, range.addressesBytes) +
                SumPairs(pseudoHeader.data(), pseudoHeader.size()) +
                SumPairs(udp, load_big_u16(udp + 4))) == UINT16_MAX;
}

uint16_t
SumWords(const uint8_t* packet, const WordRange& range)
{
    const uint32_t odd = (range.first - range.checksum) % 2; // Pairs start where the checksum's do.
    return SumPairs(packet + range.first - odd, range.bytes + odd);
}

void
UpdateChecksum(uint8_t* packet, const WordRange& range, uint16_t before, uint16_t after)
{
    uint16_t checksum = 0;
    std::memcpy(&checksum, packet + range.checksum, sizeof checksum);
    checksum = UINT16_MAX - Fold((UINT16_MAX - checksum) + (UINT16_MAX - before) + after);
    if (checksum == 0 && range.isUdp)
    {
        checksum = UINT16_MAX; // To UDP, 0 means that there is none.
    }
    std::memcpy(packet + range.checksum, &checksum, sizeof checksum);
}

} // namespace ns3::vdb
