// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-column-requests.h"

#include "../../model/columns/vdb-cells.h"
#include "../../model/columns/vdb-messages.h"

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_COLUMNS = 1 << 20;

std::vector<ColumnRequest>
Parse(const std::string& text, bool hasRanges, const Member& member)
{
    std::vector<ColumnRequest> requests;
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
            requests.push_back({Unquote(cell), 0});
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
            requests.push_back({"", number});
        }
    }
    return requests;
}

bool
AreAlike(std::string_view a, std::string_view b)
{
    return a.size() == b.size() && FoldCase(a) == FoldCase(b);
}

} // namespace

std::vector<ColumnRequest>
ParseColumnRequests(const std::string& text, bool hasRanges)
{
    return Parse(text, hasRanges, TraceOption("columns"));
}

std::optional<ColumnRequest>
ParseTimeRequest(const VdbTraceOptions& options)
{
    const auto requests = Parse(options.timeColumn, false, TraceOption("timeColumn"));
    if (requests.empty())
    {
        return std::nullopt;
    }
    return requests.size() == 1 ? requests[0] : ColumnRequest{options.timeColumn, 0};
}

NameMatch
MatchName(std::string_view name, std::string_view wanted)
{
    if (AreAlike(name, wanted))
    {
        return name == wanted ? NameMatch::EXACT : NameMatch::OTHER_CASE;
    }
    const bool hasUnit = !name.empty() && (name.back() == ')' || name.back() == ']');
    const std::string_view bare = hasUnit ? Trim(name.substr(0, name.find_last_of("(["))) : name;
    if (AreAlike(bare, wanted))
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
           const ColumnRequest& request,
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
