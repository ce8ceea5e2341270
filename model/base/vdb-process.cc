// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-process.h"

#include "vdb-text.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <memory>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ;

namespace ns3::vdb
{

namespace
{

struct FileCloser
{
    void operator()(FILE* file) const
    {
        std::fclose(file);
    }
};

using File = std::unique_ptr<FILE, FileCloser>;

/// Files stand in for pipes, so neither side can block the other.
File
OpenScratchFile(std::string_view content)
{
    File file(std::tmpfile());
    if (!file || fcntl(fileno(file.get()), F_SETFD, FD_CLOEXEC) != 0 ||
        (!content.empty() && std::fwrite(content.data(), content.size(), 1, file.get()) != 1) ||
        std::fseek(file.get(), 0, SEEK_SET) != 0)
    {
        Fail("cannot write a temporary file: ", std::strerror(errno));
    }
    return file;
}

std::string
ReadBack(const File& file)
{
    std::rewind(file.get());
    std::string text;
    std::array<char, 16384> block{};
    while (const size_t size = std::fread(block.data(), 1, block.size(), file.get()))
    {
        text.append(block.data(), size);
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
    const std::array<File, 3> streams = {OpenScratchFile(input),
                                         OpenScratchFile({}),
                                         OpenScratchFile({})};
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
        posix_spawn_file_actions_adddup2(&actions, fileno(streams[descriptor].get()), descriptor);
    }
    pid_t child = 0;
    const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
    {
        Fail("cannot start ", arguments[0], ": ", std::strerror(error));
    }

    int status = 0;
    while (waitpid(child, &status, 0) < 0)
    {
        if (errno != EINTR)
        {
            Fail("cannot wait for ", arguments[0], ": ", std::strerror(errno));
        }
    }
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            ReadBack(streams[1]),
            ReadBack(streams[2])};
}

} // namespace ns3::vdb
