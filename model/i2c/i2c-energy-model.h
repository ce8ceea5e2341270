// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_ENERGY_MODEL_H
#define I2C_ENERGY_MODEL_H

#include "ns3/i2c-channel.h"
#include "ns3/vdb-bus-energy-model.h"

namespace ns3
{

/**
 * @ingroup vdb
 * The VdbBusEnergyModel that I2cHelper makes.
 */
class I2cEnergyModel : public VdbBusEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();
};

} // namespace ns3

#endif // I2C_ENERGY_MODEL_H
