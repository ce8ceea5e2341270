// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "vdb-sweep.h"

#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <future>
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
    return '\'' + boost::replace_all_copy(text, "'", "'\\''") + '\'';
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

/// The shell's command for one run on a worker.
std::string
MakeJob(const Arguments& run, const std::string& program, const SweepInputs& inputs)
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
    for (const auto& [option, path, companion] : run.ListFiles(GetRunOptions(), false))
    {
        script += MakeCheck("cksum <" + QuoteForShell(path),
                            inputs.GetChecksum(path),
                            path + " is missing or differs from the file here");
    }
    // The shell stays, and turns a signal that ends the run into an exit status.
    script += ToShellCommand(ToCommandLine(program, run)) + "; exit $?";
    return ToShellCommand({"sh", "-c", script});
}

void
RunLocally(const std::vector<Arguments>& runs,
           const SweepMachines& machines,
           const RunHandler& handler)
{
    std::mutex mutex;
    std::atomic<size_t> next{0};
    // The failure of the earliest run is the one reported, whichever came first.
    std::map<size_t, std::exception_ptr> failures;
    const auto work = [&] {
        for (size_t place = next++; place < runs.size(); place = next++)
        {
            try
            {
                const ProcessResult result =
                    RunProcess(ToCommandLine(machines.program, runs[place]));
                const std::lock_guard guard(mutex);
                handler(place, result);
            }
            catch (...)
            {
                const std::lock_guard guard(mutex);
                failures[place] = std::current_exception();
                next = runs.size();
            }
        }
    };
    const uint64_t jobs = machines.jobs.value_or(std::max(1U, std::thread::hardware_concurrency()));
    std::vector<std::future<void>> threads(std::min<uint64_t>(jobs, runs.size()));
    std::generate(threads.begin(), threads.end(), [&] {
        return std::async(std::launch::async, work);
    });
    threads.clear(); // Waits for them.
    if (!failures.empty())
    {
        std::rethrow_exception(failures.begin()->second);
    }
}

} // namespace

void
RunAll(const std::vector<Arguments>& runs,
       const SweepMachines& machines,
       const SweepInputs& inputs,
       const RunHandler& handler)
{
    if (machines.logins.empty() || runs.empty())
    {
        RunLocally(runs, machines, handler);
        return;
    }
    using Stream = std::unique_ptr<FILE, int (*)(FILE*)>;
    if (!IsInstalled("parallel"))
    {
        Fail("--sshlogin needs GNU parallel, which is in the package 'parallel'");
    }
    std::string jobs;
    for (const Arguments& run : runs)
    {
        jobs += MakeJob(run, machines.program, inputs) + '\0';
    }
    const Stream list(std::tmpfile(), [](FILE* file) { return std::fclose(file); });
    if (!list || std::fwrite(jobs.data(), 1, jobs.size(), list.get()) != jobs.size() ||
        std::fseek(list.get(), 0, SEEK_SET) != 0)
    {
        Fail("cannot write a temporary file: ", std::strerror(errno));
    }

    // It prints a JSON object as each job ends; --plain keeps a user's profile from changing that.
    // If the handler throws, the pipe is closed, which ends GNU parallel.
    std::vector<std::string> words = {"exec", "parallel", "--plain", "--null", "--results=-.json"};
    words.insert(words.end(), {"--jobs", machines.jobs ? std::to_string(*machines.jobs) : "100%"});
    for (const std::string& login : machines.logins)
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
    for (size_t left = runs.size(); left > 0; --left)
    {
        std::array<char, 4096> block{};
        std::string line;
        while (!boost::ends_with(line, "\n") &&
               std::fgets(block.data(), block.size(), output.get()) != nullptr)
        {
            line += block.data();
        }
        line = boost::locale::conv::utf_to_utf<char>(line); // A file's name may not be UTF-8.
        const auto job = nlohmann::json::parse(line, nullptr, false);
        if (!job.contains("Seq"))
        {
            Fail(Concat("GNU parallel left ", left, " of ", runs.size(), " runs undone"),
                 "; check --sshlogin, then give the same command again");
        }
        handler(job["Seq"].get<size_t>() - 1, {job["Exitval"], job["Stdout"], job["Stderr"]});
    }
}

} // namespace ns3::vdb
