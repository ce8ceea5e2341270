// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-circuit.h"

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// ln(0.7 / 0.3) as UM10204 rounds it: the rise time is from 30% to 70% of the supply.
constexpr double RISE_TIME_CONSTANTS = 0.8473;

VdbLink
RequireI2c(VdbLink link)
{
    if (link.bus != VdbBusType::I2C)
    {
        Fail("SPI's lines are push-pull, and have no pull-up");
    }
    RequireInRange(link);
    return link;
}

} // namespace

Circuit::Circuit(const VdbLink& link)
    : m_link(RequireI2c(link)),
      m_timing(link),
      m_pullupOhm(link.pullupOhm != 0 ? link.pullupOhm : GetSpecifiedPullupOhm())
{
    RequireRange("the pull-up", m_pullupOhm, 1, 1e9, "ohm");
    if (!(link.dataValidS >= 0 && 1e9 * link.dataValidS < m_timing.GetLowNs()))
    {
        Fail("the data valid time is ",
             FormatSi(link.dataValidS, "s"),
             ", but must be from 0 to less than SCL's low phase of ",
             FormatSi(1e-9 * m_timing.GetLowNs(), "s"));
    }
}

double
Circuit::GetSpecifiedPullupOhm() const
{
    return m_timing.GetMode().mostRiseS / (RISE_TIME_CONSTANTS * m_link.capacitanceF);
}

double
Circuit::GetLargestErrorFreePullupOhm() const
{
    const double phaseS =
        std::min(1e-9 * m_timing.GetLowNs() - m_link.dataValidS, 1e-9 * m_timing.GetHighNs());
    return phaseS / (GetErrorFreeTimeConstants() * m_link.capacitanceF);
}

int64_t
Circuit::GetShortestErrorFreeLowNs() const
{
    const double riseS = GetErrorFreeTimeConstants() * m_pullupOhm * m_link.capacitanceF;
    const auto lowNs = static_cast<int64_t>(1e9 * (m_link.dataValidS + riseS)) + 1;
    return std::min(lowNs, m_timing.GetLowNs());
}

Phase
Circuit::Drive(double ohm, int64_t durationNs) const
{
    return {m_link.vddV * m_link.vddV / ohm * 1e-9 * durationNs, 0, 0, 1};
}

Phase
Circuit::Release(double ohm, int64_t durationNs) const
{
    const double decay = GetDecay(ohm, durationNs);
    return {0, m_link.capacitanceF * m_link.vddV * m_link.vddV * (1 - decay), decay, 0};
}

Slot
Circuit::MakeSlot(double ohm) const
{
    return MakeSlot(ohm, m_timing.GetLowNs());
}

Slot
Circuit::MakeSlot(double ohm, int64_t lowNs) const
{
    // SDA runs behind SCL by the data valid time. Its slots are as long, but are read earlier.
    const int64_t slotNs = lowNs + m_timing.GetHighNs();
    const double delayNs = 1e9 * m_link.dataValidS;
    return {{Drive(ohm, slotNs), Release(ohm, slotNs)},
            GetDecay(ohm, lowNs - delayNs),
            GetDecay(ohm, slotNs - delayNs),
            lowNs};
}

double
Circuit::GetMisreadProbability(double deficit) const
{
    return GetNoiseProbability((1 - deficit - m_link.threshold) * m_link.vddV, m_link.noiseV);
}

double
Circuit::GetErrorFreeTimeConstants() const
{
    const double deficit = 1 - m_link.threshold - ERROR_FREE_SIGMAS * m_link.noiseV / m_link.vddV;
    return -std::log(deficit) * (1 + m_link.tolerance);
}

double
Circuit::GetDecay(double ohm, double durationNs) const
{
    return std::exp(-1e-9 * durationNs / (ohm * m_link.capacitanceF));
}

} // namespace ns3::vdb
