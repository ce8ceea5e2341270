// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-study.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-termination.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-bus-run.h"
#include "vdb-tally.h"

#include "ns3/vdb-sources.h"

namespace ns3
{

using namespace vdb;

namespace
{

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
    std::vector<std::string> descriptions;
    for (const VdbTrace& trace : traces)
    {
        if (!(trace.GetFormat() == first.GetFormat()) ||
            trace.GetWordsPerSample() != first.GetWordsPerSample())
        {
            Fail("one sensor sends all traces, but trace ",
                 descriptions.size() + 1,
                 " has other words or columns than the first");
        }
        values.insert(values.end(), trace.GetValues().begin(), trace.GetValues().end());
        descriptions.push_back(trace.GetDescription());
    }
    return {first.GetFormat(),
            std::move(values),
            first.GetWordsPerSample(),
            Join(descriptions, "; then ")};
}

/// A table is for one word format, and so is a trace.
void
RequireOneFormat(const VdbSensor& sensor, const VdbTrace& trace)
{
    const VdbSampleLayout layout = sensor.WithWords(trace.GetWordsPerSample()).layout;
    for (uint32_t word = 1; word < layout.GetWords(); ++word)
    {
        if (!(layout.GetFormat(word) == layout.GetFormat(0)))
        {
            Fail(Concat("word ", word + 1, " of ", sensor.name, " is unlike those before it"),
                 Concat(", and a study has one table for all words; send only ", word, " columns"),
                 ", or name the field to start from, as in ",
                 sensor.name + ":FIELD");
        }
    }
}

} // namespace

VdbStudy::VdbStudy(VdbScenario scenario)
    : m_scenario(std::move(scenario)),
      m_trace(JoinTraces(m_scenario.traces))
{
    m_scenario.samples = m_scenario.samples == 0 ? m_trace.GetSamples() : m_scenario.samples;
    if (m_scenario.sensor)
    {
        RequireOneFormat(*m_scenario.sensor, m_trace);
    }
    for (const std::string& warning : m_scenario.link.GetWarnings())
    {
        WarnOnce(warning);
    }
    VdbSolverOptions options;
    options.repeatable = true;
    SetSolverOptions(options);
    m_plain = Measure(m_scenario, std::nullopt);
}

const VdbScenario&
VdbStudy::GetScenario() const
{
    return m_scenario;
}

const VdbTrace&
VdbStudy::GetTrace() const
{
    return m_trace;
}

const VdbResult&
VdbStudy::GetPlainResult() const
{
    return m_plain;
}

void
VdbStudy::SetSolver(Solver solver)
{
    if (!solver)
    {
        Fail("a study's solver cannot be empty");
    }
    m_solver = std::move(solver);
}

void
VdbStudy::SetSolverOptions(const VdbSolverOptions& options)
{
    m_solver = [options](const VdbProblem& problem) { return SolveOnce(problem, options, ""); };
}

VdbTable
VdbStudy::Solve(VdbProblem problem) const
{
    const Route route = GetRoute(m_scenario);
    VdbTable table = route.Solve(Fit(std::move(problem)), m_solver);
    route.Warn(table);
    return table;
}

VdbResult
VdbStudy::Run(const VdbTable& table, const VdbObserver& observer) const
{
    RequireWords(table, m_trace);
    if (const std::string mismatch = GetRoute(m_scenario).FindDoubt(table); !mismatch.empty())
    {
        WarnOnce(mismatch);
    }
    VdbResult result = Measure(m_scenario, table, observer);
    if (result.lateEdges > 0)
    {
        WarnOnce(Concat(result.lateEdges,
                        " late edges crossed the threshold while SCL was high. On a real bus each "
                        "looks like a STOP; this run goes on as if none did"));
    }
    for (const VdbResult::Column& column : result.columns)
    {
        if (result.holds && !column.violation.empty())
        {
            WarnOnce(Concat("the table is for all words together. In ",
                            VdbSource{{}, column.file, column.name}.GetLabel(),
                            " alone, ",
                            column.violation));
        }
    }
    return result;
}

double
VdbStudy::PredictSavingJ(const VdbTable& table) const
{
    RequireWords(table, m_trace);
    const VdbLink& link = m_scenario.link;
    const std::vector<int64_t>& values = m_trace.GetValues();
    const uint32_t words = m_trace.GetWordsPerSample();
    const std::optional<VdbSensor>& sensor = m_scenario.sensor;
    const bool isOneByOne = sensor && sensor->fifo && sensor->fifo->isOneSampleARead;
    const uint32_t perRead =
        isOneByOne ? 1 : std::min<uint64_t>(m_scenario.burst, m_scenario.samples);
    // The saving on the trace's first samples.
    const auto predictJ = [&](uint64_t samples) {
        const std::vector<int64_t> sent(values.begin(), values.begin() + samples * words);
        return samples * link.PredictSavingJ(table, sent, words * perRead) / perRead;
    };
    const uint64_t rounds = m_scenario.samples / m_trace.GetSamples();
    const uint64_t rest = m_scenario.samples % m_trace.GetSamples();
    return (rounds > 0 ? rounds * predictJ(m_trace.GetSamples()) : 0) +
           (rest > 0 ? predictJ(rest) : 0) - GetSwitchPowerW(link) * m_plain.durationS;
}

VdbProblem
VdbStudy::Fit(VdbProblem problem) const
{
    problem.format = m_trace.GetFormat();
    if (!problem.source && problem.sources.empty())
    {
        problem.sources = VdbMakeSources(m_scenario.traces);
    }
    if (problem.objective != VdbObjective::GAINS)
    {
        problem.gains.clear();
    }
    return WithoutWeights(GetRoute(m_scenario).Fit(std::move(problem)));
}

VdbResult
VdbStudy::Measure(const VdbScenario& scenario,
                  const std::optional<VdbTable>& table,
                  const VdbObserver& observer) const
{
    Tally tally(m_scenario.traces, table ? table->GetProblem() : VdbProblem(), observer);
    const auto onSample = [&tally](const auto& sent, const auto& received) {
        tally.Add(sent, received);
    };
    VdbResult result = RunBus(scenario, m_trace, table, {onSample, observer.onStart});
    tally.Judge(result);
    Compare(result);
    return result;
}

void
VdbStudy::Compare(VdbResult& result) const
{
    if (m_plain.energyJ == 0) // This is the plain run.
    {
        return;
    }
    result.saving = 1 - result.energyJ / m_plain.energyJ;
    const double savedJ = m_plain.energyJ - (result.energyJ - result.standingJ);
    if (savedJ > 1e-9 * m_plain.energyJ) // More than rounding
    {
        result.breakEvenRateHz = result.standingJ / result.durationS * m_scenario.samples / savedJ;
    }
}

} // namespace ns3
