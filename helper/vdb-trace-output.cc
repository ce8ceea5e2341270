// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-trace-output.h"

#include "../model/base/vdb-output-file.h"
#include "../model/base/vdb-text.h"

#include "ns3/boolean.h"
#include "ns3/fatal-error.h"
#include "ns3/pcap-file-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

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

TraceOutput::TraceOutput(std::shared_ptr<std::ostream> stream, std::string name, bool isLive)
    : m_stream(std::move(stream)),
      m_name(std::move(name)),
      m_isLive(isLive)
{
}

Ptr<TraceOutput>
TraceOutput::Open(const std::string& path)
{
    const auto pipe = std::make_shared<OutputFile>(path);
    const bool isLive = pipe->IsStream();
    std::shared_ptr<std::ostream> stream(pipe, &pipe->GetStream());
    if (!isLive)
    {
        stream = std::make_shared<std::ofstream>(path, std::ios::binary);
        if (stream->fail())
        {
            Fail("cannot write ", path, ": ", std::strerror(errno));
        }
    }
    Ptr<TraceOutput> output(new TraceOutput(stream, path, isLive), false);
    Simulator::ScheduleDestroy(&TraceOutput::Flush, output);
    return output;
}

Ptr<TraceOutput>
TraceOutput::Wrap(Ptr<OutputStreamWrapper> stream)
{
    const auto owner = std::make_shared<Ptr<OutputStreamWrapper>>(stream);
    return {new TraceOutput({owner, stream->GetStream()}, "the stream of an ASCII trace", true),
            false};
}

std::ostream&
TraceOutput::GetStream() const
{
    return *m_stream;
}

void
TraceOutput::Check()
{
    if (m_isLive)
    {
        m_stream->flush();
    }
    if (m_stream->fail())
    {
        const std::string cause = errno != 0 ? Concat(": ", std::strerror(errno)) : "";
        NS_FATAL_ERROR("cannot write " << m_name << cause);
    }
}

void
TraceOutput::Flush()
{
    m_isLive = true;
    Check();
}

PcapStream::PcapStream(std::ostream& out, uint32_t linkType)
    : m_out(out)
{
    const auto defaults = CreateObject<PcapFileWrapper>();
    UintegerValue mostBytes;
    BooleanValue hasNanoseconds;
    defaults->GetAttribute("CaptureSize", mostBytes);
    defaults->GetAttribute("NanosecMode", hasNanoseconds);
    m_mostBytes = mostBytes.Get();
    m_hasNanoseconds = hasNanoseconds.Get();

    constexpr uint32_t VERSION = 4 << 16 | 2;
    Put({m_hasNanoseconds ? 0xA1B23C4D : 0xA1B2C3D4, VERSION, 0, 0, m_mostBytes, linkType});
}

void
PcapStream::Put(std::initializer_list<uint32_t> numbers)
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
PcapStream::Write(int64_t timeNs, const std::vector<uint8_t>& bytes)
{
    const uint32_t seconds = timeNs / 1000000000;
    const uint32_t restNs = timeNs % 1000000000;
    const uint32_t size = bytes.size();
    const uint32_t kept = std::min(size, m_mostBytes);
    Put({seconds, m_hasNanoseconds ? restNs : restNs / 1000, kept, size});
    m_out.write(reinterpret_cast<const char*>(bytes.data()), kept);
}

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
