// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SIMULATE_REPORT_H
#define VDB_SIMULATE_REPORT_H

#include "../study/vdb-study-link.h"

#include "ns3/vdb-plot.h"

#include <nlohmann/json_fwd.hpp>

/// @file
/// The results of `vdb simulate`, as text, JSON and plots.

namespace ns3::vdb
{

struct FieldReport;
struct Report;

/// The parts of a report that depend on what the samples travel over.
class LinkReport
{
  public:
    virtual ~LinkReport() = default;
    /// What energy is given for, such as "read".
    virtual std::string GetUnit() const = 0;
    /// The link's settings, for the heading of its energy.
    virtual std::string Describe() const = 0;
    virtual void PrintTable(const VdbTable& table) const = 0;
    /// Prints what follows the saving.
    virtual void PrintNotes(const Report& report) const = 0;
    /// Prints what follows the baselines.
    virtual void PrintBaselineNotes(const Report& report) const = 0;
    /// Adds the link's keys for a run.
    virtual void AddKeys(const Report& report, nlohmann::ordered_json& json) const = 0;
    /// Adds what the hardware is set to for a table.
    virtual void AddKeys(const VdbTable& table, nlohmann::ordered_json& json) const = 0;

    /// Takes back what a table promises, where a run had other errors than the table's.
    virtual void AllowForRun(const VdbResult& /* result */, FieldReport& /* field */) const
    {
    }
};

/// The scenario must outlive it.
std::unique_ptr<LinkReport> MakeBusReport(const VdbScenario& scenario);
/// Likewise.
std::unique_ptr<LinkReport> MakeRadioReport(const VdbScenario& scenario);

/// One field of a run. Its deviations are in the result's field of the same place.
struct FieldReport
{
    VdbTable table;                      ///< With a proof only if that is about this run
    bool isExact;                        ///< It was given no bound and no table
    std::optional<double> countsPerUnit; ///< Under --in-units
    VdbExactVerdict exact{};
    uint64_t largestError{0};
};

/// All that one `vdb simulate` found.
struct Report
{
    const VdbStudy& study;
    std::unique_ptr<LinkReport> link;
    std::string rateOrigin; ///< "option", "file" or "default"
    std::vector<FieldReport> fields{};
    VdbResult result{};
    std::vector<VdbBaseline> baselines{};
    double predictedSavingJ{0};

    /// The mean power of so much energy over the plain run.
    double ToWatts(double energyJ) const
    {
        return energyJ / study.GetPlainResult().durationS;
    }
};

/// A share, such as "4.05%".
std::string FormatPercent(double share);

/// Which columns went to which field, such as "ax, ay, az as accelerometer"; empty if none is
/// named.
std::vector<std::string> ListDestinations(const VdbResult& result);

/// Visits each part of the bus that drew energy, and then the total, with the label that people
/// know it by, such as "SDA".
void ForEachEnergyPart(
    const Report& report,
    const std::function<void(const std::string& label, double plainJ, double energyJ)>& visit);

void PrintText(const Report& report);
void PrintJson(const Report& report);

/// The words of each sample, as sent and as received.
using FirstSamples = std::vector<std::pair<std::vector<int64_t>, std::vector<int64_t>>>;

std::vector<VdbPlot> MakePanels(const Report& report, const FirstSamples& samples);

/// The data, which `credit` may describe, and the sensor, the problem and the link.
std::string MakeCaption(const Report& report, const std::optional<std::string>& credit);

} // namespace ns3::vdb

#endif // VDB_SIMULATE_REPORT_H
