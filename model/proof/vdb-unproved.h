// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_UNPROVED_H
#define VDB_UNPROVED_H

#include "ns3/vdb-table.h"

#include <string>

namespace ns3::vdb
{

/// VdbCheck(table).holds, without the cost of the figures, and of all that follows a refutation.
bool IsProved(const VdbTable& table);

/// The RMSE if every drawn bit is lost, which no input exceeds.
double GetWorstCaseRmse(const VdbTable& table);

/// Why a table that was proved for one problem is not proved for the errors of another; else empty.
std::string FindMismatch(const VdbProblem& madeFor, const VdbProblem& actual);

/// The table as the codec draws it: a nested p is rounded down, and no cut bit is known. Throws for
/// independent draws.
VdbTable AsDrawnInPayloads(const VdbTable& table);

/// Throws, with the cause, unless that is proved to keep the table's problem, or there is no bound.
void RequireFitForPayloads(const VdbTable& table);

/// Checks a table that has a bound but no proof, and warns, calling it `name`, unless it holds.
void WarnIfUnproved(const VdbTable& table, const std::string& name);

} // namespace ns3::vdb

#endif // VDB_UNPROVED_H
