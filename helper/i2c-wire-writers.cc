// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-wire-writers.h"

#include "../model/circuit/vdb-circuit.h"
#include "../model/i2c/i2c-wire.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

std::vector<VcdWriter::Signal>
ListI2cSignals(const VdbLink& link)
{
    std::vector<VcdWriter::Signal> signals = {{"SCL", true}, {"SDA", true}};
    if (link.GetGate() != VdbGate::NONE || link.termination == VdbTermination::SWITCH)
    {
        signals.push_back({"SDA_SWITCH", true});
    }
    if (link.GetGate() == VdbGate::BOTH)
    {
        signals.push_back({"SCL_SWITCH", true});
    }
    return signals;
}

} // namespace

PcapWriter::PcapWriter(std::ostream& out, Ptr<I2cNetDevice> device)
    : m_stream(out, PcapStream::LINUX_I2C),
      m_device(device)
{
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
            m_stream.Write(transfer->start.GetNanoSeconds() + address.offsetNs, bytes);
        }
    });
}

I2cVcdWriter::I2cVcdWriter(std::ostream& out, Ptr<const I2cChannel> channel)
    : m_signals(ListI2cSignals(channel->GetLink()).size()),
      m_vcd(out, "i2c", ListI2cSignals(channel->GetLink())),
      m_channel(channel)
{
}

void
I2cVcdWriter::Write(Ptr<const I2cTransfer> transfer)
{
    constexpr Bit PULLED{false, true, false};
    constexpr Bit RELEASED{true, true, false};
    const Circuit circuit(m_channel->GetLink());
    const int64_t lowNs = circuit.GetTiming().GetLowNs();
    const int64_t highNs = circuit.GetTiming().GetHighNs();
    const int64_t startNs = transfer->start.GetNanoSeconds();
    m_delayNs = circuit.GetDataDelayNs();
    m_edges.clear();
    int64_t nowNs = startNs;
    bool isRead = false;
    for (const I2cWireByte& byte : transfer->wire)
    {
        const int64_t firstSlotNs = startNs + byte.offsetNs;
        if (byte.isAddress)
        {
            if (nowNs != startNs)
            {
                Clock(nowNs, lowNs, RELEASED);
            }
            Put(firstSlotNs - highNs, PULLED);
            nowNs = firstSlotNs;
            isRead = (byte.value & 1) != 0;
        }
        const bool isOwn = byte.isAddress || !isRead;
        for (int slot = 0; slot < 8; ++slot)
        {
            const int mask = 0x80 >> slot;
            const Bit bit{(byte.value & mask) != 0, isOwn, (byte.cut & mask) != 0};
            const int64_t phaseNs = lowNs - byte.savedNs[slot];
            HoldClock(nowNs, phaseNs);
            if (nowNs < firstSlotNs) // The target stretches the clock, and leaves SDA alone.
            {
                Put(nowNs + m_delayNs, {bit.isHigh || !(isOwn || bit.isCut), isOwn, bit.isCut});
                nowNs = firstSlotNs;
            }
            Put(nowNs + m_delayNs, bit);
            Read(nowNs + phaseNs, bit);
            nowNs += phaseNs + highNs;
        }
        Clock(nowNs, lowNs, {!byte.isAcked, !isOwn, false});
        nowNs += lowNs + highNs;
    }
    Clock(nowNs, lowNs, PULLED);
    nowNs += lowNs + highNs;
    Put(nowNs, RELEASED);

    std::stable_sort(m_edges.begin(), m_edges.end(), [](const Edge& a, const Edge& b) {
        return a.timeNs < b.timeNs;
    });
    for (const Edge& edge : m_edges)
    {
        if (edge.signal < m_signals)
        {
            m_vcd.Set(edge.timeNs, edge.signal, edge.isHigh);
        }
    }
    m_vcd.Advance(nowNs + lowNs); // A decoder needs a sample after the STOP.
}

void
I2cVcdWriter::Put(int64_t timeNs, const Bit& bit)
{
    const bool isGated =
        m_channel->GetLink().GetGate() != VdbGate::NONE && bit.isOwn && !bit.isHigh;
    m_edges.push_back({timeNs, SDA, bit.isHigh});
    m_edges.push_back({timeNs, SDA_SWITCH, !isGated && !bit.isCut});
}

void
I2cVcdWriter::HoldClock(int64_t fallNs, int64_t lowNs)
{
    m_edges.push_back({fallNs, SCL, false});
    if (m_channel->GetLink().GetGate() == VdbGate::BOTH)
    {
        m_edges.push_back({fallNs, SCL_SWITCH, false});
        m_edges.push_back({fallNs + lowNs, SCL_SWITCH, true});
    }
}

void
I2cVcdWriter::Read(int64_t riseNs, const Bit& bit)
{
    m_edges.push_back({riseNs, SCL, true});
    if (m_channel->GetLink().GetGate() != VdbGate::NONE && !bit.isHigh)
    {
        m_edges.push_back({riseNs, SDA_SWITCH, false});
    }
}

void
I2cVcdWriter::Clock(int64_t fallNs, int64_t lowNs, const Bit& bit)
{
    HoldClock(fallNs, lowNs);
    Put(fallNs + m_delayNs, bit);
    Read(fallNs + lowNs, bit);
}

} // namespace ns3::vdb
