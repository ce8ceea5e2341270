// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-energy-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cEnergyModel);

TypeId
I2cEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cEnergyModel")
                            .SetParent<VdbBusEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cEnergyModel>();
    return tid;
}

} // namespace ns3
