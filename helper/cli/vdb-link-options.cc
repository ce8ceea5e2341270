// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-link-limits.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-source-options.h"

#include <algorithm>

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
            "leakage",
            "stretch",
            "no-stretch"};
}

/// The termination that the options name, or their bus's own.
VdbTermination
ReadTermination(const Arguments& arguments)
{
    if (const auto name = arguments.GetText("termination"))
    {
        return ParseTermination(*name, "--termination");
    }
    const bool isSpi = ReadBusType(arguments) == VdbBusType::SPI;
    return arguments.Has("curve") ? VdbTermination::CURVE
                                  : (isSpi ? VdbLink::Spi() : VdbLink()).termination;
}

/// The options that only another termination would use.
std::vector<std::string>
ListUnusedOptions(const Arguments& arguments)
{
    VdbLink link;
    link.termination = ReadTermination(arguments);
    link.gate = ParseGate(arguments.GetText("gate").value_or("auto"), "--gate");
    const bool isPotentiometer = link.termination == VdbTermination::POTENTIOMETER;
    std::vector<std::string> unused;
    for (const auto& [name, isUsed] :
         {std::pair("curve", link.termination == VdbTermination::CURVE),
          {"potentiometer", isPotentiometer},
          {"taps", isPotentiometer || link.termination == VdbTermination::SWING},
          {"switch-power", GetSwitchPowerW(link) > 0}})
    {
        if (!isUsed)
        {
            unused.emplace_back(name);
        }
    }
    return unused;
}

/// Throws if an option would not act on the link.
void
RequireUsed(const Arguments& arguments)
{
    const VdbBusType bus = ReadBusType(arguments);
    arguments.Refuse(
        ListOtherOptions(bus),
        Concat("has a meaning only with --bus ", bus == VdbBusType::SPI ? "i2c" : "spi"));
    arguments.Refuse(ListUnusedOptions(arguments),
                     "is not used by the " + GetName(ReadTermination(arguments)));
    if (arguments.Has("stretch") && arguments.Has("no-stretch"))
    {
        Fail("give --stretch or --no-stretch, not both");
    }
    const std::optional<VdbSensor> sensor = ReadSensor(arguments);
    if (arguments.Has("ignore-crc") && !(sensor && sensor->layout.HasCrc()))
    {
        Fail("--ignore-crc needs a --sensor that has a CRC");
    }
}

} // namespace

OptionGroup
GetLinkOptions()
{
    return {"Link",
            {{"bus", "NAME", "i2c or spi (i2c)"},
             {"termination", "NAME", "I2C: switch, potentiometer, rate; SPI: swing; both: curve"},
             {"vdd", "V", "Supply (1.8, or what the sensor needs)"},
             {"capacitance", "F", "Of each line (I2C 100e-12, SPI 20e-12)"},
             {"clock", "HZ", "I2C: up to 1e6 (400e3); SPI: up to 100e6 (4e6)"},
             {"noise", "V", "Standard deviation at the receiver (0.02)"},
             {"active-power", "W", "Drawn by the chips while a transfer lasts (0)"},
             {"host-energy", "J", "Spent by the host on each read with a table or a gate (0)"},
             {"tolerance",
              "SHARE",
              "Keep the table if RC, or SPI's noise, is this much larger (0.05)",
              "VdbLink::tolerance"},
             {"ignore-crc",
              "",
              "The host ignores the sensor's CRC, which errors break",
              "VdbLink::ignoresCrc"},
             {"taps", "N", "Steps of the potentiometer, or of the swing (256)"},
             AsInput({"curve", "FILE", "Measured: error probability, joules a bit"}),
             {"pullup", "OHM", "I2C: of each line (the largest that rises in time)"},
             {"threshold", "SHARE", "I2C: of the supply, above which a bit reads as 1 (0.7)"},
             {"gate", "LINES", "I2C: none, sda or both lose their pull-up while held low (auto)"},
             {"leakage", "A", "I2C: drained from each line by its pins (2e-6)"},
             {"no-stretch", "", "I2C: the target never stretches the clock"},
             {"stretch", "", "I2C: it may, as by default"},
             {"switch-power", "W", "I2C: drawn by each switch or potentiometer (0.5e-6)"},
             {"potentiometer", "OHM", "I2C: its resistance from end to end (100e3)"},
             {"data-valid",
              "S",
              "I2C: from SCL's fall until SDA is valid, rise included (the mode's most)"},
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
    return CanApply(ReadBusType(arguments), ReadTermination(arguments));
}

Arguments
WithoutOtherLinks(Arguments arguments)
{
    for (const std::string& name : ListOtherOptions(ReadBusType(arguments)))
    {
        arguments.values.erase(name);
    }
    for (const std::string& name : ListUnusedOptions(arguments))
    {
        arguments.values.erase(name);
    }
    return arguments;
}

VdbLink
ReadLink(const Arguments& arguments)
{
    RequireUsed(arguments);
    VdbLink link = ReadBusType(arguments) == VdbBusType::SPI ? VdbLink::Spi() : VdbLink();
    link.termination = ReadTermination(arguments);
    if (link.termination == VdbTermination::CURVE)
    {
        arguments.Require("curve", "the curve termination needs a file of measurements");
        link.curve = VdbLink::ReadCurve(*arguments.GetText("curve"));
    }
    link.gate = ParseGate(arguments.GetText("gate").value_or("auto"), "--gate");
    link.gate = link.GetGate();
    link.mayStretch = !arguments.Has("no-stretch");
    link.ignoresCrc = arguments.Has("ignore-crc");
    const std::optional<VdbSensor> sensor = ReadSensor(arguments);
    link.vddV =
        arguments.GetPositive("vdd").value_or(sensor ? sensor->GetUsualSupplyV() : link.vddV);
    link.capacitanceF = arguments.GetPositive("capacitance").value_or(link.capacitanceF);
    link.clockHz = arguments.GetPositive("clock").value_or(link.clockHz);
    link.pullupOhm = arguments.GetPositive("pullup").value_or(link.pullupOhm);
    link.noiseV = arguments.GetNumber("noise").value_or(link.noiseV);
    link.threshold = arguments.GetNumber("threshold").value_or(link.threshold);
    link.switchPowerW = arguments.GetNumber("switch-power").value_or(link.switchPowerW);
    link.potentiometerOhm = arguments.GetPositive("potentiometer").value_or(link.potentiometerOhm);
    link.taps = arguments.GetCount("taps", 2, 4096).value_or(link.taps);
    link.spiMode = arguments.GetCount("spi-mode", 0, 3).value_or(link.spiMode);
    if (link.bus == VdbBusType::SPI && sensor && sensor->spi)
    {
        const std::vector<uint32_t>& modes = sensor->spi->modes;
        link.spiMode = arguments.Has("spi-mode") ? link.spiMode : modes.front();
        if (std::count(modes.begin(), modes.end(), link.spiMode) == 0)
        {
            Fail(sensor->name, " does not take --spi-mode ", link.spiMode, "; try ", modes.front());
        }
    }
    link.swingV = arguments.GetPositive("swing").value_or(link.swingV);
    link.activePowerW = arguments.GetNumber("active-power").value_or(link.activePowerW);
    link.hostEnergyJ = arguments.GetNumber("host-energy").value_or(link.hostEnergyJ);
    link.leakageA = arguments.GetNumber("leakage").value_or(link.leakageA);
    link.tolerance = arguments.GetNumber("tolerance").value_or(link.tolerance);
    if (const auto validS = arguments.GetNumber("data-valid"))
    {
        RequireRange("the data valid time", *validS, 0, 1, "s");
        link.dataValidS = *validS;
    }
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
