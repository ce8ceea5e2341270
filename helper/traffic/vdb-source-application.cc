// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-application.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/packet/vdb-abort.h"
#include "../../model/packet/vdb-layout-tag.h"
#include "../../model/packet/vdb-ranks.h"
#include "../../model/packet/vdb-table-attribute.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/word/vdb-field-start.h"
#include "../tables/vdb-route.h"
#include "vdb-sent-tag.h"
#include "vdb-sink-application.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/log.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <sstream>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbSourceApplication");
NS_OBJECT_ENSURE_REGISTERED(VdbSourceApplication);

struct VdbSourceApplication::Batch
{
    std::vector<vdb::SampleRun> runs;
    std::vector<uint8_t> truths; ///< Of the samples that are from no trace
    std::vector<uint8_t> words;  ///< The payload, unless there is a packer
    std::optional<vdb::Packer> packer;
    uint64_t samples{0};

    // These last from packet to packet.
    vdb::SentTag tag;
    vdb::LayoutTag layoutTag;
    uint32_t socketBytes{UINT32_MAX}; ///< The most that the socket takes at once, if that is known
    bool isStream{false};
    bool isDistributed{false};
    std::vector<VdbArrival> handed; ///< What Forward() put between a trace's samples, by index

    /// How many of those came before an index, and the one that has it, or null.
    std::pair<uint64_t, const VdbArrival*> FindHanded(uint64_t index) const
    {
        const auto next = std::partition_point(handed.begin(), handed.end(), [&](const auto& one) {
            return one.index < index;
        });
        return {next - handed.begin(),
                next != handed.end() && next->index == index ? &*next : nullptr};
    }
};

namespace
{

/// In a run, until its first source sends it.
constexpr int64_t UNSENT = -1;

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_sentTagType = vdb::SentTag::GetTypeId();

VdbSampleLayout
MakePlainLayout(const VdbWordFormat& format, uint32_t words)
{
    if (words == 0)
    {
        vdb::Fail("a VdbSourceApplication needs samples of at least one word");
    }
    return VdbSampleLayout({VdbField::Words("value", format, words)});
}

void
AppendSample(std::vector<uint8_t>& bytes,
             const VdbSampleLayout& layout,
             const std::vector<int64_t>& values)
{
    bytes.resize(bytes.size() + layout.GetBytes());
    layout.Write(values.data(), &bytes[bytes.size() - layout.GetBytes()]);
}

/// How many samples a poller will give at most; 0 if that is not known.
uint64_t
CountPolledSamples(const Object& poller)
{
    UintegerValue count(0);
    if (poller.GetAttributeFailSafe("MaxSamples", count) && count.Get() == 0)
    {
        poller.GetAttributeFailSafe("MaxPolls", count);
    }
    return count.Get();
}

} // namespace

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
                          "How many samples it collects before it sends them. With 0, as many as "
                          "fit MaxPacketBytes or a packet socket's MTU.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&VdbSourceApplication::m_samplesPerPacket),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxPacketBytes",
                          "It sends a payload when one more sample would make it larger than this. "
                          "With 0 there is no limit.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbSourceApplication::m_maxPacketBytes),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("Tables",
                          "The tables of SetTable(), on one line, so that ConfigStore can save and "
                          "load them.",
                          StringValue(""),
                          MakeStringAccessor(&VdbSourceApplication::SetTablesText,
                                             &VdbSourceApplication::GetTablesText),
                          MakeStringChecker())
            .AddTraceSource("Tx",
                            "The socket has taken a packet.",
                            MakeTraceSourceAccessor(&VdbSourceApplication::m_txTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

VdbSourceApplication::VdbSourceApplication() = default;

VdbSourceApplication::~VdbSourceApplication() = default;

void
VdbSourceApplication::DoDispose()
{
    GetId(); // A sink may ask once the node is gone.
    m_next.Cancel();
    m_isRunning = false;
    m_socket = nullptr;
    m_poller = nullptr;
    for (const Share& share : std::exchange(m_shares, {}))
    {
        share.model->SetNumberSource(nullptr);
    }
    Application::DoDispose();
}

void
VdbSourceApplication::Setup(const VdbTrace& trace, double rateHz, uint64_t samples)
{
    Setup(MakePlainLayout(trace.GetFormat(), trace.GetWordsPerSample()), {trace}, rateHz, samples);
}

void
VdbSourceApplication::Setup(const VdbSampleLayout& layout,
                            const std::vector<VdbTrace>& traces,
                            double rateHz,
                            uint64_t samples)
{
    auto trace = traces.begin();
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind != VdbField::Kind::WORDS)
        {
            continue;
        }
        if (trace == traces.end() || trace->GetWordsPerSample() != field.count ||
            trace->GetFormat().GetMin() < field.format.GetMin() ||
            trace->GetFormat().GetMax() > field.format.GetMax() ||
            trace->GetSamples() != traces.front().GetSamples())
        {
            vdb::Fail("the field ",
                      vdb::Quote(field.name),
                      " needs a trace of ",
                      field.count,
                      " column(s) of ",
                      field.format.ToString(),
                      " words, as long as those of the other fields");
        }
        ++trace;
    }
    if (trace != traces.end())
    {
        vdb::Fail("a source has more traces than fields of words");
    }
    const uint64_t wanted = samples == 0 ? traces.front().GetSamples() : samples;
    if (!(rateHz > 0 && 1 / rateHz >= TimeStep(1).GetSeconds() &&
          wanted / rateHz < Time::Max().GetSeconds() / 2))
    {
        vdb::Fail("the simulator's clock cannot time ", wanted, " samples at ", rateHz, " Hz");
    }
    Setup(layout);
    m_traces = traces;
    m_rateHz = rateHz;
    m_wanted = wanted;
}

