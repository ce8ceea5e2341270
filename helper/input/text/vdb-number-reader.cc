// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-number-reader.h"

#include <array>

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
    return ".,"[ParseChoice(text, Member{"VdbTraceOptions::decimal"}, {"point", "comma"})];
}

/// "02E1" is 20 in decimal, and 737 in hexadecimal.
bool
ReadsBothWays(std::string_view text)
{
    const size_t e = text.find_first_of("eE");
    return e != text.npos && IsDigits(text.substr(0, e)) && IsDigits(text.substr(e + 1));
}

} // namespace

NumberReader::NumberReader(RowSink& sink, size_t columns)
    : m_sink(sink),
      m_isHex(sink.GetOptions().hex),
      m_isDecimal(!sink.GetOptions().decimal.empty()),
      m_mark(sink.GetName(), ParseMark(sink.GetOptions().decimal), false),
      m_last(columns + 1)
{
}

DecimalMark&
NumberReader::GetMark()
{
    return m_mark;
}

bool
NumberReader::ReadPlain(std::string_view text, size_t column, Number& number)
{
    // Up to 15 digits are a double exactly, and so is their divisor: one division rounds rightly.
    static constexpr std::array<double, 16> POWERS =
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char mark = m_mark.Get().value_or('0');
    const char* end = text.data() + text.size();
    const bool isNegative = !text.empty() && text[0] == '-';
    const char* first = text.data() + (isNegative ? 1 : 0);
    const char* next = first;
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
    const bool hasMark = next != end && *next == mark;
    next += hasMark ? 1 : 0;
    const size_t decimals = hasMark ? takeDigits() : 0;
    Last& last = m_last[column];
    if (m_isHex || whole == 0 || last.hasExponent)
    {
        return false;
    }
    if (next == end && whole + decimals < POWERS.size())
    {
        const double value = static_cast<double>(static_cast<int64_t>(digits)) / POWERS[decimals];
        number = {isNegative ? -value : value};
        last.size = hasMark ? 0 : text.size();
        return true;
    }
    const auto value = hasMark && mark == '.' ? ToNumber(text) : std::nullopt;
    if (value)
    {
        number = {*value};
        last.size = 0;
    }
    return value.has_value();
}

bool
NumberReader::Read(std::string_view text, size_t column, uint64_t line, Number& number)
{
    if (ReadPlain(text, column, number))
    {
        return true;
    }
    if (const auto value = ReadHex(text, m_isHex); value || m_isHex)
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
    if (isDoubtful && !m_isDecimal)
    {
        last.hasExponent = false;
        return false;
    }
    const auto numeral = m_mark.Read(text, line);
    last = numeral ? now : last;
    number = {numeral ? numeral->value : 0};
    return numeral.has_value();
}

bool
NumberReader::ReadTime(std::string_view text, std::string_view rest, uint64_t line, Number& number)
{
    if (const auto seconds = ReadClock(rest))
    {
        number = {*seconds, false, true};
        return true;
    }
    // Times stay decimal in a file of hexadecimal readings.
    const auto numeral = m_mark.Read(text, line);
    const auto value = numeral ? numeral->value : ReadHex(text, false);
    number = {value.value_or(0)};
    return value.has_value();
}

std::optional<BadRow>
NumberReader::CheckSign(std::string_view text, std::string_view number, uint64_t line, bool isUsual)
{
    const size_t start = number.data() - text.data();
    const std::string_view after = text.substr(start + number.size());
    if (number.empty() || after.empty() ||
        (after[0] != ')' && after[0] != '-' && after[0] != '\xE2'))
    {
        return std::nullopt;
    }
    const bool hasBrackets = start > 0 && text[start - 1] == '(' && after[0] == ')';
    const std::string_view tail = after.substr(0, after.find_first_of(" \t,;|"));
    if (hasBrackets ? isUsual && m_hasSeenBrackets
                    : tail != "-" && tail != "\xE2\x88\x92" && tail != "\xE2\x80\x93")
    {
        return std::nullopt;
    }
    BadRow row{hasBrackets
                   ? Quote(Concat('(', number, ')')) + " has brackets, which may be a minus sign"
                   : Quote(Concat(number, tail)) + " has its sign at the end"};
    if (hasBrackets && isUsual)
    {
        m_hasSeenBrackets = true;
        m_sink.Doubt(Locate(m_sink.GetName(), line) + row.fault + ", but are passed over");
        return std::nullopt;
    }
    // To advise leaving such rows out would be to advise losing the negative numbers.
    if (!m_sink.GetOptions().skipBadRows)
    {
        Fail(Locate(m_sink.GetName(), line), row.fault, "; write a minus before the number");
    }
    return row;
}

BadRow
NumberReader::Explain(const Column& title,
                      size_t column,
                      std::string_view text,
                      std::string_view shown) const
{
    const std::string subject = "column " + title.GetTitle();
    if (shown.empty())
    {
        return {subject + " is empty"};
    }
    BadRow row{Concat(subject, " has ", Quote(shown), m_mark.Explain(text))};
    if (m_isHex)
    {
        row.fault = Concat(subject, " has ", Quote(shown), ", which is not hexadecimal");
    }
    else if (ReadHex(text, true))
    {
        const bool isNumeral = ReadNumeral(text, '.', false).has_value();
        const size_t lastSize = m_last[column].size;
        row.isLikeHex = isNumeral || text.size() == lastSize || text.size() == 8 ||
                        (lastSize == 0 && text.size() > 1) || text.size() + 1 == lastSize ||
                        text.size() == lastSize + 1 || ReadHex(Trim(title.unit), true);
        row.remedies.push_back(
            {{{"hex", "true"}},
             "if the numbers are hexadecimal",
             row.isLikeHex ? Remedy::Tier::POSSIBLE : Remedy::Tier::LAST_RESORT});
        if (isNumeral)
        {
            row.fault = Concat(subject,
                               " has ",
                               Quote(shown),
                               ReadsBothWays(text) ? ", which" : ", after a number that",
                               " may be hexadecimal or have an exponent");
            row.remedies.push_back({{{"decimal", "point"}}, "if E marks an exponent"});
        }
    }
    else if (text.find(',') != std::string_view::npos && !m_isDecimal)
    {
        row.remedies.push_back({{{"separator", "comma"}}, "if the commas separate numbers"});
    }
    return row;
}

} // namespace ns3::vdb
