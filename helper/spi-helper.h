// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_HELPER_H
#define SPI_HELPER_H

#include "ns3/spi-channel.h"
#include "ns3/spi-poller-application.h"
#include "ns3/vdb-bus-helper.h"

namespace ns3
{

/**
 * @ingroup vdb
 * Builds SPI buses, and what runs on them. Its functions throw VdbError for bad input.
 */
class SpiHelper : public VdbTypedBusHelper<SpiChannel, SpiPollerApplication>
{
  public:
    SpiHelper();

    /**
     * Builds one bus. Targets get the chip selects 0, 1 and so on.
     *
     * @param controllers exactly one node
     * @param targets a node for each target
     * @return the controller's device, and after it one for each target
     */
    NetDeviceContainer Install(const NodeContainer& controllers,
                               const NodeContainer& targets) const override;

    /// Dumps SCLK, MOSI, MISO and CS. With several targets, the chip selects are CS0, CS1 and so
    /// on.
    void WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const override;
};

} // namespace ns3

#endif // SPI_HELPER_H
