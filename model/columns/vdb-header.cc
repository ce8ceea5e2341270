// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-header.h"

#include "../base/vdb-text.h"
#include "vdb-first-row.h"

#include <algorithm>
#include <set>

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_COLUMNS = 1 << 20;

/// The name in a cell, with its doubled quotes made single.
std::string
GetName(const Cell& cell)
{
    std::string name;
    for (size_t i = 0; i < cell.text.size(); ++i)
    {
        name += cell.text[i];
        i += cell.isQuoted && cell.text[i] == '"' ? 1 : 0;
    }
    return name;
}

/// The places of a name: those that match exactly, or failing that in another case.
std::vector<size_t>
FindName(const std::vector<std::string>& names, const std::string& name)
{
    std::vector<size_t> exact;
    std::vector<size_t> folded;
    const std::string foldedName = FoldCase(name);
    for (size_t i = 0; i < names.size(); ++i)
    {
        if (names[i].size() == name.size() && FoldCase(names[i]) == foldedName)
        {
            (names[i] == name ? exact : folded).push_back(i);
        }
    }
    return exact.empty() ? folded : exact;
}

std::vector<std::string>
GetNames(const GridRow& row)
{
    std::vector<std::string> names(row.kinds.size());
    std::transform(row.cells.begin(), row.cells.begin() + names.size(), names.begin(), GetName);
    return names;
}

/// The names that a row of a serial log gives its own numbers: "x=1 y=2", "x: 1 y: 2", "x 1 y 2".
std::vector<std::string>
GetLabels(const GridRow& row)
{
    std::vector<std::string> labels(row.kinds.size());
    for (size_t i = 0; i < labels.size(); ++i)
    {
        if (row.kinds[i] == CellKind::LABELLED)
        {
            labels[i] = SplitLabel(row.cells[i].text).label;
        }
        else if (row.kinds[i] == CellKind::NUMBER && i > 0 && row.kinds[i - 1] == CellKind::WORD)
        {
            const size_t before = i > 1 && row.cells[i - 1].text == "=" ? i - 2 : i - 1;
            const std::string_view text = row.cells[before].text;
            labels[i] = text.substr(0, text.find_last_not_of(":=") + 1);
        }
    }
    return labels;
}

std::string
ListNames(const std::vector<std::string>& names)
{
    constexpr size_t MOST_SHOWN = 12;
    std::vector<std::string> shown;
    for (size_t i = 0; i < names.size() && shown.size() <= MOST_SHOWN; ++i)
    {
        if (!names[i].empty())
        {
            shown.push_back(shown.size() < MOST_SHOWN ? Quote(names[i]) : "...");
        }
    }
    return Join(shown, ", ");
}

/// Finds the header and the columns of one file.
class HeaderReader
{
  public:
    HeaderReader(const std::string& name, const Grid& grid, const ColumnOptions& options)
        : m_name(name),
          m_grid(grid),
          m_options(options)
    {
    }

    void Read(std::vector<ColumnRequest> requests, Layout& layout);

  private:
    std::optional<size_t> FindRowWith(const std::vector<ColumnRequest>& requests) const;
    const GridRow* FindLikelyHeader() const;
    bool IsOneShort(const GridRow& header) const;
    bool HasRowNames(const GridRow& header) const;
    std::vector<std::string> AlignNames(const GridRow& header, Layout& layout) const;
    std::string DescribeColumns() const;
    size_t Resolve(const ColumnRequest& request, const std::vector<std::string>& names) const;
    std::vector<ColumnRequest> ChooseColumns() const;
    const GridRow& GetTypicalRow() const;

    const std::string& m_name;
    const Grid& m_grid;
    const ColumnOptions& m_options;
    size_t m_firstRow{0};
};

/// The row of text with most of the names asked for; of equals, one that spans the columns.
std::optional<size_t>
HeaderReader::FindRowWith(const std::vector<ColumnRequest>& requests) const
{
    std::optional<size_t> best;
    std::pair<size_t, bool> bestScore{0, true};
    std::vector<std::vector<size_t>> bestPlaces;
    const GridRow* rival = nullptr;
    for (size_t i = 0; i < m_grid.rows.size(); ++i)
    {
        const GridRow& row = m_grid.rows[i];
        if (m_grid.IsTypical(row) || (m_options.firstRow != 0 && !row.isExcluded))
        {
            continue;
        }
        const auto names = GetNames(row);
        std::vector<std::vector<size_t>> places;
        const bool spans = names.size() > 1 || m_grid.width.filled == 1;
        std::pair<size_t, bool> score(0, spans && m_grid.CouldBeHeader(row));
        for (const ColumnRequest& request : requests)
        {
            if (!request.name.empty())
            {
                score.first += places.emplace_back(FindName(names, request.name)).empty() ? 0 : 1;
            }
        }
        if (score > bestScore)
        {
            best = i;
            bestScore = score;
            bestPlaces = places;
            rival = nullptr;
        }
        else if (best && score == bestScore && score.second && places != bestPlaces)
        {
            rival = &row;
        }
    }
    if (best && rival != nullptr)
    {
        Fail(Locate(m_name, rival->line->number),
             "the names stand in other columns than on line ",
             m_grid.rows[*best].line->number,
             "; give --column by number");
    }
    return best;
}

