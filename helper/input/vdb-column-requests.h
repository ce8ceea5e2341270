// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COLUMN_REQUESTS_H
#define VDB_COLUMN_REQUESTS_H

#include "ns3/vdb-trace.h"

#include <string_view>

/// @file
/// The columns that a user asks for, and how a name finds its column.

namespace ns3::vdb
{

struct ColumnRequest
{
    std::string name; ///< Empty if asked for by number
    size_t number{0}; ///< From 1
};

/// The columns in a text such as `x,y,4-6`. Quotes keep a comma or a number as part of a name.
std::vector<ColumnRequest> ParseColumnRequests(const std::string& text, bool hasRanges = true);

/// The time column of the options, if they name one.
std::optional<ColumnRequest> ParseTimeRequest(const VdbTraceOptions& options);

/// How well a column's name answers a request; less is better.
enum class NameMatch
{
    EXACT,
    OTHER_CASE,
    WITHOUT_UNIT, ///< "x" for "x (m/s^2)" or "x [g]"
    WITHOUT_UNIT_IN_OTHER_CASE,
    NONE
};

NameMatch MatchName(std::string_view name, std::string_view wanted);

/// The places of the names that match best.
std::vector<size_t> FindName(const std::vector<std::string>& names, const std::string& wanted);

/// The place, from 0, of a column among the `names`. Throws if there is none, or several.
/// `description` lists the columns.
size_t FindColumn(const std::string& file,
                  const std::vector<std::string>& names,
                  const ColumnRequest& request,
                  const std::string& description);

} // namespace ns3::vdb

#endif // VDB_COLUMN_REQUESTS_H
