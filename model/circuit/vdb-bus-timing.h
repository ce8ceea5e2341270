// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_TIMING_H
#define VDB_BUS_TIMING_H

#include "ns3/vdb-link.h"

#include <cstdint>

namespace ns3::vdb
{

/// The limits of a speed mode, from NXP UM10204.
struct BusMode
{
    const char* name;
    double mostClockHz;
    int64_t leastLowNs;
    double mostRiseS;
    double mostSinkA;
    double mostCapacitanceF;
    double mostDataValidS;
};

/**
 * When the edges of a transfer fall.
 *
 * A slot is a low phase of SCL and then a high phase. SDA changes as the low phase opens, and is
 * read as it closes. START, repeated START and STOP each hold or set up for one high phase, and
 * the bus is then free after one low phase; in every mode that is at least the specified time.
 */
class BusTiming
{
  public:
    static constexpr int64_t SLOTS_PER_BYTE = 9; ///< With the ACK

    /// Throws unless a mode covers the clock.
    explicit BusTiming(double clockHz);
    /// Likewise, with the link's own low phase if it has one.
    explicit BusTiming(const VdbLink& link);

    const BusMode& GetMode() const
    {
        return *m_mode;
    }

    int64_t GetLowNs() const
    {
        return m_lowNs;
    }

    int64_t GetHighNs() const
    {
        return m_slotNs - m_lowNs;
    }

    int64_t GetSlotNs() const
    {
        return m_slotNs;
    }

    /// From the START of a register read to when the next may begin, without stretching.
    int64_t GetRegisterReadNs(int64_t dataBytes) const;

  private:
    const BusMode* m_mode;
    int64_t m_slotNs;
    int64_t m_lowNs;
};

} // namespace ns3::vdb

#endif // VDB_BUS_TIMING_H
