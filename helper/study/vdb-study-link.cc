// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-study-link.h"

#include "../../model/base/vdb-text.h"
#include "../../model/word/vdb-field-start.h"
#include "vdb-bus-link.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::vdb
{

namespace
{

/// The rate that all of the traces give.
double
FindRateHz(const std::vector<SampleField>& fields)
{
    // Two recordings by one device have rates that differ a little.
    constexpr double TOLERANCE = 0.02;
    const auto describe = [](const VdbTrace& one) {
        const auto rateHz = one.GetRateHz();
        return (one.GetName().empty() ? "a trace" : one.GetName()) +
               (rateHz ? Concat(" has ", FormatRounded(*rateHz), " samples a second")
                       : " has no rate");
    };
    std::vector<VdbTrace> traces;
    for (const SampleField& field : fields)
    {
        traces.insert(traces.end(), field.traces.begin(), field.traces.end());
    }
    const double firstHz = traces.front().GetRateHz().value_or(0);
    for (const VdbTrace& other : traces)
    {
        if (std::abs(other.GetRateHz().value_or(0) - firstHz) > TOLERANCE * firstHz)
        {
            Fail(Concat(describe(traces.front()), ", but ", describe(other), "; give "),
                 Member{"VdbScenario::rateHz"});
        }
    }
    if (firstHz == 0)
    {
        Fail(describe(traces.front()) + ", and the saving depends on it; give ",
             Member{"VdbScenario::rateHz"},
             ", or read it with ",
             Member{"VdbTraceOptions::timeColumn"});
    }
    return firstHz;
}

/// A field with the rows that so many samples reach, to which tables and baselines are then fitted.
SampleField
MakeField(const std::string& name, std::vector<VdbTrace> traces, uint64_t samples)
{
    uint64_t rows = 0;
    for (VdbTrace& trace : traces)
    {
        if (samples > 0 && samples <= rows)
        {
            Fail(Member{"VdbScenario::samples", std::to_string(samples)},
                 Concat(" never reaches ", trace.GetName().empty() ? "a trace" : trace.GetName()),
                 Concat(", which begins at sample ", rows + 1, "; send more, or leave it out"));
        }
        if (samples > 0 && samples - rows < trace.GetSamples())
        {
            const int64_t* first = trace.GetValues().data();
            trace = {trace.GetFormat(),
                     {first, first + (samples - rows) * trace.GetWordsPerSample()},
                     trace.GetWordsPerSample(),
                     trace.GetDescription(),
                     {trace.GetName(), trace.GetColumnNames(), trace.GetRateHz()}};
        }
        rows += trace.GetSamples();
    }
    const VdbTrace joined = JoinTraces(traces);
    return {name, traces, joined, 0, std::vector(joined.GetWordsPerSample(), name)};
}

/// A sample that is not divided fills a sensor's fields in their order.
SampleField
MakeOnlyField(const VdbScenario& scenario)
{
    SampleField only = MakeField("", scenario.traces, scenario.samples);
    if (!scenario.sensor)
    {
        return only;
    }
    const uint32_t columns = only.joined.GetWordsPerSample();
    scenario.sensor->RequireColumns(columns);
    const VdbSampleLayout layout = scenario.sensor->WithWords(columns).layout;
    only.destinations.clear();
    for (const VdbField& field : ListWordFields(layout))
    {
        if (!(field.format == layout.GetFormat(0)))
        {
            Fail(Concat("the words of ", field.name, " in ", scenario.sensor->name),
                 " are unlike those before them, so they need a table of their own; say which "
                 "columns each field has, with --field in the command");
        }
        only.destinations.insert(only.destinations.end(), field.count, field.name);
    }
    return only;
}

std::vector<SampleField>
MakeFields(const VdbScenario& scenario)
{
    if (scenario.fields.empty())
    {
        return {MakeOnlyField(scenario)};
    }
    if (!scenario.traces.empty())
    {
        Fail("a scenario has traces or fields, not both");
    }
    std::vector<SampleField> fields;
    std::set<std::string> names = {""};
    uint32_t firstWord = 0;
    for (const auto& [name, traces] : scenario.fields)
    {
        if (!names.insert(name).second)
        {
            Fail("each field needs a name of its own, unlike ", Quote(name));
        }
        const VdbFieldTraces& first = scenario.fields.front();
        const auto isAsLong = [](auto& a, auto& b) { return a.GetSamples() == b.GetSamples(); };
        if (!std::equal(traces.begin(),
                        traces.end(),
                        first.traces.begin(),
                        first.traces.end(),
                        isAsLong))
        {
            Fail("the traces of the field ", name, " are not as long as those of ", first.name);
        }
        fields.push_back(MakeField(name, traces, scenario.samples));
        fields.back().firstWord = firstWord;
        firstWord += fields.back().joined.GetWordsPerSample();
    }
    return fields;
}

} // namespace

std::shared_ptr<const StudyLink>
StudyLink::Create(const VdbScenario& scenario)
{
    if (!scenario.radio)
    {
        return std::make_shared<BusLink>(scenario);
    }
#ifdef VDB_WITHOUT_LR_WPAN
    Fail("vdb was built without ns-3's lr-wpan, so it has no radios");
#else
    return MakeRadioLink(scenario);
#endif
}

const StudyLink&
StudyLink::Of(const VdbStudy& study)
{
    return *study.m_link;
}

VdbResult
StudyLink::SendErrorFree(const VdbResult& /* plain */) const
{
    return Send(MakeZeroTables(), {});
}

VdbTable
StudyLink::Solve(VdbProblem fitted, const Route::Solver& solver) const
{
    return GetRoute().Solve(fitted, solver);
}

StudyLink::StudyLink(VdbScenario scenario)
    : m_scenario(std::move(scenario)),
      m_fields(MakeFields(m_scenario))
{
    m_scenario.samples =
        m_scenario.samples == 0 ? m_fields.front().joined.GetSamples() : m_scenario.samples;
    m_scenario.rateHz = m_scenario.rateHz == 0 ? FindRateHz(m_fields) : m_scenario.rateHz;
}

Route
StudyLink::GetRoute() const
{
    // A bit that a radio leaves out is unknown, whatever the one before it.
    return m_scenario.radio ? Route{std::nullopt, VdbPolarity::SYMMETRIC}
                            : Route{m_scenario.link, m_scenario.polarity};
}

bool
StudyLink::NeedsSensorChange() const
{
    return !m_scenario.radio && m_scenario.link.termination == VdbTermination::SWING;
}

uint64_t
StudyLink::CountReads() const
{
    const std::optional<VdbSensor>& sensor = m_scenario.sensor;
    const bool isOneByOne = sensor && sensor->fifo && sensor->fifo->isOneSampleARead;
    return (m_scenario.samples - 1) / (isOneByOne ? 1 : m_scenario.burst) + 1;
}

const VdbScenario&
StudyLink::GetScenario() const
{
    return m_scenario;
}

const std::vector<SampleField>&
StudyLink::GetFields() const
{
    return m_fields;
}

void
StudyLink::GetSample(uint64_t index, std::vector<int64_t>& words) const
{
    words.clear();
    for (const SampleField& field : m_fields)
    {
        const uint32_t count = field.joined.GetWordsPerSample();
        const int64_t* first = &field.joined.GetValues()[index % field.joined.GetSamples() * count];
        words.insert(words.end(), first, first + count);
    }
}

std::vector<VdbTable>
StudyLink::MakeZeroTables() const
{
    std::vector<VdbTable> tables;
    for (const SampleField& field : m_fields)
    {
        const VdbWordFormat& format = field.joined.GetFormat();
        tables.emplace_back(format, std::vector<double>(format.GetBits()));
    }
    return tables;
}

VdbScenario
StudyLink::WithTraces(const std::vector<VdbTrace>& traces) const
{
    VdbScenario scenario = m_scenario;
    for (size_t i = 0; i < traces.size(); ++i)
    {
        (scenario.fields.empty() ? scenario.traces : scenario.fields[i].traces)
            .assign(1, traces[i]);
    }
    return scenario;
}

VdbTable
StudyLink::GetAppliedTable(const VdbTable& table) const
{
    const Route route = GetRoute();
    return route.Apply(table.WithProblem(route.WithErrors(table.GetProblem())));
}

SimulatorScope::SimulatorScope(std::optional<uint64_t> rngRun)
    : m_rngRunBefore(RngSeedManager::GetRun())
{
    if (NodeList::GetNNodes() > 0)
    {
        Fail("a study would destroy this script's nodes; use it before they are made, or after "
             "Simulator::Destroy()");
    }
    RngSeedManager::SetRun(rngRun.value_or(m_rngRunBefore));
}

SimulatorScope::~SimulatorScope()
{
    Simulator::Destroy();
    RngSeedManager::SetRun(m_rngRunBefore);
}

VdbSampleLayout
MakeLayout(const std::vector<SampleField>& fields)
{
    std::vector<VdbField> layout;
    layout.reserve(fields.size());
    for (const SampleField& field : fields)
    {
        layout.push_back(VdbField::Words(field.name.empty() ? "value" : field.name,
                                         field.joined.GetFormat(),
                                         field.joined.GetWordsPerSample()));
    }
    return VdbSampleLayout(layout);
}

VdbTrace
JoinTraces(const std::vector<VdbTrace>& traces)
{
    if (traces.empty())
    {
        Fail("a scenario needs a trace");
    }
    const VdbTrace& first = traces.front();
    if (traces.size() == 1)
    {
        return first;
    }
    std::vector<int64_t> values;
    std::vector<std::string> names;
    std::vector<std::string> descriptions;
    for (const VdbTrace& trace : traces)
    {
        if (!(trace.GetFormat() == first.GetFormat()) ||
            trace.GetWordsPerSample() != first.GetWordsPerSample())
        {
            Fail("one sensor sends all traces, but ",
                 trace.GetName().empty() ? Concat("trace ", names.size() + 1) : trace.GetName(),
                 " has other words or columns than the first");
        }
        values.insert(values.end(), trace.GetValues().begin(), trace.GetValues().end());
        names.push_back(trace.GetName());
        descriptions.push_back(trace.GetDescription());
    }
    return {first.GetFormat(),
            std::move(values),
            first.GetWordsPerSample(),
            Join(descriptions, "; then "),
            {first.GetName().empty() ? "" : Join(names, ", "), first.GetColumnNames()}};
}

} // namespace ns3::vdb
