// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sampler.h"

#include <boost/endian/conversion.hpp>
#include <boost/random/exponential_distribution.hpp>

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <numeric>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t GROUP_BITS = 8;
constexpr uint32_t CELLS = 1U << GROUP_BITS;

/// Below this share of words with an error, skipping is faster than a lookup for each word.
constexpr double RARE_SHARE = 0.08;

/// A pattern holds a word's bytes in the order sent, the first in its lowest eight bits.
template <size_t BYTES>
uint32_t
Load(const uint8_t* bytes)
{
    return boost::endian::endian_load<uint32_t, BYTES, boost::endian::order::little>(bytes);
}

template <size_t BYTES>
void
Store(uint8_t* bytes, uint32_t pattern)
{
    boost::endian::endian_store<uint32_t, BYTES, boost::endian::order::little>(bytes, pattern);
}

/// Eight bytes at once. No polarity lets one byte affect another.
template <VdbPolarity POLARITY>
uint64_t
Receive(uint64_t sent, uint64_t drawn)
{
    switch (POLARITY)
    {
    case VdbPolarity::SYMMETRIC:
        return sent ^ drawn;
    case VdbPolarity::ONE_TO_ZERO:
        return sent & ~drawn;
    case VdbPolarity::ZERO_TO_ONE:
        return sent | drawn;
    case VdbPolarity::OPEN_DRAIN:
        break;
    }
    // A high level carries on down a run of ones: one slot, then two, then four.
    uint64_t high = sent & ~drawn;
    uint64_t carries = sent & 0x7F7F7F7F7F7F7F7F;
    high |= carries & (high >> 1);
    carries &= carries >> 1;
    high |= carries & (high >> 2);
    carries &= carries >> 2;
    return high | (carries & (high >> 4));
}

template <VdbPolarity POLARITY>
bool
Apply(uint8_t* bytes, const uint8_t* drawn, size_t size)
{
    uint64_t changes = 0;
    size_t i = 0;
    for (; i + 8 <= size; i += 8)
    {
        const uint64_t sent = boost::endian::load_little_u64(bytes + i);
        const uint64_t received =
            Receive<POLARITY>(sent, boost::endian::load_little_u64(drawn + i));
        boost::endian::store_little_u64(bytes + i, received);
        changes |= sent ^ received;
    }
    for (; i < size; ++i)
    {
        const uint64_t received = Receive<POLARITY>(bytes[i], drawn[i]);
        changes |= bytes[i] ^ received;
        bytes[i] = static_cast<uint8_t>(received);
    }
    return changes != 0;
}

} // namespace

Sampler::Sampler(const VdbTable& table)
    : m_wordBytes(table.GetFormat().GetBytes()),
      m_maxFlips(table.GetProblem().GetMaxFlips())
{
    const std::vector<double>& p = table.GetProbabilities();
    std::vector<uint32_t> bits(p.size());
    std::iota(bits.begin(), bits.end(), 0);
    std::stable_sort(bits.begin(), bits.end(), [&p](uint32_t a, uint32_t b) {
        return p[a] > p[b];
    });
    bits.resize(p.size() - std::count(p.begin(), p.end(), 0.0));
    if (m_maxFlips >= bits.size())
    {
        m_maxFlips = 0;
    }
    for (size_t first = 0; first < bits.size(); first += GROUP_BITS)
    {
        std::vector<uint32_t> masks;
        std::vector<double> groupP;
        for (size_t i = first; i < std::min(first + GROUP_BITS, bits.size()); ++i)
        {
            masks.push_back(1U << (table.GetFormat().GetSlot(bits[i]) ^ 7));
            groupP.push_back(p[bits[i]]);
        }
        AddGroup(masks, groupP);
    }
    Seed(0);
}

void
Sampler::AddGroup(const std::vector<uint32_t>& masks, const std::vector<double>& p)
{
    std::array<double, CELLS> weights{1};
    std::array<uint32_t, CELLS> patterns{};
    Group group;
    for (size_t bit = 0; bit < p.size(); ++bit)
    {
        const size_t known = size_t{1} << bit;
        for (size_t i = 0; i < known; ++i)
        {
            weights[known + i] = weights[i] * p[bit];
            patterns[known + i] = patterns[i] | masks[bit];
            weights[i] *= 1 - p[bit];
        }
        group.errorRate -= std::log1p(-p[bit]);
    }
    const bool isRare = 1 - weights[0] < RARE_SHARE;
    if (isRare)
    {
        weights[0] = 0; // The skip has already decided that there is an error.
    }

    // Walker's alias method. A light pattern keeps its own weight as its threshold, so its
    // relative precision does not depend on how small it is.
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    std::vector<uint32_t> light;
    std::vector<uint32_t> heavy;
    for (uint32_t i = 0; i < CELLS; ++i)
    {
        weights[i] = weights[i] / total * CELLS;
        (weights[i] < 1 ? light : heavy).push_back(i);
        group.cells.push_back({{patterns[i], patterns[i]}, CELLS, 0});
    }
    while (!light.empty() && !heavy.empty())
    {
        const uint32_t taker = light.back();
        const uint32_t giver = heavy.back();
        light.pop_back();
        const double level = std::floor(weights[taker] * CELLS);
        group.cells[taker] = {{patterns[taker], patterns[giver]},
                              static_cast<uint32_t>(level),
                              weights[taker] * CELLS - level};
        weights[giver] = (weights[giver] - 1) + weights[taker];
        if (weights[giver] < 1)
        {
            heavy.pop_back();
            light.push_back(giver);
        }
    }
    (isRare ? m_rare : m_frequent).push_back(std::move(group));
}

