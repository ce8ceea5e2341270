// SPDX-License-Identifier: GPL-2.0-only

#include "../vdb-formats.h"
#include "../vdb-text-fields.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <deque>
#include <map>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::json;

constexpr size_t MOST_DEPTH = 64;
/// A shorter list of numbers inside a record is a vector, such as x, y and z, and no series.
constexpr size_t LEAST_SERIES = 17;

/// Makes null of the NaN and Infinity that Python writes.
void
ReplaceNonFinite(std::string& text)
{
    for (const std::string_view word : {"NaN", "-Infinity", "Infinity"})
    {
        for (size_t i = 0; (i = text.find(word, i)) != std::string::npos; ++i)
        {
            // In a string, only a word that stands as a value would is changed.
            if ((i == 0 || std::strchr(":,[ \t\r\n", text[i - 1]) != nullptr) &&
                std::strchr(",]} \t\r\n", text[i + word.size()]) != nullptr)
            {
                text.replace(i, word.size(), "null");
            }
        }
    }
}

/// The characters of a JSON file, for a parser that takes one value at a time. It counts lines,
/// keeps the text of the record in hand, and holds a string or a number to a limit.
struct JsonText
{
    /// Reads up to the end of the file or, in JSON Lines, of the line. The default one is that end.
    struct Iterator
    {
        using iterator_category = std::input_iterator_tag;
        using value_type = char;
        using difference_type = std::ptrdiff_t;
        using pointer = const char*;
        using reference = char;

        JsonText* text{nullptr};

        char operator*() const
        {
            return text->block[0];
        }

        Iterator& operator++()
        {
            text->Advance();
            return *this;
        }

        /// Only for a comparison with the end.
        bool operator!=(const Iterator&) const
        {
            return text->HasText() && !(text->hasLines && (**this == '\n' || **this == '\r'));
        }
    };

    /// Moves to the next value at or below the line `firstLine`. Returns false at the end.
    bool FindValue(uint64_t firstLine);
    bool HasText();
    void Advance();

    TextInput input;
    bool hasLines;        ///< Each line is a value of its own
    uint64_t line{1};     ///< Of the character last read
    char last{'\0'};      ///< That character
    std::string kept{};   ///< The text since this was cleared, up to the length of a line
    size_t tokenBytes{0}; ///< To be set to 0 when the parser has let go of the text so far
    std::string piece{};
    std::string_view block{}; ///< What is left of that piece
    std::string heldBack{};   ///< A word that the next piece may go on with
};

bool
JsonText::HasText()
{
    for (bool hasMore = true; block.empty() && hasMore;)
    {
        constexpr size_t MOST_HELD_BACK = 16;
        const std::string_view more = input.ReadText();
        hasMore = !more.empty();
        piece.assign(heldBack).append(more);
        const size_t end = piece.find_last_not_of("-INafinty") + 1;
        heldBack = hasMore && piece.size() - end < MOST_HELD_BACK ? piece.substr(end) : "";
        piece.resize(piece.size() - heldBack.size());
        ReplaceNonFinite(piece);
        block = piece;
    }
    return !block.empty();
}

void
JsonText::Advance()
{
    // The parser holds all the text since its last string or number.
    constexpr size_t MOST_TOKEN_BYTES = size_t{16} << 20;
    const char c = block[0];
    block.remove_prefix(1);
    line += c == '\r' || (c == '\n' && last != '\r');
    last = c;
    if (kept.size() < MOST_LINE_BYTES)
    {
        kept += c;
    }
    if (++tokenBytes > MOST_TOKEN_BYTES)
    {
        Fail(Locate(input.name, line),
             Concat("no string or number ends within the limit of ", MOST_TOKEN_BYTES, " bytes"));
    }
}

bool
JsonText::FindValue(uint64_t firstLine)
{
    // Besides white space: commas between records, a byte-order mark, and padding.
    constexpr std::string_view FILLERS("\0 \t\r\n,\xEF\xBB\xBF\x1A\xFF", 11);
    while (HasText() && (line < firstLine || FILLERS.find(block[0]) != FILLERS.npos))
    {
        Advance();
        tokenBytes = line < firstLine ? 0 : tokenBytes;
    }
    kept.clear();
    tokenBytes = 0;
    return HasText();
}

