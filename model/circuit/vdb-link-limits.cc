// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link-limits.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

void
RequireUnset(bool isSet, const char* what, const char* busName)
{
    if (isSet)
    {
        Fail(what, " has a meaning only on ", busName);
    }
}

void
RequireI2cInRange(const VdbLink& link)
{
    RequireUnset(link.swingV != 0, "a swing", "SPI");
    RequireUnset(link.spiMode != 0, "an SPI mode", "SPI");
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
    RequireRange("the leakage", link.leakageA, 0, 1e-3, "A");
}

void
RequireSpiInRange(const VdbLink& link)
{
    const VdbLink unset;
    RequireUnset(link.pullupOhm != 0, "a pull-up", "I2C");
    RequireUnset(link.threshold != unset.threshold, "a choice of threshold", "I2C");
    RequireUnset(link.dataValidS != unset.dataValidS, "a data valid time", "I2C");
    RequireUnset(link.lowTimeS != 0, "a low phase for SCL", "I2C");
    RequireUnset(link.GetGate() != VdbGate::NONE, "a gate", "I2C");
    RequireUnset(link.leakageA != unset.leakageA, "a leakage", "I2C");
    RequireUnset(!link.mayStretch, "clock stretching", "I2C");
    RequireRange("the clock", link.clockHz, 1, 100e6, "Hz");
    RequireRange("the swing", link.GetSwingV(), 1e-3, link.vddV, "V");
    RequireWithin("the SPI mode", link.spiMode, 0, 3);
    constexpr double STRONG_DRIVER_OHM = 25;
    if (const double settlingS = 5 * STRONG_DRIVER_OHM * link.capacitanceF;
        settlingS > 0.5 / link.clockHz)
    {
        Fail("even a 25 ohm driver needs ",
             FormatSi(settlingS, "s"),
             " to settle ",
             FormatSi(link.capacitanceF, "F"),
             ", so the clock can be at most ",
             FormatSi(0.5 / settlingS, "Hz"));
    }
}

} // namespace

std::vector<std::string>
GetBusWarnings(const VdbLink& link, const std::optional<Slot>& errorFree)
{
    if (link.bus != VdbBusType::I2C)
    {
        return {};
    }
    const Circuit circuit(link);
    const I2cMode& mode = circuit.GetTiming().GetMode();
    std::vector<std::string> warnings;
    const auto warn =
        [&](const std::string& subject, double value, double limit, const char* unit) {
            warnings.push_back(subject + FormatSi(value, unit) +
                               (value > limit ? ", above " : ", below ") + mode.name + "'s " +
                               FormatSi(limit, unit));
        };
    const auto warnIfAbove =
        [&](const std::string& subject, double value, double most, const char* unit) {
            if (value > most * 1.0005) // A pull-up that was copied from four printed digits passes.
            {
                warn(subject, value, most, unit);
            }
        };
    const auto checkRise = [&](const std::string& name, double ohm) {
        const double riseS = mode.mostRiseS * ohm / circuit.GetSpecifiedPullupOhm();
        warnIfAbove(name + FormatSi(ohm, "ohm") + " gives a rise time of ",
                    riseS,
                    mode.mostRiseS,
                    "s");
    };
    const auto checkLowPhase = [&](const std::string& name, int64_t lowNs) {
        if (lowNs < mode.leastLowNs)
        {
            warn(name + " is ", 1e-9 * lowNs, 1e-9 * mode.leastLowNs, "s");
        }
    };

    const double ohm = circuit.GetPullupOhm();
    checkRise("a pull-up of ", ohm);
    // A driver need only hold 0.4 V; or at 2 V and under, 0.2 of the supply while it sinks 2 mA.
    const bool isLowSupply = link.vddV <= 2;
    const double sinkA = (link.vddV - (isLowSupply ? 0.2 * link.vddV : 0.4)) / ohm;
    const std::string sinking =
        "a pull-up of " + FormatSi(ohm, "ohm") + " needs a sink current of ";
    warnIfAbove(sinking, sinkA, isLowSupply ? 2e-3 : mode.mostSinkA, "A");
    warnIfAbove("the capacitance is ", link.capacitanceF, mode.mostCapacitanceF, "F");
    warnIfAbove("the data valid time is ", circuit.GetDataValidS(), mode.mostDataValidS, "s");
    checkLowPhase("SCL's low phase", circuit.GetTiming().GetLowNs());
    if (errorFree && link.termination == VdbTermination::RATE)
    {
        checkLowPhase("in data slots, even the error-free low phase", errorFree->lowNs);
    }
    else if (errorFree)
    {
        checkRise("in data slots, even the error-free tap of ", errorFree->pullupOhm);
    }
    if (errorFree && link.GetGate() == VdbGate::NONE)
    {
        warnings.emplace_back("with no gate on SDA, a misread 1 goes on rising while SCL is high, "
                              "which other devices take for a STOP");
    }
    return warnings;
}

double
GetNoiseProbability(double marginV, double noiseV)
{
    if (marginV >= ERROR_FREE_SIGMAS * noiseV)
    {
        return 0;
    }
    return noiseV == 0 ? 1 : std::erfc(marginV / (noiseV * std::sqrt(2.0))) / 2;
}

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

