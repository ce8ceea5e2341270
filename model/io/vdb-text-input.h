// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_INPUT_H
#define VDB_TEXT_INPUT_H

#include <cstddef>
#include <string>

namespace ns3::vdb
{

/// A whole text file ("-" is standard input) as UTF-8. Throws if it is larger than `mostBytes`.
std::string ReadTextFile(const std::string& path, size_t mostBytes);

} // namespace ns3::vdb

#endif // VDB_TEXT_INPUT_H
