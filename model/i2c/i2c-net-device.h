// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_NET_DEVICE_H
#define I2C_NET_DEVICE_H

#include "ns3/i2c-transfer.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-error-model.h"

#include <deque>
#include <memory>
#include <vector>

namespace ns3
{

class I2cChannel;

namespace vdb
{
class Target;
struct Wire;
} // namespace vdb

/**
 * @ingroup vdb
 * A controller on an I2C bus, a target, or both.
 *
 * A device with an address is a target with 256 registers: the first byte written sets its
 * register pointer, and each later byte, written or read, advances it. A target's callbacks run
 * at the transfer's START, which is when a sensor latches its sample.
 *
 * Packets in the trace sources are messages: the address byte, then the data.
 */
class I2cNetDevice : public NetDevice
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    I2cNetDevice();
    ~I2cNetDevice() override;

    /// Given the first register, a buffer and its size, fills in the registers that it knows.
    using ReadCallback = Callback<void, uint8_t, uint8_t*, uint32_t>;
    /// Given the data of a write, returns how many of its bytes to ACK.
    using WriteCallback = Callback<uint32_t, const std::vector<uint8_t>&>;

    /// Joins a bus. Throws VdbError if the device is on one, or its address is taken there.
    void Attach(Ptr<I2cChannel> channel);
    /// @return the bus, or null
    Ptr<I2cChannel> GetI2cChannel() const;

    /// Sets the seven-bit address, or 0 for none. Throws VdbError if it is reserved or taken.
    void SetI2cAddress(uint8_t address);
    /// @return the seven-bit address, or 0
    uint8_t GetI2cAddress() const;

    /**
     * Queues a transfer. If it loses arbitration, it is tried again until it has the bus.
     *
     * @return false, with no callback, if the queue is full or the link is down
     * @throws VdbError if the device is no controller, or the transfer is malformed or pending
     */
    bool Submit(Ptr<I2cTransfer> transfer);

    /// Adds a source of register contents. Registers that none fills read as 0xFF.
    void AddReadCallback(ReadCallback callback);
    /// Sets what sees writes. Without one, every byte is accepted.
    void SetWriteCallback(WriteCallback callback);

    /// Sets the error model for every read, whose first byte begins a word. Blocks override it.
    void SetReadErrorModel(Ptr<VdbErrorModel> model);

    /**
     * Declares registers that hold words. Once there is a block, errors touch only blocks.
     *
     * @param firstRegister where the first word begins
     * @param size how many registers
     * @param model their error model; null for none
     * @throws VdbError if the block overlaps another that it does not exactly replace
     */
    void SetRegisterBlock(uint8_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model);

    /// @return the error models that can act on this target's reads
    std::vector<Ptr<VdbErrorModel>> GetErrorModels() const;

    /// Writes the packet to the Mac8Address `dest`, whose node receives it as protocol 0.
    bool Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber) override;

    // The rest of NetDevice. There is no broadcast, multicast or ARP.
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& dest,
                  uint16_t protocolNumber) override;
    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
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

  private:
    friend class I2cChannel;
    friend class I2cSensorApplication;

    /// A trace source of messages.
    using PacketTrace = TracedCallback<Ptr<const Packet>>;

    void DoDispose() override;

    /// Getter of the attribute ReadErrorModel.
    Ptr<VdbErrorModel> GetReadErrorModel() const;
    /// As a target, takes or sends the data of a message. @return false if it refused a byte
    bool Serve(I2cMessage& message, const vdb::Wire& wire);
    /// As a controller, ends the transfer at the head of the queue.
    void Complete(I2cTransfer::Status status);
    /// Fires the traces for a transfer that was on the bus; `isMine` if this device sent it.
    void Observe(const I2cTransfer& transfer, bool isMine);
    /// Fires a trace with each message that a transfer asks for.
    static void TraceRequest(const PacketTrace& trace, const I2cTransfer& transfer);
    /// Hands a packet from Send() to its target, if it got there.
    static void Deliver(I2cNetDevice* sender, Ptr<Packet> packet, Ptr<const I2cTransfer> transfer);
    /// Passes a packet to the node.
    void Receive(Ptr<Packet> packet, Address from);

    Ptr<Node> m_node;                      ///< The owner
    Ptr<I2cChannel> m_channel;             ///< The bus
    uint32_t m_ifIndex{0};                 ///< On the node
    uint16_t m_mtu{UINT16_MAX};            ///< For Send()
    uint8_t m_address{0};                  ///< 0 for none
    bool m_isController{false};            ///< May submit transfers
    uint32_t m_maxQueued{0};               ///< Transfers, with the one on the bus
    Time m_readStretch;                    ///< Before the first byte of a read
    Time m_byteStretch;                    ///< Before every data byte
    std::deque<Ptr<I2cTransfer>> m_queue;  ///< The head is on the bus, or waits for it
    std::shared_ptr<vdb::Target> m_target; ///< Registers and error models

    ReceiveCallback m_receiveCallback;               ///< The node's
    PromiscReceiveCallback m_promiscReceiveCallback; ///< The node's
    TracedCallback<> m_linkChangeCallbacks;          ///< Power came or went

    PacketTrace m_macTxTrace;           ///< Queued
    PacketTrace m_macTxDropTrace;       ///< Refused or aborted
    PacketTrace m_macRxTrace;           ///< Data received
    PacketTrace m_phyTxBeginTrace;      ///< At the START
    PacketTrace m_phyTxEndTrace;        ///< At the STOP
    PacketTrace m_arbitrationLostTrace; ///< To be tried again
    PacketTrace m_snifferTrace;         ///< Took part
    PacketTrace m_promiscSnifferTrace;  ///< On the bus
};

} // namespace ns3

#endif // I2C_NET_DEVICE_H
