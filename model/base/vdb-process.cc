// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-process.h"

#include "vdb-descriptor.h"
#include "vdb-text.h"

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ;

namespace ns3::vdb
{

namespace
{

/// Standard input, output and error. They are pipes, because a program such as gnuplot does not
/// report that a file it writes was cut short.
using Pipes = std::array<Descriptor, 3>;

void
OpenPipe(Descriptor& readEnd, Descriptor& writeEnd)
{
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
    {
        Fail("cannot open a pipe: ", std::strerror(errno));
    }
    readEnd = Descriptor(ends[0]);
    writeEnd = Descriptor(ends[1]);
}

/// Starts the program, and sets `ours` to the other ends of its pipes.
pid_t
Start(std::vector<std::string>& arguments, Pipes& ours)
{
    Pipes theirs;
    OpenPipe(theirs[0], ours[0]);
    OpenPipe(ours[1], theirs[1]);
    OpenPipe(ours[2], theirs[2]);
    std::vector<char*> argv;
    argv.reserve(arguments.size() + 1);
    for (std::string& argument : arguments)
    {
        argv.push_back(argument.data());
    }
    argv.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int descriptor = 0; descriptor < 3; ++descriptor)
    {
        posix_spawn_file_actions_adddup2(&actions, theirs[descriptor].Get(), descriptor);
    }
    pid_t child = 0;
    const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
    {
        Fail("cannot start ", arguments[0], ": ", std::strerror(error));
    }
    return child;
}

/// Closes the pipe once the input is all written, or the program takes no more.
void
Feed(Descriptor& pipe, std::string_view& input)
{
    const ssize_t written = pipe.WriteSome(input);
    input.remove_prefix(written > 0 ? written : 0);
    if (input.empty() || (written < 0 && errno != EAGAIN && errno != EINTR))
    {
        pipe.Close();
    }
}

/// Closes the pipe at its end.
void
Drain(Descriptor& pipe, std::string& text)
{
    std::array<char, 16384> block{};
    if (const ssize_t size = read(pipe.Get(), block.data(), block.size()); size > 0)
    {
        text.append(block.data(), size);
    }
    else if (size == 0 || errno != EINTR)
    {
        pipe.Close();
    }
}

/// Serves whichever pipe is ready, so that neither side can block the other.
void
Exchange(Pipes& pipes, std::string_view input, ProcessResult& result)
{
    fcntl(pipes[0].Get(), F_SETFL, O_NONBLOCK);
    while (pipes[0].IsOpen() || pipes[1].IsOpen() || pipes[2].IsOpen())
    {
        std::array<pollfd, 3> ready = {{{pipes[0].Get(), POLLOUT, 0},
                                        {pipes[1].Get(), POLLIN, 0},
                                        {pipes[2].Get(), POLLIN, 0}}};
        if (poll(ready.data(), ready.size(), -1) < 0 && errno != EINTR)
        {
            Fail("cannot wait for a program's output: ", std::strerror(errno));
        }
        if (ready[0].revents != 0)
        {
            Feed(pipes[0], input);
        }
        for (const int i : {1, 2})
        {
            if (ready[i].revents != 0)
            {
                Drain(pipes[i], i == 1 ? result.out : result.err);
            }
        }
    }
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
    Pipes pipes;
    const pid_t child = Start(arguments, pipes);
    ProcessResult result{};
    Exchange(pipes, input, result);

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
