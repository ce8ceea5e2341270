// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-descriptor.h"
#include "model/base/vdb-output-file.h"
#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <csignal>
#include <fcntl.h>
#include <filesystem>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace
{

bool g_hasLinks = true;

} // namespace

/// Stands in for the C library's, so that a test can have a file system without links.
extern "C" int
linkat(int fromFolder, const char* from, int toFolder, const char* to, int flags) noexcept // NOLINT
{
    errno = EPERM;
    return g_hasLinks ? syscall(SYS_linkat, fromFolder, from, toFolder, to, flags) : -1;
}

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
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.GetPath()), {}), 1);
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
    EXPECT_THAT([&] { WriteFile(path, std::string(100000, 'x')); }, FailsWith("File too large"));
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

TEST(OutputFile, WorksOnAFileSystemWithoutLinks)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a.txt", "earlier");
    fs::permissions(path, fs::perms::owner_all);
    const std::string content = std::string(100000, 'x') + "end";
    g_hasLinks = false;
    WriteFile(path, content);
    g_hasLinks = true;
    EXPECT_EQ(ReadBytes(path), content);
    EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_all);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.GetPath()), {}), 1);
}

TEST(OutputFile, FollowsDanglingLinksAndKeepsThem)
{
    const ScratchFolder folder;
    fs::create_directory(folder.GetPath("below"));
    fs::create_symlink("below/second", folder.GetPath("first"));
    fs::create_symlink("../new", folder.GetPath("below/second"));
    WriteFile(folder.GetPath("first"), "x");
    EXPECT_EQ(ReadBytes(folder.GetPath("new")), "x");
    EXPECT_TRUE(fs::is_symlink(folder.GetPath("first")));

    fs::create_symlink("absent/new", folder.GetPath("lost"));
    fs::create_symlink("loop", folder.GetPath("loop"));
    EXPECT_THAT([&] { WriteFile(folder.GetPath("lost"), "x"); }, FailsWith("lost: No such file"));
    EXPECT_THAT([&] { WriteFile(folder.GetPath("loop"), "x"); }, FailsWith("symbolic links"));
    EXPECT_TRUE(fs::is_symlink(folder.GetPath("lost")) && fs::is_symlink(folder.GetPath("loop")));
}

TEST(OutputFile, RefusesAtOnceWhatItCouldNotOrShouldNotReplace)
{
    const ScratchFolder folder;
    const auto open = [&](const std::string& name) {
        return [path = folder.GetPath(name)] { const OutputFile file(path); };
    };
    fs::permissions(folder.Write("kept", "earlier"), fs::perms::owner_read);
    fs::create_symlink("kept", folder.GetPath("link"));
    EXPECT_THAT(open("kept"), FailsWith("kept: it is read-only"));
    EXPECT_THAT(open("link"), FailsWith("link: it is read-only"));
    EXPECT_THAT(open(""), FailsWith("Is a directory"));
    EXPECT_THAT(open("new/"), FailsWith("No such file"));
    EXPECT_THAT(open("kept/new"), FailsWith("Not a directory"));
    EXPECT_THAT(open(std::string(256, 'n')), FailsWith("too long"));
    EXPECT_EQ(ReadBytes(folder.Write(std::string(255, 'n'), "x")), "x");
}

TEST(OutputFile, ContinuesADescriptorWhereItStands)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("log", "");
    const Descriptor log(open(path.c_str(), O_WRONLY));
    fs::create_symlink(Concat("/dev/fd/", log.Get()), folder.GetPath("link"));
    ASSERT_TRUE(log.Write("1"));
    WriteFile(Concat("/dev/fd/", log.Get()), "2");
    WriteFile(Concat("/proc/self/fd/", log.Get()), "3");
    WriteFile(folder.GetPath("link"), "4");
    ASSERT_TRUE(log.Write("5"));
    EXPECT_EQ(ReadBytes(path), "12345");

    const Descriptor input(open(path.c_str(), O_RDONLY));
    EXPECT_THAT([&] { WriteFile(Concat("/dev/fd/", input.Get()), "x"); },
                FailsWith("not open for writing"));
}

TEST(OutputFile, TriesANamedPipeWithoutOpeningItAndReportsThatItsReaderLeft)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("pipe");
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    OutputFile file(path); // Opening it would wait for a reader.
    EXPECT_TRUE(file.IsStream());

    Descriptor reader(open(path.c_str(), O_RDONLY | O_NONBLOCK));
    file.GetStream() << 'x' << std::flush;
    char byte = 0;
    EXPECT_EQ(read(reader.Get(), &byte, 1), 1);
    file.RequireWritten();
    reader.Close();
    file.GetStream() << 'y' << std::flush;
    EXPECT_THAT([&] { file.RequireWritten(); }, FailsWith("pipe: Broken pipe"));
    EXPECT_THAT([&] { file.Commit(); }, FailsWith("pipe: Broken pipe"));
}

TEST(Process, PassesMoreThanAPipeHoldsInEachDirection)
{
    const std::string input(1000000, 'x');
    const ProcessResult copied = RunProcess({"tee", "/dev/stderr"}, input);
    EXPECT_TRUE(copied.out == input && copied.err == input);
    EXPECT_EQ(RunProcess({"sh", "-c", "exit 3"}, input).status, 3);
}

} // namespace ns3::vdb
