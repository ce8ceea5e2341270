// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-problem-options.h"
#include "vdb-table-report.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-validation.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <iostream>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t DEFAULT_TRIALS = 1'000'000;
constexpr uint64_t MOST_TRIALS = 10'000'000'000;
constexpr size_t ROWS = 16;
constexpr double LAW_ROUNDING = 1e-9; ///< An excess of this share is put down to a p's decimals

/// The table's problem, for the words to be tried: --source, or else its own, or else uniform ones.
VdbProblem
StateTrialProblem(const Inputs& inputs, VdbProblem problem)
{
    if (inputs.source && !inputs.source->traces.empty())
    {
        VdbSetSources(problem, inputs.source->traces, inputs.split);
    }
    else if (inputs.source || problem.GetSources().empty())
    {
        problem.source = VdbHistogram::Uniform();
        problem.sources.clear();
    }
    if (problem.draws != VdbDraws::DITHERED)
    {
        problem.guarantee = VdbGuarantee::SOURCE;
    }
    if (!problem.IsConstrained())
    {
        // A safety bound is tested alone, and words with no bound at all must arrive exact.
        problem.bound = VdbBound::Parse(problem.safety.IsSet() ? "steps:0=1" : "steps:0=0");
    }
    return problem;
}

/// A table, tried on a source.
struct Validation
{
    Validation(const Inputs& inputs, const VdbTable& tried, uint64_t trials)
        : table(tried),
          problem(StateTrialProblem(inputs, tried.GetProblem())),
          source(problem.GetPooledSource().value()),
          observed(VdbRunTrials(tried, source, trials, 0)),
          observedViolation(observed.FindViolation(problem.bound)),
          verdict(VdbCheck(tried.WithProblem(problem))),
          isRefuted(verdict.isRefuted && verdict.worstRatio > 1 + LAW_ROUNDING)
    {
        observedViolation =
            observedViolation ? observedViolation : observed.FindViolation(problem.safety);
        if (isRefuted && !verdict.isRmseWorst)
        {
            exactViolation = verdict.worstDistance;
        }
        distances = PickDistances(problem.format.GetMax() - problem.format.GetMin(), ROWS);
        for (const auto& m : {observedViolation, exactViolation})
        {
            if (m && std::count(distances.begin(), distances.end(), *m) == 0)
            {
                distances.insert(std::lower_bound(distances.begin(), distances.end(), *m), *m);
            }
        }
        exact = VdbDeviationTailAt(table, source, distances);
    }

    bool Holds() const
    {
        return !observedViolation && !isRefuted && !verdict.isCutShort;
    }

    /// The lower of the two bounds.
    double GetBound(uint64_t m) const
    {
        return std::min(problem.bound(m), problem.safety(m));
    }

    VdbTable table;
    VdbProblem problem;
    VdbHistogram source;
    VdbStatistics observed;
    std::optional<uint64_t> observedViolation;
    VdbVerdict verdict; ///< By the exact law, for each column
    bool isRefuted;
    std::optional<uint64_t> exactViolation;
    std::vector<uint64_t> distances; ///< A spread, and those at which a bound fails
    std::vector<double> exact;       ///< The tail there
};

nlohmann::ordered_json
Encode(const Validation& run)
{
    const auto orNull = [](const std::optional<uint64_t>& m) {
        return m ? nlohmann::ordered_json(*m) : nullptr;
    };
    nlohmann::ordered_json json = {{"holds", run.Holds()},
                                   {"observed_violation_m", orNull(run.observedViolation)},
                                   {"exact_violation_m", orNull(run.exactViolation)},
                                   {"trials", run.observed.GetWords()},
                                   {"rmse", run.observed.GetRmse()},
                                   {"mean_error", run.observed.GetMeanError()},
                                   {"max_deviation", run.observed.GetMaxDeviation()}};
    AddDraws(json, run.table);
    for (size_t row = 0; row < run.distances.size(); ++row)
    {
        const uint64_t m = run.distances[row];
        const auto [low, high] = run.observed.GetTailInterval(m);
        json["rows"].push_back({{"m", m},
                                {"bound", run.GetBound(m)},
                                {"exact", run.exact[row]},
                                {"observed", run.observed.GetTail(m)},
                                {"low", low},
                                {"high", high}});
    }
    return json;
}

