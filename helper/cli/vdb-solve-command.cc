// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/solver/vdb-trim.h"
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
    Rows rows = {{"", isAtMost ? "RMSE, at most" : "RMSE", "Mean error"}};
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
    const uint64_t largest = VdbLargestError(table);
    std::cout << "  The largest error is " << largest
              << (scale
                      ? ", or " + FormatRounded(largest / std::abs(*scale)) + " in the file's units"
                      : "")
              << ".\n";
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

/// High bits that earn next to nothing make rare, large errors, and break first on other data.
void
AdviseTrimming(const std::string& field, const VdbTable& table)
{
    const uint64_t largest = VdbLargestError(table);
    const uint64_t trimmed = VdbLargestError(DropHighBits(table, 0.01));
    if (largest > 0 && 4 * trimmed <= largest)
    {
        Note(Concat("The high bits",
                    field.empty() ? "" : " of " + field,
                    " earn under 1% of the objective, but raise the largest error from ",
                    trimmed,
                    " to ",
                    largest,
                    "; --trim 0.01 keeps them exact."));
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
        if (!field.Has("trim"))
        {
            AdviseTrimming(name, tables.back().table);
        }
    });
    if (path)
    {
        VdbSaveFieldTables(tables, *path);
    }
    if (arguments.Has("json"))
    {
        std::cout << JoinTables(tables, [](const VdbTable& table) {
            return ToReport(table, VdbLargestError(table));
        });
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
