// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_DRIVER_H
#define VDB_WORD_DRIVER_H

#include "../table/vdb-sampler.h"
#include "vdb-termination.h"

namespace ns3::vdb
{

/// What a byte did to an open-drain bus.
struct SentByte
{
    Line line;       ///< SDA after it
    int64_t savedNs; ///< How much less time SCL was low than in an ordinary byte
};

/// Sends words with a setting for each slot. Slots are numbered in the order sent.
class WordDriver
{
  public:
    /// A driver with the baseline setting in every slot. The termination must outlive it.
    WordDriver(const Termination& termination, const VdbWordFormat& format);
    /// A driver for a table. Throws if the termination cannot apply it.
    WordDriver(const Termination& termination, const VdbTable& table);

    /// Gives one bit the setting for a probability.
    void Set(uint32_t bit, double p);

    const Setting& GetSetting(uint32_t slot) const
    {
        return m_settings[slot];
    }

    /// The probability that a slot's setting was chosen for.
    double GetP(uint32_t slot) const
    {
        return m_p[slot];
    }

    /// Whether the host spends energy on a read of these words.
    bool KeepsHostBusy() const
    {
        return m_keepsHostBusy;
    }

    /// Sends byte number `byte` of a word, with the bits `drawn` drawn, on SDA, which is low.
    SentByte Send(uint32_t byte, uint8_t sent, uint8_t drawn) const
    {
        Line line;
        const Setting* setting = &m_settings[8 * byte];
        for (int bit = 7; bit >= 0; --bit, ++setting)
        {
            line.Pass(setting->slot[(drawn >> bit) & 1].phase[(sent >> bit) & 1]);
        }
        return {line, m_savedNs[byte]};
    }

    /// What byte number `byte` of a word costs on a push-pull line that was at `beforeV`.
    double GetPushPullJ(uint32_t byte, double beforeV, uint8_t sent) const
    {
        double energyJ = m_settings[8 * byte].slot[0].GetPushPullJ(beforeV, sent >> 7);
        for (uint32_t i = 1; i < 8; ++i)
        {
            energyJ += m_pairJ[8 * byte + i][(sent >> (7 - i)) & 3];
        }
        return energyJ;
    }

    /**
     * Draws which bits of a byte noise makes the receiver miss, for an analogue termination. Adds
     * to `lateEdges` those whose line then crosses the threshold while SCL is high.
     */
    uint8_t DrawMisreads(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const;

  private:
    /// Fills m_pairJ for a slot, if it has one before it.
    void PricePair(uint32_t slot);
    uint8_t DrawSlowRises(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const;

    const Termination& m_termination;
    VdbWordFormat m_format;
    bool m_keepsHostBusy{false};
    bool m_isNestedCurve{false};
    std::vector<Setting> m_settings;
    std::vector<double> m_p;
    std::vector<uint64_t> m_odds; ///< Without memory: in how many of 2^64 draws a slot is misread
    std::array<uint64_t, 4> m_topOdds{}; ///< For each byte, the top bytes of its eight m_odds
    std::array<int64_t, 4> m_savedNs{};  ///< In each byte
    /// On a push-pull line: what each slot costs, by the bit before it and its own
    std::vector<std::array<double, 4>> m_pairJ;
};

} // namespace ns3::vdb

#endif // VDB_WORD_DRIVER_H
