// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-simulate-report.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-mismatch.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <iomanip>
#include <iostream>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::ordered_json;

bool
Holds(const Measurement& outcome, const Results& results)
{
    return !FindViolation(outcome.deviations, results.scenario.table->GetProblem());
}

/// What a table is expected to save over the run, after the termination's own draw.
double
PredictSavingJ(const Results& results, const VdbTable& table)
{
    const Scenario& scenario = results.scenario;
    const double readJ = scenario.link.PredictSavingJ(table,
                                                      scenario.trace.GetHistogram(),
                                                      scenario.trace.GetWordsPerSample());
    return scenario.samples * readJ - GetSwitchPowerW(scenario.link) * results.outcome.durationS;
}

/// The read rate above which the lines save more than the termination draws, if there is one.
std::optional<double>
GetBreakEvenRateHz(const Results& results)
{
    const I2cEnergy& energy = results.outcome.energy;
    const double savedJ = results.baseline.energy.GetTotalJ() - energy.sdaJ - energy.sclJ;
    if (savedJ <= 1e-9 * energy.sdaJ) // No more than rounding
    {
        return std::nullopt;
    }
    return GetSwitchPowerW(results.scenario.link) * results.scenario.samples / savedJ;
}

std::string
FormatPercent(double share)
{
    return Concat(std::fixed, std::setprecision(2), std::abs(share) < 5e-5 ? 0 : 100 * share, '%');
}

void
PrintDeviations(const Results& results)
{
    const Scenario& scenario = results.scenario;
    const VdbStatistics& deviations = results.outcome.deviations;
    const VdbProblem& problem = scenario.table->GetProblem();
    std::cout << "\nSent " << deviations.GetWords() << " words in " << scenario.samples
              << " reads, " << scenario.rateHz << " a second\n";
    std::vector<std::vector<std::string>> rows = {{"distance m"},
                                                  {"bound F(m)"},
                                                  {"seen Pr(M > m)"}};
    for (const uint64_t distance : PickDistances(deviations.GetMaxDeviation(), 7))
    {
        rows[0].push_back(std::to_string(distance));
        rows[1].push_back(FormatRounded(problem.bound(distance), 3));
        rows[2].push_back(FormatRounded(deviations.GetTail(distance), 3));
    }
    PrintColumns(rows);
    std::cout << "  RMSE " << FormatRounded(deviations.GetRmse(), 5) << ", largest deviation "
              << deviations.GetMaxDeviation() << ". ";
    if (const auto distance = FindViolation(deviations, problem))
    {
        std::cout << "The bound is VIOLATED, most clearly at m = " << *distance << ".\n";
    }
    else
    {
        std::cout << (problem.bound.IsSet() ? "The bound holds, allowing for sampling error.\n"
                                            : "No bound was given.\n");
    }
}

void
PrintEnergy(const Results& results)
{
    const Scenario& scenario = results.scenario;
    const VdbLink& link = scenario.link;
    const std::string& termination = GetName(link.termination);
    std::cout << "\nEnergy a read: " << FormatSi(link.clockHz, "Hz") << ", "
              << FormatSi(link.vddV, "V") << ", " << FormatSi(link.capacitanceF, "F") << ", "
              << FormatSi(link.GetPullupOhm(), "ohm") << ", " << termination
              << (scenario.polarity ? " with " + GetName(*scenario.polarity) + " errors" : "")
              << '\n';
    const auto row = [&](const char* name, const I2cEnergy& energy) {
        std::vector<std::string> cells = {name};
        for (const double energyJ : {energy.sdaJ, energy.sclJ, energy.switchJ, energy.GetTotalJ()})
        {
            cells.push_back(FormatSi(energyJ / scenario.samples, "J"));
        }
        return cells;
    };
    PrintColumns({{"", "SDA", "SCL", termination, "total"},
                  row("without table", results.baseline.energy),
                  row("with table", results.outcome.energy)});
    std::cout << "  Saved " << FormatPercent(GetSaving(results.outcome, results.baseline))
              << " (predicted "
              << FormatPercent(PredictSavingJ(results, *scenario.table) /
                               results.baseline.energy.GetTotalJ())
              << ").";
    if (const auto rateHz = GetBreakEvenRateHz(results); GetSwitchPowerW(link) > 0)
    {
        std::cout << " The " << termination
                  << (rateHz ? Concat(" pays for itself above ",
                                      FormatRounded(*rateHz, 3),
                                      " reads a second.")
                             : " never pays for itself.");
    }
    std::cout << '\n';
    if (link.termination == VdbTermination::POTENTIOMETER)
    {
        const double errorFreeJ =
            PredictSavingJ(results, MakeZeroTable(scenario.trace.GetFormat()));
        std::cout << "  Its error-free tap alone would save "
                  << FormatPercent(errorFreeJ / results.baseline.energy.GetTotalJ())
                  << "; only the rest is the table's.\n";
    }
    if (results.baselines.empty())
    {
        std::cout << "  Compare a larger pull-up (error-free up to "
                  << FormatSi(link.GetLargestErrorFreePullupOhm(), "ohm")
                  << ") and more with --baselines.\n";
    }
}

