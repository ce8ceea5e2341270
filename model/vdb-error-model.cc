// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-error-model.h"

#include "base/vdb-text.h"
#include "packet/vdb-abort.h"
#include "packet/vdb-packet-rewrite.h"
#include "packet/vdb-word-finder.h"
#include "proof/vdb-unproved.h"
#include "table/vdb-medium.h"
#include "table/vdb-names.h"
#include "table/vdb-nested.h"
#include "table/vdb-sampler.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbErrorModel");
NS_OBJECT_ENSURE_REGISTERED(VdbErrorModel);

namespace
{

bool
HasIpStack(const Node& node)
{
    // They are known by name, so that this module need not link theirs.
    TypeId type;
    return (TypeId::LookupByNameFailSafe("ns3::Ipv4", &type) && node.GetObject<Object>(type)) ||
           (TypeId::LookupByNameFailSafe("ns3::Ipv6", &type) && node.GetObject<Object>(type));
}

} // namespace

TypeId
VdbErrorModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbErrorModel")
            .SetParent<ErrorModel>()
            .SetGroupName("Vdb")
            .AddConstructor<VdbErrorModel>()
            .AddAttribute(
                "TableFile",
                "A table file to apply, as `vdb solve` writes it.",
                StringValue(""),
                MakeStringAccessor(&VdbErrorModel::SetTableFile, &VdbErrorModel::GetTableFile),
                MakeStringChecker())
            .AddAttribute("Polarity",
                          "What a drawn bit does: symmetric, one-to-zero, zero-to-one or "
                          "open-drain. With auto, a bus's termination decides, or else the table.",
                          StringValue("auto"),
                          MakeStringAccessor(&VdbErrorModel::SetPolarityName,
                                             &VdbErrorModel::GetPolarityName),
                          MakeStringChecker())
            .AddAttribute("Port",
                          "Only the payload of UDP and TCP traffic to this port is words, and its "
                          "checksums are kept valid. With 0, every packet is words.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::m_port),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("HeaderBytes",
                          "How many bytes come before the words: of a packet or, with Port, of a "
                          "UDP payload or a TCP stream.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::SetHeaderBytes,
                                               &VdbErrorModel::GetHeaderBytes),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("TrailerBytes",
                          "How many bytes of a packet come after its words.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::m_trailerBytes),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute(
                "MaxWords",
                "The most words in a packet, or 0 for no limit. Later bytes are left alone.",
                UintegerValue(0),
                MakeUintegerAccessor(&VdbErrorModel::m_maxWords),
                MakeUintegerChecker<uint32_t>())
            .AddAttribute(
                "Ethernet",
                "Packets are Ethernet frames. HeaderBytes and TrailerBytes count within their "
                "payload, and their checksum is renewed so that the device keeps them.",
                BooleanValue(false),
                MakeBooleanAccessor(&VdbErrorModel::m_isEthernet),
                MakeBooleanChecker())
            .AddAttribute("MaxHops",
                          "Over how many links with a table the bound is proved. A packet that "
                          "crosses more causes a warning. With 0, links are not counted.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::m_maxHops),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("LossModel",
                          "Another error model, which sees each packet first and may drop it, even "
                          "while this one is disabled.",
                          PointerValue(),
                          MakePointerAccessor(&VdbErrorModel::m_lossModel),
                          MakePointerChecker<ErrorModel>())
            .AddTraceSource("Word",
                            "A word has passed under the table, changed or not.",
                            MakeTraceSourceAccessor(&VdbErrorModel::m_wordTrace),
                            "ns3::VdbErrorModel::WordTracedCallback")
            .AddTraceSource("WordChanged",
                            "A word arrives with another value than was sent. For statistics, "
                            "use Word: this one leaves out the clean words.",
                            MakeTraceSourceAccessor(&VdbErrorModel::m_wordChangedTrace),
                            "ns3::VdbErrorModel::WordTracedCallback");
    return tid;
}

