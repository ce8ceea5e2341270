// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/export/vdb-export.h"
#include "../../model/proof/vdb-unproved.h"
#include "../tables/vdb-route.h"
#include "vdb-link-options.h"
#include "vdb-table-job.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace ns3::vdb
{

namespace
{

std::optional<BitSettings>
GetBitSettings(const VdbTable& table, const VdbLink& link)
{
    const auto name = GetSettingName(link.termination);
    if (!name)
    {
        return std::nullopt;
    }
    const VdbProblem& problem = table.GetProblem();
    if (const std::string cause = FindMismatch(problem, Route{link}.WithErrors(problem));
        !cause.empty())
    {
        Fail("the link's settings cannot be exported with this --polarity: ", cause);
    }
    return BitSettings{name->key,
                       Concat(name->noun,
                              ", in ",
                              name->unit,
                              ", for a supply of ",
                              FormatSi(link.vddV, "V"),
                              ", lines of ",
                              FormatSi(link.capacitanceF, "F"),
                              ", a clock of ",
                              FormatSi(link.clockHz, "Hz"),
                              " and noise of ",
                              FormatSi(link.noiseV, "V")),
                       link.GetSettings(table),
                       link.GetAppliedTable(table).GetProbabilities(),
                       link.FindTolerance(table)};
}

int
RunExport(const Arguments& arguments)
{
    arguments.Require("format", "choose smt2 or c");
    const std::string format = *arguments.GetText("format");
    const bool isSmt2 = ParseChoice(format, "--format", {"smt2", "c"}) == 0;
    const TableJob job = ReadTableJob(arguments);
    const VdbTable table =
        job.p.empty() ? SolveJob(job, ReadSearch(arguments)) : VdbTable(job.problem, job.p);
    std::ostringstream text;
    if (isSmt2)
    {
        WriteSmt2(table, text);
    }
    else
    {
        WriteCHeader(table, text, job.link ? GetBitSettings(table, *job.link) : std::nullopt);
    }
    const auto path = arguments.GetText("output");
    if (path)
    {
        WriteFile(*path, text.str());
    }
    if (arguments.Has("json"))
    {
        std::cout << nlohmann::json({{"format", format}, {"text", text.str()}}).dump(2) << '\n';
    }
    else if (!path)
    {
        std::cout << text.str();
    }
    return EXIT_DONE;
}

} // namespace

Command
MakeExportCommand()
{
    return {"export",
            "Write a table's problem in SMT-LIB 2, or the table as a C header",
            "vdb export --bits 3 --bound reciprocal --format smt2",
            {GetTableOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSearchOptions(),
             GetSourceOptions(),
             GetLinkOptions(),
             {"Output",
              {{"format", "smt2|c", "What to write"},
               AsOutput({"output", "FILE", "Write here, not to standard output"}),
               GetJsonOption()}}},
            RunExport};
}

} // namespace ns3::vdb
