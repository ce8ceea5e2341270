// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "vdb-sweep.h"

#include "ns3/rng-seed-manager.h"

#include <boost/crc.hpp>

#include <cerrno>
#include <cstdlib>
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

/// The file that a function was loaded from.
template <typename Function>
std::string
GetLibraryPath(Function* function)
{
    Dl_info info{};
    const bool isFound = dladdr(reinterpret_cast<void*>(function), &info) != 0;
    return isFound && fs::exists(info.dli_fname) ? info.dli_fname : GetOwnPath();
}

bool
IsStream(const std::string& path)
{
    std::error_code ignored;
    return path == "-" || path == "/dev/stdin" || path.rfind("/dev/fd/", 0) == 0 ||
           path.rfind("/proc/self/fd/", 0) == 0 || fs::is_other(path, ignored);
}

} // namespace

std::string
GetOwnPath()
{
    return fs::read_symlink("/proc/self/exe").string();
}

std::map<std::string, std::string>
GetNs3Environment()
{
    std::map<std::string, std::string> environment;
    for (const char* name : {"NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE"})
    {
        const char* value = std::getenv(name);
        environment[name] = value != nullptr ? value : "";
    }
    return environment;
}

SweepInputs::SweepInputs(const SweepGrid& grid)
{
    for (const std::string& path :
         {GetOwnPath(), GetLibraryPath(&Digest), GetLibraryPath(&RngSeedManager::GetRun)})
    {
        m_program += ComputeChecksum(path) + '\0';
    }
    for (const auto& [name, value] : GetNs3Environment())
    {
        m_program += value + '\0';
    }
    for (const SweepPoint& point : grid.points)
    {
        for (const auto& [option, path, companion] :
             point.arguments.ListFiles(GetRunOptions(), false))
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
    std::vector<std::string> parts = ToCommandLine(m_program, run);
    for (const auto& [option, path, companion] : run.ListFiles(GetRunOptions(), false))
    {
        parts.push_back(GetChecksum(path));
    }
    return Digest(Join(parts, std::string(1, '\0')));
}

void
SweepInputs::RequireUnchanged(const Arguments& run) const
{
    for (const auto& [option, path, companion] : run.ListFiles(GetRunOptions(), false))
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

} // namespace ns3::vdb
