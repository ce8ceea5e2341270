// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINK_OPTIONS_H
#define VDB_LINK_OPTIONS_H

#include "vdb-problem-options.h"

#include "ns3/vdb-study.h"

/// @file
/// The options that describe the bus, or the radio that stands in for it.

namespace ns3::vdb
{

OptionGroup GetLinkOptions();
OptionGroup GetRadioOptions();

/// Whether the options name a termination, or a bus that has a default one.
bool HasTermination(const Arguments& arguments);

/// False if the options name a termination that their bus cannot have.
bool IsMeaningfulLink(const Arguments& arguments);

/// The options without those that only another bus or termination would use.
Arguments WithoutOtherLinks(Arguments arguments);

/// Reads and validates the link, and warns where it breaks I2C's specification. A --sensor gives it
/// its supply and its SPI mode.
VdbLink ReadLink(const Arguments& arguments);

/// Empty without --radio. Refuses the options of a bus with it, and those of a radio without.
std::optional<VdbRadioLink> ReadRadio(const Arguments& arguments);

/// The objective that the options ask for on a link: energy if they name a termination and no
/// other.
VdbObjective ChooseObjective(const Arguments& arguments, const VdbProblem& problem);

/// --polarity, which stands in for the termination's.
std::optional<VdbPolarity> ReadPolarity(const Arguments& arguments);

} // namespace ns3::vdb

#endif // VDB_LINK_OPTIONS_H
