// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_POLLER_APPLICATION_H
#define SPI_POLLER_APPLICATION_H

#include "ns3/spi-net-device.h"
#include "ns3/vdb-poller-application.h"

namespace ns3
{

/**
 * @ingroup vdb
 * Reads samples from a target on an SPI bus. SpiHelper::InstallSensor() makes one.
 */
class SpiPollerApplication : public VdbPollerApplication
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /**
     * Says who reads whom. Call it before SetWords() or SetSensor().
     *
     * @throws VdbError unless they are the controller and a target of one bus
     */
    void SetDevices(Ptr<SpiNetDevice> controller, Ptr<SpiNetDevice> target);

  private:
    void DoInitialize() override;
    void DoDispose() override;
    VdbSensor::Framing GetFraming(const VdbSensor* sensor) const override;
    bool DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes) override;

    /// Takes the end of m_transfer.
    void Finish(Ptr<const SpiTransfer> transfer);

    Ptr<SpiNetDevice> m_controller; ///< Reads
    Ptr<SpiNetDevice> m_target;     ///< Is read
    Ptr<SpiTransfer> m_transfer;    ///< Used again for each read
};

} // namespace ns3

#endif // SPI_POLLER_APPLICATION_H