void
VdbSourceApplication::Setup(const VdbWordFormat& format, uint32_t wordsPerSample)
{
    Setup(MakePlainLayout(format, wordsPerSample));
}

void
VdbSourceApplication::Setup(const VdbSampleLayout& layout)
{
    if (m_batch)
    {
        vdb::Fail("a VdbSourceApplication is set up once");
    }
    m_layout = layout;
    m_batch = std::make_unique<Batch>();
    m_batch->layoutTag = vdb::MakeLayoutTag(layout);
}

void
VdbSourceApplication::Follow(Ptr<Object> from)
{
    if (!m_batch || !m_traces.empty() || m_upstream || m_poller)
    {
        vdb::Fail("a source follows one object, after a Setup() with no trace");
    }
    if (const auto sink = DynamicCast<VdbSinkApplication>(from))
    {
        m_upstream = sink;
        sink->AddForwarder(this);
    }
    else if (from && from->TraceConnectWithoutContext(
                         "Sample",
                         MakeCallback(&VdbSourceApplication::Forward, Ptr(this))))
    {
        m_poller = from;
    }
    else
    {
        vdb::Fail("a forwarder needs an object with the trace source Sample, such as a poller");
    }
}

const VdbField&
VdbSourceApplication::FindField(const std::string& name) const
{
    if (!m_batch)
    {
        vdb::Fail("a VdbSourceApplication needs Setup() before a table");
    }
    for (const VdbField& field : m_layout.GetFields())
    {
        if (name.empty() && field.kind == VdbField::Kind::WORDS &&
            field.count == m_layout.GetWords())
        {
            return field;
        }
    }
    return m_layout.GetField(name);
}

void
VdbSourceApplication::SetTable(const VdbTable& table, const std::string& field)
{
    const std::string& name = FindField(field).name;
    VdbFieldTables tables = {{name, table}};
    std::copy_if(m_tables.begin(),
                 m_tables.end(),
                 std::back_inserter(tables),
                 [&](const VdbFieldTable& other) { return other.field != name; });
    const auto code = std::make_shared<const vdb::PayloadCode>(m_layout, tables);
    vdb::Route route;
    if (table.GetProblem().polarity == VdbPolarity::OPEN_DRAIN)
    {
        route.polarity = VdbPolarity::SYMMETRIC;
    }
    const std::string cause =
        vdb::FindMismatch(table.GetProblem(), route.WithErrors(table.GetProblem()));
    if (!cause.empty())
    {
        vdb::Fail(cause, ". A sink knows no bit that is left out, so solve it for those errors");
    }
    route.Warn(table);
    vdb::WarnIfUnproved(table, "the table of a VdbSourceApplication");

    m_tables = tables;
    const auto known = std::find_if(m_codes.begin(), m_codes.end(), [&](const auto& other) {
        return *other == *code;
    });
    m_code = known == m_codes.end() ? m_codes.emplace_back(code) : *known;
    for (const auto& unpacker : m_unpackers)
    {
        unpacker->AddCode(m_code);
    }
    for (const Share& share : m_shares)
    {
        if (share.field == name)
        {
            share.model->SetTable(table);
        }
    }
    m_random = m_random ? m_random : CreateObject<UniformRandomVariable>();
}

