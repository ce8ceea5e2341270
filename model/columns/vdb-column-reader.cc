// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-column-reader.h"

#include "../base/vdb-text.h"

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_HEAD_ROWS = 1000;
constexpr size_t MOST_HEAD_BYTES = size_t{1} << 20;
/// How far above a first row that the user gives its header is looked for.
constexpr uint64_t MOST_HEADER_LINES = 20;

const char*
NameMark(char decimalMark)
{
    return decimalMark == '.' ? "point" : "comma";
}

} // namespace

ColumnReader::ColumnReader(const std::string& path, ColumnOptions options)
    : m_input(path),
      m_options(std::move(options))
{
    ReadHead();
    m_layout = FindLayout(GetName(), m_head, m_options);
    for (; m_next < m_layout.firstRow; ++m_next)
    {
        const std::string& text = m_head[m_next].text;
        if (GetComment(text))
        {
            ++m_comments;
            continue;
        }
        ++m_linesAbove;
        m_lastHeaderLine = text;
        m_headerLines.insert(text);
    }
}

bool
ColumnReader::ReadFilledLine(TextLine& line)
{
    while (m_input.ReadLine(line.text))
    {
        if (!IsEmptyRow(line.text))
        {
            line.number = m_input.GetLineNumber();
            return true;
        }
        ++m_emptyRows;
    }
    return false;
}

void
ColumnReader::ReadHead()
{
    size_t rows = 0;
    size_t bytes = 0;
    TextLine line{0, {}};
    // The size counts only once there are rows enough to compare.
    while (rows < MOST_HEAD_ROWS && (bytes < MOST_HEAD_BYTES || rows < 3) && ReadFilledLine(line))
    {
        const bool isComment = GetComment(line.text).has_value();
        if (line.number + MOST_HEADER_LINES < m_options.firstRow)
        {
            ++m_linesAbove;
        }
        else if (isComment && bytes > MOST_HEAD_BYTES / 8)
        {
            ++m_comments;
        }
        else
        {
            rows += !isComment;
            bytes += line.text.size() + sizeof(line);
            m_head.push_back(line);
        }
    }
    if (m_options.firstRow > m_input.GetLineNumber())
    {
        Fail(GetName(), " ends before line ", m_options.firstRow, ", which --first-row names");
    }
}

bool
ColumnReader::NextLine()
{
    if (m_next < m_head.size())
    {
        m_line = std::move(m_head[m_next++]);
        return true;
    }
    return ReadFilledLine(m_line);
}

bool
ColumnReader::ReadRow(std::vector<Numeral>& numbers)
{
    while (NextLine())
    {
        if (GetComment(m_line.text))
        {
            ++m_comments;
            continue;
        }
        const std::string fault = ParseRow(numbers);
        if (fault.empty())
        {
            ++m_rows;
            return true;
        }
        if (m_headerLines.count(m_line.text) != 0)
        {
            ++m_repeatedHeaders;
        }
        else if (m_options.skipsBadRows)
        {
            m_firstBadLine = m_badRows++ == 0 ? m_line.number : m_firstBadLine;
        }
        else
        {
            Fail(Locate(GetName(), m_line.number),
                 fault,
                 m_options.Advise("--skip-bad-rows leaves such rows out",
                                  "correct the row, or start it with #"));
        }
    }
    if (m_rows == 0)
    {
        Fail(GetName(), " has no row that can be read: ", DescribeReading());
    }
    return false;
}

std::string
ColumnReader::ParseRow(std::vector<Numeral>& numbers)
{
    SplitCells(m_line.text, m_layout.separator, m_cells);
    if (!m_options.allowsRaggedRows && !m_layout.width.Fits(m_cells))
    {
        const size_t cells = CountFilled(m_cells);
        return Concat(Quote(m_line.text),
                      Concat(" has ", cells, cells == 1 ? " cell" : " cells"),
                      " where other rows have ",
                      m_layout.width.filled,
                      m_options.isAdjustable ? "; --ragged reads it all the same" : "");
    }
    numbers.resize(m_layout.columns.size());
    for (size_t i = 0; i < numbers.size(); ++i)
    {
        const std::string fault = ParseCell(m_layout.columns[i], numbers[i]);
        if (!fault.empty())
        {
            return Concat("column ", m_layout.columns[i].title, fault);
        }
    }
    return {};
}

