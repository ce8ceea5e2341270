// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_SENSOR_FIT_H
#define I2C_SENSOR_FIT_H

#include "../base/vdb-text.h"

#include "ns3/vdb-sensor.h"

namespace ns3::vdb
{

/// The I2C side of a sensor. Throws if it has none, or does not take so fast a clock.
inline const VdbSensor::I2c&
RequireI2c(const VdbSensor& sensor, double clockHz = 0)
{
    if (!sensor.i2c)
    {
        Fail(sensor.name, " has no I2C interface");
    }
    if (clockHz > sensor.i2c->mostClockHz)
    {
        Fail("the clock is ",
             FormatSi(clockHz, "Hz"),
             ", but ",
             sensor.name,
             " takes at most ",
             FormatSi(sensor.i2c->mostClockHz, "Hz"),
             " on I2C");
    }
    return *sensor.i2c;
}

} // namespace ns3::vdb

#endif // I2C_SENSOR_FIT_H
