// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-job.h"

#include "../../model/base/vdb-text.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-table-report.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

void
WarnOfLinkOptions(const Arguments& arguments)
{
    for (const Option& option : GetJobLinkOptions().options)
    {
        if (arguments.Has(option.name))
        {
            Warn("--" + option.name + " has no effect without --termination");
        }
    }
}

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
    const VdbVerdict verdict = VdbCheck({problem, table.GetProbabilities()}, timeLimitS);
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

OptionGroup
GetJobLinkOptions()
{
    return GetLinkOptions();
}

TableJob
ReadTableJob(const Arguments& arguments)
{
    const Inputs inputs = ReadInputs(arguments);
    const auto p = inputs.table ? inputs.table->GetProbabilities() : std::vector<double>();
    const bool isGiven = !p.empty();
    TableJob job{inputs.table ? inputs.table->GetProblem() : inputs.problem,
                 p,
                 ReadLink(arguments),
                 inputs.source,
                 inputs.split,
                 ReadPolarity(arguments),
                 !arguments.Has("no-stretch")};
    if (!isGiven)
    {
        RequireBound(arguments, job.problem);
        if (job.problem.guarantee == VdbGuarantee::SOURCE)
        {
            arguments.Require("source", "the source guarantee needs a trace, or uniform");
        }
        job.problem.objective = ChooseObjective(arguments, job.problem);
    }
    if (!HasTermination(arguments) && (isGiven || job.problem.objective != VdbObjective::ENERGY))
    {
        job.link.reset();
        WarnOfLinkOptions(arguments);
        if (!isGiven && job.source && job.problem.guarantee != VdbGuarantee::SOURCE)
        {
            Warn("--source has no effect without --guarantee source or --termination");
        }
    }
    else if (isGiven)
    {
        job.problem = job.GetRoute().WithErrors(job.problem);
        const VdbTable given(job.problem, job.p);
        job.GetRoute().WarnOfHardware(given);
    }
    else
    {
        if (job.source && job.problem.guarantee != VdbGuarantee::SOURCE)
        {
            job.problem.source = job.source->histogram;
        }
        job.problem = WithoutWeights(job.GetRoute().Fit(job.problem));
    }
    return job;
}

VdbTable
SolveJob(const TableJob& job, const SearchSettings& search)
{
    VdbTable table = Solve(search, job.problem, job.GetRoute());
    if (job.problem.guarantee == VdbGuarantee::SOURCE && job.split.parts == 1 && job.source &&
        !job.source->traces.empty())
    {
        NoteTenths(table, job.source->traces, search.options.timeLimitS);
    }
    return table;
}

} // namespace ns3::vdb
