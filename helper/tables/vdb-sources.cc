// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sources.h"

#include "../../model/base/vdb-text.h"

namespace ns3
{

namespace
{

VdbHistogram
CountPart(const VdbTrace& trace, uint32_t column, uint32_t part, uint32_t parts)
{
    const std::vector<int64_t>& values = trace.GetValues();
    const uint64_t words = trace.GetWordsPerSample();
    const uint64_t end = trace.GetSamples() * (part + 1) / parts;
    VdbHistogram histogram;
    for (uint64_t sample = trace.GetSamples() * part / parts; sample < end; ++sample)
    {
        histogram.Add(values[sample * words + column]);
    }
    return histogram;
}

} // namespace

std::vector<VdbSource>
VdbMakeSources(const std::vector<VdbTrace>& traces, uint32_t parts)
{
    if (traces.empty())
    {
        vdb::Fail("sources are made from at least one trace");
    }
    vdb::RequireWithin(vdb::Member{"VdbSourceSplit::parts"}, parts, 1, VdbSourceSplit::MAX_PARTS);
    std::vector<VdbSource> sources;
    for (const VdbTrace& trace : traces)
    {
        if (trace.GetSamples() < parts)
        {
            vdb::Fail(vdb::Member{"VdbSourceSplit::parts"},
                      " is ",
                      parts,
                      ", but ",
                      trace.GetName().empty() ? "a trace" : trace.GetName(),
                      " has only ",
                      trace.GetSamples(),
                      " samples");
        }
        for (uint32_t column = 0; column < trace.GetWordsPerSample(); ++column)
        {
            for (uint32_t part = 0; part < parts; ++part)
            {
                sources.push_back({CountPart(trace, column, part, parts),
                                   trace.GetName(),
                                   trace.GetColumnNames().at(column),
                                   parts > 1 ? part + 1 : 0});
            }
        }
    }
    return sources;
}

void
VdbSetSources(VdbProblem& problem, const std::vector<VdbTrace>& traces, const VdbSourceSplit& split)
{
    if (split.pool && split.parts != 1)
    {
        vdb::Fail(vdb::Member{"VdbSourceSplit::pool"},
                  " makes one histogram of all, so it cannot go with ",
                  vdb::Member{"VdbSourceSplit::parts"});
    }
    problem.sources = VdbMakeSources(traces, split.parts);
    problem.source.reset();
    if (split.pool)
    {
        problem.source = problem.GetPooledSource();
        problem.sources.clear();
    }
}

} // namespace ns3
