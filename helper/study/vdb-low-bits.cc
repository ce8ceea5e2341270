// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-low-bits.h"

#include "../../model/table/vdb-description.h"
#include "vdb-tally.h"

#include "ns3/vdb-sources.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

bool
CanDrop(uint32_t dropped, const VdbHistogram& source, const VdbProblem& problem)
{
    FixedDeviations deviations;
    for (const auto& [value, count] : source.GetCounts())
    {
        deviations.Add(value, RestoreLowBits(value, dropped), count);
    }
    return deviations.Keep(problem);
}

} // namespace

int64_t
RestoreLowBits(int64_t value, uint32_t dropped)
{
    const int64_t step = int64_t{1} << dropped;
    return (value & -step) + step / 2;
}

VdbObserver
RestoreEachSample(const StudyLink& link,
                  const std::vector<uint32_t>& dropped,
                  const VdbObserver& observer)
{
    auto onSample = [&link, dropped, observer, next = uint64_t{0}, whole = std::vector<int64_t>()](
                        const auto&,
                        const auto&) mutable {
        link.GetSample(next++, whole);
        std::vector<int64_t> restored(whole.size());
        std::transform(whole.begin(),
                       whole.end(),
                       dropped.begin(),
                       restored.begin(),
                       RestoreLowBits);
        observer.onSample(whole, restored);
    };
    return {onSample, observer.onStart};
}

uint32_t
CountDroppableBits(const std::vector<VdbTrace>& traces, const VdbProblem& problem, bool wholeBytes)
{
    uint64_t parts = CountParts(problem);
    for (const VdbTrace& trace : traces)
    {
        parts = std::min(parts, trace.GetSamples());
    }
    VdbProblem ofTraces;
    VdbSetSources(ofTraces, traces, {static_cast<uint32_t>(parts), IsPooled(problem)});
    const std::vector<VdbSource> sources = ofTraces.GetSources();
    uint32_t dropped = problem.IsConstrained() ? traces.front().GetFormat().GetBits() - 1 : 0;
    for (; dropped > 0; --dropped)
    {
        const auto allows = [&](const VdbSource& source) {
            return CanDrop(dropped, source.histogram, problem);
        };
        // The safety bound is for any data, and some data is always half a step out.
        if ((!wholeBytes || (dropped + traces.front().GetFormat().GetShift()) % 8 == 0) &&
            problem.safety((uint64_t{1} << (dropped - 1)) - 1) >= 1 &&
            std::all_of(sources.begin(), sources.end(), allows))
        {
            break;
        }
    }
    return dropped;
}

VdbTrace
FillLowBits(const VdbTrace& trace, uint32_t dropped, bool fill)
{
    const VdbWordFormat& format = trace.GetFormat();
    const uint32_t keptBytes = (format.GetBits() - dropped + 7) / 8;
    const VdbWordFormat sent =
        keptBytes < format.GetBytes() ? VdbWordFormat(8 * keptBytes, format.IsSigned()) : format;
    const uint32_t low = (1U << dropped) - 1;
    std::vector<int64_t> values = trace.GetValues();
    for (int64_t& value : values)
    {
        const uint32_t word = (format.ToWord(value) & ~low) | (fill ? low : 0);
        value = sent.ToValue(word >> (format.GetBits() - sent.GetBits()));
    }
    return {sent, std::move(values), trace.GetWordsPerSample()};
}

VdbTrace
PackHighBits(const VdbTrace& trace, uint32_t dropped, bool fill)
{
    const VdbWordFormat& format = trace.GetFormat();
    const uint32_t kept = format.GetBits() - dropped;
    const uint32_t sampleBytes = (trace.GetWordsPerSample() * kept + 7) / 8;
    std::vector<int64_t> bytes;
    uint64_t held = 0;
    uint32_t heldBits = 0;
    const auto append = [&](uint64_t bits, uint32_t count) {
        held = held << count | bits;
        for (heldBits += count; heldBits >= 8; heldBits -= 8)
        {
            bytes.push_back(held >> (heldBits - 8) & 0xFF);
        }
    };
    uint64_t words = 0;
    for (const int64_t value : trace.GetValues())
    {
        append(format.ToWord(value) >> dropped, kept);
        if (++words % trace.GetWordsPerSample() == 0 && heldBits > 0)
        {
            append(fill ? 0xFF >> heldBits : 0, 8 - heldBits);
        }
    }
    return {VdbWordFormat::Unsigned(8), std::move(bytes), sampleBytes};
}

VdbSensor
WithCoarseWords(const VdbSensor& sensor, const SampleField& words, const VdbTrace& coarse)
{
    const VdbTrace& whole = words.joined;
    if (coarse.GetFormat() == whole.GetFormat() &&
        coarse.GetWordsPerSample() == whole.GetWordsPerSample())
    {
        return sensor;
    }
    // Packed bytes all go to the first field of words. Status bytes and CRCs stay.
    const bool isPacked = coarse.GetWordsPerSample() != whole.GetWordsPerSample();
    VdbSensor changed = words.name.empty() ? sensor.WithWords(whole.GetWordsPerSample()) : sensor;
    std::vector<VdbField> fields;
    bool hasWords = false;
    for (VdbField field : changed.layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS && (words.name.empty() || field.name == words.name))
        {
            if (isPacked && hasWords)
            {
                continue;
            }
            hasWords = true;
            field.format = coarse.GetFormat();
            field.valueBits.reset();
            field.count = isPacked ? coarse.GetWordsPerSample() : field.count;
        }
        fields.push_back(field);
    }
    changed.layout = VdbSampleLayout(fields);
    changed.registerBytes = 1;
    return changed;
}

} // namespace ns3::vdb
