// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// From the options to a table: putting a problem on its link, and solving it.

#include "../../model/base/vdb-text.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-problem-options.h"
#include "vdb-table-report.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// A table fits its trace's histogram closely. Stretches of that trace show what other data will
/// do.
void
NoteTenths(const VdbTable& table, const std::vector<VdbTrace>& traces, double timeLimitS)
{
    constexpr uint32_t PARTS = 10;
    if (std::any_of(traces.begin(), traces.end(), [](const VdbTrace& trace) {
            return trace.GetSamples() < PARTS;
        }))
    {
        return;
    }
    VdbProblem problem = table.GetProblem();
    problem.safety = {};
    VdbSetSources(problem, traces, {PARTS});
    const VdbVerdict verdict = VdbCheck(table.WithProblem(problem), timeLimitS);
    const std::string subject = traces.size() == 1 ? "the trace" : "the traces";
    if (verdict.holds)
    {
        Note("The table also holds for all tenths of " + subject + ", as --parts 10 would ask.");
    }
    else if (verdict.isRefuted)
    {
        const bool isHurried = timeLimitS < VdbSolverOptions().timeLimitS;
        Note(Concat("Tenths of ",
                    subject,
                    verdict.isRmseWorst ? " exceed --max-rmse " : " exceed the bound ",
                    std::isinf(verdict.worstRatio)
                        ? "where it is 0"
                        : (isHurried ? "at least " : "up to ") +
                              FormatRatio(verdict.worstRatio, 3) + " times",
                    " (",
                    problem.sources.at(verdict.worstSource).GetLabel(),
                    "), and so may other data. With --parts 10 the table holds for each tenth."));
    }
    else if (verdict.isCutShort)
    {
        Note("The time limit was too short to try the table on tenths of " + subject + ".");
    }
}

} // namespace

Inputs
ReadTableJob(const Arguments& arguments)
{
    Inputs job = ReadInputs(arguments);
    VdbProblem& problem = job.problem;
    job.route = {std::nullopt, ReadPolarity(arguments), !arguments.Has("no-stretch")};
    if (!job.table)
    {
        RequireBound(arguments, problem);
        if (problem.guarantee == VdbGuarantee::SOURCE)
        {
            arguments.Require("source", "the source guarantee needs a trace, or uniform");
        }
        problem.objective = ChooseObjective(arguments, problem);
    }
    const bool isSourceIdle = job.source && problem.guarantee != VdbGuarantee::SOURCE;
    if (!HasTermination(arguments) && (job.table || problem.objective != VdbObjective::ENERGY))
    {
        Arguments others = arguments;
        if (problem.polarity == VdbPolarity::OPEN_DRAIN)
        {
            others.values.erase(job.route.isStretched ? "stretch" : "no-stretch");
        }
        others.RefuseGroup(GetLinkOptions(), "has no effect without --termination");
        // Without these, the source still gives the format.
        if (isSourceIdle && (job.table || arguments.Has("bits") || arguments.Has("sensor")))
        {
            Fail("--source has no effect on a table for any data; --guarantee source uses it");
        }
        return job;
    }
    arguments.Refuse({"host-energy", "switch-power", "spi-mode"}, "has no effect on a table");
    job.route.link = ReadLink(arguments);
    if (job.table)
    {
        arguments.Refuse({"active-power"}, "has no effect beside a table");
        problem = job.route.WithErrors(job.table->GetProblem());
        job.table = job.table->WithProblem(problem);
        job.route.WarnOfHardware(*job.table);
        return job;
    }
    if (isSourceIdle)
    {
        problem.source = job.source->histogram; // It weights the gains.
    }
    problem = WithoutWeights(job.route.Fit(problem));
    return job;
}

SearchSettings
ReadSearch(const Arguments& arguments)
{
    VdbSolverOptions options;
    options.gap = arguments.GetNumber("gap").value_or(options.gap);
    options.timeLimitS = arguments.GetPositive("time-limit").value_or(options.timeLimitS);
    options.trim = arguments.GetNumber("trim").value_or(options.trim);
    options.threads = arguments.GetCount("threads", 1, 1024).value_or(IsSweepRun() ? 1 : 0);
    options.repeatable =
        IsSweepRun() || arguments.Has("repeatable") || !arguments.Has("time-limit");
    return {options, arguments.GetText("cache").value_or("")};
}

VdbTable
SolveQuietly(const SearchSettings& search, const VdbProblem& problem)
{
    VdbSolverOptions options = search.options;
    options.interrupt = InterruptGuard::GetFlag();
    options.progress = [](const VdbProof& best, double elapsedS) {
        ShowProgress(Concat("Solving: ",
                            FormatRounded(best.value, 6),
                            ", gap ",
                            FormatRounded(best.gap, 2),
                            ", ",
                            static_cast<int>(elapsedS),
                            " s (Ctrl-C keeps this table)"));
    };
    const InterruptGuard guard;
    VdbTable table = SolveOnce(problem, options, search.cacheFolder);
    ShowProgress("");
    return table;
}

VdbTable
FindTable(const Arguments& arguments, const Inputs& inputs)
{
    if (inputs.table)
    {
        const std::string why = "has no effect beside a table, since nothing is solved";
        arguments.RefuseGroup(GetSearchOptions(), why);
        arguments.Refuse({"objective"}, why);
        if (arguments.GetText("format") != "smt2") // That states the whole problem.
        {
            arguments.Refuse({"iid", "max-p"}, why);
        }
        return *inputs.table;
    }
    RequireBound(arguments, inputs.problem);
    const SearchSettings search = ReadSearch(arguments);
    VdbTable table = inputs.route.Solve(inputs.problem, [&search](const VdbProblem& one) {
        return SolveQuietly(search, one);
    });
    inputs.route.Warn(table);
    if (inputs.problem.guarantee == VdbGuarantee::SOURCE && inputs.split.parts == 1 &&
        inputs.source && !inputs.source->traces.empty())
    {
        NoteTenths(table, inputs.source->traces, search.options.timeLimitS);
    }
    return table;
}

} // namespace ns3::vdb
