// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-output-place.h"

#include "vdb-text.h"

#include <charconv>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;

constexpr int MOST_LINKS = 40; ///< As in Linux, which then reports the loop itself

/// Standard output or standard error if it writes this file or pipe; otherwise -1.
int
FindStandardWriter(const std::string& name)
{
    struct stat file = {};
    if (stat(name.c_str(), &file) != 0 || S_ISCHR(file.st_mode))
    {
        return -1;
    }
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
    {
        struct stat open = {};
        if (fstat(descriptor, &open) == 0 && open.st_dev == file.st_dev &&
            open.st_ino == file.st_ino)
        {
            return descriptor;
        }
    }
    return -1;
}

/// The descriptor of this process that an entry in a folder of descriptors stands for, or -1.
int
FindOwnDescriptor(const fs::path& entry)
{
    std::error_code ignored;
    const std::string name = entry.filename().string();
    int descriptor = -1;
    const char* end = std::from_chars(name.data(), name.data() + name.size(), descriptor).ptr;
    const bool isOwn = entry.parent_path() == "/dev/fd" ||
                       entry.parent_path() == fs::canonical("/proc/self/fd", ignored);
    return isOwn && *end == '\0' ? descriptor : -1;
}

} // namespace

OutputPlace
LocateOutput(const std::string& name)
{
    if (const int descriptor = name == "-" ? STDOUT_FILENO : FindStandardWriter(name);
        descriptor >= 0)
    {
        return {Concat("/dev/fd/", descriptor), descriptor, true};
    }
    std::error_code ignored;
    fs::path path = fs::absolute(name, ignored);
    for (int links = 0; links < MOST_LINKS; ++links)
    {
        const fs::path folder = fs::canonical(path.parent_path(), ignored);
        path = folder.empty() ? path : folder / path.filename();

        // Such an entry links to a file that is in use, such as a log: it must not be replaced.
        if (folder == "/dev/fd" ||
            (folder.filename() == "fd" && folder.string().rfind("/proc/", 0) == 0))
        {
            return {path.string(), FindOwnDescriptor(path), true};
        }
        const fs::path target = fs::read_symlink(path, ignored);
        if (target.empty())
        {
            break;
        }
        path = path.parent_path() / target;
    }
    return {path.string(), -1, fs::is_other(path, ignored)};
}

} // namespace ns3::vdb
