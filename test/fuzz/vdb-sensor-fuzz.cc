// SPDX-License-Identifier: GPL-2.0-only

#include "model/sensor/vdb-sensor-access.h"
#include "vdb-fuzz-support.h"

#include "ns3/vdb-sensor.h"

using namespace ns3;
using namespace ns3::vdb;

/// The input is a sensor description.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string path = ToFile({reinterpret_cast<const char*>(data), size});
    const auto sensor = TryToRead([&] { return VdbSensor::Load(path); });
    if (!sensor)
    {
        return 0;
    }
    const VdbSampleLayout& layout = sensor->layout;
    std::vector<int64_t> values(layout.GetWords());
    for (uint32_t word = 0; word < values.size(); ++word)
    {
        values[word] =
            word % 2 == 0 ? layout.GetFormat(word).GetMax() : layout.GetFormat(word).GetMin();
    }
    std::vector<uint8_t> bytes(layout.GetBytes());
    std::vector<int64_t> read(values.size());
    layout.Write(values.data(), bytes.data());
    layout.Read(bytes.data(), read.data());
    Expect(read == values && layout.IsCrcValid(bytes.data()), "a sample reads back the same");

    if (const auto part = TryToRead([&] { return sensor->WithWords(1); }))
    {
        Expect(part->layout.GetWords() == 1, "a sensor is cut to the words asked for");
    }
    const uint32_t burst = sensor->GetFifoSamples();
    const auto isAllowed = TryToRead([&] {
        RequireBurst(*sensor, burst);
        return true;
    });
    if (isAllowed && burst > 1 && sensor->fifo && sensor->fifo->level)
    {
        const VdbSampleLayout entry = sensor->GetFifoLayout();
        const auto level = WriteLevel(*sensor, entry, {burst, 5, 0});
        Expect(ReadLevel(*sensor, entry, level.data(), burst) == burst,
               "a full FIFO reads as full");
    }
    return 0;
}
