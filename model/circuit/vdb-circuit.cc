// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-circuit.h"

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// ln(0.7 / 0.3) as UM10204 rounds it: the rise time is from 30% to 70% of the supply.
constexpr double RISE_TIME_CONSTANTS = 0.8473;

/// ln(1 / 0.3): the data valid time ends with a rise from low to 70% of the supply.
constexpr double VALID_TIME_CONSTANTS = 1.203972804325936;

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

VdbLink
RequireI2c(VdbLink link)
{
    if (link.bus != VdbBusType::I2C)
    {
        Fail("SPI's lines are push-pull, and have no pull-up");
    }
    RequireInRange(link);
    link.gate = link.GetGate();
    return link;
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

Circuit::Circuit(const VdbLink& link)
    : m_link(RequireI2c(link)),
      m_timing(link),
      m_pullupOhm(link.pullupOhm != 0 ? link.pullupOhm : ChoosePullupOhm())
{
    RequireRange("the pull-up", m_pullupOhm, 1, 1e9, "ohm");
    RequireRange("the data valid time", GetDataValidS(), 0, 1, "s");
    // A pull-up beyond the specification's makes the rise longer, but the target no quicker.
    const double riseS =
        VALID_TIME_CONSTANTS * std::min(m_pullupOhm, GetSpecifiedPullupOhm()) * link.capacitanceF;
    m_dataDelayNs = std::max<int64_t>(std::llround(1e9 * (GetDataValidS() - riseS)), 0);
    if (m_dataDelayNs >= m_timing.GetLowNs())
    {
        Fail("the data valid time is ",
             FormatSi(GetDataValidS(), "s"),
             ", so SDA starts to change after ",
             FormatSi(1e-9 * m_dataDelayNs, "s"),
             ", but that must be less than SCL's low phase of ",
             FormatSi(1e-9 * m_timing.GetLowNs(), "s"));
    }
}

double
Circuit::GetSpecifiedPullupOhm() const
{
    return m_timing.GetMode().mostRiseS / (RISE_TIME_CONSTANTS * m_link.capacitanceF);
}

double
Circuit::GetDataValidS() const
{
    return m_link.dataValidS == VdbLink::BY_MODE ? m_timing.GetMode().mostDataValidS
                                                 : m_link.dataValidS;
}

double
Circuit::ChoosePullupOhm() const
{
    // Fast-mode Plus leaves only 50 ns for the rest of a rise, past the noise. One is for rounding.
    const double specifiedOhm = GetSpecifiedPullupOhm();
    const double spareS = 1e-9 * (m_timing.GetLowNs() - 1) - GetDataValidS();
    const double rest = GetErrorFreeTimeConstants(specifiedOhm) - VALID_TIME_CONSTANTS;
    const double ohm = spareS / (rest * m_link.capacitanceF);
    // Far below the specification's, it is the link that is at fault, and it is refused.
    const bool helps = m_link.lowTimeS == 0 && rest > 0 && ohm > specifiedOhm / 2;
    return helps ? std::min(ohm, specifiedOhm) : specifiedOhm;
}

bool
Circuit::IsErrorFree(double ohm) const
{
    return ohm * GetErrorFreeTimeConstants(ohm) <= 1e-9 * GetShortestRiseNs() / m_link.capacitanceF;
}

double
Circuit::GetLargestErrorFreePullupOhm() const
{
    const double mostRc = 1e-9 * GetShortestRiseNs() / m_link.capacitanceF;
    double good = 0;
    double bad = mostRc / GetErrorFreeTimeConstants(0); // It would do with no leakage.
    for (int halving = 0; halving < 50; ++halving)
    {
        const double ohm = (good + bad) / 2;
        (IsErrorFree(ohm) ? good : bad) = ohm;
    }
    return good;
}

int64_t
Circuit::GetShortestErrorFreeLowNs() const
{
    const double riseS = GetErrorFreeTimeConstants(m_pullupOhm) * m_pullupOhm * m_link.capacitanceF;
    const auto lowNs = m_dataDelayNs + static_cast<int64_t>(1e9 * riseS) + 1;
    return std::min(lowNs, m_timing.GetLowNs());
}

double
Circuit::GetLargestErrorFreeThreshold() const
{
    return m_link.threshold + GetErrorFreeDeficit() -
           GetRiseDeficit(m_pullupOhm, GetShortestRiseNs());
}

double
Circuit::GetLargestLeakageA() const
{
    // The line has risen for one slot, and the leak worked against the pull-up meanwhile.
    const int64_t slotNs = m_timing.GetSlotNs();
    const double roomV = (GetErrorFreeDeficit() - GetDecay(m_pullupOhm, slotNs)) * m_link.vddV;
    return std::max(roomV, 0.0) / (m_pullupOhm + 7e-9 * slotNs / m_link.capacitanceF);
}

Phase
Circuit::Drive(double ohm, int64_t durationNs) const
{
    return {m_link.vddV * m_link.vddV / ohm * 1e-9 * durationNs, 0, 0, 1};
}

Phase
Circuit::DriveOwnSda(int64_t durationNs) const
{
    return Drive(m_pullupOhm, m_link.gate == VdbGate::NONE ? durationNs : 0);
}

Phase
Circuit::DriveOwnScl(int64_t durationNs) const
{
    return Drive(m_pullupOhm, m_link.gate == VdbGate::BOTH ? 0 : durationNs);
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
    // SDA runs behind SCL by the data delay. Its slots are as long, but are read earlier.
    const int64_t slotNs = lowNs + m_timing.GetHighNs();
    const int64_t readNs = lowNs - m_dataDelayNs;
    return {{Drive(ohm, m_link.gate == VdbGate::NONE ? slotNs : readNs), Release(ohm, slotNs)},
            GetRiseDeficit(ohm, readNs),
            GetRiseDeficit(ohm, slotNs - m_dataDelayNs),
            lowNs,
            ohm};
}

Slot
Circuit::MakeMisreadSlot(double ohm, int64_t lowNs) const
{
    Slot slot = MakeSlot(ohm, lowNs);
    if (m_link.gate != VdbGate::NONE)
    {
        slot.phase[1] = Release(ohm, lowNs - m_dataDelayNs);
        slot.fallDecay = slot.sampleDecay;
    }
    return slot;
}

double
Circuit::GetRiseDeficit(double ohm, int64_t durationNs, double excess) const
{
    const double decay = GetDecay(ohm * (1 + excess), durationNs);
    return decay + (1 - decay) * GetLeakDeficit(ohm * (1 + excess));
}

double
Circuit::GetMisreadProbability(double deficit) const
{
    return GetNoiseProbability((1 - deficit - m_link.threshold) * m_link.vddV, m_link.noiseV);
}

int64_t
Circuit::GetShortestRiseNs() const
{
    return std::min(m_timing.GetLowNs() - m_dataDelayNs, m_timing.GetHighNs());
}

double
Circuit::GetErrorFreeDeficit() const
{
    return 1 - m_link.threshold - ERROR_FREE_SIGMAS * m_link.noiseV / m_link.vddV;
}

double
Circuit::GetErrorFreeTimeConstants(double ohm) const
{
    const double leak = GetLeakDeficit(ohm * (1 + m_link.tolerance));
    const double room = GetErrorFreeDeficit() - leak;
    return room > 0 ? std::log((1 - leak) / room) * (1 + m_link.tolerance) : HUGE_VAL;
}

double
Circuit::GetLeakDeficit(double ohm) const
{
    return std::isinf(ohm) ? 1 : std::min(m_link.leakageA * ohm / m_link.vddV, 1.0);
}

double
Circuit::GetDecay(double ohm, double durationNs) const
{
    return std::exp(-1e-9 * durationNs / (ohm * m_link.capacitanceF));
}

} // namespace ns3::vdb
