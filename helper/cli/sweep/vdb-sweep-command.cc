// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-output-file.h"
#include "../../../model/base/vdb-output-place.h"
#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "../vdb-problem-options.h"
#include "vdb-sweep-journal.h"
#include "vdb-sweep-results.h"
#include "vdb-sweep-runners.h"

#include <nlohmann/json.hpp>

#include <iostream>
#include <set>
#include <thread>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t MOST_JOBS = 1024;
constexpr const char* JOURNAL_ENDING = ".journal";

/// The keys under which an option is given, for the sample and for any field.
std::vector<std::string>
ListKeys(const Arguments& run, const std::string& option)
{
    std::vector<std::string> keys;
    for (const auto& [key, values] : run.values)
    {
        keys.insert(keys.end(), key.substr(key.rfind('.') + 1) == option ? 1 : 0, key);
    }
    return keys;
}

/// The run with next to no search, and so with no place in a cache.
Arguments
WithoutSearch(Arguments run)
{
    for (const std::string& key : ListKeys(run, "time-limit"))
    {
        run.GetPositive(key); // The run itself can no longer find fault with it.
        run.values.erase(key);
    }
    for (const std::string& key : ListKeys(run, "cache"))
    {
        run.values.erase(key);
    }
    run.values["time-limit"] = {"0.001"};
    return run;
}

/// The run cut down to one sample. With several files, the number of samples is itself on trial,
/// since it must reach the last of them; a large one gives way to a single pass.
Arguments
MakeTrial(Arguments run)
{
    constexpr uint64_t MOST_SAMPLES = 100000;
    const auto samples = run.GetCount("samples", 1, UINT64_MAX);
    const auto keys = ListKeys(run, "source");
    if (std::none_of(keys.begin(), keys.end(), [&run](const std::string& key) {
            return run.GetAll(key).size() > 1;
        }))
    {
        run.values["samples"] = {"1"};
    }
    else if (samples > MOST_SAMPLES)
    {
        run.values.erase("samples");
    }
    return WithoutSearch(run);
}

/// Carries out the runs of a grid that its journal does not have yet.
class Sweep
{
  public:
    /// Baselines that only a figure needs are runs apart, so that the others can be reused.
    Sweep(const SweepGrid& grid,
          const SweepInputs& inputs,
          const std::string& journalPath,
          bool addsBaselines)
        : m_grid(grid),
          m_inputs(inputs),
          m_journal(journalPath),
          m_results(grid.points.size(), PointResults(grid.replications)),
          m_baselines(addsBaselines ? grid.points.size() : 0)
    {
        for (size_t job = 0; job < grid.CountRuns() + m_baselines.size(); ++job)
        {
            if (const auto record = m_journal.Find(inputs.GetKey(GetArguments(job))))
            {
                Store(job, *record);
                m_reused += job < grid.CountRuns() ? 1 : 0;
            }
            else
            {
                m_pending.push_back(job);
            }
        }
    }

    size_t CountReused() const
    {
        return m_reused;
    }

    /// Tries the points on the grid's edges, so that a bad value shows at once.
    void TryPoints(uint64_t jobs)
    {
        std::vector<size_t> runs;
        std::vector<Arguments> trials;
        for (const size_t run : m_pending)
        {
            if (run < m_grid.CountRuns() && IsOnEdge(GetPoint(run)) &&
                (runs.empty() || &GetPoint(run) != &GetPoint(runs.back())))
            {
                runs.push_back(run);
                trials.push_back(MakeTrial(GetArguments(run)));
            }
        }
        size_t tried = 0;
        RunLocally(trials, jobs, [&](size_t place, const ProcessResult& result) {
            RequireSuccess(runs[place], result);
            for (const std::string& line : Split(result.err, '\n'))
            {
                // Other warnings may be true of the trial alone.
                if (line.find("warning: --samples") != std::string::npos)
                {
                    PassOnMessages(runs[place], line);
                }
            }
            ReportProgress("Checked ", ++tried, trials.size(), " points");
        });
    }