/// For want of a name to look for: the first of the fullest rows of text above the data.
const GridRow*
HeaderReader::FindLikelyHeader() const
{
    const GridRow* best = nullptr;
    for (size_t i = 0; i < m_firstRow; ++i)
    {
        const GridRow& row = m_grid.rows[i];
        if (m_grid.CouldBeHeader(row) &&
            (best == nullptr || row.Count(CellKind::WORD) > best->Count(CellKind::WORD)))
        {
            best = &row;
        }
    }
    return best;
}

bool
HeaderReader::IsOneShort(const GridRow& header) const
{
    // An empty cell at the end may be a column or a spare separator. R's quotes tell which.
    const GridRow& row = GetTypicalRow();
    bool isQuotedAsByR = false;
    for (size_t i = 1; i < row.kinds.size() && row.cells[0].isQuoted; ++i)
    {
        isQuotedAsByR =
            isQuotedAsByR || (row.kinds[i] == CellKind::NUMBER && !row.cells[i].isQuoted);
    }
    const bool lacksName = header.kinds.size() + 1 == m_grid.width.filled;
    const bool lacksCell = header.cells.size() < m_grid.width.all;
    return (lacksName && lacksCell) ||
           ((lacksName || header.cells.size() + 1 == m_grid.width.all) && isQuotedAsByR &&
            IsDigits(row.cells[0].text));
}

/// Whether each row starts as R writes it: with its own name in quotes, or with its number.
bool
HeaderReader::HasRowNames(const GridRow& header) const
{
    std::set<std::string_view> seen;
    bool areQuoted = header.cells[0].isQuoted;
    bool areCounted = true;
    double last = -1;
    for (const size_t i : m_grid.body)
    {
        const Cell& cell = m_grid.rows[i].cells[0];
        if (i >= m_firstRow)
        {
            const double number = IsDigits(cell.text) ? ToNumber(cell.text).value_or(-1) : -1;
            areQuoted = areQuoted && cell.isQuoted && seen.insert(cell.text).second;
            areCounted = areCounted && number >= 0 && (last < 0 || number == last + 1);
            last = number;
        }
    }
    return areQuoted || areCounted;
}

/// A name for each cell of a row of data.
std::vector<std::string>
HeaderReader::AlignNames(const GridRow& header, Layout& layout) const
{
    auto names = GetNames(header);
    if (IsOneShort(header) && HasRowNames(header))
    {
        names.insert(names.begin(), "");
        layout.notes.emplace_back("the header is one name short, so column 1 names the rows");
    }
    else if (!m_grid.width.Fits(header.cells) && !m_options.allowsRaggedRows &&
             (names.size() < m_grid.width.filled || names.size() > m_grid.width.all))
    {
        Fail(Locate(m_name, header.line->number),
             Concat("the header has ", names.size(), " names for ", m_grid.width.filled),
             " columns; give --column by number, or --ragged if the names start at column 1");
    }
    else if (header.cells.size() + 1 == m_grid.width.all && m_grid.body.size() > 1 &&
             HasRowNames(header))
    {
        layout.notes.emplace_back(
            "the empty cell that ends each row is taken for a spare separator (if column 1 names "
            "the rows, give --column by number)");
    }
    return names;
}

const GridRow&
HeaderReader::GetTypicalRow() const
{
    const auto first = std::lower_bound(m_grid.body.begin(), m_grid.body.end(), m_firstRow);
    const auto found = std::find_if(first, m_grid.body.end(), [this](size_t i) {
        return m_grid.IsTypical(m_grid.rows[i]);
    });
    return m_grid.rows[found == m_grid.body.end() ? m_firstRow : *found];
}

std::string
HeaderReader::DescribeColumns() const
{
    const GridRow* header = FindLikelyHeader();
    const GridRow& row = GetTypicalRow();
    return header != nullptr
               ? Concat("line ", header->line->number, " names ", ListNames(GetNames(*header)))
               : Concat("line ", row.line->number, " has ", ListNames(GetNames(row)));
}

size_t
HeaderReader::Resolve(const ColumnRequest& request, const std::vector<std::string>& names) const
{
    if (request.name.empty())
    {
        if (request.number > m_grid.width.all && !m_options.allowsRaggedRows)
        {
            Fail(m_name,
                 Concat(" has no column ", request.number, ", only ", m_grid.width.filled),
                 ": ",
                 DescribeColumns());
        }
        return request.number - 1;
    }
    const auto places = FindName(names, request.name);
    if (places.empty())
    {
        Fail(m_name, " has no column ", Quote(request.name), ": ", DescribeColumns());
    }
    if (places.size() > 1)
    {
        Fail(m_name,
             Concat(": columns ", places[0] + 1, " and ", places[1] + 1, " are both named "),
             Quote(request.name),
             "; give --column by number");
    }
    return places[0];
}

