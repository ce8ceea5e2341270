// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/lr-wpan/vdb-unchecked-bits.h"
#include "../study/vdb-tally.h"
#include "../vdb-trace-output.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-simulate-report.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"
#include "ns3/vdb-check.h"

#include <algorithm>
#include <map>
#include <memory>

namespace ns3::vdb
{

namespace
{

/// Records a run into the files that the options ask for, as a stream.
class Recorder
{
  public:
    /// Throws at once if a file cannot be written, or the bus has no such file.
    Recorder(const Arguments& arguments, const VdbScenario& scenario)
        : m_samplesToKeep(arguments.Has("plot") ? 120 : 0)
    {
        if (scenario.link.bus != VdbBusType::I2C)
        {
            arguments.Refuse({"pcap"},
                             "is for I2C, since pcap has no link type for SPI; use --vcd");
        }
        for (const char* option : {"received", "vcd", "pcap"})
        {
            if (const auto path = arguments.GetText(option))
            {
                m_files.try_emplace(option, *path);
            }
        }
    }

    /// Runs the study under its tables, and then puts the files in place.
    VdbResult Run(const VdbStudy& study, const VdbFieldTables& tables)
    {
        VdbObserver observer{{}, [this](const NetDeviceContainer& devices) {
                                 Connect(devices.Get(0));
                             }};
        if (!m_files.empty() || m_samplesToKeep > 0)
        {
            observer.onSample = [this](const auto& sent, const auto& got) { Add(sent, got); };
        }
        VdbResult result = study.Run(tables, observer);
        for (auto& [option, file] : m_files)
        {
            file.Commit();
        }
        return result;
    }

    /// Empty unless a plot is asked for.
    const FirstSamples& GetFirstSamples() const
    {
        return m_firstSamples;
    }

  private:
    std::ostream* Find(const std::string& option)
    {
        return m_files.count(option) != 0 ? &m_files.at(option).GetStream() : nullptr;
    }

    static void Capture(std::shared_ptr<PcapStream> pcap, Ptr<const Packet> frame)
    {
        std::vector<uint8_t> bytes(frame->GetSize());
        frame->CopyData(bytes.data(), bytes.size());
        pcap->Write(Simulator::Now().GetNanoSeconds(), bytes);
    }

    void Connect(Ptr<NetDevice> device)
    {
        m_received = Find("received");
        if (m_received)
        {
            *m_received << "sent,received\n";
        }
        std::ostream* pcap = Find("pcap");
        if (DynamicCast<VdbBusDevice>(device))
        {
            const auto channel = VdbBusHelper::GetChannel(device);
            const auto helper = VdbBusHelper::Create(channel->GetLink());
            if (std::ostream* vcd = Find("vcd"))
            {
                helper->WriteVcd(*vcd, channel);
            }
            if (pcap != nullptr)
            {
                helper->WritePcap(*pcap, channel);
            }
        }
        else if (pcap != nullptr)
        {
            GlobalValue::Bind("ChecksumEnabled", BooleanValue(true)); // Otherwise each FCS is 0.
            PointerValue mac;
            device->GetAttribute("Mac", mac);
            const auto frames = std::make_shared<PcapStream>(*pcap, PcapStream::IEEE_802_15_4);
            mac.GetObject()->TraceConnectWithoutContext("PromiscSniffer",
                                                        MakeBoundCallback(Capture, frames));
        }
    }

    void Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& received)
    {
        if (m_firstSamples.size() < m_samplesToKeep)
        {
            m_firstSamples.emplace_back(sent, received);
        }
        for (size_t word = 0; m_received != nullptr && word < sent.size(); ++word)
        {
            *m_received << sent[word] << ',' << received[word] << '\n';
        }
        for (auto& [option, file] :
             m_files) // A full disk or a closed pipe ends a long run at once.
        {
            file.RequireWritten();
        }
    }

