// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-driver.h"

namespace ns3::vdb
{

namespace
{

/// The outcomes that have some number of drawn bits. Energy and deficit are weighted by chance.
struct Outcomes
{
    double chance{0};
    double energyJ{0};
    double deficit{0};

    void Add(const Outcomes& before, double share, const Phase& phase)
    {
        chance += share * before.chance;
        energyJ += share * (before.energyJ + phase.fixedJ * before.chance +
                            phase.perDeficitJ * before.deficit);
        deficit += share * (phase.decay * before.deficit + phase.reset * before.chance);
    }
};

} // namespace

ByteShares::ByteShares(const VdbWordFormat& format, const VdbHistogram& source)
    : m_shares(format.GetBytes())
{
    source.Validate(format);
    std::array<uint8_t, 4> bytes{};
    for (const auto& [value, count] : source.GetCounts())
    {
        format.Write(value, bytes.data());
        for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
        {
            m_shares[byte][bytes[byte]] += static_cast<double>(count) / source.GetTotal();
        }
    }
    if (source.IsUniform())
    {
        format.Write(format.ToValue(UINT32_MAX), bytes.data());
        for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
        {
            const uint32_t used = bytes[byte];
            for (uint32_t value = 0; value < 256; ++value)
            {
                m_shares[byte][value & used] += 1.0 / 256;
            }
        }
    }
}

double
ByteShares::Get(uint32_t byte, uint32_t value) const
{
    return m_shares[byte][value];
}

WordDriver::WordDriver(const Termination& termination, const VdbWordFormat& format)
    : m_termination(termination),
      m_format(format),
      m_maxFlips(format.GetBits()),
      m_settings(8 * format.GetBytes(), termination.GetBaseline()),
      m_p(m_settings.size())
{
}

WordDriver::WordDriver(const Termination& termination, const VdbTable& table)
    : WordDriver(termination, table.GetFormat())
{
    RequireSupport(termination, table.GetProblem());
    m_maxFlips = table.GetProblem().GetMaxFlips();
    for (uint32_t bit = 0; bit < m_format.GetBits(); ++bit)
    {
        Set(bit, table.GetProbabilities()[bit]);
    }
}

void
WordDriver::Set(uint32_t bit, double p)
{
    m_settings[m_format.GetSlot(bit)] = m_termination.GetSetting(p);
    m_p[m_format.GetSlot(bit)] = p;
}

uint8_t
WordDriver::DrawMisreads(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const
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
        line.Pass(slot.phase[level]);
        if (p > 0 && DrawEvent(engine, p))
        {
            misread |= 1 << bit;
            lateEdges += 1 - line.deficit > circuit.GetLink().threshold ? 1 : 0;
        }
    }
    return misread;
}

double
WordDriver::GetMeanEnergyJ(const ByteShares& shares, double lastShare) const
{
    // A NACK lets the line rise the rest of the way, so a rise that was put off is paid for there.
    const Circuit& circuit = m_termination.GetCircuit();
    const double nackJ = circuit.MakeSlot(circuit.GetPullupOhm()).phase[1].perDeficitJ * lastShare;
    double energyJ = 0;
    for (uint32_t byte = 0; byte < m_format.GetBytes(); ++byte)
    {
        for (uint32_t value = 0; value < 256; ++value)
        {
            if (const double share = shares.Get(byte, value); share > 0)
            {
                energyJ +=
                    share *
                    GetMeanByteEnergyJ(byte, value, byte + 1 == m_format.GetBytes() ? nackJ : 0);
            }
        }
    }
    return energyJ;
}

double
WordDriver::GetMeanByteEnergyJ(uint32_t byte, uint8_t sent, double afterJPerDeficit) const
{
    // The word's other bytes leave this one's line alone, but their draws count towards the cap.
    constexpr Phase ELSEWHERE{0, 0, 1, 0};
    std::vector<Outcomes> byDrawn = {{1, 0, 1}};
    for (uint32_t slot = 0; slot < m_p.size(); ++slot)
    {
        const auto phase = [&](int drawn) {
            const int level = (sent >> (7 - slot % 8)) & 1;
            return slot / 8 == byte ? m_settings[slot].slot[drawn].phase[level] : ELSEWHERE;
        };
        byDrawn.resize(byDrawn.size() + (m_p[slot] > 0 && byDrawn.size() <= m_maxFlips ? 1 : 0));
        for (size_t drawn = byDrawn.size(); drawn-- > 0;)
        {
            Outcomes next;
            next.Add(byDrawn[drawn], 1 - m_p[slot], phase(0));
            next.Add(drawn > 0 ? byDrawn[drawn - 1] : Outcomes(), m_p[slot], phase(1));
            byDrawn[drawn] = next;
        }
    }
    // A draw past the cap is discarded, and the word goes clean.
    const Line clean = Send(byte, sent, 0);
    const double cleanJ = clean.energyJ + afterJPerDeficit * clean.deficit;
    double energyJ = cleanJ;
    for (const Outcomes& kept : byDrawn)
    {
        energyJ += kept.energyJ + afterJPerDeficit * kept.deficit - kept.chance * cleanJ;
    }
    return energyJ;
}

} // namespace ns3::vdb
