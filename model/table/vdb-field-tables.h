// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FIELD_TABLES_H
#define VDB_FIELD_TABLES_H

#include "ns3/vdb-table.h"

#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * The table for one field of a sample.
 */
struct VdbFieldTable
{
    std::string field; ///< The field's name; empty for a sample that is not divided
    VdbTable table;    ///< For its words
};

/// @ingroup vdb
/// The tables for a sample. A field that has none arrives exact.
using VdbFieldTables = std::vector<VdbFieldTable>;

/// @ingroup vdb
/// @return the table for a field, or null
const VdbTable* VdbFindTable(const VdbFieldTables& tables, const std::string& field);

/**
 * @ingroup vdb
 * @return the tables in a file. A file of one VdbTable gives one with no name.
 * @throws VdbError if the file is unreadable, malformed or from a newer version
 */
VdbFieldTables VdbLoadFieldTables(const std::string& path);

/// @ingroup vdb
/// Writes the file whole, or throws VdbError and leaves the earlier one.
void VdbSaveFieldTables(const VdbFieldTables& tables, const std::string& path);

} // namespace ns3

#endif // VDB_FIELD_TABLES_H
