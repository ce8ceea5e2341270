// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXPORT_H
#define VDB_EXPORT_H

#include "ns3/vdb-field-tables.h"
#include "ns3/vdb-link.h"
#include "ns3/vdb-sensor.h"

#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// Writes the table's problem in SMT-LIB 2 (QF_NRA). Refuses one that is too large, with its size.
void WriteSmt2(const VdbTable& table, std::ostream& out);

/**
 * Writes a C header with the table as thresholds for firmware. They are rounded down and then
 * checked. Throws if the table has a bound and is not proved, or rounding would lose the proof.
 *
 * @param link if it has a setting for each bit, the header gives those and what they rest on
 * @param prefix it starts every name, in capitals or in small letters
 */
void WriteCHeader(const VdbTable& table,
                  std::ostream& out,
                  const std::optional<VdbLink>& link = {},
                  const std::string& prefix = "vdb");

/**
 * Writes the tables' headers, and a C99 function that reads one sample over I2C under them.
 *
 * @param tables fitted to the link, each for a field of the sensor. One with no name is for all.
 * @param sensor on I2C, with just the words that are read
 * @param link its termination must be the switch
 */
void WriteCDriver(const VdbFieldTables& tables,
                  const VdbSensor& sensor,
                  const VdbLink& link,
                  std::ostream& out,
                  const std::string& prefix = "vdb");

/// Throws if the tables of two of these fields would have a name in C in common.
void RequireDistinctPrefixes(const std::vector<std::string>& fields);

/// The prefix of the names for one field's table.
std::string GetFieldPrefix(const std::string& prefix, const std::string& field);

} // namespace ns3::vdb

#endif // VDB_EXPORT_H
