// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-first-row.h"

#include "vdb-refusal.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// The cells that hold text where the data has numbers or times.
size_t
CountMisplacedWords(const Grid& grid, const GridRow& row)
{
    size_t words = 0;
    for (size_t i = 0; i < std::min(row.kinds.size(), grid.kinds.size()); ++i)
    {
        const bool isText = row.kinds[i] == CellKind::WORD || row.kinds[i] == CellKind::LABELLED;
        const bool wantsDigits = grid.IsNumeric(i) || grid.kinds[i] == CellKind::NUMBER_LIKE;
        words += isText && wantsDigits && row.kinds[i] != grid.kinds[i];
    }
    return words;
}

/// Whether a row that is not typical is more like damaged data than like a title or units.
bool
ResemblesData(const Grid& grid, const GridRow& row)
{
    if (row.isExcluded || row.kinds.empty())
    {
        return !row.isExcluded;
    }
    const bool fits = grid.width.Fits(row.cells);
    const bool opensWithText = row.kinds[0] == CellKind::WORD || row.kinds[0] == CellKind::LABELLED;
    const bool endsLikeData =
        row.Count(CellKind::NUMBER) >= std::max<size_t>(grid.width.filled, 2) &&
        row.kinds.back() == CellKind::NUMBER;
    if (!fits && opensWithText && row.kinds[0] != grid.kinds[0] && !endsLikeData)
    {
        return false;
    }
    const bool labelsAreUsual =
        std::count(grid.kinds.begin(), grid.kinds.end(), CellKind::LABELLED) > 0;
    const size_t numbers = row.Count(CellKind::NUMBER) + row.Count(CellKind::NUMBER_LIKE) +
                           (labelsAreUsual ? row.Count(CellKind::LABELLED) : 0);
    const bool opensAsUsual = fits && row.kinds[0] == grid.kinds[0] && !opensWithText;
    return numbers > 0 && (opensAsUsual || numbers >= CountMisplacedWords(grid, row));
}

/// `later` is where the data may begin if this row is not part of it.
[[noreturn]] void
FailAsUnclear(const std::string& name, const Grid& grid, const GridRow& row, size_t later)
{
    while (later < grid.rows.size() && !grid.IsTypical(grid.rows[later]))
    {
        ++later;
    }
    const uint64_t line = row.line->number;
    const uint64_t next = later < grid.rows.size() ? grid.rows[later].line->number : line + 1;
    throw Refusal(Locate(name, line) + Quote(row.line->text) + " may be data or part of the header",
                  {{{{"firstRow", Concat(next)}}, "if it is not data"},
                   {{{"firstRow", Concat(line)}}, "if it is data"}},
                  "correct it, or start it with # if it is not data");
}

/// The last row of text that spans the columns, above the first typical row.
std::optional<size_t>
GuessHeader(const Grid& grid)
{
    std::optional<size_t> header;
    for (size_t i = 0; i < grid.rows.size() && !grid.IsTypical(grid.rows[i]); ++i)
    {
        const GridRow& row = grid.rows[i];
        const bool spans = row.kinds.size() > 1 || grid.width.filled == 1;
        if (!row.isComment && spans && grid.CouldBeHeader(row) && !ResemblesData(grid, row))
        {
            header = i;
        }
        else if (header && ResemblesData(grid, row) && CountMisplacedWords(grid, row) == 0)
        {
            break;
        }
    }
    return header;
}

} // namespace

size_t
FindFirstRow(const std::string& name,
             const Grid& grid,
             std::optional<size_t> header,
             const ColumnOptions& options)
{
    const auto& rows = grid.rows;
    if (options.firstRow != 0)
    {
        const auto isIncluded = [](const GridRow& row) { return !row.isExcluded; };
        return std::find_if(rows.begin(), rows.end(), isIncluded) - rows.begin();
    }
    header = header ? header : GuessHeader(grid);
    size_t first = header ? *header + 1 : 0;
    for (size_t i = 0; i + 1 < first; ++i)
    {
        if (rows[i].HasNumber() && rows[i].Count(CellKind::NUMBER) == rows[i].kinds.size())
        {
            FailAsUnclear(name, grid, rows[i], first);
        }
    }
    while (first < rows.size() && !grid.IsTypical(rows[first]) && !ResemblesData(grid, rows[first]))
    {
        ++first;
    }
    if (first < rows.size() && (!header || rows[*header].isComment) && !grid.IsTypical(rows[first]))
    {
        const GridRow& row = rows[first];
        if (CountsColumns(row) || CountMisplacedWords(grid, row) > 0)
        {
            FailAsUnclear(name, grid, row, first + 1);
        }
    }
    return first;
}

bool
CountsColumns(const GridRow& row)
{
    const size_t start = row.cells[0].text.empty() ? 1 : 0; // The column of the index has no name.
    for (size_t i = start; i < row.kinds.size(); ++i)
    {
        if (row.cells[i].text != std::to_string(i - start))
        {
            return false;
        }
    }
    return row.kinds.size() > 1;
}

} // namespace ns3::vdb
