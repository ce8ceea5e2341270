// SPDX-License-Identifier: GPL-2.0-only

#include "helper/input/vdb-formats.h"
#include "vdb-format-fuzz-support.h"

using namespace ns3::vdb;

/// The input is an EDF or BDF file.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    if (!IsEdf(bytes))
    {
        return OTHER_FORMAT;
    }
    ReadInSeveralWays(bytes, {"", "B,1", "1"});
    return 0;
}
