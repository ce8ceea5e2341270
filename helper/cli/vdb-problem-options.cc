// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "../../model/table/vdb-table-writer.h"
#include "../vdb-table-cache.h"
#include "vdb-console.h"
#include "vdb-interrupt.h"

#include <numeric>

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

/// A table can keep its bound, and score well, by drawing so much that the cap discards it.
void
WarnOfDiscards(const VdbTable& table)
{
    std::vector<double> chanceByFlips(table.GetProblem().GetMaxFlips() + 1);
    chanceByFlips[0] = 1;
    for (const double p : table.GetProbabilities())
    {
        for (size_t flips = chanceByFlips.size(); flips-- > 0;)
        {
            chanceByFlips[flips] =
                chanceByFlips[flips] * (1 - p) + (flips > 0 ? chanceByFlips[flips - 1] * p : 0);
        }
    }
    const double discarded = 1 - std::accumulate(chanceByFlips.begin(), chanceByFlips.end(), 0.0);
    if (discarded > 0.5)
    {
        Warn(Concat("--max-flips discards ",
                    FormatRounded(100 * discarded, 3),
                    "% of this table's draws, and those save nothing; try a lower --max-p"));
    }
}

/// Says where a table that is only as good as its trace would go far wrong on other data.
void
WarnOfOtherData(const VdbTable& table)
{
    constexpr double FAR_ABOVE = 4; // A table that relies on masking alone is at about 2.
    const VdbProblem& problem = table.GetProblem();
    for (uint32_t bit = problem.format.GetBits(); bit-- > 0;)
    {
        const uint64_t distance = (uint64_t{1} << bit) - 1;
        const double tail = VdbWorstCaseTail(table, distance);
        if (tail > FAR_ABOVE * problem.bound(distance) && tail > 1e-12)
        {
            Warn(Concat(
                "this table holds only for data like its source. On other data, a deviation above ",
                distance,
                " can have probability ",
                FormatRounded(tail, 3),
                ", where the bound is ",
                FormatRounded(problem.bound(distance), 3),
                "; --safety limits that"));
            return;
        }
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
    return {"Problem",
            {AsSpec({"bound", "SPEC", "reciprocal, power:S,A, exp:S, steps:M=V,... or file:PATH"}),
             {"guarantee", "NAME", "worst-case, source or per-distance (worst-case)"},
             AsSpec({"safety", "SPEC", "A second bound, kept in the worst case"}),
             {"polarity", "NAME", "symmetric, one-to-zero, zero-to-one or open-drain"},
             {"max-flips", "K", "Discard draws of more bits (no limit)", "VdbProblem::maxFlips"},
             {"iid", "", "One probability for all bits"},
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
        {{"gap", "G", "Stop at this relative gap to the proved limit (1e-4)"},
         {"time-limit", "SECONDS", "Or after this long by the clock (about 10, counted in work)"},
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
        saved = VdbTable::Load(*path);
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
    inputs.source = ReadSource(arguments, problem.format);
    if (problem.guarantee != VdbGuarantee::SOURCE)
    {
        problem.source.reset();
    }
    else if (inputs.source)
    {
        problem.source = inputs.source->histogram;
    }
    if (!p.empty())
    {
        VdbProblem given = problem;
        if (given.objective == VdbObjective::ENERGY && given.gains.empty())
        {
            given.objective = VdbObjective::SUM; // Nothing is to be solved.
        }
        const bool isUnchanged =
            saved && ToCanonicalText(given) == ToCanonicalText(saved->GetProblem());
        inputs.table = isUnchanged ? *saved : VdbTable(given, p);
    }
    return inputs;
}

void
RequireBound(const Arguments& arguments, const VdbProblem& problem)
{
    if (!problem.bound.IsSet())
    {
        arguments.Require("bound", "say how far values may stray, such as --bound power:64,2");
    }
}

VdbTable
SolveQuietly(const Arguments& arguments, const VdbProblem& problem)
{
    RequireBound(arguments, problem);
    VdbSolverOptions options;
    options.gap = arguments.GetNumber("gap").value_or(options.gap);
    options.timeLimitS = arguments.GetPositive("time-limit").value_or(options.timeLimitS);
    options.threads = arguments.GetCount("threads", 1, 1024).value_or(0);
    options.repeatable = arguments.Has("repeatable") || !arguments.Has("time-limit");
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
    VdbTable table = SolveOnce(problem, options, arguments.GetText("cache").value_or(""));
    ShowProgress("");
    return table;
}

VdbTable
Solve(const Arguments& arguments, const VdbProblem& problem)
{
    VdbTable table = SolveQuietly(arguments, problem);
    WarnOfGuarantee(problem);
    WarnOfDiscards(table);
    if (problem.guarantee == VdbGuarantee::SOURCE && !problem.safety.IsSet())
    {
        WarnOfOtherData(table);
    }
    return table;
}

void
WarnOfGuarantee(const VdbProblem& problem)
{
    if (problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        Warn("per-distance limits each distance alone, so it does not bound the tail Pr(M > m)");
    }
}

} // namespace ns3::vdb
