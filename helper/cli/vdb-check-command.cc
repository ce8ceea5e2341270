// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-table-job.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <limits>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::ordered_json;

/// Sources, each with its verdict.
struct Trials
{
    std::vector<VdbSource> sources;
    std::vector<VdbSourceVerdict> verdicts;
};

struct Findings
{
    VdbVerdict verdict;
    Trials sources; ///< Those that the verdict is about
    Trials columns; ///< Each column on its own, as far as the table or --source tells them apart
};

Findings
Examine(const TableJob& job, double timeLimitS)
{
    const VdbTable given(job.problem, job.p);
    const Route route = job.GetRoute();
    const auto breach = route.isStretched ? route.FindStretchBreach(given) : std::nullopt;
    const VdbTable table = breach.value_or(route.Apply(given));
    Findings findings{VdbCheck(table, timeLimitS), {}, {}};
    if (job.problem.guarantee != VdbGuarantee::SOURCE)
    {
        return findings;
    }
    findings.sources = {job.problem.GetSources(), findings.verdict.sources};
    VdbProblem byColumn = job.problem;
    byColumn.safety = {};
    byColumn.source.reset();
    byColumn.sources = job.source && !job.source->traces.empty()
                           ? VdbMakeSources(job.source->traces)
                           : JoinParts(job.problem.sources);
    if (!job.problem.source && CountParts(job.problem) == 1)
    {
        findings.columns = findings.sources;
    }
    else if (!byColumn.sources.empty())
    {
        findings.columns = {byColumn.sources,
                            VdbCheck({byColumn, table.GetProbabilities()}, timeLimitS).sources};
    }
    for (Trials* trials : {&findings.sources, &findings.columns})
    {
        for (size_t i = 0; i < trials->sources.size() && route.HasSlowRises(); ++i)
        {
            trials->verdicts[i].meanError = route.GetMeanError(given, trials->sources[i].histogram);
        }
    }
    return findings;
}

/// A pooled table can hold while a column breaks its bound, which few would expect of "Holds".
void
WarnOfColumns(const Findings& findings)
{
    const auto& verdicts = findings.columns.verdicts;
    const auto worst = std::max_element(verdicts.begin(), verdicts.end(), [](auto& a, auto& b) {
        return a.worstRatio < b.worstRatio;
    });
    if (findings.verdict.holds && worst != verdicts.end() && worst->isRefuted)
    {
        Warn(Concat("the verdict is for all columns together. On its own, ",
                    findings.columns.sources[worst - verdicts.begin()].GetLabel(),
                    " is at ",
                    FormatRatio(worst->worstRatio, 3),
                    " times what is allowed; --parts 1 asks for each column"));
    }
}

std::string
DescribeOutcome(const VdbVerdict& verdict)
{
    if (verdict.holds || verdict.isRefuted)
    {
        return verdict.holds ? "Holds" : "Violated";
    }
    return verdict.isCutShort ? "Neither proved nor refuted within --time-limit"
                              : "Not proved, being within rounding of the bound";
}

void
PrintWorst(const VdbProblem& problem, const Findings& findings)
{
    const VdbVerdict& verdict = findings.verdict;
    const bool namesSource = findings.sources.sources.size() > 1 && !verdict.isSafetyWorst;
    std::cout << "  " << (verdict.holds ? "Closest" : "Worst");
    if (verdict.isRmseWorst)
    {
        std::cout << " is the RMSE: " << FormatRounded(verdict.rmse, 6) << " against "
                  << FormatRounded(problem.maxRmse.value_or(0), 6);
    }
    else
    {
        const VdbBound& bound = verdict.isSafetyWorst ? problem.safety : problem.bound;
        std::cout << " at m = " << verdict.worstDistance << ": probability "
                  << FormatRounded(verdict.probability, 6) << " against "
                  << (verdict.isSafetyWorst ? "the safety bound's " : "")
                  << FormatRounded(bound(verdict.worstDistance), 6);
    }
    std::cout << ", a ratio of " << FormatRounded(verdict.worstRatio, 6)
              << (namesSource
                      ? " (" + findings.sources.sources[verdict.worstSource].GetLabel() + ")"
                      : "")
              << '\n';
    if (verdict.isRefuted && verdict.worstRatio < 1 + 1e-12)
    {
        std::cout << "  The excess is a rounding error: the bound is exact, but each p is the "
                     "nearest double.\n";
    }
}

