// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXPORT_H
#define VDB_EXPORT_H

#include "ns3/vdb-table.h"

#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// Writes the table's problem in SMT-LIB 2 (QF_NRA). Refuses one that is too large, with its size.
void WriteSmt2(const VdbTable& table, std::ostream& out);

/// What analogue hardware is set to in place of drawing bits.
struct BitSettings
{
    std::string key;                 ///< Names the list, such as "swings_v"
    std::string meaning;             ///< Of one value, with its unit and the link that it is for
    std::vector<double> values;      ///< Least significant bit first
    std::vector<double> p;           ///< The probabilities that those give
    std::optional<double> tolerance; ///< As VdbLink::FindTolerance()
};

/**
 * Writes a C header with the table as thresholds for firmware. They are rounded down and then
 * checked; the header says whether they are proved. Throws if rounding would lose a proof.
 */
void WriteCHeader(const VdbTable& table,
                  std::ostream& out,
                  const std::optional<BitSettings>& settings = {});

} // namespace ns3::vdb

#endif // VDB_EXPORT_H
