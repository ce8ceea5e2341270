// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-sensor-application.h"

#include "ns3/uinteger.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cSensorApplication);

TypeId
I2cSensorApplication::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cSensorApplication")
                            .SetParent<VdbSensorApplication>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cSensorApplication>()
                            .AddAttribute("Register",
                                          "The register at which a sample of plain words begins.",
                                          UintegerValue(0),
                                          MakeUintegerAccessor(&VdbSensorApplication::SetRegister,
                                                               &VdbSensorApplication::GetRegister),
                                          MakeUintegerChecker<uint8_t>());
    return tid;
}

} // namespace ns3
