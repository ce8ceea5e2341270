// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "vdb-simulate-report.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <limits>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::ordered_json;

template <typename Value>
Json
OrNull(const std::optional<Value>& value)
{
    return value ? Json(*value) : Json();
}

Json
DescribeEnergy(const VdbResult& result)
{
    Json json;
    for (const VdbResult::EnergyPart& part : result.energyParts)
    {
        json[part.name] = part.energyJ;
    }
    json["total"] = result.energyJ;
    return json;
}

Json
DescribeWords(const VdbStatistics& deviations, const std::string& violation)
{
    return {{"holds", violation.empty()},
            {"violation", violation.empty() ? Json() : Json(violation)},
            {"rmse", deviations.GetRmse()},
            {"mean_error", deviations.GetMeanError()},
            {"max_deviation", deviations.GetMaxDeviation()}};
}

/// What the run and each baseline report alike.
Json
DescribeResult(const Report& report, const VdbResult& result)
{
    Json json = DescribeWords(result.deviations, result.violation);
    json.update(
        {{"saving", result.saving},
         {"saving_w", report.ToWatts(report.study.GetPlainResult().energyJ - result.energyJ)},
         {"break_even_rate_hz", OrNull(result.breakEvenRateHz)},
         {"late_edges", result.lateEdges},
         {"crc_failures", result.crcFailures}});
    if (result.errorFreeJ > 0)
    {
        json["table_saving"] = result.tableSaving;
        json["table_saving_w"] = report.ToWatts(result.errorFreeJ - result.energyJ);
    }
    for (const VdbResult::Field& field : result.fields)
    {
        if (!field.name.empty())
        {
            json["fields"].push_back(
                {{"name", field.name}, {"words", field.deviations.GetWords()}});
            json["fields"].back().update(DescribeWords(field.deviations, field.violation));
        }
    }
    return json;
}

/// True if proved, false if refuted, and otherwise null.
Json
DescribeOutcome(bool holds, bool isRefuted)
{
    return holds || isRefuted ? Json(holds) : Json();
}

/// Adds what is known of a field's table.
void
AddTable(const Report& report, size_t place, Json& json)
{
    const FieldReport& field = report.fields[place];
    const VdbExactVerdict& exact = field.exact;
    const double most = std::numeric_limits<double>::max(); // JSON has no infinity.
    json.update(
        {{"proved", field.isExact || field.table.GetProof().has_value()},
         {"exact_holds", DescribeOutcome(exact.holds, exact.isRefuted)},
         {"exact_ratio", exact.worstRatio ? Json(std::min(*exact.worstRatio, most)) : Json()},
         {"largest_error", field.largestError},
         {"p", field.table.GetProbabilities()}});
    report.link->AddKeys(field.table, json);
    if (const auto scale = field.countsPerUnit)
    {
        const VdbStatistics& deviations = report.result.fields[place].deviations;
        json["in_units"] = {{"scale", *scale},
                            {"rmse", deviations.GetRmse() / std::abs(*scale)},
                            {"mean_error", deviations.GetMeanError() / *scale},
                            {"max_deviation", deviations.GetMaxDeviation() / std::abs(*scale)},
                            {"largest_error", field.largestError / std::abs(*scale)}};
    }
}

/// Adds each field's table to its entry, and above them what holds for all.
void
AddFields(const Report& report, Json& json)
{
    bool isProved = true;
    VdbExactVerdict all{true};
    uint64_t largestError = 0;
    for (size_t i = 0; i < report.fields.size(); ++i)
    {
        const FieldReport& field = report.fields[i];
        AddTable(report, i, json["fields"][i]);
        isProved = isProved && json["fields"][i]["proved"] == true;
        all = {all.holds && field.exact.holds, all.isRefuted || field.exact.isRefuted};
        largestError = std::max(largestError, field.largestError);
    }
    json.update({{"proved", isProved},
                 {"exact_holds", DescribeOutcome(all.holds, all.isRefuted)},
                 {"largest_error", largestError}});
}

} // namespace

void
PrintJson(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const VdbResult& result = report.result;
    std::vector<std::string> sources;
    for (const SampleField& field : report.study.GetLink().GetFields())
    {
        sources.push_back(field.joined.GetDescription());
    }
    Json json = {{"source", Join(sources, "; beside ")},
                 {"words", result.deviations.GetWords()},
                 {"samples", scenario.samples},
                 {"rate_hz", scenario.rateHz},
                 {"rate_from", report.rateOrigin},
                 {"sensor", scenario.sensor ? Json(scenario.sensor->name) : Json()},
                 {"burst", scenario.burst},
                 {"duration_s", result.durationS}};
    report.link->AddKeys(report, json);
    json.update(DescribeResult(report, result));
    for (const VdbResult::Column& column : result.columns)
    {
        Json row = {{"file", column.file},
                    {"column", column.name},
                    {"field", column.field.empty() ? Json() : Json(column.field)},
                    {"words", column.deviations.GetWords()}};
        row.update(DescribeWords(column.deviations, column.violation));
        json["columns"].push_back(row);
    }
    json.update({{"energy_j", DescribeEnergy(result)},
                 {"baseline_j", DescribeEnergy(report.study.GetPlainResult())},
                 {"error_free_j", result.errorFreeJ},
                 {"predicted_saving_j", report.predictedSavingJ}});
    if (scenario.fields.empty())
    {
        AddTable(report, 0, json);
    }
    else
    {
        AddFields(report, json);
    }
    for (const VdbBaseline& baseline : report.baselines)
    {
        Json row = {{"id", baseline.id},
                    {"name", baseline.name},
                    {"needs_sensor_change", baseline.needsSensorChange},
                    {"breaks_specification", baseline.breaksSpecification},
                    {"energy_j", baseline.result.energyJ}};
        row.update(DescribeResult(report, baseline.result));
        json["baselines"].push_back(row);
    }
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

} // namespace ns3::vdb
