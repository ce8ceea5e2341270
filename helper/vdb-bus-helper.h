// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_HELPER_H
#define VDB_BUS_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"
#include "ns3/vdb-bus-channel.h"
#include "ns3/vdb-bus-energy-model.h"
#include "ns3/vdb-error.h"
#include "ns3/vdb-poller-application.h"
#include "ns3/vdb-sensor-application.h"
#include "ns3/vdb-trace.h"

#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * How a sensor is read.
 */
struct VdbReadOptions
{
    /// What makes a sensor take its next sample, and the controller read.
    enum class Timing
    {
        ON_READ,   ///< Each read takes the next samples of the trace, whenever it comes
        POLLED,    ///< The sensor samples at its own rate, and a timer polls it
        DATA_READY ///< The sensor samples at its own rate, and its signal starts each read
    };

    double rateHz{100};             ///< Samples a second, whatever the burst
    uint64_t samples{0};            ///< How many, going round the trace; 0 means the trace once
    uint32_t burst{1};              ///< Samples a poll; above 1 they come from the FIFO
    Timing timing{Timing::ON_READ}; ///< Who keeps time
    uint8_t firstRegister{0};       ///< Where a sample lies in a target with no description
};

/**
 * @ingroup vdb
 * The two applications that VdbBusHelper::InstallApplications() makes.
 */
struct VdbSensorApplications
{
    Ptr<VdbSensorApplication> sensor; ///< On the target
    Ptr<VdbPollerApplication> poller; ///< On the controller
};

/**
 * @ingroup vdb
 * What the helpers of all sensor buses share. Its functions throw VdbError for bad input.
 */
class VdbBusHelper : public AsciiTraceHelperForDevice
{
  public:
    /// @return a helper for the link's kind of bus, with that link set
    static std::unique_ptr<VdbBusHelper> Create(const VdbLink& link);

    /// Sets an attribute of each channel that Install() makes.
    void SetChannelAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of each device that Install() makes.
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);
    /// Sets the electrical side of each bus as a whole. SetChannelAttribute() may change it
    /// afterwards, but must not come first, since this would replace what it set.
    void SetLink(const VdbLink& link);
    /// Keeps Install() from warning of VdbLink::GetWarnings(), for a bus that is meant to be so.
    void DisableLinkWarnings();

    /// Builds one bus. @return a device for each controller, and after them one for each target
    virtual NetDeviceContainer Install(const NodeContainer& controllers,
                                       const NodeContainer& targets) const = 0;

    /**
     * Puts a sensor application on a target, and a poller that reads it on a controller. Both
     * start at time 0. A rate that the sensor cannot give, or the bus carry even alone, is refused.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param sensor the target's description, of which a word is read for each of the trace's
     *        columns; without one, the words lie in plain registers
     * @param trace the samples
     * @param options how they are read
     * @return the applications
     */
    static VdbSensorApplications InstallApplications(Ptr<NetDevice> controller,
                                                     Ptr<NetDevice> target,
                                                     const std::optional<VdbSensor>& sensor,
                                                     const VdbTrace& trace,
                                                     const VdbReadOptions& options);

    /// Makes the bus that a device is on drain an energy source. @return the model that does so
    static Ptr<VdbBusEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                                     Ptr<vdb::anyenergy::EnergySource> source);

    /// @return the bus that a device is on
    static Ptr<VdbBusChannel> GetChannel(Ptr<NetDevice> device);

    /// Dumps the lines of the bus that a device is on. The file appears at Simulator::Destroy();
    /// it is a fatal error if it cannot be written whole.
    static void EnableVcd(const std::string& path, Ptr<NetDevice> device);

    /// Dumps a bus's lines to a stream, which must last while the simulation runs.
    virtual void WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const = 0;
    /// Likewise for all its messages, in pcap's format. Throws if pcap does not know the bus.
    virtual void WritePcap(std::ostream& out, Ptr<VdbBusChannel> channel) const;

  protected:
    /// @param channel the type of the channels to make
    /// @param device the type of the devices
    VdbBusHelper(TypeId channel, TypeId device);

    /// @return a new channel with a valid link
    Ptr<VdbBusChannel> CreateChannel() const;
    /// @return a new device, on no node yet
    Ptr<VdbBusDevice> CreateDevice() const;

  private:
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                             std::string prefix,
                             Ptr<NetDevice> nd,
                             bool explicitFilename) override;

    ObjectFactory m_channelFactory; ///< Makes channels
    ObjectFactory m_deviceFactory;  ///< Makes devices
    std::optional<VdbLink> m_link;  ///< From SetLink()
    /// From SetChannelAttribute(), to lay over that link
    std::vector<std::pair<std::string, Ptr<AttributeValue>>> m_channelAttributes;
    bool m_warnsOfLink{true}; ///< Until DisableLinkWarnings()
};

/**
 * @ingroup vdb
 * The functions of a VdbBusHelper that give the classes of its own kind of bus.
 *
 * @tparam BusChannel the bus's channel
 * @tparam Poller its poller
 */
template <typename BusChannel, typename Poller>
class VdbTypedBusHelper : public VdbBusHelper
{
  public:
    /**
     * InstallApplications() for a target with no description.
     *
     * @param controller the device that reads
     * @param target the device that serves the trace
     * @param trace the samples
     * @param rateHz reads a second
     * @param samples how many reads, going round the trace; 0 means the whole trace once
     * @param firstRegister where a sample lies in the target; on SPI, up to 127
     * @return the poller, whose traces tell what was sent and received
     */
    static Ptr<Poller> InstallSensor(Ptr<NetDevice> controller,
                                     Ptr<NetDevice> target,
                                     const VdbTrace& trace,
                                     double rateHz,
                                     uint64_t samples = 0,
                                     uint8_t firstRegister = 0)
    {
        VdbReadOptions options{rateHz, samples};
        options.firstRegister = firstRegister;
        return InstallSensor(controller, target, std::nullopt, trace, options);
    }

    /// InstallApplications(), with the same parameters. @return the poller
    static Ptr<Poller> InstallSensor(Ptr<NetDevice> controller,
                                     Ptr<NetDevice> target,
                                     const std::optional<VdbSensor>& sensor,
                                     const VdbTrace& trace,
                                     const VdbReadOptions& options = {})
    {
        GetChannel(controller);
        return StaticCast<Poller>(
            InstallApplications(controller, target, sensor, trace, options).poller);
    }

    /// @return the bus that a device is on
    static Ptr<BusChannel> GetChannel(Ptr<NetDevice> device)
    {
        return ToOwn(VdbBusHelper::GetChannel(device));
    }

  protected:
    using VdbBusHelper::VdbBusHelper;

    /// @return the bus, which must be of this kind
    static Ptr<BusChannel> ToOwn(Ptr<VdbBusChannel> channel)
    {
        if (const auto own = DynamicCast<BusChannel>(channel))
        {
            return own;
        }
        throw VdbError("the bus is no " + BusChannel::GetTypeId().GetName());
    }
};

} // namespace ns3

#endif // VDB_BUS_HELPER_H
