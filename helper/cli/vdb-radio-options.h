// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RADIO_OPTIONS_H
#define VDB_RADIO_OPTIONS_H

#include "vdb-command.h"

#include "ns3/vdb-study.h"

/// @file
/// The options that describe a radio, which stands in for the bus.

namespace ns3::vdb
{

OptionGroup GetRadioOptions();

/// Empty without --radio. Refuses the options of a bus with it, and those of a radio without.
std::optional<VdbRadioLink> ReadRadio(const Arguments& arguments);

} // namespace ns3::vdb

#endif // VDB_RADIO_OPTIONS_H
