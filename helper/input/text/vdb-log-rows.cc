// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-line-kinds.h"
#include "vdb-number-reader.h"
#include "vdb-text-rows.h"

#include <set>
#include <unordered_map>
#include <utility>

namespace ns3::vdb
{

namespace
{

class LogReader
{
  public:
    LogReader(LineReader& lines,
              const std::vector<ColumnRequest>& requests,
              char separator,
              RowSink& sink);
    void Read();

  private:
    /// What one request has found.
    struct Slot
    {
        ColumnRequest request;
        Matcher matcher;
        LineKinds kinds;
        bool isFilled{false};
        std::optional<std::ptrdiff_t> distance{}; ///< Of a cell's number from the first name's
    };

    /// Where a name stands in all lines with the same words.
    struct Hit
    {
        size_t slot;
        size_t field;
        LineKind* kind; ///< Null if the field has no number, or there are too many kinds
        bool isTwice;   ///< Another field has the name too
    };

    const std::vector<Hit>& FindHits(std::string_view line);
    void CountKinds(const std::vector<Hit>& hits, std::string_view line, uint64_t number);
    void Survey();
    void RequireOneHeading();
    void JudgeKinds(bool isFinal);
    std::optional<BadRow> TakeLine(const std::vector<Hit>& hits);
    std::optional<BadRow> TakeCell(size_t slot, const Hit& named);
    void RequireOwnNumber(size_t slot, std::string_view number, const Hit& named);
    void DropRow(bool isLast);

    LineReader& m_lines;
    char m_separator;
    RowSink& m_sink;
    FieldRules m_rules;
    NumberReader m_numbers;
    std::vector<Slot> m_slots;
    std::vector<Column> m_columns;
    size_t m_firstNamed{0};
    std::optional<size_t> m_timeSlot;
    std::unordered_map<std::string, std::vector<Hit>> m_hitsByWords;
    std::string m_words;
    std::vector<TextField> m_fields;
    std::vector<Cell> m_cells;

