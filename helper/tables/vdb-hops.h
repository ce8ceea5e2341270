// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_HOPS_H
#define VDB_HOPS_H

#include "ns3/vdb-table.h"

namespace ns3::vdb
{

/// The problem of a path of so many links that each have this problem. Throws if its guarantee
/// does not carry over several links.
VdbProblem ToPathProblem(const VdbProblem& link, uint32_t hops);

/// The table for each of so many links, whose path stays at or below a table.
VdbTable ShareAmongHops(const VdbTable& path, const VdbProblem& link, uint32_t hops);

} // namespace ns3::vdb

#endif // VDB_HOPS_H
