// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LAYOUT_H
#define VDB_LAYOUT_H

#include "vdb-grid.h"

/// @file
/// What the first lines of a file say about the rest.

namespace ns3::vdb
{

/// A column as the user asks for it.
struct ColumnRequest
{
    std::string name; ///< Empty if asked for by number
    size_t number{0}; ///< From 1
};

/// A column that is read.
struct Column
{
    size_t index;      ///< Of its cell, from 0
    std::string title; ///< For messages
    std::string name;  ///< In the header, if it is known
    std::string label; ///< What each of its cells starts with, as in "ax=12"; usually empty
};

/// How the rows of a file are read.
struct Layout
{
    char separator{NO_SEPARATOR};
    RowWidth width;
    size_t firstRow{0}; ///< Among the lines that were examined
    std::vector<Column> columns;
    std::optional<char> decimalMark; ///< Empty if those lines do not show it
    bool pointMayGroup{false};       ///< There is reason to think that 1.234 could be 1234
    std::vector<std::string> notes;  ///< Choices that the user should know of
};

/// Works out the layout of the file `name`, or throws if that would take a guess.
Layout FindLayout(const std::string& name,
                  const std::vector<TextLine>& lines,
                  const ColumnOptions& options);

/// "name, line N: ", the start of a message.
std::string Locate(const std::string& name, uint64_t line);

} // namespace ns3::vdb

#endif // VDB_LAYOUT_H
