// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_RESULTS_H
#define VDB_SWEEP_RESULTS_H

#include "vdb-sweep-grid.h"

#include "ns3/vdb-plot.h"

#include <array>
#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

/// @file
/// What the runs of a sweep measured, and the two forms in which it is written.

namespace ns3::vdb
{

/// Energy and distortion, with the table or with a baseline.
struct SweepOutcome
{
    std::string id;   ///< Of a baseline
    std::string name; ///< The same, for a person
    double energyJ{0};
    double saving{0}; ///< A fraction
    double rmse{0};
    double maxDeviation{0};
    bool holds{false};
    bool needsSensorChange{false};
    bool breaksSpecification{false};
    double tableSaving{0}; ///< Against the same hardware with no errors
    std::map<std::string, double> rmseByField{};

    /// Of that field, or of all words if there is none such.
    double GetRmse(const std::string& field) const
    {
        return rmseByField.count(field) > 0 ? rmseByField.at(field) : rmse;
    }
};

/// The figures that get a confidence interval, by their names in the output.
constexpr std::array<std::pair<const char*, double SweepOutcome::*>, 4> ESTIMATED_FIGURES = {
    {{"energy_j", &SweepOutcome::energyJ},
     {"saving", &SweepOutcome::saving},
     {"rmse", &SweepOutcome::rmse},
     {"table_saving", &SweepOutcome::tableSaving}}};

/// The cells of a row of the CSV file, each with the name of its column.
using SweepCells = std::vector<std::pair<std::string, std::string>>;

/// One run.
struct RunResult
{
    SweepOutcome outcome;
    double baselineJ{0};
    uint64_t words{0};
    uint64_t samples{0};
    std::vector<SweepOutcome> baselines;
    std::string link{};     ///< "I2C", "SPI" or "radio"
    double errorFreeJ{0};   ///< What the same hardware draws with no errors
    bool isRefuted{false};  ///< The exact law breaks the bound, whatever the run saw
    SweepCells details{};   ///< Figures that only the CSV file needs; they differ from run to run
    std::string messages{}; ///< What the run wrote on standard error
};

/// The replications of one point of the grid.
using PointResults = std::vector<RunResult>;

/// The output and the messages of `vdb simulate --json` on one line, as the journal keeps them.
/// Throws if the output is something else.
std::string RecordRun(const std::string& output, const std::string& messages);

/// Reads such a line.
RunResult ParseRun(const std::string& record);

/// A mean over replications.
struct Estimate
{
    double mean;
    double halfWidth; ///< Of Student's 95% confidence interval; 0 for a single value
};

Estimate EstimateMean(const std::vector<double>& values);

/// The mean of one figure of the runs' own outcomes.
Estimate EstimateMean(const PointResults& runs, double SweepOutcome::*figure);

/// Whether the bound held in every replication.
bool AllHold(const PointResults& runs);

/// Writes a header and a row for each run, in the order of the grid.
void WriteSweepCsv(std::ostream& stream,
                   const SweepGrid& grid,
                   const std::vector<PointResults>& results,
                   bool hasBaselines);

/**
 * The figure of energy against distortion, or against the number that varies. Where the hardware
 * saves or costs something of its own, a second panel shows the table's share alone.
 *
 * @param hasAllBaselines draws every baseline of the runs, not only the main ones
 */
std::vector<VdbPlot> PlotSweep(const SweepGrid& grid,
                               const std::vector<PointResults>& results,
                               bool hasAllBaselines);

} // namespace ns3::vdb

#endif // VDB_SWEEP_RESULTS_H
