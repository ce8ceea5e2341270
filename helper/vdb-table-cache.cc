// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-cache.h"

#include "../model/base/vdb-text.h"
#include "../model/table/vdb-table-writer.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <map>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

/// Makes processes take turns, so that all get the one table that the first of them solved.
class FileLock
{
  public:
    explicit FileLock(const std::string& path)
        : m_descriptor(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666))
    {
        if (m_descriptor < 0)
        {
            Fail("cannot write ", path, ": ", std::strerror(errno));
        }
        // Where a file system has no locks, work is repeated, but files are still written whole.
        while (flock(m_descriptor, LOCK_EX) != 0 && errno == EINTR)
        {
        }
    }

    ~FileLock()
    {
        close(m_descriptor);
    }

    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

  private:
    int m_descriptor;
};

bool
WasInterrupted(const VdbSolverOptions& options)
{
    return options.interrupt != nullptr && *options.interrupt;
}

std::optional<VdbTable>
LoadIfSound(const std::string& path, const VdbProblem& problem)
{
    try
    {
        const VdbTable saved = VdbTable::Load(path);
        VdbTable table(problem, saved.GetProbabilities(), saved.GetProof());
        if (saved.GetProof() && ToCanonicalText(saved.GetProblem()) == ToCanonicalText(problem) &&
            VdbCheck(table).holds)
        {
            return table;
        }
        return std::nullopt;
    }
    catch (const VdbError&)
    {
        return std::nullopt; // Missing or damaged
    }
}

VdbTable
SolveThroughFolder(const VdbProblem& problem,
                   const VdbSolverOptions& options,
                   const std::string& folder,
                   const std::string& name)
{
    std::error_code ignored; // The lock reports a folder that could not be made.
    std::filesystem::create_directories(folder, ignored);
    const std::string path = Concat(folder, '/', name, ".json");
    if (auto table = LoadIfSound(path, problem))
    {
        return *table;
    }
    const FileLock lock(Concat(folder, '/', name, ".lock"));
    if (auto table = LoadIfSound(path, problem))
    {
        return *table;
    }
    VdbTable table = VdbSolve(problem, options);
    if (!WasInterrupted(options))
    {
        table.Save(path);
    }
    return table;
}

} // namespace

VdbTable
SolveOnce(const VdbProblem& problem, const VdbSolverOptions& options, const std::string& folder)
{
    problem.Validate();
    std::string key = Concat(ToCanonicalText(problem),
                             FormatExact(options.gap),
                             ',',
                             FormatExact(options.timeLimitS),
                             ',',
                             options.repeatable);
    bool canBeSaved = true;
    for (const VdbBound* bound : {&problem.bound, &problem.safety})
    {
        if (bound->IsSet() && bound->GetSpec(problem.format.GetBits()).empty())
        {
            // Such a function is known only by its address, which the stored table keeps in use.
            key += Concat(',', &bound->GetForm());
            canBeSaved = false;
        }
    }
    const std::string name = Digest(key);
    key += ',' + folder;

    static std::map<std::string, VdbTable> solved;
    if (const auto found = solved.find(key); found != solved.end())
    {
        return found->second;
    }
    VdbTable table = canBeSaved && !folder.empty()
                         ? SolveThroughFolder(problem, options, folder, name)
                         : VdbSolve(problem, options);
    if (!WasInterrupted(options))
    {
        solved.emplace(key, table);
    }
    return table;
}

} // namespace ns3::vdb
