// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The options that describe a radio, which stands in for the bus.

#include "../../model/base/vdb-text.h"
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
             {"frame-samples", "N", "Samples in a frame (as many as fit)"},
             {"keep-damaged",
              "P",
              "Keep damaged frames up to this chance of a wrong bit, in place of a table",
              "VdbRadioLink::keepDamagedP"},
             {"battery",
              "J",
              "What the node's radio can draw; gives its lifetime",
              "VdbRadioLink::batteryJ"}}};
}

std::optional<VdbRadioLink>
ReadRadio(const Arguments& arguments)
{
    std::vector<std::string> own;
    for (const Option& option : GetRadioOptions().options)
    {
        if (arguments.Has(option.name) && !arguments.Has("radio"))
        {
            Fail("--", option.name, " has a meaning only with --radio, such as --radio cc2420");
        }
        own.push_back("--" + option.name);
    }
    if (!arguments.Has("radio"))
    {
        return std::nullopt;
    }
    std::vector<std::string> others = {"burst", "vcd", "polarity"};
    for (const Option& option : GetLinkOptions().options)
    {
        others.push_back(option.name);
    }
    for (const std::string& name : others)
    {
        if (arguments.Has(name))
        {
            Fail("--", name, " is for a bus. A radio takes ", Join(own, ", "));
        }
    }
    if (arguments.GetText("draws") == "nested" && arguments.Has("keep-damaged"))
    {
        Fail("a run either leaves bits out, with --draws nested, or has --keep-damaged; not both");
    }
    VdbRadioLink radio;
    radio.transceiver = VdbTransceiver::Load(*arguments.GetText("radio"));
    radio.distanceM = arguments.GetPositive("distance").value_or(radio.distanceM);
    radio.txPowerDbm = arguments.GetNumber("tx-power");
    radio.retries = arguments.GetCount("retries", 0, 7).value_or(radio.retries);
    radio.frameSamples = arguments.GetCount("frame-samples", 1, 1000).value_or(0);
    radio.keepDamagedP = arguments.GetPositive("keep-damaged");
    radio.batteryJ = arguments.GetPositive("battery");
    return radio;
}

} // namespace ns3::vdb
