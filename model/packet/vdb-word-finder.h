// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_FINDER_H
#define VDB_WORD_FINDER_H

#include <array>
#include <cstdint>
#include <map>

namespace ns3::vdb
{

/// Where one packet's words lie, or its samples. Offsets count from the packet's start.
struct WordRange
{
    uint32_t first{0};
    uint32_t bytes{0};
    uint32_t unplacedBytes{0}; ///< Of the flow's payload, but in no word that can be found
    uint32_t checksum{0};      ///< Where the UDP or TCP checksum lies; 0 without a port
    bool isUdp{false};
    uint32_t addresses{0};        ///< Of UDP: where IP's two addresses lie
    uint32_t addressesBytes{0};   ///< Of both
    bool isOtherTraffic{false};   ///< The packet is neither the flow's nor the network's own
    const char* refusal{nullptr}; ///< Why the flow's words cannot be found
};

/// Which bytes of a packet are words. The members are VdbErrorModel's attributes.
struct Placement
{
    uint32_t wordBytes;
    uint16_t port;
    uint32_t headerBytes;
    uint32_t trailerBytes;
    uint32_t maxWords;
    uint32_t sampleBytes{0}; ///< If not 0, the payload is samples, and one field of each is words
    uint32_t fieldOffset{0};
    uint32_t fieldWords{0};

    /// The size of what is found whole or not at all: a word, or a sample.
    uint32_t GetUnitBytes() const
    {
        return sampleBytes != 0 ? sampleBytes : wordBytes;
    }

    /// Whether another is for the same port and field.
    bool IsSameFlow(const Placement& other) const
    {
        return port == other.port && fieldOffset == other.fieldOffset;
    }

    /// How many words a range has.
    uint32_t CountWords(const WordRange& range) const
    {
        return sampleBytes != 0 ? range.bytes / sampleBytes * fieldWords : range.bytes / wordBytes;
    }
};

struct Datagram;

/**
 * Finds the words in the packets that pass one point of a network. With a port it reads IPv4, IPv6,
 * UDP and TCP from their bytes, so that the module need not link ns-3's internet module.
 */
class WordFinder
{
  public:
    /// The words in bytes `first` up to `end` of a packet. With a port, IP or PPP begins there.
    WordRange Find(const uint8_t* packet, uint32_t first, uint32_t end, const Placement& placement);

  private:
    /// Both addresses, then both ports.
    using Key = std::array<uint8_t, 36>;

    /// A byte of a TCP stream, by both of its numbers.
    struct StreamByte
    {
        uint32_t sequence;
        int64_t offset;
    };

    WordRange FindInTcp(const Datagram& datagram, const Placement& placement);

    std::map<Key, StreamByte> m_streams; ///< The first byte of each one's latest segment
};

/// Whether bytes `first` up to `end` are an IP or ARP packet, by more than words would be by
/// chance.
bool IsIpOrArp(const uint8_t* packet, uint32_t first, uint32_t end);

/// Whether the words are under a checksum. ns-3 writes 0 while checksums are off, and where one
/// works out at 0. To UDP, 0 otherwise means that there is none.
bool HasChecksum(const uint8_t* packet, const WordRange& range, bool (*areChecksumsOn)());

/// The ones' complement sum of the words, as a part of their UDP or TCP checksum.
uint16_t SumWords(const uint8_t* packet, const WordRange& range);

/// Makes the checksum follow a change in SumWords(), by equation 3 of RFC 1624.
void UpdateChecksum(uint8_t* packet, const WordRange& range, uint16_t before, uint16_t after);

} // namespace ns3::vdb

#endif // VDB_WORD_FINDER_H
