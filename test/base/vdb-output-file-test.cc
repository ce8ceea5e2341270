// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-output-file.h"
#include "vdb-test-support.h"

#include <csignal>
#include <filesystem>
#include <sys/resource.h>

namespace ns3::vdb
{

namespace fs = std::filesystem;

TEST(OutputFile, LeavesTheEarlierFileWholeWhenKilled)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a.txt", "earlier");
    EXPECT_EXIT(
        {
            OutputFile file(path);
            file.GetStream() << "half of the lat" << std::flush;
            std::raise(SIGKILL);
        },
        testing::KilledBySignal(SIGKILL),
        "");
    EXPECT_EQ(ReadBytes(path), "earlier");
}

TEST(OutputFile, LeavesTheEarlierFileWholeWhenThereIsNoRoom)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a.txt", "earlier");
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{1000, before.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    EXPECT_THAT([&] { WriteFile(path, std::string(100000, 'x')); }, FailsWith("cannot write"));
    setrlimit(RLIMIT_FSIZE, &before);
    EXPECT_EQ(ReadBytes(path), "earlier");
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.GetPath()), {}), 1);
}

TEST(OutputFile, ReportsAFullDeviceAndAMissingFolder)
{
    EXPECT_THAT([] { WriteFile("/dev/full", "x"); }, FailsWith("No space left"));
    const ScratchFolder folder;
    EXPECT_THAT([&] { WriteFile(folder.GetPath("no/a"), "x"); }, FailsWith("no/a: No such file"));
}

TEST(OutputFile, WritesThroughALinkAndKeepsPermissions)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a.txt", "earlier");
    const auto permissions = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(path, permissions);
    fs::create_symlink(path, folder.GetPath("link"));
    WriteFile(folder.GetPath("link"), "later");
    EXPECT_EQ(ReadBytes(path), "later");
    EXPECT_EQ(fs::status(path).permissions(), permissions);
}

} // namespace ns3::vdb
