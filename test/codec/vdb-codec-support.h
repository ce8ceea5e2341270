// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CODEC_SUPPORT_H
#define VDB_CODEC_SUPPORT_H

#include "../../model/codec/vdb-payload.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>

namespace ns3::vdb
{

using Payloads = std::vector<std::vector<uint8_t>>;

inline VdbTable
MakeDitheredTable(const VdbWordFormat& format, const std::vector<VdbStep>& steps)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = VdbDraws::DITHERED;
    return {problem, steps};
}

inline std::shared_ptr<const PayloadCode>
MakeCode(const VdbWordFormat& format, uint32_t words, const std::optional<VdbTable>& table = {})
{
    return std::make_shared<PayloadCode>(VdbSampleLayout({VdbField::Words("x", format, words)}),
                                         table ? VdbFieldTables{{"x", *table}} : VdbFieldTables{});
}

/// Fills payloads of at most so many bytes with all the values.
inline Payloads
PackAll(const std::shared_ptr<const PayloadCode>& code,
        const std::vector<int64_t>& values,
        size_t capacityBytes,
        uint32_t firstNumber = 0)
{
    Encoder encoder(code, firstNumber);
    Payloads payloads;
    for (size_t at = 0; at < values.size();)
    {
        encoder.Start(capacityBytes);
        while (at < values.size() && encoder.Add(&values[at]))
        {
            at += code->GetWords();
        }
        if (payloads.emplace_back(encoder.Finish()).empty())
        {
            throw std::logic_error("no sample fits a payload");
        }
    }
    return payloads;
}

inline double
CountBitsPerWord(const Payloads& payloads, size_t words)
{
    double bytes = 0;
    for (const auto& payload : payloads)
    {
        bytes += payload.size();
    }
    return 8 * bytes / words;
}

/// A synthetic walk that rests, drifts, jumps, and meets both ends of each word's range.
inline std::vector<int64_t>
MakeRoughSignal(const VdbSampleLayout& layout, size_t samples, std::mt19937_64& random)
{
    const uint32_t words = layout.GetWords();
    std::vector<int64_t> values(samples * words);
    for (uint32_t word = 0; word < words; ++word)
    {
        const VdbWordFormat& format = layout.GetFormat(word);
        int64_t value = format.GetMin() + static_cast<int64_t>(random() >> (64 - format.GetBits()));
        int64_t stride = 0;
        for (size_t sample = 0; sample < samples; ++sample)
        {
            if (random() % 40 == 0)
            {
                stride = (int64_t{1} << random() % (format.GetBits() + 3)) / 2;
            }
            value += static_cast<int64_t>(random() % (2 * stride + 1)) - stride;
            value = std::clamp(value, format.GetMin(), format.GetMax());
            values[sample * words + word] = value;
        }
    }
    return values;
}

/// One to three fields of any width up to this, each lossless, nested or dithered.
inline std::pair<VdbSampleLayout, VdbFieldTables>
MakeRandomFields(uint32_t mostBits, std::mt19937_64& random)
{
    std::vector<VdbField> fields;
    VdbFieldTables tables;
    for (uint64_t left = 1 + random() % 3; left > 0; --left)
    {
        const uint32_t bits = random() % 4 == 0 ? mostBits : 1 + random() % mostBits;
        const VdbWordFormat format(bits, random() % 2 == 0);
        const std::string name = "f" + std::to_string(left);
        fields.push_back(VdbField::Words(name, format, 1 + random() % 2));
        const uint64_t kind = random() % 4;
        if (kind == 1)
        {
            VdbProblem problem;
            problem.format = format;
            problem.draws = VdbDraws::NESTED;
            std::vector<double> p{1};
            while (p.size() < bits)
            {
                p.push_back(p.back() * (random() % 2 == 0 ? 1 : 0.7));
            }
            tables.push_back({name, VdbTable(problem, p)});
        }
        else if (kind > 1 && bits > 1)
        {
            std::vector<VdbStep> steps;
            const uint64_t limit = uint64_t{1} << std::min(bits, 21U);
            for (uint64_t step = 2 + random() % (limit - 2); step > 1 && steps.size() < 4;)
            {
                steps.insert(steps.begin(), {static_cast<uint32_t>(step), 0.25});
                step = random() % step;
            }
            tables.push_back({name, MakeDitheredTable(format, steps)});
        }
    }
    return {VdbSampleLayout(fields), tables};
}

} // namespace ns3::vdb

#endif // VDB_CODEC_SUPPORT_H
