// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DITHERED_SOLVER_H
#define VDB_DITHERED_SOLVER_H

#include "ns3/vdb-solver.h"

namespace ns3::vdb
{

/// The best table of dithered draws, trimmed as the options say, and never behind the next one.
VdbTable SolveDithered(const VdbProblem& problem, const VdbSolverOptions& options);

/// The best single dithered step for a problem's words and bounds, whatever its draws. The table is
/// proved to hold, but has no VdbProof. A step of 1 takes the few numbers that are left over.
VdbTable SolveSingleStep(const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_DITHERED_SOLVER_H
