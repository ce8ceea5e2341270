// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-fuzz-support.h"

#include "ns3/vdb-trace.h"

#include <array>

using namespace ns3;
using namespace ns3::vdb;

/// The first three bytes choose the options, and the rest is a file of text.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (size < 3)
    {
        return 0;
    }
    VdbTraceOptions options;
    options.columns = std::array{"", "1", "2,3", "x", "y,x", "x,2", "x.2", "\"1\""}[data[0] % 8];
    options.separator =
        std::array{"", "", "", "comma", "space", "tab", "none", ";"}[data[0] / 8 % 8];
    options.decimal = std::array{"", "", "point", "comma"}[data[0] / 64];
    options.firstRow = std::array{0, 0, 1, 3}[data[1] % 4];
    options.ragged = (data[1] & 4) != 0;
    options.skipBadRows = (data[1] & 8) != 0;
    options.clip = (data[1] & 16) == 0;
    options.scale = data[1] < 128 ? 100 : -1e-3;
    options.where = std::array{"", "", "", "A"}[data[2] % 4];
    options.timeColumn = std::array{"", "", "1", "t"}[data[2] / 4 % 4];
    options.hex = (data[2] & 16) != 0;
    options.bytes = (data[2] & 64) != 0;
    options.wrap = (data[2] & 32) != 0;
    options.missing.assign(data[2] / 128, 1);
    const auto read = [&](const std::string& bytes) {
        return TryToRead([&] {
            return VdbTrace::Read(ToFile(bytes), {16, data[1] < 64}, options);
        });
    };

    const std::string bytes(reinterpret_cast<const char*>(data) + 3, size - 3);
    const auto trace = read(bytes);
    // These bytes may make it UTF-16 or binary, to which plain bytes cannot be added.
    if (trace && bytes.find_first_of(std::string_view("\0\xFE\x1F\x93", 4)) == std::string::npos)
    {
        const auto longer = read(bytes + "\r\n\r\n");
        Expect(longer && longer->GetValues() == trace->GetValues(), "empty rows change no word");
    }
    return 0;
}
