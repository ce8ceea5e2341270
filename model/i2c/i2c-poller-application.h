// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_POLLER_APPLICATION_H
#define I2C_POLLER_APPLICATION_H

#include "ns3/i2c-net-device.h"
#include "ns3/vdb-poller-application.h"

#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * A VdbPollerApplication on I2C. It writes a register's number, and reads after a repeated START.
 */
class I2cPollerApplication : public VdbPollerApplication
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /**
     * Does SetTarget() and SetWords().
     *
     * @param device the controller, on this application's node
     * @param address the target's
     * @param format the words
     * @param wordsPerSample how many words a read takes
     */
    void Setup(Ptr<I2cNetDevice> device,
               uint8_t address,
               const VdbWordFormat& format,
               uint32_t wordsPerSample);

    /// Sets the controller, on this application's node, and the address that it reads.
    void SetTarget(Ptr<I2cNetDevice> device, uint8_t address);

  private:
    void DoDispose() override;
    VdbSensor::Framing GetFraming(const VdbSensor* sensor) const override;
    bool DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes) override;

    /// Takes the result of a transfer.
    void Finish(Ptr<const I2cTransfer> transfer);

    Ptr<I2cNetDevice> m_device;  ///< The controller
    uint8_t m_address{0};        ///< The target's
    Ptr<I2cTransfer> m_transfer; ///< Used again and again
};

} // namespace ns3

#endif // I2C_POLLER_APPLICATION_H
