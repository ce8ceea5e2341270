// SPDX-License-Identifier: GPL-2.0-only

#include "helper/input/vdb-formats.h"
#include "vdb-format-fuzz-support.h"

using namespace ns3::vdb;

/// The input is JSON or JSON Lines.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    if (!IsJson(bytes, {}))
    {
        return OTHER_FORMAT;
    }
    ReadInSeveralWays(bytes, {"x", "", "y,x", "a.2", "t"});
    return 0;
}
