// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-wire-writers.h"

#include "../model/base/vdb-text.h"
#include "../model/circuit/vdb-bus-timing.h"
#include "../model/i2c/i2c-wire-messages.h"

namespace ns3::vdb
{

namespace
{

constexpr uint32_t LINKTYPE_I2C_LINUX = 209;

/// A decoder needs to see the bus idle before a START at time 0, so the file's clock is ahead.
constexpr int64_t LEAD_NS = 10000;

} // namespace

PcapWriter::PcapWriter(const std::string& path, Ptr<I2cNetDevice> device)
    : m_file(CreateObject<PcapFileWrapper>()),
      m_device(device)
{
    m_file->Open(path, std::ios::out);
    if (m_file->Fail())
    {
        Fail("cannot write ", path);
    }
    m_file->Init(LINKTYPE_I2C_LINUX);
}

void
PcapWriter::Write(Ptr<const I2cTransfer> transfer)
{
    const bool keepsAll =
        !m_device || (m_device->GetChannel() &&
                      m_device->GetChannel()->GetDevice(transfer->controller) == m_device);
    VisitWireMessages(*transfer, [&](const I2cWireByte& address, std::vector<uint8_t>& bytes) {
        if (!m_file->Fail() && (keepsAll || address.value >> 1 == m_device->GetI2cAddress()))
        {
            // Bus 0, then 32 big-endian bits of flags, of which the lowest marks a read.
            bytes.insert(bytes.begin(), {0, 0, 0, 0, static_cast<uint8_t>(address.value & 1)});
            m_file->Write(transfer->start + NanoSeconds(address.offsetNs),
                          bytes.data(),
                          bytes.size());
        }
    });
}

bool
PcapWriter::Close()
{
    m_file->Close();
    return !m_file->Fail();
}

VcdWriter::VcdWriter(std::ostream& out, Ptr<const I2cChannel> channel)
    : m_out(out),
      m_channel(channel)
{
    m_out << "$comment Simulation time 0 is at " << LEAD_NS << " ns. $end\n"
          << "$timescale 1 ns $end\n$scope module i2c $end\n"
          << "$var wire 1 c SCL $end\n$var wire 1 d SDA $end\n"
          << "$upscope $end\n$enddefinitions $end\n#0\n1c\n1d\n";
}

void
VcdWriter::Write(Ptr<const I2cTransfer> transfer)
{
    const BusTiming timing(m_channel->GetLink().clockHz);
    const int64_t lowNs = timing.GetLowNs();
    const int64_t startNs = transfer->start.GetNanoSeconds() + LEAD_NS;
    int64_t nowNs = startNs;
    for (const I2cWireByte& byte : transfer->wire)
    {
        const int64_t firstSlotNs = startNs + byte.offsetNs;
        if (byte.isAddress)
        {
            if (nowNs != startNs)
            {
                Clock(nowNs, lowNs, true);
            }
            Set(firstSlotNs - timing.GetHighNs(), SDA, false);
        }
        else
        {
            Set(nowNs, SCL, false); // Any stretch lasts from here to the first slot.
        }
        nowNs = firstSlotNs;
        const unsigned levels = byte.value << 1 | (byte.isAcked ? 0 : 1);
        for (int slot = BusTiming::SLOTS_PER_BYTE - 1; slot >= 0; --slot)
        {
            Clock(nowNs, lowNs, ((levels >> slot) & 1) != 0);
            nowNs += timing.GetSlotNs();
        }
    }
    Clock(nowNs, lowNs, false);
    Set(nowNs + timing.GetSlotNs(), SDA, true);
    Advance(nowNs + timing.GetSlotNs() + lowNs); // A decoder needs a sample after the STOP.
}

void
VcdWriter::Clock(int64_t fallNs, int64_t lowNs, bool isHigh)
{
    Set(fallNs, SCL, false);
    Set(fallNs, SDA, isHigh);
    Set(fallNs + lowNs, SCL, true);
}

void
VcdWriter::Set(int64_t timeNs, Signal signal, bool isHigh)
{
    if (m_isHigh[signal] != isHigh)
    {
        m_isHigh[signal] = isHigh;
        Advance(timeNs);
        m_out << (isHigh ? '1' : '0') << (signal == SCL ? "c\n" : "d\n");
    }
}

void
VcdWriter::Advance(int64_t timeNs)
{
    if (timeNs > m_timeNs)
    {
        m_timeNs = timeNs;
        m_out << '#' << timeNs << '\n';
    }
}

} // namespace ns3::vdb
