// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link-baselines.h"

#include "../base/vdb-text.h"
#include "vdb-circuit.h"
#include "vdb-link-limits.h"

namespace ns3::vdb
{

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
