// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_REGISTER_BLOCK_H
#define I2C_REGISTER_BLOCK_H

#include "../circuit/vdb-bus-meter.h"
#include "../circuit/vdb-word-driver.h"

#include "ns3/i2c-transfer.h"
#include "ns3/vdb-error-model.h"

namespace ns3::vdb
{

/// Where the bytes of a transfer go as they are sent: into its record, and through the meter.
struct Wire
{
    const std::shared_ptr<BusMeter>& meter;
    std::vector<I2cWireByte>& bytes;
    uint64_t& lateEdges;

    /// Records a byte that is about to pass the meter, after any stretch.
    void Record(uint8_t value, bool isAcked, int64_t stretchNs, bool isAddress = false) const
    {
        if (stretchNs > 0)
        {
            meter->Stretch(stretchNs);
        }
        bytes.push_back({meter->GetElapsedNs(), value, isAddress, isAcked});
    }

    /// Sends a byte that no table touches.
    void Send(uint8_t value, bool isAcked, int64_t stretchNs, bool isAddress = false) const
    {
        Record(value, isAcked, stretchNs, isAddress);
        meter->AddByte(value, isAcked);
    }
};

/// How long a target holds SCL low before each data byte of a read.
struct Stretches
{
    int64_t firstNs;
    int64_t laterNs;

    int64_t Before(uint32_t byte) const
    {
        return byte == 0 ? firstNs : laterNs;
    }
};

/// Registers of a target that hold words, and the error model for them.
class RegisterBlock
{
  public:
    /// The model may be null.
    RegisterBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model);

    uint32_t GetFirst() const;
    uint32_t GetEnd() const;
    Ptr<VdbErrorModel> GetModel() const;

    /// Throws if the table would take a sample in these registers for other words than it holds.
    void RequireWords(const VdbWordFormat& format, uint32_t firstRegister, uint32_t size) const;

    /**
     * Sends the block's whole words in a read that starts at `firstRegister`, and before them the
     * read's plain bytes from number `next` on.
     *
     * @return the number of the first byte that is still to be sent
     */
    uint32_t Send(I2cMessage& read,
                  uint32_t firstRegister,
                  uint32_t next,
                  const Stretches& stretches,
                  const Wire& wire);

  private:
    /// Draws errors into m_drawn, and applies them to `size` bytes of words.
    void Corrupt(uint8_t* words, uint32_t size, const Wire& wire);

    uint32_t m_first;
    uint32_t m_end;
    Ptr<VdbErrorModel> m_model;
    std::vector<uint8_t> m_drawn;

    // The driver is made for one table on one link, and again when either changes.
    std::shared_ptr<const VdbTable> m_table;
    std::shared_ptr<const BusMeter> m_meter;
    std::unique_ptr<WordDriver> m_driver;
};

/// Sends the bytes of a read from number `first` up to `end`, with no table.
void SendPlain(const I2cMessage& read,
               uint32_t first,
               uint32_t end,
               const Stretches& stretches,
               const Wire& wire);

} // namespace ns3::vdb

#endif // I2C_REGISTER_BLOCK_H
