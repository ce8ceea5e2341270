// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-table-writer.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-table-job.h"
#include "vdb-table-report.h"

#include "ns3/vdb-deviation-law.h"

#include <iostream>

namespace ns3::vdb
{

namespace
{

void
PrintDistortion(const TableJob& job, const VdbTable& table, const Source& source)
{
    const VdbTable applied = job.GetRoute().Apply(table);
    // Where errors depend on the bits before, the table describes more of them than occur.
    const bool isAtMost = table.GetProblem().unsignedLoss;
    std::vector<std::vector<std::string>> rows = {
        {"", isAtMost ? "RMSE, at most" : "RMSE", "Mean error"}};
    for (const VdbSource& column : source.traces.empty()
                                       ? std::vector<VdbSource>{{source.histogram}}
                                       : VdbMakeSources(source.traces))
    {
        const VdbDistortion distortion = VdbComputeDistortion(applied, column.histogram);
        rows.push_back({column.GetLabel(),
                        FormatRounded(distortion.rmse),
                        FormatMeanError(job.GetRoute().GetMeanError(table, column.histogram),
                                        distortion.rmse)});
    }
    PrintColumns(rows);
}

void
PrintSaving(const VdbTable& table, const VdbLink& link, const std::optional<VdbTrace>& trace)
{
    const uint32_t words = trace ? trace->GetWordsPerSample() : 1;
    const double savingJ = trace ? link.PredictSavingJ(table, trace->GetValues(), words)
                                 : link.PredictSavingJ(table, VdbHistogram::Uniform());
    std::cout << "Predicted saving: " << FormatSi(savingJ, "J") << " on a " << words
              << "-word read of " << (trace ? "the source" : "uniform words")
              << ", before the termination's own draw.\n";
}

int
RunSolve(const Arguments& arguments)
{
    const TableJob job = ReadTableJob(arguments);
    const auto path = arguments.GetText("output");
    if (path || arguments.Has("json"))
    {
        RequireRoomInFile(job.problem); // Fail now, not after the search.
    }
    const VdbTable table = SolveJob(job, ReadSearch(arguments));
    if (path)
    {
        table.Save(*path);
    }
    if (arguments.Has("json"))
    {
        std::cout << table.ToJson();
        return EXIT_DONE;
    }
    PrintTable(table, job.link.value_or(VdbLink()));
    if (job.source && (job.link || job.problem.guarantee == VdbGuarantee::SOURCE))
    {
        PrintDistortion(job, table, *job.source);
    }
    if (job.link)
    {
        PrintTolerance(table, *job.link);
        PrintSaving(table, *job.link, job.source ? job.source->trace : std::nullopt);
    }
    return EXIT_DONE;
}

} // namespace

Command
MakeSolveCommand()
{
    return {"solve",
            "Find the table that saves most while it provably keeps a bound",
            "vdb solve --bits 16 --signed --bound power:64,2 -o table.json",
            {GetFormatOptions(),
             GetProblemOptions(),
             GetSearchOptions(),
             GetSourceOptions(),
             GetJobLinkOptions(),
             {"Output", {AsOutput({"output", "FILE", "Save the table"}), GetJsonOption()}}},
            RunSolve};
}

} // namespace ns3::vdb
