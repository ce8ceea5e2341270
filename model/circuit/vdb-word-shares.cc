// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-prediction.h"

namespace ns3::vdb
{

namespace
{

VdbHistogram
Count(const std::vector<int64_t>& values)
{
    VdbHistogram histogram;
    for (const int64_t value : values)
    {
        histogram.Add(value);
    }
    return histogram;
}

/// Words that repeat a pattern of nine bits. A byte, or two neighbours on the wire (which are 1 or
/// 15 bits apart), never holds one bit of it twice, so no share can tell these from uniform words.
VdbHistogram
StandInForUniform(const VdbWordFormat& format)
{
    VdbHistogram histogram;
    for (uint64_t pattern = 0; pattern < 512; ++pattern)
    {
        histogram.Add(format.ToValue(static_cast<uint32_t>(pattern * 0x8040201)));
    }
    return histogram;
}

} // namespace

WordShares::WordShares(const VdbWordFormat& format, const VdbHistogram& source, uint32_t perRead)
    : wordsPerRead(perRead),
      ofByte(format.GetBytes()),
      ofPair(8 * format.GetBytes())
{
    source.Validate(format);
    const VdbHistogram words = source.IsUniform() ? StandInForUniform(format) : source;
    std::array<uint8_t, 4> bytes{};
    for (const auto& [value, count] : words.GetCounts())
    {
        const double share = static_cast<double>(count) / words.GetTotal();
        format.Write(value, bytes.data());
        int before = 0;
        for (uint32_t slot = 0; slot < ofPair.size(); ++slot)
        {
            const int bit = (bytes[slot / 8] >> (7 - slot % 8)) & 1;
            ofPair[slot][before][bit] += share;
            before = bit;
        }
        for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
        {
            ofByte[byte][bytes[byte]] += share;
        }
    }
    const double endsHigh = ofPair.back()[0][1] + ofPair.back()[1][1];
    const double ending = perRead == 0 ? 0 : 1.0 / perRead;
    ofEnding.fill(ending);
    const double afterOne = endsHigh * (1 - ending);
    for (const int bit : {0, 1})
    {
        ofPair[0][1][bit] = ofPair[0][0][bit] * afterOne;
        ofPair[0][0][bit] *= 1 - afterOne;
    }
}

WordShares::WordShares(const VdbWordFormat& format,
                       const std::vector<int64_t>& values,
                       uint32_t perRead)
    : WordShares(format, Count(values), perRead)
{
    ofPair[0] = {};
    ofEnding = {};
    const double share = 1.0 / values.size();
    std::array<uint8_t, 4> bytes{};
    const uint8_t& last = bytes[format.GetBytes() - 1];
    uint32_t inRead = 0;
    for (const int64_t value : values)
    {
        const int before = inRead == 0 ? 0 : last & 1;
        format.Write(value, bytes.data());
        ofPair[0][before][bytes[0] >> 7] += share;
        if (++inRead == perRead)
        {
            ofEnding[last] += share / ofByte.back()[last];
            inRead = 0;
        }
    }
}

} // namespace ns3::vdb
