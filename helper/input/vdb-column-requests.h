// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COLUMN_REQUESTS_H
#define VDB_COLUMN_REQUESTS_H

#include "../../model/columns/vdb-messages.h"

/// @file
/// The columns that a user asks for, and how a name finds its column.

namespace ns3::vdb
{

/// A column that is asked for, or read.
struct Column
{
    size_t number;      ///< From 1; 0 if it is not known
    std::string name;   ///< Empty if it is not known
    bool isByName;      ///< Messages then use the name
    std::string unit{}; ///< What follows each of its numbers

    /// What messages call it.
    std::string GetTitle() const
    {
        return isByName ? Quote(name) : std::to_string(number);
    }
};

/// The columns in a text such as `x,y,4-6`. Quotes keep a comma or a number as part of a name.
std::vector<Column> ParseColumnRequests(const std::string& text,
                                        bool hasRanges,
                                        const char* option);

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
                  const Column& request,
                  const std::string& description);

} // namespace ns3::vdb

#endif // VDB_COLUMN_REQUESTS_H
