// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_RUN_H
#define VDB_BUS_RUN_H

#include "../tables/vdb-route.h"

#include "ns3/vdb-study.h"

/// @file
/// The simulation behind each run of a study.

namespace ns3::vdb
{

/**
 * Sends `trace` in place of the scenario's own, with the termination only if there is a table.
 * The result has the time, the energy and the counts; its words go to the observer alone.
 */
VdbResult RunBus(const VdbScenario& scenario,
                 const VdbTrace& trace,
                 const std::optional<VdbTable>& table,
                 const VdbObserver& observer);

/// Whether a termination is part of the sensor, so that no sensor on sale has it.
bool IsInSensor(VdbTermination termination);

/// A table that allows no errors.
VdbTable MakeZeroTable(const VdbWordFormat& format);

/// Throws unless the table is for the trace's words.
void RequireWords(const VdbTable& table, const VdbTrace& trace);

/// Where a scenario's table acts.
Route GetRoute(const VdbScenario& scenario);

} // namespace ns3::vdb

#endif // VDB_BUS_RUN_H
