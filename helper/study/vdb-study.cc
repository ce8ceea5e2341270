// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-study.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/bus/vdb-tabled-words.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-tally.h"

#include "ns3/config.h"
#include "ns3/integer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/vdb-sources.h"

#include <algorithm>

namespace ns3
{

using namespace vdb;

namespace
{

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

/// While it lives, new random variables take none of ns-3's automatic streams. So a run that a
/// script did not ask for leaves that script's later draws as they were.
class FixedStreamScope
{
  public:
    FixedStreamScope()
    {
        RandomVariableStream::GetTypeId().LookupAttributeByName("Stream", &m_before);
        Config::SetDefault("ns3::RandomVariableStream::Stream", IntegerValue(0));
    }

    ~FixedStreamScope()
    {
        Config::SetDefault("ns3::RandomVariableStream::Stream", *m_before.initialValue);
    }

    FixedStreamScope(const FixedStreamScope&) = delete;
    FixedStreamScope& operator=(const FixedStreamScope&) = delete;

  private:
    TypeId::AttributeInformation m_before;
};

} // namespace

VdbStudy::VdbStudy(const VdbScenario& scenario)
    : m_link(StudyLink::Create(scenario))
{
    const std::optional<VdbLink> bus = m_link->GetRoute().link;
    for (const std::string& warning : bus ? bus->GetWarnings() : std::vector<std::string>())
    {
        WarnOnce(warning);
    }
    VdbSolverOptions options;
    options.repeatable = true;
    SetSolverOptions(options);
    std::shared_ptr<const StudyLink> plain = m_link;
    if (bus && bus->gate != VdbGate::NONE) // Savings are against the bus without its gate.
    {
        VdbScenario ungated = GetScenario();
        ungated.link = bus->GetPlain();
        plain = StudyLink::Create(ungated);
    }
    m_plain = Measure([&plain](const auto& tally) { return plain->Send({}, tally); },
                      std::vector<VdbProblem>(plain->GetFields().size()));
}

const VdbScenario&
VdbStudy::GetScenario() const
{
    return m_link->GetScenario();
}

const VdbTrace&
VdbStudy::GetTrace(const std::string& field) const
{
    return m_link->GetFields()[FindField(field)].joined;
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
VdbStudy::Solve(VdbProblem problem, const std::string& field) const
{
    const Route route = m_link->GetRoute();
    VdbTable table = m_link->Solve(Fit(std::move(problem), FindField(field)), m_solver);
    route.Warn(table);
    return table;
}

VdbResult
VdbStudy::Run(const VdbTable& table, const VdbObserver& observer) const
{
    return Run(VdbFieldTables{{"", table}}, observer);
}

VdbResult
VdbStudy::Run(const VdbFieldTables& tables, const VdbObserver& observer) const
{
    const std::vector<VdbTable> arranged = Arrange(tables);
    for (const auto& [field, table] : tables)
    {
        if (const std::string doubt = m_link->GetRoute().FindDoubt(table); !doubt.empty())
        {
            WarnOnce(field.empty() ? doubt : Concat("in ", field, ", ", doubt));
        }
        m_link->GetRoute().WarnOfHardware(table);
    }
    VdbResult result = Measure(arranged, observer);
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

VdbExactVerdict
VdbStudy::Check(const VdbTable& table, const std::string& field) const
{
    const size_t place = FindField(field);
    return CheckRowsSent(*m_link, m_link->GetFields()[place], Arrange({{field, table}})[place]);
}

double
VdbStudy::PredictSavingJ(const VdbTable& table) const
{
    return PredictSavingJ(VdbFieldTables{{"", table}});
}

double
VdbStudy::PredictSavingJ(const VdbFieldTables& tables) const
{
    return m_link->PredictSavingJ(Arrange(tables), m_plain);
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
    return RunBaselines({{"", problem}}, false);
}

std::vector<VdbBaseline>
VdbStudy::RunTableBaselines(const VdbProblem& problem) const
{
    FindField("");
    return RunOtherTables({problem});
}

std::vector<VdbBaseline>
VdbStudy::RunBaselines(const VdbFieldProblems& problems, bool withTables) const
{
    std::vector<VdbProblem> arranged(m_link->GetFields().size());
    for (const auto& [field, problem] : problems)
    {
        arranged[FindField(field)] = problem;
    }
    std::vector<VdbBaseline> baselines;
    for (const Rival& rival : m_link->GetRivals(arranged))
    {
        TryToAdd(baselines, rival.baseline, [&] { return Measure(rival.send, arranged); });
    }
    const auto others = withTables ? RunOtherTables(arranged) : std::vector<VdbBaseline>();
    baselines.insert(baselines.end(), others.begin(), others.end());
    return baselines;
}

std::vector<VdbBaseline>
VdbStudy::RunOtherTables(const std::vector<VdbProblem>& problems) const
{
    const auto run = [&](VdbGuarantee guarantee, bool isForEnergy, bool iid) {
        std::vector<VdbTable> tables = m_link->MakeZeroTables();
        for (size_t i = 0; i < tables.size(); ++i)
        {
            VdbProblem other = problems[i];
            const bool isCapped =
                other.maxFlips && *other.maxFlips < tables[i].GetFormat().GetBits();
            other.guarantee = guarantee;
            other.objective = isForEnergy && !isCapped ? VdbObjective::ENERGY : VdbObjective::SUM;
            other.iid = iid;
            other.draws = iid ? VdbDraws::INDEPENDENT : other.draws;
            if (other.IsConstrained() || tables.size() == 1)
            {
                tables[i] = m_link->Solve(Fit(other, i), m_solver);
            }
        }
        return Measure(tables);
    };
    const bool isChanged = m_link->NeedsSensorChange();
    std::vector<VdbBaseline> baselines;
    const auto add = [&](const char* id, const char* name, VdbGuarantee guarantee, bool iid) {
        baselines.push_back({id, name, isChanged, run(guarantee, true, iid)});
    };
    const auto tryToAdd =
        [&](const char* id, const char* name, VdbGuarantee guarantee, bool isForEnergy) {
            TryToAdd(baselines, {id, name, isChanged, {}}, [&] {
                return run(guarantee, isForEnergy, false);
            });
        };

    if (const std::optional<VdbRadioLink>& radio = GetScenario().radio)
    {
        if (!radio->keepDamagedP) // Which rests on no table
        {
            tryToAdd("any-data-table", "Any-data table", VdbGuarantee::ANY_DATA, true);
            tryToAdd("source-table", "Source table", VdbGuarantee::SOURCE, true);
        }
        return baselines;
    }
    // From the simplest to the best informed.
    bool hasSource = true;
    try
    {
        add("single-p", "Best single p (source)", VdbGuarantee::SOURCE, true);
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baselines have no source tables: ", error.what()));
        hasSource = false;
        add("single-p", "Best single p (worst-case)", VdbGuarantee::WORST_CASE, true);
    }
    add("worst-case-table", "Worst-case table", VdbGuarantee::WORST_CASE, false);
    if (m_link->GetRoute().WithErrors(problems.front()).polarity ==
        VdbPolarity::OPEN_DRAIN) // On other wires, any-data allows no more than worst-case.
    {
        tryToAdd("any-data-table", "Any-data table", VdbGuarantee::ANY_DATA, true);
    }
    if (hasSource)
    {
        tryToAdd("sum-table", "Source table for the sum", VdbGuarantee::SOURCE, false);
        tryToAdd("source-table", "Source table", VdbGuarantee::SOURCE, true);
    }
    return baselines;
}

size_t
VdbStudy::FindField(const std::string& name) const
{
    std::vector<std::string> names;
    for (const SampleField& field : m_link->GetFields())
    {
        names.push_back(field.name);
    }
    if (names.front().empty() && !name.empty())
    {
        Fail("the scenario has no fields, and so none called ", Quote(name));
    }
    return name.empty() && names.size() == 1 ? 0 : ParseChoice(name, "the field", names);
}

std::vector<VdbTable>
VdbStudy::Arrange(const VdbFieldTables& tables) const
{
    std::vector<VdbTable> arranged = m_link->MakeZeroTables();
    for (const auto& [field, table] : tables)
    {
        VdbTable& slot = arranged[FindField(field)];
        if (VdbFindTable(tables, field) != &table)
        {
            Fail("the field ", Quote(field), " has two tables");
        }
        if (!(table.GetFormat() == slot.GetFormat()))
        {
            Fail(Concat("the table's ", DescribeFormat(table.GetFormat()), " are not "),
                 field.empty() ? "the trace" : field,
                 "'s ",
                 DescribeFormat(slot.GetFormat()));
        }
        slot = table;
    }
    return arranged;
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
    VdbResult result =
        Measure([&](const auto& tally) { return m_link->Send(tables, tally); }, problems, observer);
    if (!tables.empty())
    {
        if (!m_errorFreeJ)
        {
            const FixedStreamScope scope;
            m_errorFreeJ = m_link->Send(m_link->MakeZeroTables(), {}).energyJ;
        }
        result.errorFreeJ = *m_errorFreeJ;
        result.tableSaving = 1 - result.energyJ / result.errorFreeJ;
    }
    return result;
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
        tally.Judge(result, tallies.size());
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
