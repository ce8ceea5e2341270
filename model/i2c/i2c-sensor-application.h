// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_SENSOR_APPLICATION_H
#define I2C_SENSOR_APPLICATION_H

#include "ns3/i2c-net-device.h"
#include "ns3/vdb-sensor-application.h"

namespace ns3
{

/**
 * @ingroup vdb
 * A VdbSensorApplication whose register is the attribute Register.
 */
class I2cSensorApplication : public VdbSensorApplication
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();
};

} // namespace ns3

#endif // I2C_SENSOR_APPLICATION_H