    const std::vector<PointResults>& Finish(uint64_t jobs, const std::optional<Workers>& workers)
    {
        std::vector<Arguments> runs;
        runs.reserve(m_pending.size());
        for (const size_t run : m_pending)
        {
            runs.push_back(GetArguments(run));
        }
        size_t done = 0;
        size_t found = 0;
        const size_t wanted = runs.size() - (m_grid.CountRuns() - m_reused);
        const auto handler = [&](size_t place, const ProcessResult& result) {
            RequireSuccess(m_pending[place], result);
            m_inputs.RequireUnchanged(runs[place]);
            const std::string record = RecordRun(result.out, result.err);
            Store(m_pending[place], record);
            m_journal.Add(m_inputs.GetKey(runs[place]), record);
            const size_t all = m_grid.CountRuns();
            m_pending[place] < all
                ? ReportProgress("Finished ", m_reused + ++done, all, " runs")
                : ReportProgress("Found the baselines of ", ++found, wanted, " points");
        };
        if (workers && !runs.empty())
        {
            RunOnWorkers(runs, *workers, m_inputs, handler);
        }
        else
        {
            RunLocally(runs, jobs, handler);
        }
        ShowProgress("");
        for (size_t point = 0; point < m_baselines.size(); ++point)
        {
            for (RunResult& run : m_results[point])
            {
                run.baselines = m_baselines[point];
            }
        }
        return m_results;
    }

  private:
    /// The jobs are the grid's runs, and then one for the baselines of each point.
    const SweepPoint& GetPoint(size_t job) const
    {
        return job < m_grid.CountRuns() ? m_grid.GetPoint(job)
                                        : m_grid.points[job - m_grid.CountRuns()];
    }

    Arguments GetArguments(size_t job) const
    {
        if (job < m_grid.CountRuns())
        {
            return m_grid.GetArguments(job);
        }
        Arguments run =
            WithoutSearch(m_grid.GetArguments((job - m_grid.CountRuns()) * m_grid.replications));
        run.values["reference-baselines"] = {};
        return run;
    }

    /// Whether all of the point's values but one are the first or the last of their axes.
    bool IsOnEdge(const SweepPoint& point) const
    {
        size_t inner = 0;
        for (size_t i = 0; i < point.values.size(); ++i)
        {
            const std::vector<std::string>& values = m_grid.axes[i].values;
            inner += point.values[i] != values.front() && point.values[i] != values.back();
        }
        return inner < 2;
    }

    void Store(size_t job, const std::string& record)
    {
        if (job >= m_grid.CountRuns())
        {
            m_baselines[job - m_grid.CountRuns()] = ParseRun(record).baselines;
            return;
        }
        RunResult& result = m_results[job / m_grid.replications][job % m_grid.replications];
        result = ParseRun(record);
        PassOnMessages(job, result.messages);
    }

    void RequireSuccess(size_t run, const ProcessResult& result) const
    {
        if (result.status == EXIT_DONE || result.status == EXIT_VIOLATED)
        {
            return;
        }
        const std::string last = Split(Trim(result.err), '\n').back();
        const std::string cause = last.substr(last.compare(0, 5, "vdb: ") == 0 ? 5 : 0);
        Fail("with ",
             m_grid.Describe(GetPoint(run)),
             ": ",
             result.status == EXIT_BAD_INPUT
                 ? cause
                 : Concat("the run ended with status ", result.status, ". ", cause));
    }

    /// Shows what the runs say, such as what they read, once each.
    void PassOnMessages(size_t run, const std::string& messages)
    {
        for (const std::string& line : Split(messages, '\n'))
        {
            if (!line.empty() && m_messages.insert(line).second)
            {
                const bool needsPoint =
                    line.find("warning") != std::string::npos && !m_grid.axes.empty();
                Note(needsPoint ? Concat(line, " (first with ", m_grid.Describe(GetPoint(run)), ')')
                                : line);
            }
        }
    }