bool
VdbSourceApplication::SetTablesText(std::string text)
{
    return text == GetTablesText() ||
           vdb::TrySet("VdbSourceApplication::Tables", m_batch != nullptr, [&] {
               std::istringstream texts(text);
               for (const VdbField& field : m_layout.GetFields())
               {
                   if (std::string one; std::getline(texts, one, ';') && !one.empty())
                   {
                       SetTable(vdb::FromAttribute(one), field.name);
                   }
               }
           });
}

std::string
VdbSourceApplication::GetTablesText() const
{
    std::string text;
    for (const VdbField& field : m_layout.GetFields())
    {
        const VdbTable* table = VdbFindTable(m_tables, field.name);
        text +=
            (table && field.kind == VdbField::Kind::WORDS ? vdb::ToAttribute(*table) : "") + ";";
    }
    return m_tables.empty() ? "" : text;
}

void
VdbSourceApplication::ShareCuts(Ptr<VdbErrorModel> model, const std::string& field)
{
    const VdbField& shared = FindField(field);
    const VdbTable* table = VdbFindTable(m_tables, shared.name);
    if (!model || !table)
    {
        vdb::Fail("VdbSourceApplication::ShareCuts() needs a model, and SetTable() first");
    }
    const uint32_t firstWord = vdb::FindFieldStart(m_layout, shared.name).words;
    model->SetTable(*table);
    // A read draws for all its words at one instant. Counting afresh at each keeps the bus in step
    // when a read fails, or comes while this source is not running.
    model->SetNumberSource([source = Ptr(this),
                            firstWord,
                            count = shared.count,
                            readAt = Time::Min(),
                            drawn = uint64_t{0}]() mutable {
        drawn = std::exchange(readAt, Simulator::Now()) == Simulator::Now() ? drawn + 1 : 0;
        return vdb::GetWordNumber(source->GetNumber(drawn / count), firstWord + drawn % count);
    });
    m_shares.push_back({shared.name, model});
}

int64_t
VdbSourceApplication::AssignStreams(int64_t stream)
{
    m_random = m_random ? m_random : CreateObject<UniformRandomVariable>();
    m_random->SetStream(stream);
    m_number.reset();
    return 1;
}

uint32_t
VdbSourceApplication::GetNumber(uint64_t ahead)
{
    if (!m_number) // So that sources, and replications, leave out different bits.
    {
        m_number = m_random->GetInteger(0, vdb::SAMPLE_NUMBERS - 1);
    }
    return (*m_number + ahead) % vdb::SAMPLE_NUMBERS;
}

void
VdbSourceApplication::StartApplication()
{
    NS_LOG_FUNCTION(this);
    NS_ABORT_MSG_IF(!m_batch || m_remote.IsInvalid(),
                    "A VdbSourceApplication needs Setup() and the attribute Remote");
    // On another node's rank it only counts, for the sinks there.
    m_batch->isDistributed = vdb::IsDistributed();
    if (!m_batch->isDistributed || GetNode()->GetSystemId() == Simulator::GetSystemId())
    {
        Connect();
    }
    m_isRunning = true;
    m_wanted = m_poller ? CountPolledSamples(*m_poller) : m_wanted;
    if (!m_traces.empty())
    {
        m_started = Simulator::Now();
        Sample();
    }
}

void
VdbSourceApplication::Connect()
{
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
    m_batch->isStream = m_socket->GetSocketType() == Socket::NS3_SOCK_STREAM;
    if (m_samplesPerPacket == 0 && m_maxPacketBytes == 0)
    {
        NS_ABORT_MSG_IF(m_protocol != PacketSocketFactory::GetTypeId(),
                        "A VdbSourceApplication with SamplesPerPacket 0 needs MaxPacketBytes");
        m_batch->socketBytes = m_socket->GetTxAvailable();
    }
}

void
VdbSourceApplication::StopApplication()
{
    NS_LOG_FUNCTION(this);
    m_next.Cancel();
    Flush();
    m_isRunning = false;
    if (m_socket)
    {
        m_socket->Close();
        m_socket = nullptr;
    }
}

void
VdbSourceApplication::Sample()
{
    GetValues(m_taken, m_values);
    Take(m_values, m_values);
    if (const uint64_t rows = m_taken - m_batch->handed.size(); rows < m_wanted)
    {
        // Counted from the start, so that rounding does not add up.
        m_next = Simulator::Schedule(m_started + Seconds(rows / m_rateHz) - Simulator::Now(),
                                     &VdbSourceApplication::Sample,
                                     this);
    }
}

