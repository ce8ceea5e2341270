// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sink-application.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/packet/vdb-abort.h"
#include "../vdb-gap-filler.h"
#include "vdb-sent-tag.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <set>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbSinkApplication");
NS_OBJECT_ENSURE_REGISTERED(VdbSinkApplication);

struct VdbSinkApplication::Stream
{
    std::vector<uint8_t> bytes;
    std::map<uint64_t, vdb::SentTag> tags; ///< By the packet's number
};

struct VdbSinkApplication::Payload
{
    const uint8_t* bytes;
    size_t size;
    const vdb::SentTag* tag; ///< Null if it has none
    bool hasLength;          ///< If it is packed, it begins with its length
};

namespace
{

/// Holds() warns of a source that has lost a larger share.
constexpr double MANY_LOSSES = 0.1;

size_t
ReadLength(const uint8_t* bytes)
{
    return vdb::LENGTH_BYTES + (bytes[0] << 8 | bytes[1]);
}

/// The first column of a field, and the one after its last; or those of the sample, for no name.
std::pair<uint32_t, uint32_t>
FindColumns(const VdbSampleLayout& layout, const std::string& name)
{
    uint32_t first = 0;
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            if (field.name == name)
            {
                return {first, first + field.count};
            }
            first += field.count;
        }
    }
    return {0, name.empty() ? first : 0};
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
            .AddAttribute(
                "Fill",
                "How lost samples are filled in to judge the whole signal: none, hold or linear. "
                "Set it before the run; the sink then keeps every value.",
                StringValue("none"),
                MakeStringAccessor(&VdbSinkApplication::SetFill, &VdbSinkApplication::GetFill),
                MakeStringChecker())
            .AddTraceSource("Word",
                            "A word has arrived: its true value, and what came.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_wordTrace),
                            "ns3::VdbErrorModel::WordTracedCallback")
            .AddTraceSource("Sample",
                            "A sample has arrived: its true values, and what came.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_sampleTrace),
                            "ns3::VdbSinkApplication::SampleTracedCallback")
            .AddTraceSource("Arrival",
                            "The same, with the sample's first source, index and time.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_arrivalTrace),
                            "ns3::VdbSinkApplication::ArrivalTracedCallback")
            .AddTraceSource("Decoded",
                            "The restored values of a payload with bits left out, tagged or not.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_decodedTrace),
                            "ns3::VdbSinkApplication::DecodedTracedCallback")
            .AddTraceSource("Delay",
                            "Samples have arrived, this long after their first source sent them.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_delayTrace),
                            "ns3::Time::TracedCallback");
    return tid;
}

VdbSinkApplication::VdbSinkApplication()
    : m_unpacker(std::make_shared<vdb::Unpacker>())
{
}

VdbSinkApplication::~VdbSinkApplication() = default;

void
VdbSinkApplication::DoInitialize()
{
    FindFlows(); // Before any source starts
    Application::DoInitialize();
}

void
VdbSinkApplication::DoDispose()
{
    m_sockets.clear();
    m_forwarders.clear();
    // These may hold a source that forwards to this sink.
    m_sampleTrace = {};
    m_arrivalTrace = {};
    Application::DoDispose();
}

bool
VdbSinkApplication::SetFill(std::string fill)
{
    return vdb::TrySet("VdbSinkApplication", GetNode() != nullptr, [&] {
        vdb::ParseChoice(fill, "Fill", {"none", "hold", "linear"});
        if (m_fill == "none" && fill != "none" && m_samples > 0)
        {
            vdb::Fail("Fill must be set before the first sample arrives");
        }
        m_fill = fill;
    });
}

std::string
VdbSinkApplication::GetFill() const
{
    return m_fill;
}

void
VdbSinkApplication::AddSource(Ptr<VdbSourceApplication> source)
{
    m_sources.push_back(source);
    if (IsInitialized())
    {
        FindFlows();
    }
}

void
VdbSinkApplication::AddForwarder(Ptr<VdbSourceApplication> forwarder)
{
    m_forwarders.push_back(forwarder);
}

void
VdbSinkApplication::FindFlows() const
{
    std::set<const VdbSinkApplication*> seen = {this};
    for (std::vector sinks = {this}; !sinks.empty();)
    {
        const VdbSinkApplication* sink = sinks.back();
        sinks.pop_back();
        for (const auto& source : sink->m_sources)
        {
            if (Flow& flow = m_flows[source->GetId()]; !flow.source)
            {
                flow.source = source;
                source->Announce(m_unpacker);
            }
            if (m_fill != "none")
            {
                source->KeepValues();
            }
            const VdbSinkApplication* upstream = PeekPointer(source->GetUpstream());
            if (upstream && seen.insert(upstream).second)
            {
                sinks.push_back(upstream);
            }
        }
    }
}

