// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-problem-options.h"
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
    bool isStretchWorst; ///< The table holds, but the verdict is about it after a stretch
};

Findings
Examine(const Inputs& job, double timeLimitS)
{
    const VdbTable& given = job.table.value();
    const Route& route = job.route;
    const std::optional<VdbTable> breach = route.FindStretchBreach(given);
    const VdbTable table = breach.value_or(route.Apply(given));
    Findings findings{VdbCheck(table, timeLimitS), {}, {}, breach.has_value()};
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
    if (!HasPooledSource(job.problem) && CountParts(job.problem) == 1)
    {
        findings.columns = findings.sources;
    }
    else if (!byColumn.sources.empty())
    {
        findings.columns = {byColumn.sources,
                            VdbCheck(table.WithProblem(byColumn), timeLimitS).sources};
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

/// What holds, where that is less than a reader would take "Holds" for.
std::string
DescribeWhatHolds(const Inputs& job, const Findings& findings)
{
    if (job.problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        VdbProblem tail = job.problem;
        tail.guarantee = VdbGuarantee::WORST_CASE;
        const VdbVerdict verdict = VdbCheck(job.table.value().WithProblem(tail));
        return " for each distance alone" +
               (verdict.isRefuted ? ", but Pr(M > m) can be " + FormatRatio(verdict.worstRatio, 3) +
                                        " times the bound"
                                  : "");
    }
    if (!HasPooledSource(job.problem) || job.problem.GetPooledSource().value().IsUniform())
    {
        return "";
    }
    const auto& verdicts = findings.columns.verdicts;
    const auto worst = std::max_element(verdicts.begin(), verdicts.end(), [](auto& a, auto& b) {
        return a.worstRatio < b.worstRatio;
    });
    if (worst == verdicts.end() || !worst->isRefuted)
    {
        return " for all columns together";
    }
    return Concat(" for all columns together, but ",
                  findings.columns.sources[worst - verdicts.begin()].GetLabel(),
                  " is at ",
                  FormatRatio(worst->worstRatio, 3),
                  " times what is allowed");
}

std::string
DescribeOutcome(const Inputs& job, const Findings& findings)
{
    const VdbVerdict& verdict = findings.verdict;
    if (verdict.holds)
    {
        return "Holds" + DescribeWhatHolds(job, findings);
    }
    if (verdict.isRefuted)
    {
        return findings.isStretchWorst ? "Violated if the target stretches the clock" : "Violated";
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
    if (verdict.isRefuted && verdict.worstRatio < 1 + 1e-12 && problem.draws != VdbDraws::DITHERED)
    {
        std::cout << "  The excess is a rounding error: the bound is exact, but each p is the "
                     "nearest double.\n";
    }
}

void
PrintTrials(const Inputs& job, const Trials& trials)
{
    // Where errors depend on the bits before, only the link tells how many occur.
    const bool isAtMost = job.problem.unsignedLoss;
    const bool isMeanExact = !isAtMost || job.route.HasSlowRises();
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
PrintFindings(const Inputs& job, const Findings& findings)
{
    std::cout << DescribeOutcome(job, findings) << ": " << Describe(job.problem) << '\n';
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
    if (job.route.link)
    {
        PrintTolerance(*job.table, *job.route.link);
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
Encode(const Inputs& job, const Findings& findings)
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
    if (const auto name =
            job.route.link ? GetSettingName(job.route.link->termination) : std::nullopt;
        job.route.link && name)
    {
        const std::optional<double> tolerance = job.route.link->FindTolerance(*job.table);
        json[name->key] = job.route.link->GetSettings(*job.table);
        json["tolerance"] = tolerance ? Json(*tolerance) : Json();
    }
    return json;
}

/// Prints a field's findings, or adds them to `fields` as JSON. Returns the verdict.
VdbVerdict
CheckField(const std::string& name, const Arguments& arguments, Json& fields)
{
    if (!arguments.Has("p"))
    {
        arguments.Require("table", "give a table file, or the probabilities with --p");
    }
    arguments.Refuse({"iid", "max-p", "objective", "ignore-crc"}, "has no effect on a proof");
    const Inputs job = ReadTableJob(arguments);
    RequireBound(arguments, job.problem);
    if (job.problem.guarantee != VdbGuarantee::SOURCE)
    {
        arguments.Refuse({"source"}, "needs --guarantee source, to try the table on it");
    }
    const Findings findings = Examine(job, arguments.GetPositive("time-limit").value_or(10));
    const double scale = std::abs(GetCountsPerUnit(arguments).value_or(1));
    const double rmse = findings.verdict.rmse / scale;
    const double largestError = findings.verdict.largestError / scale;
    Json& json = fields.emplace_back(Json::object());
    if (!arguments.Has("json"))
    {
        PrintFieldName(name, fields.size() == 1);
        PrintFindings(job, findings);
        if (arguments.Has("in-units"))
        {
            std::cout << "  In the file's units the RMSE is at most " << FormatRounded(rmse)
                      << ", and the largest error " << FormatRounded(largestError) << ".\n";
        }
        return findings.verdict;
    }
    if (!name.empty())
    {
        json["name"] = name;
        AddDraws(json, job.table.value());
    }
    json.update(Encode(job, findings));
    if (arguments.Has("in-units"))
    {
        json["in_units"] = {{"rmse", rmse}, {"largest_error", largestError}};
    }
    return findings.verdict;
}

int
RunCheck(const Arguments& arguments)
{
    VdbVerdict all{true};
    Json fields = Json::array();
    ForEachField(WithoutExactFields(ReadFields(arguments)),
                 [&](const std::string& name, const Arguments& field) {
                     const VdbVerdict verdict = CheckField(name, field, fields);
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
         GetLinkOptions(),
         {"Proof", {{"time-limit", "SECONDS", "Give up after this long, counted in work (10)"}}},
         {"Output", {GetJsonOption()}}},
        RunCheck};
}

} // namespace ns3::vdb
