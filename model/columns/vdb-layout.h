// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LAYOUT_H
#define VDB_LAYOUT_H

#include "vdb-grid.h"

namespace ns3::vdb
{

/// What the first lines of a file say about the rest.
struct Layout
{
    Grid grid;       ///< Its body has no row above the first
    size_t firstRow; ///< Among the grid's rows

    /// The first row of data that is not damaged.
    const GridRow& GetTypicalRow() const;
    /// For want of a name to look for: the first of the fullest rows of text above the data.
    const GridRow* FindLikelyHeader() const;
    /// Whether the header lacks a name for column 1 and that column names the rows, as R writes.
    bool SkipsRowNames(const GridRow& header) const;
    /// A name for each column; none unless there is a header that plainly matches the rows.
    std::vector<std::string> GuessNames() const;
    /// The columns, from 0, that are meant for numbers. `wanted` settles a doubt.
    std::vector<size_t> FindNumberColumns(size_t wanted) const;
    /// The columns with their numbers, for a message.
    std::string DescribeColumns() const;
    /// What is wrong with the number of cells in a line of data, or nothing.
    std::string CheckWidth(std::string_view line, const std::vector<Cell>& cells) const;
};

/**
 * Finds where the data begins, or throws if that would take a guess.
 *
 * @param header the row that has the names asked for, if any were
 */
Layout FindLayout(const std::string& name,
                  Grid grid,
                  std::optional<size_t> header,
                  const ColumnOptions& options);

/// The text of each cell, with doubled quotes made single.
std::vector<std::string> GetNames(const GridRow& row);

/// "1: 'x', 2: 'y'", shortened if there are many.
std::string ListColumns(const std::vector<std::string>& names);

/// For a message: how to say whether the data begins on a doubtful line or on a later one.
std::string OfferFirstRow(uint64_t doubtfulLine, uint64_t laterLine);

} // namespace ns3::vdb

#endif // VDB_LAYOUT_H
