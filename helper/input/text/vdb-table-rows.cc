// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-number-reader.h"
#include "vdb-text-rows.h"

#include <map>
#include <set>

namespace ns3::vdb
{

namespace
{

/// The label that stands in cells of its own before a number: "x:" or "x =".
std::string_view
GetLabelBefore(const std::vector<Cell>& cells, size_t place)
{
    const std::string_view mark = place > 0 && place <= cells.size() ? cells[place - 1].text : "";
    if (mark.empty() || (mark.back() != ':' && mark.back() != '='))
    {
        return {};
    }
    const std::string_view label = mark.size() > 1 ? mark.substr(0, mark.size() - 1)
                                   : place > 1     ? cells[place - 2].text
                                                   : "";
    return !label.empty() && IsLetter(label[0]) ? label : "";
}

/// Throws if a bracket before this place is a cell in some rows and part of a number in others.
void
RequireSteadyBrackets(const std::string& name, const Layout& layout, size_t place)
{
    std::set<bool> standsApart;
    for (const GridRow& row : layout.grid.rows)
    {
        const auto end =
            row.cells.begin() + (row.HasNumber() ? std::min(place + 1, row.cells.size()) : 0);
        const auto last =
            std::find_if(std::make_reverse_iterator(end), row.cells.rend(), [](const Cell& cell) {
                return cell.text.substr(0, 1) == "[";
            });
        if (last != row.cells.rend() && standsApart.insert(last->text.size() == 1).second &&
            standsApart.size() > 1)
        {
            Fail(Locate(name, row.line->number),
                 "padding after '[' moves the numbers to other columns; choose them by their "
                 "label, as LABEL.1");
        }
    }
}

class TableReader
{
  public:
    TableReader(LineReader& lines,
                const Layout& layout,
                std::vector<Column> columns,
                RowSink& sink);
    void Read(const Brackets& brackets);

  private:
    /// What stands around the number in each cell of a column.
    struct Dress
    {
        std::string labelBefore;
        std::string label;
        std::string unit;

        bool operator<(const Dress& other) const
        {
            return std::tie(labelBefore, label, unit) <
                   std::tie(other.labelBefore, other.label, other.unit);
        }
    };

    TextField SplitCell(std::string_view cell) const;
    Dress FindUsualDress(size_t place) const;
    std::optional<BadRow> ParseRow(std::string_view line);
    std::optional<BadRow> ParseCell(size_t column, std::string_view line);
    bool IsLikeHeader() const;