    /// A log gets a line for each tenth; a terminal, a line that is kept up to date.
    static void ReportProgress(const char* verb, size_t done, size_t all, const char* noun)
    {
        const std::string text = Concat(verb, done, " of ", all, noun);
        const bool isBrief = noun != std::string(" runs") && all < 20;
        if (isatty(STDERR_FILENO) == 0 && !isBrief && 10 * done / all != 10 * (done - 1) / all)
        {
            Note(text);
        }
        ShowProgress(text);
    }

    const SweepGrid& m_grid;
    const SweepInputs& m_inputs;
    SweepJournal m_journal;
    std::vector<PointResults> m_results;
    std::vector<std::vector<SweepOutcome>> m_baselines; ///< For each point, if they are runs apart
    std::vector<size_t> m_pending;
    size_t m_reused{0};
    std::set<std::string> m_messages;
};

std::optional<Workers>
ReadWorkers(const Arguments& arguments)
{
    if (!arguments.Has("sshlogin"))
    {
        if (arguments.Has("worker-program"))
        {
            arguments.Require("sshlogin", "--worker-program is for other machines");
        }
        return std::nullopt;
    }
    return Workers{arguments.values.at("sshlogin"),
                   arguments.GetText("worker-program").value_or(GetOwnPath()),
                   arguments.GetCount("jobs", 1, MOST_JOBS)};
}

/// The values of --vary name files as their options do.
void
RequireDistinctFiles(Arguments arguments, const SweepGrid& grid)
{
    for (const SweepAxis& axis : grid.axes)
    {
        auto& values = arguments.values[axis.option];
        values.insert(values.end(), axis.values.begin(), axis.values.end());
    }
    arguments.RequireDistinctFiles(MakeSweepCommand().groups);
}

/// Unless the user gives a caption, a figure says if any of its data is made up.
std::string
GetCaption(const Arguments& arguments, const SweepGrid& grid)
{
    const bool isSynthetic =
        std::any_of(grid.points.begin(), grid.points.end(), [](const SweepPoint& point) {
            const auto keys = ListKeys(point.arguments, "source");
            return keys.empty() || point.arguments.GetText(keys[0]) == "uniform";
        });
    const char* note = grid.Varies("source") ? "Uniform words are synthetic." : "Synthetic signal.";
    return arguments.GetText("credit").value_or(isSynthetic ? note : "");
}

std::string
FormatEstimate(const Estimate& estimate, double factor)
{
    const std::string mean = FormatRounded(factor * estimate.mean);
    return estimate.halfWidth == 0
               ? mean
               : Concat(mean, " +- ", FormatRounded(factor * estimate.halfWidth, 2));
}

void
PrintSummary(const SweepGrid& grid, const std::vector<PointResults>& results)
{
    std::vector<std::vector<std::string>> rows(1);
    for (const SweepAxis& axis : grid.axes)
    {
        rows[0].push_back(axis.option);
    }
    const bool isRadio = results[0][0].link == "radio";
    rows[0].insert(rows[0].end(),
                   {isRadio ? "uJ a sample" : "nJ a sample", "saving (%)", "table's own (%)"});
    std::vector<std::string> fields;
    for (const auto& [name, rmse] : results[0][0].outcome.rmseByField)
    {
        fields.push_back(name);
    }
    fields.resize(std::max<size_t>(fields.size(), 1));
    for (const std::string& name : fields)
    {
        rows[0].push_back(name.empty() ? "RMSE (LSB)" : name + " RMSE");
    }
    rows[0].emplace_back("bound");
    for (size_t i = 0; i < results.size(); ++i)
    {
        const RunResult& first = results[i][0];
        auto& row = rows.emplace_back(grid.points[i].values);
        const auto add = [&](double SweepOutcome::*figure, double factor) {
            row.push_back(FormatEstimate(EstimateMean(results[i], figure), factor));
        };
        add(&SweepOutcome::energyJ, (isRadio ? 1e6 : 1e9) / first.samples);
        add(&SweepOutcome::saving, 100);
        add(&SweepOutcome::tableSaving, 100);
        for (const std::string& name : fields)
        {
            std::vector<double> errors;
            for (const RunResult& run : results[i])
            {
                errors.push_back(run.outcome.GetRmse(name));
            }
            row.push_back(FormatEstimate(EstimateMean(errors), 1));
        }
        row.emplace_back(!AllHold(results[i]) ? "VIOLATED"
                         : first.isRefuted    ? "VIOLATED by the exact law"
                                              : "holds");
    }
    PrintColumns(rows);
    if (grid.replications > 1)
    {
        std::cout << "Means of " << grid.replications << " runs, with 95% confidence intervals.\n";
    }
}