void
Sampler::Seed(uint64_t seed)
{
    m_engine.seed(seed);
    for (Group& group : m_rare)
    {
        group.cleanWords = DrawCleanWords(group);
    }
}

inline uint32_t
Sampler::Pick(const Cell* cells, uint32_t randomBits)
{
    // Sixteen bits settle 255 picks in 256. The others take 64 more.
    const Cell& cell = cells[randomBits % CELLS];
    const uint32_t level = randomBits / CELLS % CELLS;
    if (level == cell.level)
    {
        return cell.pattern[DrawEvent(m_engine, cell.rest) ? 0 : 1];
    }
    return cell.pattern[level > cell.level ? 1 : 0];
}

uint64_t
Sampler::DrawCleanWords(const Group& group)
{
    constexpr double NEVER = 0x1p62; // More words than any run has
    const double words = boost::random::exponential_distribution<>()(m_engine) / group.errorRate;
    return static_cast<uint64_t>(std::min(words, NEVER));
}

template <size_t BYTES>
bool
Sampler::DrawWords(uint8_t* drawn, size_t words)
{
    uint32_t any = 0;
    const auto add = [&any, drawn](size_t word, uint32_t pattern) {
        Store<BYTES>(drawn + word * BYTES, Load<BYTES>(drawn + word * BYTES) | pattern);
        any |= pattern;
    };
    std::fill_n(drawn, words * BYTES, 0);
    for (const Group& group : m_frequent)
    {
        const Cell* cells = group.cells.data();
        size_t word = 0;
        for (; word + 4 <= words; word += 4)
        {
            const uint64_t random = m_engine();
            add(word, Pick(cells, random));
            add(word + 1, Pick(cells, random >> 16));
            add(word + 2, Pick(cells, random >> 32));
            add(word + 3, Pick(cells, random >> 48));
        }
        for (uint64_t random = word < words ? m_engine() : 0; word < words; ++word, random >>= 16)
        {
            add(word, Pick(cells, random));
        }
    }
    for (Group& group : m_rare)
    {
        uint64_t word = group.cleanWords;
        for (; word < words; word += 1 + DrawCleanWords(group))
        {
            add(word, Pick(group.cells.data(), m_engine()));
        }
        group.cleanWords = word - words;
    }
    for (size_t word = 0; m_maxFlips != 0 && word < words; ++word)
    {
        if (std::bitset<32>(Load<BYTES>(drawn + word * BYTES)).count() > m_maxFlips)
        {
            Store<BYTES>(drawn + word * BYTES, 0);
        }
    }
    return any != 0;
}

bool
Sampler::Draw(uint8_t* drawn, size_t words)
{
    switch (m_wordBytes)
    {
    case 1:
        return DrawWords<1>(drawn, words);
    case 2:
        return DrawWords<2>(drawn, words);
    case 3:
        return DrawWords<3>(drawn, words);
    default:
        return DrawWords<4>(drawn, words);
    }
}

uint64_t
Sampler::SkipClean(uint64_t most)
{
    uint64_t clean = m_frequent.empty() ? most : 0;
    for (const Group& group : m_rare)
    {
        clean = std::min(clean, group.cleanWords);
    }
    for (Group& group : m_rare)
    {
        group.cleanWords -= clean;
    }
    return clean;
}

Engine&
Sampler::GetEngine()
{
    return m_engine;
}

bool
DrawEvent(Engine& engine, double p)
{
    return p >= 1 || engine() < static_cast<uint64_t>(p * 0x1p64);
}

bool
ApplyErrors(VdbPolarity polarity, uint8_t* bytes, const uint8_t* drawn, size_t size)
{
    switch (polarity)
    {
    case VdbPolarity::SYMMETRIC:
        return Apply<VdbPolarity::SYMMETRIC>(bytes, drawn, size);
    case VdbPolarity::ONE_TO_ZERO:
        return Apply<VdbPolarity::ONE_TO_ZERO>(bytes, drawn, size);
    case VdbPolarity::ZERO_TO_ONE:
        return Apply<VdbPolarity::ZERO_TO_ONE>(bytes, drawn, size);
    case VdbPolarity::OPEN_DRAIN:
        break;
    }
    return Apply<VdbPolarity::OPEN_DRAIN>(bytes, drawn, size);
}

} // namespace ns3::vdb
