// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_OUTPUT_PLACE_H
#define VDB_OUTPUT_PLACE_H

#include <string>

namespace ns3::vdb
{

/// Where the name of an output leads.
struct OutputPlace
{
    /// Absolute, and with links followed, even to a file that does not exist yet.
    std::string path;
    /// The descriptor of this process that is meant, as by "-" or /dev/fd/3; otherwise -1.
    int descriptor{-1};
    /// A descriptor, a pipe or a device, which takes bytes as they come and cannot be replaced.
    bool isStream{false};
};

/// Looks a name up, and opens nothing. A file that standard output or standard error is already
/// writing counts as that descriptor.
OutputPlace LocateOutput(const std::string& name);

} // namespace ns3::vdb

#endif // VDB_OUTPUT_PLACE_H