VdbSinkApplication::Flow*
VdbSinkApplication::FindFlow(uint64_t id) const
{
    auto flow = m_flows.find(id);
    if (flow == m_flows.end()) // It may have joined upstream.
    {
        FindFlows();
        flow = m_flows.find(id);
    }
    return flow == m_flows.end() ? nullptr : &flow->second;
}

std::vector<const VdbSinkApplication::Flow*>
VdbSinkApplication::ListFlows(const std::string& field) const
{
    FindFlows();
    std::vector<const Flow*> flows;
    for (const auto& [id, flow] : m_flows)
    {
        const bool isFirst = !flow.source->GetUpstream() || flow.CountTaken() > 0;
        if (isFirst && FindColumns(flow.source->GetLayout(), field).second > 0)
        {
            flows.push_back(&flow);
        }
    }
    if (flows.empty() && !field.empty())
    {
        vdb::Fail("no source of the sink has a field ", vdb::Quote(field));
    }
    return flows;
}

uint64_t
VdbSinkApplication::Flow::CountTaken() const
{
    // A script may hand a source its samples on another MPI rank alone.
    return std::max<uint64_t>(source->GetTakenSamples(), hasArrived.size());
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
    Stream& stream = *m_sockets.at(socket);
    std::vector<uint8_t>& bytes = stream.bytes;
    const bool isStream = socket->GetSocketType() == Socket::NS3_SOCK_STREAM;
    for (Ptr<Packet> packet = socket->Recv(); packet && packet->GetSize() > 0;
         packet = socket->Recv())
    {
        bytes.resize(bytes.size() + packet->GetSize());
        packet->CopyData(&bytes[bytes.size() - packet->GetSize()], packet->GetSize());
        vdb::SentTag found;
        found.ForEachIn(*packet, [&] {
            vdb::SentTag& tag = stream.tags[found.head.number];
            tag.head = found.head;
            tag.items.swap(found.items);
        });
        size_t used = 0;
        do
        {
            const vdb::SentTag* tag = stream.tags.empty() ? nullptr : &stream.tags.begin()->second;
            const size_t left = bytes.size() - used;
            size_t size = left;
            if (tag && (isStream || tag->head.isPacked == 0))
            {
                size = tag->head.bytes;
            }
            else if (isStream)
            {
                size = left < vdb::LENGTH_BYTES ? vdb::LENGTH_BYTES : ReadLength(&bytes[used]);
            }
            if (isStream && size > left)
            {
                break;
            }
            if (size > left || !Decode({&bytes[used], size, tag, isStream}))
            {
                ++m_droppedPayloads;
                vdb::WarnOnce("a VdbSinkApplication drops data that is damaged, or not a whole "
                              "packet from one of its sources; see AddSource(), which under MPI "
                              "each rank must call");
            }
            used += size;
            if (tag)
            {
                stream.tags.erase(stream.tags.begin());
            }
        } while (used < bytes.size() && (isStream || !stream.tags.empty()));
        // A datagram may end in its link's padding.
        bytes.erase(bytes.begin(), isStream ? bytes.begin() + used : bytes.end());
        stream.tags.erase(isStream ? stream.tags.end() : stream.tags.begin(), stream.tags.end());
    }
}

