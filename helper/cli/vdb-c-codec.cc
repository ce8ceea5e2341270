// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/export/vdb-c-text.h"
#include "../../model/table/vdb-description.h"
#include "vdb-payload-options.h"

namespace ns3::vdb
{

namespace
{

/// The build copies this from model/codec/vdb-codec.h.
constexpr const char* CODEC_SOURCE =
#include "vdb-codec-source.inc"
    ;

constexpr const char* CODEC_CALLS = R"(
typedef struct
{
    vdb_writer writer;
    vdb_column columns[VDB_WORDS];
} vdb_encoder;

/* Once, before the first payload. */
static inline void
vdb_encoder_init(vdb_encoder* encoder, uint32_t first_number)
{
    vdb_writer_init(&encoder->writer, first_number);
}

/* Begins a payload. Any one sample fits a capacity of VDB_LEAST_BYTES. */
static inline void
vdb_encoder_start(vdb_encoder* encoder, uint8_t* payload, size_t capacity)
{
    vdb_writer_start(&encoder->writer, payload, capacity);
}

/* 0 if the sample does not fit; add it to the next payload. Bits above a word's are ignored. */
static inline int
vdb_encoder_add(vdb_encoder* encoder, const vdb_value* words)
{
    return vdb_writer_add(&vdb_table, &encoder->writer, encoder->columns, words);
}

/* The payload's bytes, or 0 if it has no sample. Send just these, with no padding. */
static inline size_t
vdb_encoder_finish(vdb_encoder* encoder)
{
    return vdb_writer_finish(&vdb_table, &encoder->writer);
}

/* The samples; -1 if the payload is bad, or -2 if it has more than `most_samples`. */
static inline int
vdb_decode(const uint8_t* payload,
           size_t size,
           vdb_value* words,
           size_t most_samples,
           uint32_t* first_number)
{
    vdb_column columns[VDB_WORDS] = {{0, 0, 0, 0, 0}};
    const int samples = vdb_read_payload(&vdb_table, columns, payload, size, words, most_samples);
    if (samples > 0)
    {
        *first_number = vdb_get_number(payload);
    }
    return samples;
}
)";

} // namespace

std::string
WriteCCodec(const std::vector<CodedField>& fields, const std::string& prefix)
{
    const PayloadCode code = MakeCode(fields);
    std::vector<std::string> comment{
        "A codec for sensor samples, in C99. Written by vdb. The calls are at the end of the file. "
        "A sample has VDB_WORDS words, in this order:"};
    bool isWide = false;
    bool isUnsigned32 = false;
    bool isLossy = false;
    for (const CodedField& field : fields)
    {
        const VdbWordFormat& format = field.problem.format;
        const bool isProved = field.table && field.table->GetProblem().IsConstrained();
        comment.push_back(Concat(field.name.empty() ? "" : Quote(field.name) + ": ",
                                 field.words,
                                 " of ",
                                 isProved ? Describe(field.table->GetProblem()) : format.ToString(),
                                 isProved      ? ", proved."
                                 : field.table ? " words, under a table with no bound."
                                               : " words, without loss."));
        isWide = isWide || format.GetBits() > 16;
        isUnsigned32 = isUnsigned32 || format.GetMax() > INT32_MAX;
        isLossy = isLossy || field.table;
    }
    if (isLossy)
    {
        comment.emplace_back(
            "The proof needs a first number that is uniform in its low 24 bits, and independent of "
            "the signal and of other nodes. Take it from the radio's or the chip's random source "
            "at each start. Never drop, repeat or choose samples by their errors. The bound is for "
            "samples that arrive: what the link loses adds to it.");
    }
    comment.emplace_back("The check finds accidents, not forgery, and nothing is encrypted.");
    const std::string body =
        Concat("#include <stddef.h>\n\n#define VDB_WORDS ", code.GetWords()) +
        Concat("\n#define VDB_LEAST_BYTES ", code.GetLeastBytes(), "\n\ntypedef ") +
        Concat(isUnsigned32 ? "int64_t" : "int32_t", " vdb_value;\ntypedef ") +
        Concat(isWide ? "int64_t" : "int32_t", " vdb_wide;\n\n", CODEC_SOURCE, '\n');
    return WithPrefix(
        WithGuard(WriteCComment(comment), body + code.ToC() + CODEC_CALLS, "VDB_WORDS"),
        prefix);
}

} // namespace ns3::vdb
