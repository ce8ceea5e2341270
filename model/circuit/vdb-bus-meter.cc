// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-meter.h"

namespace ns3::vdb
{

BusMeter::BusMeter(const VdbLink& link)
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
BusMeter::Start()
{
    m_sda = {};
    m_sda.Pass(m_hold);
    m_sclJ = 0;
    m_elapsedNs = GetTiming().GetHighNs();
}

void
BusMeter::RepeatStart()
{
    m_sda.Pass(m_slot.phase[1]);
    m_sda.Pass(m_hold);
    m_sclJ += m_clockLowJ + m_restartRiseJ;
    m_elapsedNs += GetTiming().GetSlotNs() + GetTiming().GetHighNs();
}

void
BusMeter::Stretch(int64_t durationNs, bool isRead, bool isFirstBitHigh)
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
BusMeter::AddByte(uint8_t value, bool isAcked)
{
    AddByte({m_bytes[value], 0}, isAcked);
}

void
BusMeter::AddByte(const SentByte& sent, bool isAcked)
{
    m_sda = {m_sda.energyJ + sent.line.energyJ, sent.line.deficit};
    m_sda.Pass(m_slot.phase[isAcked ? 0 : 1]);
    m_sclJ +=
        BusTiming::SLOTS_PER_BYTE * (m_clockLowJ + m_clockRiseJ) - m_clockLowJPerNs * sent.savedNs;
    m_elapsedNs += BusTiming::SLOTS_PER_BYTE * GetTiming().GetSlotNs() - sent.savedNs;
}

void
BusMeter::Stop()
{
    m_sda.Pass(m_slot.phase[0]);
    m_sda.energyJ += m_fullRiseJ;
    m_sclJ += m_clockLowJ + m_fullRiseJ;
    m_elapsedNs += GetTiming().GetSlotNs();
}

int64_t
BusMeter::GetElapsedNs() const
{
    return m_elapsedNs;
}

double
BusMeter::GetSdaJ() const
{
    return m_sda.energyJ;
}

double
BusMeter::GetSclJ() const
{
    return m_sclJ;
}

const BusTiming&
BusMeter::GetTiming() const
{
    return m_circuit.GetTiming();
}

const Termination&
BusMeter::GetTermination() const
{
    return *m_termination;
}

} // namespace ns3::vdb
