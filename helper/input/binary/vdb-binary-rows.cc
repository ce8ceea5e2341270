// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/columns/vdb-layout.h"
#include "../vdb-formats.h"

namespace ns3::vdb
{

std::vector<size_t>
BeginBinaryRows(const std::vector<std::string>& names, bool takesAll, RowSink& sink)
{
    const VdbTraceOptions& options = sink.GetOptions();
    const std::vector<std::pair<const char*, bool>> textOptions = {
        {"separator", !options.separator.empty()},
        {"decimal", !options.decimal.empty()},
        {"firstRow", options.firstRow != 0},
        {"ragged", options.ragged},
        {"where", !options.where.empty()},
        {"hex", options.hex}};
    for (const auto& [member, isGiven] : textOptions)
    {
        if (isGiven)
        {
            Fail("VdbTraceOptions::",
                 member,
                 " applies to text, which ",
                 sink.GetName(),
                 " is not");
        }
    }

    const std::string list = ListColumns(names);
    const std::string description =
        list.empty() ? "its columns have numbers, not names" : "it has " + list;
    auto requests = ParseColumnRequests(options.columns);
    if (requests.empty() && !takesAll && names.size() > 1)
    {
        Fail(sink.GetName(),
             " has ",
             names.size(),
             " columns; choose with VdbTraceOptions::columns");
    }
    for (size_t i = 0, count = requests.empty() ? names.size() : 0; i < count; ++i)
    {
        requests.push_back({"", i + 1});
    }
    if (const auto time = ParseTimeRequest(options))
    {
        requests.push_back(*time);
    }
    std::vector<size_t> places;
    std::vector<Column> columns;
    for (const ColumnRequest& request : requests)
    {
        const size_t i =
            places.emplace_back(FindColumn(sink.GetName(), names, request, description));
        columns.push_back({i + 1, names[i], !names[i].empty()});
    }
    sink.Begin(std::move(columns), "row");
    return places;
}

} // namespace ns3::vdb
