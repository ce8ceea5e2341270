// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-mismatch.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-plot-option.h"
#include "vdb-recorder.h"
#include "vdb-simulate-report.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::vdb
{

namespace
{

constexpr double DEFAULT_RATE_HZ = 100;

/// Steps through the words by an odd stride, which up to 16 bits visits each equally often.
VdbTrace
MakeUniformTrace(const VdbWordFormat& format)
{
    constexpr uint32_t STRIDE = 0x9E3779B1; // 2^32 over the golden ratio spreads wider words well.
    std::vector<int64_t> values(1 << 16);
    for (uint32_t i = 0; i < values.size(); ++i)
    {
        values[i] = format.ToValue(i * STRIDE);
    }
    return {format, std::move(values), 1, "synthetic uniform words"};
}

VdbTrace
ChooseTrace(const Inputs& inputs)
{
    if (inputs.source && inputs.source->trace)
    {
        return *inputs.source->trace;
    }
    VdbTrace trace = inputs.source ? MakeUniformTrace(inputs.problem.format)
                                   : VdbTrace::Synthetic(inputs.problem.format);
    Note("Source: " + trace.GetDescription());
    return trace;
}

/// The table that was given. Where its proof is not about this run, it warns and drops the proof.
VdbTable
TakeGivenTable(const Inputs& inputs, const Scenario& scenario)
{
    const VdbProblem& madeFor = inputs.madeFor.value_or(inputs.problem);
    std::string doubt =
        FindMismatch(madeFor, WithErrorsOf(scenario.link, scenario.polarity, inputs.problem));
    if (doubt.empty() && madeFor.guarantee == VdbGuarantee::SOURCE && !inputs.source)
    {
        doubt = "the table holds only for its own source, and this run sends a synthetic signal; "
                "give --source";
    }
    WarnOfGuarantee(inputs.problem);
    if (doubt.empty())
    {
        return *inputs.table;
    }
    Warn(doubt);
    return {inputs.table->GetProblem(), inputs.table->GetProbabilities()};
}

VdbTable
SolveForRun(const Arguments& arguments, const Inputs& inputs, const Scenario& scenario)
{
    VdbProblem problem = inputs.problem;
    problem.objective = ChooseObjective(arguments, problem);
    const VdbHistogram source =
        inputs.source ? inputs.source->histogram : scenario.trace.GetHistogram();
    return Solve(arguments, FitToLink(arguments, scenario.link, problem, source));
}

void
AddBaselines(const Arguments& arguments, const Inputs& inputs, Results& results)
{
    if (arguments.Has("baselines") || arguments.Has("reference-baselines"))
    {
        results.baselines = RunReferenceBaselines(results.scenario, inputs.problem);
    }
    if (arguments.Has("baselines"))
    {
        const auto tables = RunTableBaselines(arguments, results.scenario, inputs.problem);
        results.baselines.insert(results.baselines.end(), tables.begin(), tables.end());
    }
}

int
RunSimulate(const Arguments& arguments)
{
    const bool hasFormat = arguments.Has("source") || arguments.Has("bits");
    const Inputs inputs =
        ReadInputs(arguments, hasFormat ? std::nullopt : std::optional(VdbWordFormat::Signed(16)));
    const VdbTrace trace = ChooseTrace(inputs);
    Scenario scenario{trace,
                      ReadLink(arguments),
                      arguments.GetPositive("rate").value_or(DEFAULT_RATE_HZ),
                      arguments.GetCount("samples", 1, 1000000000000).value_or(trace.GetSamples()),
                      arguments.GetCount("seed", 0, UINT64_MAX).value_or(RngSeedManager::GetRun()),
                      ReadPolarity(arguments),
                      std::nullopt};

    // What can be refused is tried before the search.
    if (!inputs.table || arguments.Has("baselines"))
    {
        RequireBound(arguments, inputs.problem);
    }
    const bool wantsPlot = WantsPlot(arguments);
    Recorder recorder(arguments, scenario.rateHz);
    const Measurement baseline = Run(scenario);

    scenario.table =
        inputs.table ? TakeGivenTable(inputs, scenario) : SolveForRun(arguments, inputs, scenario);
    const Measurement outcome =
        Run(scenario, [&](auto channel, auto poller) { recorder.Connect(channel, poller); });
    recorder.Commit();
    if (outcome.lateEdges > 0)
    {
        Warn(Concat(outcome.lateEdges,
                    " late edges crossed the threshold while SCL was high. On a real bus each "
                    "looks like a STOP; this run goes on as if none did"));
    }

    Results results{scenario, outcome, baseline, {}};
    AddBaselines(arguments, inputs, results);
    if (wantsPlot)
    {
        WritePlot(arguments,
                  MakePanels(results, recorder.GetSignalPlot()),
                  arguments.GetText("credit").value_or(trace.GetDescription()));
    }
    (arguments.Has("json") ? PrintJson : PrintText)(results);
    return FindViolation(outcome.deviations, inputs.problem) ? EXIT_VIOLATED : EXIT_DONE;
}

} // namespace

Command
MakeSimulateCommand()
{
    return {"simulate",
            "Send a trace over a simulated I2C bus, and report energy and distortion",
            "vdb simulate --bits 16 --signed --bound power:64,2 --rate 400",
            {GetSourceOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSearchOptions(),
             GetTableOptions(),
             GetLinkOptions(),
             {"Run",
              {{"rate", "HZ", "Reads a second (100)"},
               {"samples", "N", "Reads, going round the trace (the whole trace once)"},
               {"seed", "N", "ns-3's run number (1)"},
               {"baselines", "", "Compare with other ways to save energy, and other tables"},
               {"reference-baselines", "", "Compare only with the ways that need no solver"}}},
             {"Output",
              {AsOutput({"received", "CSV", "Write each word, sent and received"}),
               AsOutput({"vcd", "FILE", "Write SCL and SDA for a logic analyser"}),
               AsOutput({"pcap", "FILE", "Write the messages for Wireshark"}),
               AsOutput({"plot", "FILE", "Draw the run, as .svg or .png"}),
               {"credit", "TEXT", "A caption for the plot"},
               GetJsonOption()}}},
            RunSimulate};
}

} // namespace ns3::vdb
