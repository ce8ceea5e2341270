// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PROCESS_H
#define VDB_PROCESS_H

#include <string>
#include <string_view>
#include <vector>

namespace ns3::vdb
{

/// What a program did.
struct ProcessResult
{
    int status;      ///< Its exit status, or 128 plus the signal that ended it
    std::string out; ///< Its standard output
    std::string err; ///< Its standard error
};

/// Whether a program of this name is on the PATH.
bool IsInstalled(const std::string& program);

/// Runs a program, without a shell, until it has ended and its outputs are closed. Throws if it
/// cannot be started. Thread-safe.
ProcessResult RunProcess(std::vector<std::string> arguments, std::string_view input = {});

} // namespace ns3::vdb

#endif // VDB_PROCESS_H
