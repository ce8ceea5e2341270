// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-i2c-meter.h"

namespace ns3::vdb
{

I2cMeter::I2cMeter(const VdbLink& link)
    : m_circuit(link),
      m_termination(Termination::Create(link)),
      m_slot(m_circuit.MakeSlot(m_circuit.GetPullupOhm()))
{
    const double ohm = m_circuit.GetPullupOhm();
    const int64_t highNs = GetTiming().GetHighNs();
    m_hold = m_circuit.Drive(ohm, highNs);
    m_clockLowJ = m_circuit.Drive(ohm, GetTiming().GetLowNs()).fixedJ;
    m_clockLowJPerNs = m_circuit.Drive(ohm, 1).fixedJ;
    m_clockRiseJ = m_circuit.Release(ohm, highNs).perDeficitJ;
    m_restartRiseJ = m_circuit.Release(ohm, 2 * highNs).perDeficitJ;
    m_fullRiseJ = link.capacitanceF * link.vddV * link.vddV;
    for (uint32_t value = 0; value < m_bytes.size(); ++value)
    {
        for (int bit = 7; bit >= 0; --bit)
        {
            m_bytes[value].Pass(m_slot.phase[(value >> bit) & 1]);
        }
    }
}

void
I2cMeter::Start()
{
    m_sda = {};
    m_sda.Pass(m_hold);
    m_sclJ = 0;
    m_elapsedNs = GetTiming().GetHighNs();
}

void
I2cMeter::RepeatStart()
{
    m_sda.Pass(m_slot.phase[1]);
    m_sda.Pass(m_hold);
    m_sclJ += m_clockLowJ + m_restartRiseJ;
    m_elapsedNs += GetTiming().GetSlotNs() + GetTiming().GetHighNs();
}

void
I2cMeter::Stretch(int64_t durationNs, bool isRead, bool isFirstBitHigh)
{
    const double ohm = m_circuit.GetPullupOhm();
    const Phase low = m_circuit.Drive(ohm, durationNs);
    // Every byte is priced from a low line, so one that begins with a 1 pays for this rise itself.
    if (!isFirstBitHigh)
    {
        m_sda.Pass(isRead ? m_circuit.Release(ohm, durationNs) : low);
    }
    m_sclJ += low.fixedJ;
    m_elapsedNs += durationNs;
}

void
I2cMeter::AddByte(uint8_t value, bool isAcked)
{
    AddByte({m_bytes[value], 0}, isAcked);
}

void
I2cMeter::AddByte(const SentByte& sent, bool isAcked)
{
    m_sda = {m_sda.energyJ + sent.line.energyJ, sent.line.deficit};
    m_sda.Pass(m_slot.phase[isAcked ? 0 : 1]);
    m_sclJ +=
        I2cTiming::SLOTS_PER_BYTE * (m_clockLowJ + m_clockRiseJ) - m_clockLowJPerNs * sent.savedNs;
    m_elapsedNs += I2cTiming::SLOTS_PER_BYTE * GetTiming().GetSlotNs() - sent.savedNs;
}

void
I2cMeter::Stop()
{
    m_sda.Pass(m_slot.phase[0]);
    m_sda.energyJ += m_fullRiseJ;
    m_sclJ += m_clockLowJ + m_fullRiseJ;
    m_elapsedNs += GetTiming().GetSlotNs();
}

int64_t
I2cMeter::GetElapsedNs() const
{
    return m_elapsedNs;
}

double
I2cMeter::GetSdaJ() const
{
    return m_sda.energyJ;
}

double
I2cMeter::GetSclJ() const
{
    return m_sclJ;
}

const I2cTiming&
I2cMeter::GetTiming() const
{
    return m_circuit.GetTiming();
}

const Termination&
I2cMeter::GetTermination() const
{
    return *m_termination;
}

} // namespace ns3::vdb
