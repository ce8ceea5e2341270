// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/columns/vdb-layout.h"
#include "vdb-row-sink.h"
#include "vdb-text-fields.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// The word or the number at this place in a line, from 0; empty if it has fewer.
std::string_view
FindToken(std::string_view line, size_t place)
{
    const auto isInToken = [](char c) { return IsInWord(c) || c == '.' || c == '-'; };
    line = SkipStamp(line);
    auto start = line.begin();
    auto end = start;
    for (size_t i = 0; i <= place; ++i)
    {
        start = std::find_if(end, line.end(), isInToken);
        end = std::find_if_not(start, line.end(), isInToken);
    }
    return line.substr(start - line.begin(), end - start);
}

/// The tags of two sensors, if the token at this place tells them apart.
std::string
FindTags(const std::vector<FirstRow>& rows, size_t place)
{
    constexpr size_t MOST_SENSORS = 8;
    std::vector<std::string_view> tags;
    std::vector<size_t> lastRows; // For each tag
    bool isCycle = true;
    size_t switches = 0;
    double steps = 0;       // From each row to the one before it
    double stepsInKind = 0; // To the one before it with the same tag
    for (size_t i = 0; i < rows.size(); ++i)
    {
        const std::string_view tag = FindToken(rows[i].text, place);
        const size_t kind = std::find(tags.begin(), tags.end(), tag) - tags.begin();
        if (tag.empty() || kind == MOST_SENSORS)
        {
            return "";
        }
        if (kind == tags.size())
        {
            isCycle = isCycle && kind == i;
            tags.push_back(tag);
            lastRows.push_back(i);
            continue;
        }
        const size_t last = std::exchange(lastRows[kind], i);
        isCycle = isCycle && last + tags.size() == i;
        switches += last + 1 != i;
        for (size_t column = 0; column < rows[i].numbers.size(); ++column)
        {
            steps += std::abs(rows[i].numbers[column] - rows[i - 1].numbers[column]);
            stepsInKind += std::abs(rows[i].numbers[column] - rows[last].numbers[column]);
        }
    }
    if (tags.size() < 2 || rows.size() < 3 * tags.size() || 5 * switches < rows.size())
    {
        return "";
    }
    // A tag that is a number may be one of the values, or follow from one.
    const std::string_view tag = tags[0];
    const bool isWord = IsLetter(tag[0]) && std::none_of(tag.begin(), tag.end(), IsDigit);
    const bool jumps = steps > 4 * stepsInKind && (stepsInKind > 0 || isWord);
    const bool isTag = isCycle
                           ? jumps || IsLetter(tag[0]) || (ReadHex(tag, false) && stepsInKind > 0)
                           : jumps && IsLetter(tag[0]);
    return isTag ? Quote(tag) + " and " + Quote(tags[1]) : "";
}

/// Whether a row lies more than `spans` times the span of the rows from `from` on away from them.
bool
IsFar(const std::vector<FirstRow>& rows, size_t row, size_t from, double spans, double count)
{
    for (size_t i = 0; i < rows[row].numbers.size(); ++i)
    {
        const auto isLess = [i](const FirstRow& a, const FirstRow& b) {
            return a.numbers[i] < b.numbers[i];
        };
        const auto [low, high] = std::minmax_element(rows.begin() + from, rows.end(), isLess);
        const double number = rows[row].numbers[i];
        if (std::max(low->numbers[i] - number, number - high->numbers[i]) >
            spans * std::max(high->numbers[i] - low->numbers[i], count))
        {
            return true;
        }
    }
    return false;
}

} // namespace

void
RequireOneSensor(const std::string& name, const std::vector<FirstRow>& rows)
{
    constexpr size_t MOST_TOKENS = 24;
    for (size_t place = 0; place < MOST_TOKENS; ++place)
    {
        if (const std::string tags = FindTags(rows, place); !tags.empty())
        {
            Fail(Locate(name, rows[0].line) + "lines with " + tags +
                     " take turns, as if from several sensors",
                 Spell("; choose one with {where}, or give {ragged} if they are one signal"));
        }
    }
}

void
RequireNoHeader(const std::string& name, const std::vector<FirstRow>& rows, double count)
{
    constexpr size_t MOST_HEADER_ROWS = 4;
    // A few rows show little of a signal's span.
    const double spans = rows.size() > 30 ? 30 : 1e4;
    for (size_t data = MOST_HEADER_ROWS; data > 0; --data)
    {
        if (data + 3 > rows.size() || !IsFar(rows, data - 1, data, 10, count) ||
            !IsFar(rows, 0, data, spans, count))
        {
            continue;
        }
        // Under a start time in seconds since 1970, one whole number for all columns is the rate.
        const std::vector<double>& next = rows[1].numbers;
        const bool hasRate = data == 1 && rows[0].numbers[0] > 1e9 && rows[0].numbers[0] < 4e9 &&
                             next[0] >= 1 && next[0] == std::floor(next[0]) &&
                             std::equal(next.begin() + 1, next.end(), next.begin());
        Fail(Locate(name, rows[0].line) + Quote(rows[0].text),
             " is far from all the data, as a header of numbers or a start time would be; ",
             OfferFirstRow(rows[0].line, rows[hasRate ? 2 : data].line));
    }
}

} // namespace ns3::vdb
