// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-table-writer.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-table-job.h"
#include "vdb-table-report.h"

#include "ns3/vdb-deviation-law.h"

#include <cmath>
#include <iostream>

namespace ns3::vdb
{

namespace
{

void
PrintDistortion(const TableJob& job,
                const VdbTable& table,
                const Source& source,
                std::optional<double> scale)
{
    const VdbTable applied = job.GetRoute().Apply(table);
    // Where errors depend on the bits before, the table describes more of them than occur.
    const bool isAtMost = table.GetProblem().unsignedLoss;
    std::vector<std::vector<std::string>> rows = {
        {"", isAtMost ? "RMSE, at most" : "RMSE", "Mean error"}};
    if (scale)
    {
        rows[0].insert(rows[0].end(), {"RMSE in units", "Mean error in units"});
    }
    for (const VdbSource& column : source.traces.empty()
                                       ? std::vector<VdbSource>{{source.histogram}}
                                       : VdbMakeSources(source.traces))
    {
        const VdbDistortion distortion = VdbComputeDistortion(applied, column.histogram);
        const double meanError = job.GetRoute().GetMeanError(table, column.histogram);
        rows.push_back({column.GetLabel(),
                        FormatRounded(distortion.rmse),
                        FormatMeanError(meanError, distortion.rmse)});
        if (scale)
        {
            const double rmse = distortion.rmse / std::abs(*scale);
            rows.back().insert(rows.back().end(),
                               {FormatRounded(rmse), FormatMeanError(meanError / *scale, rmse)});
        }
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

void
PrintSolution(const TableJob& job, const VdbTable& table, std::optional<double> scale)
{
    PrintTable(table, job.link.value_or(VdbLink()));
    if (scale)
    {
        std::cout << "  In the file's units the largest error is "
                  << FormatRounded(VdbLargestError(table) / std::abs(*scale)) << ".\n";
    }
    if (job.source && (job.link || job.problem.guarantee == VdbGuarantee::SOURCE))
    {
        PrintDistortion(job, table, *job.source, scale);
    }
    if (job.link)
    {
        PrintTolerance(table, *job.link);
        PrintSaving(table, *job.link, job.source ? job.source->trace : std::nullopt);
    }
}

int
RunSolve(const Arguments& arguments)
{
    const auto path = arguments.GetText("output");
    const std::vector<Arguments> fields = WithoutExactFields(ReadFields(arguments));
    std::vector<TableJob> jobs;
    ForEachField(fields, [&](const std::string&, const Arguments& field) {
        jobs.push_back(ReadTableJob(field));
        if (path || arguments.Has("json"))
        {
            RequireRoomInFile(jobs.back().problem); // Fail now, not after the search.
        }
    });
    VdbFieldTables tables;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        tables.push_back({name, SolveJob(jobs[tables.size()], ReadSearch(field))});
    });
    if (path)
    {
        VdbSaveFieldTables(tables, *path);
    }
    if (arguments.Has("json"))
    {
        std::cout << VdbFieldTablesToJson(tables);
        return EXIT_DONE;
    }
    for (size_t i = 0; i < tables.size(); ++i)
    {
        PrintFieldName(tables[i].field, i == 0);
        PrintSolution(jobs[i], tables[i].table, GetCountsPerUnit(fields[i]));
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
             GetFieldOptions(),
             GetJobLinkOptions(),
             {"Output", {AsOutput({"output", "FILE", "Save the table"}), GetJsonOption()}}},
            RunSolve};
}

} // namespace ns3::vdb
