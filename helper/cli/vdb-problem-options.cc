// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"
#include "../../model/table/vdb-names.h"
#include "../../model/table/vdb-table-writer.h"
#include "vdb-console.h"
#include "vdb-field-options.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

void
LayOptionsOver(const Arguments& arguments, VdbProblem& problem)
{
    if (const auto spec = arguments.GetText("bound"))
    {
        problem.bound = NamingPlace("--bound", [&] { return VdbBound::Parse(*spec); });
    }
    if (const auto name = arguments.GetText("draws"))
    {
        problem.draws = ParseDraws(*name, "--draws");
    }
    if (const auto spec = arguments.GetText("safety"))
    {
        problem.safety = NamingPlace("--safety", [&] { return VdbBound::Parse(*spec); });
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
    if (problem.draws == VdbDraws::DITHERED)
    {
        arguments.Refuse({"polarity"}, "has no effect on dithered draws");
    }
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
    return {1, HasPooledSource(madeFor) && !madeFor.GetPooledSource()->IsUniform()};
}

/// Sets inputs.split, and the problem's sources as far as the options give them.
void
ReadSources(const Arguments& arguments, Inputs& inputs)
{
    VdbProblem& problem = inputs.problem;
    const std::vector<VdbTrace> traces =
        inputs.source ? inputs.source->traces : std::vector<VdbTrace>();
    const auto parts = arguments.GetCount("parts", 1, VdbSourceSplit::MAX_PARTS);
    if (parts && arguments.Has("pool"))
    {
        Fail("give --parts or --pool, not both");
    }
    inputs.split =
        !parts && !arguments.Has("pool") && inputs.madeFor
            ? InheritSplit(*inputs.madeFor, traces)
            : VdbSourceSplit{static_cast<uint32_t>(parts.value_or(1)), arguments.Has("pool")};
    if (problem.guarantee != VdbGuarantee::SOURCE || (inputs.source && traces.empty()))
    {
        const bool isUniform = problem.guarantee == VdbGuarantee::SOURCE;
        problem.source = isUniform ? std::optional(VdbHistogram::Uniform()) : std::nullopt;
        problem.sources.clear();
        arguments.Refuse({"parts", "pool"},
                         isUniform ? "has no effect on uniform words" : "needs --guarantee source");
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
    else if (parts && inputs.madeFor && (HasPooledSource(problem) || *parts != CountParts(problem)))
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
        {AsSpec({"bound", "SPEC", "reciprocal, power:S,A, exp:S, steps:M=V,... or file:PATH"}),
         {"draws",
          "NAME",
          "independent, nested or dithered (independent; dithered for payloads)",
          "VdbProblem::draws"},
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
    std::optional<VdbTable> given;
    if (const auto path = arguments.GetText("table"))
    {
        if (arguments.Has("p"))
        {
            Fail("give --table or --p, not both");
        }
        given = LoadTable(arguments);
        inputs.madeFor = inputs.problem = given->GetProblem();
        if (!given->GetProof())
        {
            Warn(*path + " was written or edited by hand, so it carries no proof");
        }
    }
    else if (const auto list = arguments.GetText("p"))
    {
        const std::vector<double> p = ParseProbabilities(*list);
        given = VdbTable(VdbWordFormat::Unsigned(p.size()), p);
    }

    VdbProblem& problem = inputs.problem;
    problem.format = ReadFormat(arguments, given ? given->GetFormat() : defaultFormat);
    if (given && given->GetFormat().GetBits() != problem.format.GetBits())
    {
        Fail(arguments.GetText("table").value_or("--p"),
             ": the table is for ",
             given->GetFormat().GetBits(),
             " bits, but --bits is ",
             problem.format.GetBits());
    }
    LayOptionsOver(arguments, problem);
    WarnIfTight(arguments, problem);
    inputs.source = ReadSource(arguments, problem.format);
    ReadSources(arguments, inputs);
    if (given)
    {
        VdbProblem own = problem;
        if (own.objective == VdbObjective::ENERGY && own.gains.empty())
        {
            own.objective = VdbObjective::SUM; // Nothing is to be solved.
        }
        const bool isUnchanged = IsSameProblem(own, given->GetProblem());
        inputs.table = given->WithProblem(own, isUnchanged ? given->GetProof() : std::nullopt);
    }
    else if ((problem.iid || problem.objective == VdbObjective::PRODUCT) &&
             arguments.GetNumber("trim") > 0.0 && !arguments.Has("baselines"))
    {
        Fail("--trim cannot act with --iid or the product, where no bit may be left exact");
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

} // namespace ns3::vdb
