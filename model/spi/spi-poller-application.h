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

  private:
    void DoDispose() override;
    bool DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes) override;

    /// Takes the end of m_transfer.
    void Finish(Ptr<const SpiTransfer> transfer);

    Ptr<SpiTransfer> m_transfer{Create<SpiTransfer>()}; ///< Used again for each read
};

} // namespace ns3

#endif // SPI_POLLER_APPLICATION_H
