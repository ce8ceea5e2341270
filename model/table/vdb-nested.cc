// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-nested.h"

#include <boost/endian/conversion.hpp>

#include <cmath>

namespace ns3::vdb
{

namespace
{

template <size_t BYTES>
bool
RestoreOfWidth(const NestedRule& rule, uint8_t* words, const uint8_t* cuts, size_t count)
{
    constexpr auto ORDER = boost::endian::order::little;
    uint32_t changes = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i, words += BYTES)
    {
        const auto sent = boost::endian::endian_load<uint32_t, BYTES, ORDER>(words);
        const uint32_t restored = rule.RestorePattern(sent, cuts[i]);
        boost::endian::endian_store<uint32_t, BYTES, ORDER>(words, restored);
        changes |= sent ^ restored;
    }
    return changes != 0;
}

} // namespace

NestedRule::NestedRule(const VdbWordFormat& format, VdbPolarity polarity)
    : m_format(format),
      m_shift(format.GetShift()),
      m_isBigEndian(format.GetByteOrder() == VdbWordFormat::ByteOrder::BIG),
      m_spareBits(32 - 8 * format.GetBytes())
{
    const uint32_t bits = format.GetBits();
    for (uint32_t bit = 0; bit <= bits; ++bit)
    {
        const uint32_t place = bit < bits ? format.GetSlot(bit) ^ 7 : VdbWordFormat::MAX_BITS;
        const uint64_t mask = uint64_t{1} << place;
        const bool canShield = polarity == VdbPolarity::OPEN_DRAIN && bit > 0 && place % 8 != 0;
        m_byCut[bit] = canShield ? Sight{m_byCut[bit - 1].shields | mask, m_byCut[bit - 1].stop}
                                 : Sight{0, mask};
        const uint32_t middle =
            bit == bits && format.IsSigned() ? format.ToWord(-1) : GetLowBits(bit) / 2;
        m_byLowestKnown[place] = {~Reorder(GetLowBits(bit) << m_shift), Reorder(middle << m_shift)};
    }
}

void
NestedRule::WriteDrawn(uint8_t* bytes, uint32_t cut) const
{
    m_format.Write(m_format.ToValue(GetLowBits(cut)), bytes);
}

NestedSampler::NestedSampler(const VdbTable& table, uint64_t seed)
    : m_engine(seed)
{
    for (const double p : table.GetProbabilities())
    {
        const double numbers = std::floor(std::ldexp(p, 64));
        if (numbers >= 1)
        {
            m_lastNumbers.push_back(numbers < 0x1p64 ? static_cast<uint64_t>(numbers) - 1
                                                     : UINT64_MAX);
        }
    }
    for (uint64_t lead = 0; lead < m_byLead.size(); ++lead)
    {
        const uint64_t first = lead << (64 - LEAD_BITS);
        const uint32_t cut = GetCut(first);
        m_byLead[lead] = cut == GetCut(first | UINT64_MAX >> LEAD_BITS) ? cut : UNSETTLED;
    }
}

void
NestedSampler::Draw(uint8_t* cuts, size_t words)
{
    constexpr size_t PER_NUMBER = 64 / LEAD_BITS;
    for (; words >= PER_NUMBER; words -= PER_NUMBER, cuts += PER_NUMBER)
    {
        const uint64_t leads = m_engine();
        uint8_t all = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < PER_NUMBER; ++i)
        {
            cuts[i] = m_byLead[(leads >> (i * LEAD_BITS)) % m_byLead.size()];
            all |= cuts[i];
        }
        if (all == UNSETTLED)
        {
            Settle(leads, cuts, PER_NUMBER);
        }
    }
    if (words > 0)
    {
        Settle(m_engine(), cuts, words);
    }
}

void
NestedSampler::Settle(uint64_t leads, uint8_t* cuts, size_t words)
{
    for (size_t i = 0; i < words; ++i, leads >>= LEAD_BITS)
    {
        const uint8_t cut = m_byLead[leads % m_byLead.size()];
        cuts[i] =
            cut != UNSETTLED ? cut : GetCut(leads << (64 - LEAD_BITS) | m_engine() >> LEAD_BITS);
    }
}

bool
RestoreWords(const NestedRule& rule, uint8_t* words, const uint8_t* cuts, size_t count)
{
    switch (rule.GetFormat().GetBytes())
    {
    case 1:
        return RestoreOfWidth<1>(rule, words, cuts, count);
    case 2:
        return RestoreOfWidth<2>(rule, words, cuts, count);
    case 3:
        return RestoreOfWidth<3>(rule, words, cuts, count);
    default:
        return RestoreOfWidth<4>(rule, words, cuts, count);
    }
}

} // namespace ns3::vdb
