// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-grid.h"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

namespace ns3::vdb
{

namespace
{

/// "12x4" and "10:30:00" do; "3-axis logger" and the unit "1/s" do not.
bool
StartsLikeNumber(std::string_view text)
{
    const size_t first = text.find_first_not_of("+-.,(<>~\"'");
    const bool isUnit = text.size() > 2 && text.substr(0, 2) == "1/" && !IsDigit(text[2]);
    if (first == std::string_view::npos || !IsDigit(text[first]) || isUnit)
    {
        return false;
    }
    const std::string rest = FoldCase(text.substr(std::min(text.find(' '), text.size())));
    const auto isLetter = [](char c, char) { return c >= 'a' && c <= 'z'; };
    return std::search_n(rest.begin(), rest.end(), 4, 'a', isLetter) == rest.end();
}

/// "about 1.5" is one, and so is a number in full-width digits; "Channel 1" is not.
bool
IsDamagedNumber(std::string_view text)
{
    if (text >= "\xEF\xBC\x8B" && text < "\xEF\xBC\x9A")
    {
        return true;
    }
    const size_t space = text.find(' ');
    const std::string_view rest = space == text.npos ? "" : text.substr(space + 1);
    return !IsDigits(rest) && ReadNumeral(rest, '.', false);
}

CellKind
Classify(std::string_view cell, const ColumnOptions& options)
{
    if (cell.empty())
    {
        return CellKind::EMPTY;
    }
    const auto [label, text] = SplitLabel(cell);
    if (ReadNumeral(text, '.', !options.isTrace) || ReadNumeral(text, ',', !options.isTrace) ||
        (options.isOtherNumber && options.isOtherNumber(text)))
    {
        return label.empty() ? CellKind::NUMBER : CellKind::LABELLED;
    }
    const bool isLikeNumber =
        IsMissingValue(text) || StartsLikeNumber(cell) || IsDamagedNumber(cell);
    return isLikeNumber ? CellKind::NUMBER_LIKE : CellKind::WORD;
}

GridRow
MakeRow(const TextLine& line, char separator, const ColumnOptions& options)
{
    const auto comment = GetComment(line.text);
    GridRow row{&line, comment.has_value(), line.isExcluded, {}, {}};
    SplitCells(comment.value_or(line.text), separator, row.cells);
    row.kinds.resize(CountFilled(row.cells));
    for (size_t i = 0; i < row.kinds.size(); ++i)
    {
        row.kinds[i] = Classify(row.cells[i].text, options);
    }
    return row;
}

/// A title such as "Rate: 100 Hz" holds a number too, so only a column of such cells is data.
void
MarkNumbersInText(std::vector<GridRow>& rows, const ColumnOptions::CellTest& holdsNumber)
{
    std::map<size_t, std::vector<GridRow*>> holders;
    std::map<size_t, size_t> bare;
    size_t rowsWithNumbers = 0;
    for (GridRow& row : rows)
    {
        bool hasNumber = row.HasNumber();
        for (size_t i = 0; i < row.kinds.size() && !row.isExcluded; ++i)
        {
            if (row.kinds[i] == CellKind::NUMBER || row.kinds[i] == CellKind::LABELLED)
            {
                ++bare[i];
            }
            else if (holdsNumber(row.cells[i].text))
            {
                holders[i].push_back(&row);
                hasNumber = true;
            }
        }
        rowsWithNumbers += hasNumber;
    }
    for (const auto& [column, found] : holders)
    {
        if (found.size() > bare[column] && 2 * found.size() > rowsWithNumbers)
        {
            for (GridRow* row : found)
            {
                row->kinds[column] = CellKind::LABELLED;
            }
        }
    }
}

/// The vote of a row. Later rows count double, since details of the export come first.
size_t
GetWeight(size_t row, size_t rows)
{
    return 2 * row + 1 >= rows ? 2 : 1;
}

RowWidth
FindWidth(const std::vector<GridRow>& rows)
{
    std::map<size_t, size_t> votes;
    RowWidth width;
    for (size_t i = 0; i < rows.size(); ++i)
    {
        if (rows[i].HasNumber())
        {
            const size_t cells = rows[i].cells.size();
            votes[cells] += GetWeight(i, rows.size());
            width.all = votes[cells] > votes[width.all] ? cells : width.all;
        }
    }
    for (const GridRow& row : rows)
    {
        if (row.HasNumber() && row.cells.size() == width.all)
        {
            width.filled = std::max(width.filled, row.kinds.size());
        }
    }
    return width;
}

CellKind
FindUsualKind(const Grid& grid, size_t column)
{
    std::array<size_t, 5> votes{};
    for (const size_t i : grid.body)
    {
        const auto& kinds = grid.rows[i].kinds;
        const CellKind kind = column < kinds.size() ? kinds[column] : CellKind::EMPTY;
        votes[static_cast<size_t>(kind)] += GetWeight(i, grid.rows.size());
    }
    // Gaps do not change what a column is for.
    const auto most = std::max_element(votes.begin() + 1, votes.end());
    return *most == 0 ? CellKind::EMPTY : static_cast<CellKind>(most - votes.begin());
}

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

size_t
GridRow::Count(CellKind kind) const
{
    return std::count(kinds.begin(), kinds.end(), kind);
}

bool
GridRow::HasNumber() const
{
    return !isExcluded && Count(CellKind::NUMBER) + Count(CellKind::LABELLED) > 0;
}

bool
RowWidth::Fits(const std::vector<Cell>& cells) const
{
    return cells.size() == all || (cells.size() >= filled && CountFilled(cells) <= filled);
}

bool
Grid::IsNumeric(size_t column) const
{
    return column < kinds.size() &&
           (kinds[column] == CellKind::NUMBER || kinds[column] == CellKind::LABELLED);
}

bool
Grid::IsTypical(const GridRow& row) const
{
    if (!row.HasNumber() || !width.Fits(row.cells))
    {
        return false;
    }
    for (size_t i = 0; i < kinds.size(); ++i)
    {
        const CellKind kind = i < row.kinds.size() ? row.kinds[i] : CellKind::EMPTY;
        if (IsNumeric(i) ? kind != kinds[i]
                         : kinds[i] == CellKind::NUMBER_LIKE && kind == CellKind::WORD)
        {
            return false;
        }
    }
    return true;
}

size_t
Grid::CountLeadingRows() const
{
    const auto isTypical = [this](const GridRow& row) { return IsTypical(row); };
    return std::find_if(rows.begin(), rows.end(), isTypical) - rows.begin();
}

bool
Grid::CouldBeHeader(const GridRow& row) const
{
    const size_t names = row.kinds.size();
    return !row.HasNumber() && row.Count(CellKind::WORD) > row.Count(CellKind::NUMBER_LIKE) &&
           row.kinds[0] != CellKind::NUMBER_LIKE && names + 1 >= width.filled && names <= width.all;
}

Grid
MakeGrid(const std::vector<TextLine>& lines, char separator, const ColumnOptions& options)
{
    Grid grid{separator, {}, {}, {}, {}};
    for (const TextLine& line : lines)
    {
        grid.rows.push_back(MakeRow(line, separator, options));
    }
    if (options.holdsNumber)
    {
        MarkNumbersInText(grid.rows, options.holdsNumber);
    }
    grid.width = FindWidth(grid.rows);
    for (size_t i = 0; i < grid.rows.size(); ++i)
    {
        if (grid.rows[i].HasNumber() && grid.width.Fits(grid.rows[i].cells))
        {
            grid.body.push_back(i);
        }
    }
    for (size_t column = 0; column < grid.width.filled; ++column)
    {
        grid.kinds.push_back(FindUsualKind(grid, column));
    }
    return grid;
}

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
