// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-separator.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <tuple>

namespace ns3::vdb
{

namespace
{

/// The separator that a first line such as "sep=;" names for Excel.
std::optional<char>
GetDeclaredSeparator(const std::string& line)
{
    const std::string text = FoldCase(line.substr(line[0] == '"' ? 1 : 0, 5));
    const bool isDeclared = text.size() == 5 && text.compare(0, 4, "sep=") == 0;
    return isDeclared ? std::optional(text[4]) : std::nullopt;
}

/// The rows above the first that is typical.
size_t
CountLeadingRows(const Grid& grid)
{
    const auto isTypical = [&grid](const GridRow& row) { return grid.IsTypical(row); };
    return std::find_if(grid.rows.begin(), grid.rows.end(), isTypical) - grid.rows.begin();
}

/// Whether a name for each of several columns stands above the data.
bool
HasFullHeader(const Grid& grid)
{
    const auto isFull = [&grid](const GridRow& row) {
        return !row.isComment && grid.CouldBeHeader(row) && row.kinds.size() >= grid.width.filled;
    };
    return grid.width.filled > 1 &&
           std::any_of(grid.rows.begin(), grid.rows.begin() + CountLeadingRows(grid), isFull);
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

size_t
GetLargestNumber(const std::vector<ColumnRequest>& requests)
{
    size_t largest = 0;
    for (const ColumnRequest& request : requests)
    {
        largest = std::max(largest, request.number);
    }
    return largest;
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
FindBestGrid(const std::vector<TextLine>& lines, const ColumnOptions& options, size_t leastWidth)
{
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

/// The first row in which a comma stands inside a number that has no quotes.
const GridRow*
FindBareComma(const Grid& whole)
{
    for (const size_t i : whole.body)
    {
        const Cell& cell = whole.rows[i].cells[0];
        if (!cell.isQuoted && cell.text.find(',') != std::string_view::npos)
        {
            return &whole.rows[i];
        }
    }
    return nullptr;
}

/// Whether what stands before the commas rises from row to row, as an index or a time does.
bool
StartsWithIndex(const Grid& split)
{
    std::optional<double> last;
    for (const size_t i : split.body)
    {
        const auto value = ToNumber(split.rows[i].cells[0].text);
        if (!value || split.rows[i].cells.size() < 2 || (last && *value <= *last))
        {
            return false;
        }
        last = value;
    }
    return true;
}

/// Whether a row such as "3,05", "-0,5" or a lone "3" speaks against two columns.
bool
HasSignOfOneColumn(const Grid& split)
{
    return std::any_of(split.rows.begin(), split.rows.end(), [](const GridRow& row) {
        return row.HasNumber() && (row.kinds.size() == 1 || row.cells[0].text == "-0" ||
                                   (row.cells[1].text.size() > 1 && row.cells[1].text[0] == '0'));
    });
}

} // namespace

Grid
ChooseSeparator(const std::string& name,
                const std::vector<TextLine>& lines,
                const std::vector<ColumnRequest>& requests,
                const ColumnOptions& options,
                std::vector<std::string>& notes)
{
    const auto given = options.separator ? options.separator : GetDeclaredSeparator(lines[0].text);
    if (given)
    {
        return MakeGrid(lines, *given, options);
    }
    const size_t leastWidth =
        std::max(GetLargestNumber(requests), requests.empty() ? options.count : requests.size());
    Grid best = FindBestGrid(lines, options, leastWidth);
    const GridRow* row = best.separator == NO_SEPARATOR ? FindBareComma(best) : nullptr;
    if (row == nullptr || options.decimalMark)
    {
        return best;
    }

    // Each line reads as one number and as several. One name above them says which.
    Grid split = MakeGrid(lines, ',', options);
    const size_t leading = CountLeadingRows(best);
    const bool isNamed = !requests.empty() && !requests[0].name.empty();
    const bool hasOneName = leading > 0 && leading < lines.size() &&
                            split.rows[leading - 1].kinds.size() == 1 &&
                            lines[leading - 1].number + 1 == lines[leading].number;
    const bool isLikeR =
        StartsWithIndex(split) && (!isNamed || row->line->text.compare(0, 2, "1,") == 0);
    if ((hasOneName || isNamed) && !isLikeR)
    {
        return best;
    }
    const std::string doubt = Concat(Quote(row->line->text), " may be one number or several");
    if (requests.empty() || isNamed || HasSignOfOneColumn(split))
    {
        Fail(Locate(name, row->line->number),
             doubt,
             "; give --decimal comma (or point, if commas group thousands) for one, or "
             "--separator comma and --column for several");
    }
    notes.push_back(Concat("line ",
                           row->line->number,
                           ", ",
                           Quote(row->line->text),
                           ", is read as several columns (--decimal comma reads one number)"));
    return split;
}

} // namespace ns3::vdb