std::string
DescribeVerdict(const Validation& run)
{
    const VdbVerdict& verdict = run.verdict;
    const std::vector<VdbSource> sources = run.problem.GetSources();
    const std::string where = verdict.sources.size() > 1 && !verdict.isSafetyWorst
                                  ? " on " + sources.at(verdict.worstSource).GetLabel()
                                  : "";
    if (!run.table.GetProblem().IsConstrained() && !run.problem.safety.IsSet())
    {
        return run.Holds() ? "The words arrive exact."
                           : "Violated: words change, and no --bound allows that.";
    }
    if (run.isRefuted && verdict.isRmseWorst)
    {
        return Concat("Violated: by the exact law, the largest RMSE is exceeded ",
                      FormatRatio(verdict.worstRatio, 4),
                      " times",
                      where,
                      '.');
    }
    if (const auto m = run.exactViolation ? run.exactViolation : run.observedViolation)
    {
        return Concat(run.isRefuted && verdict.isSafetyWorst ? "In the worst case, the safety"
                                                             : "The",
                      " bound is violated at m = ",
                      *m,
                      run.isRefuted ? where + ": the exact law gives " : ": the trials give ",
                      FormatRounded(run.isRefuted ? verdict.probability : run.observed.GetTail(*m)),
                      " against ",
                      FormatRounded(run.GetBound(*m)),
                      '.',
                      run.observedViolation ? "" : "\nThese trials alone do not show it.",
                      run.table.GetProblem().guarantee == VdbGuarantee::PER_DISTANCE
                          ? "\nThe per-distance guarantee does not bound the tail."
                          : "");
    }
    if (verdict.isCutShort)
    {
        return "The trials show no violation, but the exact law was too costly to test.";
    }
    return run.problem.bound.IsSet() || run.problem.safety.IsSet()
               ? "The bound holds on this source, by the exact law and in the trials."
               : "The largest RMSE holds on this source, by the exact law.";
}

void
PrintText(const Validation& run)
{
    const VdbProblem& problem = run.table.GetProblem();
    std::cout << run.observed.GetWords() << " trials of " << problem.format.ToString() << " words, "
              << (run.source.IsUniform() ? "uniform" : "drawn from the trace") << ", with "
              << (problem.draws == VdbDraws::NESTED ? "nested, " : "")
              << (problem.draws == VdbDraws::DITHERED ? "dithered" : GetName(problem.polarity))
              << " errors.\nRMSE " << FormatRounded(run.observed.GetRmse()) << ", mean error "
              << FormatRounded(run.observed.GetMeanError()) << ", largest deviation "
              << run.observed.GetMaxDeviation() << ".\n\nPr(M > m):\n";
    Rows rows = {{"m", "bound", "exact", "observed", "95% interval"}};
    for (const uint64_t m : run.distances)
    {
        const auto [low, high] = run.observed.GetTailInterval(m);
        rows.push_back(
            {Concat(m),
             problem.bound.IsSet() || problem.safety.IsSet() ? FormatRounded(run.GetBound(m)) : "-",
             FormatRounded(run.exact[rows.size() - 1]),
             FormatRounded(run.observed.GetTail(m)),
             FormatRounded(low) + " to " + FormatRounded(high)});
    }
    PrintColumns(rows);
    std::cout << '\n' << DescribeVerdict(run) << '\n';
}

int
RunValidate(const Arguments& arguments)
{
    const uint64_t trials = arguments.GetCount("trials", 1, MOST_TRIALS).value_or(DEFAULT_TRIALS);
    if (const auto seed = arguments.GetCount("seed", 0, UINT64_MAX))
    {
        RngSeedManager::SetRun(*seed);
    }
    const bool wantsPlot = WantsPlot(arguments);
    std::vector<VdbPlot> plots;
    nlohmann::ordered_json all = {{"holds", true}, {"fields", nlohmann::ordered_json::array()}};
    const auto validate = [&](const std::string& name, const Arguments& field) {
        const Inputs inputs = ReadInputs(field);
        if (!field.Has("bound") && !field.Has("safety") && !field.Has("max-rmse"))
        {
            field.Refuse({"in-units"}, "needs a --bound, --safety or --max-rmse to convert");
        }
        const Validation run(inputs, FindTable(field, inputs), trials);
        if (wantsPlot)
        {
            plots.push_back(MakeTailPlot(run.table, run.source, run.observed));
        }
        if (!arguments.Has("json"))
        {
            PrintFieldName(name, all["fields"].empty());
            PrintText(run);
        }
        all["holds"] = all["holds"] && run.Holds();
        all["fields"].push_back(Encode(run));
        if (!name.empty())
        {
            all["fields"].back()["name"] = name;
        }
    };
    ForEachField(WithoutExactFields(ReadFields(arguments)), validate);
    if (wantsPlot)
    {
        WritePlot(arguments, plots, "");
    }
    if (arguments.Has("json"))
    {
        const auto& json = all["fields"][0].contains("name") ? all : all["fields"][0];
        std::cout << json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
    }
    return all["holds"] ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeValidateCommand()
{
    return {"validate",
            "Try a table by Monte Carlo, beside its exact law and its bound",
            "vdb validate --bits 8 --bound power:8,2 --trials 1e6",
            {GetTableOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSourceOptions(),
             GetFieldOptions(),
             GetSearchOptions(),
             {"Trials",
              {{"trials", "N", "Words to draw from the source, or else uniformly (default: 1e6)"},
               {"seed", "N", "The ns-3 run number (default: 1)"},
               AsOutput({"plot", "FILE", "Draw the tails, as .svg, .png or .pdf"}),
               GetJsonOption()}}},
            RunValidate};
}

} // namespace ns3::vdb