bool
VdbSinkApplication::Decode(const Payload& payload)
{
    const vdb::SentTag* tag = payload.tag;
    const Flow* sender = tag ? FindFlow(tag->head.sender) : nullptr;
    std::vector<std::pair<vdb::SampleRun, Flow*>> runs;
    uint64_t samples = 0;
    const uint8_t* items = tag ? tag->items.data() : nullptr;
    while (sender && runs.size() < tag->head.runs)
    {
        const auto run = vdb::TakePlain<vdb::SampleRun>(items);
        Flow* flow = runs.emplace_back(run, FindFlow(run.source)).second;
        sender = flow ? sender : nullptr;
        samples += run.samples;
    }
    if (tag && !sender)
    {
        return false;
    }

    std::optional<vdb::Unpacker::Samples> packed;
    if (!tag || tag->head.isPacked != 0)
    {
        const size_t skipped = payload.hasLength ? vdb::LENGTH_BYTES : 0;
        if (!payload.hasLength || ReadLength(payload.bytes) == payload.size)
        {
            packed = m_unpacker->Unpack(payload.bytes + skipped, payload.size - skipped);
        }
        if (!packed ||
            (sender && packed->values.size() != samples * sender->source->GetWordsPerSample()))
        {
            return false;
        }
        m_decodedTrace(packed->values);
    }

    vdb::Passage passage;
    passage.code = packed ? packed->code : nullptr;
    uint64_t at = 0;
    for (const auto& [run, flow] : runs)
    {
        const VdbSampleLayout& layout = sender->source->GetLayout();
        m_arrival.source = flow->source;
        m_arrival.received.resize(layout.GetWords());
        passage.sentAt = TimeStep(run.sentStep);
        uint64_t fresh = 0;
        for (uint64_t i = 0; i < run.samples; ++i, ++at)
        {
            m_arrival.index = run.firstIndex + i;
            flow->source->Recall(m_arrival, items);
            if (packed)
            {
                std::copy_n(&packed->values[at * layout.GetWords()],
                            layout.GetWords(),
                            m_arrival.received.begin());
                passage.number = (packed->firstNumber + at) % vdb::SAMPLE_NUMBERS;
            }
            else
            {
                layout.Read(payload.bytes + at * layout.GetBytes(), m_arrival.received.data());
            }
            passage.isLast = tag->head.isLast != 0 && at + 1 == samples;
            fresh += Measure(*flow, passage) ? 1 : 0;
        }
        if (fresh > 0)
        {
            const Time delay = Simulator::Now() - *passage.sentAt;
            m_maxDelay = Max(m_maxDelay, delay);
            m_delayS += fresh * delay.GetSeconds();
            m_delayTrace(delay);
        }
    }
    return true;
}

bool
VdbSinkApplication::Measure(Flow& flow, const vdb::Passage& passage)
{
    const VdbArrival& sample = m_arrival;
    flow.hasArrived.resize(std::max<size_t>(flow.hasArrived.size(), sample.index + 1));
    if (flow.hasArrived[sample.index])
    {
        return false; // A radio sends again when only its acknowledgement was lost.
    }
    flow.hasArrived[sample.index] = true;
    ++flow.samples;
    ++m_samples;
    m_ageS += (Simulator::Now() - sample.time).GetSeconds();

    const size_t words = sample.sent.size();
    flow.columns.resize(words);
    for (size_t word = 0; word < words; ++word)
    {
        flow.columns[word].Add(sample.sent[word], sample.received[word]);
        m_wordTrace(sample.sent[word], sample.received[word]);
    }
    if (m_fill != "none")
    {
        flow.values.resize(flow.hasArrived.size() * words);
        std::copy_n(sample.received.begin(), words, &flow.values[sample.index * words]);
    }
    m_sampleTrace(sample.sent, sample.received);
    m_arrivalTrace(sample);
    for (const auto& forwarder : m_forwarders)
    {
        forwarder->Relay(sample, passage);
    }
    return true;
}

uint64_t
VdbSinkApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
VdbSinkApplication::GetLostSamples() const
{
    uint64_t taken = 0;
    for (const Flow* flow : ListFlows(""))
    {
        taken += flow->CountTaken();
    }
    return taken - m_samples;
}

