// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/bus/vdb-tabled-words.h"
#include "../../model/proof/vdb-unproved.h"
#include "vdb-console.h"
#include "vdb-link-options.h"
#include "vdb-recorder.h"
#include "vdb-simulate-report.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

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

/// The synthetic accelerometer, with no more axes than a sensor has words of its first format.
VdbTrace
MakeSyntheticTrace(const VdbWordFormat& format, const std::optional<VdbSensor>& sensor)
{
    VdbTrace all = VdbTrace::Synthetic(format);
    if (!sensor)
    {
        return all;
    }
    const VdbSampleLayout& layout = sensor->layout;
    uint32_t axes = 1;
    while (axes < std::min(all.GetWordsPerSample(), layout.GetWords()) &&
           layout.GetFormat(axes) == layout.GetFormat())
    {
        ++axes;
    }
    std::vector<int64_t> values;
    for (size_t i = 0; i < all.GetValues().size(); i += all.GetWordsPerSample())
    {
        values.insert(values.end(), &all.GetValues()[i], &all.GetValues()[i] + axes);
    }
    const bool isCut = axes < all.GetWordsPerSample();
    return {format,
            std::move(values),
            axes,
            all.GetDescription() + (isCut ? Concat(", cut to ", axes, " of its axes") : "")};
}

std::vector<VdbTrace>
ChooseTraces(const Inputs& inputs, const std::optional<VdbSensor>& sensor)
{
    if (inputs.source && !inputs.source->traces.empty())
    {
        return inputs.source->traces;
    }
    const VdbWordFormat& format = inputs.problem.format;
    const VdbTrace trace =
        inputs.source ? MakeUniformTrace(format) : MakeSyntheticTrace(format, sensor);
    Note("Source: " + trace.GetDescription());
    return {trace};
}

/// All of the scenario but its rate.
VdbScenario
ReadScenario(const Arguments& arguments, const Inputs& inputs)
{
    VdbScenario scenario;
    scenario.sensor = ReadSensor(arguments);
    scenario.traces = ChooseTraces(inputs, scenario.sensor);
    scenario.link = ReadLink(arguments);
    if (scenario.link.bus == VdbBusType::SPI && scenario.sensor && scenario.sensor->spi)
    {
        const std::vector<uint32_t>& modes = scenario.sensor->spi->modes;
        uint32_t& mode = scenario.link.spiMode;
        mode = arguments.Has("spi-mode") ? mode : modes.front();
        if (std::count(modes.begin(), modes.end(), mode) == 0)
        {
            Fail(scenario.sensor->name,
                 " does not take --spi-mode ",
                 mode,
                 "; try ",
                 modes.front());
        }
    }
    scenario.samples = arguments.GetCount("samples", 1, 1000000000000).value_or(0);
    scenario.burst = arguments.GetCount("burst", 1, VdbSampleLayout::MAX_BYTES).value_or(1);
    scenario.rngRun = arguments.GetCount("seed", 0, UINT64_MAX);
    scenario.polarity = ReadPolarity(arguments);
    return scenario;
}

/// Sets the rate if an option or a file gives one, and returns where it comes from.
std::string
ChooseRate(const Arguments& arguments, const Inputs& inputs, VdbScenario& scenario)
{
    if (const auto rateHz = arguments.GetPositive("rate"))
    {
        scenario.rateHz = *rateHz;
        return "option";
    }
    const bool hasFile = inputs.source && !inputs.source->traces.empty();
    if (const auto rateHz = hasFile ? inputs.source->GetRateHz() : std::nullopt)
    {
        scenario.rateHz = *rateHz;
        return "file";
    }
    if (hasFile || scenario.sensor) // These have a real rate, which a slow part may be far below.
    {
        Note(Concat("The rate is the default, ",
                    scenario.rateHz,
                    " samples a second, and the saving depends on it; give --rate",
                    hasFile ? " or --time-column" : ""));
    }
    return "default";
}

/// The problem that the options state, with this run's words as its sources.
VdbProblem
StateProblem(const Arguments& arguments, const Inputs& inputs, const VdbScenario& scenario)
{
    VdbProblem problem = inputs.problem;
    problem.objective = ChooseObjective(arguments, problem);
    if (inputs.source && inputs.source->traces.empty())
    {
        problem.source = inputs.source->histogram;
        problem.sources.clear();
    }
    else
    {
        VdbSetSources(problem, scenario.traces, inputs.split);
    }
    return problem;
}

