// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <limits>

namespace ns3::vdb
{

namespace
{

/// It writes a number that is not finite as null.
using Json = nlohmann::ordered_json;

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

/// The verdict and the errors of a column, a field or a run.
template <typename Words>
Json
DescribeWords(const Words& words)
{
    return {{"words", words.deviations.GetWords()},
            {"holds", words.violation.empty()},
            {"violation", words.violation.empty() ? Json() : Json(words.violation)},
            {"rmse", words.deviations.GetRmse()},
            {"mean_error", words.deviations.GetMeanError()},
            {"max_deviation", words.deviations.GetMaxDeviation()},
            {"snr_db", words.snrDb},
            {"prd", words.prd}};
}

Json
DescribeRadio(const VdbRadioResult& radio)
{
    Json json = {{"tx_power_dbm", radio.txPowerDbm},
                 {"bits_per_word", radio.bitsPerWord},
                 {"frames", radio.frames},
                 {"attempts", radio.attempts},
                 {"sent_bytes", radio.sentBytes},
                 {"damaged_frames", radio.damagedFrames},
                 {"lost_samples", radio.lostSamples},
                 {"mean_delay_s", radio.meanDelayS}};
    if (radio.lifetimeS)
    {
        json.update({{"lifetime_s", *radio.lifetimeS}, {"battery_died", radio.isBatteryEmpty}});
    }
    return json;
}

/// What the run and each baseline report alike.
Json
DescribeResult(const Report& report, const VdbResult& result)
{
    Json json = DescribeWords(result);
    json.update({{"saving", result.saving}, {"saving_w", report.GetSavedW(result)}});
    json.update(result.radio ? DescribeRadio(*result.radio)
                             : Json{{"break_even_rate_hz", result.breakEvenRateHz.value_or(NAN)},
                                    {"late_edges", result.lateEdges},
                                    {"crc_failures", result.crcFailures}});
    if (result.errorFreeJ > 0)
    {
        json["table_saving"] = result.tableSaving;
        json["table_saving_w"] = report.ToWatts(result.tableSaving * result.errorFreeJ);
    }
    for (const VdbResult::Field& field : result.fields)
    {
        if (!field.name.empty())
        {
            json["fields"].push_back({{"name", field.name}});
            json["fields"].back().update(DescribeWords(field));
        }
    }
    return json;
}

/// What only the run reports, and only on its kind of link.
Json
DescribeCarrier(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    if (!scenario.radio)
    {
        return {{"bus", GetName(scenario.link.bus)},
                {"termination", GetName(scenario.link.termination)},
                {"gate", GetName(scenario.link.GetGate())},
                {"burst", scenario.burst},
                {"max_rate_hz", GetMostRateHz(report)},
                {"predicted_saving_j", report.predictedSavingJ}};
    }
    Json json = {{"bus", nullptr},
                 {"termination", nullptr},
                 {"radio", scenario.radio->transceiver.name},
                 {"distance_m", scenario.radio->distanceM}};
    if (const auto lifetimeS = report.study.GetPlainResult().radio.value().lifetimeS)
    {
        json["baseline_lifetime_s"] = *lifetimeS;
    }
    return json;
}

/// Adds a table, and what the hardware is set to for it.
void
AddSettings(const VdbScenario& scenario, const FieldReport& field, Json& json)
{
    AddDraws(json, field.table);
    if (scenario.radio)
    {
        if (scenario.radio->keepDamagedP)
        {
            json["unchecked_bits"] = field.uncheckedBits;
        }
        return;
    }
    const VdbLink& link = scenario.link;
    if (link.bus == VdbBusType::I2C)
    {
        json["pullups_ohm"] = std::vector(field.table.GetFormat().GetBits(), link.GetPullupOhm());
    }
    if (const auto name = GetSettingName(link.termination))
    {
        json[name->key] = link.GetSettings(field.table);
    }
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
    const VdbExactVerdict& exact = report.result.fields[place].exact;
    const double most = std::numeric_limits<double>::max(); // JSON has no infinity.
    json.update(
        {{"proved", field.isExact || field.table.GetProof().has_value()},
         {"exact_holds", DescribeOutcome(exact.holds, exact.isRefuted)},
         {"exact_ratio", exact.worstRatio ? Json(std::min(*exact.worstRatio, most)) : Json()},
         {"largest_error", field.largestError}});
    AddSettings(report.study.GetScenario(), field, json);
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
        const VdbExactVerdict& exact = report.result.fields[i].exact;
        AddTable(report, i, json["fields"][i]);
        isProved = isProved && json["fields"][i]["proved"] == true;
        all = {all.holds && exact.holds, all.isRefuted || exact.isRefuted};
        largestError = std::max(largestError, report.fields[i].largestError);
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
    for (const SampleField& field : report.carrier.GetFields())
    {
        sources.push_back(field.joined.GetDescription());
    }
    Json json = {{"source", Join(sources, "; beside ")},
                 {"samples", scenario.samples},
                 {"rate_hz", scenario.rateHz},
                 {"rate_from", report.rateOrigin},
                 {"sensor", scenario.sensor ? Json(scenario.sensor->name) : Json()},
                 {"duration_s", result.durationS}};
    json.update(DescribeCarrier(report));
    json.update(DescribeResult(report, result));
    for (const VdbResult::Column& column : result.columns)
    {
        Json row = {{"file", column.file},
                    {"column", column.name},
                    {"field", column.field.empty() ? Json() : Json(column.field)}};
        row.update(DescribeWords(column));
        json["columns"].push_back(row);
    }
    json.update({{"energy_j", DescribeEnergy(result)},
                 {"baseline_j", DescribeEnergy(report.study.GetPlainResult())},
                 {"error_free_j", result.errorFreeJ},
                 {"break_even_host_j", result.breakEvenHostJ.value_or(NAN)}});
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
