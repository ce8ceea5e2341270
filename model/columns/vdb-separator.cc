// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-separator.h"

#include <algorithm>
#include <tuple>

namespace ns3::vdb
{

namespace
{

/// Whether a name for each of several columns stands above the data.
bool
HasFullHeader(const Grid& grid)
{
    const auto isFull = [&grid](const GridRow& row) {
        return !row.isComment && grid.CouldBeHeader(row) && row.kinds.size() >= grid.width.filled;
    };
    return grid.width.filled > 1 &&
           std::any_of(grid.rows.begin(), grid.rows.begin() + grid.CountLeadingRows(), isFull);
}

/// How many digits lie in cells that are numbers. A wrong separator spoils some of them.
size_t
CountUsableDigits(const Grid& grid)
{
    size_t digits = 0;
    for (const GridRow& row : grid.rows)
    {
        for (size_t i = 0; i < row.kinds.size() && !row.isExcluded; ++i)
        {
            if (row.kinds[i] == CellKind::NUMBER || row.kinds[i] == CellKind::LABELLED)
            {
                const std::string_view text = SplitLabel(row.cells[i].text).text;
                digits += std::count_if(text.begin(), text.end(), IsDigit);
            }
        }
    }
    return digits;
}

/// Text such as "21 Dec 2026" makes spaces look good. Its letters, or a header, give it away.
bool
OutranksSpaces(const Grid& grid)
{
    if (grid.separator == NO_SEPARATOR || grid.body.empty())
    {
        return false;
    }
    // An e may be an exponent, and a label is no free text.
    const auto isFreeText = [](const Cell& cell) {
        return cell.text.find(' ') != std::string_view::npos &&
               SplitLabel(cell.text).label.empty() &&
               FoldCase(cell.text).find_first_of("abcdfghijklmnopqrstuvwxyz") != std::string::npos;
    };
    const std::vector<Cell>& cells = grid.rows[grid.body.back()].cells;
    return (grid.separator != '\t' && HasFullHeader(grid)) ||
           std::any_of(cells.begin(), cells.end(), isFreeText);
}

/// The best of the separators that split the rows; an earlier one wins a tie.
Grid
FindBestGrid(const std::vector<TextLine>& lines, const ColumnOptions& options)
{
    const size_t leastWidth = options.leastWidth;
    Grid best = MakeGrid(lines, NO_SEPARATOR, options);
    auto bestScore = std::tuple(CountUsableDigits(best), best.width.all >= leastWidth);
    for (const char separator : {'\t', ';', '|', ',', ' '})
    {
        Grid grid = MakeGrid(lines, separator, options);
        const auto score = std::tuple(CountUsableDigits(grid), grid.width.all >= leastWidth);
        const bool isOutranked = separator == ' ' && OutranksSpaces(best);
        const bool isBetter = score > bestScore || (best.separator == NO_SEPARATOR &&
                                                    separator != ' ' && HasFullHeader(grid));
        if (grid.width.all > 1 && isBetter && !isOutranked)
        {
            best = std::move(grid);
            bestScore = score;
        }
    }
    return best;
}

} // namespace

std::optional<char>
GetGivenSeparator(const std::vector<TextLine>& lines, const ColumnOptions& options)
{
    const std::string& line = lines[0].text;
    const std::string text = FoldCase(line.substr(line[0] == '"' ? 1 : 0, 5));
    const bool isDeclared = text.size() == 5 && text.compare(0, 4, "sep=") == 0;
    return !options.separator && isDeclared ? std::optional(text[4]) : options.separator;
}

Grid
ChooseSeparator(const std::vector<TextLine>& lines, const ColumnOptions& options)
{
    if (const auto given = GetGivenSeparator(lines, options))
    {
        return MakeGrid(lines, *given, options);
    }
    // Bare numbers decide. Those with text around them have a say only where bare ones are rare.
    ColumnOptions bare = options;
    bare.holdsNumber = nullptr;
    const Grid best = FindBestGrid(lines, bare);
    if (4 * best.body.size() < lines.size() + 4 && options.holdsNumber)
    {
        Grid other = FindBestGrid(lines, options);
        if (other.body.size() > 2 * best.body.size())
        {
            return other;
        }
    }
    return MakeGrid(lines, best.separator, options);
}

} // namespace ns3::vdb
