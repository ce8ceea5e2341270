// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-console.h"
#include "vdb-problem-options.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-validation.h"

#include <algorithm>
#include <iostream>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t DEFAULT_TRIALS = 1'000'000;
constexpr uint64_t MOST_TRIALS = 10'000'000'000;
constexpr size_t ROWS = 16;
constexpr double LAW_ROUNDING = 1e-9; ///< Relative; far above the error of the law's sums

/// The table's problem, for the words to be tried: --source, or else its own, or else uniform ones.
VdbProblem
StateTrialProblem(const Inputs& inputs, const VdbTable& table)
{
    VdbProblem problem = table.GetProblem();
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.safety = {};
    if (inputs.source && !inputs.source->traces.empty())
    {
        VdbSetSources(problem, inputs.source->traces, inputs.split);
    }
    else if (inputs.source || !problem.GetPooledSource())
    {
        problem.source = VdbHistogram::Uniform();
        problem.sources.clear();
    }
    return problem;
}

/// What the tail of all words together cannot show: one source that fails, or the RMSE.
std::string
FindHiddenViolation(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    const std::vector<VdbSource> sources = problem.GetSources();
    if (!problem.maxRmse && (sources.size() == 1 || !problem.bound.IsSet()))
    {
        return "";
    }
    const VdbVerdict verdict = VdbCheck(table);
    if (verdict.isCutShort)
    {
        Warn("the exact laws of the single columns, and their RMSE, were too costly to test");
    }
    if (!verdict.isRefuted)
    {
        return "";
    }
    return Concat(verdict.isRmseWorst ? "the largest RMSE"
                                      : Concat("the bound at m = ", verdict.worstDistance),
                  " is exceeded ",
                  FormatRounded(verdict.worstRatio),
                  " times on ",
                  sources.at(verdict.worstSource).GetLabel());
}

/// A table, tried on a source.
struct Validation
{
    Validation(const VdbTable& tried, const VdbHistogram& source, uint64_t trials)
        : table(tried),
          bound(tried.GetProblem().bound),
          observed(VdbRunTrials(tried, source, trials, 0)),
          observedViolation(observed.FindViolation(bound))
    {
        if (table.GetFormat().GetBits() <= VDB_MAX_LAW_BITS)
        {
            exact = VdbDeviationTail(table, source);
        }
        double worstRatio = 1 + LAW_ROUNDING;
        for (uint64_t m = 0; m < exact.size() && exact[m] > 0; ++m)
        {
            if (const double ratio = exact[m] / bound(m); ratio > worstRatio)
            {
                worstRatio = ratio;
                exactViolation = m;
            }
        }
    }

    bool Holds() const
    {
        return !observedViolation && !exactViolation && hiddenViolation.empty();
    }

    /// A spread of distances, and those at which the bound fails.
    std::vector<uint64_t> GetDistances() const
    {
        const VdbWordFormat& format = table.GetFormat();
        std::vector<uint64_t> distances = PickDistances(format.GetMax() - format.GetMin(), ROWS);
        for (const auto& m : {observedViolation, exactViolation})
        {
            if (m && std::count(distances.begin(), distances.end(), *m) == 0)
            {
                distances.push_back(*m);
            }
        }
        std::sort(distances.begin(), distances.end());
        return distances;
    }

    const VdbTable& table;
    const VdbBound& bound;
    VdbStatistics observed;
    std::optional<uint64_t> observedViolation;
    std::vector<double> exact; ///< The tail; empty for a word that is too wide
    std::optional<uint64_t> exactViolation;
    std::string hiddenViolation; ///< From FindHiddenViolation()
};

void
PrintJson(const Validation& run)
{
    const auto orNull = [](const std::optional<uint64_t>& m) { return m ? Concat(*m) : "null"; };
    std::vector<std::string> p;
    for (const double probability : run.table.GetProbabilities())
    {
        p.push_back(FormatExact(probability));
    }
    std::vector<std::string> rows;
    for (const uint64_t m : run.GetDistances())
    {
        const auto [low, high] = run.observed.GetTailInterval(m);
        std::string row = Concat("\n  {\"m\": ", m, ", \"bound\": ", FormatExact(run.bound(m)));
        row += ", \"exact\": " + (run.exact.empty() ? "null" : FormatExact(run.exact[m]));
        row += ", \"observed\": " + FormatExact(run.observed.GetTail(m));
        row += ", \"low\": " + FormatExact(low) + ", \"high\": " + FormatExact(high) + "}";
        rows.push_back(row);
    }
    std::cout << "{\"holds\": " << (run.Holds() ? "true" : "false")
              << ", \"observed_violation_m\": " << orNull(run.observedViolation)
              << ", \"exact_violation_m\": " << orNull(run.exactViolation)
              << ",\n \"trials\": " << run.observed.GetWords()
              << ", \"rmse\": " << FormatExact(run.observed.GetRmse())
              << ", \"mean_error\": " << FormatExact(run.observed.GetMeanError())
              << ", \"max_deviation\": " << run.observed.GetMaxDeviation() << ",\n \"p\": ["
              << Join(p, ", ") << "],\n \"rows\": [" << Join(rows, ",") << "\n]}\n";
}

