// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sink-application.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "vdb-sent-tag.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbSinkApplication");
NS_OBJECT_ENSURE_REGISTERED(VdbSinkApplication);

struct VdbSinkApplication::Stream
{
    std::vector<uint8_t> bytes;
    std::map<uint64_t, vdb::SentTag> tags; ///< Of those bytes, by the packet's number
};

namespace
{

void
WarnOfStranger()
{
    vdb::WarnOnce("a VdbSinkApplication ignores data that is not a whole packet from one of its "
                  "sources; see AddSource()");
}

} // namespace

TypeId
VdbSinkApplication::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbSinkApplication")
            .SetParent<Application>()
            .SetGroupName("Vdb")
            .AddConstructor<VdbSinkApplication>()
            .AddAttribute("Protocol",
                          "The socket factory, such as ns3::UdpSocketFactory.",
                          TypeIdValue(PacketSocketFactory::GetTypeId()),
                          MakeTypeIdAccessor(&VdbSinkApplication::m_protocol),
                          MakeTypeIdChecker())
            .AddAttribute("Local",
                          "Where to listen.",
                          AddressValue(),
                          MakeAddressAccessor(&VdbSinkApplication::m_local),
                          MakeAddressChecker())
            .AddTraceSource("Word",
                            "A word has arrived: its true value, and what came.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_wordTrace),
                            "ns3::VdbErrorModel::WordTracedCallback")
            .AddTraceSource("Sample",
                            "A sample has arrived: its true values, and what came.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_sampleTrace),
                            "ns3::VdbSinkApplication::SampleTracedCallback")
            .AddTraceSource("Delay",
                            "A source's packet has arrived whole, this long after it was sent.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_delayTrace),
                            "ns3::Time::TracedCallback");
    return tid;
}

VdbSinkApplication::VdbSinkApplication() = default;

VdbSinkApplication::~VdbSinkApplication() = default;

void
VdbSinkApplication::DoDispose()
{
    m_sockets.clear();
    // These may hold a source that forwards to this sink.
    m_sampleTrace = {};
    Application::DoDispose();
}

void
VdbSinkApplication::AddSource(Ptr<VdbSourceApplication> source)
{
    m_flows[source->GetId()].source = source;
}

void
VdbSinkApplication::StartApplication()
{
    NS_LOG_FUNCTION(this);
    NS_ABORT_MSG_IF(!GetNode()->GetObject<SocketFactory>(m_protocol),
                    "Node " << GetNode()->GetId() << " has no " << m_protocol.GetName());
    const Ptr<Socket> socket = Socket::CreateSocket(GetNode(), m_protocol);
    NS_ABORT_MSG_IF(socket->Bind(m_local) != 0,
                    "A VdbSinkApplication cannot bind to its address on node "
                        << GetNode()->GetId());
    socket->Listen();
    socket->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                              MakeCallback(&VdbSinkApplication::Accept, this));
    Accept(socket, m_local);
}

void
VdbSinkApplication::StopApplication()
{
    NS_LOG_FUNCTION(this);
    for (const auto& [socket, stream] : m_sockets)
    {
        socket->SetRecvCallback(MakeNullCallback<void, Ptr<Socket>>());
        socket->Close();
    }
    m_sockets.clear();
}

void
VdbSinkApplication::Accept(Ptr<Socket> socket, const Address& /* from */)
{
    m_sockets[socket] = std::make_unique<Stream>();
    socket->SetRecvCallback(MakeCallback(&VdbSinkApplication::Read, this));
}

