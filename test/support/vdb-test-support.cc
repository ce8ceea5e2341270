// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace ns3::vdb
{

ScratchFolder::ScratchFolder()
    : m_path((std::filesystem::temp_directory_path() / "vdb test XXXXXX").string())
{
    if (mkdtemp(m_path.data()) == nullptr)
    {
        Fail("cannot create ", m_path);
    }
}

ScratchFolder::~ScratchFolder()
{
    std::error_code ignored;
    std::filesystem::remove_all(m_path, ignored);
}

std::string
ScratchFolder::GetPath(const std::string& name) const
{
    return name.empty() ? m_path : Concat(m_path, '/', name);
}

std::string
ScratchFolder::Write(const std::string& name, const std::string& bytes) const
{
    WriteFile(GetPath(name), bytes);
    return GetPath(name);
}

WarningLog::WarningLog()
{
    VdbSetWarningHandler([this](const std::string& message) { m_text += message + '\n'; });
}

WarningLog::~WarningLog()
{
    VdbSetWarningHandler(nullptr);
}

const std::string&
WarningLog::GetText() const
{
    return m_text;
}

std::string
ReadBytes(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file)
    {
        Fail("cannot read ", path);
    }
    return Concat(file.rdbuf());
}

std::string
GetSourcePath(const std::string& name)
{
    return VDB_SOURCE_DIR "/" + name;
}

std::string
GetBuildPath(const std::string& name)
{
    return VDB_BUILD_DIR "/" + name;
}

std::string
GetDataPath(const std::string& name)
{
    const char* folder = std::getenv("VDB_DATA");
    return folder == nullptr || *folder == '\0' ? "" : Concat(folder, '/', name);
}

ProcessResult
RunVdb(const std::string& words, const std::vector<std::string>& more, const std::string& input)
{
    std::vector<std::string> arguments = {GetBuildPath("vdb")};
    for (const std::string& word : Split(words, ' '))
    {
        if (!word.empty())
        {
            arguments.push_back(word);
        }
    }
    arguments.insert(arguments.end(), more.begin(), more.end());
    return RunProcess(arguments, input);
}

ProcessResult
FeedVdbUnderMemoryCap(const std::string& feed, const std::string& words)
{
    // AddressSanitizer's shadow memory would not fit.
    const char* cap = VDB_IS_SANITIZED ? "" : "ulimit -v 200000; ";
    return RunProcess({"sh", "-c", Concat(cap, feed, R"( | "$0" )", words), GetBuildPath("vdb")});
}

} // namespace ns3::vdb
