// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-study-link.h"

#include "../../model/base/vdb-text.h"
#include "vdb-bus-link.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3::vdb
{

namespace
{

/// A sample that is not divided fills a sensor's fields in their order.
SampleField
MakeOnlyField(const VdbScenario& scenario)
{
    SampleField only{"", scenario.traces, JoinTraces(scenario.traces), 0, {}};
    for (const VdbField& field :
         scenario.sensor ? scenario.sensor->layout.GetFields() : std::vector<VdbField>())
    {
        const uint32_t words = field.kind == VdbField::Kind::WORDS ? field.count : 0;
        only.destinations.insert(only.destinations.end(), words, field.name);
    }
    only.destinations.resize(only.joined.GetWordsPerSample());
    return only;
}

std::string
ListLengths(const std::vector<VdbTrace>& traces)
{
    std::vector<std::string> lengths;
    lengths.reserve(traces.size());
    for (const VdbTrace& trace : traces)
    {
        lengths.push_back(std::to_string(trace.GetSamples()));
    }
    return Join(lengths, " + ");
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
        const VdbTrace joined = JoinTraces(traces);
        const VdbFieldTraces& first = scenario.fields.front();
        if (ListLengths(traces) != ListLengths(first.traces))
        {
            Fail(Concat("the field ", name, " has ", ListLengths(traces), " samples"),
                 Concat(", but ", first.name, " has ", ListLengths(first.traces)));
        }
        const uint32_t words = joined.GetWordsPerSample();
        fields.push_back({name, traces, joined, firstWord, std::vector(words, name)});
        firstWord += words;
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
    return route.Apply({route.WithErrors(table.GetProblem()), table.GetProbabilities()});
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
