// SPDX-License-Identifier: GPL-2.0-only

#include "model/codec/vdb-payload.h"
#include "vdb-fuzz-support.h"

#include <cstddef>

using namespace ns3;
using namespace ns3::vdb;

// The module computes in 64 bits, but a node in 32, where a bad payload could overflow sooner.
namespace node
{
using vdb_value = int32_t;
using vdb_wide = int32_t;
#include "model/codec/vdb-codec.h"
} // namespace node

namespace
{

/// Two words under dithered or nested steps, as `export` would write them.
struct NodeCode
{
    NodeCode(uint8_t bits, bool hasDither)
    {
        const int32_t span = (1 << bits) - 1;
        const int32_t sizes[] = {1, 2, hasDither ? span / 2 + 2 : 4, hasDither ? span : span + 1};
        for (uint32_t i = 0; i < 4; ++i)
        {
            const int32_t highest = (span + (hasDither ? sizes[i] - 1 : 0)) / sizes[i];
            steps[i] = {sizes[i],
                        (i + 1) << 22,
                        static_cast<uint8_t>(31 - __builtin_clz(sizes[i])),
                        static_cast<uint8_t>(32 - __builtin_clz(highest | 1)),
                        static_cast<uint8_t>(hasDither ? 1 - sizes[i] % 2 : 24)};
        }
        words[0] = words[1] = {steps, guide, -span / 2 - 1, span, bits};
    }

    node::vdb_step steps[4];
    uint8_t guide[64]{};
    node::vdb_word words[2];
    node::vdb_code code{words, 2, 0, 1};
};

/// Gives the payload the check of a fixed body or a coded one, as its first byte says.
void
MendCheck(std::vector<uint8_t>& bytes, unsigned mark)
{
    const unsigned crc = node::vdb_crc(mark, bytes.data() + 2, bytes.size() - 2);
    const unsigned check = bytes[0] % 4 == 0 ? crc : ~crc;
    bytes[0] = check >> 8;
    bytes[1] = check;
}

void
TryOnNode(const NodeCode& made, std::vector<uint8_t> bytes)
{
    constexpr size_t MOST_SAMPLES = 500;
    MendCheck(bytes, 0);
    node::vdb_column columns[2] = {};
    std::vector<int32_t> words(2 * MOST_SAMPLES);
    const auto read = [&](const std::vector<uint8_t>& payload, std::vector<int32_t>& into) {
        return vdb_read_payload(&made.code,
                                columns,
                                payload.data(),
                                payload.size(),
                                into.data(),
                                MOST_SAMPLES);
    };
    // Few payloads end well, so the words of those that do not are packed too.
    const int samples = read(bytes, words);
    node::vdb_writer writer;
    vdb_writer_init(&writer, node::vdb_get_number(bytes.data()));
    vdb_writer_start(&writer, bytes.data(), bytes.size());
    size_t added = 0;
    while (added < MOST_SAMPLES && vdb_writer_add(&made.code, &writer, columns, &words[2 * added]))
    {
        ++added;
    }
    bytes.resize(vdb_writer_finish(&made.code, &writer));
    std::vector<int32_t> again(words.size());
    Expect(added == 0 || read(bytes, again) == static_cast<int>(added), "a payload is read back");
    const size_t same = 2 * std::min<size_t>(added, std::max(samples, 0));
    Expect(std::equal(words.data(), words.data() + same, again.data()), "no second error is added");
}

/// The module's decoder, with the widest words. A payload of one sample shows the code's mark.
void
TryInModule(std::vector<uint8_t> bytes)
{
    static const auto code = std::make_shared<PayloadCode>(
        VdbSampleLayout({VdbField::Words("x", VdbWordFormat::Signed(32))}),
        VdbFieldTables{});
    static const unsigned mark = [] {
        Encoder encoder(code, 0);
        const int64_t value = 0;
        encoder.Start(code->GetLeastBytes());
        encoder.Add(&value);
        const std::vector<uint8_t> one = encoder.Finish();
        unsigned tried = 0;
        while (node::vdb_crc(tried, &one[2], one.size() - 2) != one[0] * 256U + one[1])
        {
            ++tried;
        }
        return tried;
    }();
    code->Decode(bytes.data(), bytes.size());
    MendCheck(bytes, mark);
    if (const auto samples = code->Decode(bytes.data(), bytes.size()))
    {
        for (const int64_t value : samples->values)
        {
            Expect(value == static_cast<int32_t>(value), "a value fits its word");
        }
    }
}

} // namespace

/// The input is a payload, whose second byte picks a node's code.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const NodeCode codes[] = {{16, true}, {16, false}, {3, true}, {9, false}};
    if (size > VDB_HEADER_BYTES && size < 300)
    {
        TryOnNode(codes[data[1] % 4], {data, data + size});
        TryInModule({data, data + size});
    }
    return 0;
}
