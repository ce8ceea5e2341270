// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_CSV_H
#define VDB_SWEEP_CSV_H

#include "vdb-sweep-grid.h"
#include "vdb-sweep-results.h"

#include <ostream>

namespace ns3::vdb
{

/// Writes a header and a row for each run, in the order of the grid.
void WriteSweepCsv(std::ostream& stream,
                   const SweepGrid& grid,
                   const std::vector<PointResults>& results,
                   bool hasBaselines);

} // namespace ns3::vdb

#endif // VDB_SWEEP_CSV_H
