// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_OPTIONS_H
#define VDB_SOURCE_OPTIONS_H

#include "vdb-command.h"

#include "ns3/vdb-sensor.h"
#include "ns3/vdb-trace.h"

#include <functional>

/// @file
/// The options that name words and where they come from.

namespace ns3::vdb
{

OptionGroup GetFormatOptions();
OptionGroup GetSourceOptions();

/// The value of --scale: a number, or a fraction such as 16384/9.81.
double ParseScale(const std::string& text);

/// What --sensor describes, if it is given.
std::optional<VdbSensor> ReadSensor(const Arguments& arguments);

/// The format options laid over `base`, the format of a table file or a sensor, or else over that
/// of a WAV or EDF source. Without either, --bits is needed.
VdbWordFormat ReadFormat(const Arguments& arguments, const std::optional<VdbWordFormat>& base = {});

/// What --source names.
struct Source
{
    std::vector<VdbTrace> traces;  ///< One for each --source, in order; none for `uniform`
    std::optional<VdbTrace> trace; ///< All of them, one after another; empty for `uniform`
    VdbHistogram histogram;        ///< Of all their words together
};

/// Reads each --source, and says on standard error what was read. Empty without that option.
std::optional<Source> ReadSource(const Arguments& arguments, const VdbWordFormat& format);

/// Reads one file so, but passes each sample on and keeps none, and returns its rate if it has one.
/// It may throw after the last sample too, since some faults show only in a whole file.
std::optional<double> StreamSource(const Arguments& arguments,
                                   const std::string& path,
                                   const VdbWordFormat& format,
                                   const std::function<void(const std::vector<int64_t>&)>& take);

} // namespace ns3::vdb

#endif // VDB_SOURCE_OPTIONS_H
