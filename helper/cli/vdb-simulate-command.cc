// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/bus/vdb-tabled-words.h"
#include "../../model/proof/vdb-unproved.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-recorder.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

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

/// The synthetic accelerometer, with as many axes as a sensor's field has words. With no field, it
/// has no more than the sensor has words of its first format.
VdbTrace
MakeSyntheticTrace(const VdbWordFormat& format,
                   const std::optional<VdbSensor>& sensor,
                   const std::string& field)
{
    VdbTrace all = VdbTrace::Synthetic(format);
    if (!sensor)
    {
        return all;
    }
    const VdbSampleLayout& layout = sensor->layout;
    uint32_t axes =
        field.empty() ? 1 : std::min(layout.GetField(field).count, all.GetWordsPerSample());
    while (field.empty() && axes < std::min(all.GetWordsPerSample(), layout.GetWords()) &&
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
ChooseTraces(const Inputs& inputs, const std::optional<VdbSensor>& sensor, const std::string& field)
{
    if (inputs.source && !inputs.source->traces.empty())
    {
        return inputs.source->traces;
    }
    const VdbWordFormat& format = inputs.problem.format;
    const VdbTrace trace =
        inputs.source ? MakeUniformTrace(format) : MakeSyntheticTrace(format, sensor, field);
    Note("Source: " + trace.GetDescription());
    return {trace};
}

/// What the options ask for one field, or for a sample that is not divided.
struct FieldJob
{
    std::string name;
    Arguments arguments;
    Inputs inputs;
    std::vector<VdbTrace> traces;
    VdbProblem problem; ///< With those as its sources
};

FieldJob
ReadFieldJob(const std::string& name, const Arguments& arguments)
{
    const bool hasFormat =
        arguments.Has("source") || arguments.Has("bits") || arguments.Has("sensor");
    const Inputs inputs =
        ReadInputs(arguments, hasFormat ? std::nullopt : std::optional(VdbWordFormat::Signed(16)));
    FieldJob job{name,
                 arguments,
                 inputs,
                 ChooseTraces(inputs, ReadSensor(arguments), name),
                 inputs.problem};
    job.problem.objective = ChooseObjective(arguments, job.problem);
    if (inputs.source && inputs.source->traces.empty())
    {
        job.problem.source = inputs.source->histogram;
        job.problem.sources.clear();
    }
    else
    {
        VdbSetSources(job.problem, job.traces, inputs.split);
    }
    return job;
}

/// All of the scenario but its rate.
VdbScenario
ReadScenario(const Arguments& arguments, const std::vector<FieldJob>& jobs)
{
    VdbScenario scenario;
    scenario.sensor = ReadSensor(arguments);
    scenario.polarity = ReadPolarity(jobs.front().arguments);
    for (const FieldJob& job : jobs)
    {
        (job.name.empty() ? scenario.traces
                          : scenario.fields.emplace_back(VdbFieldTraces{job.name, {}}).traces) =
            job.traces;
        if (ReadPolarity(job.arguments) != scenario.polarity)
        {
            Fail("a link has one --polarity; give it before the first --field");
        }
    }
    scenario.radio = ReadRadio(arguments);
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
    uint64_t rowsBefore = 0;
    for (const VdbTrace& trace : jobs.front().traces)
    {
        if (scenario.samples > 0 && scenario.samples <= rowsBefore)
        {
            Warn(Concat("--samples ", scenario.samples, " never reaches ", trace.GetName()) +
                 Concat(", which begins at sample ", rowsBefore + 1) +
                 ", so the run cannot show that the bound holds; send more, or leave it out");
        }
        rowsBefore += trace.GetSamples();
    }
    scenario.burst = arguments.GetCount("burst", 1, VdbSampleLayout::MAX_BYTES).value_or(1);
    scenario.rngRun = arguments.GetCount("seed", 0, UINT64_MAX);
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

/// A gate is worth a run by itself, so with one the words need no bound.
bool
IsGateAlone(const Arguments& field)
{
    return field.Has("gate") && !AllowsErrors(field) && !field.Has("baselines");
}

/// A field that arrives exact gets a table of zeros.
VdbTable
FindTable(const FieldJob& job, const VdbStudy& study)
{
    if (job.inputs.table)
    {
        return TakeGivenTable(job.arguments, job.inputs, study.GetLink().GetRoute());
    }
    if (ArrivesExact(job.arguments) || IsGateAlone(job.arguments))
    {
        return {job.problem.format, std::vector<double>(job.problem.format.GetBits())};
    }
    return study.Solve(job.problem, job.name);
}

void
UseSearch(const Arguments& arguments, VdbStudy& study)
{
    study.SetSolver(
        [search = ReadSearch(arguments)](const auto& one) { return SolveQuietly(search, one); });
}

/// Warns of what a run that holds may hide.
void
WarnOfRun(const Report& report)
{
    const std::vector<std::string> destinations = ListDestinations(report.result);
    if (report.study.GetScenario().fields.empty() && destinations.size() > 1)
    {
        Warn(Concat("the columns fill the sensor's fields in their order, under one table: ",
                    Join(destinations, "; "),
                    ". --field gives each field its own columns and bound"));
    }
    for (size_t i = 0; i < report.fields.size(); ++i)
    {
        const VdbResult::Field& seen = report.result.fields[i];
        const VdbExactVerdict& exact = report.fields[i].exact;
        if (exact.isRefuted && seen.violation.empty())
        {
            Warn(Concat("this run saw no violation",
                        seen.name.empty() ? "" : " in " + seen.name,
                        ", but on the rows that it sent the exact law is at ",
                        FormatRatio(exact.worstRatio.value_or(0), 3),
                        " times ",
                        exact.detail));
        }
    }
}

int
RunSimulate(const Arguments& arguments)
{
    const std::vector<Arguments> fields = ReadFields(arguments);
    // What can be refused is tried before the search.
    const bool isAllExact = std::all_of(fields.begin(), fields.end(), ArrivesExact);
    std::vector<FieldJob> jobs;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        const FieldJob& job = jobs.emplace_back(ReadFieldJob(name, field));
        const bool isPlainRadio =
            arguments.Has("radio") && !arguments.Has("keep-damaged") && !arguments.Has("draws");
        if (((!job.inputs.table && !isPlainRadio) || arguments.Has("baselines")) &&
            (isAllExact || !ArrivesExact(field)) && !IsGateAlone(field))
        {
            RequireBound(field, job.problem);
        }
    });
    VdbScenario scenario = ReadScenario(arguments, jobs);
    const std::string rateOrigin = ChooseRate(arguments, jobs.front().inputs, scenario);
    const bool wantsPlot = WantsPlot(arguments);
    Recorder recorder(arguments, scenario);
    VdbStudy study(scenario);

    Report report{study,
                  (scenario.radio ? MakeRadioReport : MakeBusReport)(study.GetScenario()),
                  rateOrigin};
    VdbFieldTables tables;
    VdbFieldProblems problems;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        const FieldJob& job = jobs[tables.size()];
        UseSearch(field, study);
        const VdbTable table = FindTable(job, study);
        const bool isInDoubt = !study.GetLink().GetRoute().FindDoubt(table).empty();
        report.fields.push_back({isInDoubt ? WithoutProof(table) : table,
                                 ArrivesExact(field),
                                 GetCountsPerUnit(field),
                                 study.Check(table, name),
                                 VdbLargestError(study.GetLink().GetAppliedTable(table))});
        tables.push_back({name, table});
        problems[name] = job.problem;
    });
    report.result = study.Run(tables, recorder.GetObserver());
    recorder.Commit();
    for (FieldReport& field : report.fields)
    {
        report.link->AllowForRun(report.result, field);
    }
    report.predictedSavingJ = study.PredictSavingJ(tables);
    WarnOfRun(report);
    if (arguments.Has("baselines") || arguments.Has("reference-baselines"))
    {
        UseSearch(arguments, study);
        report.baselines = study.RunBaselines(problems, arguments.Has("baselines"));
    }

    if (wantsPlot)
    {
        WritePlot(arguments,
                  MakePanels(report, recorder.GetFirstSamples()),
                  MakeCaption(report, arguments.GetText("credit")));
    }
    (arguments.Has("json") ? PrintJson : PrintText)(report);
    return report.result.holds ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeSimulateCommand()
{
    return {
        "simulate",
        "Send a trace over I2C, SPI or a radio, and report energy and distortion",
        "# With no --source the signal is synthetic. This bound lets a share (1 + m/64)^-2\n"
        "  # of the words be wrong by more than m.\n"
        "  vdb simulate --bits 16 --signed --bound power:64,2 --rate 400",
        {GetSourceOptions(),
         GetFormatOptions(),
         GetProblemOptions(),
         GetSearchOptions(),
         GetTableOptions(),
         GetFieldOptions(),
         GetLinkOptions(),
         GetRadioOptions(),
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
           AsOutput({"pcap", "FILE", "Write the I2C messages or the radio's frames for Wireshark"}),
           AsOutput({"plot", "FILE", "Draw the run, as .svg, .png or .pdf"}, ".gp"),
           {"credit", "TEXT", "Whose data it is, for the plot's caption"},
           GetJsonOption()}}},
        RunSimulate};
}

} // namespace ns3::vdb
