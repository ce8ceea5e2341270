// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SCENARIO_H
#define VDB_SCENARIO_H

#include "ns3/i2c-helper.h"
#include "ns3/vdb-statistics.h"

#include <functional>

/// @file
/// The simulation behind `vdb simulate`: a controller that reads one sensor.

namespace ns3::vdb
{

/// Everything that decides a run.
struct Scenario
{
    VdbTrace trace;
    VdbLink link;
    double rateHz;
    uint64_t samples;
    uint64_t seed;                       ///< ns-3's RngRun
    std::optional<VdbPolarity> polarity; ///< In place of the link's errors
    std::optional<VdbTable> table;       ///< Without one there is no switch either
};

/// What a run measured.
struct Measurement
{
    VdbStatistics deviations;
    I2cEnergy energy;
    uint64_t lateEdges{0};
    double durationS{0};
};

/// Connects to traces before a run.
using Probe = std::function<void(Ptr<I2cChannel>, Ptr<I2cPollerApplication>)>;

Measurement Run(const Scenario& scenario, const Probe& probe = {});

/// A table that allows no errors.
VdbTable MakeZeroTable(const VdbWordFormat& format);

/// The share of the baseline's energy that an outcome saves.
double GetSaving(const Measurement& outcome, const Measurement& baseline);

/// The distance at which deviations break the problem's bound or its safety bound, if they do.
std::optional<uint64_t> FindViolation(const VdbStatistics& deviations, const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_SCENARIO_H
