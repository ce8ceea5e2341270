// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_ATTRIBUTE_H
#define VDB_TABLE_ATTRIBUTE_H

#include "ns3/vdb-table.h"

#include <algorithm>
#include <string>

/// @file
/// A table as the value of an attribute, which ConfigStore saves on one line, in double quotes.

namespace ns3::vdb
{

/// The file of a table with only what its draws depend on, with no blanks and in single quotes.
inline std::string
ToAttribute(const VdbTable& table)
{
    VdbProblem problem;
    problem.format = table.GetFormat();
    problem.polarity = table.GetProblem().polarity;
    problem.maxFlips = table.GetProblem().maxFlips;
    problem.draws = table.GetProblem().draws;
    std::string text = table.WithProblem(problem).ToJson();
    const auto isBlank = [](char c) { return c == ' ' || c == '\n'; };
    text.erase(std::remove_if(text.begin(), text.end(), isBlank), text.end());
    std::replace(text.begin(), text.end(), '"', '\'');
    return text;
}

inline VdbTable
FromAttribute(std::string text)
{
    std::replace(text.begin(), text.end(), '\'', '"');
    return VdbTable::FromJson(text, "the attribute's value");
}

} // namespace ns3::vdb

#endif // VDB_TABLE_ATTRIBUTE_H
