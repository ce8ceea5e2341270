// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/solver/vdb-export.h"
#include "vdb-problem-options.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace ns3::vdb
{

namespace
{

int
RunExport(const Arguments& arguments)
{
    arguments.Require("format", "choose smt2 or c");
    const std::string format = *arguments.GetText("format");
    const auto write =
        ParseChoice(format, "--format", {"smt2", "c"}) == 0 ? WriteSmt2 : WriteCHeader;
    std::ostringstream text;
    const Inputs inputs = ReadInputs(arguments);
    write(inputs.table ? *inputs.table : Solve(arguments, inputs.problem), text);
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
             {"Output",
              {{"format", "smt2|c", "What to write"},
               AsOutput({"output", "FILE", "Write here, not to standard output"}),
               GetJsonOption()}}},
            RunExport};
}

} // namespace ns3::vdb
