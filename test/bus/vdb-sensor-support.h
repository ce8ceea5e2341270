// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENSOR_SUPPORT_H
#define VDB_SENSOR_SUPPORT_H

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

namespace ns3::vdb
{

using Bytes = std::vector<uint8_t>;

/// A model that flips the lowest bit of every word.
inline Ptr<VdbErrorModel>
MakeFlipper(const VdbWordFormat& format)
{
    std::vector<double> p(format.GetBits());
    p[0] = 1;
    auto model = CreateObject<VdbErrorModel>();
    model->SetTable(MakeTable(format, p));
    model->SetPolarity(VdbPolarity::SYMMETRIC);
    return model;
}

/// The values 0, 2, 4 and so on.
inline VdbTrace
MakeRamp(uint32_t samples, uint32_t words, int64_t step = 2)
{
    std::vector<int64_t> values(samples * words);
    for (size_t i = 0; i < values.size(); ++i)
    {
        values[i] = step * i;
    }
    return {VdbWordFormat::Signed(16), values, words};
}

/// A sensor on a bus that a test reads by hand. Its table flips each word's lowest bit.
struct HandBus : TestBus
{
    explicit HandBus(const VdbSensor& sensor)
        : TestBus(MakeLinkForAnySensor())
    {
        target->SetSensor(sensor);
        target->SetReadErrorModel(MakeFlipper(sensor.layout.GetFormat()));
        const auto application = CreateObject<VdbSensorApplication>();
        application->Setup(target, MakeRamp(8, sensor.layout.GetWords()).GetValues());
        target->GetNode()->AddApplication(application);
        Simulator::Run();
    }

    /// It first waits until any part has a new sample.
    Bytes Read(const Bytes& pointer, uint32_t size) const
    {
        Simulator::Stop(MilliSeconds(20));
        Simulator::Run();
        const auto transfer = I2cTransfer::Read(target->GetI2cAddress(), size);
        if (!pointer.empty())
        {
            transfer->messages.insert(transfer->messages.begin(),
                                      {target->GetI2cAddress(), false, pointer, {}});
        }
        return Run(transfer)->messages.back().data;
    }
};

} // namespace ns3::vdb

#endif // VDB_SENSOR_SUPPORT_H
