// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-results.h"

#include "../../../model/base/vdb-text.h"

#include <boost/math/distributions/students_t.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::ordered_json;

SweepOutcome
ReadOutcome(const Json& object)
{
    const Json& energy = object.at("energy_j");
    std::map<std::string, double> rmseByField;
    for (const Json& field : object.value("fields", Json::array()))
    {
        rmseByField[field.at("name")] = field.at("rmse");
    }
    return {object.value("id", ""),
            object.value("name", ""),
            (energy.is_object() ? energy.at("total") : energy).get<double>(),
            object.at("saving").get<double>(),
            object.at("rmse").get<double>(),
            object.at("max_deviation").get<double>(),
            object.at("holds").get<bool>(),
            object.value("needs_sensor_change", false),
            object.value("breaks_specification", false),
            object.value("table_saving", 0.0),
            rmseByField};
}

std::string
ToCell(const Json& value)
{
    if (value.is_number_float())
    {
        return FormatExact(value.get<double>());
    }
    return value.is_null() ? "" : value.dump();
}

SweepCells
ReadDetails(const Json& run)
{
    SweepCells cells;
    for (const char* key : {"samples",
                            "mean_error",
                            "proved",
                            "late_edges",
                            "crc_failures",
                            "predicted_saving_j",
                            "break_even_rate_hz"})
    {
        cells.emplace_back(key, ToCell(run.value(key, Json())));
    }
    for (const char* key : {"table_saving",
                            "error_free_j",
                            "exact_holds",
                            "largest_error",
                            "frames",
                            "attempts",
                            "sent_bytes",
                            "damaged_frames",
                            "lost_samples",
                            "mean_delay_s",
                            "lifetime_s",
                            "unchecked_bits"})
    {
        if (run.contains(key))
        {
            cells.emplace_back(key, ToCell(run.at(key)));
        }
    }
    const auto addInUnits = [&cells](const Json& words, const std::string& prefix) {
        for (const char* key : {"rmse", "mean_error", "largest_error"})
        {
            if (words.contains("in_units"))
            {
                cells.emplace_back(Concat(prefix, key, "_in_units"),
                                   ToCell(words.at("in_units").at(key)));
            }
        }
    };
    addInUnits(run, "");
    for (const Json& field : run.value("fields", Json::array()))
    {
        addInUnits(field, field.value("name", "") + '_');
        for (const char* key : {"holds", "rmse", "mean_error", "largest_error"})
        {
            cells.emplace_back(Concat(field.value("name", ""), '_', key),
                               ToCell(field.value(key, Json())));
        }
    }
    for (const auto& part : run.at("energy_j").items())
    {
        if (part.key() != "total")
        {
            cells.emplace_back(part.key() + "_j", ToCell(part.value()));
        }
    }
    size_t number = 0;
    for (const Json& column : run.value("columns", Json::array()))
    {
        ++number;
        for (const char* key : {"holds", "rmse", "mean_error"})
        {
            cells.emplace_back(Concat("column_", number, '_', key), ToCell(column.at(key)));
        }
    }
    return cells;
}

} // namespace

std::string
RecordRun(const std::string& output, const std::string& messages)
{
    Json run = Json::parse(output, nullptr, false);
    if (!run.is_object())
    {
        Fail("a run printed ", Quote(output), " instead of its result");
    }
    run["messages"] = messages;
    return run.dump(-1, ' ', false, Json::error_handler_t::replace);
}

RunResult
ParseRun(const std::string& record)
{
    try
    {
        const Json object = Json::parse(record);
        RunResult result{
            ReadOutcome(object),
            object.at("baseline_j").at("total").get<double>(),
            object.at("words").get<uint64_t>(),
            object.at("samples").get<uint64_t>(),
            {},
            object.value("radio", Json()).is_null() ? (object.at("bus") == "spi" ? "SPI" : "I2C")
                                                    : "radio",
            object.value("error_free_j", object.at("baseline_j").at("total").get<double>()),
            object.value("exact_holds", Json()) == false,
            ReadDetails(object),
            object.at("messages").get<std::string>()};
        for (const Json& baseline : object.value("baselines", Json::array()))
        {
            result.baselines.push_back(ReadOutcome(baseline));
        }
        return result;
    }
    catch (const Json::exception& error)
    {
        Fail("a run printed ", Quote(record), " instead of its result: ", error.what());
    }
}

Estimate
EstimateMean(const std::vector<double>& values)
{
    // Welford's recurrence gives equal values exactly their mean, and no width.
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (const double value : values)
    {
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

Estimate
EstimateMean(const PointResults& runs, double SweepOutcome::*figure)
{
    std::vector<double> values;
    for (const RunResult& run : runs)
    {
        values.push_back(run.outcome.*figure);
    }
    return EstimateMean(values);
}

bool
AllHold(const PointResults& runs)
{
    return std::all_of(runs.begin(), runs.end(), [](const auto& run) { return run.outcome.holds; });
}

} // namespace ns3::vdb