    LineReader& m_lines;
    const Layout& m_layout;
    std::vector<Column> m_columns;
    RowSink& m_sink;
    const VdbTraceOptions& m_options;
    FieldRules m_rules;
    NumberReader m_numbers;
    size_t m_wordColumns; ///< Those before the time
    std::vector<Dress> m_dresses;
    std::vector<char> m_isBare; ///< For each column, whether its dress is empty
    std::vector<Cell> m_cells;
    std::vector<Number> m_row;
};

TableReader::TableReader(LineReader& lines,
                         const Layout& layout,
                         std::vector<Column> columns,
                         RowSink& sink)
    : m_lines(lines),
      m_layout(layout),
      m_columns(std::move(columns)),
      m_sink(sink),
      m_options(sink.GetOptions()),
      m_rules{false, m_options.hex, false},
      m_numbers(sink, m_columns.size()),
      m_wordColumns(m_columns.size() - (Trim(m_options.timeColumn).empty() ? 0 : 1)),
      m_row(m_columns.size())
{
    std::set<size_t> places;
    for (Column& column : m_columns)
    {
        const Dress& dress = m_dresses.emplace_back(FindUsualDress(column.number - 1));
        const std::string& label = dress.label.empty() ? dress.labelBefore : dress.label;
        m_isBare.push_back(label.empty() && dress.unit.empty() && m_isBare.size() < m_wordColumns);
        column.name =
            column.name.empty() && !label.empty() && IsLetter(label[0]) ? label : column.name;
        column.unit = dress.unit;
        places.insert(column.number - 1);
    }
    RequireSteadyBrackets(sink.GetName(), layout, *places.rbegin());
    for (const size_t row : layout.grid.body)
    {
        const std::vector<Cell>& cells = layout.grid.rows[row].cells;
        for (size_t i = 0; i < cells.size() && row >= layout.firstRow; ++i)
        {
            const bool isRead = places.count(i) != 0;
            m_numbers.GetMark().Observe(isRead ? SplitCell(cells[i].text).number
                                               : SplitLabel(cells[i].text).text,
                                        isRead);
        }
    }
    m_numbers.GetMark().Decide(layout.grid.separator);
}

/// A cell that holds no number is returned whole.
TextField
TableReader::SplitCell(std::string_view cell) const
{
    const auto [label, text] = SplitLabel(cell);
    if (ReadNumeral(text, '.', false) || ReadNumeral(text, ',', false) ||
        ReadHex(text, m_rules.isHex))
    {
        return {label, text, {}, !label.empty()};
    }
    return FindOnlyField(cell, m_rules).value_or(TextField{label, text, {}, !label.empty()});
}

TableReader::Dress
TableReader::FindUsualDress(size_t place) const
{
    const Grid& grid = m_layout.grid;
    const bool isDressed = place < grid.kinds.size() && grid.kinds[place] == CellKind::LABELLED;
    std::map<Dress, size_t> votes;
    Dress usual;
    for (const size_t row : grid.body)
    {
        const std::vector<Cell>& cells = grid.rows[row].cells;
        if (row >= m_layout.firstRow && place < cells.size())
        {
            const TextField field = isDressed ? SplitCell(cells[place].text) : TextField();
            const Dress dress{std::string(GetLabelBefore(cells, place)),
                              std::string(field.label),
                              std::string(field.unit)};
            const size_t count = ++votes[dress];
            usual = count > votes[usual] ? dress : usual;
        }
    }
    return usual;
}

std::optional<BadRow>
TableReader::ParseCell(size_t column, std::string_view line)
{
    const size_t place = m_columns[column].number - 1;
    const std::string_view cell =
        place < m_cells.size() ? m_cells[place].text : line.substr(line.size());
    const Dress& dress = m_dresses[column];
    const TextField field = SplitCell(cell);
    Number& number = m_row[column];
    if (column == m_wordColumns)
    {
        const std::string_view start = dress.label.empty() || ReadClock(cell) ? cell : field.number;
        const std::string_view rest = line.substr(start.data() - line.data());
        return m_numbers.ReadTime(field.number, rest, m_lines.GetNumber(), number)
                   ? std::nullopt
                   : std::optional(
                         m_numbers.Explain(m_columns[column], column, field.number, cell));
    }

    const bool hasLabel =
        field.label == dress.label &&
        (dress.labelBefore.empty() || GetLabelBefore(m_cells, place) == dress.labelBefore);
    const std::string& label = dress.label.empty() ? dress.labelBefore : dress.label;
    if (!hasLabel && !label.empty() && !cell.empty())
    {
        BadRow row{Concat("column ",
                          m_columns[column].GetTitle(),
                          " has ",
                          Quote(cell),
                          ", without the label ",
                          Quote(label))};
        std::vector<std::string> names;
        names.reserve(m_wordColumns);
        for (size_t i = 0; i < m_wordColumns; ++i)
        {
            names.push_back(m_columns[i].name);
        }
        row.remedies.push_back({{{"columns", Join(names, ",")}}, "", Remedy::Tier::CERTAIN});
        return row;
    }
    const bool isUsual = hasLabel && field.unit == dress.unit;
    if (auto fault = m_numbers.CheckSign(cell, field.number, m_lines.GetNumber(), isUsual))
    {
        return fault;
    }
    if (isUsual && m_numbers.Read(field.number, column, m_lines.GetNumber(), number))
    {
        return std::nullopt;
    }
    const std::string_view whole = SplitLabel(cell).text;
    BadRow row = m_numbers.Explain(m_columns[column], column, isUsual ? field.number : whole, cell);
    if (hasLabel && !isUsual && !dress.unit.empty() && !cell.empty())
    {
        row.fault = Concat("column ",
                           m_columns[column].GetTitle(),
                           " has ",
                           Quote(cell),
                           ", where other rows have the unit ",
                           Quote(dress.unit));
    }
    return row;
}

std::optional<BadRow>
TableReader::ParseRow(std::string_view line)
{
    SplitCells(line, m_layout.grid.separator, m_cells);
    if (m_cells.size() != m_layout.grid.width.all && !m_options.ragged &&
        !m_layout.grid.width.Fits(m_cells))
    {
        BadRow row{m_layout.CheckWidth(line, m_cells)};
        // A row that was cut may have lost digits of its last cell.
        const size_t cells = CountFilled(m_cells);
        const auto isWhole = [&](const Column& column) { return column.number < cells; };
        if (std::all_of(m_columns.begin(), m_columns.end(), isWhole))
        {
            row.remedies.push_back(
                {{{"ragged", "true"}}, "if such rows have their cells in the same columns"});
        }
        return row;
    }
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        const size_t place = m_columns[i].number - 1;
        if (m_isBare[i] == 0 || place >= m_cells.size() ||
            !m_numbers.ReadPlain(m_cells[place].text, i, m_row[i]))
        {
            if (auto fault = ParseCell(i, line))
            {
                return fault;
            }
        }
    }
    return std::nullopt;
}

/// Whether the line in hand has a different word for each of several columns.
bool
TableReader::IsLikeHeader() const
{
    std::set<std::string_view> names;
    for (const Cell& cell : m_cells)
    {
        if (!cell.text.empty() && (!IsLetter(cell.text[0]) || IsMissingValue(cell.text) ||
                                   !names.insert(cell.text).second))
        {
            return false;
        }
    }
    return names.size() >= std::max<size_t>(m_layout.grid.width.filled, 2) &&
           m_layout.grid.separator != ' ';
}

void
TableReader::Read(const Brackets& brackets)
{
    m_sink.Begin(m_columns, "line");
    for (m_lines.SkipHeader(m_layout.firstRow); m_lines.Next();)
    {
        const std::string_view line = brackets.Drop(m_lines.GetText());
        auto fault = ParseRow(line);
        if (!fault)
        {
            m_sink.Add(m_row, m_lines.GetNumber(), line);
        }
        else if (!m_lines.SkipIfHeader())
        {
            fault->isLikeHeader = IsLikeHeader();
            m_sink.Reject(std::move(*fault), m_lines.GetNumber());
        }
    }
    if (m_numbers.GetMark().Get() == ',')
    {
        m_sink.Note("decimal commas");
    }
    for (size_t i = 0; i < m_wordColumns; ++i)
    {
        const std::string& unit = m_columns[i].unit;
        if (!unit.empty() && unit != ")")
        {
            m_sink.Note(Concat("column ", m_columns[i].GetTitle(), " is in ", Quote(unit)));
        }
    }
    m_sink.NoteSkipped(m_lines.ListSkipped(m_columns[0].isByName));
}

} // namespace

