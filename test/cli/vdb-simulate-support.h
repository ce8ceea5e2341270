// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SIMULATE_SUPPORT_H
#define VDB_SIMULATE_SUPPORT_H

#include "vdb-test-support.h"

#include <nlohmann/json.hpp>

namespace ns3::vdb
{

/// The JSON of a run of `vdb simulate` that is expected to succeed.
inline nlohmann::json
Simulate(const std::string& options, const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb("simulate --json " + options, more);
    EXPECT_EQ(result.status, 0) << result.err;
    return nlohmann::json::parse(result.out);
}

inline double
GetSavedJ(const nlohmann::json& run)
{
    return run["baseline_j"]["total"].get<double>() - run["energy_j"]["total"].get<double>();
}

inline nlohmann::json
FindBaseline(const nlohmann::json& run, const std::string& id)
{
    for (const nlohmann::json& baseline : run.at("baselines"))
    {
        if (baseline["id"] == id)
        {
            return baseline;
        }
    }
    throw VdbError("there is no baseline " + id);
}

} // namespace ns3::vdb

#endif // VDB_SIMULATE_SUPPORT_H
