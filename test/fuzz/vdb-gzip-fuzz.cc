// SPDX-License-Identifier: GPL-2.0-only

#include "helper/input/vdb-input-file.h"
#include "vdb-format-fuzz-support.h"

using namespace ns3::vdb;

/// The input is a gzip file.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    constexpr size_t MOST_BYTES = 16384;
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const auto unpack = [path = ToFile(bytes)](size_t step) {
        const ByteSource source = Gunzip(path, OpenBytes(path), MOST_BYTES);
        std::string text;
        std::string block(step, '\0');
        for (size_t read = step; read == step;)
        {
            read = source(block.data(), step);
            text.append(block, 0, read);
        }
        return text;
    };
    const auto text = TryToRead([&] { return unpack(2 * MOST_BYTES); });
    Expect(text == TryToRead([&] { return unpack(7); }), "the size of a read changes no byte");
    if (text)
    {
        Expect(text->size() <= MOST_BYTES, "no more is unpacked than is allowed");
        ReadInSeveralWays(bytes, {"", "1"});
    }
    return 0;
}
