// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_WRITERS_H
#define I2C_WIRE_WRITERS_H

#include "ns3/i2c-channel.h"
#include "ns3/pcap-file-wrapper.h"

#include <ostream>
#include <string>

/// @file
/// Files that show what was on an I2C bus, errors included.

namespace ns3::vdb
{

/// Writes messages as pcap records of link type 209 (Linux I2C).
class PcapWriter : public SimpleRefCount<PcapWriter>
{
  public:
    /// Keeps the messages in which `device` took part; all of them if it is null.
    explicit PcapWriter(const std::string& path, Ptr<I2cNetDevice> device = nullptr);

    void Write(Ptr<const I2cTransfer> transfer);
    /// False if anything could not be written.
    bool Close();

  private:
    Ptr<PcapFileWrapper> m_file;
    Ptr<I2cNetDevice> m_device;
};

/// Writes the levels that receivers see, as a value change dump of the signals SCL and SDA.
class VcdWriter
{
  public:
    /// The stream must outlive the writer.
    VcdWriter(std::ostream& out, Ptr<const I2cChannel> channel);

    void Write(Ptr<const I2cTransfer> transfer);

  private:
    enum Signal
    {
        SCL,
        SDA
    };

    void Set(int64_t timeNs, Signal signal, bool isHigh);
    /// A slot: SCL falls, SDA takes its level, and SCL rises.
    void Clock(int64_t fallNs, int64_t lowNs, bool isHigh);
    void Advance(int64_t timeNs);

    std::ostream& m_out;
    Ptr<const I2cChannel> m_channel;
    bool m_isHigh[2]{true, true};
    int64_t m_timeNs{-1}; ///< Of the last change, on the file's clock
};

} // namespace ns3::vdb

#endif // I2C_WIRE_WRITERS_H
