// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_APPLICATIONS_H
#define I2C_APPLICATIONS_H

#include "ns3/i2c-net-device.h"
#include "ns3/vdb-poller-application.h"
#include "ns3/vdb-sensor-application.h"

#include <vector>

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

/**
 * @ingroup vdb
 * A VdbPollerApplication on I2C. It writes a register's number, and reads after a repeated START.
 */
class I2cPollerApplication : public VdbPollerApplication
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

  private:
    void DoDispose() override;
    bool DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes) override;

    /// Takes the result of a transfer.
    void Finish(Ptr<const I2cTransfer> transfer);

    Ptr<I2cTransfer> m_transfer{Create<I2cTransfer>()}; ///< Used again and again
};

} // namespace ns3

#endif // I2C_APPLICATIONS_H
