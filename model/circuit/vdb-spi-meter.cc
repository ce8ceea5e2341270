// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-spi-meter.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// How many of a byte's ones follow a zero, where the lowest bit of `before` came first.
int64_t
CountRises(uint32_t before, uint32_t value)
{
    // Not std::bitset's count, which is a call unless the build is for one processor.
    static constexpr std::array<uint8_t, 16> ONES =
        {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const uint32_t rises = value & ~((before << 8 | value) >> 1);
    return ONES[rises >> 4] + ONES[rises & 15];
}

} // namespace

SpiTiming::SpiTiming(double clockHz)
    : m_halfNs(0.5e9 / clockHz)
{
}

int64_t
SpiTiming::GetEdgeNs(int64_t edge) const
{
    return std::llround(edge * m_halfNs);
}

int64_t
SpiTiming::GetTransferNs(int64_t bytes) const
{
    return GetEdgeNs(16 * bytes + 1);
}

int64_t
SpiTiming::GetGapNs() const
{
    return GetEdgeNs(2);
}

SpiMeter::SpiMeter(const VdbLink& link)
    : termination(Termination::Create(link)),
      timing(link.clockHz),
      m_slot(MakePushPullSlot(link, link.GetSwingV())),
      m_riseJ(m_slot.GetPushPullJ(0, 1))
{
}

void
SpiMeter::Start(uint32_t mode)
{
    const bool idlesHigh = mode >= 2;
    m_clockRises = idlesHigh && !m_isClockHigh.value_or(true) ? 1 : 0;
    m_isClockHigh = idlesHigh;
    m_mosiRises = 0;
    m_mosi = 0;
    m_misoJ = 0;
    m_misoV = 0;
}

void
SpiMeter::AddCommand(uint8_t value, uint8_t reply)
{
    m_mosiRises += CountRises(m_mosi, value);
    m_mosi = value;
    AddByte(reply);
}

void
SpiMeter::AddByte(uint8_t value)
{
    m_misoJ += m_slot.GetPushPullJ(m_misoV, value >> 7) + m_riseJ * CountRises(1, value);
    m_misoV = (value & 1) * m_slot.levelV;
    m_clockRises += 8;
}

void
SpiMeter::AddByte(const WordDriver& driver, uint32_t byte, uint8_t value)
{
    m_misoJ += driver.GetPushPullJ(byte, m_misoV, value);
    m_misoV = (value & 1) * driver.GetSetting(8 * byte + 7).slot[0].levelV;
    m_clockRises += 8;
}

std::array<double, 4>
SpiMeter::GetLinesJ() const
{
    return {m_misoJ, m_riseJ * m_mosiRises, m_riseJ * m_clockRises, m_riseJ};
}

} // namespace ns3::vdb
