// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_HELPER_H
#define I2C_HELPER_H

#include "ns3/i2c-applications.h"
#include "ns3/i2c-channel.h"
#include "ns3/vdb-bus-helper.h"

#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * Builds I2C buses, and what runs on them. Its functions throw VdbError for bad input.
 */
class I2cHelper : public VdbTypedBusHelper<I2cChannel, I2cPollerApplication>,
                  public PcapHelperForDevice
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

    /// Makes the bus that a device is on drain an energy source. @return the model that does so
    static Ptr<I2cEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                                  Ptr<vdb::anyenergy::EnergySource> source);

    /// Dumps SCL and SDA.
    void WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const override;
    void WritePcap(std::ostream& out, Ptr<VdbBusChannel> channel) const override;

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> nd,
                            bool promiscuous,
                            bool explicitFilename) override;
};

} // namespace ns3

#endif // I2C_HELPER_H
