// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The C library's posix_spawnp() does the work. Boost.Process would bring Asio into the build, and
/// popen() needs a shell and gives only one of the three streams.

#include "vdb-process.h"

#include "vdb-descriptor.h"
#include "vdb-text.h"

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

extern char** environ;

namespace ns3::vdb
{

namespace
{

std::string
ReadToEnd(const Descriptor& pipe)
{
    std::string text;
    std::array<char, 16384> block{};
    for (ssize_t size = 1; size > 0 || (size < 0 && errno == EINTR);)
    {
        size = read(pipe.Get(), block.data(), block.size());
        text.append(block.data(), size > 0 ? size : 0);
    }
    return text;
}

} // namespace

bool
IsInstalled(const std::string& program)
{
    const char* path = std::getenv("PATH");
    for (const std::string& folder : Split(path != nullptr ? path : "", ':'))
    {
        if (access(Concat(folder.empty() ? "." : folder, '/', program).c_str(), X_OK) == 0)
        {
            return true;
        }
    }
    return false;
}

ProcessResult
RunProcess(std::vector<std::string> arguments, std::string_view input)
{
    // Not files, because a program such as gnuplot does not report that a file was cut short.
    using Pipes = std::array<Descriptor, 3>;
    Pipes ours;
    Pipes theirs;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int error = 0;
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    {
        std::array<int, 2> ends{-1, -1};
        error = pipe2(ends.data(), O_CLOEXEC) == 0 ? error : errno;
        theirs[stream] = Descriptor(ends[stream == STDIN_FILENO ? 0 : 1]);
        ours[stream] = Descriptor(ends[stream == STDIN_FILENO ? 1 : 0]);
        posix_spawn_file_actions_adddup2(&actions, theirs[stream].Get(), stream);
    }
    std::vector<char*> argv(arguments.size() + 1);
    for (size_t i = 0; i < arguments.size(); ++i)
    {
        argv[i] = arguments[i].data();
    }
    pid_t child = 0;
    error =
        error != 0 ? error : posix_spawnp(&child, argv[0], &actions, nullptr, &argv[0], environ);
    posix_spawn_file_actions_destroy(&actions);
    theirs = Pipes();
    if (error != 0)
    {
        Fail("cannot start ", arguments[0], ": ", std::strerror(error));
    }

    // A thread for each pipe, so that neither side can block the other.
    ProcessResult result{};
    std::thread feeder([pipe = std::move(ours[STDIN_FILENO]), input] { pipe.Write(input); });
    std::thread reader([&] { result.err = ReadToEnd(ours[STDERR_FILENO]); });
    result.out = ReadToEnd(ours[STDOUT_FILENO]);
    feeder.join();
    reader.join();
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
    {
        if (errno != EINTR)
        {
            Fail("cannot wait for ", arguments[0], ": ", std::strerror(errno));
        }
    }
    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    return result;
}

} // namespace ns3::vdb