void
VdbSourceApplication::CheckSample(const std::vector<int64_t>& values) const
{
    if (values.size() != GetWordsPerSample())
    {
        vdb::Fail("a source of ", GetWordsPerSample(), " words a sample was given ", values.size());
    }
    for (uint32_t word = 0; word < values.size(); ++word)
    {
        m_layout.GetFormat(word).ToWord(values[word]);
    }
}

void
VdbSourceApplication::Forward(const std::vector<int64_t>& original,
                              const std::vector<int64_t>& values)
{
    CheckSample(original);
    CheckSample(values);
    if (m_isRunning && !m_traces.empty())
    {
        if (m_batch->isDistributed)
        {
            vdb::Fail("under MPI, a source that sends a trace cannot be handed other samples");
        }
        const uint64_t index = m_taken++;
        m_batch->handed.push_back({nullptr, index, Simulator::Now(), original, {}});
        Add(*this, index, Simulator::Now(), original, values, {});
    }
    else if (m_isRunning)
    {
        if (m_isKeeping)
        {
            AppendSample(m_kept, m_layout, original);
        }
        Take(original, values);
    }
}

void
VdbSourceApplication::Take(const std::vector<int64_t>& original, const std::vector<int64_t>& values)
{
    const uint64_t index = m_taken++;
    const bool isLast = m_taken - m_batch->handed.size() == m_wanted;
    Add(*this, index, Simulator::Now(), original, values, {{}, {}, 0, isLast});
}

void
VdbSourceApplication::Relay(const VdbArrival& sample, const vdb::Passage& passage)
{
    CheckSample(sample.received);
    if (m_isRunning)
    {
        Add(*sample.source, sample.index, sample.time, sample.sent, sample.received, passage);
    }
}

void
VdbSourceApplication::Add(const VdbSourceApplication& first,
                          uint64_t index,
                          const Time& time,
                          const std::vector<int64_t>& original,
                          const std::vector<int64_t>& values,
                          vdb::Passage passage)
{
    if (!passage.code && m_code) // A sample is cut once.
    {
        passage.code = m_code;
        passage.number = GetNumber(0);
        m_number = GetNumber(1);
    }
    Batch& batch = *m_batch;
    if (batch.packer ? !batch.packer->IsNext(passage.code.get(), passage.number)
                     : passage.code != nullptr)
    {
        Flush();
    }
    size_t bytesWithNext = 0;
    size_t mostBytes = m_maxPacketBytes != 0 ? m_maxPacketBytes : batch.socketBytes;
    if (passage.code)
    {
        if (!batch.packer)
        {
            batch.packer.emplace(passage.code, passage.number);
        }
        batch.packer->Add(values.data());
        bytesWithNext = batch.packer->GetBytesWithNext() + (batch.isStream ? vdb::LENGTH_BYTES : 0);
        mostBytes = batch.isStream ? std::min<size_t>(mostBytes, UINT16_MAX) : mostBytes;
    }
    else
    {
        AppendSample(batch.words, m_layout, values);
        bytesWithNext = batch.words.size() + m_layout.GetBytes();
    }

    const int64_t sentStep = passage.sentAt ? passage.sentAt->GetTimeStep() : UNSENT;
    const vdb::SampleRun* last = batch.runs.empty() ? nullptr : &batch.runs.back();
    if (!last || last->source != first.GetId() || last->firstIndex + last->samples != index ||
        last->sentStep != sentStep)
    {
        batch.runs.push_back({first.GetId(), index, 0, sentStep});
    }
    ++batch.runs.back().samples;
    if (first.m_traces.empty())
    {
        vdb::AppendPlain(batch.truths, time.GetTimeStep());
        AppendSample(batch.truths, first.m_layout, original);
    }
    batch.tag.head.isLast = passage.isLast;
    ++batch.samples;
    if (passage.isLast || bytesWithNext > mostBytes ||
        (m_samplesPerPacket != 0 && batch.samples >= m_samplesPerPacket))
    {
        Flush();
    }
}

