// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-transfer.h"

namespace ns3
{

Ptr<I2cTransfer>
I2cTransfer::Write(uint8_t address, std::vector<uint8_t> data)
{
    auto transfer = Create<I2cTransfer>();
    transfer->messages.push_back({address, false, std::move(data), {}});
    return transfer;
}

Ptr<I2cTransfer>
I2cTransfer::Read(uint8_t address, uint32_t bytes)
{
    auto transfer = Create<I2cTransfer>();
    transfer->messages.push_back({address, true, std::vector<uint8_t>(bytes), {}});
    return transfer;
}

Ptr<I2cTransfer>
I2cTransfer::ReadRegisters(uint8_t address, uint8_t firstRegister, uint32_t bytes)
{
    auto transfer = Write(address, {firstRegister});
    transfer->messages.push_back({address, true, std::vector<uint8_t>(bytes), {}});
    return transfer;
}

} // namespace ns3
