// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-journal.h"

#include "../../model/base/vdb-text.h"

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
    m_descriptor = open(m_path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (m_descriptor < 0)
    {
        Fail("cannot write ", m_path, ": ", std::strerror(errno));
    }
    // A file system without locks gives another error, and is used without one.
    if (flock(m_descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    {
        close(m_descriptor);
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
    if (m_descriptor >= 0)
    {
        if (lseek(m_descriptor, 0, SEEK_END) == 0)
        {
            unlink(m_path.c_str()); // A sweep that never started leaves nothing behind.
        }
        close(m_descriptor);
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
    if (m_descriptor >= 0)
    {
        const std::string entry = Concat(key, ' ', result);
        Append(Concat(m_endsInsideLine ? "\n" : "", Digest(entry), ' ', entry, '\n'));
        m_endsInsideLine = false;
    }
}

void
SweepJournal::Append(const std::string& text)
{
    for (size_t done = 0; done < text.size();)
    {
        const ssize_t written = write(m_descriptor, text.data() + done, text.size() - done);
        if (written < 0 || fsync(m_descriptor) != 0)
        {
            m_endsInsideLine = true;
            Fail("cannot write ", m_path, ": ", std::strerror(errno));
        }
        done += written;
    }
}

} // namespace ns3::vdb