void
PrintTrials(const TableJob& job, const Trials& trials)
{
    // Where errors depend on the bits before, only the link tells how many occur.
    const bool isAtMost = job.problem.unsignedLoss;
    const bool isMeanExact = !isAtMost || job.GetRoute().HasSlowRises();
    Rows rows = {{"",
                  "Verdict",
                  "Ratio",
                  isAtMost ? "RMSE, at most" : "RMSE",
                  isMeanExact ? "Mean error" : "Mean error, if all drawn bits fail"}};
    for (size_t i = 0; i < trials.sources.size(); ++i)
    {
        const VdbSourceVerdict& verdict = trials.verdicts[i];
        rows.push_back({trials.sources[i].GetLabel(),
                        verdict.holds ? "holds" : (verdict.isRefuted ? "violated" : "not proved"),
                        FormatRatio(verdict.worstRatio, 4),
                        FormatRounded(verdict.rmse),
                        FormatMeanError(verdict.meanError, verdict.rmse)});
    }
    PrintColumns(rows);
}

void
PrintFindings(const TableJob& job, const Findings& findings)
{
    std::cout << DescribeOutcome(findings.verdict) << ": " << Describe(job.problem) << '\n';
    PrintWorst(job.problem, findings);
    if (job.problem.guarantee == VdbGuarantee::SOURCE)
    {
        const auto& verdicts = findings.sources.verdicts;
        const auto broken = std::count_if(verdicts.begin(), verdicts.end(), [](const auto& each) {
            return each.isRefuted;
        });
        std::cout << "  Checked for " << DescribeSources(job.problem)
                  << (broken > 0 && CountParts(job.problem) > 1
                          ? Concat("; violated on ", broken, " of the ", verdicts.size(), " parts")
                          : "")
                  << ".\n";
        PrintTrials(job, findings.columns.sources.empty() ? findings.sources : findings.columns);
    }
    else if (!findings.verdict.isRmseWorst)
    {
        std::cout << "  In the worst case the RMSE is " << FormatRounded(findings.verdict.rmse)
                  << ".\n";
    }
    std::cout << "  The largest error is " << findings.verdict.largestError << ".\n";
    if (job.link)
    {
        PrintTolerance({job.problem, job.p}, *job.link);
    }
}

/// JSON has no infinity, which is the ratio where the bound is 0.
double
ToFinite(double ratio)
{
    return std::min(ratio, std::numeric_limits<double>::max());
}

Json
Encode(const Trials& trials)
{
    Json list = Json::array();
    for (size_t i = 0; i < trials.sources.size(); ++i)
    {
        const VdbSource& source = trials.sources[i];
        const VdbSourceVerdict& verdict = trials.verdicts[i];
        list.push_back({{"file", source.file.empty() ? Json() : Json(source.file)},
                        {"column", source.column.empty() ? Json() : Json(source.column)},
                        {"part", source.part == 0 ? Json() : Json(source.part)},
                        {"holds", verdict.holds},
                        {"refuted", verdict.isRefuted},
                        {"worst_m", verdict.worstDistance},
                        {"worst_ratio", ToFinite(verdict.worstRatio)},
                        {"rmse", verdict.rmse},
                        {"mean_error", verdict.meanError}});
    }
    return list;
}

