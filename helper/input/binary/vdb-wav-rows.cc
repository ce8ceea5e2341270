// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// libsndfile is not used: it hides a stale size and the valid bits, and to find those is most of
/// what it takes to read the file.

#include "vdb-binary-rows.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// What the chunks before the samples say.
struct WavHeader
{
    NumberType type{'i', 0};
    size_t channels{0};
    uint64_t rateHz{0};
    uint64_t validBits{0};
    uint64_t dataBytes{0};
    uint64_t fileBytes{0};
};

void
ReadFormatChunk(const std::string& name, ByteReader& bytes, uint64_t size, WavHeader& header)
{
    constexpr uint64_t PCM = 1;
    constexpr uint64_t FLOAT = 3;
    constexpr uint64_t EXTENSIBLE = 0xFFFE;
    const auto take = [&](size_t n) { return bytes.TakeInteger(n, header.type.isBigEndian); };
    uint64_t encoding = take(2);
    header.channels = take(2);
    header.rateHz = take(4);
    bytes.Skip(4);
    const uint64_t rowBytes = take(2);
    const uint64_t bits = header.validBits = take(2);
    if (encoding == EXTENSIBLE && size >= 40)
    {
        bytes.Skip(2);
        const uint64_t validBits = take(2);
        header.validBits = validBits > 0 ? validBits : bits;
        bytes.Skip(4);
        encoding = take(4);
    }
    if (encoding != PCM && encoding != FLOAT)
    {
        Fail(name, " is a compressed WAV file; convert it to PCM with sox FILE -e signed OUT.wav");
    }
    header.type.bytes = (bits + 7) / 8;
    header.type.kind = encoding == FLOAT ? 'f' : bits <= 8 ? 'u' : 'i';
    if (size < 16 || rowBytes == 0 || rowBytes != header.channels * header.type.bytes ||
        header.rateHz == 0 || (encoding == FLOAT ? bits != 32 && bits != 64 : bits > 32))
    {
        Fail(
            Concat(name, " is a damaged WAV file: it states ", CountOf(header.channels, "channel")),
            Concat(" of ", bits, " bits in ", rowBytes, " bytes, at ", header.rateHz, " Hz"));
    }
}

/// Stops at the first sample.
WavHeader
ReadWavHeader(const std::string& name, ByteReader& bytes)
{
    WavHeader header;
    header.type.isBigEndian = bytes.Take(4) == "RIFX";
    header.fileBytes = bytes.TakeInteger(4, header.type.isBigEndian) + 8;
    bytes.Skip(4);
    std::optional<uint64_t> longDataBytes; // RF64 keeps its sizes in a chunk of their own.
    while (true)
    {
        const std::string id(bytes.Take(4));
        const uint64_t size = bytes.TakeInteger(4, header.type.isBigEndian);
        const uint64_t end = bytes.GetPosition() + size + size % 2;
        if (id == "data")
        {
            if (header.channels == 0)
            {
                Fail(name, " is a damaged WAV file: no format precedes its samples");
            }
            header.dataBytes = longDataBytes.value_or(size);
            return header;
        }
        if (id == "fmt ")
        {
            ReadFormatChunk(name, bytes, size, header);
        }
        else if (id == "ds64" && size >= 16)
        {
            header.fileBytes = bytes.TakeInteger(8) + 8;
            longDataBytes = bytes.TakeInteger(8);
        }
        bytes.Skip(end - bytes.GetPosition());
    }
}

/// Whether what follows the stated samples is a chunk or a tag, and not more of them.
bool
IsTrailer(ByteReader& bytes, const WavHeader& header)
{
    const std::string_view next = bytes.Peek(5);
    const size_t padding = header.dataBytes % 2 != 0 && next.substr(0, 1) < " " ? 1 : 0;
    const std::string_view id = next.substr(std::min(padding, next.size()), 4);
    const bool isName =
        std::all_of(id.begin(), id.end(), [](char c) { return c >= ' ' && c <= '~'; });
    return id.empty() || id == "LIST" || id.substr(0, 3) == "ID3" || id.substr(0, 3) == "TAG" ||
           (isName && bytes.GetPosition() + 8 <= header.fileBytes);
}

} // namespace

bool
IsWav(std::string_view start)
{
    const std::string_view mark = start.substr(0, 4);
    return (mark == "RIFF" || mark == "RIFX" || mark == "RF64") && start.size() >= 12 &&
           start.substr(8, 4) == "WAVE";
}

std::optional<VdbWordFormat>
FindWavFormat(InputFile& file)
{
    ByteReader bytes(file, "a WAV file");
    const NumberType type = ReadWavHeader(file.GetName(), bytes).type;
    return type.kind == 'f' ? std::nullopt
                            : std::optional(VdbWordFormat(8 * type.bytes, type.kind == 'i'));
}

void
ReadWavRows(InputFile& file, RowSink& sink)
{
    const std::string& name = file.GetName();
    ByteReader bytes(file, "a WAV file");
    const WavHeader header = ReadWavHeader(name, bytes);
    BinaryRows rows(std::vector<std::string>(header.channels), true, sink);
    sink.SetRateHz(static_cast<double>(header.rateHz));

    // A recorder that was not stopped in good order leaves a size that is too small, or too large.
    const size_t rowBytes = header.channels * header.type.bytes;
    const uint64_t stated = header.dataBytes / rowBytes;
    std::vector<double> numbers(header.channels);
    uint64_t count = 0;
    for (; bytes.Peek(rowBytes).size() == rowBytes; ++count)
    {
        if (count == stated && (header.dataBytes % rowBytes != 0 || IsTrailer(bytes, header)))
        {
            break;
        }
        for (double& number : numbers)
        {
            number = bytes.TakeNumber(header.type);
        }
        rows.Add(numbers);
    }
    if (count != stated)
    {
        sink.Doubt(
            Concat(name, " has ", CountOf(count, "sample"), ", but its header says ", stated) +
            (count < stated ? ", so it may have been cut short"
                            : "; the header seems stale, so all are read"));
    }
    const int padding =
        static_cast<int>(8 * header.type.bytes) - static_cast<int>(header.validBits);
    if (padding > 0 && header.type.kind != 'f' && sink.GetOptions().scale == 1)
    {
        Remedy remedy{{{"scale", FormatExact(std::ldexp(1, -padding))}}, "for those bits alone"};
        if (!sink.GetOptions().fixedFormat)
        {
            remedy.settings.emplace_back("bits", Concat(header.validBits));
        }
        sink.Doubt(
            Concat(name, ": only the top ", header.validBits, " bits of each word are valid"),
            {remedy});
    }
}

} // namespace ns3::vdb
