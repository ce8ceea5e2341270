// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

namespace ns3::vdb
{

OptionGroup
GetLinkOptions()
{
    return {"Link",
            {{"termination", "NAME", "switch, potentiometer or curve"},
             {"vdd", "V", "Supply (1.8)"},
             {"capacitance", "F", "Of each line (100e-12)"},
             {"clock", "HZ", "Up to 1e6 (400e3)"},
             {"pullup", "OHM", "Of each line (the largest that the rise time allows)"},
             {"noise", "V", "Standard deviation at the receiver (0.02)"},
             {"threshold", "SHARE", "Of the supply, above which a bit reads as 1 (0.5)"},
             {"switch-power", "W", "Drawn by the switch or potentiometer (0.5e-6)"},
             {"potentiometer", "OHM", "Its resistance from end to end (100e3)"},
             {"taps", "N", "Its positions (256)"},
             AsInput({"curve", "FILE", "Measured: error probability, joules a bit"})}};
}

bool
HasTermination(const Arguments& arguments)
{
    return arguments.Has("termination") || arguments.Has("curve");
}

VdbLink
ReadLink(const Arguments& arguments)
{
    VdbLink link;
    if (const auto path = arguments.GetText("curve"))
    {
        link.curve = VdbLink::ReadCurve(*path);
        link.termination = VdbTermination::CURVE;
    }
    if (const auto name = arguments.GetText("termination"))
    {
        link.termination = ParseTermination(*name, "--termination");
    }
    if (link.termination == VdbTermination::CURVE)
    {
        arguments.Require("curve", "the curve termination needs a file of measurements");
    }
    else if (!link.curve.empty())
    {
        Warn("--curve is not used by the " + GetName(link.termination));
    }
    link.vddV = arguments.GetPositive("vdd").value_or(link.vddV);
    link.capacitanceF = arguments.GetPositive("capacitance").value_or(link.capacitanceF);
    link.clockHz = arguments.GetPositive("clock").value_or(link.clockHz);
    link.pullupOhm = arguments.GetPositive("pullup").value_or(link.pullupOhm);
    link.noiseV = arguments.GetNumber("noise").value_or(link.noiseV);
    link.threshold = arguments.GetNumber("threshold").value_or(link.threshold);
    link.switchPowerW = arguments.GetNumber("switch-power").value_or(link.switchPowerW);
    link.potentiometerOhm = arguments.GetPositive("potentiometer").value_or(link.potentiometerOhm);
    link.taps = arguments.GetCount("taps", 2, 4096).value_or(link.taps);
    link.Validate();
    for (const std::string& warning : link.GetWarnings())
    {
        Warn(warning);
    }
    return link;
}

VdbObjective
ChooseObjective(const Arguments& arguments, const VdbProblem& problem)
{
    const bool isCapped = problem.GetMaxFlips() < problem.format.GetBits();
    const bool isOpen = !arguments.Has("objective") && !isCapped;
    return isOpen && HasTermination(arguments) ? VdbObjective::ENERGY : problem.objective;
}

std::optional<VdbPolarity>
ReadPolarity(const Arguments& arguments)
{
    const auto name = arguments.GetText("polarity");
    return name ? std::optional(ParsePolarity(*name, "--polarity")) : std::nullopt;
}

VdbProblem
FitToLink(const Arguments& arguments,
          const VdbLink& link,
          VdbProblem problem,
          const VdbHistogram& source)
{
    problem.source = source;
    problem.gains.clear();
    problem = link.Fit(problem, ReadPolarity(arguments));
    if (problem.guarantee != VdbGuarantee::SOURCE)
    {
        problem.source.reset();
    }
    return problem;
}

} // namespace ns3::vdb