/// The columns that are meant for numbers, if there are just as many as are wanted.
std::vector<ColumnRequest>
HeaderReader::ChooseColumns() const
{
    const GridRow* header = FindLikelyHeader();
    const GridRow& row = GetTypicalRow();
    const size_t width =
        std::max(m_grid.width.filled, header != nullptr ? header->kinds.size() : 0);
    const bool skipsFirst = m_options.count > 1 && width > m_options.count && header != nullptr &&
                            (IsOneShort(*header) || header->cells[0].text.empty()) &&
                            HasRowNames(*header);
    std::vector<ColumnRequest> chosen;
    for (size_t i = skipsFirst ? 1 : 0; i < width; ++i)
    {
        const CellKind kind = i < m_grid.kinds.size() ? m_grid.kinds[i] : CellKind::EMPTY;
        const std::string_view text = i < row.cells.size() ? row.cells[i].text : "";
        const bool isTime =
            text.find_first_of(":/") != text.npos || std::count(text.begin(), text.end(), '-') > 1;
        const bool isLabel = kind == CellKind::WORD ||
                             (kind == CellKind::NUMBER_LIKE && isTime && !IsMissingValue(text)) ||
                             (kind == CellKind::EMPTY && header == nullptr);
        if (!isLabel || width == m_options.count)
        {
            chosen.push_back({"", i + 1});
        }
    }
    if (chosen.size() != m_options.count)
    {
        Fail(m_name,
             Concat(" has ", chosen.size(), chosen.size() == 1 ? " column" : " columns"),
             " of numbers: ",
             DescribeColumns(),
             m_options.Advise("choose with --column", Concat("it must have ", m_options.count)));
    }
    return chosen;
}

void
HeaderReader::Read(std::vector<ColumnRequest> requests, Layout& layout)
{
    // A name with a comma in it needs no quotes when it is the only one.
    const ColumnRequest whole{std::string(Trim(m_options.columns)), 0};
    if (requests.size() > 1 && FindRowWith({whole}))
    {
        requests = {whole};
    }
    auto header = FindRowWith(requests);
    if (header && m_grid.rows[*header].HasNumber() && !requests[0].name.empty() &&
        !FindName(GetLabels(m_grid.rows[m_grid.body.back()]), requests[0].name).empty())
    {
        header.reset(); // A damaged row of a log, with the labels that every row has.
    }
    m_firstRow = FindFirstRow(m_name, m_grid, header, m_options);
    if (m_firstRow == m_grid.rows.size())
    {
        Fail(m_name, " has no rows of numbers below its header");
    }
    layout.firstRow = m_firstRow;

    const GridRow& row = GetTypicalRow();
    const auto names = header ? AlignNames(m_grid.rows[*header], layout) : GetLabels(row);
    const GridRow* likely = FindLikelyHeader();
    const bool isAligned = !header && likely != nullptr && m_grid.width.Fits(likely->cells);
    const auto known = isAligned ? GetNames(*likely) : names;
    for (const ColumnRequest& request : requests.empty() ? ChooseColumns() : requests)
    {
        const size_t i = Resolve(request, names);
        const bool isLabelled = i < row.kinds.size() && row.kinds[i] == CellKind::LABELLED;
        layout.columns.push_back(
            {i,
             request.name.empty() ? std::to_string(i + 1) : Quote(names[i]),
             i < known.size() ? known[i] : "",
             std::string(isLabelled ? SplitLabel(row.cells[i].text).label : "")});
    }
}

} // namespace

std::vector<ColumnRequest>
ParseColumnRequests(const std::string& text)
{
    std::vector<ColumnRequest> requests;
    if (Trim(text).empty())
    {
        return requests;
    }
    std::vector<Cell> cells;
    SplitCells(text, ',', cells);
    for (const Cell& cell : cells)
    {
        if (cell.text.empty())
        {
            Fail("--column: ", Quote(text), " has an empty name");
        }
        const bool isNumber = !cell.isQuoted && IsDigits(cell.text);
        requests.push_back({isNumber ? "" : GetName(cell),
                            isNumber ? ParseCount(cell.text, "--column", 1, MOST_COLUMNS) : 0});
    }
    return requests;
}

void
ReadHeader(const std::string& name,
           const Grid& grid,
           const std::vector<ColumnRequest>& requests,
           const ColumnOptions& options,
           Layout& layout)
{
    HeaderReader(name, grid, options).Read(requests, layout);
}

} // namespace ns3::vdb
