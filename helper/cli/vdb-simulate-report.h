// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SIMULATE_REPORT_H
#define VDB_SIMULATE_REPORT_H

#include "ns3/vdb-plot.h"
#include "ns3/vdb-study.h"

/// @file
/// The results of `vdb simulate`, as text, JSON and plots.

namespace ns3::vdb
{

/// All that one `vdb simulate` found.
struct Report
{
    const VdbStudy& study;
    std::string rateOrigin; ///< "option", "file" or "default"
    VdbTable table;         ///< With a proof only if that is about this run
    VdbResult result;
    std::vector<VdbBaseline> baselines;
};

/// A share, such as "4.05%".
std::string FormatPercent(double share);

/// Visits each part of the bus that drew energy, and then the total, with the label that people
/// know it by, such as "SDA".
void ForEachEnergyPart(
    const Report& report,
    const std::function<void(const std::string& label, double plainJ, double energyJ)>& visit);

void PrintText(const Report& report);
void PrintJson(const Report& report);

/// The panels of the figure; `signal` has the first samples, sent and received.
std::vector<VdbPlot> MakePanels(const Report& report, VdbPlot signal);

/// What the traces are, without the folders that they lie in.
std::string MakeCaption(const std::vector<VdbTrace>& traces);

} // namespace ns3::vdb

#endif // VDB_SIMULATE_REPORT_H
