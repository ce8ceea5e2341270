// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_PLOT_H
#define VDB_SWEEP_PLOT_H

#include "vdb-sweep-grid.h"
#include "vdb-sweep-results.h"

#include "ns3/vdb-plot.h"

namespace ns3::vdb
{

/**
 * The figure of energy against distortion. If the bus or the termination varies, a second panel
 * shows what the table itself saves on each.
 *
 * @param hasAllBaselines draws every baseline of the runs, not only the main ones
 */
std::vector<VdbPlot> PlotSweep(const SweepGrid& grid,
                               const std::vector<PointResults>& results,
                               bool hasAllBaselines);

} // namespace ns3::vdb

#endif // VDB_SWEEP_PLOT_H
