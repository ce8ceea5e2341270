// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-input-file.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

namespace ns3::vdb
{

InputFile::InputFile(const std::string& path)
    : name(path == "-" ? "standard input" : path),
      m_file(path == "-" ? gzdopen(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "r")
                         : gzopen(path.c_str(), "re"),
             gzclose)
{
    if (!m_file)
    {
        Fail("cannot read ", name, ": ", std::strerror(errno));
    }
}

std::string_view
InputFile::Peek(size_t size)
{
    if (m_block.size() - m_next < size && gzeof(m_file.get()) == 0)
    {
        const size_t more = std::max(size, BLOCK_BYTES);
        const size_t kept = m_block.erase(0, m_next).size();
        m_next = 0;
        m_block.resize(kept + more);
        m_block.resize(kept + gzfread(&m_block[kept], 1, more, m_file.get()));
        int status = Z_OK;
        const std::string_view message = gzerror(m_file.get(), &status);
        if (status != Z_OK)
        {
            const char* kind = status == Z_ERRNO ? "" : ", a damaged gzip file";
            Fail("cannot read ",
                 name,
                 kind,
                 message.substr(std::min(message.rfind(':'), message.size())));
        }
    }
    return std::string_view(m_block).substr(m_next, size);
}

std::string_view
InputFile::Take(size_t size)
{
    const std::string_view bytes = Peek(size);
    if (bytes.size() < size)
    {
        Fail(name, " was cut short: it ends after ", position + bytes.size(), " bytes");
    }
    m_next += size;
    position += size;
    return bytes;
}

void
InputFile::Skip(uint64_t size)
{
    while (size > 0)
    {
        size -= Take(std::min<uint64_t>(size, BLOCK_BYTES)).size();
    }
}

} // namespace ns3::vdb
