// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sink-application.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../packet/vdb-abort.h"
#include "vdb-ledger.h"

#include "ns3/abort.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(VdbSinkApplication);

namespace
{

/// Calls `visit(account, deviations)` for each column of a field, or of all, in each first source.
/// Lost samples are left out if `isHeld` is empty, and else filled in by held values or by lines.
template <typename Visit>
void
ForEachColumn(const vdb::Ledger& ledger,
              const std::string& name,
              std::optional<bool> isHeld,
              const Visit& visit)
{
    bool isFound = name.empty();
    for (const vdb::Account* account : ledger.List(nullptr))
    {
        const std::vector<VdbStatistics> columns =
            isHeld ? account->Judge(*isHeld) : account->arrived;
        auto column = columns.begin();
        for (const VdbField& field : account->log.layout.GetFields())
        {
            for (uint32_t i = 0; field.kind == VdbField::Kind::WORDS && i < field.count;
                 ++i, ++column)
            {
                if (name.empty() || field.name == name)
                {
                    isFound = true;
                    visit(*account, *column);
                }
            }
        }
    }
    if (!isFound)
    {
        vdb::Fail("no source of the sink has a field ", vdb::Quote(name));
    }
}

VdbStatistics
PoolColumns(const vdb::Ledger& ledger, const std::string& field, std::optional<bool> isHeld)
{
    VdbStatistics all;
    ForEachColumn(ledger, field, isHeld, [&](const auto&, const auto& one) { all.Merge(one); });
    return all;
}

bool
JudgeColumns(const vdb::Ledger& ledger,
             const VdbBound& bound,
             std::optional<double> maxRmse,
             const std::string& field,
             std::optional<bool> isHeld)
{
    double tests = 0;
    ForEachColumn(ledger, field, std::nullopt, [&](const auto&...) { tests += maxRmse ? 2 : 1; });
    bool holds = true;
    bool hasWords = false;
    ForEachColumn(ledger,
                  field,
                  isHeld,
                  [&](const vdb::Account& account, const VdbStatistics& one) {
                      const double rate = VdbStatistics::FALSE_ALARM_RATE / tests;
                      if (account.arrivedSamples ==
                          0) // It is silent, unless all that it took is yet to come.
                      {
                          holds = holds && account.log.taken > 0 && one.GetWords() == 0;
                          return;
                      }
                      hasWords = true;
                      holds = holds && !one.FindViolation(bound, rate) &&
                              (!maxRmse || one.HoldsRmse(*maxRmse, rate));
                  });
    return holds && hasWords;
}

VdbLatency
PoolTimes(const std::vector<const vdb::Account*>& accounts, vdb::TimeHistogram vdb::Account::*times)
{
    vdb::TimeHistogram all;
    for (const vdb::Account* account : accounts)
    {
        all.Merge(account->*times);
    }
    return all.Summarise();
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
                          "Where to listen. With no address, it waits for Receive().",
                          AddressValue(),
                          MakeAddressAccessor(&VdbSinkApplication::m_local),
                          MakeAddressChecker())
            .AddAttribute(
                "Fill",
                "With hold or linear, the sink keeps every value, and GetSignal() fills in lost "
                "samples that way. Set it before the run.",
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
                            "The values of a coded payload, even one that has come before.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_decodedTrace),
                            "ns3::VdbSinkApplication::DecodedTracedCallback")
            .AddTraceSource("Delay",
                            "Samples have arrived, this long after their first source sent them.",
                            MakeTraceSourceAccessor(&VdbSinkApplication::m_delayTrace),
                            "ns3::Time::TracedCallback");
    return tid;
}

VdbSinkApplication::VdbSinkApplication()
    : m_ledger(std::make_unique<vdb::Ledger>())
{
}

VdbSinkApplication::~VdbSinkApplication() = default;

void
VdbSinkApplication::DoDispose()
{
    m_ledger->End();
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
        if (!m_ledger->keepsAll && fill != "none" && m_samples > 0)
        {
            vdb::Fail("Fill must be set before the first sample arrives");
        }
        m_fill = fill;
        m_ledger->keepsAll = fill != "none";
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
    m_ledger->Expect(source->GetLog());
}

void
VdbSinkApplication::StartApplication()
{
    if (m_local.IsInvalid())
    {
        return;
    }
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
    const bool isStream = socket->GetSocketType() == Socket::NS3_SOCK_STREAM;
    m_sockets[socket] = isStream ? std::make_unique<vdb::StreamReader>() : nullptr;
    socket->SetRecvCallback(MakeCallback(&VdbSinkApplication::Read, this));
}

void
VdbSinkApplication::Read(Ptr<Socket> socket)
{
    vdb::StreamReader* stream = m_sockets.at(socket).get();
    for (Ptr<Packet> packet = socket->Recv(); packet && packet->GetSize() > 0;
         packet = socket->Recv())
    {
        if (!stream)
        {
            Receive(packet);
            continue;
        }
        stream->Add(*packet);
        while (auto payload = stream->Next())
        {
            Take(std::move(*payload));
        }
    }
}

void
VdbSinkApplication::Receive(Ptr<const Packet> packet)
{
    Take(vdb::ReadDatagram(*packet));
}

