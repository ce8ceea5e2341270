// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-layout.h"

#include "vdb-messages.h"

#include <algorithm>
#include <set>

namespace ns3::vdb
{

namespace
{

bool
IsOneShort(const Layout& layout, const GridRow& header)
{
    // An empty cell at the end may be a column or a spare separator. R's quotes tell which.
    const GridRow& row = layout.GetTypicalRow();
    const RowWidth& width = layout.grid.width;
    bool isQuotedAsByR = false;
    for (size_t i = 1; i < row.kinds.size() && row.cells[0].isQuoted; ++i)
    {
        isQuotedAsByR =
            isQuotedAsByR || (row.kinds[i] == CellKind::NUMBER && !row.cells[i].isQuoted);
    }
    const bool lacksName = header.kinds.size() + 1 == width.filled;
    const bool lacksCell = header.cells.size() < width.all;
    return (lacksName && lacksCell) || ((lacksName || header.cells.size() + 1 == width.all) &&
                                        isQuotedAsByR && IsDigits(row.cells[0].text));
}

/// Whether each row starts with its own name in quotes, or with its number.
bool
HasRowNames(const Layout& layout, const GridRow& header)
{
    std::set<std::string_view> seen;
    bool areQuoted = header.cells[0].isQuoted;
    bool areCounted = true;
    double last = -1;
    for (const size_t i : layout.grid.body)
    {
        const Cell& cell = layout.grid.rows[i].cells[0];
        const double number = IsDigits(cell.text) ? ToNumber(cell.text).value_or(-1) : -1;
        areQuoted = areQuoted && cell.isQuoted && seen.insert(cell.text).second;
        areCounted = areCounted && number >= 0 && (last < 0 || number == last + 1);
        last = number;
    }
    return areQuoted || areCounted;
}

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

/// Whether the cells are 0, 1, 2 and so on.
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

/// `later` is where the data may begin if this row is not part of it.
[[noreturn]] void
FailAsUnclear(const std::string& name, const Grid& grid, size_t row, size_t later, bool isTrace)
{
    while (later < grid.rows.size() && !grid.IsTypical(grid.rows[later]))
    {
        ++later;
    }
    const TextLine& line = *grid.rows[row].line;
    const uint64_t next =
        later < grid.rows.size() ? grid.rows[later].line->number : line.number + 1;
    Fail(Locate(name, line.number) + Quote(line.text) + " may be data or part of the header; ",
         isTrace ? OfferFirstRow(line.number, next) : "correct it, or start it with #");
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

/// The row at which the data begins, even if it is damaged. Throws if it could be a header too.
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
            FailAsUnclear(name, grid, i, first, options.isTrace);
        }
    }
    while (first < rows.size() && !grid.IsTypical(rows[first]) && !ResemblesData(grid, rows[first]))
    {
        ++first;
    }
    // Under a header, an odd row is bad data. But 0,1,2 is how pandas names columns that have no
    // name.
    if (first < rows.size() && (!header || rows[*header].isComment))
    {
        const bool isOdd = !grid.IsTypical(rows[first]);
        if ((isOdd && CountMisplacedWords(grid, rows[first]) > 0) ||
            ((isOdd || (options.isTrace && first == 0)) && CountsColumns(rows[first])))
        {
            FailAsUnclear(name, grid, first, first + 1, options.isTrace);
        }
    }
    return first;
}

} // namespace

const GridRow&
Layout::GetTypicalRow() const
{
    const auto found = std::find_if(grid.body.begin(), grid.body.end(), [this](size_t i) {
        return grid.IsTypical(grid.rows[i]);
    });
    return grid.rows[found == grid.body.end() ? firstRow : *found];
}

const GridRow*
Layout::FindLikelyHeader() const
{
    const GridRow* best = nullptr;
    for (size_t i = 0; i < firstRow; ++i)
    {
        const GridRow& row = grid.rows[i];
        if (grid.CouldBeHeader(row) &&
            (best == nullptr || row.Count(CellKind::WORD) > best->Count(CellKind::WORD)))
        {
            best = &row;
        }
    }
    return best;
}

bool
Layout::SkipsRowNames(const GridRow& header) const
{
    return IsOneShort(*this, header) && HasRowNames(*this, header);
}