uint64_t
VdbSinkApplication::GetDroppedPayloads() const
{
    return m_droppedPayloads;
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

Time
VdbSinkApplication::GetMeanAge() const
{
    return Seconds(m_samples == 0 ? 0 : m_ageS / m_samples);
}

VdbStatistics
VdbSinkApplication::GetStatistics() const
{
    return Pool("", false);
}

VdbStatistics
VdbSinkApplication::GetFieldStatistics(const std::string& field) const
{
    return Pool(field, false);
}

VdbStatistics
VdbSinkApplication::GetSignalStatistics(const std::string& field) const
{
    return Pool(field, true);
}

VdbStatistics
VdbSinkApplication::GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const
{
    const Flow* own = FindFlow(source->GetId());
    if (!own || own->source != source || column >= source->GetWordsPerSample())
    {
        vdb::Fail("the sink expects no such source, or it has no column ", column);
    }
    std::set<uint64_t> ids = {source->GetId()};
    if (const auto upstream = source->GetUpstream())
    {
        for (const Flow* behind : upstream->ListFlows(""))
        {
            ids.insert(behind->source->GetId());
        }
    }
    VdbStatistics all;
    for (const uint64_t id : ids)
    {
        const std::vector<VdbStatistics>& columns = FindFlow(id)->columns;
        all.Merge(column < columns.size() ? columns[column] : VdbStatistics());
    }
    return all;
}

bool
VdbSinkApplication::Holds(const VdbBound& bound,
                          std::optional<double> maxRmse,
                          const std::string& field) const
{
    for (const Flow* flow : ListFlows(field))
    {
        if (flow->samples > 0 && flow->samples < (1 - MANY_LOSSES) * flow->CountTaken())
        {
            vdb::WarnOnce("VdbSinkApplication::Holds() judges only the samples that arrived, and "
                          "a source lost over a tenth of its own; see Fill and SignalHolds()");
        }
    }
    return Judge(bound, maxRmse, field, false);
}

bool
VdbSinkApplication::SignalHolds(const VdbBound& bound,
                                std::optional<double> maxRmse,
                                const std::string& field) const
{
    return Judge(bound, maxRmse, field, true);
}

template <typename Visit>
void
VdbSinkApplication::FillIn(const Flow& flow, const Visit& visit) const
{
    if (m_fill == "none")
    {
        vdb::Fail("a sink knows the whole signal only if its attribute Fill is hold or linear");
    }
    if (flow.samples == 0 && flow.CountTaken() > 0)
    {
        vdb::WarnOnce("nothing came from one of a sink's sources, so the whole signal lacks it");
    }
    vdb::GapFiller filler(visit);
    const size_t words = flow.columns.size();
    std::vector<int64_t> last;
    for (uint64_t index = 0; index < flow.hasArrived.size(); ++index)
    {
        if (flow.hasArrived[index])
        {
            if (m_fill == "hold" && !last.empty())
            {
                filler.Add(index - 1, last);
            }
            last.assign(&flow.values[index * words], &flow.values[index * words] + words);
            filler.Add(index, last);
        }
    }
    filler.Finish(flow.CountTaken());
}

std::vector<int64_t>
VdbSinkApplication::GetSignal(Ptr<VdbSourceApplication> source) const
{
    const Flow* flow = FindFlow(source->GetId());
    if (!flow || flow->source != source || source->GetUpstream())
    {
        vdb::Fail("the sink expects no such first source");
    }
    std::vector<int64_t> signal;
    FillIn(*flow, [&](uint64_t /* index */, const std::vector<int64_t>& values) {
        signal.insert(signal.end(), values.begin(), values.end());
    });
    return signal;
}

std::vector<VdbStatistics>
VdbSinkApplication::GetColumns(const Flow& flow, const std::string& field, bool isFilled) const
{
    const auto range = FindColumns(flow.source->GetLayout(), field);
    std::vector<VdbStatistics> columns(range.second - range.first);
    if (isFilled)
    {
        std::vector<int64_t> sent;
        FillIn(flow, [&](uint64_t index, const std::vector<int64_t>& values) {
            flow.source->GetValues(index, sent);
            for (uint32_t word = range.first; word < range.second; ++word)
            {
                columns[word - range.first].Add(sent[word], values[word]);
            }
        });
    }
    else if (flow.samples > 0)
    {
        std::copy_n(flow.columns.begin() + range.first, columns.size(), columns.begin());
    }
    return columns;
}

VdbStatistics
VdbSinkApplication::Pool(const std::string& field, bool isFilled) const
{
    VdbStatistics all;
    for (const Flow* flow : ListFlows(field))
    {
        for (const VdbStatistics& column : GetColumns(*flow, field, isFilled))
        {
            all.Merge(column);
        }
    }
    return all;
}

bool
VdbSinkApplication::Judge(const VdbBound& bound,
                          std::optional<double> maxRmse,
                          const std::string& field,
                          bool isFilled) const
{
    const std::vector<const Flow*> flows = ListFlows(field);
    size_t tests = 0;
    for (const Flow* flow : flows)
    {
        const auto [first, end] = FindColumns(flow->source->GetLayout(), field);
        tests += size_t{end - first} * (maxRmse ? 2 : 1);
    }
    for (const Flow* flow : flows)
    {
        const double rate = VdbStatistics::FALSE_ALARM_RATE / tests;
        for (const VdbStatistics& column : GetColumns(*flow, field, isFilled))
        {
            if (column.GetWords() == 0 || column.FindViolation(bound, rate) ||
                (maxRmse && !column.HoldsRmse(*maxRmse, rate)))
            {
                return false;
            }
        }
    }
    return tests > 0;
}

} // namespace ns3
