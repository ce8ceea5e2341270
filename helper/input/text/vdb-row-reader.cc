// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-row-reader.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace ns3::vdb
{

namespace
{

std::optional<char>
ParseMark(const std::string& text)
{
    if (text.empty() || text == "." || text == ",")
    {
        return text.empty() ? std::nullopt : std::optional(text[0]);
    }
    return ".,"[ParseChoice(text, TraceOption("decimal"), {"point", "comma"})];
}

/// "02E1" is 20 in decimal, and 737 in hexadecimal.
bool
ReadsBothWays(std::string_view text)
{
    const size_t e = text.find_first_of("eE");
    return e != text.npos && IsDigits(text.substr(0, e)) && IsDigits(text.substr(e + 1));
}

} // namespace

RowReader::RowReader(LineReader& lines, std::vector<Column> columns, RowSink& sink)
    : m_lines(lines),
      m_sink(sink),
      m_columns(std::move(columns)),
      m_timeColumn(m_columns.size() - sink.time.size()),
      m_rules{false, sink.options.hex, false},
      m_mark(sink.name, ParseMark(sink.options.decimal), true),
      m_row(m_columns.size()),
      m_last(m_columns.size())
{
}

const char*
RowReader::ReadPlain(size_t column, const char* next, const char* end, char stop)
{
    // Up to 15 digits are a double exactly, and so is their divisor: one division rounds rightly.
    static constexpr std::array<double, 16> POWERS =
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char* first = next;
    const bool isNegative = next != end && *next == '-';
    next += isNegative ? 1 : 0;
    uint64_t digits = 0;
    const auto takeDigits = [&] {
        const char* start = next;
        for (; next != end && IsDigit(*next); ++next)
        {
            digits = 10 * digits + (*next - '0');
        }
        return static_cast<size_t>(next - start);
    };
    const size_t whole = takeDigits();
    const bool hasMark = next != end && *next != stop && *next == m_mark.Get();
    next += hasMark ? 1 : 0;
    const size_t decimals = hasMark ? takeDigits() : 0;
    if (m_rules.isHex || whole == 0 || m_last[column].hasExponent)
    {
        return nullptr;
    }
    double value = 0;
    if ((next == end || *next == stop) && whole + decimals < POWERS.size())
    {
        value = static_cast<double>(static_cast<int64_t>(isNegative ? -digits : digits));
        value = hasMark ? value / POWERS[decimals] : value;
    }
    else
    {
        const auto result = std::from_chars(first, end, value);
        next = result.ptr;
        if (!hasMark || result.ec != std::errc() || (next != end && *next != stop))
        {
            return nullptr;
        }
    }
    m_row[column] = {value};
    m_last[column].size = hasMark ? 0 : next - first;
    return next;
}

bool
RowReader::ReadNumber(size_t column, std::string_view text)
{
    Number& number = m_row[column];
    if (ReadPlain(column, text.data(), text.data() + text.size(), '\n') != nullptr)
    {
        return true;
    }
    if (const auto value = ReadHex(text, m_rules.isHex); value || m_rules.isHex)
    {
        number = {value.value_or(0), true};
        return value.has_value();
    }
    // Nobody pads a decimal with an exponent, or writes one as wide as the integer next to it.
    const Last now{IsDigits(text) || ReadsBothWays(text) ? text.size() : 0, ReadsBothWays(text)};
    Last& last = m_last[column];
    const bool isPadded = now.hasExponent && text[0] == '0' && IsDigit(text[1]);
    const bool isDoubtful =
        isPadded || (now.size == last.size && now.hasExponent != last.hasExponent);
    if (isDoubtful && m_sink.options.decimal.empty())
    {
        last.hasExponent = false;
        return false;
    }
    const auto numeral = m_mark.Read(text, m_lines.number);
    last = numeral ? now : last;
    number = {numeral ? numeral->value : 0};
    return numeral.has_value();
}

std::string
RowReader::Explain(size_t column, std::string_view text, std::string_view shown)
{
    const std::string fault = "column " + m_columns[column].GetTitle() +
                              (shown.empty() ? " is empty" : " has " + Quote(shown));
    if (shown.empty() || m_rules.isHex)
    {
        return fault + (shown.empty() ? "" : ", which is not hexadecimal");
    }
    if (!ReadHex(text, true))
    {
        const bool hasComma = text.find(',') != text.npos && m_sink.options.decimal.empty();
        return fault + m_mark.Explain(text) + (hasComma ? Spell("; see {separator}") : "");
    }
    m_rowsLikeHex += std::any_of(text.begin(), text.end(), IsDigit);
    return Concat(fault, Spell(", so the column may be hexadecimal; give {hex} if it is")) +
           (ToNumber(text)
                ? Concat(", or ", TraceOption("decimal", "point"), " if E marks an exponent")
                : "");
}

std::string
RowReader::ReadTime(std::string_view start, std::string_view text)
{
    if (const auto clock = ReadClock(m_lines.text.substr(start.data() - m_lines.text.data())))
    {
        m_row.back() = *clock;
        return "";
    }
    // Times stay decimal in a file of hexadecimal readings.
    const auto numeral = m_mark.Read(text, m_lines.number);
    const auto value = numeral ? numeral->value : ReadHex(text, false);
    m_row.back() = {value.value_or(0)};
    const char* cause = text.size() > 3 && text.size() < 7 && text[text.size() - 3] == ':'
                            ? ", which may be hours or minutes"
                            : ", which is no number, nor a date or time as in 2026-01-31 10:00:00";
    return value ? ""
                 : "time column " + m_columns.back().GetTitle() + " has " + Quote(text) + cause +
                       Spell(OFFER_RATE);
}

void
RowReader::RequirePlainSign(std::string_view text, std::string_view number) const
{
    const size_t start = number.data() - text.data();
    std::string_view after = text.substr(start + number.size());
    if (number.empty() || after.empty() ||
        (after[0] != ')' && after[0] != '-' && after[0] != '\xE2'))
    {
        return;
    }
    after = after.substr(0, after.find_first_of(" \t,;|"));
    const bool hasBrackets = start > 0 && text[start - 1] == '(' && after[0] == ')';
    if (!hasBrackets && after != "-" && after != "\xE2\x88\x92" && after != "\xE2\x80\x93")
    {
        return;
    }
    // To leave such rows out would be to lose the negative numbers.
    Fail(Locate(m_sink.name, m_lines.number),
         hasBrackets ? Quote(Concat('(', number, ')')) + " has brackets, which may be a minus sign"
                     : Quote(Concat(number, after)) + " has its sign at the end",
         "; write the number bare, with any minus before it");
}

void
RowReader::Finish()
{
    if (20 * m_rowsLikeHex > m_lines.number && m_rowsLikeHex > 1 && m_sink.options.decimal.empty())
    {
        Fail(m_sink.name + " seems to be hexadecimal in " + CountOf(m_rowsLikeHex, "row"),
             Spell("; give {hex}, or {decimal} if it is not"));
    }
    if (m_mark.Get() == ',')
    {
        m_sink.notes.emplace_back("decimal commas");
    }
}

} // namespace ns3::vdb