/// The table without a proof, for a run that its proof is not about.
VdbTable
WithoutProof(const VdbTable& table)
{
    return {table.GetProblem(), table.GetProbabilities()};
}

/// The table that was given. Where its proof is not about this run, it warns and drops the proof.
VdbTable
TakeGivenTable(const Arguments& arguments, const Inputs& inputs, const Route& route)
{
    const VdbProblem& madeFor = inputs.madeFor.value_or(inputs.problem);
    std::string doubt = FindMismatch(madeFor, route.WithErrors(inputs.problem));
    if (doubt.empty() && !(madeFor.format == inputs.problem.format))
    {
        const auto sensor = arguments.GetText("sensor");
        doubt = Concat("the table was made for ",
                       DescribeFormat(madeFor.format),
                       ", but this run sends ",
                       DescribeFormat(inputs.problem.format),
                       "; solve it again with ",
                       sensor ? "--sensor " + *sensor : "the same word format");
    }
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
    WarnOnce(doubt);
    return WithoutProof(*inputs.table);
}

int
RunSimulate(const Arguments& arguments)
{
    const bool hasFormat =
        arguments.Has("source") || arguments.Has("bits") || arguments.Has("sensor");
    const Inputs inputs =
        ReadInputs(arguments, hasFormat ? std::nullopt : std::optional(VdbWordFormat::Signed(16)));
    VdbScenario scenario = ReadScenario(arguments, inputs);
    const std::string rateOrigin = ChooseRate(arguments, inputs, scenario);
    const VdbProblem problem = StateProblem(arguments, inputs, scenario);

    // What can be refused is tried before the search.
    if (!inputs.table || arguments.Has("baselines"))
    {
        RequireBound(arguments, problem);
    }
    const bool wantsPlot = WantsPlot(arguments);
    Recorder recorder(arguments, scenario);
    VdbStudy study(scenario);
    study.SetSolver(
        [search = ReadSearch(arguments)](const auto& one) { return SolveQuietly(search, one); });

    const Route route = study.GetLink().GetRoute();
    const VdbTable table =
        inputs.table ? TakeGivenTable(arguments, inputs, route) : study.Solve(problem);
    Report report{study,
                  MakeBusReport(study.GetScenario()),
                  rateOrigin,
                  table,
                  study.Run(table, recorder.GetObserver()),
                  {}};
    recorder.Commit();
    if (!route.FindDoubt(table).empty())
    {
        report.table = WithoutProof(table);
    }
    if (arguments.Has("baselines") || arguments.Has("reference-baselines"))
    {
        report.baselines = study.RunReferenceBaselines(problem);
    }
    if (arguments.Has("baselines"))
    {
        const auto tables = study.RunTableBaselines(problem);
        report.baselines.insert(report.baselines.end(), tables.begin(), tables.end());
    }

    if (wantsPlot)
    {
        WritePlot(arguments,
                  MakePanels(report, recorder.GetSignalPlot()),
                  arguments.GetText("credit").value_or(MakeCaption(scenario.traces)));
    }
    (arguments.Has("json") ? PrintJson : PrintText)(report);
    return report.result.holds ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeSimulateCommand()
{
    return {"simulate",
            "Send a trace over a simulated I2C or SPI bus, and report energy and distortion",
            "# With no --source the signal is synthetic. This bound lets a share (1 + m/64)^-2\n"
            "  # of the words be wrong by more than m.\n"
            "  vdb simulate --bits 16 --signed --bound power:64,2 --rate 400",
            {GetSourceOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSearchOptions(),
             GetTableOptions(),
             GetLinkOptions(),
             {"Run",
              {{"rate", "HZ", "Samples a second (the file's, or else 100)"},
               {"samples", "N", "Samples to send; traces repeat to fill it (each once)"},
               {"burst", "N", "Samples read at a time, from a FIFO (1)"},
               {"seed", "N", "Chooses the random errors; it is ns-3's run number (1)"},
               {"baselines", "", "Compare with other ways to save energy, and other tables"},
               {"reference-baselines", "", "Compare only with the ways that need no solver"}}},
             {"Output",
              {AsOutput({"received", "CSV", "Write each word, sent and received"}),
               AsOutput({"vcd", "FILE", "Write the bus's lines for a logic analyser"}),
               AsOutput({"pcap", "FILE", "Write the I2C messages for Wireshark"}),
               AsOutput({"plot", "FILE", "Draw the run, as .svg or .png"}, ".gp"),
               {"credit", "TEXT", "A caption for the plot"},
               GetJsonOption()}}},
            RunSimulate};
}

} // namespace ns3::vdb
