// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sensor-access.h"

#include "../base/vdb-text.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

using Unit = VdbSensor::Level::Unit;

uint32_t
GetUnitsASample(Unit unit, const VdbSampleLayout& layout)
{
    switch (unit)
    {
    case Unit::FIELDS:
        return std::count_if(layout.GetFields().begin(),
                             layout.GetFields().end(),
                             [](const auto& field) { return field.kind == VdbField::Kind::WORDS; });
    case Unit::WORDS:
        return layout.GetWords();
    case Unit::BYTES:
        return layout.GetBytes();
    default:
        return 1;
    }
}

uint32_t
GetCapacity(const VdbSensor::Fifo& fifo, const VdbSampleLayout& layout)
{
    return fifo.samples != 0 ? fifo.samples : fifo.bytes / layout.GetBytes();
}

} // namespace

void
FrameRead(const VdbSensor::Framing& framing,
          uint16_t firstRegister,
          uint32_t bytes,
          std::vector<uint8_t>& command)
{
    command.resize(framing.pointerBytes);
    if (!command.empty())
    {
        command.front() = firstRegister >> 8;
        command.back() = firstRegister & 0xFF;
        command.front() |= framing.readBit | (bytes > 1 ? framing.advanceBit : 0);
    }
}

void
RequireBurst(const VdbSensor& sensor, uint32_t burst)
{
    if (burst == 0)
    {
        Fail("a burst has at least one sample");
    }
    if (burst == 1)
    {
        return;
    }
    if (!sensor.fifo)
    {
        Fail("a burst needs a FIFO, and ", sensor.name, " has none for the words that are read");
    }
    uint64_t most = sensor.GetFifoSamples();
    if (const auto& level = sensor.fifo->level; level && level->unit != Unit::WRITE_POINTER)
    {
        const uint64_t told =
            level->format.GetMax() / GetUnitsASample(level->unit, sensor.GetFifoLayout());
        most = level->fullBit != 0 && told + 1 >= most ? most : std::min(most, told);
    }
    if (burst > most)
    {
        Fail("the FIFO of ", sensor.name, " holds ", most, " samples, not a burst of ", burst);
    }
}

uint32_t
GetLevelBytes(const VdbSensor::Level& level)
{
    return level.unit == Unit::WRITE_POINTER ? 3 : level.format.GetBytes();
}

std::array<uint8_t, 4>
WriteLevel(const VdbSensor& sensor, const VdbSampleLayout& layout, const FifoState& state)
{
    const VdbSensor::Level& level = *sensor.fifo->level;
    const uint32_t capacity = GetCapacity(*sensor.fifo, layout);
    std::array<uint8_t, 4> bytes{};
    if (level.unit == Unit::WRITE_POINTER)
    {
        bytes[0] = (state.taken + state.samples) % capacity;
        bytes[1] = std::min<uint64_t>(state.overflows, capacity - 1);
        bytes[2] = state.taken % capacity;
        return bytes;
    }
    const int64_t count = int64_t{state.samples} * GetUnitsASample(level.unit, layout);
    level.format.Write(std::min(count, level.format.GetMax()), bytes.data());
    bytes[0] |= state.samples == capacity ? level.fullBit : 0;
    return bytes;
}

uint32_t
ReadLevel(const VdbSensor& sensor,
          const VdbSampleLayout& layout,
          const uint8_t* bytes,
          uint32_t burst)
{
    const VdbSensor::Level& level = *sensor.fifo->level;
    const uint32_t capacity = GetCapacity(*sensor.fifo, layout);
    if (level.unit == Unit::WRITE_POINTER)
    {
        // The pointers are equal both when it is empty and when it is full.
        const uint32_t samples = (capacity + bytes[0] - bytes[2] % capacity) % capacity;
        return samples == 0 && (bytes[1] != 0 || burst == capacity) ? capacity : samples;
    }
    const int64_t samples = level.format.Read(bytes) / GetUnitsASample(level.unit, layout);
    return (bytes[0] & level.fullBit) != 0 ? capacity : std::min<int64_t>(samples, capacity);
}

} // namespace ns3::vdb
