// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXPORT_H
#define VDB_EXPORT_H

#include "ns3/vdb-table.h"

#include <ostream>

namespace ns3::vdb
{

/// Writes the table's problem in SMT-LIB 2 (QF_NRA). Refuses one that is too large, with its size.
void WriteSmt2(const VdbTable& table, std::ostream& out);

/**
 * Writes a C header with the table as thresholds for firmware. They are rounded down and then
 * checked; the header says whether they are proved. Throws if rounding would lose a proof.
 */
void WriteCHeader(const VdbTable& table, std::ostream& out);

} // namespace ns3::vdb

#endif // VDB_EXPORT_H
