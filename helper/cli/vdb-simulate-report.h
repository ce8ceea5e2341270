// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SIMULATE_REPORT_H
#define VDB_SIMULATE_REPORT_H

#include "../study/vdb-study-link.h"

#include "ns3/vdb-plot.h"

/// @file
/// The results of `vdb simulate`, as text, JSON and plots.

namespace ns3::vdb
{

/// One field of a run. Its deviations and verdicts are in the result's field of the same place.
struct FieldReport
{
    VdbTable table;                      ///< With a proof only if that is about this run
    bool isExact;                        ///< It was given no bound and no table
    std::optional<double> countsPerUnit; ///< Under --in-units
    uint32_t uncheckedBits{0};           ///< Under --keep-damaged
    uint64_t largestError{0};
};

/// All that one `vdb simulate` found.
struct Report
{
    const VdbStudy& study;
    const StudyLink& carrier; ///< The study's bus or radio
    std::string rateOrigin;   ///< "option", "file" or "default"
    std::vector<FieldReport> fields{};
    VdbResult result{};
    std::vector<VdbBaseline> baselines{};
    double predictedSavingJ{0};

    /// The mean power of so much energy over the plain run.
    double ToWatts(double energyJ) const
    {
        return energyJ / study.GetPlainResult().durationS;
    }

    /// The samples that a run's energy is for: all, or those taken while its battery lasted.
    double CountTaken(const VdbResult& run) const
    {
        const VdbScenario& scenario = study.GetScenario();
        return run.radio && run.radio->isBatteryEmpty ? run.durationS * scenario.rateHz
                                                      : scenario.samples;
    }

    /// What a run saves against the plain one; NaN if it has no saving.
    double GetSavedW(const VdbResult& run) const
    {
        return ToWatts(run.saving * study.GetPlainResult().energyJ);
    }
};

/// The settings of the bus or the radio.
std::string DescribeLink(const VdbScenario& scenario);

/// The most samples a second that a bus's sensor gives; infinite if that is not known.
double GetMostRateHz(const Report& report);

/// A share, such as "4.05%"; "none" for NaN.
std::string FormatPercent(double share);

/// Visits each part of the link that drew energy, and then the total, with the label that people
/// know it by, such as "SDA".
void ForEachEnergyPart(
    const Report& report,
    const std::function<void(const std::string& label, double plainJ, double energyJ)>& visit);

/// Prints the energy of each of those for a `unit`, such as "read", in two runs with these names.
void PrintEnergyParts(const Report& report,
                      const std::string& unit,
                      const std::string& plain,
                      const std::string& run);

/// The cells of a run's row under "RMSE" and "largest", with a number for each field.
std::pair<std::string, std::string> ListErrors(const VdbResult& result);

/// Print the second half of the text: the energy, the saving and the baselines.
void PrintBusEnergy(const Report& report);
void PrintRadioEnergy(const Report& report);

void PrintText(const Report& report);
void PrintJson(const Report& report);

/// The words of each sample, as sent and as received.
using FirstSamples = std::vector<std::pair<std::vector<int64_t>, std::vector<int64_t>>>;

std::vector<VdbPlot> MakePanels(const Report& report, const FirstSamples& samples);

/// The data, which `credit` may describe, and the sensor, the problem and the link.
std::string MakeCaption(const Report& report, const std::optional<std::string>& credit);

} // namespace ns3::vdb

#endif // VDB_SIMULATE_REPORT_H
