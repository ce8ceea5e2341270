// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-output-file.h"

#include "vdb-text.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;

[[noreturn]] void
FailToWrite(const std::string& path)
{
    Fail("cannot write ", path, ": ", errno != 0 ? std::strerror(errno) : "a write failed");
}

/// Creates a file that no other writer has, even on another machine that shares the folder.
std::string
CreatePendingFile(const std::string& targetPath, const std::string& shownPath)
{
    for (unsigned attempt = 0;; ++attempt)
    {
        std::string path = Concat(targetPath, '.', getpid(), '-', attempt, ".tmp");
        const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0)
        {
            close(descriptor);
            return path;
        }
        if (errno != EEXIST)
        {
            FailToWrite(shownPath);
        }
    }
}

bool
FlushToDisk(const std::string& path)
{
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
    {
        return false;
    }
    const bool flushed = fsync(descriptor) == 0;
    return close(descriptor) == 0 && flushed;
}

} // namespace

OutputFile::OutputFile(std::string path)
    : m_path(std::move(path)),
      m_pendingPath(m_path)
{
    if (m_path.empty())
    {
        Fail("the name of an output file is empty");
    }
    std::error_code ignored;
    const auto status = fs::status(m_path, ignored);
    const bool isStream = m_path == "/dev/stdout" || m_path == "/dev/stderr";
    if (!isStream && (!fs::exists(status) || fs::is_regular_file(status)))
    {
        const fs::path resolved = fs::canonical(m_path, ignored);
        m_targetPath = resolved.empty() ? m_path : resolved.string();
        m_pendingPath = CreatePendingFile(m_targetPath, m_path);
    }
    m_stream.imbue(std::locale::classic());
    m_stream.open(m_pendingPath, std::ios::binary | std::ios::app);
    if (!m_stream)
    {
        FailToWrite(m_path);
    }
    if (!m_targetPath.empty() && fs::exists(status))
    {
        fs::permissions(m_pendingPath, status.permissions(), ignored);
    }
}

OutputFile::~OutputFile()
{
    if (!m_targetPath.empty())
    {
        unlink(m_pendingPath.c_str());
    }
}

std::ostream&
OutputFile::GetStream()
{
    return m_stream;
}

const std::string&
OutputFile::GetPendingPath() const
{
    return m_pendingPath;
}

void
OutputFile::Commit()
{
    errno = 0;
    m_stream.close();
    if (!m_stream)
    {
        FailToWrite(m_path);
    }
    if (!m_targetPath.empty() &&
        (!FlushToDisk(m_pendingPath) || rename(m_pendingPath.c_str(), m_targetPath.c_str()) != 0))
    {
        FailToWrite(m_path);
    }
    m_targetPath.clear();
}

void
WriteFile(const std::string& path, std::string_view content)
{
    OutputFile file(path);
    file.GetStream() << content;
    file.Commit();
}

} // namespace ns3::vdb
