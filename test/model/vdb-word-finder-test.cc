// SPDX-License-Identifier: GPL-2.0-only

#include "model/packet/vdb-word-finder.h"
#include "vdb-test-support.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <random>

namespace ns3::vdb
{

namespace
{

using Bytes = std::vector<uint8_t>;

constexpr Placement THREE_BYTES_TO_PORT_9{3, 9, 0, 0, 0};

Bytes
operator+(Bytes a, const Bytes& b)
{
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

Bytes
MakeUdp(uint8_t payloadBytes)
{
    return Bytes{0, 1, 0, 9, 0, static_cast<uint8_t>(8 + payloadBytes), 0, 0} + Bytes(payloadBytes);
}

Bytes
MakeTcp(uint32_t sequence, uint32_t payloadBytes, bool isSyn = false)
{
    Bytes tcp(24 + payloadBytes); // With four bytes of options
    tcp[3] = 9;
    boost::endian::store_big_u32(&tcp[4], sequence);
    tcp[12] = 6 << 4;
    tcp[13] = isSyn ? 0x02 : 0x10;
    return tcp;
}

/// With eight bytes of options.
Bytes
InIpv4(uint8_t protocol, const Bytes& payload)
{
    Bytes ip(28);
    ip[0] = 0x47;
    boost::endian::store_big_u16(&ip[2], ip.size() + payload.size());
    ip[9] = protocol;
    return ip + payload;
}

/// After hop-by-hop options of 8 bytes, a routing header of 24 and destination options of 16.
Bytes
InIpv6(uint8_t protocol, const Bytes& payload)
{
    Bytes ip(88);
    ip[0] = 0x60;
    boost::endian::store_big_u16(&ip[4], 48 + payload.size());
    ip[40] = 43;
    ip[48] = 60;
    ip[49] = 2;
    ip[72] = protocol;
    ip[73] = 1;
    return ip + payload;
}

/// The first word's offset, the words, and the bytes that could not be placed.
std::array<uint32_t, 3>
Find(WordFinder& finder, const Bytes& packet, const Placement& placement = THREE_BYTES_TO_PORT_9)
{
    const WordRange range = finder.Find(packet.data(), 0, packet.size(), placement);
    return {range.bytes == 0 ? 0 : range.first, placement.CountWords(range), range.unplacedBytes};
}

/// The sum of RFC 1071, a pair of bytes at a time.
uint32_t
SumPairs(const Bytes& bytes, size_t first)
{
    uint32_t sum = 0;
    for (size_t i = first; i < bytes.size(); ++i)
    {
        sum += bytes[i] << ((i - first) % 2 == 0 ? 8 : 0);
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    return sum;
}

} // namespace

using testing::ElementsAre;

TEST(WordFinder, PassesOptionsExtensionHeadersAndPadding)
{
    WordFinder finder;
    EXPECT_THAT(Find(finder, InIpv4(17, MakeUdp(10)) + Bytes(9)), ElementsAre(36, 3, 0));
    EXPECT_THAT(Find(finder, InIpv6(17, MakeUdp(10)) + Bytes(9)), ElementsAre(96, 3, 0));
    EXPECT_THAT(Find(finder, InIpv4(17, MakeUdp(20)), {3, 9, 2, 4, 0}), ElementsAre(38, 4, 0));
    EXPECT_THAT(Find(finder, InIpv4(17, MakeUdp(20)), {3, 9, 0, 0, 2}), ElementsAre(36, 2, 0));
    EXPECT_THAT(Find(finder, InIpv4(1, MakeUdp(10))), ElementsAre(0, 0, 0));
}

TEST(WordFinder, FollowsAStreamPastTheWrapOfItsSequenceNumbers)
{
    WordFinder finder;
    constexpr uint32_t START = 0xFFFFFF00;
    Find(finder, InIpv4(6, MakeTcp(START - 1, 0, true)));
    for (const uint64_t offset : {0LL, 1001LL, 7LL, 2000000000LL, 4000000001LL, 5000000000LL})
    {
        const uint32_t cut = (3 - offset % 3) % 3;
        const uint32_t words = (10 - cut) / 3;
        EXPECT_THAT(Find(finder, InIpv4(6, MakeTcp(START + offset, 10))),
                    ElementsAre(52 + cut, words, 10 - 3 * words));
    }
}

TEST(WordFinder, RefusesAStreamIfItCannotPlaceItsWords)
{
    WordFinder finder;
    const Bytes segment = InIpv6(6, MakeTcp(1, 9));
    const auto refuse = [&](const Placement& placement) {
        return finder.Find(segment.data(), 0, segment.size(), placement).refusal;
    };
    EXPECT_THAT(refuse(THREE_BYTES_TO_PORT_9), testing::HasSubstr("began on another path"));
    Find(finder, InIpv6(6, MakeTcp(0, 0, true)));
    EXPECT_THAT(Find(finder, segment), ElementsAre(112, 3, 0));
    EXPECT_THAT(refuse({3, 9, 0, 0, 1}), testing::HasSubstr("MaxWords"));
}

TEST(WordFinder, TakesNoRandomWordsForIp)
{
    const Bytes ip = InIpv4(17, MakeUdp(30));
    EXPECT_TRUE(IsIpOrArp(ip.data(), 0, ip.size()));
    std::mt19937 random(1);
    Bytes words(1000000);
    std::generate(words.begin(), words.end(), std::ref(random));
    for (uint32_t first = 0; first + 1500 < words.size(); ++first)
    {
        ASSERT_FALSE(IsIpOrArp(words.data(), first, first + first % 1500));
    }
}

TEST(WordFinder, StaysInsideDamagedPackets)
{
    std::mt19937 random(1);
    WordFinder finder;
    uint32_t found = 0;
    for (uint32_t trial = 0; trial < 40000; ++trial)
    {
        const Bytes inner = trial % 2 == 0 ? MakeUdp(12) : MakeTcp(0, 12, true);
        const uint8_t protocol = trial % 2 == 0 ? 17 : 6;
        Bytes packet = trial % 4 < 2 ? InIpv4(protocol, inner) : InIpv6(protocol, inner);
        for (int damage = 0; damage < 3; ++damage)
        {
            packet[random() % packet.size()] = random() % 2 == 0 ? random() : 44;
        }
        // A copy of the exact size lets a sanitizer see a read past the end.
        const Bytes cut(packet.begin(), packet.end() - (trial % 5 == 0 ? random() % 40 : 0));
        const auto [first, words, unplaced] = Find(finder, cut, {3, 9, trial % 7, 0, 0});
        ASSERT_LE(uint64_t{first} + 3 * uint64_t{words}, cut.size());
        found += words > 0 ? 1 : 0;
    }
    EXPECT_GT(found, 10000U);
}

TEST(WordFinder, AnUpdatedChecksumIsValidAtEveryAlignment)
{
    // Every value of the last two bytes is tried, so the checksum takes every value too.
    for (const uint32_t first : {8U, 9U})
    {
        Bytes udp = MakeUdp(first - 8 + 21);
        boost::endian::store_big_u16(&udp[6], 0xFFFF - SumPairs(udp, 0));
        const WordRange range{first, 21, 0, 6, true};
        for (uint32_t value = 0; value <= 0xFFFF; ++value)
        {
            const uint16_t before = SumWords(udp.data(), range);
            udp[first] = 0xA5;
            boost::endian::store_big_u16(&udp[udp.size() - 2], value);
            UpdateChecksum(udp.data(), range, before, SumWords(udp.data(), range));
            ASSERT_EQ(SumPairs(udp, 0), 0xFFFFU);
            ASSERT_NE(udp[6] | udp[7], 0);
        }
    }
}

} // namespace ns3::vdb