VdbErrorModel::VdbErrorModel()
    : m_seeds(CreateObject<UniformRandomVariable>())
{
    NS_LOG_FUNCTION(this);
}

VdbErrorModel::~VdbErrorModel() = default;

void
VdbErrorModel::SetTable(const VdbTable& table)
{
    NS_LOG_FUNCTION(this);
    m_table = std::make_shared<const VdbTable>(table);
    m_tableFile.clear();
    m_checked.reset();
    m_isGuarded = false;
    ForgetSamplers();
}

std::shared_ptr<const VdbTable>
VdbErrorModel::GetTable() const
{
    return m_table;
}

void
VdbErrorModel::SetPolarity(VdbPolarity polarity)
{
    ChangePolarity(polarity);
}

int64_t
VdbErrorModel::AssignStreams(int64_t stream)
{
    NS_LOG_FUNCTION(this << stream);
    m_seeds->SetStream(stream);
    ForgetSamplers();
    return 1;
}

bool
VdbErrorModel::IsActive() const
{
    return m_table && IsEnabled();
}

bool
VdbErrorModel::CorruptWords(uint8_t* words,
                            uint32_t size,
                            uint8_t* drawn,
                            vdb::Medium* medium,
                            uint8_t* wire)
{
    const bool isDrawnWanted = drawn || wire;
    if (!drawn)
    {
        m_drawn.resize(std::max<size_t>(m_drawn.size(), size));
        drawn = m_drawn.data();
    }
    if (wire)
    {
        std::copy_n(words, size, wire);
    }
    if (!IsActive())
    {
        std::fill_n(drawn, size, 0);
        return false;
    }
    const size_t bytes = m_table->GetFormat().GetBytes();
    const uint32_t count = size / bytes;
    NS_ABORT_MSG_IF(count * bytes != size,
                    "VdbErrorModel::CorruptWords: " << size << " bytes are not whole words");
    m_words += count;
    const bool isByMedium = medium && !m_polarity;
    const VdbPolarity polarity =
        (isByMedium ? medium->GetPolarity() : m_polarity).value_or(m_table->GetProblem().polarity);
    if (m_checked != polarity)
    {
        CheckUse(polarity, medium != nullptr);
    }
    bool isChanged = false;
    if (m_receiver)
    {
        isChanged = CutWords(words, count, isDrawnWanted ? drawn : nullptr);
    }
    else
    {
        if (!m_sampler)
        {
            m_sampler = std::make_unique<vdb::Sampler>(*m_table);
            m_sampler->Seed(DrawSeed());
        }
        const bool isDrawn =
            (isByMedium && medium->Draw(words, drawn, size, m_sampler->GetEngine())) ||
            m_sampler->Draw(drawn, count);
        isChanged = (isDrawn || !m_wordTrace.IsEmpty()) &&
                    Deliver(words, count, [&](size_t first, size_t number) {
                        return vdb::ApplyErrors(polarity,
                                                words + first * bytes,
                                                drawn + first * bytes,
                                                number * bytes);
                    });
    }
    if (wire)
    {
        vdb::ApplyErrors(polarity, wire, drawn, size);
    }
    return isChanged;
}

uint64_t
VdbErrorModel::GetWords() const
{
    return m_words;
}

uint64_t
VdbErrorModel::GetUnplacedBytes() const
{
    return m_unplacedBytes;
}

vdb::Placement
VdbErrorModel::GetPlacement() const
{
    const uint32_t wordBytes = m_table ? m_table->GetFormat().GetBytes() : 1;
    return {wordBytes, m_port, GetHeaderBytes(), m_trailerBytes, m_maxWords};
}

void
VdbErrorModel::SkipLinkHeader(uint32_t bytes)
{
    m_linkHeaderBytes = std::min(bytes, UINT32_MAX - m_headerBytes);
}

void
VdbErrorModel::GuardPolarity()
{
    m_isGuarded = m_table != nullptr;
}