    std::vector<Number> m_row;
    size_t m_filled{0};
    std::optional<BadRow> m_fault; ///< Of the row in hand
    uint64_t m_faultLine{0};
    uint64_t m_rowLine{0};
    std::string m_rowText;
    bool m_rowsSpanLines{false};
    bool m_opensOutOfTurn{false}; ///< The first row does not start with the first name
    uint64_t m_secondLine{0};     ///< Where it has that name
};

LogReader::LogReader(LineReader& lines,
                     const std::vector<ColumnRequest>& requests,
                     char separator,
                     RowSink& sink)
    : m_lines(lines),
      m_separator(separator),
      m_sink(sink),
      m_numbers(sink, requests.size()),
      m_row(requests.size())
{
    const auto& head = lines.GetHead();
    while (requests[m_firstNamed].name.empty())
    {
        ++m_firstNamed;
    }
    if (ParseTimeRequest(sink.GetOptions()))
    {
        m_timeSlot = requests.size() - 1;
    }
    m_rules = ChooseRules(head, requests[m_firstNamed].name, separator, sink.GetOptions());
    const LabelCounts labels = CountLabels(head, m_rules);
    for (const ColumnRequest& request : requests)
    {
        const bool isByName = !request.name.empty();
        m_slots.push_back({request, isByName ? MakeMatcher(labels, request.name) : Matcher(), {}});
        m_columns.push_back({request.number, request.name, isByName});
        if (isByName && m_slots.back().matcher.quality == NameMatch::NONE)
        {
            Fail(sink.GetName(),
                 " has no column ",
                 Quote(request.name),
                 DescribeLabels(head, separator));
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
        for (size_t field = 0; field < m_fields.size() && !m_slots[i].request.name.empty(); ++field)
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
            hits.push_back(
                {i, places[0], hasKind ? m_slots[i].kinds.Find(key) : nullptr, places.size() > 1});
        }
    }
    return hits;
}

void
LogReader::CountKinds(const std::vector<Hit>& hits, std::string_view line, uint64_t number)
{
    for (const Hit& hit : hits)
    {
        if (hit.kind != nullptr)
        {
            m_slots[hit.slot].kinds.Count(*hit.kind, line, number);
        }
    }
}

void
LogReader::JudgeKinds(bool isFinal)
{
    for (const Slot& slot : m_slots)
    {
        if (slot.kinds.Judge(slot.matcher, isFinal, m_sink))
        {
            return;
        }
    }
}

/// Learns from the first lines the decimal mark, the kinds of line, and the full names.
void
LogReader::Survey()
{
    std::set<size_t> seen;
    const bool hasOnlyNames = std::all_of(
        m_slots.begin(),
        m_timeSlot ? m_slots.end() - 1 : m_slots.end(),
        [](const Slot& slot) { return !slot.request.name.empty() && slot.matcher.index == 0; });
    for (const TextLine& line : m_lines.GetHead())
    {
        const auto& hits = FindHits(line.isExcluded ? "" : std::string_view(line.text));
        CountKinds(hits, line.text, line.number);
        std::vector<bool> isRead(hits.empty() ? 0 : m_fields.size());
        for (const Hit& hit : hits)
        {
            isRead[hit.field] = true;
        }
        for (size_t i = 0; i < isRead.size(); ++i)
        {
            m_numbers.GetMark().Observe(m_fields[i].number, isRead[i]);
        }
        for (const Hit& hit : hits)
        {
            const TextField& field = m_fields[hit.field];
            if (hit.kind != nullptr && seen.insert(hit.slot).second)
            {
                const size_t unit = std::min(field.label.find_last_of("(["), field.label.size());
                m_columns[hit.slot].unit = Concat(field.label.substr(unit), ' ', field.unit);
                const TextField* next = hit.field + 1 < m_fields.size() ? &field + 1 : nullptr;
                if (hasOnlyNames && hit.slot != m_timeSlot && next != nullptr &&
                    next->label.empty() && !next->isMarked && next->unit == field.unit)
                {
                    m_sink.Doubt(Concat(Locate(m_sink.GetName(), line.number),
                                        "several numbers follow ",
                                        m_columns[hit.slot].GetTitle(),
                                        ", and only the first is read; the second is ",
                                        Quote(m_columns[hit.slot].name + ".2")));
                }
            }
        }
    }
    m_numbers.GetMark().Decide(m_separator == ',' && !m_rules.commasSeparate ? ' ' : m_separator);
    for (size_t i = 0; i < m_slots.size(); ++i)
    {
        Slot& slot = m_slots[i];
        if (slot.matcher.index > 0 && seen.count(i) == 0)
        {
            Fail(m_sink.GetName(),
                 ": no line has one ",
                 Quote(slot.matcher.name),
                 " with ",
                 CountOf(slot.matcher.index, "number"),
                 " after it");
        }
        if (!slot.request.name.empty() && seen.count(i) == 0)
        {
            Fail(m_sink.GetName(),
                 ": several numbers of a line are named ",
                 Quote(slot.request.name),
                 "; give more of the label, or choose the column by its number",
                 DescribeLabels(m_lines.GetHead(), m_separator));
        }
        slot.kinds.MarkStrays();
    }
}

/// Headings that take turns with nothing indented under them do not show where they end.
void
LogReader::RequireOneHeading()
{
    std::string_view heading;
    std::vector<std::string_view> turns;
    size_t rows = 0;
    for (const TextLine& line : m_lines.GetHead())
    {
        const std::string_view text = line.isExcluded ? "" : Trim(SkipStamp(line.text));
        const auto& hits = FindHits(text);
        if (hits.empty() && !text.empty() && (text.back() == ':' || m_fields.empty()))
        {
            heading = text;
        }
        else if (!hits.empty() && hits[0].slot == m_firstNamed)
        {
            ++rows;
            turns.insert(turns.end(), turns.empty() || turns.back() != heading ? 1 : 0, heading);
        }
    }
    const size_t headings = std::set(turns.begin(), turns.end()).size();
    if (headings > 1 && turns.size() >= 2 * headings && 4 * turns.size() > 3 * rows &&
        !m_sink.GetOptions().ragged)
    {
        throw Refusal(
            Concat(m_sink.GetName(), ": ", m_columns[m_firstNamed].GetTitle(), " stands under ") +
                Concat(Quote(turns[1]),
                       " and ",
                       Quote(turns[2]),
                       " in turn; to choose one as "
                       "HEADING.NAME, end each heading with a colon and indent its lines"),
            {{{{"ragged", "true"}}, "if they are all one signal"}});
    }
}

/// Blanks count the label as a cell, and padding a bracket, so a cell's number may find the
/// named number again, or another one from line to line.
void
LogReader::RequireOwnNumber(size_t slot, std::string_view number, const Hit& named)
{
    const auto field = std::find_if(m_fields.begin(), m_fields.end(), [&](const TextField& one) {
        return one.number.data() + one.number.size() > number.data();
    });
    const auto distance = field - m_fields.begin() - static_cast<std::ptrdiff_t>(named.field);
    auto& usual = m_slots[slot].distance;
    usual = usual.value_or(distance);
    if (distance != 0 && (distance == usual || m_separator != ' '))
    {
        return;
    }
    const std::string& name = m_slots[m_firstNamed].matcher.name;
    std::vector<std::string> names(m_slots.size() - (m_timeSlot ? 1 : 0));
    for (size_t i = 0; i < names.size(); ++i)
    {
        names[i] = Concat(name, '.', i + 1);
    }
    throw Refusal(Locate(m_sink.GetName(), m_lines.GetNumber()) + "column " +
                      m_columns[slot].GetTitle() +
                      (distance == 0 ? " is the number that " + Quote(name) + " names"
                                     : " is another of the numbers than in the lines above"),
                  {{{{"columns", Join(names, ",")}}, "for the numbers after the label"}});
}

std::optional<BadRow>
LogReader::TakeCell(size_t slot, const Hit& named)
{
    const std::string_view line = m_lines.GetText();
    SplitCells(line, m_separator, m_cells);
    const size_t place = m_slots[slot].request.number - 1;
    const std::string_view cell =
        place < m_cells.size() ? m_cells[place].text : line.substr(line.size());
    std::vector<TextField> fields;
    SplitFields(cell, m_rules, fields);
    const bool isTime = slot == m_timeSlot;
    const std::string_view text =
        fields.size() == 1 || (isTime && !fields.empty()) ? fields[0].number : cell;
    const std::string_view rest = line.substr(cell.data() - line.data());
    const bool isRead = isTime ? m_numbers.ReadTime(text, rest, m_lines.GetNumber(), m_row[slot])
                               : m_numbers.Read(text, slot, m_lines.GetNumber(), m_row[slot]);
    const bool isBracket = !cell.empty() && cell.find_first_not_of("[({") == cell.npos;
    if (!isTime && (isRead || isBracket))
    {
        RequireOwnNumber(slot, text, named);
    }
    if (!isRead)
    {
        return m_numbers.Explain(m_columns[slot], slot, text, cell);
    }
    return isTime ? std::nullopt : m_numbers.CheckSign(cell, text, m_lines.GetNumber());
}

std::optional<BadRow>
LogReader::TakeLine(const std::vector<Hit>& hits)
{
    const std::string_view line = m_lines.GetText();
    const uint64_t number = m_lines.GetNumber();
    std::optional<BadRow> fault;
    for (const auto& [slot, place, kind, isTwice] : hits)
    {
        const TextField& field = m_fields[place];
        const std::string_view rest = line.substr(field.number.data() - line.data());
        const bool isOdd = kind == nullptr || kind->isStray;
        m_slots[slot].isFilled = true;
        if (fault)
        {
            continue;
        }
        if (isTwice ||
            (field.number.empty() && !m_rules.isHex && !IsLetter(rest.empty() ? ' ' : rest[0])))
        {
            fault = {Concat(Quote(line),
                            isTwice ? " has several numbers for " : " has no number for ",
                            m_columns[slot].GetTitle())};
        }
        else if (slot == m_timeSlot ? !m_numbers.ReadTime(field.number, rest, number, m_row[slot])
                                    : !m_numbers.Read(field.number, slot, number, m_row[slot]))
        {
            const std::string_view word = rest.substr(0, rest.find_first_of(" \t,;|"));
            const std::string_view text = field.number.empty() ? word : field.number;
            fault = m_numbers.Explain(m_columns[slot], slot, text, text);
        }
        else if (auto sign = slot == m_timeSlot ? std::nullopt
                                                : m_numbers.CheckSign(line, field.number, number))
        {
            fault = std::move(sign);
        }
        else if (const std::string_view word =
                     rest.substr(0, field.number.size() + field.unit.size());
                 !m_rules.isHex && field.unit.size() > (isOdd ? 0 : 1) && ReadHex(word, true))
        {
            // "1A4" has no unit, nor has "2C" among lines without one.
            fault = m_numbers.Explain(m_columns[slot], slot, word, word);
        }
        else if (isOdd)
        {
            const bool isLikeHex = ReadHex(Trim(m_columns[slot].unit), true).has_value();
            fault = {
                Concat(Quote(line), " is unlike the other lines with ", m_columns[slot].GetTitle()),
                {{{{"hex", "true"}},
                  "if the numbers are hexadecimal",
                  isLikeHex ? Remedy::Tier::POSSIBLE : Remedy::Tier::LAST_RESORT}}};
            if (m_sink.GetOptions().ragged)
            {
                fault.reset();
            }
        }
    }
    const bool hasFirstName = hits[0].slot == m_firstNamed;
    for (size_t slot = 0; slot < m_slots.size() && hasFirstName; ++slot)
    {
        if (m_slots[slot].request.name.empty())
        {
            m_slots[slot].isFilled = true;
            fault = fault ? fault : TakeCell(slot, hits[0]);
        }
    }
    return fault;
}

/// Gives up the row in hand, which lacks a name.
void
LogReader::DropRow(bool isLast)
{
    const auto isMissing = [](const Slot& slot) {
        return !slot.isFilled && !slot.request.name.empty();
    };
    const Slot& missing = *std::find_if(m_slots.begin(), m_slots.end(), isMissing);
    BadRow row{Concat(Quote(m_rowText), " has no ", Quote(missing.request.name), " with it")};
    if (isLast && m_rowsSpanLines && !m_opensOutOfTurn)
    {
        m_sink.NoteSkipped({"1 unfinished row at the end"});
        return;
    }
    if (isLast && m_rowsSpanLines)
    {
        row.remedies.push_back({{{"firstRow", Concat(m_secondLine)}},
                                "the log begins in the middle of a sample",
                                Remedy::Tier::CERTAIN});
    }
    m_sink.Reject(m_fault.value_or(row), m_fault ? m_faultLine : m_rowLine);
}

void
LogReader::Read()
{
    JudgeKinds(false);
    RequireOneHeading();
    const uint64_t lastSurveyed = m_lines.GetHead().back().number;
    m_sink.Begin(m_columns, "line");
    const auto clear = [this] {
        m_filled = 0;
        m_fault.reset();
        for (Slot& slot : m_slots)
        {
            slot.isFilled = false;
        }
    };
    uint64_t others = 0;
    uint64_t rows = 0;
    while (m_lines.Next())
    {
        const uint64_t line = m_lines.GetNumber();
        const auto& hits = FindHits(m_lines.GetText());
        const auto hasNumber = [this](const Hit& hit) {
            return !m_fields[hit.field].number.empty();
        };
        // Above the data, "Temperature: sensor found" is a greeting.
        const bool isGreeting =
            rows + m_filled == 0 && std::none_of(hits.begin(), hits.end(), hasNumber);
        // Lines of other sensors have a time too.
        const bool isOnlyTime =
            hits.size() == 1 && hits[0].slot == m_timeSlot && m_fields.size() > 1;
        if (hits.empty() || isGreeting || isOnlyTime)
        {
            ++others;
            continue;
        }
        if (line > lastSurveyed)
        {
            CountKinds(hits, m_lines.GetText(), line);
        }
        const auto isRepeat = [this](const Hit& hit) {
            return m_slots[hit.slot].isFilled && hit.slot != m_timeSlot;
        };
        if (std::any_of(hits.begin(), hits.end(), isRepeat))
        {
            DropRow(false);
            clear();
        }
        if (m_filled == 0)
        {
            m_rowLine = line;
            m_rowText = m_lines.GetText();
        }
        if (auto fault = TakeLine(hits); fault && !m_fault)
        {
            m_fault = std::move(fault);
            m_faultLine = line;
        }
        m_filled = std::count_if(m_slots.begin(), m_slots.end(), [](const Slot& slot) {
            return slot.isFilled;
        });
        if (rows == 0 && m_secondLine == 0 && m_slots[m_firstNamed].isFilled)
        {
            m_secondLine = line;
            m_opensOutOfTurn = line != m_rowLine;
        }
        if (m_filled == m_slots.size())
        {
            m_fault ? m_sink.Reject(*m_fault, m_faultLine)
                    : m_sink.Add(m_row, m_rowLine, m_rowText);
            m_rowsSpanLines = m_rowsSpanLines || line != m_rowLine;
            ++rows;
            clear();
        }
    }
    if (m_filled > 0)
    {
        DropRow(true);
    }
    JudgeKinds(true);

    std::vector<std::string> titles;
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        if (m_columns[i].isByName && i != m_timeSlot)
        {
            titles.push_back(m_columns[i].GetTitle());
        }
    }
    if (m_opensOutOfTurn)
    {
        m_sink.Note(Concat("each row takes ", titles[0], " from below its other numbers"));
    }
    if (m_numbers.GetMark().Get() == ',')
    {
        m_sink.Note("decimal commas");
    }
    m_sink.NoteSkipped(m_lines.ListSkipped(true));
    if (others > 0)
    {
        m_sink.NoteSkipped({CountOf(others, "line") + " without " + Join(titles, " or ")});
    }
}

} // namespace

void
ReadLogRows(LineReader& lines,
            const std::vector<ColumnRequest>& requests,
            char separator,
            RowSink& sink)
{
    LogReader(lines, requests, separator, sink).Read();
}

} // namespace ns3::vdb
