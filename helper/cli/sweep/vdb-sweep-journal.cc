// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-journal.h"

#include "../../../model/base/vdb-text.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::vdb
{

SweepJournal::SweepJournal(std::string path)
    : m_path(std::move(path))
{
    if (m_path.empty())
    {
        return;
    }
    m_file = Descriptor(open(m_path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
    if (!m_file.IsOpen())
    {
        Fail("cannot write ", m_path, ": ", std::strerror(errno));
    }
    // A file system without locks gives another error, and is used without one.
    if (flock(m_file.Get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    {
        Fail("another sweep is writing ", m_path, "; wait for it, or choose another --output");
    }
    std::ifstream file(m_path, std::ios::binary);
    for (std::string line; std::getline(file, line);)
    {
        m_endsInsideLine = file.eof();
        const size_t keyStart = line.find(' ') + 1;
        const size_t keyEnd = line.find(' ', keyStart);
        if (keyEnd != std::string::npos &&
            line.substr(0, keyStart - 1) == Digest(line.substr(keyStart)))
        {
            m_results[line.substr(keyStart, keyEnd - keyStart)] = line.substr(keyEnd + 1);
        }
    }
}

SweepJournal::~SweepJournal()
{
    if (m_file.IsOpen() && lseek(m_file.Get(), 0, SEEK_END) == 0)
    {
        unlink(m_path.c_str()); // A sweep that never started leaves nothing behind.
    }
}

std::optional<std::string>
SweepJournal::Find(const std::string& key) const
{
    const auto found = m_results.find(key);
    return found == m_results.end() ? std::nullopt : std::optional(found->second);
}

void
SweepJournal::Add(const std::string& key, const std::string& result)
{
    if (!m_file.IsOpen())
    {
        return;
    }
    const std::string entry = Concat(key, ' ', result);
    const std::string line = Concat(m_endsInsideLine ? "\n" : "", Digest(entry), ' ', entry, '\n');
    m_endsInsideLine = !m_file.Write(line) || fsync(m_file.Get()) != 0;
    if (m_endsInsideLine)
    {
        Fail("cannot write ", m_path, ": ", std::strerror(errno));
    }
}

} // namespace ns3::vdb
