// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-error-model.h"

#include "base/vdb-text.h"
#include "packet/vdb-abort.h"
#include "packet/vdb-layout-tag.h"
#include "packet/vdb-packet-rewrite.h"
#include "packet/vdb-table-attribute.h"
#include "packet/vdb-word-finder.h"
#include "proof/vdb-unproved.h"
#include "table/vdb-medium.h"
#include "table/vdb-names.h"
#include "table/vdb-nested.h"
#include "table/vdb-sampler.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/hash.h"
#include "ns3/log.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/object-vector.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbErrorModel");
NS_OBJECT_ENSURE_REGISTERED(VdbErrorModel);

struct VdbErrorModel::Drawer
{
    explicit Drawer(VdbTable given)
        : table(std::move(given))
    {
    }

    VdbTable table;
    std::optional<VdbPolarity> checked;             ///< What CheckUse() last saw
    std::unique_ptr<vdb::NestedRule> receiver;      ///< For that, if the table is nested
    std::unique_ptr<vdb::Sampler> sampler;          ///< Null until it is used
    std::unique_ptr<vdb::NestedSampler> cutSampler; ///< Likewise
};

namespace
{

/// Why a table is not proved under a polarity; empty if it is.
std::string
FindMismatchUnder(const VdbTable& table, VdbPolarity polarity)
{
    VdbProblem actual = table.GetProblem();
    actual.polarity = polarity;
    return vdb::FindMismatch(table.GetProblem(), actual);
}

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
            .AddAttribute(
                "Table",
                "The table itself, on one line, so that ConfigStore can save and load it.",
                StringValue(""),
                MakeStringAccessor(&VdbErrorModel::SetTableText, &VdbErrorModel::GetTableText),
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
                "SampleBytes",
                "If not 0, a packet holds samples of this size, and only one field of each "
                "is words. MaxWords then counts samples.",
                UintegerValue(0),
                MakeUintegerAccessor(&VdbErrorModel::m_sampleBytes),
                MakeUintegerChecker<uint32_t>())
            .AddAttribute("FieldOffset",
                          "How many bytes of a sample come before that field.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::m_fieldOffset),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("FieldWords",
                          "How many words that field has.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&VdbErrorModel::m_fieldWords),
                          MakeUintegerChecker<uint32_t>(1))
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
            .AddAttribute("OtherModels",
                          "The device's models for other ports and fields, which this one runs.",
                          ObjectVectorValue(),
                          MakeObjectVectorAccessor(&VdbErrorModel::m_otherModels),
                          MakeObjectVectorChecker<VdbErrorModel>())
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
    m_tableKey.reset();
    m_isGuarded = false;
    m_drawer = std::make_shared<Drawer>(table);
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
    if (wire)
    {
        std::copy_n(words, size, wire);
    }
    if (!IsActive())
    {
        std::fill_n(drawn, drawn ? size : 0, 0);
        return false;
    }
    const std::shared_ptr<Drawer> drawer = m_drawer; // A trace sink may set another table.
    return Draw(*drawer, words, size, drawn, medium, wire);
}

