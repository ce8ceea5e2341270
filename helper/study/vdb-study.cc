// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-study.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/table/vdb-description.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-bus-link.h"
#include "vdb-tally.h"

#include <cmath>
#include <tuple>

namespace ns3
{

using namespace vdb;

namespace
{

/// Adds a baseline, or warns that this scenario cannot have it. Of several with one id, it keeps
/// the cheapest that holds, or else the one that loses fewest samples.
void
TryToAdd(std::vector<VdbBaseline>& baselines,
         VdbBaseline baseline,
         const std::function<VdbResult()>& run)
{
    try
    {
        baseline.result = run();
    }
    catch (const VdbError& error)
    {
        WarnOnce(Concat("the baseline ", baseline.id, " is left out: ", error.what()));
        return;
    }
    const auto rank = [](const VdbResult& result) {
        const uint64_t lost = result.radio && !result.holds ? result.radio->lostSamples : 0;
        return std::tuple(!result.holds, lost, result.energyJ);
    };
    if (baselines.empty() || baselines.back().id != baseline.id)
    {
        baselines.push_back(std::move(baseline));
    }
    else if (rank(baseline.result) < rank(baselines.back().result))
    {
        baselines.back() = std::move(baseline);
    }
}

/// The share of another run's energy that a run saves; NaN unless both did the whole job.
double
GetSaving(const VdbResult& run, const VdbResult& other)
{
    return std::isnan(run.saving) || std::isnan(other.saving) ? NAN
                                                              : 1 - run.energyJ / other.energyJ;
}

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
    if (bus && bus->GetGate() != VdbGate::NONE) // Savings are against the bus without its gate.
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
    VdbTable table = m_link->Solve(Fit(std::move(problem), FindField(field)), m_solver);
    m_link->GetRoute().Warn(table);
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
    double hostJ = GetSaving(result, m_plain) * m_plain.energyJ;
    for (const VdbResult::EnergyPart& part : result.energyParts)
    {
        hostJ += part.name == "host" ? part.energyJ : 0;
    }
    if (hostJ > 0)
    {
        result.breakEvenHostJ = hostJ / m_link->CountReads();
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
    const auto* bus = dynamic_cast<const BusLink*>(m_link.get());
    return bus != nullptr ? bus->PredictSavingJ(Arrange(tables), m_plain) : NAN;
}

VdbResult
VdbStudy::RunWithoutLowBits(uint32_t bits,
                            bool isPacked,
                            const VdbProblem& problem,
                            const VdbObserver& observer) const
{
    const VdbWordFormat& format = m_link->GetFields()[FindField("")].joined.GetFormat();
    if (bits >= format.GetBits())
    {
        Fail("cannot drop ", bits, " bits of ", format.ToString(), " words");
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
    if (GetScenario().radio) // Its dithered tables hold for any data, so there is no other.
    {
        return {};
    }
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
    const auto add =
        [&](const char* id, const char* name, VdbGuarantee guarantee, bool isForEnergy) {
            TryToAdd(baselines, {id, name, isChanged, {}}, [&] {
                return run(guarantee, isForEnergy, id == std::string("single-p"));
            });
        };
    // From the simplest to the best informed.
    add("single-p", "Best single p (source)", VdbGuarantee::SOURCE, true);
    add("worst-case-table", "Worst-case table", VdbGuarantee::WORST_CASE, true);
    if (m_link->GetRoute().WithErrors(problems.front()).polarity ==
        VdbPolarity::OPEN_DRAIN) // On other wires, any-data allows no more than worst-case.
    {
        add("any-data-table", "Any-data table", VdbGuarantee::ANY_DATA, true);
    }
    add("sum-table", "Source table for the sum", VdbGuarantee::SOURCE, false);
    add("source-table", "Source table", VdbGuarantee::SOURCE, true);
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
    if (!problem.source && problem.sources.empty() &&
        (problem.guarantee == VdbGuarantee::SOURCE || problem.objective == VdbObjective::ENERGY))
    {
        SetRowsSent(problem, words, GetScenario().samples, {});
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
    std::vector<VdbProblem> problems;
    std::vector<VdbExactVerdict> exact;
    for (const VdbTable& table : tables)
    {
        exact.push_back(CheckRowsSent(*m_link, m_link->GetFields()[problems.size()], table));
        problems.push_back(table.GetProblem());
    }
    const auto send = [&](const auto& tally) { return m_link->Send(tables, tally); };
    VdbResult result = Measure(send, problems, observer, exact);
    if (!m_errorFree)
    {
        m_errorFree = m_link->SendErrorFree(m_plain);
    }
    result.errorFreeJ = m_errorFree->energyJ;
    result.tableSaving = GetSaving(result, *m_errorFree);
    return result;
}

VdbResult
VdbStudy::Measure(const std::function<VdbResult(const VdbObserver&)>& send,
                  const std::vector<VdbProblem>& problems,
                  const VdbObserver& observer,
                  const std::vector<VdbExactVerdict>& exact) const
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
    Tally::Judge(tallies, exact, result);
    if (m_plain.fields.empty()) // This is the plain run.
    {
        return result;
    }
    result.saving = GetSaving(result, m_plain);
    const double savedJ = m_plain.energyJ - (result.energyJ - result.standingJ);
    if (!result.radio && savedJ > 1e-9 * m_plain.energyJ) // More than rounding
    {
        result.breakEvenRateHz =
            result.standingJ / result.durationS * GetScenario().samples / savedJ;
    }
    return result;
}

} // namespace ns3
