// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-driver.h"

namespace ns3::vdb
{

WordDriver::WordDriver(const Termination& termination, const VdbWordFormat& format)
    : m_termination(termination),
      m_format(format),
      m_settings(8 * format.GetBytes(), termination.GetBaseline()),
      m_p(m_settings.size()),
      m_odds(termination.IsAnalogue() && !termination.HasMemory() ? m_settings.size() : 0)
{
}

WordDriver::WordDriver(const Termination& termination, const VdbTable& table)
    : WordDriver(termination, table.GetFormat())
{
    RequireSupport(termination, table.GetProblem());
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
    m_settings[slot] = m_termination.GetSetting(p);
    m_savedNs[slot / 8] += m_settings[slot].savedNs;
    m_p[slot] = p;
    if (!m_odds.empty())
    {
        m_odds[slot] = static_cast<uint64_t>(m_termination.GetAppliedP(p, 0) * 0x1p64);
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
        const Slot& slot = m_settings[8 * byte + 7 - bit].slot[0];
        const int level = (sent >> bit) & 1;
        const double p =
            level == 1 ? circuit.GetMisreadProbability(line.deficit * slot.sampleDecay) : 0;
        if (p > 0 && DrawEvent(engine, p))
        {
            misread |= 1 << bit;
            lateEdges += 1 - line.deficit * slot.fallDecay > circuit.GetLink().threshold ? 1 : 0;
        }
        line.Pass(slot.phase[level]);
    }
    return misread;
}

} // namespace ns3::vdb
