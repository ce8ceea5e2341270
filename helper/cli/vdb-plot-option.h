// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLOT_OPTION_H
#define VDB_PLOT_OPTION_H

#include "vdb-command.h"

#include "ns3/vdb-plot.h"

/// @file
/// What --plot does in every command.

namespace ns3::vdb
{

/// Whether a plot is asked for. Throws if it could not be written, so call it before a long run.
bool WantsPlot(const Arguments& arguments);

/// Draws the figure that --plot names. Without gnuplot, it says where the script is.
void WritePlot(const Arguments& arguments,
               const std::vector<VdbPlot>& panels,
               const std::string& caption);

} // namespace ns3::vdb

#endif // VDB_PLOT_OPTION_H
