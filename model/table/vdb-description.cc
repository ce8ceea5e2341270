// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-description.h"

#include "../base/vdb-text.h"
#include "vdb-names.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

std::string
Describe(const VdbBound& bound, uint32_t bits)
{
    constexpr size_t MOST_CHARACTERS = 48;
    const std::string spec = bound.GetSpec(bits);
    if (spec.empty())
    {
        return "given by a function";
    }
    return spec.size() <= MOST_CHARACTERS ? spec : Concat(spec.substr(0, MOST_CHARACTERS), "...");
}

} // namespace

std::string
DescribeFormat(const VdbWordFormat& format)
{
    return Concat(format.ToString(),
                  format.GetByteOrder() == VdbWordFormat::ByteOrder::LITTLE ? " little-endian" : "",
                  " words",
                  format.GetShift() == 0 ? "" : Concat(" shifted by ", format.GetShift()));
}

void
RequireFormat(const VdbTable* table, const VdbWordFormat& format, const std::string& sender)
{
    if (table != nullptr && !(table->GetFormat() == format))
    {
        Fail(sender,
             " sends ",
             DescribeFormat(format),
             ", but its table is for ",
             DescribeFormat(table->GetFormat()));
    }
}

bool
DependsOnWire(const VdbProblem& problem)
{
    return problem.guarantee == VdbGuarantee::SOURCE ||
           (problem.guarantee == VdbGuarantee::ANY_DATA && problem.draws != VdbDraws::DITHERED);
}

std::string
Describe(const VdbProblem& problem)
{
    const uint32_t bits = problem.format.GetBits();
    std::string text = problem.format.ToString() + " words";
    if (problem.draws != VdbDraws::INDEPENDENT)
    {
        text += Concat(", ", GetName(problem.draws), " draws");
    }
    if (problem.bound.IsSet())
    {
        text += ", bound " + Describe(problem.bound, bits);
    }
    if (problem.maxRmse)
    {
        text += ", RMSE at most " + FormatRounded(*problem.maxRmse, 7);
    }
    if (problem.IsConstrained())
    {
        text += Concat(" (",
                       GetName(problem.guarantee),
                       DependsOnWire(problem) ? ", " + GetName(problem.polarity) : "",
                       ')');
    }
    if (problem.safety.IsSet())
    {
        text += ", safety " + Describe(problem.safety, bits);
    }
    if (problem.GetMaxFlips() < bits)
    {
        text += Concat(", at most ", problem.GetMaxFlips(), " flips");
    }
    return text;
}

bool
HasPooledSource(const VdbProblem& problem)
{
    const std::vector<VdbSource> all = problem.GetSources();
    return all.size() == 1 && all[0].file.empty() && all[0].column.empty() && all[0].part == 0;
}

std::string
DescribeSources(const VdbProblem& problem)
{
    if (problem.guarantee != VdbGuarantee::SOURCE)
    {
        return "";
    }
    if (HasPooledSource(problem))
    {
        return problem.GetPooledSource()->IsUniform() ? "uniform words"
                                                      : "all values of its source together";
    }
    const auto columns = std::count_if(problem.sources.begin(),
                                       problem.sources.end(),
                                       [](const VdbSource& source) { return source.part <= 1; });
    const uint32_t parts = CountParts(problem);
    return (parts > 1 ? Concat("each of ", parts, " parts of ") : "") +
           (columns > 1 ? Concat("each of ", columns, " columns") : "one column");
}

uint32_t
CountParts(const VdbProblem& problem)
{
    uint32_t parts = 1;
    for (const VdbSource& source : problem.sources)
    {
        parts = std::max(parts, source.part);
    }
    return parts;
}

std::vector<VdbSource>
JoinParts(const std::vector<VdbSource>& sources)
{
    std::vector<VdbSource> columns;
    for (const VdbSource& source : sources)
    {
        if (source.part > 1 && !columns.empty() && columns.back().file == source.file &&
            columns.back().column == source.column && !columns.back().histogram.IsUniform() &&
            !source.histogram.IsUniform())
        {
            columns.back().histogram.Add(source.histogram);
        }
        else
        {
            columns.push_back({source.histogram, source.file, source.column});
        }
    }
    return columns;
}

} // namespace ns3::vdb
