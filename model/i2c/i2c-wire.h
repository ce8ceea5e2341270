// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_H
#define I2C_WIRE_H

#include "../bus/vdb-tabled-words.h"
#include "../circuit/vdb-i2c-meter.h"

#include "ns3/i2c-transfer.h"

namespace ns3::vdb
{

/// Where the bytes of one transfer go as they are sent: into its record, and through the meter.
class I2cWire final : public Wire
{
  public:
    /// The meter must outlive it.
    I2cWire(I2cMeter& meter, std::vector<I2cWireByte>& bytes);

    /// A START or a repeated START, and an address.
    void Open(uint8_t addressByte, bool isAcked);
    /// The data of a write, up to the first byte that was refused.
    void SendWrite(const I2cMessage& write, uint32_t accepted, int64_t byteStretchNs);
    /// Makes a target's answer go into this read.
    void BeginRead(const I2cMessage& read, int64_t readStretchNs, int64_t byteStretchNs);

    void SendPlain(uint32_t first, uint32_t end) override;
    void SendWords(const WordDriver& driver,
                   uint32_t wordBytes,
                   uint32_t first,
                   uint32_t end,
                   const uint8_t* drawn,
                   const uint8_t* arrived) override;

  private:
    /// Records a byte of the read that is about to pass the meter, after any stretch.
    /// Returns whether the controller acknowledges it.
    bool RecordRead(uint32_t byte, uint8_t value, uint8_t cut);

    I2cMeter& m_meter;
    std::vector<I2cWireByte>& m_bytes;
    const I2cMessage* m_read{nullptr};
    int64_t m_readStretchNs{0};
    int64_t m_byteStretchNs{0};
};

/// Calls `visit(address, bytes)` for each message that was on the wire; `address` is its first
/// I2cWireByte, and `bytes` are the values of all of them.
template <typename Visitor>
void
VisitWireMessages(const I2cTransfer& transfer, const Visitor& visit)
{
    for (auto byte = transfer.wire.begin(); byte != transfer.wire.end();)
    {
        const I2cWireByte& address = *byte;
        std::vector<uint8_t> bytes;
        do
        {
            bytes.push_back(byte->value);
            ++byte;
        } while (byte != transfer.wire.end() && !byte->isAddress);
        visit(address, bytes);
    }
}

/// The byte that opens a message: the address, then the R/W bit.
inline uint8_t
GetAddressByte(const I2cMessage& message)
{
    return message.address << 1 | (message.isRead ? 1 : 0);
}

} // namespace ns3::vdb

#endif // I2C_WIRE_H
