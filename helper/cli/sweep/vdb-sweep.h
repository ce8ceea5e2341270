// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_H
#define VDB_SWEEP_H

#include "../../../model/base/vdb-process.h"
#include "../vdb-command.h"

#include "ns3/vdb-plot.h"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <functional>
#include <ostream>

/// @file
/// The parts of a sweep: its grid, its inputs, the machines that run it, and its results.

namespace ns3::vdb
{

/// An option and the values that it takes in turn.
struct SweepAxis
{
    std::string option;
    std::vector<std::string> values;
    bool isFlag{false}; ///< Then each value is "true" or "false"
};

/// One combination of values.
struct SweepPoint
{
    std::vector<std::string> values; ///< One for each axis
    Arguments arguments;             ///< For `vdb simulate`
    uint64_t firstSeed{1};
};

/// Every combination of the varied options that has a meaning; the last axis changes fastest.
struct SweepGrid
{
    std::vector<SweepAxis> axes;
    std::vector<SweepPoint> points;
    uint64_t replications{1};

    size_t CountRuns() const
    {
        return points.size() * replications;
    }

    /// For `vdb simulate`. All points use the same seeds, so chance blurs their differences less.
    Arguments GetArguments(size_t point, uint64_t replication) const;
    /// Such as "bound=exp:8, clock=1e5".
    std::string Describe(size_t point) const;
};

/// The options of `vdb simulate` that a sweep can set or vary.
const std::vector<OptionGroup>& GetRunOptions();

/// The grid that --vary, --replications and the options of a run give.
SweepGrid ReadGrid(const Arguments& arguments);

/// The command line of one run.
std::vector<std::string> ToCommandLine(const std::string& program, const Arguments& arguments);

/// The path of the running `vdb`.
std::string GetOwnPath();

/// The variables through which ns-3 takes its seed and its attributes' defaults, with their values.
/// Those that are not set are empty, which ns-3 takes to mean the same.
std::map<std::string, std::string> GetNs3Environment();

/// All that the results of a sweep depend on besides its options: the input files, the program and
/// ns-3's environment.
class SweepInputs
{
  public:
    /// Throws if a file is missing, or is a stream that only one run could read.
    explicit SweepInputs(const SweepGrid& grid);

    /// A name for a run, which changes with its options and with any of the above.
    std::string GetKey(const Arguments& run) const;

    /// What `cksum` prints for an input file, so that a worker can check its copy.
    const std::string& GetChecksum(const std::string& path) const
    {
        return m_files.at(path).checksum;
    }

    /// Throws if a file that the run reads was written since the sweep began.
    void RequireUnchanged(const Arguments& run) const;

  private:
    struct File
    {
        std::filesystem::file_time_type written;
        std::string checksum;
    };

    std::map<std::string, File> m_files;
    std::string m_program; ///< The checksums of the command and its libraries, and the environment
};

/// Gets each run as it ends, by its place in the list, one call at a time. It may throw, after
/// which no further run is started.
using RunHandler = std::function<void(size_t, const ProcessResult&)>;

/// Where the runs take place.
struct SweepMachines
{
    std::vector<std::string> logins; ///< For GNU parallel's --sshlogin; none for this machine alone
    std::string program;             ///< `vdb` on each
    std::optional<uint64_t> jobs;    ///< On each; by default its number of cores
};

/// Carries out runs of `vdb simulate`. On a worker, each first checks the program and the input
/// files, and takes ns-3's environment from here.
void RunAll(const std::vector<Arguments>& runs,
            const SweepMachines& machines,
            const SweepInputs& inputs,
            const RunHandler& handler);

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
RunJson FindField(const RunJson& outcome, const std::string& field);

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

#endif // VDB_SWEEP_H
