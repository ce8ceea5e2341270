// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_DEVICE_H
#define VDB_BUS_DEVICE_H

#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-sensor.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3
{

class VdbBusChannel;

namespace vdb
{
class Target;
}

/**
 * @ingroup vdb
 * A controller or a target on a sensor bus of any kind.
 *
 * A target has 256 registers of a byte, and a pointer that advances with each byte, unless
 * SetSensor() describes it otherwise. Its callbacks run when a transfer starts, which is when a
 * sensor latches its sample.
 */
class VdbBusDevice : public NetDevice
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    ~VdbBusDevice() override;

    /// Given the first register, a buffer and its size, fills in the registers that it knows.
    using ReadCallback = Callback<void, uint8_t, uint8_t*, uint32_t>;
    /// Given the data of a write, returns how many of its bytes to accept.
    using WriteCallback = Callback<uint32_t, const std::vector<uint8_t>&>;

    /// @return the bus, or null
    Ptr<VdbBusChannel> GetBusChannel() const;
    /// @return whether the device may start transfers
    virtual bool IsController() const = 0;
    /// @return whether the device answers transfers
    virtual bool IsTarget() const = 0;

    /// Adds a source of register contents. Registers that none fills read as 0xFF.
    void AddReadCallback(ReadCallback callback);
    /// Sets what sees writes. Without one, a write that a sensor would act on throws VdbError.
    void SetWriteCallback(WriteCallback callback);

    /**
     * Makes the target behave as a described sensor. Errors then touch only the words of its
     * samples.
     *
     * @throws VdbError if the sensor cannot be on this bus, or the target has blocks or samples
     */
    void SetSensor(const VdbSensor& sensor);
    /// @return the description, or null
    const VdbSensor* GetSensor() const;

    /**
     * Sets the error model for every read, whose first byte begins a word. Blocks override it. On
     * a described sensor, it is for each field that has the table's word format and no model of
     * its own.
     */
    void SetReadErrorModel(Ptr<VdbErrorModel> model);
    /// @return the model from SetReadErrorModel(), or null
    Ptr<VdbErrorModel> GetReadErrorModel() const;

    /**
     * Declares registers that hold words. Once there is a block, errors touch only blocks.
     *
     * @param firstRegister where the first word begins
     * @param size how many registers
     * @param model their error model; null for none
     * @throws VdbError if the block overlaps another that it does not exactly replace, or the
     *         target is a described sensor
     */
    void SetRegisterBlock(uint8_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model);

    /**
     * Gives one field of a described sensor's samples its own error model.
     *
     * @param field the field's name
     * @param model its error model; null keeps the field exact
     * @throws VdbError if there is no such field of words, or the table is for other words
     */
    void SetFieldErrorModel(const std::string& field, Ptr<VdbErrorModel> model);

    /// @return the error models that can act on this target's reads, each once
    std::vector<Ptr<VdbErrorModel>> GetErrorModels() const;

    // Of NetDevice. There is no broadcast, multicast or ARP, and no source address on the wire.
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& dest,
                  uint16_t protocolNumber) override;
    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    bool SetMtu(const uint16_t mtu) override;
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address multicastGroup) const override;
    Address GetMulticast(Ipv6Address addr) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback cb) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback cb) override;
    bool SupportsSendFrom() const override;

  protected:
    /// A trace source of messages.
    using PacketTrace = TracedCallback<Ptr<const Packet>>;

    VdbBusDevice();

    /// @return the type, which has its parent, with the attributes MaxQueued and ReadErrorModel
    static TypeId AddDeviceAttributes(TypeId type);

    void DoInitialize() override;
    void DoDispose() override;

    /// Joins a bus. Throws VdbError if the device is on one. Call NotifyLinkChange() afterwards.
    void Join(Ptr<VdbBusChannel> channel);
    /// Tells the node that power came or went.
    void NotifyLinkChange();
    /// Tells the bus, if the device is still on one, that a transfer is queued.
    void RequestBus();
    /// @return the side of the device that answers
    const std::shared_ptr<vdb::Target>& GetTarget() const;
    /// Hands a packet from Send() to the target's node, and to promiscuous nodes on the bus.
    void Deliver(Ptr<Packet> packet, Ptr<VdbBusDevice> target) const;

    uint32_t m_maxQueued{0};           ///< Transfers, with the one on the bus
    PacketTrace m_macTxTrace;          ///< Queued
    PacketTrace m_macTxDropTrace;      ///< Refused or aborted
    PacketTrace m_macRxTrace;          ///< Data received
    PacketTrace m_phyTxBeginTrace;     ///< At the start
    PacketTrace m_phyTxEndTrace;       ///< At the end
    PacketTrace m_snifferTrace;        ///< Took part
    PacketTrace m_promiscSnifferTrace; ///< On the bus

  private:
    friend class VdbBusChannel;        ///< It gives the device its turn
    friend class VdbBusHelper;         ///< It asks how the target names its registers
    friend class VdbPollerApplication; ///< Likewise
    friend class VdbSensorApplication; ///< It fills the target's registers

    /// @return whether the device holds a transfer that has not ended
    virtual bool HasQueued() const = 0;
    /// Takes what this kind of bus needs from a description, or throws VdbError.
    /// @return how the first bytes of a transfer name a register
    virtual VdbSensor::Framing DoSetSensor(const VdbSensor& sensor) = 0;

    /// Passes a packet to the node.
    void Receive(Ptr<Packet> packet, Address from, Address to, PacketType type);
    /// Follows a change of error models. Throws VdbError if they break a CRC that is checked.
    void ChangeModels();
    /// @return the size of the attribute ErrorModels
    std::size_t GetNErrorModels() const;
    /// @return an item of the attribute ErrorModels
    Ptr<VdbErrorModel> GetErrorModel(std::size_t i) const;

    Ptr<Node> m_node;                      ///< The owner
    Ptr<VdbBusChannel> m_channel;          ///< The bus
    uint32_t m_ifIndex{0};                 ///< On the node
    uint16_t m_mtu{UINT16_MAX};            ///< For Send()
    std::shared_ptr<vdb::Target> m_target; ///< Registers and error models

    ReceiveCallback m_receiveCallback;               ///< The node's
    PromiscReceiveCallback m_promiscReceiveCallback; ///< The node's
    TracedCallback<> m_linkChangeCallbacks;          ///< Power came or went
};

} // namespace ns3

#endif // VDB_BUS_DEVICE_H
