// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-circuit.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// ln(0.7 / 0.3) as UM10204 rounds it: the rise time is from 30% to 70% of the supply.
constexpr double RISE_TIME_CONSTANTS = 0.8473;

/// Gaussian noise passes this many standard deviations just less often than ERROR_FREE.
constexpr double ERROR_FREE_SIGMAS = 7.0345;

void
RequireRange(const char* what, double value, double least, double most, const char* unit)
{
    if (!(value >= least && value <= most))
    {
        Fail(what,
             " is ",
             FormatSi(value, unit),
             ", but must be from ",
             FormatSi(least, unit),
             " to ",
             FormatSi(most, unit));
    }
}

} // namespace

Circuit::Circuit(const VdbLink& link)
    : m_link(link),
      m_timing(link.clockHz),
      m_pullupOhm(link.pullupOhm != 0 ? link.pullupOhm : GetSpecifiedPullupOhm())
{
    // Wide ranges, there to catch a value in the wrong unit.
    RequireRange("the supply", link.vddV, 0.1, 100, "V");
    RequireRange("the capacitance", link.capacitanceF, 1e-13, 1e-7, "F");
    RequireRange("the pull-up", m_pullupOhm, 1, 1e9, "ohm");
    RequireRange("the noise", link.noiseV, 0, link.vddV, "V");
    RequireRange("the switch's power", link.switchPowerW, 0, 1, "W");
    if (!(link.threshold > 0 && link.threshold < 1))
    {
        Fail("the threshold is ",
             link.threshold,
             ", but must be a share of the supply between 0 and 1");
    }
    const double marginV = std::min(link.threshold, 1 - link.threshold) * link.vddV;
    if (ERROR_FREE_SIGMAS * link.noiseV >= marginV)
    {
        Fail("noise of ",
             FormatSi(link.noiseV, "V"),
             " would upset even a settled line; it must be under ",
             FormatSi(marginV / ERROR_FREE_SIGMAS, "V"),
             " at this supply and threshold");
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
    const double deficit = 1 - m_link.threshold - ERROR_FREE_SIGMAS * m_link.noiseV / m_link.vddV;
    const double phaseS = 1e-9 * std::min(m_timing.GetLowNs(), m_timing.GetHighNs());
    return phaseS / (-std::log(deficit) * m_link.capacitanceF);
}

Phase
Circuit::Drive(double ohm, int64_t durationNs) const
{
    return {m_link.vddV * m_link.vddV / ohm * 1e-9 * durationNs, 0, 0, 1};
}

Phase
Circuit::Release(double ohm, int64_t durationNs) const
{
    const double decay = std::exp(-1e-9 * durationNs / (ohm * m_link.capacitanceF));
    return {0, m_link.capacitanceF * m_link.vddV * m_link.vddV * (1 - decay), decay, 0};
}

Slot
Circuit::MakeSlot(double ohm) const
{
    return {{Drive(ohm, m_timing.GetSlotNs()), Release(ohm, m_timing.GetSlotNs())},
            Release(ohm, m_timing.GetLowNs()).decay};
}

double
Circuit::GetMisreadProbability(double deficit) const
{
    const double marginV = (1 - deficit - m_link.threshold) * m_link.vddV;
    if (marginV >= ERROR_FREE_SIGMAS * m_link.noiseV)
    {
        return 0;
    }
    return m_link.noiseV == 0 ? 1 : std::erfc(marginV / (m_link.noiseV * std::sqrt(2.0))) / 2;
}

} // namespace ns3::vdb
