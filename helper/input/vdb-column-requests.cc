// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The columns that a user asks for, and how a name finds its column.

#include "../../model/columns/vdb-cells.h"
#include "vdb-row-sink.h"

namespace ns3::vdb
{

std::vector<Column>
ParseColumnRequests(const std::string& text, bool hasRanges, const char* option)
{
    constexpr size_t MOST_COLUMNS = 1 << 20;
    const Member member = TraceOption(option);
    std::vector<Column> requests;
    if (Trim(text).empty())
    {
        return requests;
    }
    std::vector<Cell> cells;
    SplitCells(text, ',', cells);
    for (const Cell& cell : cells)
    {
        if (cell.text.empty())
        {
            Fail(member, ": ", Quote(text), " has an empty name");
        }
        const size_t dash = hasRanges ? cell.text.find('-') : std::string_view::npos;
        const std::string_view from = cell.text.substr(0, dash);
        const std::string_view to = cell.text.substr(dash + 1);
        if (cell.isQuoted || !IsDigits(from) || !IsDigits(to))
        {
            requests.push_back({0, Unquote(cell), true});
            continue;
        }
        const size_t first = ParseCount(from, Concat(member), 1, MOST_COLUMNS);
        const size_t last = ParseCount(to, Concat(member), first, MOST_COLUMNS);
        if (requests.size() + last - first >= MOST_COLUMNS)
        {
            Fail(member, " names more than the limit of ", MOST_COLUMNS, " columns");
        }
        for (size_t number = first; number <= last; ++number)
        {
            requests.push_back({number, "", false});
        }
    }
    return requests;
}

NameMatch
MatchName(std::string_view name, std::string_view wanted)
{
    const auto isAlike = [wanted](std::string_view text) {
        return text.size() == wanted.size() && FoldCase(text) == FoldCase(wanted);
    };
    if (isAlike(name))
    {
        return name == wanted ? NameMatch::EXACT : NameMatch::OTHER_CASE;
    }
    const bool hasUnit = !name.empty() && (name.back() == ')' || name.back() == ']');
    const std::string_view bare = hasUnit ? Trim(name.substr(0, name.find_last_of("(["))) : name;
    if (isAlike(bare))
    {
        return bare == wanted ? NameMatch::WITHOUT_UNIT : NameMatch::WITHOUT_UNIT_IN_OTHER_CASE;
    }
    return NameMatch::NONE;
}

std::vector<size_t>
FindName(const std::vector<std::string>& names, const std::string& wanted)
{
    std::vector<size_t> places;
    NameMatch best = NameMatch::NONE;
    for (size_t i = 0; i < names.size(); ++i)
    {
        const NameMatch match = MatchName(names[i], wanted);
        if (match < best)
        {
            best = match;
            places.clear();
        }
        if (match == best && match != NameMatch::NONE)
        {
            places.push_back(i);
        }
    }
    return places;
}

size_t
FindColumn(const std::string& file,
           const std::vector<std::string>& names,
           const Column& request,
           const std::string& description)
{
    const auto places =
        request.name.empty() ? std::vector{request.number - 1} : FindName(names, request.name);
    if (places.empty() || places[0] >= names.size())
    {
        const std::string title =
            places.empty() ? Quote(request.name) : Concat(request.number, ", only ", names.size());
        Fail(file, " has no column ", title, ": ", description, "; choose by name or by number");
    }
    if (places.size() > 1)
    {
        Fail(file,
             Concat(": columns ", places[0] + 1, " and ", places[1] + 1, " are both named "),
             Quote(request.name),
             "; choose one by its number");
    }
    return places[0];
}

} // namespace ns3::vdb
