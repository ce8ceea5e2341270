// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-wire.h"

#include "../base/vdb-text.h"

#include <algorithm>

namespace ns3::vdb
{

I2cWire::I2cWire(I2cMeter& meter, std::vector<I2cWireByte>& bytes)
    : Wire(meter.termination),
      m_meter(meter),
      m_bytes(bytes)
{
    m_bytes.clear();
}

void
I2cWire::Open(uint8_t addressByte, bool isAcked)
{
    if (m_bytes.empty())
    {
        m_meter.Start();
    }
    else
    {
        m_meter.RepeatStart();
    }
    m_bytes.push_back({m_meter.GetElapsedNs(), addressByte, true, isAcked});
    m_meter.AddWrite(addressByte, isAcked);
}

void
I2cWire::SendWrite(const I2cMessage& write, uint32_t accepted, int64_t byteStretchNs)
{
    for (size_t i = 0; i < std::min(write.data.size(), size_t{accepted} + 1); ++i)
    {
        if (byteStretchNs > 0)
        {
            m_meter.StretchWrite(byteStretchNs, write.data[i] >= 0x80);
        }
        m_bytes.push_back({m_meter.GetElapsedNs(), write.data[i], false, i < accepted});
        m_meter.AddWrite(write.data[i], i < accepted);
    }
}

void
I2cWire::BeginRead(const I2cMessage& read, int64_t readStretchNs, int64_t byteStretchNs)
{
    if (readStretchNs + byteStretchNs > 0 && !termination->GetLink().mayStretch)
    {
        Fail("a target stretches the clock, but its channel's MayStretch says that none does");
    }
    isHostBusy = isHostBusy || termination->GetLink().GetGate() != VdbGate::NONE;
    m_read = &read;
    m_readStretchNs = readStretchNs;
    m_byteStretchNs = byteStretchNs;
}

inline bool
I2cWire::RecordRead(uint32_t byte, uint8_t value, uint8_t cut)
{
    if (const int64_t stretchNs = m_byteStretchNs + (byte == 0 ? m_readStretchNs : 0);
        stretchNs > 0)
    {
        m_meter.StretchRead(stretchNs, m_read->sent[byte] >= 0x80, cut >= 0x80);
    }
    // The controller ends a read by refusing its last byte.
    const bool isAcked = byte + 1 < m_read->data.size();
    m_bytes.push_back({m_meter.GetElapsedNs(), value, false, isAcked, {}, cut});
    return isAcked;
}

void
I2cWire::SendPlain(uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; ++i)
    {
        m_meter.AddRead(m_read->data[i], RecordRead(i, m_read->data[i], 0));
    }
}

void
I2cWire::SendWords(const WordDriver& driver,
                   uint32_t wordBytes,
                   uint32_t first,
                   uint32_t end,
                   const uint8_t* drawn,
                   const uint8_t* arrived)
{
    const uint8_t cuts = termination->GetLink().termination == VdbTermination::SWITCH ? 0xFF : 0;
    for (uint32_t i = first, byte = 0; i < end; ++i, byte = byte + 1 == wordBytes ? 0 : byte + 1)
    {
        const bool isAcked = RecordRead(i, arrived[i - first], drawn[i - first] & cuts);
        const SentByte sent = driver.Send(byte, m_read->sent[i], drawn[i - first]);
        m_meter.AddRead(sent, isAcked);
        for (uint32_t slot = 0; sent.savedNs != 0 && slot < 8; ++slot)
        {
            m_bytes.back().savedNs[slot] = driver.GetSetting(8 * byte + slot).savedNs;
        }
    }
}

} // namespace ns3::vdb