void
PrintJson(const SweepGrid& grid, const std::vector<PointResults>& results, size_t reused)
{
    using Json = nlohmann::ordered_json;
    Json points = Json::array();
    for (size_t i = 0; i < results.size(); ++i)
    {
        Json point = {{"options", Json::object()}, {"holds", AllHold(results[i])}};
        for (size_t axis = 0; axis < grid.axes.size(); ++axis)
        {
            point["options"][grid.axes[axis].option] = grid.points[i].values[axis];
        }
        for (const auto& [name, figure] : ESTIMATED_FIGURES)
        {
            const Estimate estimate = EstimateMean(results[i], figure);
            point[name] = {{"mean", estimate.mean},
                           {"ci95", grid.replications > 1 ? Json(estimate.halfWidth) : Json()}};
        }
        points.push_back(point);
    }
    const Json result = {{"runs", grid.CountRuns()}, {"reused", reused}, {"points", points}};
    std::cout << result.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

int
RunSweep(const Arguments& arguments)
{
    arguments.Require("output", "name the CSV file for the results, such as -o sweep.csv");
    const std::string path = arguments.GetText("output").value_or("");
    const bool hasBaselines = arguments.Has("baselines") || arguments.Has("reference-baselines");
    const bool wantsPlot = WantsPlot(arguments);
    const SweepGrid grid = ReadGrid(arguments);
    RequireDistinctFiles(arguments, grid);
    const SweepInputs inputs(grid);
    const auto workers = ReadWorkers(arguments);
    const uint64_t cores = std::max(1U, std::thread::hardware_concurrency());
    const uint64_t jobs = arguments.GetCount("jobs", 1, MOST_JOBS).value_or(cores);

    const std::string journalPath = LocateOutput(path).isStream ? "" : path + JOURNAL_ENDING;
    Sweep sweep(grid, inputs, journalPath, wantsPlot && !hasBaselines);
    if (const size_t reused = sweep.CountReused(); reused > 0)
    {
        Note(Concat("Resuming: ", reused, " of ", grid.CountRuns(), " runs are in ", journalPath));
    }
    sweep.TryPoints(workers ? cores : jobs);
    const auto& results = sweep.Finish(jobs, workers);

    OutputFile csv(path);
    WriteSweepCsv(csv.GetStream(), grid, results, hasBaselines);
    csv.Commit();
    if (wantsPlot)
    {
        WritePlot(arguments, PlotSweep(grid, results, hasBaselines), GetCaption(arguments, grid));
    }
    if (arguments.Has("json"))
    {
        PrintJson(grid, results, sweep.CountReused());
    }
    else
    {
        PrintSummary(grid, results);
    }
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
          AsOutput({"plot", "FILE", "Energy against distortion, as .svg, .png or .pdf"}, ".gp"),
          {"credit", "TEXT", "A caption for the plot, such as whose data it shows"},
          {"jobs", "N", "Runs at a time, on each machine (its cores)"},
          Repeatable({"sshlogin", "LOGIN", "A worker for GNU parallel; ':' is this machine"}),
          {"worker-program", "PATH", "vdb on the workers (the path of this one)"},
          GetJsonOption()}});
    return {"sweep",
            "Run simulate over a grid of options, and plot energy against distortion",
            "vdb sweep --bits 16 --signed --vary bound=exp:8 --vary bound=exp:64 "
            "--replications 3 -o sweep.csv --plot sweep.png",
            groups,
            RunSweep};
}

} // namespace ns3::vdb