/// Takes the events of the parser; each returns false to end the parse. A value is known by its
/// path: the keys that lead to it and, for a number in a list inside a record, its place there.
class JsonReader : public nlohmann::json_sax<Json>
{
  public:
    JsonReader(JsonText& text, RowSink& sink);
    void Read();

    bool null() override
    {
        return Take(std::nullopt, "null");
    }

    bool boolean(bool value) override
    {
        return Take(std::nullopt, value ? "true" : "false");
    }

    bool number_integer(number_integer_t value) override
    {
        return Take(static_cast<double>(value), {});
    }

    bool number_unsigned(number_unsigned_t value) override
    {
        return Take(static_cast<double>(value), {});
    }

    bool number_float(number_float_t value, const string_t&) override
    {
        return Take(value, {});
    }

    bool string(string_t& text) override
    {
        return Take(std::nullopt, text);
    }

    bool binary(binary_t&) override
    {
        return false;
    }

    bool start_object(size_t) override
    {
        return Open(false);
    }

    bool start_array(size_t) override
    {
        return Open(true);
    }

    bool end_object() override
    {
        return Close();
    }

    bool end_array() override
    {
        return Close();
    }

    bool key(string_t& text) override;
    bool parse_error(size_t, const std::string&, const Json::exception& error) override;

  private:
    /// An object or a list that is open.
    struct Level
    {
        bool isList;
        bool isRecord;    ///< It is an element of a list, or a line
        size_t pathSize;  ///< Of its own path
        size_t textStart; ///< In the text that is kept
        uint64_t taken;   ///< m_taken when it was opened
        size_t elements{0};
        uint64_t takenAtKey{taken}; ///< m_taken at its last key
    };

    /// What one request has found.
    struct Slot
    {
        std::string name; ///< Empty to take whatever holds numbers
        std::string path{};
        bool isBound{false};
        std::deque<Number> values{};
    };

    bool Open(bool isList);
    bool Close();
    /// A number, or else the text of another value.
    bool Take(std::optional<double> value, std::string_view text);
    bool Matches(Slot& slot, const std::string& path, bool isNumber);
    void Flush(size_t textStart);
    void Drop();
    [[noreturn]] void FailForChoice(const std::string& cause) const;

    JsonText& m_text;
    RowSink& m_sink;
    std::vector<Slot> m_slots;
    std::map<std::string, uint64_t> m_takenByPath; ///< m_taken after each key that gave values
    size_t m_wordSlots;
    std::vector<Level> m_levels;
    size_t m_records{0}; ///< Of the levels
    std::string m_path;  ///< Each key with a dot before it
    std::vector<std::string> m_numberPaths;
    std::optional<std::pair<size_t, std::string>> m_rival; ///< A slot, and another path it matches
    bool m_isBegun{false};
    uint64_t m_taken{0};
    uint64_t m_others{0};
    uint64_t m_unwanted{0};
    std::string m_fault; ///< The first among the values in hand
    std::string m_error; ///< The parser's
    std::vector<Number> m_row;
};

JsonReader::JsonReader(JsonText& text, RowSink& sink)
    : m_text(text),
      m_sink(sink)
{
    auto requests = sink.requests;
    requests.resize(std::max<size_t>(requests.size(), 1));
    m_wordSlots = requests.size();
    requests.insert(requests.end(), sink.time.begin(), sink.time.end());
    for (const Column& request : requests)
    {
        m_slots.push_back({request.number > 0 ? std::to_string(request.number) : request.name});
    }
    m_row.resize(m_slots.size());
}

bool
JsonReader::key(string_t& text)
{
    m_text.tokenBytes = 0;
    Level& level = m_levels.back();
    if (level.takenAtKey != m_taken)
    {
        m_takenByPath[m_path] = level.takenAtKey = m_taken;
    }
    m_path.resize(level.pathSize);
    m_path.append(1, '.').append(text);
    const auto last = m_taken == level.taken ? m_takenByPath.end() : m_takenByPath.find(m_path);
    if (last != m_takenByPath.end() && last->second > level.taken)
    {
        m_error = "an object has the key " + Quote(text) + " twice";
        return false;
    }
    return true;
}

