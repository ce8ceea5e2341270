// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The plain alternative to a table on a bus: words without their low bits.

#include "../../model/base/vdb-text.h"
#include "vdb-bus-link.h"
#include "vdb-tally.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// What a receiver makes of a value without its low bits: the middle of what it could be.
int64_t
RestoreLowBits(int64_t value, uint32_t dropped)
{
    const int64_t step = int64_t{1} << dropped;
    return (value & -step) + step / 2;
}

/// For a run that loses no sample and makes no error: shows `observer` the link's own samples, and
/// what is left of them without so many low bits of each word.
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

/// The most bits that can be dropped from a field within the problem's bounds and RMSE. A short
/// read drops them from the last column alone, and they and the padding below them fill bytes.
uint32_t
CountDroppableBits(const SampleField& field, const VdbProblem& problem, bool isShortRead)
{
    const VdbWordFormat& format = field.joined.GetFormat();
    uint32_t dropped = problem.IsConstrained() ? format.GetBits() - 1 : 0;
    const auto restore = [&](const VdbTrace& trace, uint64_t row, uint32_t column) {
        const uint32_t words = trace.GetWordsPerSample();
        return RestoreLowBits(trace.GetValues()[row * words + column],
                              isShortRead && column + 1 < words ? 0 : dropped);
    };
    // The safety bound is for any data, and some data is always half a step out.
    while (dropped > 0 && ((isShortRead && (dropped + format.GetShift()) % 8 != 0) ||
                           problem.safety((uint64_t{1} << (dropped - 1)) - 1) < 1 ||
                           !KeepsExactly(field, problem, restore)))
    {
        --dropped;
    }
    return dropped;
}

/// The trace with the dropped bits set to one value, less the whole bytes that they fill.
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

/// The bytes that hold the other bits of each sample, one word after another, and then filling.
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

/// The sensor as it would be if it sent the words of `coarse` in place of a field's.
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

/// Sends each read without so many bytes of its last word, and without what follows that word.
VdbResult
SendShortReads(const BusLink& link, size_t lastWord, uint32_t unread, const VdbObserver& observer)
{
    const BusRead& read = link.GetRead();
    const VdbSampleLayout& layout = read.sensor.layout;
    uint32_t kept = layout.GetBytes() - unread;
    for (auto field = layout.GetFields().rbegin(); field->kind != VdbField::Kind::WORDS; ++field)
    {
        kept -= field->GetBytes();
    }
    std::vector<uint8_t> bytes(layout.GetBytes());
    std::vector<int64_t> values;
    for (size_t first = 0; first < read.trace.GetValues().size(); first += layout.GetWords())
    {
        layout.Write(&read.trace.GetValues()[first], bytes.data());
        values.insert(values.end(), bytes.begin(), bytes.begin() + kept);
    }
    VdbScenario scenario = link.GetScenario();
    scenario.fields.clear();
    scenario.traces = {{VdbWordFormat(), std::move(values), kept}};
    scenario.sensor = read.sensor;
    scenario.sensor->layout = VdbSampleLayout({VdbField::Words("bytes", {}, kept)});
    scenario.sensor->fifo.reset();
    std::vector<uint32_t> lost(read.places.size());
    lost[lastWord] = 8 * unread - layout.GetFormat(layout.GetWords() - 1).GetShift();
    return BusLink(scenario).Send({}, RestoreEachSample(link, lost, observer));
}

/// A host can end a read within its last word, if the high bytes come first.
void
AddShortRead(const BusLink& link,
             const std::vector<VdbProblem>& problems,
             std::vector<Rival>& rivals)
{
    const std::vector<uint32_t>& places = link.GetRead().places;
    const size_t lastWord = std::max_element(places.begin(), places.end()) - places.begin();
    size_t place = problems.size() - 1;
    while (link.GetFields()[place].firstWord > lastWord)
    {
        --place;
    }
    const SampleField& field = link.GetFields()[place];
    const VdbWordFormat& format = field.joined.GetFormat();
    if (format.GetByteOrder() != VdbWordFormat::ByteOrder::BIG || format.GetBytes() == 1)
    {
        return;
    }
    const uint32_t unread =
        (CountDroppableBits(field, problems[place], true) + format.GetShift()) / 8;
    const std::string name =
        unread == 0 ? "No read can end early"
                    : Concat("Reads end ", unread, unread == 1 ? " byte" : " bytes", " early");
    rivals.push_back(
        {{"short-read", name, false, {}}, [&link, lastWord, unread](const auto& observer) {
             return unread == 0 ? link.Send({}, observer)
                                : SendShortReads(link, lastWord, unread, observer);
         }});
}

} // namespace

VdbResult
BusLink::SendWithoutLowBits(const std::vector<uint32_t>& bits,
                            bool isPacked,
                            const VdbObserver& observer) const
{
    // An open-drain line costs least when high, and SPI's idles low.
    const bool fill = GetScenario().link.bus == VdbBusType::I2C;
    std::optional<VdbSensor> sensor = GetScenario().sensor;
    std::vector<VdbTrace> coarse;
    std::vector<uint32_t> bitsByWord;
    for (size_t i = 0; i < bits.size(); ++i)
    {
        const SampleField& field = GetFields()[i];
        coarse.push_back((isPacked ? PackHighBits : FillLowBits)(field.joined, bits[i], fill));
        if (sensor)
        {
            sensor = WithCoarseWords(i == 0 ? m_read.sensor : *sensor, field, coarse.back());
        }
        bitsByWord.insert(bitsByWord.end(), field.joined.GetWordsPerSample(), bits[i]);
    }
    VdbScenario scenario = WithTraces(coarse);
    scenario.sensor = sensor;
    return BusLink(scenario).Send({}, RestoreEachSample(*this, bitsByWord, observer));
}

void
BusLink::AddLowBitRivals(const std::vector<VdbProblem>& problems, std::vector<Rival>& rivals) const
{
    if (IsReadSingly())
    {
        AddShortRead(*this, problems, rivals);
    }
    std::vector<uint32_t> dropped;
    std::vector<std::string> counts;
    bool isShorter = false;
    bool canPack = false;
    for (const SampleField& field : GetFields())
    {
        dropped.push_back(CountDroppableBits(field, problems[dropped.size()], false));
        counts.push_back(std::to_string(dropped.back()));
        const uint32_t kept = field.joined.GetFormat().GetBits() - dropped.back();
        const uint32_t wordBytes = (kept + 7) / 8;
        const uint32_t words = field.joined.GetWordsPerSample();
        isShorter = isShorter || wordBytes < field.joined.GetFormat().GetBytes();
        canPack = canPack || (words * kept + 7) / 8 < words * wordBytes;
    }
    const std::string count = Join(counts, ", ");
    const std::string name = count + (count == "1" ? " low bit dropped" : " low bits dropped");
    const auto send = [this, &dropped](bool isPacked) {
        return [this, dropped, isPacked](const VdbObserver& observer) {
            return SendWithoutLowBits(dropped, isPacked, observer);
        };
    };
    rivals.push_back(
        {{"drop-bits", name + (isShorter ? ", fewer bytes" : ""), true, {}}, send(false)});
    if (canPack)
    {
        rivals.push_back({{"pack-bits", name + ", the rest packed", true, {}}, send(true)});
    }
}

} // namespace ns3::vdb
