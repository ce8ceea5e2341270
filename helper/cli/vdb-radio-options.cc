// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The options that describe a radio, which stands in for the bus.

#include "vdb-link-options.h"

namespace ns3::vdb
{

OptionGroup
GetRadioOptions()
{
    return {"Radio",
            {AsInput({"radio", "NAME|FILE", "Send over IEEE 802.15.4: cc2420, nrf52840 or a file"},
                     {"cc2420", "nrf52840"}),
             {"distance", "M", "From the node to the receiver (10)", "VdbRadioLink::distanceM"},
             {"tx-power", "DBM", "Of both, and one that the part has (0)"},
             {"retries", "0..7", "Of a frame that is not acknowledged (3)"},
             {"fading",
              "M",
              "Nakagami fading of this shape; 1 is Rayleigh (none)",
              "VdbRadioLink::fadingM"},
             {"frame-samples", "N", "The most samples in a frame (as many as fit)"},
             {"max-delay",
              "S",
              "No sample waits longer for its frame (no limit)",
              "VdbRadioLink::maxDelayS"},
             {"keep-damaged",
              "P",
              "Keep damaged frames up to this chance of a wrong bit, in place of a table",
              "VdbRadioLink::keepDamagedP"},
             {"battery", "J", "What the node can draw; gives lifetimes", "VdbRadioLink::batteryJ"},
             {"node-power",
              "W",
              "The sensor and the processor, always on; counted in lifetimes (0)",
              "VdbRadioLink::nodePowerW"}}};
}

std::optional<VdbRadioLink>
ReadRadio(const Arguments& arguments)
{
    if (!arguments.Has("radio"))
    {
        arguments.RefuseGroup(GetRadioOptions(),
                              "has a meaning only with --radio, such as --radio cc2420");
        return std::nullopt;
    }
    Arguments others = arguments;
    others.values.erase("host-energy");
    others.RefuseGroup(GetLinkOptions(), "is for a bus, not a radio");
    others.Refuse({"burst", "vcd", "polarity"}, "is for a bus, not a radio");
    VdbRadioLink radio;
    radio.transceiver = VdbTransceiver::Load(*arguments.GetText("radio"));
    radio.distanceM = arguments.GetPositive("distance").value_or(radio.distanceM);
    radio.txPowerDbm = arguments.GetNumber("tx-power");
    radio.retries = arguments.GetCount("retries", 0, 7).value_or(radio.retries);
    radio.frameSamples = arguments.GetCount("frame-samples", 1, 1000000).value_or(0);
    radio.keepDamagedP = arguments.GetPositive("keep-damaged");
    radio.batteryJ = arguments.GetPositive("battery");
    radio.maxDelayS = arguments.GetPositive("max-delay");
    radio.nodePowerW = arguments.GetNumber("node-power").value_or(0);
    radio.hostEnergyJ = arguments.GetNumber("host-energy").value_or(0);
    radio.fadingM = arguments.GetNumber("fading");
    return radio;
}

} // namespace ns3::vdb