    size_t m_samplesToKeep;
    FirstSamples m_firstSamples;
    std::map<std::string, OutputFile> m_files; ///< By option
    std::ostream* m_received{nullptr};
};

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

/// The synthetic accelerometer, with no more axes and no wider values than a sensor's field has.
VdbTrace
MakeSyntheticTrace(const VdbWordFormat& format,
                   const std::optional<VdbSensor>& sensor,
                   const std::string& name)
{
    uint32_t bits = format.GetBits();
    uint32_t axes = 3;
    for (const VdbField& field : sensor ? sensor->layout.GetFields() : std::vector<VdbField>())
    {
        if (field.kind == VdbField::Kind::WORDS && (name.empty() || field.name == name))
        {
            bits = field.valueBits.value_or(bits);
            axes = std::min(axes, field.count);
            break;
        }
    }
    const VdbTrace all = VdbTrace::Synthetic(VdbWordFormat(bits, format.IsSigned()));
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

bool
HasFile(const Inputs& inputs)
{
    return inputs.source && !inputs.source->traces.empty();
}

std::vector<VdbTrace>
ChooseTraces(const Inputs& inputs, const std::optional<VdbSensor>& sensor, const std::string& field)
{
    if (HasFile(inputs))
    {
        return inputs.source->traces;
    }
    const VdbWordFormat& format = inputs.problem.format;
    const VdbTrace trace =
        inputs.source ? MakeUniformTrace(format) : MakeSyntheticTrace(format, sensor, field);
    Note("Source: " + trace.GetDescription());
    return {trace};
}

/// Refuses options that would act on no field, and a field's own that would not act on it.
void
RefuseWhere(const std::vector<Arguments>& fields,
            const std::function<bool(const Arguments&)>& isIdle,
            const std::vector<std::string>& options,
            const std::string& why)
{
    const bool areAllIdle = std::all_of(fields.begin(), fields.end(), isIdle);
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        for (const std::string& option : options)
        {
            if (isIdle(field) && (areAllIdle || field.Has(Concat(name, '.', option))))
            {
                field.Refuse({option}, why);
            }
        }
    });
}

void
RefuseIdleOptions(const Arguments& arguments, const std::vector<Arguments>& fields)
{
    const bool isBus = !arguments.Has("radio");
    const bool needsBound = isBus ? !arguments.Has("gate") || arguments.Has("baselines")
                                  : arguments.Has("keep-damaged");
    if (needsBound && std::none_of(fields.begin(), fields.end(), AllowsErrors))
    {
        ForEachField(fields, [](const auto&, const Arguments& field) { RequireBound(field, {}); });
    }
    std::vector<std::string> options =
        {"gap", "time-limit", "trim", "repeatable", "threads", "cache"};
    const auto isGiven = [](const Arguments& field) {
        return field.Has("table") || field.Has("p");
    };
    if (!isBus || !arguments.Has("baselines"))
    {
        RefuseWhere(fields,
                    isGiven,
                    options,
                    "has no effect beside a table, since nothing is solved");
    }
    options.insert(
        options.end(),
        {"draws", "guarantee", "parts", "pool", "max-flips", "iid", "max-p", "objective"});
    if (arguments.Has("keep-damaged"))
    {
        options.insert(options.end(), {"table", "p"});
        RefuseWhere(fields,
                    AllowsErrors,
                    options,
                    "has no effect with --keep-damaged, which uses no table");
    }
    options.insert(options.end(), {"safety", "polarity"});
    RefuseWhere(fields,
                std::not_fn(AllowsErrors),
                options,
                "has no effect without a --bound or --max-rmse");
    if (arguments.Has("baselines"))
    {
        arguments.Refuse({"reference-baselines"}, "gives only some of --baselines; choose one");
    }
}

Inputs
ReadField(Arguments field)
{
    if (field.Has("radio") && !field.Has("keep-damaged") && !field.Has("bytes"))
    {
        field.Refuse({"byte-order", "shift"}, "has no effect on a radio, which codes values");
    }
    if (field.Has("radio") && field.GetText("draws") == "independent")
    {
        Fail("a radio cannot make errors bit by bit; it takes --draws dithered or nested");
    }
    if (field.Has("radio") && !field.Has("keep-damaged") && !field.Has("table") &&
        !field.Has("p") && AllowsErrors(field))
    {
        field.values.try_emplace("draws", 1, "dithered");
    }
    const bool hasFormat = field.Has("source") || field.Has("bits") || field.Has("sensor");
    return ReadInputs(field, hasFormat ? std::nullopt : std::optional(VdbWordFormat::Signed(16)));
}

/// All of the scenario but its traces.
VdbScenario
ReadScenario(const Arguments& arguments, const std::vector<Arguments>& fields)
{
    VdbScenario scenario;
    scenario.sensor = ReadSensor(arguments);
    scenario.polarity = ReadPolarity(fields.front());
    for (const Arguments& field : fields)
    {
        if (ReadPolarity(field) != scenario.polarity)
        {
            Fail("a link has one --polarity; give it before the first --field");
        }
    }
    scenario.radio = ReadRadio(arguments);
    scenario.link = scenario.radio ? VdbLink() : ReadLink(arguments);
    scenario.rateHz = arguments.GetPositive("rate").value_or(0);
    scenario.samples = arguments.GetCount("samples", 1, 1000000000000).value_or(0);
    scenario.burst = arguments.GetCount("burst", 1, VdbSampleLayout::MAX_BYTES).value_or(1);
    scenario.rngRun = arguments.GetCount("seed", 0, UINT64_MAX);
    return scenario;
}

