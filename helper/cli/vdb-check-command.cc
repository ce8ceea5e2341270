// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"
#include "vdb-problem-options.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <cmath>
#include <iostream>
#include <limits>

namespace ns3::vdb
{

namespace
{

void
PrintVerdict(const VdbProblem& problem, const VdbVerdict& verdict)
{
    const VdbBound& bound = verdict.isSafetyWorst ? problem.safety : problem.bound;
    const char* failure =
        verdict.isRefuted ? "Violated" : "Not proved, being within rounding of the bound";
    std::cout << (verdict.holds ? "Holds" : failure) << ": " << Describe(problem) << "\n  "
              << (verdict.holds ? "Closest" : "Worst") << " at m = " << verdict.worstDistance
              << ": probability " << FormatRounded(verdict.probability, 6) << " against "
              << (verdict.isSafetyWorst ? "the safety bound's " : "")
              << FormatRounded(bound(verdict.worstDistance), 6) << ", a ratio of "
              << FormatRounded(verdict.worstRatio, 6) << '\n';
    if (verdict.isRefuted && verdict.worstRatio < 1 + 1e-12)
    {
        std::cout << "  The excess is a rounding error: the bound is exact, but each p is the "
                     "nearest double.\n";
    }
}

int
RunCheck(const Arguments& arguments)
{
    if (!arguments.Has("p"))
    {
        arguments.Require("table", "give a table file, or the probabilities with --p");
    }
    const Inputs inputs = ReadInputs(arguments);
    const VdbProblem& problem = inputs.problem;
    RequireBound(arguments, problem);
    WarnOfGuarantee(problem);
    if (inputs.source && problem.guarantee != VdbGuarantee::SOURCE)
    {
        Warn(Concat("the ",
                    GetName(problem.guarantee),
                    " guarantee does not depend on --source; add --guarantee source to try the "
                    "table on it"));
    }
    const VdbVerdict verdict = VdbCheck(*inputs.table);
    if (arguments.Has("json"))
    {
        // JSON has no infinity, which is the ratio where the bound is 0.
        const nlohmann::ordered_json json = {
            {"holds", verdict.holds},
            {"refuted", verdict.isRefuted},
            {"worst_m", verdict.worstDistance},
            {"worst_ratio", std::min(verdict.worstRatio, std::numeric_limits<double>::max())},
            {"probability", verdict.probability},
            {"worst_bound", verdict.isSafetyWorst ? "safety" : "bound"}};
        std::cout << json.dump(2) << '\n';
    }
    else
    {
        PrintVerdict(problem, verdict);
    }
    return verdict.holds ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeCheckCommand()
{
    return {"check",
            "Prove or refute that a table keeps a bound",
            "vdb check --bits 3 --bound reciprocal --p 0.5,0.3,0.2",
            {GetTableOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSourceOptions(),
             {"Output", {GetJsonOption()}}},
            RunCheck};
}

} // namespace ns3::vdb
