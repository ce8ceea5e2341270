// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SCRIPT_H
#define VDB_SCRIPT_H

#include "ns3/command-line.h"

#include <cstdint>
#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * A CommandLine with options that take their whole text. AddValue() cuts a string at its first
 * space and reads the count 1e6 as 1. Parse() throws VdbError for a bad value of one of these.
 * Each variable holds its default, and must outlive the call of Parse().
 */
class VdbCommandLine : public CommandLine
{
  public:
    using CommandLine::CommandLine;

    /// Declares an option that takes any text, such as a path.
    void AddText(const std::string& name, const std::string& help, std::string& value);

    /// Declares an option that takes a number from `least` to `most`.
    void AddNumber(const std::string& name,
                   const std::string& help,
                   double& value,
                   double least,
                   double most);

    /// Declares an option that takes a whole number from `least` to `most`; 5.0 and 1e6 count.
    void AddCount(const std::string& name,
                  const std::string& help,
                  uint64_t& value,
                  uint64_t least,
                  uint64_t most);
};

/// @ingroup vdb
/// Writes a file whole, or throws VdbError and leaves the earlier one.
void VdbWriteFile(const std::string& path, const std::string& bytes);

} // namespace ns3

#endif // VDB_SCRIPT_H
