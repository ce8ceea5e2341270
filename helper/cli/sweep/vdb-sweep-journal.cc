// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-descriptor.h"
#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "vdb-sweep.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <set>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

/**
 * The finished runs of a sweep, on disk. Each is a line with its own digest, so a kill or a full
 * disk can spoil only the line that was being written, and that run is done again.
 */
class SweepJournal
{
  public:
    /// Opens or starts a journal; with an empty path, keeps none. Throws if a sweep is using it.
    explicit SweepJournal(std::string path)
        : m_path(std::move(path))
    {
        if (m_path.empty())
        {
            return;
        }
        m_file = Descriptor(open(m_path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
        if (!m_file.IsOpen())
        {
            Fail("cannot write ", m_path, ": ", std::strerror(errno));
        }
        // A file system without locks gives another error, and is used without one.
        if (flock(m_file.Get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        {
            Fail("another sweep is writing ", m_path, "; wait for it, or choose another --output");
        }
        std::ifstream file(m_path, std::ios::binary);
        for (std::string line; std::getline(file, line);)
        {
            m_endsInsideLine = file.eof();
            const size_t keyStart = line.find(' ') + 1;
            const size_t keyEnd = line.find(' ', keyStart);
            if (keyEnd != std::string::npos &&
                line.substr(0, keyStart - 1) == Digest(line.substr(keyStart)))
            {
                m_results[line.substr(keyStart, keyEnd - keyStart)] = line.substr(keyEnd + 1);
            }
        }
    }

    ~SweepJournal()
    {
        if (m_file.IsOpen() && lseek(m_file.Get(), 0, SEEK_END) == 0)
        {
            unlink(m_path.c_str()); // A sweep that never started leaves nothing behind.
        }
    }

    /// The result of a run that finished earlier, or else null.
    RunJson Find(const std::string& key) const
    {
        return m_results.count(key) == 0 ? RunJson() : RunJson::parse(m_results.at(key));
    }

    /// The result is on the disk when this returns.
    void Add(const std::string& key, const RunJson& result)
    {
        const std::string entry =
            Concat(key, ' ', result.dump(-1, ' ', false, RunJson::error_handler_t::replace));
        const std::string line =
            Concat(m_endsInsideLine ? "\n" : "", Digest(entry), ' ', entry, '\n');
        m_endsInsideLine = m_file.IsOpen() && (!m_file.Write(line) || fsync(m_file.Get()) != 0);
        if (m_endsInsideLine)
        {
            Fail("cannot write ", m_path, ": ", std::strerror(errno));
        }
    }

  private:
    std::string m_path;
    Descriptor m_file;
    bool m_endsInsideLine{false};
    std::map<std::string, std::string> m_results; ///< By key
};

/// What a run printed, with its messages. Throws if it was refused or did not end.
RunJson
ParseRun(const ProcessResult& result, const std::string& settings)
{
    RunJson run = RunJson::parse(result.out, nullptr, false);
    if ((result.status == EXIT_DONE || result.status == EXIT_VIOLATED) && run.contains("holds"))
    {
        run["messages"] = result.err;
        return run;
    }
    const std::string last = Split(Trim(result.err), '\n').back();
    Fail(Concat("with ", settings, ": "),
         result.status == EXIT_BAD_INPUT
             ? ""
             : Concat("the run ended with status ", result.status, " and no result. "),
         last.substr(last.compare(0, 5, "vdb: ") == 0 ? 5 : 0));
}

/// A log gets a line for each tenth; a terminal, a line that is kept up to date.
void
ReportProgress(size_t done, size_t all)
{
    const std::string text = Concat("Finished ", done, " of ", all, " runs");
    if (isatty(STDERR_FILENO) == 0 && 10 * done / all != 10 * (done - 1) / all)
    {
        Note(text);
    }
    ShowProgress(done < all ? text : "");
}

} // namespace

SweepResults
CollectResults(const SweepGrid& grid, const std::string& journalPath, const SweepMachines& machines)
{
    const SweepInputs inputs(grid);
    SweepJournal journal(journalPath);
    SweepResults results{{grid.points.size(), std::vector<RunJson>(grid.replications)}};
    std::set<std::string> said;
    const auto store = [&](size_t point, size_t replication, RunJson run) {
        for (const std::string& line : Split(run.value("messages", ""), '\n'))
        {
            if (!line.empty() && said.insert(line).second)
            {
                const bool needsPoint = line.find("warning") != line.npos && !grid.axes.empty();
                Note(needsPoint ? Concat(line, " (first with ", grid.Describe(point), ')') : line);
            }
        }
        run["seed"] = grid.points[point].firstSeed + replication;
        results.points[point][replication] = std::move(run);
    };

    // Every point runs once before any runs twice, so that a bad value shows early.
    std::vector<std::pair<size_t, size_t>> places;
    std::vector<Arguments> runs;
    for (size_t replication = 0; replication < grid.replications; ++replication)
    {
        for (size_t point = 0; point < grid.points.size(); ++point)
        {
            const Arguments run = grid.GetArguments(point, replication);
            if (const RunJson earlier = journal.Find(inputs.GetKey(run)); !earlier.is_null())
            {
                store(point, replication, earlier);
                continue;
            }
            places.emplace_back(point, replication);
            runs.push_back(run);
        }
    }
    size_t done = results.reused = grid.CountRuns() - runs.size();
    if (done > 0)
    {
        Note(Concat("Resuming: ", done, " of ", grid.CountRuns(), " runs are in ", journalPath));
    }
    RunAll(runs, machines, inputs, [&](size_t i, const ProcessResult& result) {
        const RunJson run = ParseRun(result, grid.Describe(places[i].first));
        inputs.RequireUnchanged(runs[i]);
        journal.Add(inputs.GetKey(runs[i]), run);
        store(places[i].first, places[i].second, run);
        ReportProgress(++done, grid.CountRuns());
    });
    return results;
}

} // namespace ns3::vdb
