// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-trace-output.h"

#include "../model/base/vdb-output-file.h"
#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"

#include "ns3/simulator.h"

#include <cerrno>
#include <cstring>
#include <fstream>

namespace ns3::vdb
{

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
    if (m_stream->fail() && !m_hasFailed)
    {
        m_hasFailed = true;
        WarnOnce(Concat("cannot write ",
                        m_name,
                        errno != 0 ? Concat(": ", std::strerror(errno)) : "",
                        "; the trace is cut short"));
    }
}

void
TraceOutput::Flush()
{
    m_isLive = true;
    Check();
}

} // namespace ns3::vdb
