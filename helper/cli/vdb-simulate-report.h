// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SIMULATE_REPORT_H
#define VDB_SIMULATE_REPORT_H

#include "vdb-baselines.h"

#include "ns3/vdb-plot.h"

/// @file
/// The results of `vdb simulate`, as text, JSON and plots.

namespace ns3::vdb
{

/// All that one `vdb simulate` found.
struct Results
{
    Scenario scenario; ///< With its table
    Measurement outcome;
    Measurement baseline; ///< The same traffic, with no table and no switch
    std::vector<Baseline> baselines;
};

void PrintText(const Results& results);
void PrintJson(const Results& results);

/// The panels of the figure; `signal` has the first samples, sent and received.
std::vector<VdbPlot> MakePanels(const Results& results, VdbPlot signal);

} // namespace ns3::vdb

#endif // VDB_SIMULATE_REPORT_H