void
PrintVerdict(const Validation& run)
{
    if (!run.hiddenViolation.empty() && !run.exactViolation && !run.observedViolation)
    {
        std::cout << "Violated: by the exact law, " << run.hiddenViolation << ".\n";
        return;
    }
    if (!run.table.GetProblem().IsConstrained())
    {
        std::cout << "There is no bound to test; give one with --bound.\n";
        return;
    }
    if (!run.bound.IsSet())
    {
        std::cout << "The largest RMSE holds on this source, by the exact law.\n";
        return;
    }
    if (run.Holds())
    {
        std::cout << "The bound holds on this source"
                  << (run.exact.empty() ? ", within sampling error.\n"
                                        : ", by the exact law and in the trials.\n");
        return;
    }
    const uint64_t m = run.exactViolation ? *run.exactViolation : *run.observedViolation;
    std::cout << "The bound is violated at m = " << m << ": "
              << (run.exactViolation ? "the exact law gives " + FormatRounded(run.exact[m])
                                     : "the trials give " + FormatRounded(run.observed.GetTail(m)))
              << " against " << FormatRounded(run.bound(m)) << ".\n";
    if (!run.observedViolation)
    {
        std::cout << "These trials alone are too few to show it.\n";
    }
    if (run.table.GetProblem().guarantee == VdbGuarantee::PER_DISTANCE)
    {
        std::cout << "The per-distance guarantee does not bound the tail.\n";
    }
}

void
PrintText(const Validation& run, const VdbHistogram& source)
{
    std::cout << run.observed.GetWords() << " trials of " << run.table.GetFormat().ToString()
              << " words, " << (source.IsUniform() ? "uniform" : "drawn from the trace")
              << ", with " << (run.table.GetProblem().draws == VdbDraws::NESTED ? "nested, " : "")
              << GetName(run.table.GetProblem().polarity) << " errors.\n"
              << "RMSE " << FormatRounded(run.observed.GetRmse()) << ", mean error "
              << FormatRounded(run.observed.GetMeanError()) << ", largest deviation "
              << run.observed.GetMaxDeviation() << ".\n\nPr(M > m):\n";
    Rows rows = {{"m", "bound", "exact", "observed", "95% interval"}};
    for (const uint64_t m : run.GetDistances())
    {
        const auto [low, high] = run.observed.GetTailInterval(m);
        rows.push_back({Concat(m),
                        run.bound.IsSet() ? FormatRounded(run.bound(m)) : "-",
                        run.exact.empty() ? "-" : FormatRounded(run.exact[m]),
                        FormatRounded(run.observed.GetTail(m)),
                        FormatRounded(low) + " to " + FormatRounded(high)});
    }
    PrintColumns(rows);
    std::cout << '\n';
    if (run.exact.empty())
    {
        std::cout << "The exact law is left out past " << VDB_MAX_LAW_BITS << " bits.\n";
    }
    PrintVerdict(run);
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
    const Inputs inputs = ReadInputs(arguments);
    const VdbTable table = inputs.table ? *inputs.table : Solve(arguments, inputs.problem);
    const VdbProblem tried = StateTrialProblem(inputs, table);
    const VdbHistogram source = *tried.GetPooledSource();

    if (table.GetProblem().safety.IsSet())
    {
        Warn("the trials test the bound alone; `vdb check` proves the safety bound too");
    }
    Validation run(table, source, trials);
    run.hiddenViolation = FindHiddenViolation({tried, table.GetProbabilities()});
    if (wantsPlot)
    {
        WritePlot(arguments, {MakeTailPlot(table, source, run.observed)}, "");
    }
    if (arguments.Has("json"))
    {
        PrintJson(run);
    }
    else
    {
        PrintText(run, source);
    }
    return run.Holds() ? EXIT_DONE : EXIT_VIOLATED;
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
             GetSearchOptions(),
             {"Trials",
              {{"trials", "N", "Words to draw from the source, or else uniformly (default: 1e6)"},
               {"seed", "N", "The ns-3 run number (default: 1)"},
               AsOutput({"plot", "FILE", "Draw the tails, as .svg, .png or .pdf"}),
               GetJsonOption()}}},
            RunValidate};
}

} // namespace ns3::vdb
