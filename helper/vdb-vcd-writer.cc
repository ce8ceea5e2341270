// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-vcd-writer.h"

namespace ns3::vdb
{

namespace
{

/// A decoder needs to see the bus idle before a transfer at time 0, so the file's clock is ahead.
constexpr int64_t LEAD_NS = 10000;

std::string
MakeCode(size_t signal)
{
    constexpr size_t LETTERS = 'z' - 'c' + 1;
    std::string code(1, static_cast<char>('c' + signal % LETTERS));
    return signal < LETTERS ? code : code + std::to_string(signal / LETTERS);
}

} // namespace

VcdWriter::VcdWriter(std::ostream& out, const std::string& scope, std::vector<Signal> signals)
    : m_out(out),
      m_signals(std::move(signals))
{
    m_out << "$comment Simulation time 0 is at " << LEAD_NS << " ns. $end\n"
          << "$timescale 1 ns $end\n$scope module " << scope << " $end\n";
    for (const Signal& signal : m_signals)
    {
        m_codes.push_back(MakeCode(m_codes.size()));
        m_out << "$var wire 1 " << m_codes.back() << ' ' << signal.name << " $end\n";
    }
    m_out << "$upscope $end\n$enddefinitions $end\n#0\n";
    for (size_t signal = 0; signal < m_signals.size(); ++signal)
    {
        m_out << (m_signals[signal].isHigh ? '1' : '0') << m_codes[signal] << '\n';
    }
}

void
VcdWriter::Set(int64_t timeNs, size_t signal, bool isHigh)
{
    if (m_signals[signal].isHigh != isHigh)
    {
        m_signals[signal].isHigh = isHigh;
        Advance(timeNs);
        m_out << (isHigh ? '1' : '0') << m_codes[signal] << '\n';
    }
}

void
VcdWriter::Advance(int64_t timeNs)
{
    if (timeNs + LEAD_NS > m_timeNs)
    {
        m_timeNs = timeNs + LEAD_NS;
        m_out << '#' << m_timeNs << '\n';
    }
}

} // namespace ns3::vdb
