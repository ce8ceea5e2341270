// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-results.h"

#include "../../model/base/vdb-text.h"

#include <boost/math/distributions/students_t.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::json;

SweepOutcome
ReadOutcome(const Json& object)
{
    const Json& energy = object.at("energy_j");
    return {object.value("id", ""),
            object.value("name", ""),
            (energy.is_object() ? energy.at("total") : energy).get<double>(),
            object.at("saving").get<double>(),
            object.at("rmse").get<double>(),
            object.at("max_deviation").get<double>(),
            object.at("holds").get<bool>()};
}

} // namespace

std::string
CondenseRun(const std::string& json)
{
    const Json whole = Json::parse(json);
    Json kept;
    for (const char* key : {"energy_j",
                            "baseline_j",
                            "saving",
                            "rmse",
                            "max_deviation",
                            "holds",
                            "words",
                            "samples",
                            "baselines"})
    {
        if (whole.contains(key))
        {
            kept[key] = whole[key];
        }
    }
    return kept.dump();
}

RunResult
ParseRun(const std::string& json)
{
    try
    {
        const Json object = Json::parse(json);
        RunResult result{ReadOutcome(object),
                         object.at("baseline_j").at("total").get<double>(),
                         object.at("words").get<uint64_t>(),
                         object.at("samples").get<uint64_t>(),
                         {}};
        for (const Json& baseline : object.value("baselines", Json::array()))
        {
            result.baselines.push_back(ReadOutcome(baseline));
        }
        return result;
    }
    catch (const Json::exception& error)
    {
        Fail("a run printed ", Quote(json), " instead of its result: ", error.what());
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
