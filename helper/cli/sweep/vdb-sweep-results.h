// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_RESULTS_H
#define VDB_SWEEP_RESULTS_H

#include "vdb-sweep-runners.h"

#include "ns3/vdb-plot.h"

#include <nlohmann/json.hpp>

#include <ostream>

/// @file
/// What the runs of a sweep measured, and the forms in which it is written.

namespace ns3::vdb
{

using RunJson = nlohmann::ordered_json;

struct SweepResults
{
    /// For each point and each of its replications, what `vdb simulate --json` printed
    std::vector<std::vector<RunJson>> points;
    size_t reused{0}; ///< Runs that the journal had
};

/// Carries out the runs that the journal lacks, and adds them to it. An empty path keeps none.
SweepResults CollectResults(const SweepGrid& grid,
                            const std::string& journalPath,
                            const SweepMachines& machines);

/// A point's values, by the names of their options.
RunJson ListSettings(const SweepGrid& grid, size_t point);

/// A figure of a run or a baseline, or the total of its parts. NaN where it is null or absent.
double GetFigure(const RunJson& outcome, const std::string& key);

/// The RMSE of a run or its baseline, in the run's units, over one field or else all words.
double GetRmse(const RunJson& run, const RunJson& outcome, const std::string& field);

/// What the run or its baseline says of a field; for no name, of all words.
const RunJson& FindField(const RunJson& outcome, const std::string& field);

/// A mean over replications. It is NaN if any of them is.
struct Estimate
{
    double mean;
    double halfWidth; ///< Of Student's 95% confidence interval; 0 for a single value
};

Estimate EstimateMean(const std::vector<RunJson>& outcomes,
                      const std::function<double(const RunJson&)>& getFigure);

/// The `mean` and `ci95` of a point's main figures, by the names of their columns.
RunJson EstimateColumns(const std::vector<RunJson>& runs);

bool AllHold(const std::vector<RunJson>& outcomes);

/// Writes a header and a row for each run, in the order of the grid.
void WriteSweepCsv(std::ostream& stream, const SweepGrid& grid, const SweepResults& results);

/// An option and its value as a figure shows them, such as "distance 20 m".
std::string NameSetting(const std::string& option, const std::string& value);

/// Energy or lifetime against distortion, or against the number that varies.
std::vector<VdbPlot> PlotSweep(const SweepGrid& grid,
                               const SweepResults& results,
                               bool hasAllBaselines);

} // namespace ns3::vdb

#endif // VDB_SWEEP_RESULTS_H