std::vector<std::string>
Layout::GuessNames() const
{
    const GridRow* header = FindLikelyHeader();
    if (header == nullptr || header->Count(CellKind::NUMBER) > 0)
    {
        return {};
    }
    auto names = GetNames(*header);
    if (SkipsRowNames(*header))
    {
        names.insert(names.begin(), "");
        return names;
    }
    return grid.width.Fits(header->cells) ? names : std::vector<std::string>();
}

std::vector<size_t>
Layout::FindNumberColumns(size_t wanted) const
{
    const GridRow* header = FindLikelyHeader();
    const GridRow& row = GetTypicalRow();
    const size_t width = std::max(grid.width.filled, header != nullptr ? header->kinds.size() : 0);
    const bool skipsFirst = wanted > 1 && width > wanted && header != nullptr &&
                            (IsOneShort(*this, *header) || header->cells[0].text.empty()) &&
                            HasRowNames(*this, *header);
    std::vector<size_t> columns;
    for (size_t i = skipsFirst ? 1 : 0; i < width; ++i)
    {
        const CellKind kind = i < grid.kinds.size() ? grid.kinds[i] : CellKind::EMPTY;
        const std::string_view text = i < row.cells.size() ? row.cells[i].text : "";
        const bool isTime =
            text.find_first_of(":/") != text.npos || std::count(text.begin(), text.end(), '-') > 1;
        const bool isLabel = kind == CellKind::WORD ||
                             (kind == CellKind::NUMBER_LIKE && isTime && !IsMissingValue(text)) ||
                             (kind == CellKind::EMPTY && header == nullptr);
        if (!isLabel || width == wanted)
        {
            columns.push_back(i);
        }
    }
    return columns;
}

std::string
Layout::DescribeColumns() const
{
    const auto names = GuessNames();
    const GridRow* header = FindLikelyHeader();
    if (!names.empty())
    {
        return Concat("line ", header->line->number, " names ", ListColumns(names));
    }
    const GridRow& row = GetTypicalRow();
    return Concat("line ", row.line->number, " has ", ListColumns(GetNames(row))) +
           (header != nullptr ? ", under " + Quote(header->line->text) : "");
}

std::string
Layout::CheckWidth(std::string_view line, const std::vector<Cell>& cells) const
{
    return grid.width.Fits(cells) ? ""
                                  : Concat(Quote(line),
                                           " has ",
                                           CountOf(CountFilled(cells), "cell"),
                                           " where other rows have ",
                                           grid.width.filled);
}

Layout
FindLayout(const std::string& name,
           Grid grid,
           std::optional<size_t> header,
           const ColumnOptions& options)
{
    if (grid.body.empty())
    {
        const TextLine& last = *grid.rows.back().line; // It is the least likely to be a title.
        Fail(Concat(name, " has no rows of numbers up to line ", last.number, ", which is "),
             Quote(last.text),
             options.isTrace ? Spell("; see {firstRow}, {separator} and {hex}") : "");
    }
    const size_t firstRow = FindFirstRow(name, grid, header, options);
    if (firstRow == grid.rows.size())
    {
        Fail(name, " has no rows of numbers below its header");
    }
    grid.body.erase(grid.body.begin(),
                    std::lower_bound(grid.body.begin(), grid.body.end(), firstRow));
    return {std::move(grid), firstRow};
}

std::vector<std::string>
GetNames(const GridRow& row)
{
    std::vector<std::string> names(row.kinds.size());
    std::transform(row.cells.begin(), row.cells.begin() + names.size(), names.begin(), Unquote);
    return names;
}

std::string
ListColumns(const std::vector<std::string>& names)
{
    constexpr size_t MOST_SHOWN = 20;
    std::vector<std::string> shown;
    for (size_t i = 0; i < names.size() && shown.size() <= MOST_SHOWN; ++i)
    {
        if (!names[i].empty())
        {
            shown.push_back(shown.size() < MOST_SHOWN ? Concat(i + 1, ": ", Quote(names[i]))
                                                      : "...");
        }
    }
    return Join(shown, ", ");
}

std::string
OfferFirstRow(uint64_t doubtfulLine, uint64_t laterLine)
{
    return Concat("give ", TraceOption("firstRow", Concat(laterLine)), " if it is not data, or ") +
           Concat(TraceOption("firstRow", Concat(doubtfulLine)), " if it is");
}

} // namespace ns3::vdb
