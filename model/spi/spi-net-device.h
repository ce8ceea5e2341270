// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_NET_DEVICE_H
#define SPI_NET_DEVICE_H

#include "ns3/spi-transfer.h"
#include "ns3/vdb-bus-device.h"

#include <deque>

namespace ns3
{

class SpiChannel;

/**
 * @ingroup vdb
 * The controller or a target on an SPI bus.
 *
 * A target with no description takes one command byte, whose top bit marks a read and whose other
 * bits name a register. With the attribute CommandBytes at 0 it is a bare converter: every read
 * starts at register 0.
 *
 * Its trace sources give a packet for a transfer's command, and one for its data. The first byte of
 * each is twice the chip select, plus 1 for data.
 */
class SpiNetDevice : public VdbBusDevice
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Joins a bus as its controller. Throws VdbError if it has one, or the device is on a bus.
    void AttachController(Ptr<SpiChannel> channel);
    /// Joins a bus as a target, with the next chip select. Throws VdbError if it cannot.
    void AttachTarget(Ptr<SpiChannel> channel);

    /// @return the bus, or null
    Ptr<SpiChannel> GetSpiChannel() const;
    /// @return a target's number on its bus, from 0; SpiChannel::MAX_TARGETS for a controller
    uint8_t GetChipSelect() const;
    /// @return the mode in which a target is clocked: the channel's, unless its sensor needs
    /// another
    uint32_t GetMode() const;

    /**
     * Queues a transfer on a controller.
     *
     * @return false if the queue is full or the bus has no power
     * @throws VdbError if the transfer is pending or empty, there is no such target, or the target
     *         would not take its command as the start of a read
     */
    bool Submit(Ptr<SpiTransfer> transfer);

    bool IsController() const override;
    bool IsTarget() const override;

    /// Writes the packet's bytes to the target whose chip select is the Mac8Address `dest`.
    bool Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber) override;
    /// The chip select comes from the wiring, so any other address is fatal.
    void SetAddress(Address address) override;
    /// @return the chip select, as a Mac8Address
    Address GetAddress() const override;

  private:
    friend class SpiChannel; ///< It runs the device's transfers

    /// What a device is on its bus.
    enum class Role
    {
        NONE,
        CONTROLLER,
        TARGET
    };

    void DoDispose() override;
    bool HasQueued() const override;
    VdbSensor::Framing DoSetSensor(const VdbSensor& sensor) override;

    /// Throws VdbError unless a transfer can be queued.
    void Validate(const SpiTransfer& transfer) const;
    /// Traces a transfer that went through on the bus.
    void Observe(const SpiTransfer& transfer) const;
    /// Ends the first transfer in the queue.
    void Complete(SpiTransfer::Status status);
    /// Setter of the attribute CommandBytes. @return false on a described sensor
    bool SetCommandBytes(uint32_t bytes);
    /// @return the attribute CommandBytes
    uint32_t GetCommandBytes() const;
    /// Fires a trace source for a transfer's command, if it has one, and for its data if asked.
    static void Trace(const PacketTrace& trace, const SpiTransfer& transfer, bool hasData);
    /// Hands a packet from Send() on, if its transfer went through.
    static void DeliverSent(SpiNetDevice* sender,
                            Ptr<Packet> packet,
                            Ptr<const SpiTransfer> transfer);

    Role m_role{Role::NONE};              ///< On its bus
    uint8_t m_chipSelect{0};              ///< Likewise
    uint8_t m_commandReply{0};            ///< On MISO during a command
    std::deque<Ptr<SpiTransfer>> m_queue; ///< The first may be on the bus
};

} // namespace ns3

#endif // SPI_NET_DEVICE_H
