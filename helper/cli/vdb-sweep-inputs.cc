// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-inputs.h"

#include "../../model/base/vdb-text.h"

#include <boost/crc.hpp>

#include <cerrno>
#include <cstring>
#include <dlfcn.h>
#include <fstream>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;

/// The checksum and the size, as POSIX defines them for `cksum`.
std::string
ComputeChecksum(const std::string& path)
{
    boost::crc_optimal<32, 0x04C11DB7, 0, 0xFFFFFFFF, false, false> crc;
    std::ifstream file(path, std::ios::binary);
    std::string block(65536, '\0');
    uint64_t size = 0;
    while (file)
    {
        file.read(block.data(), static_cast<std::streamsize>(block.size()));
        crc.process_bytes(block.data(), file.gcount());
        size += file.gcount();
    }
    if (!file.eof())
    {
        Fail("cannot read ", path, ": ", std::strerror(errno));
    }
    for (uint64_t rest = size; rest != 0; rest >>= 8)
    {
        crc.process_byte(rest & 0xFF);
    }
    return Concat(crc.checksum(), ' ', size);
}

std::string
GetLibraryPath()
{
    Dl_info info{};
    const bool isFound = dladdr(reinterpret_cast<void*>(&Digest), &info) != 0;
    return isFound && fs::exists(info.dli_fname) ? info.dli_fname : GetOwnPath();
}

bool
IsStream(const std::string& path)
{
    std::error_code ignored;
    return path == "-" || path == "/dev/stdin" || path.compare(0, 8, "/dev/fd/") == 0 ||
           fs::is_other(path, ignored);
}

} // namespace

std::string
GetOwnPath()
{
    return fs::read_symlink("/proc/self/exe").string();
}

SweepInputs::SweepInputs(const SweepGrid& grid)
    : m_program(Concat(ComputeChecksum(GetOwnPath()), ' ', ComputeChecksum(GetLibraryPath())))
{
    for (const SweepPoint& point : grid.points)
    {
        for (const std::string& path : ListInputFiles(point.arguments))
        {
            if (IsStream(path))
            {
                Fail("each run of a sweep reads its input again, which standard input or a pipe (",
                     Quote(path),
                     ") does not allow; save it to a file");
            }
            if (m_files.count(path) == 0)
            {
                std::error_code ignored;
                m_files[path] = {fs::last_write_time(path, ignored), ComputeChecksum(path)};
            }
        }
    }
}

std::string
SweepInputs::GetKey(const Arguments& run) const
{
    std::vector<std::string> parts = ToCommandLine(run);
    for (const std::string& path : ListInputFiles(run))
    {
        parts.push_back(GetChecksum(path));
    }
    parts.push_back(m_program);
    return Digest(Join(parts, std::string(1, '\0')));
}

const std::string&
SweepInputs::GetChecksum(const std::string& path) const
{
    return m_files.at(path).checksum;
}

void
SweepInputs::RequireUnchanged(const Arguments& run) const
{
    for (const std::string& path : ListInputFiles(run))
    {
        std::error_code ignored;
        const File& file = m_files.at(path);
        if (fs::last_write_time(path, ignored) != file.written &&
            ComputeChecksum(path) != file.checksum)
        {
            Fail(path, " changed during the sweep; run the sweep again");
        }
    }
}

void
SweepInputs::RequireNotInput(const std::string& path) const
{
    for (const auto& input : m_files)
    {
        std::error_code ignored;
        if (fs::equivalent(input.first, path, ignored))
        {
            Fail(path, " is an input of the sweep; choose another name for the output");
        }
    }
}

} // namespace ns3::vdb
