// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace ns3::vdb
{

namespace
{

using Columns = std::vector<VdbResult::Column>;

std::string
DescribeVerdict(const std::string& violation, const Columns& columns, const VdbProblem& problem)
{
    if (!violation.empty())
    {
        return boost::to_upper_copy(violation.substr(0, 1)) + violation.substr(1) + '.';
    }
    const bool hasBound = problem.bound.IsSet() || problem.safety.IsSet();
    if (!hasBound && !problem.maxRmse)
    {
        return "Every word arrived exact.";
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
PrintEachColumn(const Columns& columns, bool hasFiles)
{
    Rows rows = {{"column", "RMSE", "mean error", "largest", "SNR"}};
    for (const VdbResult::Column& column : columns)
    {
        rows.push_back({hasFiles ? column.file + ": " + column.name : column.name,
                        FormatRounded(column.deviations.GetRmse(), 5),
                        FormatRounded(column.deviations.GetMeanError(), 5),
                        std::to_string(column.deviations.GetMaxDeviation()),
                        std::isfinite(column.snrDb) ? FormatRounded(column.snrDb, 3) + " dB" : "-",
                        column.violation.empty() ? "holds" : column.violation});
    }
    PrintColumns(rows);
}

void
PrintSent(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    std::cout << "Sent " << report.result.deviations.GetWords() << " words in " << scenario.samples
              << (scenario.radio || scenario.burst > 1 ? " samples" : " reads")
              << (scenario.sensor ? " of " + scenario.sensor->name : "")
              << (scenario.burst > 1 ? Concat(", in bursts of ", scenario.burst) : "") << ", "
              << scenario.rateHz << " a second"
              << (report.rateOrigin == "default" ? " (the default rate)"
                  : report.rateOrigin == "file"  ? " (the file's rate)"
                                                 : "")
              << '\n';
    std::string destinations; // Such as "ax, ay, az as accelerometer; t as temperature"
    for (const SampleField& field : report.carrier.GetFields())
    {
        const std::vector<std::string>& to = field.destinations;
        for (size_t i = 0; i < to.size() && !to[i].empty(); ++i)
        {
            destinations += field.traces.front().GetColumnNames()[i];
            destinations += i + 1 < to.size() && to[i + 1] == to[i] ? ", " : " as " + to[i] + "; ";
        }
    }
    if (!destinations.empty())
    {
        std::cout << "  Columns: " << destinations.substr(0, destinations.size() - 2) << ".\n";
    }
}

void
PrintFieldTable(const VdbScenario& scenario, const FieldReport& field)
{
    if (field.isExact)
    {
        std::cout << (scenario.radio ? "No table: the coding is lossless.\n"
                                     : "No table: the gate alone, which makes no errors.\n");
    }
    else if (field.uncheckedBits > 0)
    {
        std::cout << "The lowest " << field.uncheckedBits << " bits of "
                  << field.table.GetFormat().ToString()
                  << " words travel unchecked.\n  Proved for any data, up to a chance of "
                  << scenario.radio.value().keepDamagedP.value() << " that a bit is wrong.\n";
    }
    else
    {
        PrintTable(field.table, scenario.link);
        if (field.table.GetProof() && !scenario.polarity && !scenario.radio)
        {
            PrintTolerance(field.table, scenario.link);
        }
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
    const VdbResult::Field& seen = report.result.fields[place];
    const VdbStatistics& deviations = seen.deviations;
    const VdbProblem& problem = field.table.GetProblem();
    const bool isJudged = problem.IsConstrained() || problem.safety.IsSet();
    Rows rows = {{"distance m, in counts"}, {"bound F(m)"}, {"seen Pr(|error| > m)"}};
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
    Columns columns;
    for (const VdbResult::Column& column : report.result.columns)
    {
        if (seen.name.empty() || column.field == seen.name)
        {
            columns.push_back(column);
        }
    }
    if (columns.size() > 1)
    {
        PrintEachColumn(columns, report.carrier.GetFields()[place].traces.size() > 1);
    }
    PrintMoments(deviations, field.largestError, std::nullopt);
    if (field.countsPerUnit)
    {
        PrintMoments(deviations, field.largestError, field.countsPerUnit);
    }
    // A link that failed has that verdict, whatever its words were.
    const std::string& violation = seen.name.empty() ? report.result.violation : seen.violation;
    std::cout << "  " << DescribeVerdict(violation, columns, problem)
              << (isJudged ? DescribeExactVerdict(seen.exact) + ".\n" : "\n");
}

} // namespace

std::string
DescribeLink(const VdbScenario& scenario)
{
    if (const auto& radio = scenario.radio)
    {
        return Concat("the node's ",
                      radio->transceiver.name,
                      " at ",
                      radio->txPowerDbm.value(),
                      " dBm, ",
                      radio->distanceM,
                      " m from the receiver",
                      radio->fadingM ? Concat(", fading with m = ", *radio->fadingM) : "",
                      radio->maxDelayS ? ", waits of up to " + FormatSi(*radio->maxDelayS, "s")
                                       : "");
    }
    const VdbLink& link = scenario.link;
    return Join({FormatSi(link.clockHz, "Hz"),
                 FormatSi(link.vddV, "V"),
                 FormatSi(link.capacitanceF, "F"),
                 link.bus == VdbBusType::I2C
                     ? FormatSi(link.GetPullupOhm(), "ohm")
                     : Concat("SPI mode ", link.spiMode, " at ", FormatSi(link.GetSwingV(), "V")),
                 GetName(link.termination)},
                ", ") +
           (link.GetGate() == VdbGate::NONE ? "" : ", gate " + GetName(link.GetGate())) +
           (scenario.polarity ? " with " + GetName(*scenario.polarity) + " errors" : "");
}

std::string
FormatPercent(double share)
{
    const double percent = std::abs(share) < 5e-5 ? 0 : 100 * share;
    return std::isnan(share) ? "none" : Concat(std::fixed, std::setprecision(2), percent, '%');
}

void
ForEachEnergyPart(const Report& report,
                  const std::function<void(const std::string&, double, double)>& visit)
{
    const VdbResult& plain = report.study.GetPlainResult();
    const VdbLink& link = report.study.GetScenario().link;
    const std::string hardware =
        link.GetGate() == VdbGate::NONE ? GetName(link.termination) : "gate";
    for (size_t i = 0; i < plain.energyParts.size(); ++i)
    {
        const auto& [name, energyJ] = report.result.energyParts[i];
        if (energyJ > 0 || plain.energyParts[i].energyJ > 0)
        {
            visit(name == "switch"                ? hardware
                  : name == "active"              ? "chips"
                  : plain.radio || name == "host" ? name
                                                  : boost::to_upper_copy(name),
                  plain.energyParts[i].energyJ,
                  energyJ);
        }
    }
    visit("total", plain.energyJ, report.result.energyJ);
}

void
PrintEnergyParts(const Report& report,
                 const std::string& unit,
                 const std::string& plain,
                 const std::string& run)
{
    std::cout << "\nEnergy a " << unit << ": " << DescribeLink(report.study.GetScenario()) << '\n';
    Rows rows = {{""}, {plain}, {run}};
    ForEachEnergyPart(report, [&](const std::string& label, double plainJ, double energyJ) {
        rows[0].push_back(label);
        rows[1].push_back(FormatSi(plainJ / report.CountTaken(report.study.GetPlainResult()), "J"));
        rows[2].push_back(FormatSi(energyJ / report.CountTaken(report.result), "J"));
    });
    PrintColumns(rows);
}

std::pair<std::string, std::string>
ListErrors(const VdbResult& result)
{
    std::vector<std::string> rmses;
    std::vector<std::string> largest;
    for (const VdbResult::Field& field : result.fields)
    {
        rmses.push_back(FormatRounded(field.deviations.GetRmse(), 5));
        largest.push_back(std::to_string(field.deviations.GetMaxDeviation()));
    }
    return {Join(rmses, ", "), Join(largest, ", ")};
}

void
PrintText(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    if (scenario.fields.empty())
    {
        PrintFieldTable(scenario, report.fields.front());
        std::cout << '\n';
    }
    PrintSent(report);
    for (size_t i = 0; i < report.fields.size(); ++i)
    {
        const VdbResult::Field& seen = report.result.fields[i];
        const bool isExact = report.fields[i].isExact && seen.violation.empty();
        if (!seen.name.empty())
        {
            std::cout << "\nField " << seen.name << (isExact ? " arrives exact.\n" : ": ");
        }
        if (!seen.name.empty() && !isExact)
        {
            PrintFieldTable(scenario, report.fields[i]);
        }
        if (!isExact)
        {
            PrintDeviations(report, i);
        }
    }
    if (scenario.sensor && scenario.sensor->layout.HasCrc() && !scenario.radio)
    {
        std::cout << "  " << report.result.crcFailures << " samples failed their CRC.\n";
    }
    (scenario.radio ? PrintRadioEnergy : PrintBusEnergy)(report);
    if (!report.result.holds)
    {
        std::cout << "\nThe run does not hold: " << report.result.violation << ".\n";
    }
}

} // namespace ns3::vdb