bool
JsonReader::parse_error(size_t, const std::string&, const Json::exception& error)
{
    // The library's own place counts from where this value began.
    const std::string_view what = error.what();
    const size_t start = what.find(" - ") == what.npos ? what.find("] ") + 2 : what.find(" - ") + 3;
    const std::string_view reason = what.substr(start, what.find("; last read") - start);
    m_error = "this is not JSON: " + std::string(reason.substr(0, 100));
    return false;
}

bool
JsonReader::Open(bool isList)
{
    if (m_levels.size() == MOST_DEPTH)
    {
        Fail(Locate(m_sink.name, m_text.line),
             "JSON is nested deeper than the limit of ",
             MOST_DEPTH);
    }
    const bool isRecord = m_levels.empty() ? m_text.hasLines : m_levels.back().isList;
    if (isRecord && m_records++ == 0)
    {
        m_text.kept.assign(1, m_text.last);
    }
    m_levels.push_back({isList, isRecord, m_path.size(), m_text.kept.size() - 1, m_taken});
    return true;
}

bool
JsonReader::Close()
{
    const Level level = m_levels.back();
    m_levels.pop_back();
    m_path.resize(level.pathSize);
    const auto isThis = [this](const Slot& slot) { return slot.isBound && slot.path == m_path; };
    if (level.isList && m_records > 0 && level.elements > 1 && level.elements < LEAST_SERIES &&
        !m_isBegun && !m_path.empty() && std::any_of(m_slots.begin(), m_slots.end(), isThis))
    {
        const std::string key = m_path.substr(1);
        Fail(Locate(m_sink.name, m_text.line) + Quote(key) + " holds " +
                 CountOf(level.elements, "number"),
             ", each of which is a column; choose them as " + key + ".1," + key + ".2 and so on");
    }
    if (level.isRecord)
    {
        --m_records;
        m_others += m_taken == level.taken && m_records == 0;
    }
    if ((level.isRecord && m_taken != level.taken) || m_levels.empty())
    {
        Flush(level.textStart);
    }
    if (level.isRecord)
    {
        m_text.kept.resize(std::min(level.textStart, m_text.kept.size()));
    }
    return true;
}

/// Binds a slot to the first path that ends in its name. The name of a whole path wins.
bool
JsonReader::Matches(Slot& slot, const std::string& path, bool isNumber)
{
    if (slot.isBound && slot.path == path)
    {
        return true;
    }
    const std::string& name = slot.name;
    const auto isWhole = [&name](const std::string& other) {
        return other == name || (!other.empty() && other.compare(1, std::string::npos, name) == 0);
    };
    const bool endsInName = path.size() > name.size() &&
                            path[path.size() - name.size() - 1] == '.' &&
                            path.compare(path.size() - name.size(), name.size(), name) == 0;
    const bool isOnlyList = path.empty() && name == "1";
    const bool isTime = m_slots.size() > m_wordSlots && &slot != &m_slots.back() && name.empty() &&
                        Matches(m_slots.back(), path, isNumber);
    if (name.empty() ? !isNumber || isTime : !endsInName && !isWhole(path) && !isOnlyList)
    {
        return false;
    }
    const size_t index = &slot - m_slots.data();
    if (slot.isBound && (name.empty() || !isWhole(path) || m_isBegun))
    {
        if (!m_rival && (name.empty() || !isWhole(slot.path)))
        {
            m_rival = {index, path};
        }
        return false;
    }
    m_rival = m_rival && m_rival->first == index ? std::nullopt : m_rival;
    slot = {name, path, true};
    return true;
}