Brackets::Brackets(std::vector<TextLine>& head)
{
    std::set<bool> opensApart;
    std::set<bool> closesApart;
    for (const TextLine& line : head)
    {
        const std::string_view text = Trim(line.text);
        const size_t first = text.find_first_not_of('[');
        const size_t last = text.find_last_not_of("],");
        if (!line.isExcluded && first > 0 && std::any_of(text.begin(), text.end(), IsDigit))
        {
            opensApart.insert(text[first] == ' ');
            closesApart.insert(text[last] == ' ');
            // The first row of an array has a bracket more, or the only one.
            m_dropsOpening = m_dropsOpening || (first > 1 && text[first] != ' ');
        }
    }
    m_dropsOpening = m_dropsOpening || opensApart.size() > 1;
    m_dropsClosing = m_dropsOpening || closesApart.size() > 1;
    for (TextLine& line : head)
    {
        line.text = std::string(Drop(line.text));
    }
}

std::string_view
Brackets::Drop(std::string_view line) const
{
    if (!m_dropsClosing || line.find_first_not_of("[], \t") == std::string_view::npos)
    {
        return line;
    }
    line.remove_prefix(m_dropsOpening ? line.find_first_not_of("[ ") : 0);
    const size_t size = line.find_last_not_of("], ") + 1;
    return line.find(']', size) == std::string_view::npos ? line : line.substr(0, size);
}

void
ReadTableRows(LineReader& lines,
              const Layout& layout,
              const Brackets& brackets,
              std::vector<Column> columns,
              RowSink& sink)
{
    TableReader(lines, layout, std::move(columns), sink).Read(brackets);
}

} // namespace ns3::vdb
