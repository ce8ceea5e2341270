// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FUZZ_SUPPORT_H
#define VDB_FUZZ_SUPPORT_H

#include "ns3/vdb-error.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <sys/mman.h>
#include <unistd.h>

namespace ns3::vdb
{

/// Stops the fuzzer, which saves the input, unless a property holds.
inline void
Expect(bool holds, const char* property)
{
    if (!holds)
    {
        std::fprintf(stderr, "does not hold: %s\n", property);
        std::abort();
    }
}

/// The path of a file that has these bytes until the next call.
inline std::string
ToFile(std::string_view bytes)
{
    static const int file = memfd_create("input", 0);
    const auto size = static_cast<ssize_t>(bytes.size());
    Expect(ftruncate(file, size) == 0 && pwrite(file, bytes.data(), size, 0) == size,
           "the input can be saved");
    return "/proc/self/fd/" + std::to_string(file);
}

/// What `read` returns, or nothing if it refuses its input. Any other exception is a fault.
template <typename Reader>
auto
TryToRead(const Reader& read) -> std::optional<decltype(read())>
{
    VdbSetWarningHandler(nullptr);
    try
    {
        return read();
    }
    catch (const VdbError&)
    {
        return std::nullopt;
    }
}

} // namespace ns3::vdb

#endif // VDB_FUZZ_SUPPORT_H