void
VdbSinkApplication::Read(Ptr<Socket> socket)
{
    auto& [bytes, tags] = *m_sockets.at(socket);
    for (Ptr<Packet> packet = socket->Recv(); packet && packet->GetSize() > 0;
         packet = socket->Recv())
    {
        bytes.resize(bytes.size() + packet->GetSize());
        packet->CopyData(&bytes[bytes.size() - packet->GetSize()], packet->GetSize());
        for (ByteTagIterator items = packet->GetByteTagIterator(); items.HasNext();)
        {
            const ByteTagIterator::Item item = items.Next();
            if (item.GetTypeId() == vdb::SentTag::GetTypeId() && item.GetStart() < item.GetEnd())
            {
                vdb::SentTag tag;
                item.GetTag(tag);
                tags[tag.number] = tag;
            }
        }
        size_t used = 0;
        while (!tags.empty() && tags.begin()->second.bytes.size() <= bytes.size() - used)
        {
            Measure(tags.begin()->second, &bytes[used]);
            used += tags.begin()->second.bytes.size();
            tags.erase(tags.begin());
        }
        // A datagram may end in its link's padding.
        const bool isWaiting = socket->GetSocketType() == Socket::NS3_SOCK_STREAM && !tags.empty();
        if (used == 0 && !isWaiting)
        {
            WarnOfStranger();
        }
        bytes.erase(bytes.begin(), isWaiting ? bytes.begin() + used : bytes.end());
        tags.erase(isWaiting ? tags.end() : tags.begin(), tags.end());
    }
}

void
VdbSinkApplication::Measure(const vdb::SentTag& tag, const uint8_t* bytes)
{
    const auto found = m_flows.find(tag.source);
    if (found == m_flows.end())
    {
        WarnOfStranger();
        return;
    }
    Flow& flow = found->second;
    flow.hasArrived.resize(std::max<size_t>(flow.hasArrived.size(), tag.number + 1));
    if (flow.hasArrived[tag.number])
    {
        return; // A radio sends again when only its acknowledgement was lost.
    }
    flow.hasArrived[tag.number] = true;

    const VdbWordFormat& format = flow.source->GetFormat();
    const uint32_t words = flow.source->GetWordsPerSample();
    const Time delay = Simulator::Now() - TimeStep(tag.timeStep);
    flow.columns.resize(words);
    m_maxDelay = Max(m_maxDelay, delay);
    std::vector<int64_t> sent(words);
    std::vector<int64_t> received(words);
    for (size_t at = 0; at < tag.bytes.size();)
    {
        for (uint32_t word = 0; word < words; ++word, at += format.GetBytes())
        {
            sent[word] = format.Read(&tag.bytes[at]);
            received[word] = format.Read(bytes + at);
            flow.columns[word].Add(sent[word], received[word]);
            m_wordTrace(sent[word], received[word]);
        }
        ++m_samples;
        m_delayS += delay.GetSeconds();
        m_sampleTrace(sent, received);
    }
    m_delayTrace(delay);
}

uint64_t
VdbSinkApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
VdbSinkApplication::GetLostSamples() const
{
    uint64_t sent = 0;
    for (const auto& [id, flow] : m_flows)
    {
        sent += flow.source->GetSamples();
    }
    return sent - m_samples;
}

Time
VdbSinkApplication::GetMeanDelay() const
{
    return Seconds(m_samples == 0 ? 0 : m_delayS / m_samples);
}

Time
VdbSinkApplication::GetMaxDelay() const
{
    return m_maxDelay;
}

VdbStatistics
VdbSinkApplication::GetStatistics() const
{
    VdbStatistics all;
    for (const auto& [id, flow] : m_flows)
    {
        for (const VdbStatistics& column : flow.columns)
        {
            all.Merge(column);
        }
    }
    return all;
}

VdbStatistics
VdbSinkApplication::GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const
{
    const auto found = m_flows.find(source->GetId());
    if (found == m_flows.end() || column >= source->GetWordsPerSample())
    {
        vdb::Fail("the sink expects no such source, or it has no column ", column);
    }
    return found->second.columns.empty() ? VdbStatistics() : found->second.columns[column];
}

bool
VdbSinkApplication::Holds(const VdbBound& bound, std::optional<double> maxRmse) const
{
    size_t tests = 0;
    for (const auto& [id, flow] : m_flows)
    {
        if (flow.columns.empty())
        {
            return false;
        }
        tests += flow.columns.size() * (maxRmse ? 2 : 1);
    }
    for (const auto& [id, flow] : m_flows)
    {
        for (const VdbStatistics& column : flow.columns)
        {
            const double rate = VdbStatistics::FALSE_ALARM_RATE / tests;
            if (column.FindViolation(bound, rate) || (maxRmse && !column.HoldsRmse(*maxRmse, rate)))
            {
                return false;
            }
        }
    }
    return tests > 0;
}

} // namespace ns3
