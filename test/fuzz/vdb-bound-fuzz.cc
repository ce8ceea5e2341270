// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-fuzz-support.h"

#include "ns3/vdb-bound.h"

using namespace ns3;
using namespace ns3::vdb;

namespace
{

void
TryBound(const std::string& spec)
{
    const auto bound = TryToRead([&] { return VdbBound::Parse(spec); });
    if (!bound)
    {
        return;
    }
    const VdbBound again = VdbBound::Parse(bound->GetSpec(32));
    double last = 1;
    for (uint64_t distance = 0; distance <= UINT32_MAX; distance = 3 * distance + 1)
    {
        const double tail = (*bound)(distance);
        Expect(tail >= 0 && tail <= last * (1 + 1e-15), "F falls from at most 1 to at least 0");
        Expect(tail == again(distance), "the bound's own text gives the same bound");
        last = tail;
    }
}

} // namespace

/// The input serves as the text of a bound, and as a bound file.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    if (bytes.find("file:") == std::string::npos) // That would open any path on the machine.
    {
        TryBound(bytes);
    }
    TryBound("file:" + ToFile(bytes));
    return 0;
}
