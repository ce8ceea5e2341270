// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-wire-writers.h"

#include "../model/circuit/vdb-i2c-timing.h"
#include "../model/i2c/i2c-wire.h"

#include "ns3/boolean.h"
#include "ns3/pcap-file-wrapper.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::vdb
{

// ns-3's PcapFile seeks, which a pipe cannot, and hides a write that failed.
PcapWriter::PcapWriter(std::ostream& out, Ptr<I2cNetDevice> device)
    : m_out(out),
      m_device(device)
{
    const auto defaults = CreateObject<PcapFileWrapper>();
    UintegerValue mostBytes;
    BooleanValue hasNanoseconds;
    defaults->GetAttribute("CaptureSize", mostBytes);
    defaults->GetAttribute("NanosecMode", hasNanoseconds);
    m_mostBytes = mostBytes.Get();
    m_hasNanoseconds = hasNanoseconds.Get();

    constexpr uint32_t VERSION = 4 << 16 | 2;
    constexpr uint32_t LINKTYPE_I2C_LINUX = 209;
    Put({m_hasNanoseconds ? 0xA1B23C4D : 0xA1B2C3D4,
         VERSION,
         0,
         0,
         m_mostBytes,
         LINKTYPE_I2C_LINUX});
}

void
PcapWriter::Put(std::initializer_list<uint32_t> numbers)
{
    for (const uint32_t number : numbers)
    {
        for (int shift = 0; shift < 32; shift += 8)
        {
            m_out.put(static_cast<char>(number >> shift));
        }
    }
}

void
PcapWriter::Write(Ptr<const I2cTransfer> transfer)
{
    const bool keepsAll =
        !m_device || (m_device->GetChannel() &&
                      m_device->GetChannel()->GetDevice(transfer->controller) == m_device);
    VisitWireMessages(*transfer, [&](const I2cWireByte& address, std::vector<uint8_t>& bytes) {
        if (keepsAll || address.value >> 1 == m_device->GetI2cAddress())
        {
            // Bus 0, then 32 big-endian bits of flags, of which the lowest marks a read.
            bytes.insert(bytes.begin(), {0, 0, 0, 0, static_cast<uint8_t>(address.value & 1)});
            const int64_t timeNs = transfer->start.GetNanoSeconds() + address.offsetNs;
            const uint32_t seconds = timeNs / 1000000000;
            const uint32_t restNs = timeNs % 1000000000;
            const uint32_t size = bytes.size();
            const uint32_t kept = std::min(size, m_mostBytes);
            Put({seconds, m_hasNanoseconds ? restNs : restNs / 1000, kept, size});
            m_out.write(reinterpret_cast<const char*>(bytes.data()), kept);
        }
    });
}

I2cVcdWriter::I2cVcdWriter(std::ostream& out, Ptr<const I2cChannel> channel)
    : m_vcd(out, "i2c", {{"SCL", true}, {"SDA", true}}),
      m_channel(channel)
{
}

void
I2cVcdWriter::Write(Ptr<const I2cTransfer> transfer)
{
    const I2cTiming timing(m_channel->GetLink());
    const int64_t lowNs = timing.GetLowNs();
    const int64_t startNs = transfer->start.GetNanoSeconds();
    int64_t nowNs = startNs;
    bool isRead = false;
    for (const I2cWireByte& byte : transfer->wire)
    {
        const int64_t firstSlotNs = startNs + byte.offsetNs;
        if (byte.isAddress)
        {
            if (nowNs != startNs)
            {
                Clock(nowNs, lowNs, true);
            }
            m_vcd.Set(firstSlotNs - timing.GetHighNs(), SDA, false);
            isRead = (byte.value & 1) != 0;
        }
        else if (firstSlotNs > nowNs) // The target stretches the clock.
        {
            m_vcd.Set(nowNs, SCL, false);
            m_vcd.Set(nowNs, SDA, isRead || byte.value >= 0x80);
        }
        nowNs = firstSlotNs;
        for (int slot = 0; slot < 8; ++slot)
        {
            Clock(nowNs, lowNs - byte.savedNs[slot], ((byte.value << slot) & 0x80) != 0);
            nowNs += timing.GetSlotNs() - byte.savedNs[slot];
        }
        Clock(nowNs, lowNs, !byte.isAcked);
        nowNs += timing.GetSlotNs();
    }
    Clock(nowNs, lowNs, false);
    m_vcd.Set(nowNs + timing.GetSlotNs(), SDA, true);
    m_vcd.Advance(nowNs + timing.GetSlotNs() + lowNs); // A decoder needs a sample after the STOP.
}

void
I2cVcdWriter::Clock(int64_t fallNs, int64_t lowNs, bool isHigh)
{
    m_vcd.Set(fallNs, SCL, false);
    m_vcd.Set(fallNs + static_cast<int64_t>(1e9 * m_channel->GetLink().dataValidS), SDA, isHigh);
    m_vcd.Set(fallNs + lowNs, SCL, true);
}

} // namespace ns3::vdb
