// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-wire.h"

#include "../base/vdb-text.h"

#include <algorithm>

namespace ns3::vdb
{

I2cMeter::Sender::Sender(const std::array<Phase, 2>& phases)
    : phase(phases)
{
    for (uint32_t value = 0; value < bytes.size(); ++value)
    {
        for (int bit = 7; bit >= 0; --bit)
        {
            bytes[value].Pass(phase[(value >> bit) & 1]);
        }
    }
}

I2cMeter::I2cMeter(const VdbLink& link)
    : termination(Termination::Create(link)),
      timing(link),
      m_circuit(termination->GetCircuit()),
      m_target(m_circuit.MakeSlot(m_circuit.GetPullupOhm()).phase),
      m_controller({m_circuit.DriveOwnSda(timing.GetSlotNs()), m_target.phase[1]})
{
    const double ohm = m_circuit.GetPullupOhm();
    const int64_t highNs = timing.GetHighNs();
    m_hold = m_circuit.DriveOwnSda(highNs);
    // SDA's slots run late by the data delay, but the fall that makes a repeated START does not.
    const int64_t delayNs = m_circuit.GetDataDelayNs();
    m_restart = {m_circuit.Release(ohm, timing.GetSlotNs() - delayNs),
                 m_circuit.DriveOwnSda(highNs + delayNs)};
    m_clockLowJ = m_circuit.DriveOwnScl(timing.GetLowNs()).fixedJ;
    m_clockLowJPerNs = m_circuit.DriveOwnScl(1).fixedJ;
    m_byteClockJ =
        I2cTiming::SLOTS_PER_BYTE * (m_clockLowJ + m_circuit.Release(ohm, highNs).perDeficitJ);
    m_byteNs = I2cTiming::SLOTS_PER_BYTE * timing.GetSlotNs();
    m_restartRiseJ = m_circuit.Release(ohm, 2 * highNs).perDeficitJ;
    m_fullRiseJ = link.capacitanceF * link.vddV * link.vddV;
}

void
I2cMeter::Start()
{
    m_sda = {};
    m_sda.Pass(m_hold);
    m_sclJ = 0;
    m_elapsedNs = timing.GetHighNs();
}

void
I2cMeter::RepeatStart()
{
    m_sda.Pass(m_restart[0]);
    m_sda.Pass(m_restart[1]);
    m_sclJ += m_clockLowJ + m_restartRiseJ;
    m_elapsedNs += timing.GetSlotNs() + timing.GetHighNs();
}

void
I2cMeter::StretchWrite(int64_t durationNs, bool isFirstBitHigh)
{
    // Every byte is priced from a low line, so one that begins with a 1 pays for this rise itself.
    if (!isFirstBitHigh)
    {
        m_sda.Pass(m_circuit.DriveOwnSda(durationNs));
    }
    Stretch(durationNs);
}

void
I2cMeter::StretchRead(int64_t durationNs, bool isFirstBitHigh, bool isFirstBitCut)
{
    if (!isFirstBitHigh && !isFirstBitCut)
    {
        m_sda.Pass(m_circuit.Release(m_circuit.GetPullupOhm(), durationNs));
    }
    Stretch(durationNs);
}

void
I2cMeter::Stretch(int64_t durationNs)
{
    // The controller has let go of SCL, so a gate saves nothing.
    m_sclJ += m_circuit.Drive(m_circuit.GetPullupOhm(), durationNs).fixedJ;
    m_elapsedNs += durationNs;
}

void
I2cMeter::AddWrite(uint8_t value, bool isAcked)
{
    AddByte({m_controller.bytes[value], 0}, m_target.phase[isAcked ? 0 : 1]);
}

void
I2cMeter::AddRead(uint8_t value, bool isAcked)
{
    AddRead({m_target.bytes[value], 0}, isAcked);
}

void
I2cMeter::AddRead(const SentByte& sent, bool isAcked)
{
    AddByte(sent, m_controller.phase[isAcked ? 0 : 1]);
}

inline void
I2cMeter::AddByte(const SentByte& sent, const Phase& answer)
{
    m_sda = {m_sda.energyJ + sent.line.energyJ, sent.line.deficit};
    m_sda.Pass(answer);
    m_sclJ += sent.savedNs == 0 ? m_byteClockJ : m_byteClockJ - m_clockLowJPerNs * sent.savedNs;
    m_elapsedNs += m_byteNs - sent.savedNs;
}

void
I2cMeter::Stop()
{
    m_sda.Pass(m_controller.phase[0]);
    m_sda.energyJ += m_fullRiseJ;
    m_sclJ += m_clockLowJ + m_fullRiseJ;
    m_elapsedNs += timing.GetSlotNs();
}

int64_t
I2cMeter::GetElapsedNs() const
{
    return m_elapsedNs;
}

std::array<double, 4>
I2cMeter::GetLinesJ() const
{
    return {m_sda.energyJ, m_sclJ};
}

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
