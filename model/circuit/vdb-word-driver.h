// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_DRIVER_H
#define VDB_WORD_DRIVER_H

#include "../table/vdb-sampler.h"
#include "vdb-termination.h"

namespace ns3::vdb
{

/// How often each byte of a word has each value.
class ByteShares
{
  public:
    ByteShares(const VdbWordFormat& format, const VdbHistogram& source);

    /// The share of words whose byte number `byte` is `value`.
    double Get(uint32_t byte, uint32_t value) const;

  private:
    std::vector<std::array<double, 256>> m_shares;
};

/// Sends words on SDA with a setting for each slot. The line is low before every byte.
class WordDriver
{
  public:
    /// A driver with the baseline setting in every slot. The termination must outlive it.
    WordDriver(const Termination& termination, const VdbWordFormat& format);
    /// A driver for a table. Throws if the termination cannot apply it.
    WordDriver(const Termination& termination, const VdbTable& table);

    /// Gives one bit the setting for a probability.
    void Set(uint32_t bit, double p);

    /// The line after byte number `byte` of a word, with the bits `drawn` drawn.
    Line Send(uint32_t byte, uint8_t sent, uint8_t drawn) const
    {
        Line line;
        const Setting* setting = &m_settings[8 * byte];
        for (int bit = 7; bit >= 0; --bit, ++setting)
        {
            line.Pass(setting->slot[(drawn >> bit) & 1].phase[(sent >> bit) & 1]);
        }
        return line;
    }

    /**
     * Draws which ones of a byte noise makes the receiver miss. Adds to `lateEdges` those whose
     * line then crosses the threshold while SCL is high.
     */
    uint8_t DrawMisreads(uint32_t byte, uint8_t sent, Engine& engine, uint64_t& lateEdges) const;

    /// The mean energy of a word, where a share `lastShare` of words end a read with a NACK.
    double GetMeanEnergyJ(const ByteShares& shares, double lastShare) const;

  private:
    double GetMeanByteEnergyJ(uint32_t byte, uint8_t sent, double afterJPerDeficit) const;

    const Termination& m_termination;
    VdbWordFormat m_format;
    uint32_t m_maxFlips;
    std::vector<Setting> m_settings; ///< In the order sent
    std::vector<double> m_p;         ///< Likewise
};

} // namespace ns3::vdb

#endif // VDB_WORD_DRIVER_H
