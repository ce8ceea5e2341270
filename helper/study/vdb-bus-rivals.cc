// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The ways to save energy on a bus that need no solver.

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-link-baselines.h"
#include "../../model/circuit/vdb-link-limits.h"
#include "vdb-bus-link.h"
#include "vdb-low-bits.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t BURST_SAMPLES = 32; ///< The depth of most FIFOs

/// Moves a scenario to another link. Returns whether the sensor is not known to work there.
bool
MoveToLink(VdbScenario& scenario, const VdbLink& link)
{
    const bool isOtherBus = link.bus != scenario.link.bus;
    const bool isOtherSwing = link.swingV != scenario.link.swingV;
    scenario.link = link;
    if (!isOtherBus)
    {
        return isOtherSwing;
    }
    std::optional<VdbSensor>& sensor = scenario.sensor;
    if (sensor && sensor->spi)
    {
        scenario.link.spiMode = sensor->spi->modes.front();
        scenario.link.clockHz = std::min(link.clockHz, sensor->spi->mostClockHz);
        return false;
    }
    sensor.reset();
    return true;
}

/// The link at the fastest clock that the specification and the sensor allow, if there is one.
std::optional<VdbLink>
FindFastestLink(const VdbScenario& scenario)
{
    const std::optional<VdbSensor>& sensor = scenario.sensor;
    VdbLink link = scenario.link;
    link.pullupOhm = link.lowTimeS = 0;
    std::vector<double> clocksHz = {1e6, 400e3, 100e3};
    double mostHz = sensor && sensor->i2c ? sensor->i2c->GetFastestClockHz() : HUGE_VAL;
    if (link.bus == VdbBusType::SPI) // It has no specification, so only a sensor sets a limit.
    {
        mostHz = sensor && sensor->spi ? sensor->spi->mostClockHz : 0;
        clocksHz = {100e6};
    }
    for (const double clockHz : clocksHz)
    {
        link.clockHz = std::min(clockHz, mostHz);
        try
        {
            link.Validate();
            if (GetBusWarnings(link).empty())
            {
                return link;
            }
        }
        catch (const VdbError&)
        {
            continue; // Such a bus would misread bits.
        }
    }
    return std::nullopt;
}

void
AddErrorFreeRivals(const BusLink& link, std::vector<Rival>& rivals)
{
    const VdbScenario& scenario = link.GetScenario();
    const auto add = [&rivals](const VdbBaseline& baseline, const VdbScenario& other) {
        rivals.push_back({baseline, [other](const auto& observer) {
                              return BusLink(other).Send({}, observer);
                          }});
    };
    for (const LinkBaseline& baseline : GetErrorFreeLinks(scenario.link))
    {
        VdbScenario other = scenario;
        const bool isChanged = MoveToLink(other, baseline.link);
        const bool isOutside =
            other.link.bus == VdbBusType::I2C && !GetBusWarnings(other.link).empty();
        add({baseline.id, baseline.name, isChanged, {}, isOutside}, other);
    }
    if (const auto fastest = FindFastestLink(scenario))
    {
        VdbScenario other = scenario;
        other.link = *fastest;
        add({"fastest-clock", "Fastest clock, " + FormatSi(fastest->clockHz, "Hz"), false, {}},
            other);
    }

    const std::optional<VdbSensor>& sensor = scenario.sensor;
    VdbScenario inBursts = scenario;
    inBursts.burst = std::min<uint64_t>(
        {BURST_SAMPLES, scenario.samples, sensor ? sensor->GetFifoSamples() : BURST_SAMPLES});
    if (inBursts.burst > scenario.burst)
    {
        const bool needsFifo = !sensor && scenario.burst == 1;
        add({"burst", Concat("Bursts of ", inBursts.burst, " from a FIFO"), needsFifo, {}},
            inBursts);
    }

    rivals.push_back(
        {{"zero-table", "Termination with no errors", link.NeedsSensorChange(), {}},
         [&link](const auto& observer) { return link.Send(link.MakeZeroTables(), observer); }});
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
    std::vector<VdbTrace> lastColumns;
    for (const VdbTrace& trace : field.traces)
    {
        std::vector<int64_t> values;
        for (uint64_t row = 1; row <= trace.GetSamples(); ++row)
        {
            values.push_back(trace.GetValues()[row * trace.GetWordsPerSample() - 1]);
        }
        lastColumns.emplace_back(format, std::move(values));
    }
    const uint32_t unread =
        (CountDroppableBits(lastColumns, problems[place], true) + format.GetShift()) / 8;
    const std::string name =
        unread == 0 ? "No read can end early"
                    : Concat("Reads end ", unread, unread == 1 ? " byte" : " bytes", " early");
    rivals.push_back(
        {{"short-read", name, false, {}}, [&link, lastWord, unread](const auto& observer) {
             return unread == 0 ? link.Send({}, observer)
                                : SendShortReads(link, lastWord, unread, observer);
         }});
}

