// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-row-reader.h"

#include <algorithm>
#include <array>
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

class TableReader : RowReader
{
  public:
    TableReader(LineReader& lines,
                const Layout& layout,
                std::vector<Column> columns,
                RowSink& sink);
    void Read(const Brackets& brackets);

  private:
    /// What stands around the number in each cell of a column, as views into the first lines.
    struct Dress
    {
        std::string_view labelBefore;
        std::string_view label;
        std::string_view unit;
    };

    TextField SplitCell(std::string_view cell) const;
    Dress FindUsualDress(size_t place) const;
    bool ParsePlainRow(std::string_view line);
    std::string ParseRow(std::string_view line);
    std::string ParseCell(size_t column, std::string_view line);

    const Layout& m_layout;
    std::vector<Dress> m_dresses;
    /// For each cell, the column that it is read as, or SIZE_MAX. Empty if no row can be plain.
    std::vector<size_t> m_columnByPlace;
    std::array<bool, 256> m_endsPlainCell{};
    std::vector<Cell> m_cells;
};

TableReader::TableReader(LineReader& lines,
                         const Layout& layout,
                         std::vector<Column> columns,
                         RowSink& sink)
    : RowReader(lines, std::move(columns), sink),
      m_layout(layout),
      m_columnByPlace(layout.grid.width.all, SIZE_MAX)
{
    std::set<size_t> places;
    for (Column& column : m_columns)
    {
        const Dress& dress = m_dresses.emplace_back(FindUsualDress(column.number - 1));
        const std::string_view label = dress.label.empty() ? dress.labelBefore : dress.label;
        column.name = column.name.empty() && !label.empty() && IsLetter(label[0])
                          ? std::string(label)
                          : column.name;
        column.unit = dress.unit;
        if (places.insert(column.number - 1).second && column.number <= m_columnByPlace.size() &&
            label.empty() && dress.unit.empty())
        {
            m_columnByPlace[column.number - 1] = m_dresses.size() - 1;
        }
        else
        {
            m_columnByPlace.clear();
        }
    }
    for (const char c : {layout.grid.separator, '"', '#', '\t', '\0'})
    {
        m_endsPlainCell[c] = true;
    }
    RequireSteadyBrackets(sink.name, layout, *places.rbegin());
    for (const size_t row : layout.grid.body)
    {
        const std::vector<Cell>& cells = layout.grid.rows[row].cells;
        for (size_t i = 0; i < cells.size(); ++i)
        {
            const bool isRead = places.count(i) != 0;
            m_mark.Observe(isRead ? SplitCell(cells[i].text).number
                                  : SplitLabel(cells[i].text).text,
                           isRead);
        }
    }
    m_mark.Decide(layout.grid.separator);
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
    std::map<std::array<std::string_view, 3>, size_t> votes;
    std::array<std::string_view, 3> usual;
    for (const size_t row : grid.body)
    {
        if (const std::vector<Cell>& cells = grid.rows[row].cells; place < cells.size())
        {
            const TextField field = isDressed ? SplitCell(cells[place].text) : TextField();
            const std::array dress{GetLabelBefore(cells, place), field.label, field.unit};
            const size_t count = ++votes[dress];
            usual = count > votes[usual] ? dress : usual;
        }
    }
    return {usual[0], usual[1], usual[2]};
}

