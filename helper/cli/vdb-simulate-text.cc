// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace ns3::vdb
{

namespace
{

using Rows = std::vector<std::vector<std::string>>;

std::string
ToUpper(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(), [](unsigned char letter) {
        return std::toupper(letter);
    });
    return text;
}

std::string
DescribeVerdict(const VdbResult& result, const VdbProblem& problem)
{
    if (!result.holds)
    {
        return ToUpper(result.violation.substr(0, 1)) + result.violation.substr(1) + '.';
    }
    const bool hasBound = problem.bound.IsSet() || problem.safety.IsSet();
    if (!hasBound && !problem.maxRmse)
    {
        return "No bound was given.";
    }
    const bool isEach = std::all_of(result.columns.begin(),
                                    result.columns.end(),
                                    [](const auto& column) { return column.violation.empty(); });
    return Concat(!problem.maxRmse ? "The bound holds"
                  : hasBound       ? "The bound and the largest RMSE hold"
                                   : "The largest RMSE holds",
                  isEach ? "" : " only for all words together",
                  ", allowing for sampling error.");
}

void
PrintEachColumn(const Report& report)
{
    const VdbProblem& problem = report.table.GetProblem();
    const bool isJudged = problem.IsConstrained() || problem.safety.IsSet();
    const bool hasFiles = report.study.GetScenario().traces.size() > 1;
    Rows rows = {{"column", "RMSE", "mean error", "largest"}};
    for (const VdbResult::Column& column : report.result.columns)
    {
        rows.push_back({hasFiles ? column.file + ": " + column.name : column.name,
                        FormatRounded(column.deviations.GetRmse(), 5),
                        FormatRounded(column.deviations.GetMeanError(), 5),
                        std::to_string(column.deviations.GetMaxDeviation())});
        if (isJudged)
        {
            rows.back().push_back(column.violation.empty() ? "holds" : column.violation);
        }
    }
    PrintColumns(rows);
}

void
PrintDeviations(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const VdbStatistics& deviations = report.result.deviations;
    const VdbProblem& problem = report.table.GetProblem();
    std::cout << "\nSent " << deviations.GetWords() << " words in " << scenario.samples << ' '
              << report.link->GetUnit() << 's'
              << (scenario.sensor ? " of " + scenario.sensor->name : "")
              << (scenario.burst > 1 ? Concat(", in bursts of ", scenario.burst) : "") << ", "
              << scenario.rateHz << " a second"
              << (report.rateOrigin == "default" ? " (the default rate)"
                  : report.rateOrigin == "file"  ? " (the file's rate)"
                                                 : "")
              << '\n';
    Rows rows = {{"distance m"}, {"bound F(m)"}, {"seen Pr(M > m)"}};
    for (const uint64_t distance : PickDistances(deviations.GetMaxDeviation(), 7))
    {
        rows[0].push_back(std::to_string(distance));
        rows[1].push_back(FormatRounded(problem.bound(distance), 3));
        rows[2].push_back(FormatRounded(deviations.GetTail(distance), 3));
    }
    if (!problem.bound.IsSet())
    {
        rows.erase(rows.begin() + 1);
    }
    PrintColumns(rows);
    std::cout << "  M is |received - sent|. Errors are in units of the lowest bit.\n";
    if (report.result.columns.size() > 1)
    {
        PrintEachColumn(report);
    }
    std::cout << "  RMSE " << FormatRounded(deviations.GetRmse(), 5) << ", mean error "
              << FormatRounded(deviations.GetMeanError(), 5) << ", largest deviation "
              << deviations.GetMaxDeviation() << ".\n  " << DescribeVerdict(report.result, problem)
              << '\n';
    if (scenario.sensor && scenario.sensor->layout.HasCrc())
    {
        std::cout << "  " << report.result.crcFailures << " samples failed their CRC.\n";
    }
}

void
PrintEnergyParts(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    std::cout << "\nEnergy a " << report.link->GetUnit() << ": " << report.link->Describe() << '\n';
    Rows rows = {{""}, {"without table"}, {"with table"}};
    const auto add = [&](const std::string& label, double plainJ, double energyJ) {
        rows[0].push_back(label);
        rows[1].push_back(FormatSi(plainJ / scenario.samples, "J"));
        rows[2].push_back(FormatSi(energyJ / scenario.samples, "J"));
    };
    ForEachEnergyPart(report, add);
    PrintColumns(rows);
}

void
PrintSaving(const Report& report)
{
    const VdbLink& link = report.study.GetScenario().link;
    std::cout << "  Saved " << FormatPercent(report.result.saving) << " (predicted "
              << FormatPercent(report.study.PredictSavingJ(report.table) /
                               report.study.GetPlainResult().energyJ)
              << ").";
    if (const auto rateHz = report.result.breakEvenRateHz; report.result.standingJ > 0)
    {
        std::cout << " The " << GetName(link.termination)
                  << (rateHz ? Concat(" pays for itself above ",
                                      FormatRounded(*rateHz, 3),
                                      ' ',
                                      report.link->GetUnit(),
                                      "s a second.")
                             : " never pays for itself.");
    }
    std::cout << '\n';
    report.link->PrintNotes(report);
}

void
PrintBaselines(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    Rows rows = {
        {"", "a " + report.link->GetUnit(), "saved", "RMSE", "largest", "bound", "sensor"}};
    const auto add = [&](const std::string& name, const VdbResult& result, bool isChanged) {
        rows.push_back({name,
                        FormatSi(result.energyJ / scenario.samples, "J"),
                        FormatPercent(result.saving),
                        FormatRounded(result.deviations.GetRmse(), 5),
                        std::to_string(result.deviations.GetMaxDeviation()),
                        result.holds ? "holds" : "VIOLATED",
                        isChanged ? "changed" : "as it is"});
    };
    for (const VdbBaseline& baseline : report.baselines)
    {
        add(baseline.name, baseline.result, baseline.needsSensorChange);
    }
    add("This run's table", report.result, report.study.GetLink().NeedsSensorChange());
    std::cout << "\nBaselines, on the same trace and bound\n";
    PrintColumns(rows);
    std::cout << "  \"changed\" needs a sensor that sends other words, or has hardware that yours "
                 "may lack.\n";
    report.link->PrintBaselineNotes(report);
    std::cout << "  Dropped bits and source tables keep the bound on this trace, and may not on "
                 "another.\n";
}

} // namespace

std::string
FormatPercent(double share)
{
    return Concat(std::fixed, std::setprecision(2), std::abs(share) < 5e-5 ? 0 : 100 * share, '%');
}

void
ForEachEnergyPart(const Report& report,
                  const std::function<void(const std::string&, double, double)>& visit)
{
    const VdbResult& plain = report.study.GetPlainResult();
    for (size_t i = 0; i < plain.energyParts.size(); ++i)
    {
        const auto& [name, energyJ] = report.result.energyParts[i];
        if (energyJ > 0 || plain.energyParts[i].energyJ > 0)
        {
            visit(name == "switch"   ? GetName(report.study.GetScenario().link.termination)
                  : name == "active" ? "chips"
                                     : ToUpper(name),
                  plain.energyParts[i].energyJ,
                  energyJ);
        }
    }
    visit("total", plain.energyJ, report.result.energyJ);
}

void
PrintText(const Report& report)
{
    report.link->PrintTable(report.table);
    PrintDeviations(report);
    PrintEnergyParts(report);
    PrintSaving(report);
    if (!report.baselines.empty())
    {
        PrintBaselines(report);
    }
}

} // namespace ns3::vdb