void
VdbErrorModel::SetNumberSource(std::function<uint64_t()> numbers)
{
    m_numbers = std::move(numbers);
}

void
VdbErrorModel::NotifyConstructionCompleted()
{
    m_isConstructed = true;
    ErrorModel::NotifyConstructionCompleted();
}

bool
VdbErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    NS_LOG_FUNCTION(this << packet);
    if (m_lossModel && m_lossModel->IsCorrupt(packet))
    {
        return true;
    }
    if (!IsActive() && m_port == 0) // With a port, it must still see where TCP streams begin.
    {
        return false;
    }
    if (!m_finder)
    {
        m_finder = std::make_unique<vdb::WordFinder>();
        const uint32_t node = Simulator::GetContext();
        if (m_port == 0 && node < NodeList::GetNNodes() && HasIpStack(*NodeList::GetNode(node)))
        {
            vdb::WarnOnce("a table with no port is on a node with an IP stack. It changes every "
                          "packet, headers past HeaderBytes included, and renews no checksum; call "
                          "VdbHelper::SetPort()");
        }
    }
    const uint32_t size = packet->GetSize();
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    uint8_t* bytes = m_bytes.data();
    packet->CopyData(bytes, size);
    const auto [first, end] =
        m_isEthernet ? vdb::FindEthernetPayload(bytes, size) : std::pair(0U, size);
    const vdb::Placement placement = GetPlacement();
    const vdb::WordRange range = m_finder->Find(bytes, first, end, placement);
    m_unplacedBytes += IsActive() ? range.unplacedBytes : 0;
    if (!IsActive() || range.words == 0)
    {
        return false;
    }
    CheckHops(*packet);

    // ns-3 writes 0 while checksums are off, but also where a checksum works out at 0.
    const bool hasChecksum =
        range.checksum != 0 &&
        (bytes[range.checksum] != 0 || bytes[range.checksum + 1] != 0 || Node::ChecksumEnabled());
    const uint16_t before = hasChecksum ? vdb::SumWords(bytes, range, placement.wordBytes) : 0;
    if (!CorruptWords(bytes + range.first, range.words * placement.wordBytes))
    {
        return false;
    }
    if (hasChecksum)
    {
        vdb::UpdateChecksum(bytes, range, before, vdb::SumWords(bytes, range, placement.wordBytes));
    }
    if (m_isEthernet && Node::ChecksumEnabled())
    {
        vdb::RenewEthernetFcs(bytes, size);
    }
    vdb::RewritePacket(*packet, bytes);
    return false;
}

void
VdbErrorModel::DoReset()
{
    ForgetSamplers();
    if (m_lossModel)
    {
        m_lossModel->Reset();
    }
}

bool
VdbErrorModel::SetTableFile(std::string path)
{
    return path.empty() || vdb::TrySet("VdbErrorModel::TableFile", m_isConstructed, [&] {
               SetTable(VdbTable::Load(path));
               m_tableFile = path;
               vdb::WarnIfUnproved(*m_table, path);
           });
}

std::string
VdbErrorModel::GetTableFile() const
{
    return m_tableFile;
}

bool
VdbErrorModel::SetPolarityName(std::string name)
{
    return vdb::TrySet("VdbErrorModel", m_isConstructed, [&] {
        ChangePolarity(name == "auto" ? std::nullopt
                                      : std::optional(vdb::ParsePolarity(name, "Polarity")));
    });
}

std::string
VdbErrorModel::GetPolarityName() const
{
    return m_polarity ? vdb::GetName(*m_polarity) : "auto";
}

void
VdbErrorModel::SetHeaderBytes(uint32_t bytes)
{
    m_headerBytes = bytes;
    m_linkHeaderBytes = 0;
}

