// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-driver.h"

namespace ns3::vdb
{

namespace
{

constexpr uint64_t LOW_BITS = 0x0101010101010101;
constexpr uint64_t HIGH_BITS = LOW_BITS << 7;

bool
HasZeroByte(uint64_t bytes)
{
    return ((bytes - LOW_BITS) & ~bytes & HIGH_BITS) != 0;
}

/// Bit i says whether byte i of `a` is less than byte i of `b`.
uint8_t
FindLesserBytes(uint64_t a, uint64_t b)
{
    const uint64_t borrows = ~((a | HIGH_BITS) - (b & ~HIGH_BITS)); // From the lower seven bits
    const uint64_t lesser = ((~a & b) | (~(a ^ b) & borrows)) & HIGH_BITS;
    constexpr uint64_t GATHER = 0x0102040810204080; // Moves bit 8i to bit 56 + i.
    return (lesser >> 7) * GATHER >> 56;
}

/// The mean cost of a bit that is cut with probability p. It is sent at one end of the curve or the
/// other, as the points between are for errors that nobody knows of.
Setting
MixCurveEnds(const Termination& curve, double p)
{
    Setting setting = curve.GetSetting(0);
    const double cutJ = curve.GetSetting(1).slot[0].phase[0].fixedJ;
    for (Slot& slot : setting.slot)
    {
        for (Phase& phase : slot.phase)
        {
            phase.fixedJ += p * (cutJ - phase.fixedJ);
        }
    }
    return setting;
}

} // namespace

WordDriver::WordDriver(const Termination& termination, const VdbWordFormat& format)
    : m_termination(termination),
      m_format(format),
      m_settings(8 * format.GetBytes(), termination.GetBaseline()),
      m_p(m_settings.size()),
      m_odds(termination.IsAnalogue() && !termination.HasMemory() ? m_settings.size() : 0),
      m_pairJ(m_settings.size())
{
    for (uint32_t slot = 1; slot < m_settings.size(); ++slot)
    {
        PricePair(slot);
    }
}

WordDriver::WordDriver(const Termination& termination, const VdbTable& table)
    : WordDriver(termination, table.GetFormat())
{
    RequireSupport(termination, table.GetProblem());
    m_keepsHostBusy = vdb::KeepsHostBusy(termination.GetLink(), table);
    m_isNestedCurve = table.GetProblem().draws == VdbDraws::NESTED &&
                      termination.GetLink().termination == VdbTermination::CURVE;
    for (uint32_t bit = 0; bit < m_format.GetBits(); ++bit)
    {
        Set(bit, table.GetProbabilities()[bit]);
    }
}

void
WordDriver::Set(uint32_t bit, double p)
{
    const uint32_t slot = m_format.GetSlot(bit);
    m_savedNs[slot / 8] -= m_settings[slot].savedNs;
    m_settings[slot] =
        m_isNestedCurve ? MixCurveEnds(m_termination, p) : m_termination.GetSetting(p);
    m_savedNs[slot / 8] += m_settings[slot].savedNs;
    m_p[slot] = p;
    PricePair(slot);
    PricePair(slot + 1);
    if (!m_odds.empty())
    {
        m_odds[slot] = static_cast<uint64_t>(m_termination.GetAppliedP(p, 0) * 0x1p64);
        uint64_t& tops = m_topOdds[slot / 8];
        for (uint32_t other = slot / 8 * 8; other < slot / 8 * 8 + 8; ++other)
        {
            tops = tops << 8 | m_odds[other] >> 56;
        }
    }
}

void
WordDriver::PricePair(uint32_t slot)
{
    if (slot == 0 || slot >= m_settings.size())
    {
        return;
    }
    const double highV = m_settings[slot - 1].slot[0].levelV;
    for (int pair = 0; pair < 4; ++pair)
    {
        m_pairJ[slot][pair] = m_settings[slot].slot[0].GetPushPullJ(pair < 2 ? 0 : highV, pair & 1);
    }
}

uint8_t
WordDriver::DrawMisreads(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const
{
    if (m_odds.empty())
    {
        return DrawSlowRises(byte, sent, engine, lateEdges);
    }
    // One draw gives each slot the top byte of its 64-bit number. Only a tie needs the other bytes.
    uint64_t tops = engine();
    if (!HasZeroByte(tops ^ m_topOdds[byte]))
    {
        return FindLesserBytes(tops, m_topOdds[byte]);
    }
    uint32_t misread = 0;
    for (uint32_t slot = 8 * byte; slot < 8 * byte + 8; ++slot, tops <<= 8)
    {
        const uint64_t odds = m_odds[slot];
        uint64_t number = tops >> 56 << 56;
        if (number >> 56 == odds >> 56)
        {
            number |= engine() >> 8;
        }
        misread = misread << 1 | static_cast<uint32_t>(number < odds);
    }
    return misread;
}

uint8_t
WordDriver::DrawSlowRises(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const
{
    const Circuit& circuit = m_termination.GetCircuit();
    uint8_t misread = 0;
    Line line;
    for (int bit = 7; bit >= 0; --bit)
    {
        const Setting& setting = m_settings[8 * byte + 7 - bit];
        const int level = (sent >> bit) & 1;
        const double p =
            level == 1 ? circuit.GetMisreadProbability(line.deficit * setting.slot[0].sampleDecay)
                       : 0;
        const int isMisread = p > 0 && DrawEvent(engine, p) ? 1 : 0;
        const Slot& slot = setting.slot[isMisread];
        misread |= isMisread << bit;
        if (isMisread != 0 && slot.fallDecay < slot.sampleDecay && // Else a gate holds the line.
            1 - line.deficit * slot.fallDecay > circuit.GetLink().threshold)
        {
            ++lateEdges;
        }
        line.Pass(slot.phase[level]);
    }
    return misread;
}

} // namespace ns3::vdb
