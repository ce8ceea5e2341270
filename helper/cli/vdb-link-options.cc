// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

namespace ns3::vdb
{

namespace
{

VdbBusType
ReadBusType(const Arguments& arguments)
{
    return ParseBusType(arguments.GetText("bus").value_or("i2c"), "--bus");
}

/// The options that have no meaning on a bus.
std::vector<std::string>
ListOtherOptions(VdbBusType bus)
{
    if (bus == VdbBusType::I2C)
    {
        return {"spi-mode", "swing"};
    }
    return {"pullup",
            "threshold",
            "switch-power",
            "potentiometer",
            "data-valid",
            "low-time",
            "gate",
            "leakage"};
}

/// Warns of each option that only another termination would use.
void
WarnOfUnused(const Arguments& arguments, const VdbLink& link)
{
    const VdbTermination termination = link.termination;
    const bool isPotentiometer = termination == VdbTermination::POTENTIOMETER;
    for (const auto& [name, isUsed] :
         {std::pair("curve", termination == VdbTermination::CURVE),
          {"potentiometer", isPotentiometer},
          {"taps", isPotentiometer || termination == VdbTermination::SWING},
          {"switch-power",
           isPotentiometer || termination == VdbTermination::SWITCH || link.gate != VdbGate::NONE}})
    {
        if (arguments.Has(name) && !isUsed)
        {
            Warn(Concat("--", name, " is not used by the ", GetName(termination)));
        }
    }
}

} // namespace

OptionGroup
GetLinkOptions()
{
    return {
        "Link",
        {{"bus", "NAME", "i2c or spi (i2c)"},
         {"termination", "NAME", "I2C: switch, potentiometer, rate; SPI: swing; both: curve"},
         {"vdd", "V", "Supply (1.8)"},
         {"capacitance", "F", "Of each line (I2C 100e-12, SPI 20e-12)"},
         {"clock", "HZ", "I2C: up to 1e6 (400e3); SPI: up to 100e6 (4e6)"},
         {"noise", "V", "Standard deviation at the receiver (0.02)"},
         {"active-power", "W", "Drawn by the chips while a transfer lasts (0)"},
         {"host-energy", "J", "Spent by the host on each read with a table or a gate (0)"},
         {"tolerance", "SHARE", "Keep the table if RC, or SPI's noise, is this much larger (0)"},
         {"taps", "N", "Steps of the potentiometer, or of the swing (256)"},
         AsInput({"curve", "FILE", "Measured: error probability, joules a bit"}),
         {"pullup", "OHM", "I2C: of each line (the largest that the rise time allows)"},
         {"threshold", "SHARE", "I2C: of the supply, above which a bit reads as 1 (0.5)"},
         {"gate", "LINES", "I2C: none, sda or both lose their pull-up while held low (none)"},
         {"leakage", "A", "I2C: drains SDA while the switch is open (0)"},
         {"switch-power", "W", "I2C: drawn by each switch or potentiometer (0.5e-6)"},
         {"potentiometer", "OHM", "I2C: its resistance from end to end (100e3)"},
         {"data-valid", "S", "I2C: from SCL's fall until SDA is valid, rise included (0)"},
         {"low-time", "S", "I2C: SCL's low phase in every slot (the clock's own)"},
         {"spi-mode", "0..3", "SPI: the clock's idle level and phase (0)"},
         {"swing", "V", "SPI: the level of a 1 on every line (the supply)"}}};
}

bool
HasTermination(const Arguments& arguments)
{
    return arguments.Has("termination") || arguments.Has("curve") || arguments.Has("leakage") ||
           arguments.Has("gate") || ReadBusType(arguments) == VdbBusType::SPI;
}

bool
IsMeaningfulLink(const Arguments& arguments)
{
    const auto name = arguments.GetText("termination");
    return !name || CanApply(ReadBusType(arguments), ParseTermination(*name, "--termination"));
}

Arguments
WithoutOtherBus(Arguments arguments)
{
    for (const std::string& name : ListOtherOptions(ReadBusType(arguments)))
    {
        arguments.values.erase(name);
    }
    return arguments;
}

VdbLink
ReadLink(const Arguments& arguments)
{
    const bool isSpi = ReadBusType(arguments) == VdbBusType::SPI;
    VdbLink link = isSpi ? VdbLink::Spi() : VdbLink();
    for (const std::string& name : ListOtherOptions(link.bus))
    {
        if (arguments.Has(name))
        {
            Fail("--", name, " has a meaning only with --bus ", isSpi ? "i2c" : "spi");
        }
    }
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
    link.gate = ParseGate(arguments.GetText("gate").value_or("none"), "--gate");
    WarnOfUnused(arguments, link);
    link.vddV = arguments.GetPositive("vdd").value_or(link.vddV);
    link.capacitanceF = arguments.GetPositive("capacitance").value_or(link.capacitanceF);
    link.clockHz = arguments.GetPositive("clock").value_or(link.clockHz);
    link.pullupOhm = arguments.GetPositive("pullup").value_or(link.pullupOhm);
    link.noiseV = arguments.GetNumber("noise").value_or(link.noiseV);
    link.threshold = arguments.GetNumber("threshold").value_or(link.threshold);
    link.switchPowerW = arguments.GetNumber("switch-power").value_or(link.switchPowerW);
    link.potentiometerOhm = arguments.GetPositive("potentiometer").value_or(link.potentiometerOhm);
    link.taps = arguments.GetCount("taps", 2, 4096).value_or(link.taps);
    link.spiMode = arguments.GetCount("spi-mode", 0, 3).value_or(link.spiMode);
    link.swingV = arguments.GetPositive("swing").value_or(link.swingV);
    link.activePowerW = arguments.GetNumber("active-power").value_or(link.activePowerW);
    link.hostEnergyJ = arguments.GetNumber("host-energy").value_or(link.hostEnergyJ);
    link.leakageA = arguments.GetNumber("leakage").value_or(link.leakageA);
    link.tolerance = arguments.GetNumber("tolerance").value_or(link.tolerance);
    link.dataValidS = arguments.GetNumber("data-valid").value_or(link.dataValidS);
    link.lowTimeS = arguments.GetPositive("low-time").value_or(link.lowTimeS);
    if (!IsMeaningfulLink(arguments) && !arguments.Has("bus"))
    {
        Fail("--termination ",
             GetName(link.termination),
             " needs --bus spi; the default bus, i2c, takes switch, potentiometer, rate or curve");
    }
    link.Validate();
    for (const std::string& warning : link.GetWarnings())
    {
        WarnOnce(warning);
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

} // namespace ns3::vdb
