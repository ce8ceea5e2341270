// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text-fields.h"

#include "../../model/columns/vdb-cells.h"

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace ns3::vdb
{

namespace
{

constexpr size_t NONE = std::string_view::npos;
constexpr std::string_view DELIMITERS = ",;|\t";
constexpr std::string_view MINUS_SIGN = "\xE2\x88\x92";
constexpr std::string_view EN_DASH = "\xE2\x80\x93";

char
At(std::string_view text, size_t i)
{
    return i < text.size() ? text[i] : '\0';
}

template <typename Test>
size_t
SkipWhile(std::string_view text, size_t i, Test test)
{
    while (i < text.size() && test(text[i]))
    {
        ++i;
    }
    return i;
}

size_t
SkipAny(std::string_view text, size_t i, std::string_view characters)
{
    return std::min(text.find_first_not_of(characters, i), text.size());
}

std::string_view
Strip(std::string_view text, std::string_view leading, std::string_view trailing)
{
    text.remove_prefix(SkipAny(text, 0, leading));
    return text.substr(0, text.find_last_not_of(trailing) + 1);
}

/// The end of digits that are joined by any of the `marks`.
size_t
SkipJoinedDigits(std::string_view text, size_t i, std::string_view marks)
{
    while (IsDigit(At(text, i)) || (IsDigit(At(text, i + 1)) && marks.find(text[i]) != NONE))
    {
        ++i;
    }
    return i;
}

/// The end of the number that starts at `start`, which is `start` if none does.
size_t
FindNumberEnd(std::string_view text, size_t start, const FieldRules& rules)
{
    size_t i = start + (text[start] == '-' || text[start] == '+' ? 1 : 0);
    if (text[start] == MINUS_SIGN[0] &&
        (text.substr(start, 3) == MINUS_SIGN || text.substr(start, 3) == EN_DASH))
    {
        i += MINUS_SIGN.size();
    }
    const size_t wordEnd = SkipWhile(text, i, IsInWord);
    const std::string_view word = text.substr(i, wordEnd - i);
    const size_t labelEnd = rules.isHex ? SkipJoinedDigits(text, wordEnd, "-") : wordEnd; // "adc-1"
    const char after = At(text, SkipAny(text, labelEnd, " \""));
    const bool isLabel = !IsDigit(At(text, i)) && (after == ':' || after == '=');
    if (!word.empty() && !isLabel && At(text, wordEnd) != '.' &&
        (ReadHex(word, rules.isHex) || (word.size() == 3 && IsMissingValue(word))))
    {
        return wordEnd;
    }
    if (!IsDigit(At(text, i + (At(text, i) == '.' ? 1 : 0))))
    {
        return start;
    }
    // A time or a date stays whole, so that no part of it passes for a number.
    i = SkipJoinedDigits(text, i, rules.commasSeparate ? ".':/-" : ".':/-,");
    i += At(text, i) == '.' && IsDigits(word) && text[i - word.size()] == word[0] ? 1 : 0;
    const size_t exponent = i + (At(text, i + 1) == '-' || At(text, i + 1) == '+' ? 2 : 1);
    const bool hasExponent = (At(text, i) | 0x20) == 'e' && IsDigit(At(text, exponent));
    return hasExponent ? SkipWhile(text, exponent, IsDigit) : i;
}

/// Takes the unit from the text after a number. Without a delimiter, a word that stands apart is
/// left to the next label, since nothing tells the two apart.
std::string_view
TakeUnit(std::string_view& gap, bool isLast)
{
    size_t end = gap.find_first_of(DELIMITERS);
    if (end == NONE && !isLast)
    {
        end = gap.find(' ');
    }
    const std::string_view unit = gap.substr(0, end == NONE && !isLast ? 0 : end);
    gap.remove_prefix(unit.size());
    return Strip(unit, " \"'[]}", " \"[]}");
}

std::string_view
GetLabel(std::string_view gap)
{
    gap = Strip(gap, "", " \t\"',;|[");
    if (gap.size() > 2 && gap.substr(gap.size() - 2) == "->")
    {
        gap.remove_suffix(2);
    }
    return Strip(gap.substr(gap.find_last_of(DELIMITERS) + 1), " \"'[]{", " ");
}

} // namespace

bool
IsInWord(char c)
{
    return IsLetter(c) || IsDigit(c) || c == '_';
}

void
SplitFields(std::string_view text, const FieldRules& rules, std::vector<TextField>& fields)
{
    fields.clear();
    text = SkipStamp(text);
    size_t gapStart = 0;
    const auto takeGap = [&](size_t end) {
        std::string_view gap = text.substr(gapStart, end - gapStart);
        if (!fields.empty() && !fields.back().number.empty())
        {
            fields.back().unit = TakeUnit(gap, end == text.size());
        }
        return gap;
    };
    for (size_t i = 0; i < text.size();)
    {
        const bool isMark = text[i] == ':' || text[i] == '=';
        const size_t start = isMark ? SkipAny(text, i, ":= \t\"'[({") : i;
        const size_t end = start < text.size() ? FindNumberEnd(text, start, rules) : start;
        if (isMark || end > start)
        {
            const std::string_view label = GetLabel(takeGap(i));
            fields.push_back({label, text.substr(start, end - start), {}, isMark});
            i = gapStart = end;
        }
        else if (IsLetter(text[i]) || text[i] == '_' || text[i] == '^')
        {
            // The digits in "CO2", "PM2.5" and "m/s^2" are part of the word.
            i = SkipWhile(text, i + 1, [](char c) { return IsInWord(c) && !IsDigit(c); });
            i = rules.splitsWords ? i : SkipJoinedDigits(text, i, ".-");
            i = rules.splitsWords ? i : SkipWhile(text, i, IsInWord);
        }
        else
        {
            ++i;
        }
    }
    takeGap(text.size());
}

std::optional<TextField>
FindOnlyField(std::string_view cell, const FieldRules& rules)
{
    constexpr size_t MOST_UNIT_BYTES = 16;
    thread_local std::vector<TextField> fields;
    SplitFields(cell, rules, fields);
    const auto hasNumber = [](const TextField& field) { return !field.number.empty(); };
    if (std::count_if(fields.begin(), fields.end(), hasNumber) != 1 || !hasNumber(fields.back()))
    {
        return std::nullopt;
    }
    TextField field = fields.back();
    const char* first = fields.front().label.data();
    field.label = {first, static_cast<size_t>(field.label.data() + field.label.size() - first)};
    const std::string_view all = SkipStamp(cell);
    const std::string_view before = all.substr(0, field.number.data() - all.data());
    const std::string_view after = all.substr(before.size() + field.number.size());
    const std::string_view unit = field.unit;
    // A digit in a unit is a power: "12x4" and "1A4" are no measurements.
    const size_t digit = unit.find_first_of("0123456789");
    const bool isUnit =
        unit.size() <= MOST_UNIT_BYTES && (digit == NONE || unit.find_first_of("/^") < digit);
    const bool isLabel = field.isMarked || std::none_of(before.begin(), before.end(), IsLetter);
    // A sign that stands apart, or more cells, would be lost.
    const bool isWhole = before.find_first_of(DELIMITERS.substr(0, 3)) == NONE &&
                         (field.isMarked || before.find('-') == NONE) &&
                         Strip(after, "", ", ").find_first_of(DELIMITERS) == NONE;
    return isUnit && isLabel && isWhole ? std::optional(field) : std::nullopt;
}

std::string_view
SkipStamp(std::string_view text)
{
    constexpr std::string_view ZONE_SIGNS = "+-";
    size_t i = SkipAny(text, 0, " [\"");
    const size_t dateEnd = SkipJoinedDigits(text, i, "-/.");
    i = dateEnd >= i + 8 && (At(text, dateEnd) == ' ' || At(text, dateEnd) == 'T') ? dateEnd + 1
                                                                                   : i;
    const std::string_view clock = text.substr(i, SkipJoinedDigits(text, i, ":") - i);
    if (std::count(clock.begin(), clock.end(), ':') < 2)
    {
        return text;
    }
    i = SkipJoinedDigits(text, i, ":.+-");
    if (At(text, i) == ' ' && ZONE_SIGNS.find(At(text, i + 1)) != NONE && i + 6 == text.size() &&
        IsDigits(text.substr(i + 2)))
    {
        return text.substr(text.size()); // "10:00:00 +0100"
    }
    i = SkipAny(text, i, "Z]: ");
    for (const std::string_view arrow : {"->", "- ", "> "})
    {
        i += text.substr(i, 2) == arrow ? 2 : 0;
    }
    return text.substr(i);
}

std::optional<double>
ReadHex(std::string_view text, bool allowsBare)
{
    const bool isNegative = At(text, 0) == '-';
    text.remove_prefix(isNegative ? 1 : 0);
    const bool hasPrefix = At(text, 0) == '0' && (At(text, 1) | 0x20) == 'x';
    text.remove_prefix(hasPrefix ? 2 : 0);
    uint64_t value = 0;
    const char* begin = text.data();
    const auto [end, error] = std::from_chars(begin, begin + text.size(), value, 16);
    if ((!hasPrefix && !allowsBare) || error != std::errc() || end != begin + text.size())
    {
        return std::nullopt;
    }
    return (isNegative ? -1 : 1) * static_cast<double>(value);
}

} // namespace ns3::vdb
