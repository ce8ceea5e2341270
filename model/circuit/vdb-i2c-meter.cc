// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-i2c-meter.h"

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

} // namespace ns3::vdb
