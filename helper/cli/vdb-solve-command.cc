// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-table-report.h"

#include <iostream>

namespace ns3::vdb
{

namespace
{

void
WarnOfUnusedOptions(const Arguments& arguments, const VdbProblem& problem)
{
    for (const Option& option : GetLinkOptions().options)
    {
        if (arguments.Has(option.name))
        {
            Warn("--" + option.name + " has no effect without --termination");
        }
    }
    if (arguments.Has("source") && problem.guarantee != VdbGuarantee::SOURCE)
    {
        Warn("--source has no effect without --guarantee source or --termination");
    }
}

int
RunSolve(const Arguments& arguments)
{
    const Inputs inputs = ReadInputs(arguments);
    const VdbLink link = ReadLink(arguments);
    const VdbHistogram source = inputs.source ? inputs.source->histogram : VdbHistogram::Uniform();
    VdbProblem problem = inputs.problem;
    if (problem.guarantee == VdbGuarantee::SOURCE)
    {
        arguments.Require("source", "the source guarantee needs a trace, or uniform");
    }
    const auto path = arguments.GetText("output");
    if (path)
    {
        const OutputFile trial(*path); // Fail now, not after the search.
    }

    problem.objective = ChooseObjective(arguments, problem);
    const bool isOnLink = HasTermination(arguments) || problem.objective == VdbObjective::ENERGY;
    if (!isOnLink)
    {
        WarnOfUnusedOptions(arguments, problem);
    }
    const VdbTable table =
        Solve(arguments, isOnLink ? FitToLink(arguments, link, problem, source) : problem);
    if (path)
    {
        table.Save(*path);
    }
    if (arguments.Has("json"))
    {
        std::cout << table.ToJson();
        return EXIT_DONE;
    }
    PrintTable(table, link);
    if (isOnLink)
    {
        const uint32_t words =
            inputs.source && inputs.source->trace ? inputs.source->trace->GetWordsPerSample() : 1;
        std::cout << "Predicted saving: "
                  << FormatSi(link.PredictSavingJ(table, source, words), "J") << " on a " << words
                  << "-word read of " << (source.IsUniform() ? "uniform words" : "the source")
                  << ", before the termination's own draw.\n";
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
             GetLinkOptions(),
             {"Output", {AsOutput({"output", "FILE", "Save the table"}), GetJsonOption()}}},
            RunSolve};
}

} // namespace ns3::vdb
