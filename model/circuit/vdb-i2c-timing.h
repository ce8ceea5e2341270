// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_I2C_TIMING_H
#define VDB_I2C_TIMING_H

#include "ns3/vdb-link.h"

#include <cstdint>

namespace ns3::vdb
{

/// The limits of a speed mode, from NXP UM10204.
struct I2cMode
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
class I2cTiming
{
  public:
    static constexpr int64_t SLOTS_PER_BYTE = 9; ///< With the ACK

    /// Throws unless a mode covers the clock.
    explicit I2cTiming(const VdbLink& link);

    const I2cMode& GetMode() const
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

  private:
    const I2cMode* m_mode;
    int64_t m_slotNs;
    int64_t m_lowNs;
};

} // namespace ns3::vdb

#endif // VDB_I2C_TIMING_H
