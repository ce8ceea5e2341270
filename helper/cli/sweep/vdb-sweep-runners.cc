// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-runners.h"

#include "../../../model/base/vdb-text.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <mutex>
#include <thread>

namespace ns3::vdb
{

namespace
{

/// The text as one word of a POSIX shell.
std::string
QuoteForShell(const std::string& text)
{
    std::string word = "'";
    for (const char c : text)
    {
        word += c == '\'' ? "'\\''" : std::string(1, c);
    }
    return word + "'";
}

std::string
ToShellCommand(std::vector<std::string> words)
{
    std::transform(words.begin(), words.end(), words.begin(), QuoteForShell);
    return Join(words, " ");
}

/// A script that ends with a message unless a command prints what is expected.
std::string
MakeCheck(const std::string& command, const std::string& expected, const std::string& message)
{
    return Concat("[ \"$(",
                  command,
                  ")\" = ",
                  QuoteForShell(expected),
                  " ] || ",
                  "{ printf 'on %s, %s\\n' \"$(uname -n)\" ",
                  QuoteForShell(message),
                  " >&2; exit 2; }; ");
}

/**
 * The command for one run. It prints "begin", the run's output, "errors", the run's messages, and
 * "end" with the run's place and exit status, each on its own line. GNU parallel keeps the lines
 * of a job together.
 */
std::string
MakeJob(size_t place, const Arguments& run, const std::string& program, const SweepInputs& inputs)
{
    // A worker without this folder can still run a sweep whose paths are absolute.
    std::string script =
        Concat("cd ", QuoteForShell(std::filesystem::current_path().string()), " 2>/dev/null; ");
    for (const auto& [name, value] : GetNs3Environment())
    {
        script += value.empty() ? Concat("unset ", name, "; ")
                                : Concat("export ", name, '=', QuoteForShell(value), "; ");
    }
    script += MakeCheck(QuoteForShell(program) + " --version",
                        "vdb " VDB_VERSION,
                        program + " is not vdb " VDB_VERSION "; see --worker-program");
    for (const std::string& path : ListInputFiles(run))
    {
        script += MakeCheck("cksum <" + QuoteForShell(path),
                            inputs.GetChecksum(path),
                            path + " is missing or differs from the file here");
    }
    script += Concat(QuoteForShell(program), ' ', ToShellCommand(ToCommandLine(run)));
    const std::string framed = Concat("exec 3>&1; printf '\\nbegin\\n'; errors=$( (",
                                      script,
                                      ") 2>&1 >&3); status=$?; ",
                                      "printf '\\nerrors\\n%s\\nend %s %s\\n' \"$errors\" ",
                                      place,
                                      " $status");
    return ToShellCommand({"sh", "-c", framed});
}

bool
ReadLine(FILE* stream, std::string& line)
{
    line.clear();
    for (int c = std::fgetc(stream); c != '\n'; c = std::fgetc(stream))
    {
        if (c == EOF)
        {
            return false;
        }
        line += static_cast<char>(c);
    }
    return true;
}

/// Passes on each run that MakeJob() framed, and returns how many of the `runs` never came.
size_t
ReadResults(FILE* stream, size_t runs, const RunHandler& handler)
{
    std::vector<bool> isDone(runs);
    ProcessResult result{};
    std::string* part = &result.out;
    for (std::string line; ReadLine(stream, line);)
    {
        const auto words = Split(line, ' ');
        if (line == "begin")
        {
            result = {};
            part = &result.out;
        }
        else if (line == "errors")
        {
            part = &result.err;
        }
        else if (words.size() == 3 && words[0] == "end")
        {
            const size_t place = ParseCount(words[1], "the number of a worker's run", 0, runs - 1);
            result.status =
                static_cast<int>(ParseCount(words[2], "a worker's exit status", 0, 255));
            handler(place, result);
            isDone[place] = true;
        }
        else
        {
            part->append(line).append("\n");
        }
    }
    return std::count(isDone.begin(), isDone.end(), false);
}

} // namespace

void
RunLocally(const std::vector<Arguments>& runs, uint64_t jobs, const RunHandler& handler)
{
    const std::string program = GetOwnPath();
    std::mutex mutex;
    size_t next = 0;
    // The failure of the earliest run is the one reported, whichever came first.
    std::map<size_t, std::exception_ptr> failures;
    const auto work = [&] {
        std::unique_lock lock(mutex);
        while (next < runs.size() && failures.empty())
        {
            const size_t place = next++;
            lock.unlock();
            try
            {
                std::vector<std::string> words = ToCommandLine(runs[place]);
                words.insert(words.begin(), program);
                const ProcessResult result = RunProcess(words);
                const std::lock_guard guard(mutex);
                handler(place, result);
            }
            catch (...)
            {
                const std::lock_guard guard(mutex);
                failures[place] = std::current_exception();
            }
            lock.lock();
        }
    };
    std::vector<std::thread> threads(std::min<uint64_t>(jobs, runs.size()));
    for (std::thread& thread : threads)
    {
        thread = std::thread(work);
    }
    for (std::thread& thread : threads)
    {
        thread.join();
    }
    if (!failures.empty())
    {
        std::rethrow_exception(failures.begin()->second);
    }
}

void
RunOnWorkers(const std::vector<Arguments>& runs,
             const Workers& workers,
             const SweepInputs& inputs,
             const RunHandler& handler)
{
    using Stream = std::unique_ptr<FILE, int (*)(FILE*)>;
    if (!IsInstalled("parallel"))
    {
        Fail("--sshlogin needs GNU parallel, which is in the package 'parallel'");
    }
    std::string jobs;
    for (size_t i = 0; i < runs.size(); ++i)
    {
        jobs += MakeJob(i, runs[i], workers.program, inputs) + '\0';
    }
    const Stream list(std::tmpfile(), [](FILE* file) { return std::fclose(file); });
    if (!list || std::fwrite(jobs.data(), 1, jobs.size(), list.get()) != jobs.size() ||
        std::fseek(list.get(), 0, SEEK_SET) != 0)
    {
        Fail("cannot write a temporary file: ", std::strerror(errno));
    }

    // --plain keeps a user's profile from changing the output. If the handler throws, the pipe is
    // closed, which ends GNU parallel.
    std::vector<std::string> words = {"exec", "parallel", "--plain", "--null", "--group"};
    words.insert(words.end(), {"--jobs", workers.jobs ? std::to_string(*workers.jobs) : "100%"});
    for (const std::string& login : workers.logins)
    {
        words.insert(words.end(), {"--sshlogin", login});
    }
    const std::string command = Concat(ToShellCommand(words), " </dev/fd/", fileno(list.get()));
    // NOLINTNEXTLINE(bugprone-command-processor): every word is quoted
    const Stream output(popen(command.c_str(), "r"), [](FILE* file) { return pclose(file); });
    if (!output)
    {
        Fail("cannot start GNU parallel: ", std::strerror(errno));
    }
    if (const size_t missing = ReadResults(output.get(), runs.size(), handler))
    {
        Fail("GNU parallel left ",
             missing,
             " of ",
             runs.size(),
             " runs undone; check --sshlogin, then give the same command again");
    }
}

} // namespace ns3::vdb
