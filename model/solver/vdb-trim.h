// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TRIM_H
#define VDB_TRIM_H

#include "ns3/vdb-solver.h"

namespace ns3::vdb
{

/// A solved table with the high bits at 0 that together earn at most a share of its objective.
/// It has no proof, and solving again for the other bits may do better.
VdbTable DropHighBits(const VdbTable& solved, double share);

/// The best table for the fewest low bits that come within VdbSolverOptions::trim of a solved one.
VdbTable TrimTable(const VdbTable& solved, const VdbSolverOptions& options);

} // namespace ns3::vdb

#endif // VDB_TRIM_H
