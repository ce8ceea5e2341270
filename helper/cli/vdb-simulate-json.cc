// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-simulate-report.h"

#include <nlohmann/json.hpp>

#include <iostream>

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
DescribeResult(const VdbResult& result)
{
    Json json = DescribeWords(result.deviations, result.violation);
    json.update({{"saving", result.saving},
                 {"break_even_rate_hz", OrNull(result.breakEvenRateHz)},
                 {"late_edges", result.lateEdges},
                 {"crc_failures", result.crcFailures}});
    return json;
}

} // namespace

void
PrintJson(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const VdbResult& result = report.result;
    Json json = {{"source", report.study.GetTrace().GetDescription()},
                 {"words", result.deviations.GetWords()},
                 {"samples", scenario.samples},
                 {"rate_hz", scenario.rateHz},
                 {"rate_from", report.rateOrigin},
                 {"sensor", scenario.sensor ? Json(scenario.sensor->name) : Json()},
                 {"burst", scenario.burst},
                 {"duration_s", result.durationS}};
    report.link->AddKeys(result, json);
    json.update(DescribeResult(result));
    for (const VdbResult::Column& column : result.columns)
    {
        Json row = {{"file", column.file},
                    {"column", column.name},
                    {"words", column.deviations.GetWords()}};
        row.update(DescribeWords(column.deviations, column.violation));
        json["columns"].push_back(row);
    }
    json.update({{"energy_j", DescribeEnergy(result)},
                 {"baseline_j", DescribeEnergy(report.study.GetPlainResult())},
                 {"predicted_saving_j", report.study.PredictSavingJ(report.table)},
                 {"proved", report.table.GetProof().has_value()},
                 {"p", report.table.GetProbabilities()}});
    report.link->AddKeys(report.table, json);
    for (const VdbBaseline& baseline : report.baselines)
    {
        Json row = {{"id", baseline.id},
                    {"name", baseline.name},
                    {"needs_sensor_change", baseline.needsSensorChange},
                    {"energy_j", baseline.result.energyJ}};
        row.update(DescribeResult(baseline.result));
        json["baselines"].push_back(row);
    }
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

} // namespace ns3::vdb
