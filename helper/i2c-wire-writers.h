// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_WRITERS_H
#define I2C_WIRE_WRITERS_H

#include "vdb-trace-output.h"
#include "vdb-vcd-writer.h"

#include "ns3/i2c-channel.h"

#include <ostream>
#include <vector>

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
    PcapStream m_stream;
    Ptr<I2cNetDevice> m_device;
};

/// Writes the levels that receivers see, as a value change dump of the signals SCL and SDA. Each
/// switch that the link has is a signal too, SDA_SWITCH or SCL_SWITCH, and is 1 while it is closed.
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
        SDA,
        SDA_SWITCH,
        SCL_SWITCH
    };

    struct Edge
    {
        int64_t timeNs;
        Signal signal;
        bool isHigh;
    };

    /// What a slot carries.
    struct Bit
    {
        bool isHigh; ///< As it is read
        bool isOwn;  ///< The controller sends it
        bool isCut;  ///< By a table
    };

    /// SDA takes a level, and its switch is set.
    void Put(int64_t timeNs, const Bit& bit);
    /// SCL falls, and the controller holds it for a low phase.
    void HoldClock(int64_t fallNs, int64_t lowNs);
    /// SCL rises, and SDA is read.
    void Read(int64_t riseNs, const Bit& bit);
    /// All three, which make a slot that is not stretched.
    void Clock(int64_t fallNs, int64_t lowNs, const Bit& bit);

    size_t m_signals; ///< How many of Signal the file has
    VcdWriter m_vcd;
    Ptr<const I2cChannel> m_channel;
    int64_t m_delayNs{0};      ///< From SCL's fall to SDA's change
    std::vector<Edge> m_edges; ///< Of the present transfer
};

} // namespace ns3::vdb

#endif // I2C_WIRE_WRITERS_H