void
PrintBaselines(const Results& results)
{
    std::vector<std::vector<std::string>> rows = {
        {"", "a read", "saved", "RMSE", "largest", "bound"}};
    const auto add = [&](const std::string& name, const Measurement& outcome) {
        rows.push_back({name,
                        FormatSi(outcome.energy.GetTotalJ() / results.scenario.samples, "J"),
                        FormatPercent(GetSaving(outcome, results.baseline)),
                        FormatRounded(outcome.deviations.GetRmse(), 5),
                        std::to_string(outcome.deviations.GetMaxDeviation()),
                        Holds(outcome, results) ? "holds" : "VIOLATED"});
    };
    for (const Baseline& baseline : results.baselines)
    {
        add(baseline.name, baseline.outcome);
    }
    add("This run's table", results.outcome);
    std::cout << "\nBaselines, on the same trace and bound\n";
    PrintColumns(rows);
    std::cout << "  Larger pull-ups break the specification's rise time. Dropped bits hold for "
                 "this trace.\n";
}

Json
ToJson(const I2cEnergy& energy)
{
    return {{"sda", energy.sdaJ},
            {"scl", energy.sclJ},
            {"switch", energy.switchJ},
            {"total", energy.GetTotalJ()}};
}

Json
ToJson(const Measurement& outcome, const Results& results)
{
    return {{"holds", Holds(outcome, results)},
            {"rmse", outcome.deviations.GetRmse()},
            {"max_deviation", outcome.deviations.GetMaxDeviation()},
            {"saving", GetSaving(outcome, results.baseline)},
            {"late_edges", outcome.lateEdges}};
}

VdbPlot
MakeTablePanel(const VdbTable& table)
{
    VdbPlot plot;
    plot.title = "The table";
    plot.xLabel = "Bit (0 is the least significant)";
    plot.yLabel = "Error probability";
    plot.logY = true;
    plot.series = {{"p, where it is above 0", VdbPlot::Style::POINTS, {}}};
    for (const double p : table.GetProbabilities())
    {
        plot.series[0].points.push_back({static_cast<double>(plot.series[0].points.size()), p});
    }
    return plot;
}

VdbPlot
MakeEnergyPanel(const Results& results)
{
    VdbPlot plot;
    plot.title =
        "Where the energy went: " + FormatPercent(GetSaving(results.outcome, results.baseline)) +
        " saved";
    plot.xLabel = "Part of the bus";
    plot.yLabel = "Energy a read (nJ)";
    plot.xNames = {"SDA", "SCL", GetName(results.scenario.link.termination), "total"};
    const auto add = [&](const char* name, const I2cEnergy& energy) {
        const double toNj = 1e9 / results.scenario.samples;
        plot.series.push_back({name,
                               VdbPlot::Style::BARS,
                               {{0, energy.sdaJ * toNj},
                                {1, energy.sclJ * toNj},
                                {2, energy.switchJ * toNj},
                                {3, energy.GetTotalJ() * toNj}}});
    };
    add("Without the table", results.baseline.energy);
    add("With the table", results.outcome.energy);
    return plot;
}

} // namespace

void
PrintText(const Results& results)
{
    PrintTable(*results.scenario.table, results.scenario.link);
    PrintDeviations(results);
    PrintEnergy(results);
    if (!results.baselines.empty())
    {
        PrintBaselines(results);
    }
}

void
PrintJson(const Results& results)
{
    const Scenario& scenario = results.scenario;
    const auto rateHz = GetBreakEvenRateHz(results);
    Json json = {{"source", scenario.trace.GetDescription()},
                 {"words", results.outcome.deviations.GetWords()},
                 {"samples", scenario.samples},
                 {"rate_hz", scenario.rateHz},
                 {"duration_s", results.outcome.durationS}};
    json.update(ToJson(results.outcome, results));
    json.update({{"energy_j", ToJson(results.outcome.energy)},
                 {"baseline_j", ToJson(results.baseline.energy)},
                 {"predicted_saving_j", PredictSavingJ(results, *scenario.table)},
                 {"break_even_rate_hz", rateHz ? Json(*rateHz) : Json()},
                 {"proved", scenario.table->GetProof().has_value()},
                 {"p", scenario.table->GetProbabilities()},
                 {"pullups_ohm", GetPullupsOhm(*scenario.table, scenario.link)}});
    for (const Baseline& baseline : results.baselines)
    {
        Json row = {{"id", baseline.id},
                    {"name", baseline.name},
                    {"energy_j", baseline.outcome.energy.GetTotalJ()}};
        row.update(ToJson(baseline.outcome, results));
        json["baselines"].push_back(row);
    }
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

std::vector<VdbPlot>
MakePanels(const Results& results, VdbPlot signal)
{
    const Scenario& scenario = results.scenario;
    const VdbProblem actual =
        WithErrorsOf(scenario.link, scenario.polarity, scenario.table->GetProblem());
    VdbPlot tail = MakeTailPlot({actual, scenario.table->GetProbabilities()},
                                scenario.trace.GetHistogram(),
                                results.outcome.deviations);
    for (VdbPlot::Series& series : tail.series)
    {
        if (actual.unsignedLoss && series.name == "Exact law")
        {
            series.name = "Law if every rise began from low";
        }
    }
    return {MakeTablePanel(*scenario.table), tail, std::move(signal), MakeEnergyPanel(results)};
}

} // namespace ns3::vdb
