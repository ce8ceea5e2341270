// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-timing.h"

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr std::array<BusMode, 3> MODES = {{
    {"Standard-mode", 100e3, 4700, 1000e-9, 3e-3, 400e-12, 3.45e-6},
    {"Fast-mode", 400e3, 1300, 300e-9, 3e-3, 400e-12, 0.9e-6},
    {"Fast-mode Plus", 1e6, 500, 120e-9, 20e-3, 550e-12, 0.45e-6},
}};

const BusMode&
FindMode(double clockHz)
{
    for (const BusMode& mode : MODES)
    {
        if (clockHz >= 1 && clockHz <= mode.mostClockHz)
        {
            return mode;
        }
    }
    Fail("the clock is ",
         FormatSi(clockHz, "Hz"),
         ", but must be from 1 Hz to Fast-mode Plus's 1 MHz");
}

} // namespace

BusTiming::BusTiming(double clockHz)
    : m_mode(&FindMode(clockHz)),
      m_slotNs(std::llround(1e9 / clockHz)),
      m_lowNs(std::max(m_mode->leastLowNs, m_slotNs / 2))
{
}

BusTiming::BusTiming(const VdbLink& link)
    : BusTiming(link.clockHz)
{
    if (link.lowTimeS != 0)
    {
        RequireRange("SCL's low phase", link.lowTimeS, 1e-9, 1, "s");
        const int64_t highNs = GetHighNs();
        m_lowNs = std::llround(1e9 * link.lowTimeS);
        m_slotNs = m_lowNs + highNs;
    }
}

int64_t
BusTiming::GetRegisterReadNs(int64_t dataBytes) const
{
    // Two addresses and the register; a slot each for the repeated START and the STOP.
    const int64_t slots = SLOTS_PER_BYTE * (3 + dataBytes) + 2;
    return slots * m_slotNs + 2 * GetHighNs() + m_lowNs;
}

} // namespace ns3::vdb