void
VdbErrorModel::ChangePolarity(std::optional<VdbPolarity> polarity)
{
    // What auto comes to depends on the link, so CheckUse() judges it.
    if (const std::string cause = m_isGuarded && polarity ? FindMismatch(*polarity) : "";
        !cause.empty())
    {
        vdb::Fail(cause, "; set Polarity with VdbHelper::SetErrorModelAttribute() instead");
    }
    m_polarity = polarity;
}

std::string
VdbErrorModel::FindMismatch(VdbPolarity polarity) const
{
    VdbProblem actual = m_table->GetProblem();
    actual.polarity = polarity;
    return vdb::FindMismatch(m_table->GetProblem(), actual);
}

void
VdbErrorModel::CheckUse(VdbPolarity polarity, bool isBus)
{
    m_checked = polarity;
    m_receiver = m_table->GetProblem().draws == VdbDraws::NESTED
                     ? std::make_unique<vdb::NestedRule>(m_table->GetFormat(), polarity)
                     : nullptr;
    if (polarity != m_table->GetProblem().polarity && m_table->GetProof())
    {
        if (const std::string cause = FindMismatch(polarity); !cause.empty())
        {
            vdb::WarnOnce(cause);
        }
    }
    if (isBus && (m_port != 0 || m_isEthernet || m_lossModel))
    {
        vdb::WarnOnce("VdbErrorModel's Port, Ethernet and LossModel are for packets, and have no "
                      "effect on a sensor bus");
    }
}

void
VdbErrorModel::CheckHops(Packet& packet) const
{
    if (m_maxHops != 0 && vdb::CountHop(packet) == m_maxHops + 1)
    {
        vdb::WarnOnce("a packet has crossed more links with a table than the " +
                      std::to_string(m_maxHops) +
                      " that its bound is proved for; call VdbHelper::SetHops(), or check the path "
                      "with VdbCheckPath() and set VdbErrorModel's MaxHops");
    }
}

uint64_t
VdbErrorModel::DrawSeed()
{
    const auto high = static_cast<uint64_t>(m_seeds->GetValue(0, 0x1p32));
    const auto low = static_cast<uint64_t>(m_seeds->GetValue(0, 0x1p32));
    return high << 32 | low;
}

void
VdbErrorModel::ForgetSamplers()
{
    m_sampler.reset();
    m_cutSampler.reset();
}

bool
VdbErrorModel::CutWords(uint8_t* words, uint32_t count, uint8_t* drawn)
{
    if (!m_cutSampler)
    {
        m_cutSampler = std::make_unique<vdb::NestedSampler>(*m_table, DrawSeed());
    }
    m_cuts.resize(count);
    if (m_numbers)
    {
        std::generate(m_cuts.begin(), m_cuts.end(), [this] {
            return m_cutSampler->GetCuts().GetCut(m_numbers());
        });
    }
    else
    {
        m_cutSampler->Draw(m_cuts.data(), count);
    }
    const vdb::NestedRule& receiver = *m_receiver;
    const size_t bytes = receiver.GetFormat().GetBytes();
    for (size_t word = 0; drawn && word < count; ++word)
    {
        receiver.WriteDrawn(drawn + word * bytes, m_cuts[word]);
    }
    return Deliver(words, count, [&](size_t first, size_t number) {
        return vdb::RestoreWords(receiver, words + first * bytes, m_cuts.data() + first, number);
    });
}

template <typename Change>
bool
VdbErrorModel::Deliver(const uint8_t* words, uint32_t count, const Change& change)
{
    if (m_wordTrace.IsEmpty() && m_wordChangedTrace.IsEmpty())
    {
        return change(0, count);
    }
    const VdbWordFormat format = m_table->GetFormat();
    bool isChanged = false;
    for (uint32_t word = 0; word < count; ++word, words += format.GetBytes())
    {
        const int64_t sent = format.Read(words);
        if (change(word, 1))
        {
            isChanged = true;
            m_wordChangedTrace(sent, format.Read(words));
        }
        m_wordTrace(sent, format.Read(words));
    }
    return isChanged;
}

} // namespace ns3
