// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_OPTIONS_H
#define VDB_SOURCE_OPTIONS_H

#include "vdb-command.h"

#include "ns3/vdb-trace.h"

/// @file
/// The options that name words and where they come from.

namespace ns3::vdb
{

OptionGroup GetFormatOptions();
OptionGroup GetSourceOptions();

/// The format options laid over `base`, the format of a table file. Without one, --bits is needed.
VdbWordFormat ReadFormat(const Arguments& arguments, const std::optional<VdbWordFormat>& base = {});

/// What --source names.
struct Source
{
    std::optional<VdbTrace> trace; ///< Empty for `uniform`
    VdbHistogram histogram;
};

/// Reads --source, and says on standard error what was read. Empty without that option.
std::optional<Source> ReadSource(const Arguments& arguments, const VdbWordFormat& format);

} // namespace ns3::vdb

#endif // VDB_SOURCE_OPTIONS_H
