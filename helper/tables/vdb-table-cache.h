// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_CACHE_H
#define VDB_TABLE_CACHE_H

#include "vdb-route.h"

#include "ns3/vdb-solver.h"

#include <string>

namespace ns3::vdb
{

/**
 * Fits and solves for a route, but once in a process for each problem, and once in all for the
 * processes that share a `folder` (if it is not empty). A file there is proved again before it is
 * used; if that fails, the problem is solved again and the file replaced. A process remembers no
 * table whose bound is a function.
 */
VdbTable SolveOnce(const VdbProblem& problem,
                   const VdbSolverOptions& options,
                   const std::string& folder,
                   const Route& route = {});

} // namespace ns3::vdb

#endif // VDB_TABLE_CACHE_H
