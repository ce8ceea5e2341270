// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_TARGET_H
#define I2C_TARGET_H

#include "i2c-register-block.h"

#include "ns3/i2c-net-device.h"

namespace ns3::vdb
{

/// The side of an I2cNetDevice that answers: a register pointer, callbacks and error models.
class Target
{
  public:
    Target();

    void AddReadCallback(I2cNetDevice::ReadCallback callback);
    void SetWriteCallback(I2cNetDevice::WriteCallback callback);

    /// Replaces a block of the same registers. Throws if it overlaps another.
    void SetBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model);
    /// Sets the model that covers every read while there are no blocks.
    void SetReadModel(Ptr<VdbErrorModel> model);
    Ptr<VdbErrorModel> GetReadModel() const;
    /// The models that can act on a read.
    std::vector<Ptr<VdbErrorModel>> GetModels() const;

    /// Throws if a table would take a sample in these registers for other words than it holds.
    void RequireWords(const VdbWordFormat& format, uint32_t firstRegister, uint32_t size) const;

    /// Takes the data of a write. False if it refused a byte.
    bool Accept(const I2cMessage& write, int64_t stretchNs, const Wire& wire);
    /// Fills a read with what the registers hold.
    void Fetch(I2cMessage& read) const;
    /// Sends what Fetch() found, and leaves what arrived in the message.
    void Answer(I2cMessage& read, const Stretches& stretches, const Wire& wire);

  private:
    uint8_t m_register{0}; ///< Where the next read starts
    std::vector<I2cNetDevice::ReadCallback> m_readCallbacks;
    I2cNetDevice::WriteCallback m_writeCallback;
    // Shared, because a trace may replace a block while it is being sent.
    std::vector<std::shared_ptr<RegisterBlock>> m_blocks; ///< In order of registers
    std::shared_ptr<RegisterBlock> m_wholeRead;
};

} // namespace ns3::vdb

#endif // I2C_TARGET_H
