// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_REPORT_H
#define VDB_TABLE_REPORT_H

#include "../../model/table/vdb-description.h"

#include "ns3/vdb-link.h"

#include <nlohmann/json_fwd.hpp>

/// @file
/// A table, for a person.

namespace ns3::vdb
{

/// Prints the table and what is proved about it; and each bit's setting if the link has any.
void PrintTable(const VdbTable& table, const VdbLink& link);

/// Prints how far the hardware may be from the link, if the proof rests on settings or on a line
/// that floats.
void PrintTolerance(const VdbTable& table, const VdbLink& link);

/// Adds the key "p", or "steps" for a dithered table.
void AddDraws(nlohmann::ordered_json& json, const VdbTable& table);

/// A mean error, or 0 if it is only what rounding left of errors that cancel.
std::string FormatMeanError(double meanError, double rmse);

/// A ratio to a bound, with as many more digits as keep an excess from reading as 1.
std::string FormatRatio(double ratio, int digits);

} // namespace ns3::vdb

#endif // VDB_TABLE_REPORT_H
