// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/solver/vdb-dithered-solver.h"
#include "../../model/table/vdb-table-writer.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-problem-options.h"
#include "vdb-table-report.h"

#include "ns3/vdb-deviation-law.h"

#include <cmath>
#include <iostream>

namespace ns3::vdb
{

namespace
{

void
PrintDistortion(const Inputs& job,
                const VdbTable& table,
                const Source& source,
                std::optional<double> scale)
{
    const VdbTable applied = job.route.Apply(table);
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
        const double meanError = job.route.GetMeanError(table, column.histogram);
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
PrintSolution(const Inputs& job, const VdbTable& table, std::optional<double> scale)
{
    PrintTable(table, job.route.link.value_or(VdbLink()));
    const uint64_t largest = VdbLargestError(table);
    std::cout << "  The largest error is " << largest
              << (scale
                      ? ", or " + FormatRounded(largest / std::abs(*scale)) + " in the file's units"
                      : "")
              << ".\n";
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        const uint32_t step = SolveSingleStep(table.GetProblem()).GetSteps().back().step;
        std::cout << "  The expected RMSE is at most " << FormatRounded(VdbCheck(table).rmse)
                  << ". The best single step is " << step << ", whose log2 is "
                  << FormatRounded(std::log2(step)) << ".\n";
    }
    if (job.source && (job.route.link || job.problem.guarantee == VdbGuarantee::SOURCE))
    {
        PrintDistortion(job, table, *job.source, scale);
    }
    if (job.route.link)
    {
        PrintTolerance(table, *job.route.link);
        PrintSaving(table, *job.route.link, job.source ? job.source->trace : std::nullopt);
    }
}

int
RunSolve(const Arguments& arguments)
{
    arguments.Refuse({"ignore-crc"}, "has no effect on a table");
    const auto path = arguments.GetText("output");
    const std::vector<Arguments> fields = WithoutExactFields(ReadFields(arguments));
    std::vector<Inputs> jobs;
    ForEachField(fields, [&](const std::string&, const Arguments& field) {
        jobs.push_back(ReadTableJob(field));
        if (path || arguments.Has("json"))
        {
            RequireRoomInFile(jobs.back().problem); // Fail now, not after the search.
        }
    });
    VdbFieldTables tables;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        tables.push_back({name, FindTable(field, jobs[tables.size()])});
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
             GetLinkOptions(),
             {"Output", {AsOutput({"output", "FILE", "Save the table"}), GetJsonOption()}}},
            RunSolve};
}

} // namespace ns3::vdb
