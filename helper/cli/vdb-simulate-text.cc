// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <set>

namespace ns3::vdb
{

namespace
{

std::string
ToUpper(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(), [](unsigned char letter) {
        return std::toupper(letter);
    });
    return text;
}

using Columns = std::vector<VdbResult::Column>;

std::string
DescribeVerdict(const std::string& violation, const Columns& columns, const VdbProblem& problem)
{
    if (!violation.empty())
    {
        return ToUpper(violation.substr(0, 1)) + violation.substr(1) + '.';
    }
    const bool hasBound = problem.bound.IsSet() || problem.safety.IsSet();
    if (!hasBound && !problem.maxRmse)
    {
        return "No bound was given.";
    }
    const bool isEach = std::all_of(columns.begin(), columns.end(), [](const auto& column) {
        return column.violation.empty();
    });
    return Concat(!problem.maxRmse ? "The bound holds"
                  : hasBound       ? "The bound and the largest RMSE hold"
                                   : "The largest RMSE holds",
                  isEach ? "" : " only for all words together",
                  ", allowing for sampling error.");
}

std::string
DescribeExactVerdict(const VdbExactVerdict& exact)
{
    const std::string opening = "\n  Exactly, on the rows sent: ";
    if (!exact.worstRatio)
    {
        return exact.holds ? " The proof covers the rows sent"
                           : opening + "not known, as " + exact.detail;
    }
    return Concat(opening,
                  exact.holds ? "holds, at "
                              : (exact.isRefuted ? "VIOLATED, at " : "not proved, at up to "),
                  FormatRatio(*exact.worstRatio, 3),
                  " times ",
                  exact.detail);
}

void
PrintEachColumn(const Columns& columns, bool isJudged, bool hasFiles)
{
    Rows rows = {{"column", "RMSE", "mean error", "largest"}};
    for (const VdbResult::Column& column : columns)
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
PrintSent(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    std::cout << "Sent " << report.result.deviations.GetWords() << " words in " << scenario.samples
              << ' ' << report.link->GetUnit() << 's'
              << (scenario.sensor ? " of " + scenario.sensor->name : "")
              << (scenario.burst > 1 ? Concat(", in bursts of ", scenario.burst) : "") << ", "
              << scenario.rateHz << " a second"
              << (report.rateOrigin == "default" ? " (the default rate)"
                  : report.rateOrigin == "file"  ? " (the file's rate)"
                                                 : "")
              << '\n';
    if (const auto destinations = ListDestinations(report.result); !destinations.empty())
    {
        std::cout << "  Columns: " << Join(destinations, "; ") << ".\n";
    }
}

void
PrintMoments(const VdbStatistics& deviations, uint64_t largestError, std::optional<double> scale)
{
    const auto format = [&scale](uint64_t counts) {
        return scale ? FormatRounded(counts / std::abs(*scale), 5) : std::to_string(counts);
    };
    std::cout << (scale ? "  In the file's units: RMSE " : "  RMSE ")
              << FormatRounded(deviations.GetRmse() / std::abs(scale.value_or(1)), 5)
              << ", mean error " << FormatRounded(deviations.GetMeanError() / scale.value_or(1), 5)
              << ", largest deviation " << format(deviations.GetMaxDeviation()) << " of a possible "
              << format(largestError) << ".\n";
}

void
PrintDeviations(const Report& report, size_t place)
{
    const FieldReport& field = report.fields[place];
    const auto& [name, deviations, violation] = report.result.fields[place];
    const VdbProblem& problem = field.table.GetProblem();
    const bool isJudged = problem.IsConstrained() || problem.safety.IsSet();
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
    Columns columns;
    for (const VdbResult::Column& column : report.result.columns)
    {
        if (name.empty() || column.field == name)
        {
            columns.push_back(column);
        }
    }
    if (columns.size() > 1)
    {
        PrintEachColumn(columns,
                        isJudged,
                        report.study.GetLink().GetFields()[place].traces.size() > 1);
    }
    PrintMoments(deviations, field.largestError, std::nullopt);
    if (field.countsPerUnit)
    {
        PrintMoments(deviations, field.largestError, field.countsPerUnit);
    }
    std::cout << "  " << DescribeVerdict(violation, columns, problem)
              << (isJudged ? DescribeExactVerdict(field.exact) + ".\n" : "\n");
}

void
PrintFields(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    if (scenario.fields.empty())
    {
        report.link->PrintTable(report.fields.front().table);
        std::cout << '\n';
        PrintSent(report);
        PrintDeviations(report, 0);
    }
    else
    {
        PrintSent(report);
    }
    for (size_t i = 0; i < scenario.fields.size(); ++i)
    {
        const bool isExact = report.fields[i].isExact;
        std::cout << "\nField " << scenario.fields[i].name
                  << (isExact ? " arrives exact.\n" : ": ");
        if (!isExact)
        {
            report.link->PrintTable(report.fields[i].table);
            PrintDeviations(report, i);
        }
    }
    if (scenario.sensor && scenario.sensor->layout.HasCrc())
    {
        std::cout << "  " << report.result.crcFailures << " samples failed their CRC.\n";
    }
}

/// What draws power all the time.
std::string
NameHardware(const VdbLink& link)
{
    return link.gate == VdbGate::NONE ? GetName(link.termination) : "gate";
}

void
PrintEnergyParts(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    std::cout << "\nEnergy a " << report.link->GetUnit() << ": " << report.link->Describe() << '\n';
    const bool isGated = scenario.link.gate != VdbGate::NONE;
    Rows rows = {{""},
                 {scenario.radio ? "whole words" : (isGated ? "plain bus" : "without table")},
                 {scenario.radio || isGated ? "this run" : "with table"}};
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
    const VdbResult& result = report.result;
    const double plainJ = report.study.GetPlainResult().energyJ;
    const auto describe = [&](double savedJ) {
        return Concat(FormatPercent(savedJ / plainJ),
                      " (",
                      FormatSi(report.ToWatts(savedJ), "W"),
                      ')');
    };
    if (result.radio) // It needs no hardware, and has no prediction.
    {
        std::cout << "  Saved " << describe(plainJ - result.energyJ) << " of "
                  << FormatSi(report.ToWatts(plainJ), "W") << ".\n";
        report.link->PrintNotes(report);
        return;
    }
    std::cout << "  Saved " << FormatPercent(result.saving) << " (predicted "
              << FormatPercent(report.predictedSavingJ / plainJ) << "), or "
              << FormatSi(report.ToWatts(plainJ - result.energyJ), "W") << " of "
              << FormatSi(report.ToWatts(plainJ), "W") << '.';
    if (const auto rateHz = result.breakEvenRateHz; result.standingJ > 0)
    {
        std::cout << " The " << NameHardware(link)
                  << (rateHz ? Concat(" pays for itself above ",
                                      FormatRounded(*rateHz, 3),
                                      ' ',
                                      report.link->GetUnit(),
                                      "s a second.")
                             : " never pays for itself.");
    }
    std::cout << "\n  With no errors the same hardware "
              << (result.errorFreeJ > plainJ ? "costs " : "saves ")
              << describe(std::abs(plainJ - result.errorFreeJ)) << ". The table saves "
              << FormatPercent(result.tableSaving) << " ("
              << FormatSi(report.ToWatts(result.errorFreeJ - result.energyJ), "W")
              << ") against that.\n";
    report.link->PrintNotes(report);
}

void
PrintBaselines(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    Rows rows = {
        {"", "a " + report.link->GetUnit(), "saved", "", "RMSE", "largest", "bound", "sensor"}};
    const auto add = [&](const std::string& name, const VdbResult& result, bool isChanged) {
        std::vector<std::string> rmses;
        std::vector<std::string> largest;
        for (const VdbResult::Field& field : result.fields)
        {
            rmses.push_back(FormatRounded(field.deviations.GetRmse(), 5));
            largest.push_back(std::to_string(field.deviations.GetMaxDeviation()));
        }
        rows.push_back(
            {name,
             FormatSi(result.energyJ / scenario.samples, "J"),
             FormatPercent(result.saving),
             FormatSi(report.ToWatts(report.study.GetPlainResult().energyJ - result.energyJ), "W"),
             Join(rmses, ", "),
             Join(largest, ", "),
             result.holds ? "holds" : "VIOLATED",
             isChanged ? "changed" : "as it is"});
    };
    for (const VdbBaseline& baseline : report.baselines)
    {
        add(baseline.name + (baseline.breaksSpecification ? " *" : ""),
            baseline.result,
            baseline.needsSensorChange);
    }
    add(scenario.radio ? "This run" : "This run's table",
        report.result,
        report.study.GetLink().NeedsSensorChange());
    std::cout << "\nBaselines, on the same trace and bound\n";
    PrintColumns(rows);
    if (!scenario.radio)
    {
        std::cout << "  \"changed\" needs a sensor that sends other words, or has hardware that "
                     "yours may lack.\n";
    }
    report.link->PrintBaselineNotes(report);
    std::cout << "  Dropped bits or samples, and source tables, keep the bound on this trace, and "
                 "may not on another.\n";
}

} // namespace

std::string
FormatPercent(double share)
{
    return Concat(std::fixed, std::setprecision(2), std::abs(share) < 5e-5 ? 0 : 100 * share, '%');
}

std::vector<std::string>
ListDestinations(const VdbResult& result)
{
    std::vector<std::string> destinations;
    std::set<std::string> fields = {""};
    for (auto column = result.columns.begin(); column != result.columns.end(); ++column)
    {
        if (fields.insert(column->field).second)
        {
            std::vector<std::string> names;
            for (auto next = column; next != result.columns.end() && next->field == column->field &&
                                     next->file == column->file;
                 ++next)
            {
                names.push_back(next->name);
            }
            destinations.push_back(Concat(Join(names, ", "), " as ", column->field));
        }
    }
    return destinations;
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
            visit(name == "switch"                ? NameHardware(report.study.GetScenario().link)
                  : name == "active"              ? "chips"
                  : plain.radio || name == "host" ? name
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
    PrintFields(report);
    PrintEnergyParts(report);
    PrintSaving(report);
    if (!report.baselines.empty())
    {
        PrintBaselines(report);
    }
}

} // namespace ns3::vdb
