// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_MESSAGES_H
#define I2C_WIRE_MESSAGES_H

#include "ns3/i2c-transfer.h"

namespace ns3::vdb
{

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

#endif // I2C_WIRE_MESSAGES_H