void
RequireInRange(const VdbLink& link)
{
    // Wide ranges, there to catch a value in the wrong unit.
    RequireRange("the supply", link.vddV, 0.1, 100, "V");
    RequireRange("the capacitance", link.capacitanceF, 1e-13, 1e-7, "F");
    RequireRange("the noise", link.noiseV, 0, link.vddV, "V");
    RequireRange("the switch's power", link.switchPowerW, 0, 1, "W");
    RequireRange("the active power", link.activePowerW, 0, 100, "W");
    RequireRange("the host's energy", link.hostEnergyJ, 0, 1e-3, "J");
    if (!(link.tolerance >= 0 && link.tolerance <= 1))
    {
        Fail("the tolerance is ",
             link.tolerance,
             ", but must be a share from 0 to 1, such as 0.05 for 5%");
    }
    (link.bus == VdbBusType::I2C ? RequireI2cInRange : RequireSpiInRange)(link);
}

void
RequireErrorFree(const VdbLink& link)
{
    const char* within = link.tolerance > 0 ? ", within the tolerance," : "";
    if (link.bus == VdbBusType::SPI)
    {
        if (link.GetSwingV() < GetLeastErrorFreeSwingV(link))
        {
            Fail("with a swing of ",
                 FormatSi(link.GetSwingV(), "V"),
                 " commands and the clock would be misread; at this noise",
                 within,
                 " the least error-free swing is ",
                 FormatSi(GetLeastErrorFreeSwingV(link), "V"));
        }
        return;
    }
    const Circuit circuit(link);
    if (!circuit.IsErrorFree(circuit.GetPullupOhm()))
    {
        Fail("with a pull-up of ",
             FormatSi(circuit.GetPullupOhm(), "ohm"),
             " the rise time is so long that addresses and the clock would be misread; at this "
             "clock, capacitance, noise and leakage",
             within,
             " the largest error-free pull-up is ",
             FormatSi(circuit.GetLargestErrorFreePullupOhm(), "ohm"));
    }
}

double
GetErrorFreeExcess(const VdbLink& link)
{
    constexpr double MOST = 100;
    const double room = link.bus == VdbBusType::SPI
                            ? link.GetSwingV() / GetLeastErrorFreeSwingV(link)
                            : link.GetLargestErrorFreePullupOhm() / link.GetPullupOhm();
    return std::min(room * (1 + link.tolerance) - 1, MOST);
}

double
GetLeastErrorFreeSwingV(const VdbLink& link)
{
    return std::max(2 * (ERROR_FREE_SIGMAS * (link.noiseV * (1 + link.tolerance))), 1e-3);
}

std::vector<LinkBaseline>
GetErrorFreeLinks(const VdbLink& link)
{
    std::vector<LinkBaseline> baselines;
    // `change` edits a copy of the link, and returns the value that it chose, as text.
    const auto add = [&](const char* id, const char* name, const auto& change) {
        VdbLink other = link.GetPlain();
        try
        {
            const std::string value = change(other);
            other.Validate();
            baselines.push_back({id, Concat(name, ", ", value), other});
        }
        catch (const VdbError&)
        {
            return; // Such a bus would misread bits, or has no meaning.
        }
    };
    if (link.bus == VdbBusType::SPI)
    {
        add("least-swing", "Least error-free swing", [](VdbLink& other) {
            other.swingV = GetLeastErrorFreeSwingV(other);
            return FormatSi(other.swingV, "V");
        });
        return baselines;
    }
    const auto takeLargestPullup = [](VdbLink& other) {
        other.pullupOhm = other.GetLargestErrorFreePullupOhm();
        return FormatSi(other.pullupOhm, "ohm");
    };
    add("spec-pullup", "Specification's pull-up", [](VdbLink& other) {
        other.pullupOhm = 0;
        return FormatSi(other.GetPullupOhm(), "ohm");
    });
    add("largest-pullup", "Largest error-free pull-up", takeLargestPullup);
    if (link.threshold < VdbLink().threshold)
    {
        add("largest-pullup-0.7", "Largest pull-up for inputs at 0.7", [&](VdbLink& other) {
            other.threshold = VdbLink().threshold;
            return takeLargestPullup(other);
        });
    }
    add("shortest-phase", "Shortest error-free low phase", [](VdbLink& other) {
        other.pullupOhm = other.GetPullupOhm();
        other.lowTimeS = Circuit(other).GetShortestErrorFreeLowNs() / 1e9;
        return FormatSi(other.lowTimeS, "s");
    });
    add("gated", "Pull-ups gated", [&](VdbLink& other) {
        other = link;
        other.gate = link.GetGate() == VdbGate::NONE ? VdbGate::BOTH : link.GetGate();
        return other.gate == VdbGate::BOTH ? "both lines" : "SDA";
    });
    add("spi", "The same reads over SPI", [&](VdbLink& other) {
        other = VdbLink::Spi();
        other.vddV = link.vddV;
        other.noiseV = link.noiseV;
        other.tolerance = link.tolerance;
        other.activePowerW = link.activePowerW;
        return FormatSi(other.capacitanceF, "F");
    });
    return baselines;
}

} // namespace ns3::vdb