bool
VdbErrorModel::Draw(Drawer& drawer,
                    uint8_t* words,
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
    const VdbProblem& problem = drawer.table.GetProblem();
    const size_t bytes = problem.format.GetBytes();
    const uint32_t count = size / bytes;
    NS_ABORT_MSG_IF(count * bytes != size,
                    "VdbErrorModel::CorruptWords: " << size << " bytes are not whole words");
    m_words += count;
    const bool isByMedium = medium && !m_polarity;
    const VdbPolarity polarity =
        (isByMedium ? medium->GetPolarity() : m_polarity).value_or(problem.polarity);
    if (drawer.checked != polarity)
    {
        CheckUse(drawer, polarity, medium != nullptr);
    }
    bool isChanged = false;
    if (drawer.receiver)
    {
        isChanged = CutWords(drawer, words, count, isDrawnWanted ? drawn : nullptr);
    }
    else
    {
        if (!drawer.sampler)
        {
            drawer.sampler = std::make_unique<vdb::Sampler>(drawer.table);
            drawer.sampler->Seed(DrawSeed());
        }
        const bool isDrawn =
            (isByMedium && medium->Draw(words, drawn, size, drawer.sampler->GetEngine())) ||
            drawer.sampler->Draw(drawn, count);
        isChanged = (isDrawn || !m_wordTrace.IsEmpty()) &&
                    Deliver(problem.format, words, count, [&](size_t first, size_t number) {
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
    return {wordBytes,
            m_port,
            GetHeaderBytes(),
            m_trailerBytes,
            m_maxWords,
            m_sampleBytes,
            m_fieldOffset,
            m_fieldWords};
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
VdbErrorModel::Succeed(const VdbErrorModel& earlier)
{
    m_wordTrace = earlier.m_wordTrace;
    m_wordChangedTrace = earlier.m_wordChangedTrace;
    m_seeds = earlier.m_seeds->GetStream() >= 0 ? earlier.m_seeds : m_seeds; // If it was assigned
    m_numbers = earlier.m_numbers;
    m_words = earlier.m_words;
    m_unplacedBytes = earlier.m_unplacedBytes;
    m_finder = earlier.m_finder ? std::make_unique<vdb::WordFinder>(*earlier.m_finder) : nullptr;
}

void
VdbErrorModel::SetOtherModels(std::vector<Ptr<VdbErrorModel>> models)
{
    m_otherModels = std::move(models);
    for (const auto& other : m_otherModels)
    {
        m_lossModel = m_lossModel == other ? other->m_lossModel : m_lossModel;
    }
    // Scripts for release 1.1 find each as the LossModel of the one before, and the losses last.
    for (auto other = m_otherModels.rbegin(); other != m_otherModels.rend(); ++other)
    {
        (*other)->m_otherModels.clear();
        (*other)->m_lossModel = std::exchange(m_lossModel, *other);
    }
}

const std::vector<Ptr<VdbErrorModel>>&
VdbErrorModel::GetOtherModels() const
{
    return m_otherModels;
}

uint64_t
VdbErrorModel::GetTableKey() const
{
    if (!m_tableKey)
    {
        m_tableKey = Hash64(GetTableText());
    }
    return *m_tableKey;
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
    return IsCorruptUnder(packet, nullptr);
}

bool
VdbErrorModel::IsCorruptUnder(Ptr<Packet> packet, const TableFinder& findTable)
{
    NS_LOG_FUNCTION(this << packet);
    ErrorModel* loss = PeekPointer(m_lossModel);
    for (const auto& other : m_otherModels) // They are also a chain of LossModel.
    {
        loss = loss == PeekPointer(other) ? PeekPointer(other->m_lossModel) : loss;
    }
    if (loss && loss->IsCorrupt(packet))
    {
        return true;
    }
    const Ptr<VdbErrorModel> self = this; // A trace sink may install another.
    uint32_t hops = 0;
    for (const auto& other : std::vector(m_otherModels))
    {
        other->Rewrite(*packet, findTable, hops);
    }
    Rewrite(*packet, findTable, hops);
    return false;
}

std::shared_ptr<VdbErrorModel::Drawer>
VdbErrorModel::FindDrawer(const TableFinder& findTable)
{
    constexpr size_t MOST_SENDERS = 1024;
    if (!findTable || !IsEnabled())
    {
        return IsActive() ? m_drawer : nullptr;
    }
    const auto [table, key] = findTable(*this);
    if (!table || (m_table && key == GetTableKey()))
    {
        return table ? m_drawer : nullptr;
    }
    if (m_senders.size() == MOST_SENDERS)
    {
        m_senders.clear();
    }
    std::shared_ptr<Drawer>& drawer = m_senders[key];
    drawer = drawer ? drawer : std::make_shared<Drawer>(*table);
    return drawer;
}

void
VdbErrorModel::Rewrite(Packet& packet, const TableFinder& findTable, uint32_t& hops)
{
    const std::shared_ptr<Drawer> drawer = FindDrawer(findTable);
    if (!drawer && m_port == 0) // With a port, it must still see where TCP streams begin.
    {
        return;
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
    const uint32_t size = packet.GetSize();
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    uint8_t* bytes = m_bytes.data();
    packet.CopyData(bytes, size);
    const auto [first, end] =
        m_isEthernet ? vdb::FindEthernetPayload(bytes, size) : std::pair(0U, size);
    vdb::Placement placement = GetPlacement();
    placement.wordBytes = drawer ? drawer->table.GetFormat().GetBytes() : placement.wordBytes;
    const vdb::WordRange range = m_finder->Find(bytes, first, end, placement);
    m_unplacedBytes += drawer ? range.unplacedBytes : 0;
    if (!drawer || range.bytes == 0 || !vdb::SuitsPayload(packet, drawer->table, placement))
    {
        return;
    }
    hops = hops == 0 && m_maxHops != 0 ? vdb::CountHop(packet) : hops;
    if (m_maxHops != 0 && hops == m_maxHops + 1)
    {
        vdb::WarnOnce("a packet has crossed more links with a table than the " +
                      std::to_string(m_maxHops) +
                      " that its bound is proved for; call VdbHelper::SetHops(), or check the path "
                      "with VdbCheckPath() and set VdbErrorModel's MaxHops");
    }

    const bool hasChecksum = vdb::HasChecksum(bytes, range, &Node::ChecksumEnabled);
    const uint16_t before = hasChecksum ? vdb::SumWords(bytes, range) : 0;
    uint8_t* words = bytes + range.first;
    if (m_sampleBytes != 0 ? !DrawField(*drawer, words, range.bytes)
                           : !Draw(*drawer, words, range.bytes, nullptr, nullptr, nullptr))
    {
        return;
    }
    if (hasChecksum)
    {
        vdb::UpdateChecksum(bytes, range, before, vdb::SumWords(bytes, range));
    }
    if (m_isEthernet && Node::ChecksumEnabled())
    {
        vdb::RenewEthernetFcs(bytes, size);
    }
    vdb::RewritePacket(packet, bytes);
}

bool
VdbErrorModel::DrawField(Drawer& drawer, uint8_t* samples, uint32_t size)
{
    const size_t bytes = size_t{m_fieldWords} * drawer.table.GetFormat().GetBytes();
    NS_ABORT_MSG_IF(m_fieldOffset + bytes > m_sampleBytes,
                    "VdbErrorModel's FieldOffset and FieldWords end past its SampleBytes");
    const size_t count = size / m_sampleBytes;
    m_field.resize(count * bytes);
    for (size_t i = 0; i < count; ++i)
    {
        std::copy_n(samples + i * m_sampleBytes + m_fieldOffset, bytes, &m_field[i * bytes]);
    }
    const bool isChanged = Draw(drawer, m_field.data(), m_field.size(), nullptr, nullptr, nullptr);
    for (size_t i = 0; i < count; ++i)
    {
        std::copy_n(&m_field[i * bytes], bytes, samples + i * m_sampleBytes + m_fieldOffset);
    }
    return isChanged;
}

void
VdbErrorModel::DoReset()
{
    ForgetSamplers();
    if (m_lossModel)
    {
        m_lossModel->Reset();
    }
    for (const auto& other : m_otherModels)
    {
        other->Reset();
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
VdbErrorModel::SetTableText(std::string text)
{
    // The same table keeps its bound and its proof.
    return text.empty() || text == GetTableText() ||
           vdb::TrySet("VdbErrorModel::Table", m_isConstructed, [&] {
               SetTable(vdb::FromAttribute(text));
           });
}

std::string
VdbErrorModel::GetTableText() const
{
    return m_table ? vdb::ToAttribute(*m_table) : "";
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
    if (const std::string cause =
            m_isGuarded && polarity ? FindMismatchUnder(*m_table, *polarity) : "";
        !cause.empty())
    {
        vdb::Fail(cause, "; set Polarity with VdbHelper::SetErrorModelAttribute() instead");
    }
    m_polarity = polarity;
}

void
VdbErrorModel::CheckUse(Drawer& drawer, VdbPolarity polarity, bool isBus)
{
    const VdbTable& table = drawer.table;
    drawer.checked = polarity;
    drawer.receiver = table.GetProblem().draws == VdbDraws::NESTED
                          ? std::make_unique<vdb::NestedRule>(table.GetFormat(), polarity)
                          : nullptr;
    if (polarity != table.GetProblem().polarity && table.GetProof())
    {
        if (const std::string cause = FindMismatchUnder(table, polarity); !cause.empty())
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
    m_drawer = m_table ? std::make_shared<Drawer>(*m_table) : nullptr;
    m_senders.clear();
}

bool
VdbErrorModel::CutWords(Drawer& drawer, uint8_t* words, uint32_t count, uint8_t* drawn)
{
    if (!drawer.cutSampler)
    {
        drawer.cutSampler = std::make_unique<vdb::NestedSampler>(drawer.table, DrawSeed());
    }
    m_cuts.resize(count);
    if (m_numbers)
    {
        std::generate(m_cuts.begin(), m_cuts.end(), [&] {
            return drawer.cutSampler->GetCuts().GetCut(m_numbers());
        });
    }
    else
    {
        drawer.cutSampler->Draw(m_cuts.data(), count);
    }
    const vdb::NestedRule& receiver = *drawer.receiver;
    const size_t bytes = receiver.GetFormat().GetBytes();
    for (size_t word = 0; drawn && word < count; ++word)
    {
        receiver.WriteDrawn(drawn + word * bytes, m_cuts[word]);
    }
    return Deliver(receiver.GetFormat(), words, count, [&](size_t first, size_t number) {
        return vdb::RestoreWords(receiver, words + first * bytes, m_cuts.data() + first, number);
    });
}

template <typename Change>
bool
VdbErrorModel::Deliver(VdbWordFormat format,
                       const uint8_t* words,
                       uint32_t count,
                       const Change& change)
{
    if (m_wordTrace.IsEmpty() && m_wordChangedTrace.IsEmpty())
    {
        return change(0, count);
    }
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
