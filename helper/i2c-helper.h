// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_HELPER_H
#define I2C_HELPER_H

#include "ns3/i2c-channel.h"
#include "ns3/i2c-energy-model.h"
#include "ns3/i2c-poller-application.h"
#include "ns3/vdb-bus-helper.h"

#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * Builds I2C buses, and what runs on them. Its functions throw VdbError for bad input.
 */
class I2cHelper : public VdbBusHelper, public PcapHelperForDevice
{
  public:
    I2cHelper();

    /**
     * Builds one bus. Targets get the addresses from 0x48 to 0x77, and then from 0x08 on.
     *
     * @return a device for each controller, and after them one for each target
     */
    NetDeviceContainer Install(const NodeContainer& controllers,
                               const NodeContainer& targets) const override;

    /**
     * Puts a sensor application on a target and a poller that reads it on a controller. Both start
     * at time 0.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param trace the samples
     * @param rateHz reads a second; refused if the bus could not carry even these alone
     * @param samples how many reads, going round the trace; 0 means the whole trace once
     * @param firstRegister where a sample lies in the target
     * @return the poller, whose traces tell what was sent and received
     */
    static Ptr<I2cPollerApplication> InstallSensor(Ptr<NetDevice> controller,
                                                   Ptr<NetDevice> target,
                                                   const VdbTrace& trace,
                                                   double rateHz,
                                                   uint64_t samples = 0,
                                                   uint8_t firstRegister = 0);

    /**
     * Likewise for a described sensor, whose address the target takes. A word of its samples is
     * read for each of the trace's columns.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param sensor the description
     * @param trace the samples
     * @param options how they are read
     * @return the poller
     */
    static Ptr<I2cPollerApplication> InstallSensor(Ptr<NetDevice> controller,
                                                   Ptr<NetDevice> target,
                                                   const VdbSensor& sensor,
                                                   const VdbTrace& trace,
                                                   const VdbReadOptions& options = {});

    /// Makes the bus that a device is on drain an energy source. @return the model that does so
    static Ptr<I2cEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                                  Ptr<vdb::anyenergy::EnergySource> source);

    /// @return the bus that a device is on
    static Ptr<I2cChannel> GetChannel(Ptr<NetDevice> device);

    /// Dumps SCL and SDA.
    void WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const override;
    void WritePcap(std::ostream& out, Ptr<VdbBusChannel> channel) const override;

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> nd,
                            bool promiscuous,
                            bool explicitFilename) override;
    Describer GetDescriber() const override;
};

} // namespace ns3

#endif // I2C_HELPER_H
