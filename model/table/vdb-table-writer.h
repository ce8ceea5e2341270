// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_WRITER_H
#define VDB_TABLE_WRITER_H

#include "ns3/vdb-field-tables.h"

#include <string>

namespace ns3::vdb
{

/// The problem as a table file holds it. Problems with the same text have the same tables, unless
/// a bound is a function that has no spec.
std::string ToCanonicalText(const VdbProblem& problem);

/// As VdbTable::ToJson(), with the key "largest_error" too. Every release opens it with its proof.
std::string ToReport(const VdbTable& table, uint64_t largestError);

/// The text of a file of fields' tables, each as `print` gives it. One with no name stands alone.
std::string JoinTables(const VdbFieldTables& tables, std::string (*print)(const VdbTable&));

/// Throws if the problem's histograms are too large for a table file.
void RequireRoomInFile(const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_TABLE_WRITER_H
