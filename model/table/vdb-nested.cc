// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-nested.h"

#include "../base/vdb-text.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <bitset>
#include <cmath>

namespace ns3::vdb
{

namespace
{

template <size_t BYTES, boost::endian::order ORDER>
bool
RestoreInOrder(const NestedRule& rule, uint8_t* words, const uint8_t* cuts, size_t count)
{
    const uint32_t shift = rule.GetFormat().GetShift();
    uint32_t changes = 0;
    for (size_t i = 0; i < count; ++i, words += BYTES)
    {
        const auto padded = boost::endian::endian_load<uint32_t, BYTES, ORDER>(words);
        const uint32_t change = (rule.Restore(padded >> shift, cuts[i]) ^ padded >> shift) << shift;
        boost::endian::endian_store<uint32_t, BYTES, ORDER>(words, padded ^ change);
        changes |= change;
    }
    return changes != 0;
}

template <size_t BYTES>
bool
RestoreOfWidth(const NestedRule& rule, uint8_t* words, const uint8_t* cuts, size_t count)
{
    return rule.GetFormat().GetByteOrder() == VdbWordFormat::ByteOrder::BIG
               ? RestoreInOrder<BYTES, boost::endian::order::big>(rule, words, cuts, count)
               : RestoreInOrder<BYTES, boost::endian::order::little>(rule, words, cuts, count);
}

} // namespace

NestedCuts::NestedCuts(const VdbTable& table, uint32_t numberBits)
{
    if (table.GetProblem().draws != VdbDraws::NESTED)
    {
        Fail("this needs a table of nested draws, but the table's draws are independent");
    }
    for (const double p : table.GetProbabilities())
    {
        const double numbers = std::floor(std::ldexp(p, static_cast<int>(numberBits)));
        if (numbers >= 1)
        {
            m_lastNumbers.push_back(numbers < 0x1p64 ? static_cast<uint64_t>(numbers) - 1
                                                     : UINT64_MAX);
        }
    }
}

NestedRule::NestedRule(const VdbWordFormat& format, VdbPolarity polarity)
    : m_format(format)
{
    const uint32_t bits = format.GetBits();
    for (uint32_t bit = 0; bit <= bits; ++bit)
    {
        const bool canShield = polarity == VdbPolarity::OPEN_DRAIN && bit > 0 && bit < bits &&
                               (bit + format.GetShift()) % 8 != 0;
        m_stops[bit] = canShield ? m_stops[bit - 1] : uint64_t{1} << bit;
        m_middles[bit] = GetLowBits(bit) / 2;
    }
    if (format.IsSigned())
    {
        m_middles[bits] = format.ToWord(-1);
    }
}

void
NestedRule::Restore(uint8_t* bytes, uint32_t cut) const
{
    const auto narrow = static_cast<uint8_t>(cut);
    RestoreWords(*this, bytes, &narrow, 1);
}

void
NestedRule::WriteDrawn(uint8_t* bytes, uint32_t cut) const
{
    m_format.Write(m_format.ToValue(GetLowBits(cut)), bytes);
}

uint32_t
NestedRule::ReadCut(const uint8_t* drawn) const
{
    return std::bitset<VdbWordFormat::MAX_BITS>(m_format.ToWord(m_format.Read(drawn))).count();
}

NestedSampler::NestedSampler(const VdbTable& table, uint64_t seed)
    : m_cuts(table),
      m_engine(seed)
{
    for (uint64_t lead = 0; lead < m_byLead.size(); ++lead)
    {
        const uint64_t first = lead << (64 - LEAD_BITS);
        const uint32_t cut = m_cuts.GetCut(first);
        m_byLead[lead] = cut == m_cuts.GetCut(first | UINT64_MAX >> LEAD_BITS) ? cut : UNSETTLED;
    }
}

void
NestedSampler::Draw(uint8_t* cuts, size_t words)
{
    for (size_t word = 0; word < words;)
    {
        const size_t end = std::min<size_t>(word + 64 / LEAD_BITS, words);
        for (uint64_t random = m_engine(); word < end; ++word, random >>= LEAD_BITS)
        {
            const uint64_t lead = random % m_byLead.size();
            cuts[word] = m_byLead[lead] != UNSETTLED
                             ? m_byLead[lead]
                             : m_cuts.GetCut(lead << (64 - LEAD_BITS) | m_engine() >> LEAD_BITS);
        }
    }
}

const NestedCuts&
NestedSampler::GetCuts() const
{
    return m_cuts;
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
