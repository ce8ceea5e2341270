// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"
#include "../../model/table/vdb-names.h"
#include "../../model/table/vdb-table-writer.h"
#include "../tables/vdb-table-cache.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-interrupt.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

VdbBound
ParseBound(const std::string& spec, const std::string& option)
{
    try
    {
        return VdbBound::Parse(spec);
    }
    catch (const VdbError& error)
    {
        Fail(option, ": ", error.what());
    }
}

void
LayOptionsOver(const Arguments& arguments, VdbProblem& problem)
{
    if (const auto spec = arguments.GetText("bound"))
    {
        problem.bound = ParseBound(*spec, "--bound");
        const std::vector<std::string> all = arguments.GetAll("bound");
        if (!std::equal(all.begin() + 1, all.end(), all.begin()))
        {
            Warn("only the last --bound counts; give a second bound with --safety");
        }
    }
    if (const auto name = arguments.GetText("draws"))
    {
        problem.draws = ParseDraws(*name, "--draws");
    }
    if (const auto spec = arguments.GetText("safety"))
    {
        problem.safety = ParseBound(*spec, "--safety");
    }
    if (const auto name = arguments.GetText("guarantee"))
    {
        problem.guarantee = ParseGuarantee(*name, "--guarantee");
    }
    if (const auto name = arguments.GetText("polarity"))
    {
        problem.polarity = ParsePolarity(*name, "--polarity");
        problem.unsignedLoss = problem.unsignedLoss && problem.polarity == VdbPolarity::ONE_TO_ZERO;
    }
    if (const auto name = arguments.GetText("objective"))
    {
        ParseChoice(*name, "--objective", {"sum", "product", "energy"}); // Gains need C++.
        problem.objective = ParseObjective(*name, "--objective");
    }
    if (const auto flips = arguments.GetCount("max-flips", 1, problem.format.GetBits()))
    {
        problem.maxFlips = *flips;
    }
    if (const auto cap = arguments.GetNumber("max-p"))
    {
        problem.maxP = cap;
    }
    if (const auto rmse = arguments.GetNumber("max-rmse"))
    {
        problem.maxRmse = rmse;
    }
    problem.iid = problem.iid || arguments.Has("iid");
}

std::vector<double>
ParseProbabilities(const std::string& list)
{
    std::vector<double> p;
    for (const std::string& item : Split(list, ','))
    {
        p.push_back(ParseNumber(item, Concat("--p, bit ", p.size())));
    }
    if (p.size() > VdbWordFormat::MAX_BITS)
    {
        Fail("--p has ", p.size(), " probabilities, but a word has at most 32 bits");
    }
    return p;
}

/// Whether they differ at most in the labels of their sources, which no proof rests on.
bool
IsSameProblem(VdbProblem one, VdbProblem other)
{
    const auto haveSameValues = [](const VdbSource& a, const VdbSource& b) {
        return a.histogram == b.histogram;
    };
    if (!std::equal(one.sources.begin(),
                    one.sources.end(),
                    other.sources.begin(),
                    other.sources.end(),
                    haveSameValues))
    {
        return false;
    }
    one.sources.clear();
    other.sources.clear();
    return ToCanonicalText(one) == ToCanonicalText(other);
}

/// The split for traces that stand in for a table's own. A pooled table stays pooled. Parts are a
/// way to make a table hold on other data, so only the table's own traces are cut into them again.
VdbSourceSplit
InheritSplit(const VdbProblem& madeFor, const std::vector<VdbTrace>& traces)
{
    if (madeFor.guarantee != VdbGuarantee::SOURCE)
    {
        return {};
    }
    const uint32_t parts = CountParts(madeFor);
    const bool canBeCut = !traces.empty() && parts > 1 && parts <= VdbSourceSplit::MAX_PARTS &&
                          std::all_of(traces.begin(), traces.end(), [parts](const VdbTrace& trace) {
                              return trace.GetSamples() >= parts;
                          });
    if (canBeCut)
    {
        VdbProblem again = madeFor;
        again.sources = VdbMakeSources(traces, parts);
        return {IsSameProblem(again, madeFor) ? parts : 1};
    }
    return {1, HasPooledSource(madeFor) && !madeFor.sources[0].histogram.IsUniform()};
}

