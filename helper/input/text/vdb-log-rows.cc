// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-row-reader.h"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

namespace ns3::vdb
{

namespace
{

class LogReader : RowReader
{
  public:
    LogReader(LineReader& lines, std::vector<Column> columns, char separator, RowSink& sink);
    void Read();

  private:
    /// What one request has found.
    struct Slot
    {
        Matcher matcher; ///< It matches nothing for a time that is chosen by number
        std::string usualKind{};
        bool isFilled{false};
    };

    /// Where a name stands in all lines with the same words.
    struct Hit
    {
        size_t slot;
        size_t field;
        std::string kind; ///< The words before it and after it; empty unless it has one number
        bool isTwice;     ///< Another field has the name too
    };

    /// The first lines that have a name with the same words around it.
    struct KindOfLine
    {
        const TextLine* first{nullptr};
        uint64_t lines{0};
        bool isLikeHex{false}; ///< Its unit may be the last digits of the number
    };

    const std::vector<Hit>& FindHits(std::string_view line);
    void Survey();
    void ChooseKind(size_t slot, const std::map<std::string, KindOfLine>& kinds);
    void RequireOneHeading();
    std::string TakeField(const Hit& hit);
    std::string TakeTimeCell();
    void DropRow(bool isLast);

    char m_separator;
    std::vector<Slot> m_slots;
    std::unordered_map<std::string, std::vector<Hit>> m_hitsByWords;
    std::string m_words;
    std::vector<TextField> m_fields;

