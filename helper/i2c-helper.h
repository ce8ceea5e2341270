// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_HELPER_H
#define I2C_HELPER_H

#include "ns3/i2c-channel.h"
#include "ns3/i2c-energy-model.h"
#include "ns3/i2c-poller-application.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"
#include "ns3/vdb-trace.h"

#include <optional>
#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * Builds I2C buses, and what runs on them. Its functions throw VdbError for bad input.
 */
class I2cHelper : public PcapHelperForDevice, public AsciiTraceHelperForDevice
{
  public:
    I2cHelper();

    /// Sets an attribute of each I2cChannel that Install() makes.
    void SetChannelAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of each I2cNetDevice that Install() makes.
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);
    /// Sets the electrical side of each bus as a whole, in place of the channel's attributes.
    void SetLink(const VdbLink& link);

    /**
     * Builds one bus. Targets get the addresses from 0x48 to 0x77, and then from 0x08 on.
     *
     * @return a device for each controller, and after them one for each target
     */
    NetDeviceContainer Install(const NodeContainer& controllers,
                               const NodeContainer& targets) const;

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

    /// Makes the bus that a device is on drain an energy source. @return the model that does so
    static Ptr<I2cEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                                  Ptr<vdb::anyenergy::EnergySource> source);

    /// @return the bus that a device is on
    static Ptr<I2cChannel> GetChannel(Ptr<NetDevice> device);

    /// Dumps SCL and SDA of the bus that a device is on. The file appears at Simulator::Destroy().
    static void EnableVcd(const std::string& path, Ptr<NetDevice> device);

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> nd,
                            bool promiscuous,
                            bool explicitFilename) override;
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                             std::string prefix,
                             Ptr<NetDevice> nd,
                             bool explicitFilename) override;

    ObjectFactory m_channelFactory; ///< Makes channels
    ObjectFactory m_deviceFactory;  ///< Makes devices
    std::optional<VdbLink> m_link;  ///< From SetLink()
};

} // namespace ns3

#endif // I2C_HELPER_H