/// The problem to solve for a field. A study takes each column of the rows that it sends as a
/// source, so this gives sources only where the options ask for others.
VdbProblem
MakeProblem(const Arguments& arguments,
            const Inputs& inputs,
            const SampleField& field,
            uint64_t samples)
{
    VdbProblem problem = inputs.problem;
    problem.objective = ChooseObjective(arguments, problem);
    problem.source.reset();
    problem.sources.clear();
    const uint32_t bits = problem.format.GetBits();
    if (inputs.source && !HasFile(inputs) && bits <= 16 && samples % (1U << bits) == 0)
    {
        problem.source = VdbHistogram::Uniform();
    }
    else if (inputs.split.parts > 1 || inputs.split.pool)
    {
        SetRowsSent(problem, field, samples, inputs.split);
    }
    return problem;
}

void
UseSearch(const Arguments& arguments, VdbStudy& study)
{
    study.SetSolver(
        [search = ReadSearch(arguments)](const auto& one) { return SolveQuietly(search, one); });
}

/// What a field's table is known to do in the run that was made.
FieldReport
ReportField(const Report& report, const Arguments& arguments, const VdbTable& table)
{
    const bool isInDoubt = report.result.fields[report.fields.size()].exact.isRefuted ||
                           !report.carrier.GetRoute().FindDoubt(table).empty();
    FieldReport field{isInDoubt ? table.WithProblem(table.GetProblem()) : table,
                      !AllowsErrors(arguments),
                      GetCountsPerUnit(arguments)};
    field.largestError = VdbLargestError(report.carrier.GetAppliedTable(table));
    if (const auto p = arguments.GetNumber("keep-damaged"); p && !field.isExact)
    {
        field.uncheckedBits = RequireUncheckedBits(table.GetProblem(), *p);
        field.largestError = (uint64_t{1} << field.uncheckedBits) - 1;
    }
    if (report.result.radio && report.result.radio->lostSamples > 0)
    {
        field.largestError = table.GetFormat().GetMax() - table.GetFormat().GetMin();
    }
    return field;
}

int
RunSimulate(const Arguments& arguments)
{
    // What can be refused is tried before the search.
    const std::vector<Arguments> fields = ReadFields(arguments);
    VdbScenario scenario = ReadScenario(arguments, fields);
    RefuseIdleOptions(arguments, fields);
    std::vector<Inputs> inputs;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        inputs.push_back(ReadField(field));
        if (AllowsErrors(field) && arguments.Has("baselines"))
        {
            RequireBound(field, inputs.back().problem);
        }
        (name.empty() ? scenario.traces
                      : scenario.fields.emplace_back(VdbFieldTraces{name, {}}).traces) =
            ChooseTraces(inputs.back(), scenario.sensor, name);
    });
    const char* rateOrigin = arguments.Has("rate") ? "option" : "file";
    if (!arguments.Has("rate") && !HasFile(inputs.front())) // A made-up signal has no true rate.
    {
        rateOrigin = "default";
        // A conversion's command and result take time on the bus too.
        const VdbSensor sensor = scenario.sensor.value_or(VdbSensor());
        scenario.rateHz = std::min(100.0, (sensor.command ? 0.9 : 1) * sensor.GetMostRateHz());
    }
    const bool wantsPlot = WantsPlot(arguments);
    Recorder recorder(arguments, scenario);
    VdbStudy study(scenario);

    Report report{study, StudyLink::Of(study), rateOrigin};
    VdbFieldTables tables;
    VdbFieldProblems problems;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        const size_t i = tables.size();
        problems[name] = MakeProblem(field,
                                     inputs[i],
                                     report.carrier.GetFields()[i],
                                     study.GetScenario().samples);
        UseSearch(field, study);
        tables.push_back({name,
                          inputs[i].table       ? *inputs[i].table
                          : AllowsErrors(field) ? study.Solve(problems[name], name)
                                                : report.carrier.MakeZeroTables()[i]});
    });
    report.result = recorder.Run(study, tables);
    for (size_t i = 0; i < fields.size(); ++i)
    {
        report.fields.push_back(ReportField(report, fields[i], tables[i].table));
    }
    report.predictedSavingJ = study.PredictSavingJ(tables);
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
          {{"rate",
            "HZ",
            "Samples a second (the file's; 100 for a synthetic signal)",
            "VdbScenario::rateHz"},
           {"samples",
            "N",
            "Samples to send; traces repeat to fill it (each once)",
            "VdbScenario::samples"},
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
