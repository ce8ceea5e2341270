// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_PIN_MODEL_H
#define I2C_PIN_MODEL_H

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// By signal, the times at which it changes, from the first change on. Each starts high.
using Waveform = std::map<std::string, std::vector<int64_t>>;

/**
 * Two open-drain lines and a target, at the level of pins, written from the specification and from
 * none of the module's code. A line rises at once under its pull-up, and keeps its level without,
 * until leakage has drained it.
 */
class I2cPinModel
{
  public:
    enum Pin
    {
        SCL,
        SDA,
        SCL_SWITCH,
        SDA_SWITCH
    };

    uint8_t address{0};
    std::vector<uint8_t> answer; ///< To each read
    int64_t stretchNs{0};        ///< Before each byte of the answer
    int64_t delayNs{0};          ///< From SCL's fall to the target's output; else next to no time
    std::string log; ///< S and P for START and STOP, bytes written, and A or N for reads
    Waveform waveform;
    int strayWrites{0};             ///< Bytes that were acknowledged after a register's number
    int64_t leastFreeNs{INT64_MAX}; ///< From a STOP to the next START

    // Faults. SCL's falls are counted in `clocks`, and each begins at one of them.
    int clocks{0};
    int holdsSclAt{-1};
    int64_t holdNs{0};
    int sticksSdaAt{-1};

    void Set(Pin pin, bool isHigh)
    {
        m_controller[pin] = isHigh;
        Settle();
    }

    bool Get(Pin line) const
    {
        return m_level[line];
    }

    void Wait(int64_t durationNs)
    {
        m_isTargetHigh = m_nowNs >= m_fallNs + delayNs ? m_isNextHigh : m_isTargetHigh;
        Settle();
        static const char* const NAMES[] = {"SCL", "SDA", "SCL_SWITCH", "SDA_SWITCH"};
        for (int pin = SCL; pin <= SDA_SWITCH; ++pin)
        {
            if (m_recorded[pin] != m_level[pin])
            {
                m_recorded[pin] = m_level[pin];
                m_firstEdgeNs = waveform.empty() ? m_nowNs : m_firstEdgeNs;
                waveform[NAMES[pin]].push_back(m_nowNs - m_firstEdgeNs);
            }
        }
        m_nowNs += durationNs;
        Settle();
    }

  private:
    enum class State
    {
        IDLE,
        ADDRESS,
        WRITE,
        READ
    };

    void Settle()
    {
        m_level[SCL_SWITCH] = m_controller[SCL_SWITCH];
        m_level[SDA_SWITCH] = m_controller[SDA_SWITCH];
        const bool scl =
            m_controller[SCL] && m_nowNs >= m_stretchEndNs && (m_level[SCL] || m_level[SCL_SWITCH]);
        // 2 uA take 100 pF from 1.8 V to 0.7 of that in this time.
        constexpr int64_t LEAK_NS = 27000;
        m_pulledUpNs = m_level[SDA_SWITCH] ? m_nowNs : m_pulledUpNs;
        const bool isStuck = sticksSdaAt >= 0 && clocks >= sticksSdaAt;
        const bool sda =
            m_controller[SDA] && m_isTargetHigh && !isStuck &&
            (m_level[SDA_SWITCH] || (m_level[SDA] && m_nowNs - m_pulledUpNs < LEAK_NS));
        if (sda != m_level[SDA] && m_level[SCL])
        {
            log += sda ? "P " : "S ";
            if (!sda && m_stopNs >= 0)
            {
                leastFreeNs = std::min(leastFreeNs, m_nowNs - m_stopNs);
            }
            m_stopNs = sda ? m_nowNs : -1;
            m_state = sda ? State::IDLE : State::ADDRESS;
            m_slot = -1;
        }
        m_level[SDA] = sda;
        if (scl != m_level[SCL] && m_state != State::IDLE)
        {
            scl ? Rise() : Fall();
        }
        if (!scl && m_level[SCL] && ++clocks == holdsSclAt)
        {
            m_stretchEndNs = m_nowNs + holdNs;
        }
        m_level[SCL] = scl;
    }

    void Rise()
    {
        if (m_slot < 8)
        {
            m_byte = m_byte << 1 | m_level[SDA];
        }
        else if (m_state == State::READ)
        {
            log += m_level[SDA] ? "N " : "A ";
            m_state = m_level[SDA] ? State::IDLE : State::READ;
        }
    }

    void Fall()
    {
        m_fallNs = m_nowNs;
        m_isNextHigh = true;
        if (++m_slot == 9)
        {
            m_slot = 0;
            m_index = m_state == State::ADDRESS ? 0 : m_index + 1;
            if (m_state == State::ADDRESS)
            {
                m_state = m_isRead ? State::READ : State::WRITE;
            }
            m_stretchEndNs = m_state == State::READ ? m_nowNs + stretchNs : 0;
        }
        if (m_state == State::READ && m_slot < 8)
        {
            m_isNextHigh = (answer.at(m_index % answer.size()) << m_slot & 0x80) != 0;
        }
        else if (m_state != State::READ && m_slot == 8)
        {
            log += std::to_string(m_byte) + ' ';
            strayWrites += m_state == State::WRITE && m_index > 0 ? 1 : 0;
            m_isRead = m_byte % 2 == 1;
            m_isNextHigh = m_state == State::ADDRESS && m_byte >> 1 != address;
            m_state = m_isNextHigh ? State::IDLE : m_state;
        }
    }

    bool m_controller[4]{true, true, true, true};
    bool m_level[4]{true, true, true, true};
    bool m_recorded[4]{true, true, true, true};
    bool m_isTargetHigh{true};
    bool m_isNextHigh{true};
    bool m_isRead{false};
    State m_state{State::IDLE};
    int m_slot{-1};
    uint8_t m_byte{0};
    size_t m_index{0};
    int64_t m_nowNs{0};
    int64_t m_stretchEndNs{0};
    int64_t m_firstEdgeNs{0};
    int64_t m_fallNs{0};
    int64_t m_pulledUpNs{0};
    int64_t m_stopNs{-1};
};

} // namespace ns3::vdb

#endif // I2C_PIN_MODEL_H
