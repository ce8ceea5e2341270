// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// libsndfile is not used: it hides a stale size and the valid bits, and to find those is most of
/// what it takes to read the file.

#include "../../../model/base/vdb-warning.h"
#include "vdb-binary-rows.h"

#include <algorithm>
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
ReadFormatChunk(InputFile& file, uint64_t size, WavHeader& header)
{
    constexpr uint64_t PCM = 1;
    constexpr uint64_t FLOAT = 3;
    constexpr uint64_t EXTENSIBLE = 0xFFFE;
    const auto take = [&](size_t n) { return TakeInteger(file, n, header.type.isBigEndian); };
    uint64_t encoding = take(2);
    header.channels = take(2);
    header.rateHz = take(4);
    file.Skip(4);
    const uint64_t rowBytes = take(2);
    const uint64_t bits = header.validBits = take(2);
    if (encoding == EXTENSIBLE && size >= 40)
    {
        file.Skip(2);
        const uint64_t validBits = take(2);
        header.validBits = validBits > 0 ? validBits : bits;
        file.Skip(4);
        encoding = take(4);
    }
    if (encoding != PCM && encoding != FLOAT)
    {
        Fail(file.name,
             " is a compressed WAV file; convert it to PCM with sox FILE -e signed OUT.wav");
    }
    header.type.bytes = rowBytes / std::max<size_t>(header.channels, 1);
    header.type.kind = encoding == FLOAT ? 'f' : header.type.bytes == 1 ? 'u' : 'i';
    if (encoding == PCM && header.channels > 0 && header.type.bytes > 4)
    {
        Fail(file.name,
             " has samples of ",
             8 * header.type.bytes,
             " bits, but words have at most 32 bits");
    }
    if (size < 16 || rowBytes == 0 || rowBytes != header.channels * header.type.bytes ||
        header.rateHz == 0 || header.validBits == 0 || header.validBits > 8 * header.type.bytes ||
        (encoding == FLOAT && ((bits != 32 && bits != 64) || bits != 8 * header.type.bytes)))
    {
        Fail(file.name + " is a damaged WAV file: it states " + CountOf(header.channels, "channel"),
             Concat(" of ",
                    header.validBits,
                    " bits in ",
                    rowBytes,
                    " bytes, at ",
                    header.rateHz,
                    " Hz"));
    }
}

/// Stops at the first sample.
WavHeader
ReadWavHeader(InputFile& file)
{
    WavHeader header;
    header.type.isBigEndian = file.Take(4) == "RIFX";
    header.fileBytes = TakeInteger(file, 4, header.type.isBigEndian) + 8;
    file.Skip(4);
    std::optional<uint64_t> longDataBytes; // RF64 keeps its sizes in a chunk of their own.
    while (true)
    {
        const std::string id(file.Take(4));
        const uint64_t size = TakeInteger(file, 4, header.type.isBigEndian);
        const uint64_t end = file.position + size + size % 2;
        if (id == "data")
        {
            if (header.channels == 0)
            {
                Fail(file.name, " is a damaged WAV file: no format precedes its samples");
            }
            header.dataBytes = longDataBytes.value_or(size);
            return header;
        }
        if (id == "fmt ")
        {
            ReadFormatChunk(file, size, header);
        }
        else if (id == "ds64" && size >= 16)
        {
            header.fileBytes = TakeInteger(file, 8) + 8;
            longDataBytes = TakeInteger(file, 8);
        }
        file.Skip(end - file.position);
    }
}

/// Takes what follows the stated samples. Returns false unless it is chunks, a tag, or zeros past
/// the stated end of the file, since anything else may be more samples.
bool
TakeTrailer(InputFile& file, const WavHeader& header)
{
    constexpr size_t OLD_TAG_BYTES = 128;
    for (std::string_view next; !(next = file.Peek(OLD_TAG_BYTES + 1)).empty();)
    {
        const auto isPrintable = [](char c) { return c >= ' ' && c <= '~'; };
        if (next[0] == '\0' && (file.position % 2 != 0 || file.position >= header.fileBytes))
        {
            file.Skip(1);
            continue;
        }
        if ((next.size() > 3 && next.substr(0, 3) == "ID3" && next[3] < 5) ||
            next.substr(0, 8) == "APETAGEX" ||
            (next.substr(0, 3) == "TAG" && next.size() == OLD_TAG_BYTES))
        {
            return true;
        }
        if (next.size() < 8 || !std::all_of(next.begin(), next.begin() + 4, isPrintable))
        {
            return next.size() == 1 && file.position % 2 != 0; // A byte that pads
        }
        file.Skip(4);
        for (uint64_t size = TakeInteger(file, 4, header.type.isBigEndian); size > 0; --size)
        {
            if (file.Peek(1).empty())
            {
                return false;
            }
            file.Skip(1);
        }
    }
    return true;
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
    const WavHeader header = ReadWavHeader(file);
    const char kind = header.type.kind;
    return kind == 'f' ? std::nullopt : std::optional(VdbWordFormat(header.validBits, kind == 'i'));
}

void
ReadWavRows(InputFile& file, RowSink& sink)
{
    const WavHeader header = ReadWavHeader(file);
    BinaryRows rows(std::vector<std::string>(header.channels), true, sink);
    sink.rateHz = static_cast<double>(header.rateHz);

    // A recorder that was not stopped in good order leaves a length of 0.
    const size_t rowBytes = header.channels * header.type.bytes;
    const uint64_t stated = header.dataBytes / rowBytes;
    const bool isUnclosed = stated == 0 && header.fileBytes <= file.position;
    const uint64_t unusedBits =
        header.type.kind == 'f' ? 0 : 8 * header.type.bytes - header.validBits;
    const double scale = std::ldexp(1, -static_cast<int>(unusedBits));
    uint64_t count = 0;
    for (; (count < stated || isUnclosed) && file.Peek(rowBytes).size() == rowBytes; ++count)
    {
        for (double& number : rows.numbers)
        {
            number = TakeNumber(file, header.type) * scale;
            if (unusedBits > 0 && number != std::floor(number))
            {
                Fail(Concat(file.name, ", row ", count + 1, ": the header says that only the top "),
                     Concat(header.validBits, " bits are used, but the others are not 0"),
                     ", so it is unclear where the word lies");
            }
        }
        rows.Add();
    }
    if (count != stated)
    {
        WarnOnce(file.name + " has " + CountOf(count, "sample") +
                 Concat(", all of which are read, but its header says ", stated));
        return;
    }
    file.Skip(file.Peek(header.dataBytes % rowBytes).size());
    if (!TakeTrailer(file, header))
    {
        Fail(file.name + " goes on after the " + CountOf(stated, "sample") +
                 " that its header counts",
             ", which may be stale; sox --ignore-length FILE OUT.wav keeps all as samples");
    }
}

} // namespace ns3::vdb