bool
JsonReader::Take(std::optional<double> value, std::string_view text)
{
    constexpr size_t MOST_LISTED = 20;
    constexpr size_t MOST_INDEXED = 1024;
    if (value || (text != "null" && text != "true" && text != "false"))
    {
        m_text.tokenBytes = 0;
    }
    const auto hex = value ? std::nullopt : ReadHex(text, m_sink.options.hex);
    value = value ? value : hex ? hex : ToNumber(text);
    if (m_levels.empty())
    {
        m_error = "this is not a JSON object or list";
        return false;
    }
    const bool isInList = m_levels.back().isList;
    const size_t place = isInList ? ++m_levels.back().elements : 0;
    const bool isIndexed = isInList && m_records > 0 && place <= MOST_INDEXED;
    const std::string indexed = isIndexed ? m_path + '.' + std::to_string(place) : "";
    const std::string& shown = isIndexed ? indexed : m_path;
    if (value && m_numberPaths.size() < MOST_LISTED && !m_isBegun)
    {
        const std::string title = Quote(shown.empty() ? "1" : shown.substr(1));
        const auto count = std::count(m_numberPaths.begin(), m_numberPaths.end(), title);
        m_numberPaths.insert(m_numberPaths.end(), 1 - count, title);
    }
    for (size_t index = 0; index < m_slots.size(); ++index)
    {
        Slot& slot = m_slots[index];
        const bool takesList = !isIndexed || (!slot.name.empty() && !m_path.empty());
        if (!(isIndexed && Matches(slot, indexed, value.has_value())) &&
            !(takesList && Matches(slot, m_path, value.has_value())))
        {
            continue;
        }
        const auto clock = index == m_wordSlots && !value ? ReadClock(text) : std::nullopt;
        slot.values.push_back(
            clock.value_or(Number{value.value_or(std::nan("")), hex.has_value()}));
        ++m_taken;
        m_sink.RequireRoom(slot.values.size());
        if (!value && !clock && m_fault.empty())
        {
            m_fault = "column " + Quote(shown.substr(shown.empty() ? 0 : 1)) + " has " +
                      Quote(text) + ", which is not a number";
        }
    }
    return true;
}

void
JsonReader::FailForChoice(const std::string& cause) const
{
    Fail(m_sink.name + cause,
         m_numberPaths.empty() ? "; it has no numbers"
                               : "; it has numbers under " + Join(m_numberPaths, ", ") +
                                     Spell("; choose with {columns}"));
}

void
JsonReader::Drop()
{
    m_fault.clear();
    for (Slot& slot : m_slots)
    {
        slot.values.clear();
    }
}

/// Makes rows of the values in hand: one from a record, or many from lists side by side.
void
JsonReader::Flush(size_t textStart)
{
    if (m_rival)
    {
        const Slot& slot = m_slots[m_rival->first];
        FailForChoice(slot.name.empty() ? " has several columns"
                                        : ": " + Quote(slot.path.substr(1)) + " and " +
                                              Quote(m_rival->second.substr(1)) + " both end in " +
                                              Quote(slot.name) + ", so give more of the path");
    }
    const auto bySize = [](const Slot& a, const Slot& b) {
        return a.values.size() < b.values.size();
    };
    const auto [fewest, most] = std::minmax_element(m_slots.begin(), m_slots.end(), bySize);
    const size_t rows = most->values.size();
    const auto isEmpty = [](const Slot& slot) { return slot.values.empty(); };
    const bool isWanted = m_text.kept.find(m_sink.options.where) != std::string::npos;
    if (!isWanted || std::all_of(m_slots.begin(), m_slots.begin() + m_wordSlots, isEmpty))
    {
        (isWanted ? m_others : m_unwanted) += rows > 0;
        Drop();
        return;
    }
    if (!m_isBegun)
    {
        std::vector<Column> columns;
        for (const Slot& slot : m_slots)
        {
            const std::string found = slot.path.empty() ? "1" : slot.path.substr(1);
            columns.push_back({0, slot.isBound ? found : slot.name, true});
        }
        m_sink.Begin(std::move(columns), RowSink::Kind::LABELS);
        m_isBegun = true;
    }
    if (fewest->values.size() != rows)
    {
        if (!fewest->isBound && !m_sink.options.skipBadRows)
        {
            FailForChoice(
                Concat(", line ", m_text.line, ": there is no column ", Quote(fewest->name)));
        }
        m_sink.Reject(Quote(most->name) + " has " + CountOf(rows, "value") + ", but " +
                          Quote(fewest->name) + Concat(" has ", fewest->values.size()),
                      m_text.line);
        Drop();
        return;
    }
    const std::string_view kept = m_text.kept;
    for (size_t i = 0; i < rows; ++i)
    {
        bool isGood = true;
        for (size_t slot = 0; slot < m_slots.size(); ++slot)
        {
            m_row[slot] = m_slots[slot].values.front();
            m_slots[slot].values.pop_front();
            isGood = isGood && !std::isnan(m_row[slot].value);
        }
        isGood ? m_sink.Add(m_row,
                            m_text.line,
                            rows == 1 ? kept.substr(std::min(textStart, kept.size())) : "")
               : m_sink.Reject(m_fault, m_text.line);
    }
    m_fault.clear();
}