    std::string m_fault; ///< Of the row in hand
    uint64_t m_faultLine{0};
    uint64_t m_rowLine{0};
    std::string m_rowText;
    bool m_rowsSpanLines{false};
    bool m_opensOutOfTurn{false}; ///< The first row does not start with the first name
    uint64_t m_secondLine{0};     ///< Where it has that name
};

LogReader::LogReader(LineReader& lines, std::vector<Column> columns, char separator, RowSink& sink)
    : RowReader(lines, std::move(columns), sink),
      m_separator(separator)
{
    m_rules = ChooseRules(lines.head, m_columns[0].name, separator, sink);
    const LabelCounts labels = CountLabels(lines.head, m_rules);
    for (const auto& [number, name, isByName, unit] : m_columns)
    {
        if (!isByName && m_slots.size() != m_timeColumn)
        {
            Fail(sink.name,
                 " is a log, in which labels and blanks move the columns, so choose all by "
                 "name; the second number after a label is LABEL.2");
        }
        m_slots.push_back({isByName ? MakeMatcher(labels, name) : Matcher()});
        if (isByName && m_slots.back().matcher.quality == NameMatch::NONE)
        {
            Fail(sink.name, " has no column " + Quote(name), DescribeLabels(lines.head, separator));
        }
    }
    Survey();
}

const std::vector<LogReader::Hit>&
LogReader::FindHits(std::string_view line)
{
    constexpr size_t MOST_REMEMBERED = 4000;
    SplitFields(line, m_rules, m_fields);
    // The words of the line, with a line feed for each number.
    m_words.clear();
    const char* next = SkipStamp(line).data();
    const auto addWords = [&](const char* end) {
        for (; next < end; ++next)
        {
            if (IsInWord(*next) ||
                (*next > '"' && *next <= '/' && *next != ',' && *next != '(' && *next != ')') ||
                *next == '<' || *next == '>')
            {
                m_words += *next;
            }
        }
    };
    for (const TextField& field : m_fields)
    {
        addWords(field.number.data());
        m_words += field.number.empty() ? '\r' : '\n';
        next += field.number.size();
    }
    addWords(line.data() + line.size());
    if (const auto known = m_hitsByWords.find(m_words); known != m_hitsByWords.end())
    {
        return known->second;
    }

    if (m_hitsByWords.size() * (1 + m_words.size() / 1000) >= MOST_REMEMBERED)
    {
        m_hitsByWords.clear();
    }
    std::vector<size_t> ends;
    for (size_t i = 0; (i = m_words.find_first_of("\r\n", i)) != std::string::npos; ++i)
    {
        ends.push_back(i);
    }
    ends.push_back(m_words.size());
    std::vector<Hit>& hits = m_hitsByWords[m_words];
    for (size_t i = 0; i < m_slots.size(); ++i)
    {
        std::vector<size_t> places;
        for (size_t field = 0; field < m_fields.size() && m_columns[i].isByName; ++field)
        {
            const Matcher& matcher = m_slots[i].matcher;
            const size_t place = field + std::max<size_t>(matcher.index, 1) - 1;
            const auto isBare = [](const TextField& one) {
                return one.label.empty() && !one.isMarked;
            };
            if (place < m_fields.size() && matcher.Accepts(m_fields[field]) &&
                std::all_of(&m_fields[field] + 1, &m_fields[place] + 1, isBare))
            {
                places.push_back(place);
            }
        }
        if (!places.empty())
        {
            const std::string key = m_words.substr(0, ends[places[0] + 1]);
            const bool hasKind = !m_fields[places[0]].number.empty() && places.size() == 1;
            hits.push_back({i, places[0], hasKind ? key : "", places.size() > 1});
        }
    }
    return hits;
}

/// Throws unless one kind of line has the name, besides rare ones such as a banner.
void
LogReader::ChooseKind(size_t slot, const std::map<std::string, KindOfLine>& kinds)
{
    const Matcher& matcher = m_slots[slot].matcher;
    if (kinds.empty())
    {
        Fail(m_sink.name,
             matcher.index > 0
                 ? ": no line has one " + Quote(matcher.name) + " with " +
                       CountOf(matcher.index, "number") + " after it"
                 : ": several numbers of a line are named " + Quote(matcher.name) +
                       "; give more of the label, or choose the column by its number" +
                       DescribeLabels(m_lines.head, m_separator));
    }
    const auto isRarer = [](const auto& a, const auto& b) {
        return a.second.lines < b.second.lines;
    };
    const auto& [words, usual] = *std::max_element(kinds.begin(), kinds.end(), isRarer);
    m_slots[slot].usualKind = words;
    for (const auto& [otherWords, other] : kinds)
    {
        const bool isStray =
            usual.lines > 2 && (other.lines == 1 || 100 * other.lines < usual.lines);
        if (&other != &usual && !isStray && !m_sink.options.ragged)
        {
            const bool isLikeHex = (usual.isLikeHex || other.isLikeHex) && !m_rules.isHex;
            Fail(Locate(m_sink.name, other.first->number) + "lines of different kinds have " +
                     Quote(matcher.name),
                 ", such as " + Quote(other.first->text) + " and " + Quote(usual.first->text),
                 Spell("; choose one by more of its label or with {where}, or give {ragged} if "
                       "they are one signal"),
                 isLikeHex ? Spell(", or {hex} if they are hexadecimal") : "");
        }
    }
}

/// Learns from the first lines the decimal mark, the kinds of line, and the units.
void
LogReader::Survey()
{
    std::vector<std::map<std::string, KindOfLine>> kindsBySlot(m_slots.size());
    for (const TextLine& line : m_lines.head)
    {
        const auto& hits = FindHits(line.isExcluded ? "" : std::string_view(line.text));
        std::vector<bool> isRead(hits.empty() ? 0 : m_fields.size());
        for (const Hit& hit : hits)
        {
            isRead[hit.field] = true;
            const TextField& field = m_fields[hit.field];
            if (hit.kind.empty() || kindsBySlot[hit.slot][hit.kind].lines++ > 0)
            {
                continue;
            }
            kindsBySlot[hit.slot][hit.kind] = {&line, 1, ReadHex(field.unit, true).has_value()};
            if (kindsBySlot[hit.slot].size() > 1)
            {
                continue;
            }
            Column& column = m_columns[hit.slot];
            const size_t unit = std::min(field.label.find_last_of("(["), field.label.size());
            column.unit = Concat(field.label.substr(unit), ' ', field.unit);
            const TextField* next = hit.field + 1 < m_fields.size() ? &field + 1 : nullptr;
            if (m_slots[hit.slot].matcher.index == 0 && hit.slot != m_timeColumn &&
                next != nullptr && next->label.empty() && !next->isMarked &&
                next->unit == field.unit)
            {
                Fail(Locate(m_sink.name, line.number) + "several numbers follow " +
                         column.GetTitle(),
                     Concat("; choose them as ", column.name, ".1,", column.name, ".2 and so on"));
            }
        }
        for (size_t i = 0; i < isRead.size(); ++i)
        {
            m_mark.Observe(m_fields[i].number, isRead[i]);
        }
    }
    m_mark.Decide(m_separator == ',' && !m_rules.commasSeparate ? ' ' : m_separator);
    for (size_t i = 0; i < m_slots.size() && m_columns[i].isByName; ++i)
    {
        ChooseKind(i, kindsBySlot[i]);
    }
}

/// Headings that take turns with nothing indented under them do not show where they end.
void
LogReader::RequireOneHeading()
{
    std::string_view heading;
    std::vector<std::string_view> turns;
    size_t rows = 0;
    for (const TextLine& line : m_lines.head)
    {
        const std::string_view text = line.isExcluded ? "" : Trim(SkipStamp(line.text));
        const auto& hits = FindHits(text);
        if (hits.empty() && !text.empty() && (text.back() == ':' || m_fields.empty()))
        {
            heading = text;
        }
        else if (!hits.empty() && hits[0].slot == 0)
        {
            ++rows;
            turns.insert(turns.end(), turns.empty() || turns.back() != heading ? 1 : 0, heading);
        }
    }
    const size_t headings = std::set(turns.begin(), turns.end()).size();
    if (headings > 1 && turns.size() >= 2 * headings && 4 * turns.size() > 3 * rows &&
        !m_sink.options.ragged)
    {
        Fail(m_sink.name + ": " + m_columns[0].GetTitle() + " stands under ",
             Quote(turns[1]) + " and " + Quote(turns[2]) +
                 " in turn; to choose one as HEADING.NAME, ",
             "end each heading with a colon and indent its lines; or give ",
             Spell("{ragged} if they are one signal"));
    }
}

/// Reads a time that is chosen by number. Returns its fault, if any.
std::string
LogReader::TakeTimeCell()
{
    const std::string_view line = m_lines.text;
    std::vector<Cell> cells;
    SplitCells(line, m_separator, cells);
    const Column& column = m_columns.back();
    const auto cell =
        column.number <= cells.size() ? cells[column.number - 1].text : line.substr(line.size());
    const std::string_view number =
        FindOnlyField(cell, m_rules).value_or(TextField{{}, cell, {}, false}).number;
    return ReadTime(cell, number);
}

/// Reads a request by name. Returns its fault, if any.
std::string
LogReader::TakeField(const Hit& hit)
{
    const std::string_view line = m_lines.text;
    const Column& column = m_columns[hit.slot];
    const TextField& field = m_fields[hit.field];
    const std::string_view rest = line.substr(field.number.data() - line.data());
    if (hit.isTwice ||
        (field.number.empty() && !m_rules.isHex && (rest.empty() || !IsLetter(rest[0]))))
    {
        return Quote(line) + (hit.isTwice ? " has several numbers for " : " has no number for ") +
               column.GetTitle();
    }
    if (hit.slot == m_timeColumn)
    {
        return ReadTime(rest, field.number);
    }
    if (!ReadNumber(hit.slot, field.number))
    {
        const auto text =
            field.number.empty() ? rest.substr(0, rest.find_first_of(" \t,;|")) : field.number;
        return Explain(hit.slot, text, text);
    }
    RequirePlainSign(line, field.number);
    // "1A4" has no unit, nor has "2C" among lines without one.
    const bool isOdd = hit.kind != m_slots[hit.slot].usualKind && !m_sink.options.ragged;
    const std::string_view word = rest.substr(0, field.number.size() + field.unit.size());
    if (!m_rules.isHex && field.unit.size() > (isOdd ? 0 : 1) && ReadHex(word, true))
    {
        return Explain(hit.slot, word, word);
    }
    return isOdd ? Quote(line) + " is unlike the other lines with " + column.GetTitle() +
                       Spell("; see {where}, {ragged} and {hex}")
                 : "";
}

/// Gives up the row in hand, which lacks a name.
void
LogReader::DropRow(bool isLast)
{
    if (isLast && m_rowsSpanLines && !m_opensOutOfTurn)
    {
        m_sink.skipped.emplace_back("1 unfinished row at the end");
        return;
    }
    size_t missing = 0;
    while (m_slots[missing].isFilled)
    {
        ++missing;
    }
    const std::string fault =
        Quote(m_rowText) + " has no " + m_columns[missing].GetTitle() + " with it";
    if (isLast && m_rowsSpanLines)
    {
        // To leave the row out would keep all the others paired wrongly.
        Fail(Locate(m_sink.name, m_rowLine) + fault,
             ", so the log begins in the middle of a sample; give ",
             TraceOption("firstRow", Concat(m_secondLine)));
    }
    m_sink.Reject(m_fault.empty() ? fault : m_fault, m_fault.empty() ? m_rowLine : m_faultLine);
}

void
LogReader::Read()
{
    RequireOneHeading();
    m_sink.Begin(m_columns, RowSink::Kind::LABELS);
    const auto isFilled = [](const Slot& slot) { return slot.isFilled; };
    const auto clear = [this] {
        m_rowText.clear();
        m_fault.clear();
        for (Slot& slot : m_slots)
        {
            slot.isFilled = false;
        }
    };
    uint64_t others = 0;
    while (m_lines.Next())
    {
        const uint64_t line = m_lines.number;
        const auto& hits = FindHits(m_lines.text);
        const auto hasNumber = [this](const Hit& hit) {
            return !m_fields[hit.field].number.empty();
        };
        // Above the data, "Temperature: sensor found" is a greeting. Other sensors have a time too.
        if (hits.empty() || (m_rowLine == 0 && std::none_of(hits.begin(), hits.end(), hasNumber)) ||
            (hits[0].slot == m_timeColumn && m_fields.size() > 1))
        {
            ++others;
            continue;
        }
        const auto isRepeat = [this](const Hit& hit) {
            return m_slots[hit.slot].isFilled && hit.slot != m_timeColumn;
        };
        if (std::any_of(hits.begin(), hits.end(), isRepeat))
        {
            DropRow(false);
            clear();
        }
        if (m_rowText.empty())
        {
            m_rowLine = line;
            m_rowText = m_lines.text;
        }
        if (m_fault.empty())
        {
            m_fault = m_lines.FindDamage();
            m_faultLine = line;
        }
        for (const Hit& hit : hits)
        {
            m_slots[hit.slot].isFilled = true;
            m_fault = m_fault.empty() ? TakeField(hit) : m_fault;
        }
        if (hits[0].slot == 0 && !m_columns.back().isByName)
        {
            m_slots.back().isFilled = true;
            m_fault = m_fault.empty() ? TakeTimeCell() : m_fault;
        }
        if (m_secondLine == 0 && m_slots[0].isFilled)
        {
            m_secondLine = line;
            m_opensOutOfTurn = line != m_rowLine;
        }
        if (std::all_of(m_slots.begin(), m_slots.end(), isFilled))
        {
            m_fault.empty() ? m_sink.Add(m_row, m_rowLine, m_rowText)
                            : m_sink.Reject(m_fault, m_faultLine);
            m_rowsSpanLines = m_rowsSpanLines || line != m_rowLine;
            clear();
        }
    }
    if (!m_rowText.empty())
    {
        DropRow(true);
    }
    Finish();
    const std::string title = m_columns[0].GetTitle();
    if (m_opensOutOfTurn)
    {
        m_sink.notes.push_back("each row takes " + title + " from below its other numbers");
    }
    const auto passed = m_lines.ListSkipped(true);
    m_sink.skipped.insert(m_sink.skipped.end(), passed.begin(), passed.end());
    if (others > 0)
    {
        m_sink.skipped.push_back(CountOf(others, "line") + " without " +
                                 (m_timeColumn == 1 ? title : "the names"));
    }
}

} // namespace

void
ReadLogRows(LineReader& lines, std::vector<Column> columns, char separator, RowSink& sink)
{
    LogReader(lines, std::move(columns), separator, sink).Read();
}

} // namespace ns3::vdb
