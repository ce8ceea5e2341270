// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FIRST_ROWS_H
#define VDB_FIRST_ROWS_H

#include <cstdint>
#include <string>
#include <vector>

/// @file
/// What the first rows of a text show: that they are not all samples of one signal.

namespace ns3::vdb
{

struct FirstRow
{
    uint64_t line;
    std::string text;
    std::vector<double> numbers; ///< Those that are read
};

/// Throws if a word changes from line to line as it does when several sensors take turns.
void RequireOneSensor(const std::string& name, const std::vector<FirstRow>& rows);

/// Throws if rows at the top lie far from all the others, as a header of numbers does. `count` is
/// the least difference that a word shows.
void RequireNoHeader(const std::string& name, const std::vector<FirstRow>& rows, double count);

} // namespace ns3::vdb

#endif // VDB_FIRST_ROWS_H
