// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_NET_DEVICE_H
#define I2C_NET_DEVICE_H

#include "ns3/i2c-transfer.h"
#include "ns3/vdb-bus-device.h"

#include <deque>

namespace ns3
{

class I2cChannel;

namespace vdb
{
class I2cWire;
}

/**
 * @ingroup vdb
 * A controller on an I2C bus, a target, or both.
 *
 * A device with an address is a target. The first byte written sets its register pointer, and its
 * callbacks run at the transfer's START.
 *
 * Packets in the trace sources are messages: the address byte, then the data.
 */
class I2cNetDevice : public VdbBusDevice
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    I2cNetDevice();
    ~I2cNetDevice() override;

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

    /**
     * Writes the packet to the Mac8Address `dest`, whose node receives it as protocol 0.
     *
     * @return false if the device is no controller, `dest` is no I2C address, the packet is larger
     *         than the MTU, the queue is full or the link is down
     */
    bool Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber) override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;

    bool IsController() const override;
    bool IsTarget() const override;

  private:
    friend class I2cChannel; ///< It runs the device's transfers

    void NotifyConstructionCompleted() override;
    void DoDispose() override;
    bool HasQueued() const override;
    VdbSensor::Framing DoSetSensor(const VdbSensor& sensor) override;

    /// @return the transfer that it waits to send, or is sending; or null
    I2cTransfer* GetNext() const;
    /// That transfer has lost arbitration.
    void NotifyLoss();
    /// That transfer has ended.
    void Complete(I2cTransfer::Status status);
    /// Takes or sends the data of a message. @return false if it refused a byte
    bool Serve(I2cMessage& message, vdb::I2cWire& wire);
    /// Sees a transfer that was on the bus; `isMine` if this device sent it.
    void Observe(const I2cTransfer& transfer, bool isMine);

    /// Setter of the attribute Address. @return whether it can be had
    bool SetAddressAttribute(uint8_t address);
    /// Fires a trace with each message that a transfer asks for.
    static void TraceRequest(const PacketTrace& trace, const I2cTransfer& transfer);
    /// Hands a packet from Send() to its target, if it got there.
    static void FinishSend(I2cNetDevice* sender,
                           Ptr<Packet> packet,
                           Ptr<const I2cTransfer> transfer);

    uint8_t m_address{0};                 ///< 0 for none
    bool m_isController{false};           ///< May submit transfers
    bool m_isConstructed{false};          ///< The attributes have their first values
    Time m_readStretch;                   ///< Before the first byte of a read
    Time m_byteStretch;                   ///< Before every data byte
    std::deque<Ptr<I2cTransfer>> m_queue; ///< The head is on the bus, or waits for it
    PacketTrace m_arbitrationLostTrace;   ///< To be tried again
};

} // namespace ns3

#endif // I2C_NET_DEVICE_H