std::string
TableReader::ParseCell(size_t column, std::string_view line)
{
    const size_t place = m_columns[column].number - 1;
    const std::string_view cell =
        place < m_cells.size() ? m_cells[place].text : line.substr(line.size());
    const Dress& dress = m_dresses[column];
    const std::string_view label = dress.label.empty() ? dress.labelBefore : dress.label;
    Number& number = m_row[column];
    const bool isBare = label.empty() && dress.unit.empty() && column < m_timeColumn;
    if (isBare && ReadPlain(column, cell.data(), cell.data() + cell.size(), '\n'))
    {
        return "";
    }
    const TextField field = SplitCell(cell);
    if (column == m_timeColumn)
    {
        const std::string_view start = dress.label.empty() || ReadClock(cell) ? cell : field.number;
        std::string fault = ReadTime(start, field.number);
        // The date of a time of day may stand in the cell before it.
        const bool lacksDate = number.isClock && number.day == 0 && place > 0 &&
                               place < m_cells.size() &&
                               m_cells[place - 1].text.find(':') == cell.npos;
        if (const auto date = lacksDate ? ReadClock(m_cells[place - 1].text) : std::nullopt)
        {
            number = {number.value, false, true, date->isDayUnclear, date->day};
        }
        return fault;
    }

    const bool hasLabel =
        field.label == dress.label &&
        (dress.labelBefore.empty() || GetLabelBefore(m_cells, place) == dress.labelBefore);
    const bool isUsual = hasLabel && field.unit == dress.unit;
    RequirePlainSign(cell, field.number);
    if (isUsual && ReadNumber(column, field.number))
    {
        return "";
    }
    const std::string_view whole = SplitLabel(cell).text;
    if (!isUsual && !cell.empty() && !(hasLabel && ReadHex(whole, true)) &&
        !(hasLabel ? dress.unit : label).empty())
    {
        return "column " + m_columns[column].GetTitle() + " has " + Quote(cell) +
               (hasLabel ? ", where other rows have the unit " + Quote(dress.unit)
                         : ", without the label " + Quote(label) +
                               Spell("; choose by label with {columns}"));
    }
    return Explain(column, isUsual ? field.number : whole, cell);
}

/// The quick way, in one pass, for a row of the usual width whose chosen cells are bare decimals.
bool
TableReader::ParsePlainRow(std::string_view line)
{
    const char separator = m_layout.grid.separator;
    const char* next = line.data();
    const char* end = next + line.size() - (line.back() == ';' && separator != ';' ? 1 : 0);
    for (const size_t& column : m_columnByPlace)
    {
        while (next != end && *next == ' ')
        {
            ++next;
        }
        if (column != SIZE_MAX)
        {
            next = ReadPlain(column, next, end, separator);
        }
        else if (next != end && *next == '"')
        {
            next = std::find(next + 1, end, '"');
            next = next != end ? next + 1 : nullptr;
        }
        else
        {
            const auto endsCell = [this](unsigned char c) { return m_endsPlainCell[c]; };
            next = next != end || separator != ' ' ? std::find_if(next, end, endsCell) : nullptr;
        }
        if (next == nullptr || next == end || *next != separator)
        {
            return next == end && &column == &m_columnByPlace.back();
        }
        ++next;
    }
    return false;
}

std::string
TableReader::ParseRow(std::string_view line)
{
    SplitCells(line, m_layout.grid.separator, m_cells);
    std::string fault = m_sink.options.ragged ? "" : m_layout.CheckWidth(line, m_cells);
    if (!fault.empty())
    {
        // A row that was cut may have lost digits of its last cell.
        const auto isWhole = [this](const Column& one) {
            return one.number < CountFilled(m_cells);
        };
        return std::all_of(m_columns.begin(), m_columns.end(), isWhole)
                   ? Concat(fault, Spell("; give {ragged} if its cells are in their columns"))
                   : fault;
    }
    fault = m_lines.FindDamage();
    for (size_t i = 0; i < m_columns.size() && fault.empty(); ++i)
    {
        fault = ParseCell(i, line);
    }
    return fault;
}

void
TableReader::Read(const Brackets& brackets)
{
    m_sink.Begin(m_columns, RowSink::Kind::TABLE);
    for (m_lines.SkipHeader(m_layout.firstRow); m_lines.Next();)
    {
        const std::string_view line = brackets.Drop(m_lines.text);
        const bool isPlain = m_lines.FindDamage().empty() && ParsePlainRow(line);
        const std::string fault = isPlain ? std::string() : ParseRow(line);
        if (fault.empty())
        {
            m_sink.Add(m_row, m_lines.number, line);
        }
        else if (!m_lines.SkipIfHeader())
        {
            m_sink.Reject(fault, m_lines.number);
        }
    }
    Finish();
    for (size_t i = 0; i < m_timeColumn; ++i)
    {
        if (const std::string& unit = m_columns[i].unit; !unit.empty() && unit != ")")
        {
            m_sink.notes.push_back("column " + m_columns[i].GetTitle() + " is in " + Quote(unit));
        }
    }
    m_sink.skipped = m_lines.ListSkipped(m_columns[0].isByName);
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