void
JsonReader::Read()
{
    // Until the columns are known, a bad line needs only to be counted.
    m_sink.Begin(std::vector<Column>(m_slots.size()), RowSink::Kind::LABELS);
    while (m_text.FindValue(m_sink.options.firstRow))
    {
        const JsonText::Iterator begin{&m_text};
        if (Json::sax_parse(begin, JsonText::Iterator(), this, Json::input_format_t::json, false))
        {
            continue;
        }
        if (!m_text.hasLines)
        {
            Fail(Locate(m_sink.name, m_text.line), m_error);
        }
        m_sink.Reject(m_error, m_text.line);
        for (auto next = begin; next != JsonText::Iterator(); ++next)
        {
        }
        m_levels.clear();
        m_path.clear();
        m_records = 0;
        Drop();
    }
    for (const Slot& slot : m_slots)
    {
        if (!slot.isBound)
        {
            FailForChoice(slot.name.empty() ? " has no column"
                                            : " has no column " + Quote(slot.name));
        }
    }
    if (m_others > 0)
    {
        m_sink.skipped.push_back(CountOf(m_others, "record") + " without the columns");
    }
    if (m_unwanted > 0)
    {
        m_sink.skipped.push_back(CountOf(m_unwanted, "record") + " without " +
                                 Quote(m_sink.options.where));
    }
}

/// The start of the text, without blank lines before it.
std::string
GetOpening(std::string_view text)
{
    std::string opening(Trim(text.substr(text.substr(0, 3) == "\xEF\xBB\xBF" ? 3 : 0)));
    ReplaceNonFinite(opening);
    return opening;
}

std::string_view
GetFirstLine(std::string_view text)
{
    const std::string_view line = Trim(text.substr(0, text.find_first_of("\r\n")));
    return line.substr(0, line.find_last_not_of(',') + 1);
}

/// Whether each line is a value of its own.
bool
HasJsonLines(std::string_view start)
{
    const std::string opening = GetOpening(start);
    const std::string_view line = GetFirstLine(opening);
    const std::string_view rest = Trim(
        std::string_view(opening).substr(std::min(opening.find_first_of("\r\n"), opening.size())));
    return !rest.empty() && (nlohmann::json::accept(line) ||
                             (line[0] == '{' && line.size() > 1 && rest[0] == '{' &&
                              line.back() != '[' && nlohmann::json::accept(GetFirstLine(rest))));
}

} // namespace

bool
IsJson(std::string_view start, const VdbTraceOptions& options)
{
    const std::string text = GetOpening(start);
    const size_t inner = text.find_first_not_of("[ \t\r\n");
    if (inner == std::string::npos || !options.separator.empty() || !options.decimal.empty())
    {
        return false;
    }
    const std::string_view line = GetFirstLine(text);
    if (text[inner] == '{')
    {
        return Trim(std::string_view(text).substr(inner + 1)).substr(0, 1) == "\"";
    }
    // Rows such as "[1, 2, 3]", one a line, are read as text; a list of them all is JSON.
    const bool isOneLine = line.size() == text.size();
    return inner > 0 && text[0] == '[' &&
           (line == "[" ||
            (isOneLine && line.find(',') != line.npos && line.find('\'') == line.npos));
}

void
ReadJsonRows(TextInput input, RowSink& sink)
{
    const bool hasLines = HasJsonLines(input.PeekText());
    if (!hasLines && sink.options.firstRow != 0)
    {
        Fail(TraceOption("firstRow"),
             " applies to lines, but ",
             sink.name,
             " is one JSON document");
    }
    JsonText text{std::move(input), hasLines};
    JsonReader(text, sink).Read();
}

} // namespace ns3::vdb
