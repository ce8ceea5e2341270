// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_TRANSFER_H
#define SPI_TRANSFER_H

#include "ns3/callback.h"
#include "ns3/nstime.h"
#include "ns3/ptr.h"
#include "ns3/simple-ref-count.h"

#include <cstdint>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Everything that happens while one target's CS is low: the controller sends a command, and then
 * reads data while it holds MOSI low. Submit it to an SpiNetDevice, which fills in the results. It
 * may be submitted again once it has ended.
 */
struct SpiTransfer : public SimpleRefCount<SpiTransfer>
{
    /// How a transfer stands. SPI has no acknowledgements, so a target cannot make one fail.
    enum class Status
    {
        NEW,     ///< Never submitted
        PENDING, ///< Queued, or on the bus
        DONE,    ///< It went through
        ABORTED  ///< The bus lost power, or a device that took part was disposed of
    };

    /// Signature of the channel's "Transfer" trace.
    using TracedCallback = void (*)(Ptr<const SpiTransfer> transfer);

    /// @return a transfer that only sends bytes; by convention the first is a register's number
    static Ptr<SpiTransfer> Write(uint8_t chipSelect, std::vector<uint8_t> bytes);
    /// @return a transfer that only reads, as from a converter that takes no command
    static Ptr<SpiTransfer> Read(uint8_t chipSelect, uint32_t bytes);
    /// @return a transfer that sends one byte, such as 0x80 plus a register's number, and then
    /// reads
    static Ptr<SpiTransfer> ReadRegisters(uint8_t chipSelect, uint8_t command, uint32_t bytes);

    uint8_t chipSelect{0};        ///< Which target
    std::vector<uint8_t> command; ///< To send on MOSI; may be empty
    std::vector<uint8_t> data;    ///< As many bytes as to read, which receive the result
    Callback<void, Ptr<const SpiTransfer>> done; ///< If set, called when the transfer has ended

    Status status{Status::NEW}; ///< Result: how it stands
    std::vector<uint8_t> sent;  ///< Result: what the target sent as data, before any errors
    uint8_t reply{0};           ///< Result: what it sent during each byte of the command
    uint32_t mode{0};           ///< Result: the SPI mode in which it was clocked
    Time start;                 ///< Result: when CS fell
    Time duration;              ///< Result: how long CS was low
    /// Result: the data as it was read, if a nested table has restored words in `data`; else empty
    std::vector<uint8_t> unrestored;

    /// @return the data as it was read on MISO
    const std::vector<uint8_t>& GetWireData() const
    {
        return unrestored.empty() ? data : unrestored;
    }
};

} // namespace ns3

#endif // SPI_TRANSFER_H
