// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-output-file.h"
#include "../../../model/base/vdb-output-place.h"
#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "../vdb-problem-options.h"
#include "vdb-sweep.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::vdb
{

namespace
{

constexpr const char* JOURNAL_ENDING = ".journal";

std::string
DescribeMeans(const SweepGrid& grid)
{
    return grid.replications == 1
               ? "One run a point."
               : Concat("Means of ", grid.replications, " runs, with 95% confidence intervals.");
}

/// The options that shape every run's link, and whose the data are or that they are made up.
std::string
GetCaption(const Arguments& arguments, const SweepGrid& grid)
{
    std::string caption;
    for (const OptionGroup& group : GetRunOptions())
    {
        for (const Option& option : group.options)
        {
            const auto value = arguments.GetText(option.name);
            if (value && (group.title == "Link" || group.title == "Radio" || option.name == "rate"))
            {
                caption +=
                    Concat(caption.empty() ? "With " : ", ", NameSetting(option.name, *value));
            }
        }
    }
    const auto isSynthetic = [](const SweepPoint& point) {
        return point.arguments.GetText("source").value_or("uniform") == "uniform";
    };
    const size_t synthetic = std::count_if(grid.points.begin(), grid.points.end(), isSynthetic);
    caption += (caption.empty() ? "" : ". ") + DescribeMeans(grid);
    caption += synthetic == grid.points.size() ? " Synthetic signal."
               : synthetic > 0                 ? " Uniform words are synthetic."
                                               : "";
    return Concat(caption, ' ', arguments.GetText("credit").value_or(""));
}

void
PrintSummary(const SweepGrid& grid, const SweepResults& results)
{
    const RunJson& first = results.points[0][0];
    Rows rows(1 + grid.points.size());
    const auto addColumn = [&](const std::string& name, const auto& getFigure) {
        rows[0].push_back(name);
        for (size_t i = 0; i < grid.points.size(); ++i)
        {
            const auto [mean, halfWidth] = EstimateMean(results.points[i], getFigure);
            rows[i + 1].push_back((std::isnan(mean) ? "-" : FormatRounded(mean)) +
                                  (halfWidth > 0 ? " +- " + FormatRounded(halfWidth, 2) : ""));
        }
    };
    const auto addKey = [&](const std::string& name, const char* key, double factor) {
        addColumn(name, [=](const RunJson& run) { return factor * GetFigure(run, key); });
    };
    const bool isRadio = first.value("bus", RunJson()).is_null();
    addColumn(isRadio ? "uJ a sample" : "nJ a sample", [isRadio](const RunJson& run) {
        const bool hasSentAll = !run.value("battery_died", false);
        return hasSentAll
                   ? (isRadio ? 1e6 : 1e9) * GetFigure(run, "energy_j") / GetFigure(run, "samples")
                   : NAN;
    });
    addKey(isRadio ? "% below bare words" : "% below plain bus", "saving", 100);
    addKey(isRadio ? "% below lossless" : "% below no errors", "table_saving", 100);
    if (first.contains("lifetime_s"))
    {
        addKey("lifetime (days)", "lifetime_s", 1 / 86400.0);
    }
    for (const RunJson& field : first.value("fields", RunJson::array({first})))
    {
        const std::string name = field.value("name", "");
        addColumn(Concat(name,
                         name.empty() ? "" : " ",
                         "RMSE",
                         field.contains("in_units") ? " (units)" : " (counts)"),
                  [&name](const RunJson& run) { return GetRmse(run, run, name); });
    }
    for (size_t axis = 0; axis < grid.axes.size(); ++axis)
    {
        rows[0].insert(rows[0].begin() + axis, grid.axes[axis].option);
    }
    rows[0].emplace_back("verdict");
    for (size_t i = 0; i < grid.points.size(); ++i)
    {
        const std::vector<std::string>& values = grid.points[i].values;
        rows[i + 1].insert(rows[i + 1].begin(), values.begin(), values.end());
        rows[i + 1].emplace_back(AllHold(results.points[i]) ? "holds" : "VIOLATED");
    }
    PrintColumns(rows);
    std::cout << DescribeMeans(grid) << '\n';
}

void
PrintJson(const SweepGrid& grid, const SweepResults& results)
{
    RunJson json = {{"runs", grid.CountRuns()}, {"reused", results.reused}};
    for (size_t i = 0; i < grid.points.size(); ++i)
    {
        RunJson point = {{"options", ListSettings(grid, i)}, {"holds", AllHold(results.points[i])}};
        point.update(EstimateColumns(results.points[i]));
        json["points"].push_back(point);
    }
    std::cout << json.dump(2, ' ', false, RunJson::error_handler_t::replace) << '\n';
}

int
RunSweep(const Arguments& arguments)
{
    arguments.Require("output", "name the CSV file for the results, such as -o sweep.csv");
    if (arguments.Has("worker-program"))
    {
        arguments.Require("sshlogin", "--worker-program is for other machines");
    }
    const std::string path = arguments.GetText("output").value_or("");
    const bool wantsPlot = WantsPlot(arguments);
    const SweepGrid grid = ReadGrid(arguments);
    Arguments all = arguments; // The values of --vary name files as their options do.
    for (const SweepAxis& axis : grid.axes)
    {
        all.values[axis.option] = axis.values;
    }
    all.RequireDistinctFiles(MakeSweepCommand().groups);
    const SweepResults results =
        CollectResults(grid,
                       LocateOutput(path).isStream ? "" : path + JOURNAL_ENDING,
                       {arguments.GetAll("sshlogin"),
                        arguments.GetText("worker-program").value_or(GetOwnPath()),
                        arguments.GetCount("jobs", 1, 1024)});

    OutputFile csv(path);
    WriteSweepCsv(csv.GetStream(), grid, results);
    csv.Commit();
    if (wantsPlot)
    {
        const bool wantsAll = arguments.Has("baselines") || arguments.Has("reference-baselines");
        WritePlot(arguments, PlotSweep(grid, results, wantsAll), GetCaption(arguments, grid));
    }
    (arguments.Has("json") ? PrintJson : PrintSummary)(grid, results);
    return EXIT_DONE;
}

} // namespace

Command
MakeSweepCommand()
{
    std::vector<OptionGroup> groups = GetRunOptions();
    groups.insert(
        groups.begin(),
        {"Sweep",
         {Repeatable({"vary", "OPTION=VALUE", "One value of an option below; repeat it for each"}),
          {"replications", "N", "Runs at each point, with seeds from --seed on (1)"},
          AsOutput({"output", "CSV", "A row a run; CSV.journal lets the sweep resume"},
                   JOURNAL_ENDING),
          AsOutput({"plot", "FILE", "Lifetime or energy, as .svg, .png or .pdf"}, ".gp"),
          {"credit", "TEXT", "Whose data it is, for the plot's caption"},
          {"jobs", "N", "Runs at a time, on each machine (its cores)"},
          Repeatable({"sshlogin", "LOGIN", "A worker for GNU parallel; ':' is this machine"}),
          {"worker-program", "PATH", "vdb on the workers (the path of this one)"},
          GetJsonOption()}});
    return {"sweep",
            "Run simulate over a grid of options, and plot lifetime or energy",
            "vdb sweep --bits 16 --signed --vary bound=exp:8 --vary bound=exp:64 "
            "--replications 3 -o sweep.csv --plot sweep.png",
            groups,
            RunSweep};
}

} // namespace ns3::vdb
