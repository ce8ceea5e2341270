// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-study.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/bus/vdb-tabled-words.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-tally.h"

#include "ns3/vdb-sources.h"

namespace ns3
{

using namespace vdb;

namespace
{

void
RequireWords(const VdbTable& table, const VdbTrace& trace)
{
    if (!(table.GetFormat() == trace.GetFormat()))
    {
        Fail("the table's ",
             DescribeFormat(table.GetFormat()),
             " are not the trace's ",
             DescribeFormat(trace.GetFormat()));
    }
}

/// Adds a baseline, or warns that this scenario cannot have it.
void
TryToAdd(std::vector<VdbBaseline>& baselines,
         VdbBaseline baseline,
         const std::function<VdbResult()>& run)
{
    try
    {
        baseline.result = run();
        baselines.push_back(std::move(baseline));
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baseline ", baseline.id, " is left out: ", error.what()));
    }
}

} // namespace

VdbStudy::VdbStudy(VdbScenario scenario)
    : m_link(StudyLink::Create(std::move(scenario)))
{
    const std::optional<VdbLink> bus = m_link->GetRoute().link;
    for (const std::string& warning : bus ? bus->GetWarnings() : std::vector<std::string>())
    {
        WarnOnce(warning);
    }
    VdbSolverOptions options;
    options.repeatable = true;
    SetSolverOptions(options);
    m_plain = Measure({});
}

const VdbScenario&
VdbStudy::GetScenario() const
{
    return m_link->GetScenario();
}

const VdbTrace&
VdbStudy::GetTrace() const
{
    return m_link->GetFields().front().joined;
}

const StudyLink&
VdbStudy::GetLink() const
{
    return *m_link;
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
    const Route route = m_link->GetRoute();
    VdbTable table = route.Solve(Fit(std::move(problem), 0), m_solver);
    route.Warn(table);
    return table;
}

VdbResult
VdbStudy::Run(const VdbTable& table, const VdbObserver& observer) const
{
    RequireWords(table, GetTrace());
    if (const std::string doubt = m_link->GetRoute().FindDoubt(table); !doubt.empty())
    {
        WarnOnce(doubt);
    }
    VdbResult result = Measure({table}, observer);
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
    RequireWords(table, GetTrace());
    return m_link->PredictSavingJ({table}, m_plain);
}

VdbResult
VdbStudy::RunWithoutLowBits(uint32_t bits,
                            bool isPacked,
                            const VdbProblem& problem,
                            const VdbObserver& observer) const
{
    if (bits >= GetTrace().GetFormat().GetBits())
    {
        Fail("cannot drop ", bits, " bits of ", GetTrace().GetFormat().ToString(), " words");
    }
    return Measure(
        [&](const auto& tally) { return m_link->SendWithoutLowBits({bits}, isPacked, tally); },
        {problem},
        observer);
}

std::vector<VdbBaseline>
VdbStudy::RunReferenceBaselines(const VdbProblem& problem) const
{
    std::vector<VdbBaseline> baselines;
    for (const Rival& rival : m_link->GetRivals({problem}))
    {
        TryToAdd(baselines, rival.baseline, [&] { return Measure(rival.send, {problem}); });
    }
    return baselines;
}

std::vector<VdbBaseline>
VdbStudy::RunTableBaselines(const VdbProblem& problem) const
{
    const bool isCapped = problem.maxFlips && *problem.maxFlips < GetTrace().GetFormat().GetBits();
    const VdbObjective best = isCapped ? VdbObjective::SUM : VdbObjective::ENERGY;
    const auto vary = [&problem](VdbGuarantee guarantee, VdbObjective objective, bool iid) {
        VdbProblem other = problem;
        other.guarantee = guarantee;
        other.objective = objective;
        other.iid = iid;
        return other;
    };
    const auto run = [this](const VdbProblem& other) {
        return Measure({m_link->GetRoute().Solve(Fit(other, 0), m_solver)});
    };
    const bool isChanged = m_link->NeedsSensorChange();
    std::vector<VdbBaseline> baselines;
    const auto add = [&](const char* id, const char* name, const VdbProblem& other) {
        baselines.push_back({id, name, isChanged, run(other)});
    };

    // From the simplest to the best informed.
    bool hasSource = true;
    try
    {
        add("single-p", "Best single p (source)", vary(VdbGuarantee::SOURCE, best, true));
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baselines have no source tables: ", error.what()));
        hasSource = false;
        add("single-p", "Best single p (worst-case)", vary(VdbGuarantee::WORST_CASE, best, true));
    }
    const auto tryToAdd = [&](const char* id, const char* name, const VdbProblem& other) {
        TryToAdd(baselines, {id, name, isChanged, {}}, [&] { return run(other); });
    };
    add("worst-case-table", "Worst-case table", vary(VdbGuarantee::WORST_CASE, best, false));
    const VdbProblem anyData = vary(VdbGuarantee::ANY_DATA, best, false);
    if (Fit(vary(VdbGuarantee::WORST_CASE, VdbObjective::SUM, false), 0).polarity ==
        VdbPolarity::OPEN_DRAIN) // On other wires, any-data allows no more than worst-case.
    {
        tryToAdd("any-data-table", "Any-data table", anyData);
    }
    if (hasSource)
    {
        tryToAdd("sum-table",
                 "Source table for the sum",
                 vary(VdbGuarantee::SOURCE, VdbObjective::SUM, false));
        tryToAdd("source-table", "Source table", vary(VdbGuarantee::SOURCE, best, false));
    }
    return baselines;
}

VdbProblem
VdbStudy::Fit(VdbProblem problem, size_t field) const
{
    const SampleField& words = m_link->GetFields()[field];
    problem.format = words.joined.GetFormat();
    if (!problem.source && problem.sources.empty())
    {
        problem.sources = VdbMakeSources(words.traces);
    }
    if (problem.objective != VdbObjective::GAINS)
    {
        problem.gains.clear();
    }
    return WithoutWeights(m_link->GetRoute().Fit(std::move(problem)));
}

VdbResult
VdbStudy::Measure(const std::vector<VdbTable>& tables, const VdbObserver& observer) const
{
    std::vector<VdbProblem> problems(m_link->GetFields().size());
    for (size_t i = 0; i < tables.size(); ++i)
    {
        problems[i] = tables[i].GetProblem();
    }
    return Measure([&](const auto& tally) { return m_link->Send(tables, tally); },
                   problems,
                   observer);
}

VdbResult
VdbStudy::Measure(const std::function<VdbResult(const VdbObserver&)>& send,
                  const std::vector<VdbProblem>& problems,
                  const VdbObserver& observer) const
{
    std::vector<Tally> tallies;
    for (const SampleField& field : m_link->GetFields())
    {
        tallies.emplace_back(field, problems[tallies.size()]);
    }
    const auto onSample = [&](const auto& sent, const auto& received) {
        for (Tally& tally : tallies)
        {
            tally.Add(sent, received);
        }
        if (observer.onSample)
        {
            observer.onSample(sent, received);
        }
    };
    VdbResult result = send({onSample, observer.onStart});
    for (const Tally& tally : tallies)
    {
        tally.Judge(result);
    }
    if (m_plain.energyJ == 0) // This is the plain run.
    {
        return result;
    }
    result.saving = 1 - result.energyJ / m_plain.energyJ;
    const double savedJ = m_plain.energyJ - (result.energyJ - result.standingJ);
    if (savedJ > 1e-9 * m_plain.energyJ) // More than rounding
    {
        result.breakEvenRateHz =
            result.standingJ / result.durationS * GetScenario().samples / savedJ;
    }
    return result;
}

} // namespace ns3