void
VdbSourceApplication::Flush()
{
    if (!m_isRunning || m_batch->samples == 0)
    {
        return;
    }
    Batch& batch = *m_batch;
    vdb::SentPacket& head = batch.tag.head;
    head.isPacked = batch.packer.has_value();
    if (batch.packer)
    {
        batch.words = std::exchange(batch.packer, {})->Finish();
        if (const size_t size = batch.words.size(); batch.isStream)
        {
            batch.words.insert(batch.words.begin(),
                               {static_cast<uint8_t>(size >> 8), static_cast<uint8_t>(size)});
        }
    }
    head.sender = GetId();
    head.bytes = batch.words.size();
    head.runs = batch.runs.size();
    batch.tag.items.clear();
    for (vdb::SampleRun& run : batch.runs)
    {
        run.sentStep = run.sentStep == UNSENT ? Simulator::Now().GetTimeStep() : run.sentStep;
        vdb::AppendPlain(batch.tag.items, run);
    }
    batch.tag.items.insert(batch.tag.items.end(), batch.truths.begin(), batch.truths.end());

    const auto packet = Create<Packet>(batch.words.data(), batch.words.size());
    packet->AddByteTag(batch.tag);
    packet->AddByteTag(head.isPacked != 0 ? static_cast<const Tag&>(vdb::LayoutTag())
                                          : batch.layoutTag);
    ++head.number;
    m_samples += std::exchange(batch.samples, 0);
    batch.runs.clear();
    batch.truths.clear();
    batch.words.clear();
    if (m_maxPacketBytes != 0 && packet->GetSize() > m_maxPacketBytes)
    {
        vdb::WarnOnce("a VdbSourceApplication sends more than MaxPacketBytes, as one sample does");
    }
    if (batch.isDistributed)
    {
        vdb::WarnIfTooLargeForMpi(*packet, batch.isStream);
    }
    if (m_socket && m_socket->Send(packet->Copy()) >= 0)
    {
        m_txTrace(packet);
    }
}

uint64_t
VdbSourceApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
VdbSourceApplication::GetTakenSamples() const
{
    return m_taken;
}

const VdbSampleLayout&
VdbSourceApplication::GetLayout() const
{
    return m_layout;
}

const VdbWordFormat&
VdbSourceApplication::GetFormat() const
{
    return m_layout.GetFormat();
}

uint32_t
VdbSourceApplication::GetWordsPerSample() const
{
    return m_batch ? m_layout.GetWords() : 0;
}

uint64_t
VdbSourceApplication::GetId() const
{
    if (m_id)
    {
        return *m_id;
    }
    static uint64_t offNode = UINT64_MAX;
    const Ptr<Node> node = GetNode();
    uint64_t id = node ? uint64_t{node->GetId()} << 32 : offNode--;
    // Other kinds of application may be on one rank only.
    for (uint32_t i = 0; node && i < node->GetNApplications() && node->GetApplication(i) != this;
         ++i)
    {
        id += DynamicCast<VdbSourceApplication>(node->GetApplication(i)) ? 1 : 0;
    }
    return m_id.emplace(id);
}

Ptr<VdbSinkApplication>
VdbSourceApplication::GetUpstream() const
{
    return m_upstream;
}

void
VdbSourceApplication::Announce(const std::shared_ptr<vdb::Unpacker>& unpacker)
{
    m_unpackers.push_back(unpacker);
    for (const auto& code : m_codes)
    {
        unpacker->AddCode(code);
    }
}

void
VdbSourceApplication::KeepValues()
{
    m_isKeeping = true;
}

void
VdbSourceApplication::GetValues(uint64_t index, std::vector<int64_t>& values) const
{
    const auto [before, handed] = m_batch->FindHanded(index);
    if (handed)
    {
        values = handed->sent;
        return;
    }
    values.clear();
    for (const VdbTrace& trace : m_traces)
    {
        const uint32_t words = trace.GetWordsPerSample();
        const int64_t* first = &trace.GetValues()[(index - before) % trace.GetSamples() * words];
        values.insert(values.end(), first, first + words);
    }
    if (m_traces.empty())
    {
        if (m_kept.size() != m_taken * m_layout.GetBytes() || index >= m_taken)
        {
            vdb::Fail("a sink with Fill must know of a source before it takes its first sample, "
                      "and under MPI the source must be handed its samples on the sink's rank too");
        }
        values.resize(m_layout.GetWords());
        m_layout.Read(&m_kept[index * m_layout.GetBytes()], values.data());
    }
}

void
VdbSourceApplication::Recall(VdbArrival& sample, const uint8_t*& items) const
{
    if (m_traces.empty())
    {
        sample.time = TimeStep(vdb::TakePlain<int64_t>(items));
        sample.sent.resize(m_layout.GetWords());
        m_layout.Read(items, sample.sent.data());
        items += m_layout.GetBytes();
    }
    else
    {
        const auto [before, handed] = m_batch->FindHanded(sample.index);
        sample.time =
            handed ? handed->time : m_started + Seconds((sample.index - before) / m_rateHz);
        GetValues(sample.index, sample.sent);
    }
}

} // namespace ns3