/// Sets inputs.split, and the problem's sources as far as the options give them.
void
ReadSources(const Arguments& arguments, Inputs& inputs)
{
    VdbProblem& problem = inputs.problem;
    const std::vector<VdbTrace> traces =
        inputs.source ? inputs.source->traces : std::vector<VdbTrace>();
    const auto parts = arguments.GetCount("parts", 1, VdbSourceSplit::MAX_PARTS);
    const std::string given = parts ? "--parts" : (arguments.Has("pool") ? "--pool" : "");
    if (parts && arguments.Has("pool"))
    {
        Fail("give --parts or --pool, not both");
    }
    inputs.split =
        given.empty() && inputs.madeFor
            ? InheritSplit(*inputs.madeFor, traces)
            : VdbSourceSplit{static_cast<uint32_t>(parts.value_or(1)), given == "--pool"};
    if (problem.guarantee != VdbGuarantee::SOURCE || (inputs.source && traces.empty()))
    {
        const bool isUniform = problem.guarantee == VdbGuarantee::SOURCE;
        problem.source = isUniform ? std::optional(VdbHistogram::Uniform()) : std::nullopt;
        problem.sources.clear();
        if (!given.empty())
        {
            Warn(Concat(given,
                        " has no effect on a table for ",
                        isUniform ? "uniform words"
                                  : "the " + GetName(problem.guarantee) + " guarantee"));
        }
    }
    else if (!traces.empty())
    {
        VdbSetSources(problem, traces, inputs.split);
    }
    else if (inputs.split.pool)
    {
        problem.source = problem.GetPooledSource();
        problem.sources.clear();
    }
    else if (parts && inputs.madeFor && (problem.source || *parts != CountParts(problem)))
    {
        arguments.Require("source", "--parts cuts a trace, and a table file holds only histograms");
    }
}

} // namespace

OptionGroup
GetTableOptions()
{
    return {"Table",
            {AsInput({"table", "FILE", "A table file; other options override its problem"}),
             {"p", "P0,P1,...", "A probability for each bit, least significant first"}}};
}

OptionGroup
GetProblemOptions()
{
    return {
        "Problem",
        {Repeatable(
             AsSpec({"bound", "SPEC", "reciprocal, power:S,A, exp:S, steps:M=V,... or file:PATH"})),
         {"draws", "NAME", "independent or nested (independent)", "VdbProblem::draws"},
         {"guarantee",
          "NAME",
          "worst-case, any-data, source or per-distance (worst-case)",
          "VdbProblem::guarantee"},
         {"max-rmse",
          "R",
          "The largest root mean square deviation; it needs no --bound",
          "VdbProblem::maxRmse"},
         {"parts",
          "N",
          "A source table holds for each of N parts of each column (1)",
          "VdbSourceSplit::parts"},
         {"pool",
          "",
          "A source table holds only for all columns and files together",
          "VdbSourceSplit::pool"},
         AsSpec({"safety", "SPEC", "A second bound, kept in the worst case", "VdbProblem::safety"}),
         {"polarity", "NAME", "symmetric, one-to-zero, zero-to-one or open-drain"},
         {"max-flips", "K", "Discard draws of more bits (no limit)", "VdbProblem::maxFlips"},
         {"iid", "", "One probability for all bits", "VdbProblem::iid"},
         {"max-p",
          "P",
          "The cap on each probability (0.5 if symmetric, else 1)",
          "VdbProblem::maxP"},
         {"objective", "NAME", "sum, product or energy (sum; energy with --termination)"}}};
}

OptionGroup
GetSearchOptions()
{
    return {
        "Search",
        {{"gap", "G", "Stop at this relative gap to the proved upper limit (1e-4)"},
         {"time-limit", "SECONDS", "Or after this long by the clock (about 10, counted in work)"},
         {"trim", "SHARE", "Give up this share of the objective to halve the largest error (0.01)"},
         {"repeatable", "", "Count the time limit in work, so that every run agrees"},
         {"threads", "N", "At most this many (all cores)"},
         {"cache", "FOLDER", "Keep solved tables here, and use them again"}}};
}

