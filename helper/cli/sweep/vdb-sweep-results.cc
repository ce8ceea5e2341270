// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "vdb-sweep.h"

#include <boost/algorithm/string.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

std::string
FormatCell(const RunJson& value)
{
    if (value.is_string())
    {
        return ToCsvCell(value);
    }
    return value.is_number_float() ? FormatExact(value) : (value.is_null() ? "" : value.dump());
}

/// Of two cells with one name, the first stays.
void
AddCell(RunJson& row, const std::string& name, RunJson value)
{
    row.emplace(name, std::move(value));
}

/// Adds the main figures of a run, or of one of its baselines, fields or columns.
void
AddCells(const RunJson& part, const std::string& prefix, RunJson& row)
{
    for (const char* key : {"energy_j",
                            "rmse",
                            "holds",
                            "saving",
                            "mean_error",
                            "largest_error",
                            "snr_db",
                            "prd",
                            "lifetime_s",
                            "bits_per_word",
                            "mean_delay_s"})
    {
        if (part.contains(key))
        {
            AddCell(row, prefix + key, part[key]);
        }
        if (part.contains("in_units") && part["in_units"].contains(key))
        {
            AddCell(row, Concat(prefix, key, "_in_units"), part["in_units"][key]);
        }
    }
    for (const RunJson& field : part.value("fields", RunJson::array()))
    {
        AddCells(field, Concat(prefix, field.value("name", ""), '_'), row);
    }
}

/// A run's figures by the names of their columns, after the cells that the row has.
RunJson
ToRow(const RunJson& run, RunJson row = RunJson::object())
{
    for (const char* key :
         {"energy_j", "baseline_j", "rmse", "holds", "saving", "max_deviation", "words", "seed"})
    {
        AddCell(row, key, run.at(key).is_object() ? run[key].at("total") : run[key]);
    }
    for (const auto& item : run.items())
    {
        if (item.value().is_primitive() && item.key() != "messages" && item.key() != "source")
        {
            AddCell(row, item.key(), item.value());
        }
    }
    AddCells(run, "", row);
    for (const auto& part : run["energy_j"].items())
    {
        AddCell(row, part.key() == "total" ? "energy_j" : part.key() + "_j", part.value());
    }
    size_t number = 0;
    for (const RunJson& column : run.value("columns", RunJson::array()))
    {
        AddCells(column, Concat("column_", ++number, '_'), row);
    }
    for (const RunJson& baseline : run.value("baselines", RunJson::array()))
    {
        std::string prefix = baseline.value("id", "") + '_';
        std::replace_if(prefix.begin(), prefix.end(), boost::is_any_of("-."), '_');
        AddCells(baseline, prefix, row);
    }
    return row;
}

/// Visits the row of each run, with its point's options and intervals.
void
ForEachRow(const SweepGrid& grid,
           const SweepResults& results,
           const std::function<void(const RunJson&)>& visit)
{
    for (size_t point = 0; point < grid.points.size(); ++point)
    {
        const std::vector<RunJson>& runs = results.points[point];
        const RunJson estimates = runs.size() > 1 ? EstimateColumns(runs) : RunJson::object();
        for (const RunJson& run : runs)
        {
            RunJson row = ToRow(run, ListSettings(grid, point));
            for (const auto& estimate : estimates.items())
            {
                AddCell(row, estimate.key() + "_mean", estimate.value()["mean"]);
                AddCell(row, estimate.key() + "_ci95", estimate.value()["ci95"]);
            }
            visit(row);
        }
    }
}

} // namespace

RunJson
ListSettings(const SweepGrid& grid, size_t point)
{
    RunJson settings = RunJson::object();
    for (size_t i = 0; i < grid.axes.size(); ++i)
    {
        settings[grid.axes[i].option] = grid.points[point].values[i];
    }
    return settings;
}

double
GetFigure(const RunJson& outcome, const std::string& key)
{
    const auto figure = outcome.find(key);
    if (figure == outcome.end() || figure->is_null())
    {
        return NAN;
    }
    return (figure->is_object() ? figure->at("total") : *figure).get<double>();
}

RunJson
FindField(const RunJson& outcome, const std::string& field)
{
    for (size_t i = 0; outcome.contains("fields") && i < outcome["fields"].size(); ++i)
    {
        if (outcome["fields"][i]["name"] == field)
        {
            return outcome["fields"][i];
        }
    }
    return outcome;
}

double
GetRmse(const RunJson& run, const RunJson& outcome, const std::string& field)
{
    const RunJson units = FindField(run, field).value("in_units", RunJson::object());
    return GetFigure(FindField(outcome, field), "rmse") / std::abs(units.value("scale", 1.0));
}

Estimate
EstimateMean(const std::vector<RunJson>& outcomes,
             const std::function<double(const RunJson&)>& getFigure)
{
    // Welford's recurrence gives equal values exactly their mean, and no width.
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (const RunJson& outcome : outcomes)
    {
        const double value = getFigure(outcome);
        const double step = value - mean;
        mean += step / ++count;
        squares += step * (value - mean);
    }
    if (count < 2)
    {
        return {mean, 0};
    }
    const double t = quantile(boost::math::students_t(count - 1), 0.975);
    return {mean, t * std::sqrt(squares / (count - 1) / count)};
}

RunJson
EstimateColumns(const std::vector<RunJson>& runs)
{
    std::vector<RunJson> rows;
    rows.reserve(runs.size());
    for (const RunJson& run : runs)
    {
        rows.push_back(ToRow(run));
    }
    RunJson estimates;
    for (const auto& cell : rows[0].items())
    {
        const std::string& name = cell.key();
        if (name == "saving" || name == "table_saving" || name == "rmse" ||
            boost::ends_with(name, "energy_j") || boost::ends_with(name, "lifetime_s"))
        {
            const auto [mean, halfWidth] =
                EstimateMean(rows, [&name](const RunJson& row) { return GetFigure(row, name); });
            const bool isKnown = !std::isnan(mean);
            estimates[name] = {
                {"mean", isKnown ? RunJson(mean) : RunJson()},
                {"ci95", isKnown && rows.size() > 1 ? RunJson(halfWidth) : RunJson()}};
        }
    }
    return estimates;
}

bool
AllHold(const std::vector<RunJson>& outcomes)
{
    return std::all_of(outcomes.begin(), outcomes.end(), [](const RunJson& outcome) {
        return outcome.at("holds") == true;
    });
}

void
WriteSweepCsv(std::ostream& stream, const SweepGrid& grid, const SweepResults& results)
{
    // Not every run has every column, such as a line of one bus.
    RunJson header = RunJson::object();
    ForEachRow(grid, results, [&header](const RunJson& row) {
        for (const auto& cell : row.items())
        {
            header[cell.key()] = cell.key();
        }
    });
    const auto write = [&](const RunJson& row) {
        std::vector<std::string> cells;
        for (const auto& column : header.items())
        {
            cells.push_back(FormatCell(row.value(column.key(), RunJson())));
        }
        stream << Join(cells, ",") << '\n';
    };
    write(header);
    ForEachRow(grid, results, write);
}

} // namespace ns3::vdb