/// Whether a read without so many low bits is just a short one.
bool
IsShortRead(const VdbSampleLayout& layout, uint32_t dropped)
{
    const VdbWordFormat& format = layout.GetFormat();
    return layout.GetBytes() == format.GetBytes() && dropped > 0 &&
           format.GetByteOrder() == VdbWordFormat::ByteOrder::BIG &&
           (format.GetBits() + format.GetShift()) % 8 == 0 &&
           (dropped + format.GetShift()) % 8 == 0;
}

/// Whether each sample has a read of its own, which the host can shorten or leave out.
bool
IsReadSingly(const VdbScenario& scenario)
{
    const std::optional<VdbSensor>& sensor = scenario.sensor;
    return scenario.burst == 1 && !(sensor && sensor->fifo && sensor->fifo->isAlwaysOn);
}

void
AddCoarseRivals(const BusLink& link,
                const std::vector<VdbProblem>& problems,
                std::vector<Rival>& rivals)
{
    std::vector<uint32_t> dropped;
    std::vector<std::string> counts;
    bool isShorter = false;
    bool canPack = false;
    for (const SampleField& field : link.GetFields())
    {
        dropped.push_back(CountDroppableBits(field.traces, problems[dropped.size()]));
        counts.push_back(std::to_string(dropped.back()));
        const uint32_t kept = field.joined.GetFormat().GetBits() - dropped.back();
        const uint32_t wordBytes = (kept + 7) / 8;
        const uint32_t words = field.joined.GetWordsPerSample();
        isShorter = isShorter || wordBytes < field.joined.GetFormat().GetBytes();
        canPack = canPack || (words * kept + 7) / 8 < words * wordBytes;
    }
    const std::string count = Join(counts, ", ");
    const std::string name = count + (count == "1" ? " low bit dropped" : " low bits dropped");
    const auto send = [&link, &dropped](bool isPacked) {
        return [&link, dropped, isPacked](const VdbObserver& observer) {
            return link.SendWithoutLowBits(dropped, isPacked, observer);
        };
    };
    const bool isChanged = !IsReadSingly(link.GetScenario()) ||
                           !IsShortRead(link.GetRead().sensor.layout, dropped.front());
    rivals.push_back(
        {{"drop-bits", name + (isShorter ? ", fewer bytes" : ""), isChanged, {}}, send(false)});
    if (canPack)
    {
        rivals.push_back({{"pack-bits", name + ", the rest packed", true, {}}, send(true)});
    }
}

} // namespace

std::vector<Rival>
GetBusRivals(const BusLink& link, const std::vector<VdbProblem>& problems)
{
    std::vector<Rival> rivals;
    AddErrorFreeRivals(link, rivals);
    if (IsReadSingly(link.GetScenario()))
    {
        rivals.push_back(SkipSamples(link, problems));
        AddShortRead(link, problems, rivals);
    }
    AddCoarseRivals(link, problems, rivals);
    return rivals;
}

} // namespace ns3::vdb
