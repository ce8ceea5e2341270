// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_TRANSFER_H
#define I2C_TRANSFER_H

#include "ns3/callback.h"
#include "ns3/nstime.h"
#include "ns3/ptr.h"
#include "ns3/simple-ref-count.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * The part of a transfer from one START to the next, or to the STOP.
 */
struct I2cMessage
{
    uint8_t address{0}; ///< The target's seven bits
    bool isRead{false}; ///< The target sends the data
    /// To write; or as many bytes as to read, which receive the result. Words under a nested table
    /// are restored here, and I2cTransfer::wire has them as they arrived.
    std::vector<uint8_t> data;
    std::vector<uint8_t> sent; ///< After a read: what the target sent, before any errors
};

/**
 * @ingroup vdb
 * A byte as it was on the wire, errors included.
 */
struct I2cWireByte
{
    int64_t offsetNs; ///< From the transfer's START to this byte's first slot
    uint8_t value;    ///< For an address, with the R/W bit
    bool isAddress;   ///< It follows a START or a repeated START
    bool isAcked;     ///< ACK, not NACK
    /// How much the rate termination shortened SCL's low phase for each bit, in the order sent
    std::array<int32_t, 8> savedNs{};
    uint8_t cut{0}; ///< The bits for whose whole slot a table had the switch open
};

/**
 * @ingroup vdb
 * Everything that a controller does between a START and a STOP. Submit it to an I2cNetDevice,
 * which fills in the results. It may be submitted again once it has ended.
 */
struct I2cTransfer : public SimpleRefCount<I2cTransfer>
{
    /// How a transfer stands.
    enum class Status
    {
        NEW,          ///< Never submitted
        PENDING,      ///< Queued, or on the bus
        DONE,         ///< All messages went through
        ADDRESS_NACK, ///< No target answered an address; the STOP followed at once
        DATA_NACK,    ///< The target refused a byte; the STOP followed at once
        ABORTED       ///< The bus lost power, or a device that took part was disposed of
    };

    /// Signature of the channel's "Transfer" trace.
    using TracedCallback = void (*)(Ptr<const I2cTransfer> transfer);

    /// @return a transfer that writes bytes; by convention the first is a register's number
    static Ptr<I2cTransfer> Write(uint8_t address, std::vector<uint8_t> data);
    /// @return a transfer that reads from the target's present register on
    static Ptr<I2cTransfer> Read(uint8_t address, uint32_t bytes);
    /// @return a transfer that writes a register's number, then reads after a repeated START
    static Ptr<I2cTransfer> ReadRegisters(uint8_t address, uint8_t firstRegister, uint32_t bytes);

    std::vector<I2cMessage> messages;            ///< A repeated START lies between each two
    Callback<void, Ptr<const I2cTransfer>> done; ///< If set, called when the transfer has ended

    Status status{Status::NEW};    ///< Result: how it stands
    Time start;                    ///< Result: when its START was
    Time duration;                 ///< Result: from the START to the STOP
    uint32_t controller{0};        ///< Result: the index, on the channel, of its controller
    std::vector<I2cWireByte> wire; ///< Result: what a logic analyser would have decoded
};

} // namespace ns3

#endif // I2C_TRANSFER_H
