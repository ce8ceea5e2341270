// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GRID_H
#define VDB_GRID_H

#include "vdb-cells.h"

#include <cstdint>
#include <functional>

/// @file
/// The first lines of a file, split into cells, and the shape that its rows of data have.

namespace ns3::vdb
{

/// What is known of a file of columns before it is read.
struct ColumnOptions
{
    using CellTest = std::function<bool(std::string_view)>;

    size_t leastWidth{1};          ///< The columns that are needed
    std::optional<char> separator; ///< As SplitCells() takes it
    uint64_t firstRow{0};          ///< The line on which the data begins; 0 to find it
    std::string where;             ///< What a line of data contains
    /// It is read with VdbTraceOptions, which messages may then name, and an indented "x: 1" under
    /// "push:" becomes "push.x: 1". In other files, 22/30 is a number.
    bool isTrace{false};
    CellTest isOtherNumber; ///< Knows numbers that are not decimal; may be empty
    CellTest holdsNumber;   ///< Knows a number with text around it; may be empty
};

/// A line that is not empty.
struct TextLine
{
    uint64_t number;
    std::string text;
    bool isExcluded;   ///< A comment, or a line that the options say is not data
    bool isCut{false}; ///< As TextInput has it
};

/// What a cell holds.
enum class CellKind
{
    EMPTY,
    NUMBER,
    LABELLED,    ///< "ax=12"; also "(12" or "12 mV", in a column of such cells
    NUMBER_LIKE, ///< A time, a missing value or a damaged number
    WORD
};

/// A line in cells. It points into its TextLine.
struct GridRow
{
    const TextLine* line;
    bool isComment;  ///< Then the cells are those after the mark
    bool isExcluded; ///< As its line
    std::vector<Cell> cells;
    std::vector<CellKind> kinds; ///< Up to the last cell that is not empty

    size_t Count(CellKind kind) const;
    /// Whether it is not excluded, and has a number with or without a label.
    bool HasNumber() const;
};

/// How many cells a row of data has.
struct RowWidth
{
    size_t filled{0}; ///< Without empty cells at the end
    size_t all{0};    ///< With them

    /// Whether a row has this width, give or take separators at its end.
    bool Fits(const std::vector<Cell>& cells) const;
};

/// The lines under one separator.
struct Grid
{
    char separator;
    std::vector<GridRow> rows;
    RowWidth width;              ///< All zero if no row has a number
    std::vector<CellKind> kinds; ///< What each column usually holds
    std::vector<size_t> body;    ///< The rows that have a number and that width

    /// Whether the column usually holds a number, with or without a label.
    bool IsNumeric(size_t column) const;
    /// Whether the row has the usual width, and numbers where they usually are.
    bool IsTypical(const GridRow& row) const;
    /// The rows above the first that is typical.
    size_t CountLeadingRows() const;
    /// Whether the row is text, with a cell for each column or for all but one.
    bool CouldBeHeader(const GridRow& row) const;
};

/// Splits the lines. Those that are excluded have no say in the shape.
Grid MakeGrid(const std::vector<TextLine>& lines, char separator, const ColumnOptions& options);

/// The separator that the options name, or that a first line such as "sep=;" names for Excel.
std::optional<char> GetGivenSeparator(const std::vector<TextLine>& lines,
                                      const ColumnOptions& options);

/// The lines split by that separator, or else by the one that makes most sense of them.
Grid ChooseSeparator(const std::vector<TextLine>& lines, const ColumnOptions& options);

} // namespace ns3::vdb

#endif // VDB_GRID_H
