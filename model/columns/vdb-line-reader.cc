// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-line-reader.h"

#include "vdb-messages.h"

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_HEAD_ROWS = 1000;
constexpr size_t MOST_HEAD_BYTES = size_t{1} << 20;
/// How many lines that cannot be data are searched for a header.
constexpr uint64_t MOST_HEADER_LINES = 20;

} // namespace

LineReader::LineReader(TextInput input, const ColumnOptions& options)
    : m_input(std::move(input)),
      m_firstRow(options.firstRow),
      m_where(options.where),
      m_joinsHeadings(options.isTrace)
{
    size_t rows = 0;
    size_t bytes = 0;
    size_t cutLines = 0;
    // The size counts only once there are rows enough to compare.
    while (rows < MOST_HEAD_ROWS && (bytes < MOST_HEAD_BYTES || rows < 3) && ReadFilledLine())
    {
        const bool isComment = GetComment(text).has_value();
        const bool isAbove = number < m_firstRow;
        if (number + MOST_HEADER_LINES < m_firstRow)
        {
            ++m_linesAbove;
        }
        else if (isComment && bytes > MOST_HEAD_BYTES / 8)
        {
            ++m_comments;
        }
        else if (!isComment && !isAbove && !IsWanted() && head.size() >= 5 * MOST_HEADER_LINES)
        {
            ++m_unwanted;
        }
        else
        {
            const bool isExcluded = isComment || isAbove || !IsWanted();
            rows += !isExcluded;
            bytes += text.size() + sizeof(TextLine);
            head.push_back({number, std::string(text), isExcluded, m_isCut});
            cutLines += m_isCut;
        }
    }
    m_isPaddingUsual = cutLines > 1 && 2 * cutLines >= rows;
    const std::string& name = m_input.name;
    if (m_firstRow > m_input.lineNumber)
    {
        Fail(name, " ends before line ", m_firstRow, ", which ", TraceOption("firstRow"), " names");
    }
    if (head.empty())
    {
        Fail(name, " is empty");
    }
    if (rows == 0 && !m_where.empty())
    {
        Fail(name,
             " has no line with " + Quote(m_where),
             ", which ",
             TraceOption("where"),
             " names");
    }
}

bool
LineReader::ReadFilledLine()
{
    while (m_input.ReadLine(text))
    {
        if ((!text.empty() && IsDigit(text[0])) || !IsEmptyRow(text))
        {
            number = m_input.lineNumber;
            m_isCut = m_input.isCut;
            if (m_joinsHeadings &&
                (!m_headings.empty() || text.back() == ':' || text.back() <= ' '))
            {
                JoinHeadings();
            }
            return true;
        }
        ++m_emptyRows;
    }
    return false;
}

void
LineReader::JoinHeadings()
{
    constexpr size_t MOST_PATH_BYTES = 256;
    const size_t indent = text.find_first_not_of(" \t");
    while (!m_headings.empty() && m_headings.back().first >= indent && !GetComment(text))
    {
        m_headings.pop_back();
    }
    const auto [label, value] = SplitLabel(text.substr(indent));
    const std::string path = m_headings.empty() ? "" : m_headings.back().second;
    if (!label.empty() && value.empty() && path.size() + label.size() < MOST_PATH_BYTES)
    {
        m_headings.emplace_back(indent, Concat(path, label, '.'));
    }
    if (!label.empty() && !path.empty())
    {
        text = m_joined.assign(text).insert(indent, path);
    }
}

bool
LineReader::IsWanted() const
{
    return m_where.empty() || text.find(m_where) != std::string_view::npos;
}

void
LineReader::SkipHeader(size_t lines)
{
    for (; m_next < lines; ++m_next)
    {
        const TextLine& line = head[m_next];
        if (GetComment(line.text))
        {
            ++m_comments;
            continue;
        }
        if (line.isExcluded && line.number >= m_firstRow)
        {
            ++m_unwanted;
            continue;
        }
        ++m_linesAbove;
        m_lastHeaderLine = line.text;
        m_headerLines.insert(line.text);
    }
}

bool
LineReader::Next()
{
    while (m_next < head.size() || ReadFilledLine())
    {
        const TextLine* line = m_next < head.size() ? &head[m_next++] : nullptr;
        if (line != nullptr)
        {
            text = line->text;
            number = line->number;
            m_isCut = line->isCut;
        }
        if (!IsDigit(text[0]) && GetComment(text))
        {
            ++m_comments;
        }
        else if (line != nullptr ? line->isExcluded : !IsWanted())
        {
            ++(number < m_firstRow ? m_linesAbove : m_unwanted);
        }
        else
        {
            return true;
        }
    }
    return false;
}

std::string_view
LineReader::FindDamage() const
{
    return m_isCut && !m_isPaddingUsual ? "the last number runs into padding, as after a power "
                                          "loss, and may have lost digits"
                                        : std::string_view();
}

bool
LineReader::SkipIfHeader()
{
    const bool isHeader = m_headerLines.count(text) != 0;
    m_repeatedHeaders += isHeader;
    return isHeader;
}

std::vector<std::string>
LineReader::ListSkipped(bool isHeaderPlain) const
{
    std::vector<std::string> skipped;
    const auto add = [&skipped](uint64_t count, const char* noun, const std::string& more = "") {
        if (count > 0)
        {
            skipped.push_back(CountOf(count, noun) + more);
        }
    };
    // The line next to the data is shown unless it is plainly the header: it may be a bad row.
    const bool isShown = !m_lastHeaderLine.empty() && (m_linesAbove > 1 || !isHeaderPlain);
    const char* opening = m_linesAbove == 1 ? " (" : " (the last is ";
    add(m_linesAbove, "header line", isShown ? opening + Quote(m_lastHeaderLine) + ')' : "");
    add(m_repeatedHeaders, "repeated header line");
    add(m_comments, "comment");
    add(m_emptyRows, "empty row");
    add(m_unwanted, "line", " without " + Quote(m_where));
    return skipped;
}

} // namespace ns3::vdb
