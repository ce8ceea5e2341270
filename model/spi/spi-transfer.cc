// SPDX-License-Identifier: GPL-2.0-only

#include "spi-transfer.h"

namespace ns3
{

Ptr<SpiTransfer>
SpiTransfer::Write(uint8_t chipSelect, std::vector<uint8_t> bytes)
{
    auto transfer = Read(chipSelect, 0);
    transfer->command = std::move(bytes);
    return transfer;
}

Ptr<SpiTransfer>
SpiTransfer::Read(uint8_t chipSelect, uint32_t bytes)
{
    auto transfer = Create<SpiTransfer>();
    transfer->chipSelect = chipSelect;
    transfer->data.resize(bytes);
    return transfer;
}

Ptr<SpiTransfer>
SpiTransfer::ReadRegisters(uint8_t chipSelect, uint8_t command, uint32_t bytes)
{
    auto transfer = Read(chipSelect, bytes);
    transfer->command.push_back(command);
    return transfer;
}

} // namespace ns3
