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
class SpiHelper : public VdbBusHelper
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

    /**
     * Puts a sensor application on a target and a poller that reads it on the controller. Both
     * start at time 0.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param trace the samples
     * @param rateHz reads a second; refused if the bus could not carry even these alone
     * @param samples how many reads, going round the trace; 0 means the whole trace once
     * @param firstRegister where a sample lies in the target, up to 127
     * @return the poller, whose traces tell what was sent and received
     */
    static Ptr<SpiPollerApplication> InstallSensor(Ptr<NetDevice> controller,
                                                   Ptr<NetDevice> target,
                                                   const VdbTrace& trace,
                                                   double rateHz,
                                                   uint64_t samples = 0,
                                                   uint8_t firstRegister = 0);

    /**
     * Likewise for a described sensor. A word of its samples is read for each of the trace's
     * columns.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param sensor the description
     * @param trace the samples
     * @param options how they are read
     * @return the poller
     */
    static Ptr<SpiPollerApplication> InstallSensor(Ptr<NetDevice> controller,
                                                   Ptr<NetDevice> target,
                                                   const VdbSensor& sensor,
                                                   const VdbTrace& trace,
                                                   const VdbReadOptions& options = {});

    /// @return the bus that a device is on
    static Ptr<SpiChannel> GetChannel(Ptr<NetDevice> device);

    /// Dumps SCLK, MOSI, MISO and CS. With several targets, the chip selects are CS0, CS1 and so
    /// on.
    void WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const override;

  private:
    Describer GetDescriber() const override;
};

} // namespace ns3

#endif // SPI_HELPER_H
