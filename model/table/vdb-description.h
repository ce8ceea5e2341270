// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DESCRIPTION_H
#define VDB_DESCRIPTION_H

#include "ns3/vdb-table.h"

#include <string>
#include <vector>

/// @file
/// A problem, for a person.

namespace ns3::vdb
{

constexpr const char* PER_DISTANCE_CAVEAT =
    "per-distance limits each distance alone, so it does not bound the tail Pr(M > m)";

/// Whether the guarantee holds only for the problem's polarity and word format.
bool DependsOnWire(const VdbProblem& problem);

/// Such as "12-bit signed little-endian words shifted by 4".
std::string DescribeFormat(const VdbWordFormat& format);

/// Throws unless a table, if there is one, is for these words. `sender` names who sends them.
void RequireFormat(const VdbTable* table, const VdbWordFormat& format, const std::string& sender);

/// The problem in a line, such as "16-bit signed words, bound power:64,2 (worst-case)".
std::string Describe(const VdbProblem& problem);

/// Whether the problem has just one histogram, of all values together.
bool HasPooledSource(const VdbProblem& problem);

/// What a `source` table holds for, such as "each of 3 columns"; empty for other guarantees.
std::string DescribeSources(const VdbProblem& problem);

/// Into how many parts the problem's columns are cut; 1 if they are whole.
uint32_t CountParts(const VdbProblem& problem);

/// The sources with the consecutive parts of each column put together again.
std::vector<VdbSource> JoinParts(const std::vector<VdbSource>& sources);

} // namespace ns3::vdb

#endif // VDB_DESCRIPTION_H