std::string
ColumnReader::ParseCell(const Column& column, Numeral& number)
{
    const std::string_view cell = column.index < m_cells.size() ? m_cells[column.index].text : "";
    if (cell.empty())
    {
        return " is empty";
    }
    const auto [label, text] = column.label.empty() ? LabelledText{{}, cell} : SplitLabel(cell);
    if (label != column.label)
    {
        return Concat(" has ", Quote(cell), ", without the label ", Quote(column.label));
    }
    if (!m_layout.decimalMark)
    {
        SettleDecimalMark(text);
    }
    const char mark = m_layout.decimalMark.value_or('.');
    if (auto read = ReadNumeral(text, mark, m_options.allowsFractions))
    {
        number = std::move(*read);
        return {};
    }
    const char other = mark == '.' ? ',' : '.';
    if (ReadNumeral(text, other, m_options.allowsFractions))
    {
        return Concat(" has ", Quote(text), ", but the file's decimal mark is a ", NameMark(mark));
    }
    return Concat(" has ", Quote(cell), ", which is not a number");
}

/// The first number with a mark in it settles the matter, unless it reads both ways.
void
ColumnReader::SettleDecimalMark(std::string_view text)
{
    if (text.find_first_of(".,") == std::string_view::npos)
    {
        return;
    }
    const auto withPoint = ReadNumeral(text, '.', m_options.allowsFractions);
    const auto withComma = ReadNumeral(text, ',', m_options.allowsFractions);
    if (withPoint && withComma && (m_layout.pointMayGroup || text.find(',') != text.npos))
    {
        Fail(Locate(GetName(), m_line.number),
             Concat(Quote(text), " may be ", withPoint->text, " or ", withComma->text),
             m_options.Advise("give --decimal point for the first, or --decimal comma",
                              "write it without grouping, or with a fourth decimal"));
    }
    if (withPoint || withComma)
    {
        m_layout.decimalMark = withPoint ? '.' : ',';
    }
}

uint64_t
ColumnReader::GetLineNumber() const
{
    return m_line.number;
}

const std::string&
ColumnReader::GetName() const
{
    return m_input.GetName();
}

const std::vector<Column>&
ColumnReader::GetColumns() const
{
    return m_layout.columns;
}

std::string
ColumnReader::DescribeReading() const
{
    std::vector<std::string> skipped;
    const auto add = [&skipped](uint64_t count, const char* noun, const std::string& more = "") {
        if (count > 0)
        {
            skipped.push_back(Concat(count, ' ', noun, count == 1 ? "" : "s", more));
        }
    };
    // The line next to the data is shown unless it is plainly the header: it may be a bad row.
    const bool isPlain =
        m_lastHeaderLine.empty() || (m_linesAbove == 1 && !IsDigits(m_layout.columns[0].title));
    add(m_linesAbove,
        "header line",
        isPlain
            ? ""
            : Concat(m_linesAbove == 1 ? " (" : " (the last is ", Quote(m_lastHeaderLine), ')'));
    add(m_repeatedHeaders, "repeated header line");
    add(m_comments, "comment");
    add(m_emptyRows, "empty row");
    add(m_badRows, "bad row", Concat(" (the first on line ", m_firstBadLine, ')'));

    std::vector<std::string> parts = m_layout.notes;
    if (m_layout.decimalMark == ',')
    {
        parts.emplace_back("decimal commas");
    }
    parts.push_back(skipped.empty() ? "no rows skipped" : "skipped " + Join(skipped, ", "));
    return Join(parts, "; ");
}

} // namespace ns3::vdb
