// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_WARNINGS_H
#define VDB_TABLE_WARNINGS_H

#include "ns3/vdb-table.h"

#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Finds the ways in which a table promises less than it may seem to: its guarantee does not bound
 * the tail, its cap on flips discards most draws, or data unlike its sources could go far wrong.
 *
 * @param table the table
 * @return a sentence for each
 */
std::vector<std::string> VdbGetWarnings(const VdbTable& table);

} // namespace ns3

#endif // VDB_TABLE_WARNINGS_H
