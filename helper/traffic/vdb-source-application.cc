// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-application.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "vdb-sent-tag.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/log.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbSourceApplication");
NS_OBJECT_ENSURE_REGISTERED(VdbSourceApplication);

TypeId
VdbSourceApplication::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbSourceApplication")
            .SetParent<Application>()
            .SetGroupName("Vdb")
            .AddConstructor<VdbSourceApplication>()
            .AddAttribute("Protocol",
                          "The socket factory, such as ns3::UdpSocketFactory.",
                          TypeIdValue(PacketSocketFactory::GetTypeId()),
                          MakeTypeIdAccessor(&VdbSourceApplication::m_protocol),
                          MakeTypeIdChecker())
            .AddAttribute("Remote",
                          "Where to send.",
                          AddressValue(),
                          MakeAddressAccessor(&VdbSourceApplication::m_remote),
                          MakeAddressChecker())
            .AddAttribute("SamplesPerPacket",
                          "How many samples it collects before it sends them.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&VdbSourceApplication::m_samplesPerPacket),
                          MakeUintegerChecker<uint32_t>(1))
            .AddTraceSource("Tx",
                            "The socket has taken a packet.",
                            MakeTraceSourceAccessor(&VdbSourceApplication::m_txTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

VdbSourceApplication::VdbSourceApplication()
{
    static uint64_t made = 0;
    m_id = made++;
}

void
VdbSourceApplication::DoDispose()
{
    m_next.Cancel();
    m_socket = nullptr;
    Application::DoDispose();
}

void
VdbSourceApplication::Setup(const VdbTrace& trace, double rateHz, uint64_t samples)
{
    const uint64_t wanted = samples == 0 ? trace.GetSamples() : samples;
    if (!(rateHz > 0 && 1 / rateHz >= TimeStep(1).GetSeconds() &&
          wanted / rateHz < Time::Max().GetSeconds() / 2))
    {
        vdb::Fail("the simulator's clock cannot time ", wanted, " samples at ", rateHz, " Hz");
    }
    Setup(trace.GetFormat(), trace.GetWordsPerSample());
    m_trace = trace;
    m_rateHz = rateHz;
    m_wanted = wanted;
}

void
VdbSourceApplication::Setup(const VdbWordFormat& format, uint32_t wordsPerSample)
{
    if (wordsPerSample == 0 || m_wordsPerSample != 0)
    {
        vdb::Fail("a VdbSourceApplication is set up once, for samples of at least one word");
    }
    m_format = format;
    m_wordsPerSample = wordsPerSample;
}

void
VdbSourceApplication::StartApplication()
{
    NS_LOG_FUNCTION(this);
    NS_ABORT_MSG_IF(m_wordsPerSample == 0 || m_remote.IsInvalid(),
                    "A VdbSourceApplication needs Setup() and the attribute Remote");
    NS_ABORT_MSG_IF(!GetNode()->GetObject<SocketFactory>(m_protocol),
                    "Node " << GetNode()->GetId() << " has no " << m_protocol.GetName());
    m_socket = Socket::CreateSocket(GetNode(), m_protocol);
    const bool isIpv6 = Inet6SocketAddress::IsMatchingType(m_remote);
    if ((isIpv6 ? m_socket->Bind6() : m_socket->Bind()) != 0 || m_socket->Connect(m_remote) != 0)
    {
        vdb::WarnOnce("a VdbSourceApplication could not connect, so its samples are lost; check "
                      "its node's routes");
    }
    m_socket->SetAllowBroadcast(true);
    m_socket->ShutdownRecv();
    if (m_trace)
    {
        m_started = Simulator::Now();
        Sample();
    }
}

void
VdbSourceApplication::StopApplication()
{
    NS_LOG_FUNCTION(this);
    m_next.Cancel();
    if (m_socket)
    {
        Flush();
        m_socket->Close();
        m_socket = nullptr;
    }
}

void
VdbSourceApplication::Sample()
{
    const int64_t* values =
        &m_trace->GetValues()[m_taken % m_trace->GetSamples() * m_wordsPerSample];
    Add(values, values);
    if (++m_taken < m_wanted)
    {
        // Counted from the start, so that rounding does not add up.
        m_next = Simulator::Schedule(m_started + Seconds(m_taken / m_rateHz) - Simulator::Now(),
                                     &VdbSourceApplication::Sample,
                                     this);
    }
    else
    {
        Flush();
    }
}

void
VdbSourceApplication::Forward(const std::vector<int64_t>& original,
                              const std::vector<int64_t>& values)
{
    if (original.size() != m_wordsPerSample || values.size() != m_wordsPerSample)
    {
        vdb::Fail("a source of ", m_wordsPerSample, " words a sample was given ", values.size());
    }
    for (uint32_t word = 0; word < m_wordsPerSample; ++word)
    {
        m_format.ToWord(original[word]); // These throw before anything is added.
        m_format.ToWord(values[word]);
    }
    if (m_socket)
    {
        Add(original.data(), values.data());
    }
}

void
VdbSourceApplication::Add(const int64_t* original, const int64_t* values)
{
    const size_t wordBytes = m_format.GetBytes();
    size_t at = m_payload.size();
    m_payload.resize(at + m_wordsPerSample * wordBytes);
    m_original.resize(m_payload.size());
    for (uint32_t word = 0; word < m_wordsPerSample; ++word, at += wordBytes)
    {
        m_format.Write(original[word], &m_original[at]);
        m_format.Write(values[word], &m_payload[at]);
    }
    if (m_payload.size() / (m_wordsPerSample * wordBytes) >= m_samplesPerPacket)
    {
        Flush();
    }
}

void
VdbSourceApplication::Flush()
{
    if (m_payload.empty())
    {
        return;
    }
    vdb::SentTag tag;
    tag.source = m_id;
    tag.number = m_packets++;
    tag.timeStep = Simulator::Now().GetTimeStep();
    tag.bytes = std::exchange(m_original, {});
    const auto packet = Create<Packet>(m_payload.data(), m_payload.size());
    packet->AddByteTag(tag);
    m_samples += m_payload.size() / (m_wordsPerSample * m_format.GetBytes());
    m_payload.clear();
    if (m_socket->Send(packet->Copy()) >= 0)
    {
        m_txTrace(packet);
    }
}

uint64_t
VdbSourceApplication::GetSamples() const
{
    return m_samples;
}

const VdbWordFormat&
VdbSourceApplication::GetFormat() const
{
    return m_format;
}

uint32_t
VdbSourceApplication::GetWordsPerSample() const
{
    return m_wordsPerSample;
}

uint64_t
VdbSourceApplication::GetId() const
{
    return m_id;
}

} // namespace ns3
