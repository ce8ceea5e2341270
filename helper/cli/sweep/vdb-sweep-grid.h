// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_GRID_H
#define VDB_SWEEP_GRID_H

#include "../vdb-command.h"

/// @file
/// The runs that a sweep is made of.

namespace ns3::vdb
{

/// An option and the values that it takes in turn.
struct SweepAxis
{
    std::string option;
    std::vector<std::string> values;
    bool isFlag{false}; ///< Then each value is "true" or "false"
};

/// One combination of values.
struct SweepPoint
{
    std::vector<std::string> values; ///< One for each axis
    Arguments arguments;             ///< For `vdb simulate`
    uint64_t firstSeed{1};
};

/// Every combination of the varied options that has a meaning; the last axis changes fastest.
struct SweepGrid
{
    std::vector<SweepAxis> axes;
    std::vector<SweepPoint> points;
    uint64_t replications{1};

    size_t CountRuns() const;
    /// For `vdb simulate`. All points use the same seeds, so chance blurs their differences less.
    Arguments GetArguments(size_t point, uint64_t replication) const;
    /// Such as "bound=exp:8, clock=1e5".
    std::string Describe(size_t point) const;
};

/// The options of `vdb simulate` that a sweep can set or vary.
const std::vector<OptionGroup>& GetRunOptions();

/// The grid that --vary, --replications and the options of a run give.
SweepGrid ReadGrid(const Arguments& arguments);

/// The command line of one run.
std::vector<std::string> ToCommandLine(const std::string& program, const Arguments& arguments);

/// The files that a run reads.
std::vector<std::string> ListInputFiles(const Arguments& arguments);

} // namespace ns3::vdb

#endif // VDB_SWEEP_GRID_H
