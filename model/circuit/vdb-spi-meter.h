// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SPI_METER_H
#define VDB_SPI_METER_H

#include "vdb-word-driver.h"

namespace ns3::vdb
{

/**
 * When the edges of an SPI transfer fall. They are half a period apart: number 0 is CS's fall, then
 * come SCLK's, sixteen a byte, and last CS's rise. CS then stays high for a period.
 */
class SpiTiming
{
  public:
    explicit SpiTiming(double clockHz);

    /// From the start of the transfer. Each edge is rounded by itself, so the clock does not drift.
    int64_t GetEdgeNs(int64_t edge) const;
    /// How long CS is low.
    int64_t GetTransferNs(int64_t bytes) const;
    /// How long it is then high, at least.
    int64_t GetGapNs() const;

  private:
    double m_halfNs;
};

/// Counts the energy of a transfer on SPI's four lines. The data lines start and end it low.
class SpiMeter
{
  public:
    /// Throws if the link is not valid.
    explicit SpiMeter(const VdbLink& link);

    /// CS falls, once SCLK has gone to the idle level of the mode. It clears the counts.
    void Start(uint32_t mode);
    /// The controller sends a byte, and the target `reply`.
    void AddCommand(uint8_t value, uint8_t reply);
    /// The target sends a byte that no table touches.
    void AddByte(uint8_t value);
    /// The target sends byte number `byte` of a word.
    void AddByte(const WordDriver& driver, uint32_t byte, uint8_t value);

    /// What MISO, MOSI, SCLK and CS will have drawn if CS rises now.
    std::array<double, 4> GetLinesJ() const;

    const std::shared_ptr<const Termination> termination;
    const SpiTiming timing;

  private:
    Slot m_slot;    ///< At the full swing
    double m_riseJ; ///< Of any line, by the full swing

    std::optional<bool> m_isClockHigh; ///< Between transfers; empty before the first
    int64_t m_clockRises{0};
    int64_t m_mosiRises{0};
    uint8_t m_mosi{0}; ///< The last byte
    double m_misoJ{0};
    double m_misoV{0}; ///< In the last slot
};

} // namespace ns3::vdb

#endif // VDB_SPI_METER_H
