// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-i2c-timing.h"

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr std::array<I2cMode, 3> MODES = {{
    {"Standard-mode", 100e3, 4700, 1000e-9, 3e-3, 400e-12, 3.45e-6},
    {"Fast-mode", 400e3, 1300, 300e-9, 3e-3, 400e-12, 0.9e-6},
    {"Fast-mode Plus", 1e6, 500, 120e-9, 20e-3, 550e-12, 0.45e-6},
}};

const I2cMode&
FindMode(double clockHz)
{
    for (const I2cMode& mode : MODES)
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

I2cTiming::I2cTiming(const VdbLink& link)
    : m_mode(&FindMode(link.clockHz)),
      m_slotNs(std::llround(1e9 / link.clockHz)),
      m_lowNs(std::max(m_mode->leastLowNs, m_slotNs / 2))
{
    if (link.lowTimeS != 0)
    {
        RequireRange("SCL's low phase", link.lowTimeS, 1e-9, 1, "s");
        const int64_t highNs = GetHighNs();
        m_lowNs = std::llround(1e9 * link.lowTimeS);
        m_slotNs = m_lowNs + highNs;
    }
}

} // namespace ns3::vdb