void
VdbSinkApplication::Take(vdb::Payload payload)
{
    if (!m_ledger->Open(payload))
    {
        ++m_droppedPayloads;
        vdb::WarnOnce(
            "a VdbSinkApplication drops data that is damaged, or is not one whole payload "
            "from a source that it expects; see AddSource()");
        return;
    }
    if (payload.coding)
    {
        m_decodedTrace(payload.samples.values);
    }
    const uint64_t before = m_samples;
    const int64_t* values = payload.samples.values.data();
    VdbArrival sample;
    for (const vdb::SampleRun& run : payload.runs)
    {
        vdb::Account& account = *m_ledger->Find(run.source);
        const uint64_t beforeRun = m_samples;
        sample.source = account.source;
        for (uint64_t i = 0; i < run.samples; ++i, values += payload.words)
        {
            // A radio sends again when only its acknowledgement was lost.
            if (sample.index = run.firstIndex + i; account.Awaits(sample.index))
            {
                sample.received.assign(values, values + payload.words);
                account.Enter(sample);
                ++m_samples;
                for (uint32_t word = 0; word < payload.words; ++word)
                {
                    m_wordTrace(sample.sent[word], sample.received[word]);
                }
                m_sampleTrace(sample.sent, sample.received);
                m_arrivalTrace(sample);
            }
        }
        if (m_samples > beforeRun)
        {
            const Time delay = Simulator::Now() - TimeStep(run.sentStep);
            account.EnterPacket(m_samples - beforeRun, delay);
            m_delayTrace(delay);
        }
    }
    for (size_t i = 0; i < m_forwarders.size() && m_samples > before; ++i)
    {
        m_forwarders[i]->Relay(payload);
    }
}

VdbSinkReport
VdbSinkApplication::GetReport(Ptr<VdbSourceApplication> source) const
{
    const auto accounts = m_ledger->List(source ? &source->GetLog() : nullptr);
    VdbSinkReport report;
    report.delay = PoolTimes(accounts, &vdb::Account::delays);
    report.age = PoolTimes(accounts, &vdb::Account::ages);
    for (const vdb::Account* account : accounts)
    {
        report.arrivedSamples += account->arrivedSamples;
        report.lostSamples += account->CountLost();
        report.pendingSamples += account->log.taken - account->firstIndex;
        for (const VdbStatistics& column : account->Judge(false))
        {
            report.deviations.Merge(column);
        }
    }
    report.pendingSamples -= report.arrivedSamples + report.lostSamples;
    return report;
}

bool
VdbSinkApplication::Holds(const VdbBound& bound,
                          std::optional<double> maxRmse,
                          const std::string& field) const
{
    return JudgeColumns(*m_ledger, bound, maxRmse, field, /* isHeld */ false);
}

uint64_t
VdbSinkApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
VdbSinkApplication::GetLostSamples() const
{
    uint64_t lost = 0;
    for (const vdb::Account* account : m_ledger->List(nullptr))
    {
        lost += account->CountLost();
    }
    return lost;
}

uint64_t
VdbSinkApplication::GetDroppedPayloads() const
{
    return m_droppedPayloads;
}

Time
VdbSinkApplication::GetMeanDelay() const
{
    return PoolTimes(m_ledger->List(nullptr), &vdb::Account::delays).mean;
}

Time
VdbSinkApplication::GetMaxDelay() const
{
    return PoolTimes(m_ledger->List(nullptr), &vdb::Account::delays).max;
}

Time
VdbSinkApplication::GetMeanAge() const
{
    return PoolTimes(m_ledger->List(nullptr), &vdb::Account::ages).mean;
}

VdbStatistics
VdbSinkApplication::GetStatistics() const
{
    return GetFieldStatistics("");
}

VdbStatistics
VdbSinkApplication::GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const
{
    VdbStatistics all;
    for (const vdb::Account* account : m_ledger->List(&source->GetLog()))
    {
        if (column >= account->arrived.size())
        {
            vdb::Fail("the source has no column ", column);
        }
        all.Merge(account->arrived[column]);
    }
    return all;
}

VdbStatistics
VdbSinkApplication::GetFieldStatistics(const std::string& field) const
{
    return PoolColumns(*m_ledger, field, std::nullopt);
}

std::vector<int64_t>
VdbSinkApplication::GetSignal(Ptr<VdbSourceApplication> source) const
{
    if (!m_ledger->keepsAll || source->GetLog().isForwarder)
    {
        vdb::Fail(
            "a sink has the signal only of a first source, and only if Fill is hold or linear");
    }
    return m_ledger->List(&source->GetLog()).front()->GetSignal(m_fill == "hold");
}

VdbStatistics
VdbSinkApplication::GetSignalStatistics(const std::string& field) const
{
    return PoolColumns(*m_ledger, field, m_fill == "hold");
}

bool
VdbSinkApplication::SignalHolds(const VdbBound& bound,
                                std::optional<double> maxRmse,
                                const std::string& field) const
{
    return JudgeColumns(*m_ledger, bound, maxRmse, field, m_fill == "hold");
}

} // namespace ns3
