// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_WRITERS_H
#define I2C_WIRE_WRITERS_H

#include "vdb-vcd-writer.h"

#include "ns3/i2c-channel.h"

#include <ostream>

/// @file
/// Files that show what was on an I2C bus, errors included.

namespace ns3::vdb
{

/// Writes messages as pcap records of link type 209 (Linux I2C).
class PcapWriter : public SimpleRefCount<PcapWriter>
{
  public:
    /// Keeps the messages in which `device` took part; all of them if it is null. The stream must
    /// outlive the writer, and may be a pipe.
    explicit PcapWriter(std::ostream& out, Ptr<I2cNetDevice> device = nullptr);

    void Write(Ptr<const I2cTransfer> transfer);

  private:
    void Put(std::initializer_list<uint32_t> numbers);

    std::ostream& m_out;
    Ptr<I2cNetDevice> m_device;
    uint32_t m_mostBytes;
    bool m_hasNanoseconds;
};

/// Writes the levels that receivers see, as a value change dump of the signals SCL and SDA.
class I2cVcdWriter : public SimpleRefCount<I2cVcdWriter>
{
  public:
    /// The stream must outlive the writer.
    I2cVcdWriter(std::ostream& out, Ptr<const I2cChannel> channel);

    void Write(Ptr<const I2cTransfer> transfer);

  private:
    enum Signal
    {
        SCL,
        SDA
    };

    /// A slot: SCL falls, SDA takes its level, and SCL rises.
    void Clock(int64_t fallNs, int64_t lowNs, bool isHigh);

    VcdWriter m_vcd;
    Ptr<const I2cChannel> m_channel;
};

} // namespace ns3::vdb

#endif // I2C_WIRE_WRITERS_H