Option
GetJsonOption()
{
    return {"json", "", "Print one JSON object"};
}

Inputs
ReadInputs(const Arguments& arguments, const std::optional<VdbWordFormat>& defaultFormat)
{
    Inputs inputs;
    std::optional<VdbTable> saved;
    std::vector<double> p;
    std::optional<VdbWordFormat> base = defaultFormat;
    if (const auto path = arguments.GetText("table"))
    {
        if (arguments.Has("p"))
        {
            Fail("give --table or --p, not both");
        }
        saved = LoadTable(arguments);
        inputs.madeFor = inputs.problem = saved->GetProblem();
        p = saved->GetProbabilities();
        base = saved->GetFormat();
        if (!saved->GetProof())
        {
            Warn(*path + " was written or edited by hand, so it carries no proof");
        }
    }
    else if (const auto list = arguments.GetText("p"))
    {
        p = ParseProbabilities(*list);
        base = VdbWordFormat::Unsigned(p.size());
    }

    VdbProblem& problem = inputs.problem;
    problem.format = ReadFormat(arguments, base);
    if (!p.empty() && p.size() != problem.format.GetBits())
    {
        Fail(arguments.GetText("table").value_or("--p"),
             ": the table is for ",
             p.size(),
             " bits, but --bits is ",
             problem.format.GetBits());
    }
    LayOptionsOver(arguments, problem);
    WarnIfTight(arguments, problem);
    inputs.source = ReadSource(arguments, problem.format);
    ReadSources(arguments, inputs);
    if (!p.empty())
    {
        VdbProblem given = problem;
        if (given.objective == VdbObjective::ENERGY && given.gains.empty())
        {
            given.objective = VdbObjective::SUM; // Nothing is to be solved.
        }
        const bool isUnchanged = saved && IsSameProblem(given, saved->GetProblem());
        inputs.table = VdbTable(given, p, isUnchanged ? saved->GetProof() : std::nullopt);
    }
    return inputs;
}

void
RequireBound(const Arguments& arguments, const VdbProblem& problem)
{
    if (!problem.IsConstrained())
    {
        arguments.Require(
            "bound",
            "say how far values may stray, such as --bound power:64,2 or --max-rmse 30");
    }
}

SearchSettings
ReadSearch(const Arguments& arguments)
{
    VdbSolverOptions options;
    options.gap = arguments.GetNumber("gap").value_or(options.gap);
    options.timeLimitS = arguments.GetPositive("time-limit").value_or(options.timeLimitS);
    options.trim = arguments.GetNumber("trim").value_or(options.trim);
    options.threads = arguments.GetCount("threads", 1, 1024).value_or(IsSweepRun() ? 1 : 0);
    options.repeatable =
        IsSweepRun() || arguments.Has("repeatable") || !arguments.Has("time-limit");
    return {options, arguments.GetText("cache").value_or("")};
}

VdbTable
SolveQuietly(const SearchSettings& search, const VdbProblem& problem)
{
    VdbSolverOptions options = search.options;
    options.interrupt = InterruptGuard::GetFlag();
    options.progress = [](const VdbProof& best, double elapsedS) {
        ShowProgress(Concat("Solving: ",
                            FormatRounded(best.value, 6),
                            ", gap ",
                            FormatRounded(best.gap, 2),
                            ", ",
                            static_cast<int>(elapsedS),
                            " s (Ctrl-C keeps this table)"));
    };
    const InterruptGuard guard;
    VdbTable table = SolveOnce(problem, options, search.cacheFolder);
    ShowProgress("");
    return table;
}

VdbTable
Solve(const SearchSettings& search, const VdbProblem& fitted, const Route& route)
{
    VdbTable table =
        route.Solve(fitted, [&](const auto& one) { return SolveQuietly(search, one); });
    route.Warn(table);
    return table;
}

VdbTable
Solve(const Arguments& arguments, const VdbProblem& problem)
{
    RequireBound(arguments, problem);
    return Solve(ReadSearch(arguments), problem);
}

void
WarnOfGuarantee(const VdbProblem& problem)
{
    if (problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        Warn(PER_DISTANCE_CAVEAT);
    }
}

} // namespace ns3::vdb
