// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-interleaving.h"

#include "../../model/columns/vdb-cells.h"
#include "vdb-text-fields.h"

#include <cmath>
#include <map>

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_TOKENS = 24;
constexpr size_t MOST_KINDS = 8;

/// The first words and numbers of a line.
std::vector<std::string_view>
SplitTokens(std::string_view line)
{
    const auto isInToken = [](char c) { return IsInWord(c) || c == '.' || c == '-'; };
    line = SkipStamp(line);
    std::vector<std::string_view> tokens;
    for (auto end = line.begin(); tokens.size() < MOST_TOKENS;)
    {
        const auto start = std::find_if(end, line.end(), isInToken);
        if (start == line.end())
        {
            break;
        }
        end = std::find_if_not(start, line.end(), isInToken);
        tokens.push_back(line.substr(start - line.begin(), end - start));
    }
    return tokens;
}

/// Pieces of a line that might mark its kind: a word, then a token with its neighbours.
std::vector<std::string_view>
ListMarks(std::string_view line)
{
    const auto tokens = SplitTokens(line);
    const auto offset = [&](size_t i) {
        return static_cast<size_t>(tokens[i].data() - line.data());
    };
    std::vector<std::string_view> marks;
    std::copy_if(
        tokens.begin(),
        tokens.end(),
        std::back_inserter(marks),
        [](std::string_view token) { return std::any_of(token.begin(), token.end(), IsLetter); });
    for (size_t i = 0; i < tokens.size(); ++i)
    {
        const size_t end = offset(i) + tokens[i].size();
        const size_t before = offset(i) - (offset(i) > 0 ? 1 : 0);
        const size_t previous = offset(i > 0 ? i - 1 : 0);
        marks.push_back(line.substr(previous, end - previous));
        marks.push_back(line.substr(before, end + 1 - before));
        marks.push_back(line.substr(previous, end + 1 - previous));
    }
    return marks;
}

double
GetDistance(const std::vector<double>& a, const std::vector<double>& b)
{
    double distance = 0;
    for (size_t i = 0; i < a.size(); ++i)
    {
        distance += std::abs(a[i] - b[i]);
    }
    return distance;
}

/// Tries the token at one place in the lines as the tag of their source.
std::optional<Interleaving>
TryTag(const SampleRows& rows,
       const std::vector<std::vector<std::string_view>>& tokens,
       size_t place)
{
    std::vector<std::string_view> tags;
    std::vector<size_t> kinds;
    for (const auto& line : tokens)
    {
        const std::string_view tag = place < line.size() ? line[place] : "";
        kinds.push_back(std::find(tags.begin(), tags.end(), tag) - tags.begin());
        if (kinds.back() == tags.size())
        {
            tags.push_back(tag);
        }
        if (tag.empty() || tags.size() > MOST_KINDS)
        {
            return std::nullopt;
        }
    }
    bool isCycle = true;
    size_t switches = 0;
    double steps = 0;       // From each row to the one before it
    double stepsInKind = 0; // To the one before it with the same tag
    std::map<size_t, size_t> lastByKind;
    std::vector<std::vector<std::string>> lines(tags.size());
    for (size_t i = 0; i < rows.size(); ++i)
    {
        isCycle = isCycle && kinds[i] == i % tags.size();
        if (const auto last = lastByKind.find(kinds[i]); last != lastByKind.end())
        {
            switches += kinds[i] != kinds[i - 1];
            steps += GetDistance(rows[i].second, rows[i - 1].second);
            stepsInKind += GetDistance(rows[i].second, rows[last->second].second);
        }
        lastByKind[kinds[i]] = i;
        lines[kinds[i]].push_back(rows[i].first);
    }
    if (tags.size() < 2 || rows.size() < 3 * tags.size() || 5 * switches < rows.size())
    {
        return std::nullopt;
    }
    // A tag that is a number may be one of the values, or follow from one.
    const bool isWord =
        IsLetter(tags[0][0]) && std::none_of(tags[0].begin(), tags[0].end(), IsDigit);
    const bool jumps = steps > 4 * stepsInKind && (stepsInKind > 0 || isWord);
    const bool isNamed = std::any_of(tags[0].begin(), tags[0].end(), IsLetter) ||
                         (place > 0 && IsLetter(tokens[0][place - 1][0]));
    if (isCycle ? !jumps && !isNamed : !jumps || !IsLetter(tags[0][0]))
    {
        return std::nullopt;
    }
    return Interleaving{
        isCycle && jumps && isNamed,
        Concat("lines with ", Quote(tags[0]), " and ", Quote(tags[1]), " take turns") +
            (jumps ? ", and the numbers jump with them" : ""),
        ListFilters(lines)};
}

} // namespace

std::optional<Interleaving>
FindInterleaving(const SampleRows& rows)
{
    std::vector<std::vector<std::string_view>> tokens;
    for (const auto& row : rows)
    {
        tokens.push_back(SplitTokens(row.first));
    }
    std::optional<Interleaving> found;
    for (size_t place = 0; place < MOST_TOKENS && !(found && found->isCertain); ++place)
    {
        auto next = TryTag(rows, tokens, place);
        if (next && (!found || next->isCertain))
        {
            found = std::move(next);
        }
    }
    return found;
}

std::vector<Remedy>
ListFilters(const std::vector<std::vector<std::string>>& linesByKind)
{
    constexpr size_t MOST_OFFERED = 4;
    std::vector<Remedy> remedies;
    for (const auto& own : linesByKind)
    {
        const auto selects = [&](std::string_view mark) {
            return std::all_of(linesByKind.begin(), linesByKind.end(), [&](const auto& lines) {
                return std::all_of(lines.begin(), lines.end(), [&](const std::string& line) {
                    return (line.find(mark) != std::string::npos) == (&lines == &own);
                });
            });
        };
        // One line among many is a stray, not a sensor.
        const bool isStray =
            own.size() == 1 && std::any_of(linesByKind.begin(),
                                           linesByKind.end(),
                                           [](const auto& lines) { return lines.size() > 2; });
        const auto marks = ListMarks(own[0]);
        const auto mark = std::find_if(marks.begin(), marks.end(), selects);
        if (mark != marks.end() && !isStray && remedies.size() < MOST_OFFERED)
        {
            remedies.push_back({{{"where", std::string(*mark)}}});
        }
    }
    return remedies;
}

} // namespace ns3::vdb