Json
Encode(const TableJob& job, const Findings& findings)
{
    const VdbVerdict& verdict = findings.verdict;
    Json json = {{"holds", verdict.holds},
                 {"refuted", verdict.isRefuted},
                 {"cut_short", verdict.isCutShort},
                 {"worst_m", verdict.worstDistance},
                 {"worst_ratio", ToFinite(verdict.worstRatio)},
                 {"probability", verdict.probability},
                 {"worst_bound",
                  verdict.isRmseWorst ? "rmse" : (verdict.isSafetyWorst ? "safety" : "bound")},
                 {"rmse", verdict.rmse},
                 {"largest_error", verdict.largestError},
                 {"sources", Encode(findings.sources)},
                 {"columns", Encode(findings.columns)}};
    if (const auto name = job.link ? GetSettingName(job.link->termination) : std::nullopt;
        job.link && name)
    {
        const std::optional<double> tolerance = job.link->FindTolerance({job.problem, job.p});
        json[name->key] = job.link->GetSettings({job.problem, job.p});
        json["tolerance"] = tolerance ? Json(*tolerance) : Json();
    }
    return json;
}

std::pair<TableJob, Findings>
CheckField(const Arguments& arguments)
{
    if (!arguments.Has("p"))
    {
        arguments.Require("table", "give a table file, or the probabilities with --p");
    }
    const TableJob job = ReadTableJob(arguments);
    RequireBound(arguments, job.problem);
    WarnOfGuarantee(job.problem);
    if (job.source && job.problem.guarantee != VdbGuarantee::SOURCE)
    {
        Warn(Concat("the ",
                    GetName(job.problem.guarantee),
                    " guarantee does not depend on --source; add --guarantee source to try the "
                    "table on it"));
    }
    const Findings findings = Examine(job, arguments.GetPositive("time-limit").value_or(10));
    WarnOfColumns(findings);
    return {job, findings};
}

int
RunCheck(const Arguments& arguments)
{
    VdbVerdict all{true};
    Json fields = Json::array();
    ForEachField(WithoutExactFields(ReadFields(arguments)),
                 [&](const std::string& name, const Arguments& field) {
                     const auto [job, findings] = CheckField(field);
                     const VdbVerdict& verdict = findings.verdict;
                     const double scale = std::abs(GetCountsPerUnit(field).value_or(1));
                     if (!arguments.Has("json"))
                     {
                         PrintFieldName(name, fields.empty());
                         PrintFindings(job, findings);
                         if (field.Has("in-units"))
                         {
                             std::cout << "  In the file's units the RMSE is at most "
                                       << FormatRounded(verdict.rmse / scale)
                                       << ", and the largest error "
                                       << FormatRounded(verdict.largestError / scale) << ".\n";
                         }
                     }
                     Json& json = fields.emplace_back(
                         name.empty() ? Json::object() : Json{{"name", name}, {"p", job.p}});
                     json.update(arguments.Has("json") ? Encode(job, findings) : Json::object());
                     if (field.Has("in-units"))
                     {
                         json["in_units"] = {{"rmse", verdict.rmse / scale},
                                             {"largest_error", verdict.largestError / scale}};
                     }
                     all = {all.holds && verdict.holds, all.isRefuted || verdict.isRefuted};
                 });
    if (arguments.Has("json"))
    {
        const Json json =
            fields[0].contains("name")
                ? Json{{"holds", all.holds}, {"refuted", all.isRefuted}, {"fields", fields}}
                : fields[0];
        std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
    }
    return all.holds ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeCheckCommand()
{
    return {
        "check",
        "Prove or refute that a table keeps a bound",
        "vdb check --bits 3 --bound reciprocal --p 0.5,0.3,0.2",
        {GetTableOptions(),
         GetFormatOptions(),
         GetProblemOptions(),
         GetSourceOptions(),
         GetFieldOptions(),
         GetJobLinkOptions(),
         {"Proof", {{"time-limit", "SECONDS", "Give up after this long, counted in work (10)"}}},
         {"Output", {GetJsonOption()}}},
        RunCheck};
}

} // namespace ns3::vdb
