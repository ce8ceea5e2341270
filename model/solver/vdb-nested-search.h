// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NESTED_SEARCH_H
#define VDB_NESTED_SEARCH_H

#include "ns3/vdb-solver.h"

namespace ns3::vdb
{

/**
 * The best table of nested draws. Every constraint is linear in the table, so this is a linear
 * program, whose rows are added as they are found broken and whose multipliers prove the limit.
 * Only an objective that is not straight needs more than one box of tables.
 */
VdbTable SolveNested(const VdbProblem& problem, const VdbSolverOptions& options);

} // namespace ns3::vdb

#endif // VDB_NESTED_SEARCH_H
