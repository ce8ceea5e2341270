// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEST_SUPPORT_H
#define VDB_TEST_SUPPORT_H

#include "../../model/base/vdb-process.h"

#include "ns3/vdb-error.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

// From ns-3.42 on, batteries are in ns3::energy.
namespace ns3
{
namespace energy
{
}

using namespace energy;
} // namespace ns3

namespace ns3::vdb
{

/// A folder, with a space in its name, that lasts as long as this object.
class ScratchFolder
{
  public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    /// The path of a file in the folder, or of the folder itself.
    std::string GetPath(const std::string& name = "") const;
    /// Writes a file and returns its path.
    std::string Write(const std::string& name, const std::string& bytes) const;

  private:
    std::string m_path;
};

/// Collects the library's warnings for as long as it lasts, and silences them afterwards.
class WarningLog
{
  public:
    WarningLog();
    ~WarningLog();
    WarningLog(const WarningLog&) = delete;
    WarningLog& operator=(const WarningLog&) = delete;

    /// The warnings so far, a line each.
    const std::string& GetText() const;

  private:
    std::string m_text;
};

/// The bytes of a file.
std::string ReadBytes(const std::string& path);
/// The path of a file in the checkout.
std::string GetSourcePath(const std::string& name);
/// The path of a file in the build folder, such as "vdb" or "examples/vdb-simple".
std::string GetBuildPath(const std::string& name);
/// The path of a file under $VDB_DATA, or "" if that is not set.
std::string GetDataPath(const std::string& name);

/// Runs `vdb` with the space-separated `words`, then each of `more` whole.
ProcessResult RunVdb(const std::string& words,
                     const std::vector<std::string>& more = {},
                     const std::string& input = "");

/// Runs `vdb` with the `words` on what the shell command `feed` writes, in 200 MB of memory.
ProcessResult FeedVdbUnderMemoryCap(const std::string& feed, const std::string& words);

/// Matches a callable that throws a VdbError whose message has this text in it.
inline auto
FailsWith(const std::string& text)
{
    return testing::ThrowsMessage<VdbError>(testing::HasSubstr(text));
}

} // namespace ns3::vdb

/// Skips the test, saying so, without the real traces and captures.
#define SKIP_WITHOUT_DATA()                                                                        \
    if (ns3::vdb::GetDataPath("").empty())                                                         \
    {                                                                                              \
        GTEST_SKIP() << "VDB_DATA does not name the folder of real traces and captures";           \
    }

#endif // VDB_TEST_SUPPORT_H
