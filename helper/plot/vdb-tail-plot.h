// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TAIL_PLOT_H
#define VDB_TAIL_PLOT_H

#include "ns3/vdb-plot.h"
#include "ns3/vdb-statistics.h"
#include "ns3/vdb-table.h"

namespace ns3::vdb
{

/// At most `count` round distances in rising order, from 0 to `largest` at most, spread evenly on
/// a logarithmic scale. All of them if there are no more than `count`.
std::vector<uint64_t> PickDistances(uint64_t largest, size_t count);

/// The table's bound, if it has one, against the exact tail, if the word is narrow enough for it,
/// and the observed tail with its confidence intervals.
VdbPlot MakeTailPlot(const VdbTable& table,
                     const VdbHistogram& source,
                     const VdbStatistics& observed);

} // namespace ns3::vdb

#endif // VDB_TAIL_PLOT_H
