// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-application.h"

#include "../base/vdb-text.h"
#include "../lr-wpan/vdb-frame-bytes.h"
#include "../packet/vdb-abort.h"
#include "../packet/vdb-packet-rewrite.h"
#include "../packet/vdb-table-attribute.h"
#include "../vdb-model-access.h"
#include "../word/vdb-field-start.h"
#include "vdb-source-batch.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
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

NS_OBJECT_ENSURE_REGISTERED(VdbSourceApplication);

namespace
{

/// The default of SamplesPerPacket.
constexpr uint32_t UNSET_SAMPLES = UINT32_MAX;

/// Throws unless these are one sample of values that fit the words.
void
CheckSample(const VdbSampleLayout& layout, const int64_t* values, size_t words)
{
    if (words != layout.GetWords())
    {
        vdb::Fail("a source of ", layout.GetWords(), " words a sample was given ", words);
    }
    for (uint32_t word = 0; word < words; ++word)
    {
        layout.GetFormat(word).ToWord(values[word]);
    }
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
                          "The most samples in a packet; with 0, as many as fill a frame. So does "
                          "the default, but for plain words with no other limit on a link with "
                          "frames of over 127 bytes, which go one by one.",
                          UintegerValue(UNSET_SAMPLES),
                          MakeUintegerAccessor(&VdbSourceApplication::m_samplesPerPacket),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxPacketBytes",
                          "The most bytes in a payload, or 0 for no limit but the frame's.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbSourceApplication::m_maxPacketBytes),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxDelay",
                          "No sample waits longer for its packet. With 0 there is no limit.",
                          TimeValue(),
                          MakeTimeAccessor(&VdbSourceApplication::m_maxDelay),
                          MakeTimeChecker(Time()))
            .AddAttribute("FirstNumber",
                          "The codec's number for the first sample, under 2^24. By default it is "
                          "random, as the proofs assume. Sources with one number err alike.",
                          UintegerValue(vdb::SAMPLE_NUMBERS),
                          MakeUintegerAccessor(&VdbSourceApplication::m_firstNumber),
                          MakeUintegerChecker<uint32_t>(0, vdb::SAMPLE_NUMBERS))
            .AddAttribute("Tables",
                          "What SetTable() and SetLossless() have set, on one line, so that "
                          "ConfigStore can save and load it.",
                          StringValue(""),
                          MakeStringAccessor(&VdbSourceApplication::SetTablesText,
                                             &VdbSourceApplication::GetTablesText),
                          MakeStringChecker())
            .AddTraceSource("Tx",
                            "The socket or the callback has taken a packet.",
                            MakeTraceSourceAccessor(&VdbSourceApplication::m_txTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

VdbSourceApplication::VdbSourceApplication()
    : m_batch(std::make_unique<Batch>()),
      m_random(CreateObject<UniformRandomVariable>())
{
}

VdbSourceApplication::~VdbSourceApplication() = default;

void
VdbSourceApplication::DoDispose()
{
    GetId(); // A sink may ask once the node is gone.
    m_next.Cancel();
    m_batch->timeout.Cancel();
    m_isRunning = false;
    m_socket = nullptr;
    m_send.Nullify();
    m_poller = nullptr;
    for (const auto& [model, field] : std::exchange(m_shares, {}))
    {
        vdb::ModelAccess::SetCutSource(*model, nullptr);
    }
    Application::DoDispose();
}

void
VdbSourceApplication::Setup(const VdbSampleLayout& layout,
                            const std::vector<VdbTrace>& traces,
                            double rateHz,
                            uint64_t samples)
{
    auto trace = traces.begin();
    for (const VdbField& field : vdb::ListWordFields(layout))
    {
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
    m_log->traces = traces;
    m_log->rateHz = rateHz;
    m_log->wanted = wanted;
}

void
VdbSourceApplication::Setup(const VdbSampleLayout& layout)
{
    if (m_log)
    {
        vdb::Fail("a VdbSourceApplication is set up once");
    }
    m_log = std::make_unique<vdb::SourceLog>(*this, layout);
}

vdb::SourceLog&
VdbSourceApplication::GetLog() const
{
    if (!m_log)
    {
        vdb::Fail("a VdbSourceApplication needs Setup() first");
    }
    return *m_log;
}

void
VdbSourceApplication::Follow(Ptr<Object> from)
{
    if (!GetLog().traces.empty() || m_log->isForwarder || m_poller)
    {
        vdb::Fail("a source follows one object, after a Setup() with no trace");
    }
    if (const auto sink = DynamicCast<VdbSinkApplication>(from))
    {
        sink->m_forwarders.emplace_back(this);
        sink->m_ledger->AddForwarder(*m_log);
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
    const VdbSampleLayout& layout = GetLog().layout;
    for (const VdbField& field : layout.GetFields())
    {
        if (name.empty() && field.kind == VdbField::Kind::WORDS && field.count == layout.GetWords())
        {
            return field;
        }
    }
    return layout.GetField(name);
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
    Code(tables);
}

void
VdbSourceApplication::SetLossless()
{
    Code({});
}

void
VdbSourceApplication::Code(const VdbFieldTables& tables)
{
    for (const auto& [model, field] : m_shares)
    {
        const VdbTable* table = VdbFindTable(tables, field);
        if (!table || table->GetProblem().draws != VdbDraws::NESTED)
        {
            vdb::Fail("after ShareCuts(), the field ", vdb::Quote(field), " needs a nested table");
        }
    }
    m_coding = &GetLog().AddCoding(vdb::PayloadCode(GetLog().layout, tables), tables.empty());
    m_tables = tables;
    for (const auto& [model, field] : m_shares)
    {
        model->SetTable(*VdbFindTable(tables, field));
    }
}

bool
VdbSourceApplication::SetTablesText(std::string text)
{
    return text == GetTablesText() ||
           vdb::TrySet("VdbSourceApplication::Tables", m_log != nullptr, [&] {
               std::istringstream texts(text);
               VdbFieldTables tables;
               for (const VdbField& field : GetLog().layout.GetFields())
               {
                   if (std::string one; std::getline(texts, one, ';') && !one.empty())
                   {
                       tables.push_back({field.name, vdb::FromAttribute(one)});
                   }
               }
               Code(tables);
           });
}

std::string
VdbSourceApplication::GetTablesText() const
{
    std::string text;
    for (size_t i = 0; m_coding && i < m_log->layout.GetFields().size(); ++i)
    {
        const VdbField& field = m_log->layout.GetFields()[i];
        const VdbTable* table = VdbFindTable(m_tables, field.name);
        text += table && field.kind == VdbField::Kind::WORDS ? vdb::ToAttribute(*table) + ";" : ";";
    }
    return text;
}

void
VdbSourceApplication::ShareCuts(Ptr<VdbErrorModel> model, const std::string& field)
{
    const VdbField& shared = FindField(field);
    const VdbTable* table = VdbFindTable(m_tables, shared.name);
    if (!model || !table || table->GetProblem().draws != VdbDraws::NESTED)
    {
        vdb::Fail("ShareCuts() needs a model, and SetTable() with a nested table first");
    }
    if (vdb::ModelAccess::HasCutSource(*model))
    {
        vdb::Fail(
            "a model shares its cuts with one field of one source, and this one does already");
    }
    model->SetTable(*table);
    // A read draws for all its words at one instant. Counting afresh at each keeps the bus in step
    // when a read fails, or comes while this source is not running.
    const auto getCut = [this,
                         first = vdb::FindFieldStart(m_log->layout, shared.name).words,
                         count = shared.count,
                         readAt = Time::Min(),
                         drawn = uint32_t{0}]() mutable {
        drawn = std::exchange(readAt, Simulator::Now()) == Simulator::Now() ? drawn + 1 : 0;
        return m_coding->code->GetCut((m_number + drawn / count) % vdb::SAMPLE_NUMBERS,
                                      first + drawn % count);
    };
    vdb::ModelAccess::SetCutSource(*model, getCut);
    m_shares[model] = shared.name;
}

void
VdbSourceApplication::SetSendCallback(Callback<void, Ptr<Packet>> send)
{
    m_send = send;
}

int64_t
VdbSourceApplication::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
VdbSourceApplication::StartApplication()
{
    NS_ABORT_MSG_IF(!m_log || (m_send.IsNull() ? m_remote.IsInvalid() : m_maxPacketBytes == 0),
                    "A VdbSourceApplication needs Setup(), and either the attribute Remote, or "
                    "SetSendCallback() and the attribute MaxPacketBytes");
    m_batch->isOnThisRank = vdb::IsOnThisRank(*GetNode());
    m_batch->frameBytes = m_maxPacketBytes;
    if (m_send.IsNull())
    {
        Connect();
    }
    m_isRunning = true;
    m_number = m_log->firstNumber = m_firstNumber < vdb::SAMPLE_NUMBERS
                                        ? m_firstNumber
                                        : m_random->GetInteger(0, vdb::SAMPLE_NUMBERS - 1);
    m_log->started = Simulator::Now();
    if (m_poller)
    {
        m_batch->burst = std::max<uint64_t>(vdb::GetOrZero<UintegerValue>(m_poller, "Burst"), 1);
        const uint64_t all = m_batch->burst * vdb::GetOrZero<UintegerValue>(m_poller, "MaxPolls");
        const uint64_t most = vdb::GetOrZero<UintegerValue>(m_poller, "MaxSamples");
        m_log->wanted = all == 0 || (most != 0 && most < all) ? most : all;
    }
    AwaitTurn();
    if (!m_log->traces.empty())
    {
        const Time wait = m_log->started - Simulator::Now();
        m_next = Simulator::Schedule(wait, &VdbSourceApplication::Sample, this);
    }
}

void
VdbSourceApplication::Connect()
{
    const uint32_t node = GetNode()->GetId();
    NS_ABORT_MSG_IF(!GetNode()->GetObject<SocketFactory>(m_protocol),
                    "Node " << node << " has no " << m_protocol.GetName());
    m_socket = Socket::CreateSocket(GetNode(), m_protocol);
    m_batch->isStream = m_socket->GetSocketType() == Socket::NS3_SOCK_STREAM;
    const bool isIpv6 = Inet6SocketAddress::IsMatchingType(m_remote);
    if (!m_batch->isStream || m_batch->isOnThisRank) // A stream would send at once.
    {
        const bool isConnected = (isIpv6 ? m_socket->Bind6() : m_socket->Bind()) == 0 &&
                                 m_socket->Connect(m_remote) == 0;
        NS_ABORT_MSG_UNLESS(isConnected,
                            "The VdbSourceApplication on node "
                                << node << " cannot connect; check its address and its routes");
    }
    m_socket->SetAllowBroadcast(true);
    m_socket->ShutdownRecv();
    m_batch->frameBytes = vdb::FindFrameBytes(m_socket, m_remote);
}

uint64_t
VdbSourceApplication::GetMostSamples(const vdb::Coding* coding) const
{
    constexpr uint32_t RADIO_FRAME_BYTES = 127;
    const bool isUnset = m_samplesPerPacket == UNSET_SAMPLES;
    if (isUnset && !coding && m_maxPacketBytes == 0 && m_maxDelay.IsZero() &&
        m_batch->frameBytes > RADIO_FRAME_BYTES)
    {
        return 1;
    }
    const uint64_t most = m_samplesPerPacket == 0 ? UINT32_MAX : m_samplesPerPacket;
    return coding ? most
                  : std::min<uint64_t>(most, GetMostBytes(coding) / m_log->layout.GetBytes());
}

uint32_t
VdbSourceApplication::GetMostBytes(const vdb::Coding* coding) const
{
    const uint32_t lengthBytes = coding && m_batch->isStream ? vdb::LENGTH_BYTES : 0;
    const uint32_t least =
        lengthBytes + (coding ? coding->code->GetLeastBytes() : m_log->layout.GetBytes());
    const uint32_t limit = m_maxPacketBytes != 0 ? m_maxPacketBytes : UINT32_MAX;
    NS_ABORT_MSG_IF(limit < least,
                    "One sample can take " << least << " bytes, but MaxPacketBytes is " << limit);
    // Plain words come in the number that was asked for, even if IP must then cut them up.
    const bool isCounted = !coding && m_samplesPerPacket % UNSET_SAMPLES != 0;
    const uint32_t frame =
        std::clamp<uint32_t>(m_batch->frameBytes, least, std::max(least, 65535U));
    return (isCounted ? limit : std::min(limit, frame)) - lengthBytes;
}

void
VdbSourceApplication::StopApplication()
{
    m_next.Cancel();
    GetLog().wanted = m_log->taken;
    FlushLast();
    m_isRunning = false;
    for (const vdb::Account* account : m_log->accounts)
    {
        if (!account->Awaits(m_log->taken - 1)) // It came before it was known to be the last.
        {
            for (vdb::SourceLog* forwarder : account->ledger.forwarders)
            {
                forwarder->source.Flush();
            }
        }
    }
    if (m_socket)
    {
        const Time wait = Max(m_batch->lag, m_batch->heldUntil - Simulator::Now());
        Simulator::Schedule(wait, &Socket::Close, m_socket);
    }
}

void
VdbSourceApplication::Sample()
{
    m_log->GetValues(m_log->taken, m_values);
    Take(m_values, m_values);
    if (m_log->taken < m_log->wanted)
    {
        const Time next = m_log->GetTime(m_log->taken);
        if (!m_maxDelay.IsZero() && next - m_log->GetTime(m_samples) > m_maxDelay)
        {
            Flush();
        }
        m_next = Simulator::Schedule(next - Simulator::Now(), &VdbSourceApplication::Sample, this);
    }
}

void
VdbSourceApplication::Forward(const std::vector<int64_t>& original,
                              const std::vector<int64_t>& values)
{
    if (!GetLog().traces.empty() || m_log->isForwarder)
    {
        vdb::Fail("a source that sends a trace, or follows a sink, takes no other samples");
    }
    CheckSample(m_log->layout, original.data(), original.size());
    CheckSample(m_log->layout, values.data(), values.size());
    if (m_isRunning)
    {
        Take(original, values);
    }
}

void
VdbSourceApplication::Take(const std::vector<int64_t>& original, const std::vector<int64_t>& values)
{
    m_log->Take(original);
    const uint32_t number = std::exchange(m_number, (m_number + 1) % vdb::SAMPLE_NUMBERS);
    Add({GetId(), m_log->taken - 1, 1, 0}, values.data(), m_coding, number);
    if (m_log->taken == m_log->wanted)
    {
        m_log->traces.empty() ? FlushLast() : Flush();
    }
}

void
VdbSourceApplication::Relay(const vdb::Payload& payload)
{
    if (!m_isRunning)
    {
        return;
    }
    // A sample that has its error keeps its coding and its number, which add no other.
    const bool isKept = payload.coding && !(payload.coding->isLossless && m_coding);
    const vdb::Coding* coding = isKept ? payload.coding : m_coding;
    const bool isCollecting = m_samplesPerPacket != UNSET_SAMPLES || !m_maxDelay.IsZero();
    const size_t room = GetMostBytes(coding) / payload.bytes.size(); // For so many like it
    if (isKept && (room == 1 || (room > 1 && !isCollecting)) &&
        payload.samples.values.size() / payload.words <= GetMostSamples(coding))
    {
        Flush();
        m_log->waiting = payload.runs;
        m_batch->samples = payload.samples.values.size() / payload.words;
        m_batch->hops = payload.hops;
        Send(payload.bytes, coding);
        return;
    }
    const int64_t* values = payload.samples.values.data();
    uint32_t keptNumber = payload.samples.firstNumber;
    for (const vdb::SampleRun& run : payload.runs)
    {
        for (uint64_t i = 0; i < run.samples; ++i, values += payload.words)
        {
            CheckSample(m_log->layout, values, payload.words);
            uint32_t& number = isKept ? keptNumber : m_number;
            m_batch->lastHops = payload.hops;
            Add({run.source, run.firstIndex + i, 1, run.sentStep}, values, coding, number);
            number = (number + 1) % vdb::SAMPLE_NUMBERS;
        }
    }
    if (payload.isLast || !isCollecting)
    {
        Flush();
    }
}

void
VdbSourceApplication::Add(const vdb::SampleRun& sample,
                          const int64_t* values,
                          const vdb::Coding* coding,
                          uint32_t number)
{
    Batch& batch = *m_batch;
    if (coding != batch.coding || (coding && number != batch.encoder->GetNumber()))
    {
        FlushEarly();
        batch.coding = coding;
        batch.encoder.reset();
        if (coding)
        {
            batch.encoder.emplace(coding->code, number);
        }
    }
    if (coding && batch.samples > 0 && !batch.encoder->Add(values))
    {
        Flush();
    }
    if (batch.samples == 0)
    {
        batch.mostSamples = batch.share < 1 ? batch.mostSamples : GetMostSamples(coding);
        if (coding)
        {
            const size_t least = coding->code->GetLeastBytes();
            batch.encoder->Start(least + batch.share * (GetMostBytes(coding) - least));
            batch.encoder->Add(values);
        }
        batch.share = 1;
        if (!m_maxDelay.IsZero() && m_log->traces.empty()) // A trace sees its next sample coming.
        {
            // A sample that is read at that very instant still gets in, as a trace's does.
            const auto expire = +[](VdbSourceApplication* source) {
                source->m_batch->timeout =
                    Simulator::ScheduleNow(&VdbSourceApplication::Flush, source);
            };
            batch.timeout = Simulator::Schedule(m_maxDelay - batch.mostLag, expire, this);
        }
    }
    if (!coding)
    {
        batch.words.resize((batch.samples + 1) * m_log->layout.GetBytes());
        m_log->layout.Write(values, &batch.words[batch.samples * m_log->layout.GetBytes()]);
    }
    m_log->Wait(sample);
    batch.hops = std::max(batch.hops, batch.lastHops);
    if (++batch.samples >= batch.mostSamples)
    {
        Flush();
    }
}

void
VdbSourceApplication::Flush()
{
    if (Batch& batch = *m_batch; m_isRunning && batch.samples > 0)
    {
        Simulator::Remove(batch.timeout);
        Send(batch.coding ? batch.encoder->Finish() : batch.words, batch.coding);
    }
}

void
VdbSourceApplication::Send(std::vector<uint8_t> bytes, const vdb::Coding* coding)
{
    Batch& batch = *m_batch;
    const Time now = Simulator::Now();
    const Time sentAt = Max(now + batch.lag, batch.heldUntil);
    const Ptr<Packet> packet = m_log->Seal(std::move(bytes), coding, batch.isStream, sentAt);
    if (batch.hops > 0)
    {
        vdb::SetHops(*packet, std::exchange(batch.hops, 0));
    }
    m_samples += std::exchange(batch.samples, 0);
    if (batch.isOnThisRank && sentAt == now && batch.heldUntil < now)
    {
        Transmit(packet);
    }
    else if (batch.isOnThisRank)
    {
        Simulator::Schedule(sentAt - now, &VdbSourceApplication::Transmit, this, packet);
    }
}

void
VdbSourceApplication::Transmit(Ptr<Packet> packet)
{
    if (!m_send.IsNull())
    {
        m_send(packet->Copy());
    }
    else if (!m_socket || m_socket->Send(packet->Copy()) < 0) // Its node may be gone.
    {
        // A stream gives that error when its buffer is full, which is a loss like any other.
        NS_ABORT_MSG_IF(m_socket && m_socket->GetErrno() == Socket::ERROR_MSGSIZE &&
                            !m_batch->isStream,
                        "A payload of " << packet->GetSize() << " bytes is over the MTU of node "
                                        << GetNode()->GetId() << "; with SamplesPerPacket 0, a "
                                        << "source fills frames of " << m_batch->frameBytes);
        return;
    }
    m_txTrace(packet);
}

uint64_t
VdbSourceApplication::GetSamples() const
{
    return m_samples;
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

} // namespace ns3
