// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_C_TEXT_H
#define VDB_C_TEXT_H

#include <string>
#include <vector>

/// @file
/// What the header and the driver share. Their text is written with the prefixes VDB_ and vdb_.

namespace ns3::vdb
{

/// A C comment. A paragraph that starts with a blank keeps its lines.
std::string WriteCComment(const std::vector<std::string>& paragraphs);

/// The text with this prefix on its names. Throws if C allows no such names.
std::string WithPrefix(std::string text, const std::string& prefix);

/**
 * The body inside a guard of its own. The same body may then be included twice, but another that
 * defines `macro` too does not compile.
 */
std::string WithGuard(const std::string& comment, const std::string& body, const char* macro);

} // namespace ns3::vdb

#endif // VDB_C_TEXT_H
