// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-error-model.h"

#include "base/vdb-text.h"
#include "packet/vdb-abort.h"
#include "packet/vdb-by-name.h"
#include "packet/vdb-layout-tag.h"
#include "packet/vdb-packet-rewrite.h"
#include "packet/vdb-table-attribute.h"
#include "proof/vdb-unproved.h"
#include "table/vdb-names.h"
#include "table/vdb-nested.h"
#include "table/vdb-sampler.h"
#include "vdb-model-access.h"

#include "ns3/abort.h"
#include "ns3/application.h"
#include "ns3/boolean.h"
#include "ns3/hash.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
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

namespace
{

/// Whether the node of the present event has IPv4 or IPv6.
bool
IsOnIpNode()
{
    const uint32_t node = Simulator::GetContext();
    const auto has = [node](const char* name) {
        TypeId type;
        return TypeId::LookupByNameFailSafe(name, &type) &&
               NodeList::GetNode(node)->GetObject<Object>(type);
    };
    return node < NodeList::GetNNodes() && (has("ns3::Ipv4") || has("ns3::Ipv6"));
}

/// The size of the header that one of ns-3's applications reads from payloads to a port, or 0.
uint32_t
CountOwnHeaderBytes(const Application& receiver, uint16_t port)
{
    if (vdb::IsA(receiver, "ns3::UdpServer"))
    {
        return vdb::Has(receiver, "Port", std::to_string(port)) ? 12 : 0;
    }
    AddressValue local;
    if (!vdb::IsA(receiver, "ns3::PacketSink") ||
        !vdb::Has(receiver, "EnableSeqTsSizeHeader", "true"))
    {
        return 0;
    }
    receiver.GetAttribute("Local", local);
    const Address at = local.Get();
    return (InetSocketAddress::IsMatchingType(at) &&
            InetSocketAddress::ConvertFrom(at).GetPort() == port) ||
                   (Inet6SocketAddress::IsMatchingType(at) &&
                    Inet6SocketAddress::ConvertFrom(at).GetPort() == port)
               ? 20
               : 0;
}

/// Aborts if a table would take such a header for words.
void
RequireHeaderSpared(const vdb::Placement& placement)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNApplications(); ++i)
        {
            const uint32_t bytes = CountOwnHeaderBytes(*(*node)->GetApplication(i), placement.port);
            NS_ABORT_MSG_IF(
                placement.headerBytes < bytes,
                "Node " << (*node)->GetId() << " reads a header from each payload to port "
                        << placement.port << "; set VdbErrorModel's HeaderBytes to " << bytes);
        }
    }
}

bool
AreForOtherWords(const vdb::Placement& a, const vdb::Placement& b)
{
    if (a.port != b.port)
    {
        return a.port != 0 && b.port != 0;
    }
    const auto isBefore = [](const vdb::Placement& one, const vdb::Placement& other) {
        return one.fieldOffset + one.fieldWords * one.wordBytes <= other.fieldOffset;
    };
    return a.sampleBytes != 0 && a.sampleBytes == b.sampleBytes &&
           (isBefore(a, b) || isBefore(b, a));
}

} // namespace

class VdbErrorModel::Drawer
{
  public:
    Drawer(VdbErrorModel& model, VdbTable given)
        : table(std::move(given)),
          m_model(model)
    {
    }

    /// As ModelAccess::CorruptWords().
    bool Draw(uint8_t* words,
              uint32_t size,
              uint8_t* drawn = nullptr,
              vdb::Medium* medium = nullptr,
              uint8_t* wire = nullptr)
    {
        const bool isDrawnWanted = drawn || wire;
        if (!drawn)
        {
            m_drawn.resize(std::max<size_t>(m_drawn.size(), size));
            drawn = m_drawn.data();
        }
        const VdbProblem& problem = table.GetProblem();
        const size_t bytes = problem.format.GetBytes();
        const uint32_t count = size / bytes;
        NS_ASSERT(count * bytes == size);
        m_model.m_words += count;
        const bool isByMedium = medium && !m_model.m_polarity;
        const VdbPolarity polarity =
            (isByMedium ? medium->GetPolarity() : m_model.m_polarity).value_or(problem.polarity);
        if (m_polarity != polarity)
        {
            Prepare(polarity, medium != nullptr);
        }
        bool isChanged = false;
        if (m_receiver)
        {
            isChanged = Cut(words, count, isDrawnWanted ? drawn : nullptr);
        }
        else
        {
            const bool isDrawn =
                (isByMedium && medium->Draw(words, drawn, size, m_sampler->GetEngine())) ||
                m_sampler->Draw(drawn, count);
            isChanged = (isDrawn || !m_model.m_wordTrace.IsEmpty()) &&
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

    /// Draws for one field of the samples in `size` bytes, and returns whether any changed.
    bool DrawField(uint8_t* samples, uint32_t size, const vdb::Placement& field)
    {
        const size_t bytes = size_t{field.fieldWords} * field.wordBytes;
        NS_ABORT_MSG_IF(field.fieldOffset + bytes > field.sampleBytes,
                        "VdbErrorModel's FieldOffset and FieldWords end past its SampleBytes");
        const size_t count = size / field.sampleBytes;
        m_field.resize(count * bytes);
        for (size_t i = 0; i < count; ++i)
        {
            std::copy_n(samples + i * field.sampleBytes + field.fieldOffset,
                        bytes,
                        &m_field[i * bytes]);
        }
        const bool isChanged = Draw(m_field.data(), m_field.size());
        for (size_t i = 0; i < count; ++i)
        {
            std::copy_n(&m_field[i * bytes],
                        bytes,
                        samples + i * field.sampleBytes + field.fieldOffset);
        }
        return isChanged;
    }

    const VdbTable table;
    std::optional<uint64_t> key; ///< Of the table, once it is asked for
    bool hasMetFlow{false};      ///< In packets that are from no VdbSourceApplication

  private:
    /// Readies the draws for a polarity, and warns if the table is proved for another.
    void Prepare(VdbPolarity polarity, bool isBus)
    {
        NS_ABORT_MSG_IF(isBus &&
                            (m_model.m_port != 0 || m_model.m_isEthernet || m_model.m_lossModel),
                        "VdbErrorModel's Port, Ethernet and LossModel are for packets, and cannot "
                        "act on a sensor bus");
        VdbProblem actual = table.GetProblem();
        actual.polarity = polarity;
        const std::string cause = vdb::FindMismatch(table.GetProblem(), actual);
        NS_ABORT_MSG_IF(m_model.m_isGuarded && !cause.empty(),
                        cause << "; set the link and Polarity before VdbHelper::Install()");
        if (table.GetProof() && !cause.empty())
        {
            vdb::WarnOnce(cause);
        }
        const bool isNested = table.GetProblem().draws == VdbDraws::NESTED;
        m_receiver =
            isNested ? std::make_unique<vdb::NestedRule>(table.GetFormat(), polarity) : nullptr;
        if (std::exchange(m_polarity, polarity))
        {
            return;
        }
        const auto high = static_cast<uint64_t>(m_model.m_seeds->GetValue(0, 0x1p32));
        const uint64_t seed =
            high << 32 | static_cast<uint64_t>(m_model.m_seeds->GetValue(0, 0x1p32));
        if (isNested)
        {
            m_cutSampler = std::make_unique<vdb::NestedSampler>(table, seed);
            return;
        }
        m_sampler = std::make_unique<vdb::Sampler>(table);
        m_sampler->Seed(seed);
    }

    /// As Draw() for a nested table, but leaves `drawn` alone if it is null.
    bool Cut(uint8_t* words, uint32_t count, uint8_t* drawn)
    {
        m_cuts.resize(count);
        if (m_model.m_cutSource)
        {
            std::generate(m_cuts.begin(), m_cuts.end(), std::ref(m_model.m_cutSource));
        }
        else
        {
            m_cutSampler->Draw(m_cuts.data(), count);
        }
        const size_t bytes = table.GetFormat().GetBytes();
        for (size_t word = 0; drawn && word < count; ++word)
        {
            m_receiver->WriteDrawn(drawn + word * bytes, m_cuts[word]);
        }
        return Deliver(words, count, [&](size_t first, size_t number) {
            return vdb::RestoreWords(*m_receiver,
                                     words + first * bytes,
                                     m_cuts.data() + first,
                                     number);
        });
    }

    /// Has `change(first, number)` act on all words, traces them, and returns whether any changed.
    template <typename Change>
    bool Deliver(const uint8_t* words, uint32_t count, const Change& change)
    {
        if (m_model.m_wordTrace.IsEmpty() && m_model.m_wordChangedTrace.IsEmpty())
        {
            return change(0, count);
        }
        const VdbWordFormat format = table.GetFormat();
        bool isChanged = false;
        for (uint32_t word = 0; word < count; ++word, words += format.GetBytes())
        {
            const int64_t sent = format.Read(words);
            if (change(word, 1))
            {
                isChanged = true;
                m_model.m_wordChangedTrace(sent, format.Read(words));
            }
            m_model.m_wordTrace(sent, format.Read(words));
        }
        return isChanged;
    }

    VdbErrorModel& m_model;
    std::optional<VdbPolarity> m_polarity;       ///< Of the last words
    std::unique_ptr<vdb::NestedRule> m_receiver; ///< For that, if the table is nested
    std::unique_ptr<vdb::NestedSampler>
        m_cutSampler; ///< Made at the first words, as streams may change until then
    std::unique_ptr<vdb::Sampler> m_sampler; ///< Likewise
    std::vector<uint8_t> m_drawn;
    std::vector<uint8_t> m_cuts;
    std::vector<uint8_t> m_field;
};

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
            .AddAttribute(
                "Port",
                "Only the payload of UDP and TCP traffic to this port is words, and its "
                "checksums are kept valid. With 0, every packet is words, and IP is refused.",
                UintegerValue(0),
                MakeUintegerAccessor(&VdbErrorModel::m_port),
                MakeUintegerChecker<uint16_t>())
            .AddAttribute("HeaderBytes",
                          "How many bytes come before the words: of a packet or, with Port, of a "
                          "UDP payload or a TCP stream.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbErrorModel::m_headerBytes),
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
                          "crosses more is fatal. With 0, links are not counted.",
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
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        vdb::Fail("a dithered table is for a source's payloads, and no link can apply it; give it "
                  "to VdbTrafficHelper::SetTable()");
    }
    m_table = std::make_shared<const VdbTable>(table);
    m_tableFile.clear();
    m_isGuarded = false;
    m_drawer = std::make_shared<Drawer>(*this, table);
}

void
VdbErrorModel::SetPolarity(VdbPolarity polarity)
{
    m_polarity = polarity;
}

int64_t
VdbErrorModel::AssignStreams(int64_t stream)
{
    NS_LOG_FUNCTION(this << stream);
    m_seeds->SetStream(stream);
    ForgetDraws();
    return 1;
}

bool
VdbErrorModel::IsActive() const
{
    return m_table && IsEnabled();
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

void
VdbErrorModel::NotifyConstructionCompleted()
{
    m_isConstructed = true;
    ErrorModel::NotifyConstructionCompleted();
}

bool
VdbErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    return vdb::ModelAccess::IsCorruptUnder(*this, packet, nullptr);
}

std::shared_ptr<VdbErrorModel::Drawer>
VdbErrorModel::FindDrawer(const std::vector<vdb::LinkTable>* tables)
{
    constexpr size_t MOST_SENDERS = 1024;
    if (!tables)
    {
        return IsActive() ? m_drawer : nullptr;
    }
    const auto paid =
        std::find_if(tables->begin(), tables->end(), [this](const vdb::LinkTable& each) {
            return each.placement.IsSameFlow(vdb::ModelAccess::GetPlacement(*this));
        });
    if (paid == tables->end() || (m_table && paid->key == vdb::ModelAccess::GetTableKey(*this)))
    {
        return paid == tables->end() ? nullptr : m_drawer;
    }
    if (m_senders.size() == MOST_SENDERS)
    {
        m_senders.clear();
    }
    std::shared_ptr<Drawer>& drawer = m_senders[paid->key];
    drawer = drawer ? drawer : std::make_shared<Drawer>(*this, *paid->table);
    return drawer;
}

void
VdbErrorModel::Rewrite(Packet& packet, Drawer* drawer, uint32_t& hops)
{
    if (!drawer && m_port == 0) // With a port, it must still see where TCP streams begin.
    {
        return;
    }
    const uint32_t size = packet.GetSize();
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    uint8_t* bytes = m_bytes.data();
    packet.CopyData(bytes, size);
    if (!m_finder)
    {
        m_finder = std::make_unique<vdb::WordFinder>();
        // A script may have put it on a CSMA device without saying so.
        const auto [first, end] = vdb::FindEthernetPayload(bytes, size);
        m_isEthernet |= !vdb::IsIpOrArp(bytes, 0, size) && vdb::IsIpOrArp(bytes, first, end);
    }
    const auto [first, end] = m_isEthernet ? vdb::FindEthernetPayload(bytes, size)
                                           : std::pair(std::min(m_linkHeaderBytes, size), size);
    NS_ABORT_MSG_IF(m_port == 0 && vdb::IsIpOrArp(bytes, first, end) && IsOnIpNode(),
                    "A table on an IP link would change headers, ARP and every flow; set "
                    "VdbErrorModel's Port, or call VdbHelper::SetPort()");
    vdb::Placement placement = vdb::ModelAccess::GetPlacement(*this);
    placement.wordBytes = drawer ? drawer->table.GetFormat().GetBytes() : placement.wordBytes;
    const vdb::WordRange range = m_finder->Find(bytes, first, end, placement);
    m_hasMetOthers |= range.isOtherTraffic;
    NS_ABORT_MSG_IF(drawer && range.refusal, "A table cannot find its words: " << range.refusal);
    m_unplacedBytes += drawer ? range.unplacedBytes : 0;
    if (!drawer || range.bytes == 0)
    {
        return;
    }
    if (!vdb::RequireWordsOf(drawer->table, placement, packet) && m_port != 0 &&
        !std::exchange(drawer->hasMetFlow, true))
    {
        RequireHeaderSpared(placement);
    }
    if (m_maxHops != 0 && hops == 0)
    {
        hops = vdb::PeekHops(packet) + 1;
        vdb::SetHops(packet, hops);
    }
    NS_ABORT_MSG_IF(m_maxHops != 0 && hops > m_maxHops,
                    "Words cross " << hops << " links with a table, but its bound is proved for "
                                   << m_maxHops
                                   << "; call VdbHelper::SetHops(), or check the path with "
                                      "VdbCheckPath() and set VdbErrorModel's MaxHops");

    const bool hasChecksum = vdb::HasChecksum(bytes, range, &Node::ChecksumEnabled);
    const uint16_t before = hasChecksum ? vdb::SumWords(bytes, range) : 0;
    uint8_t* words = bytes + range.first;
    if (m_sampleBytes != 0 ? !drawer->DrawField(words, range.bytes, placement)
                           : !drawer->Draw(words, range.bytes))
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

void
VdbErrorModel::DoReset()
{
    ForgetDraws();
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
        m_polarity =
            name == "auto" ? std::nullopt : std::optional(vdb::ParsePolarity(name, "Polarity"));
    });
}

std::string
VdbErrorModel::GetPolarityName() const
{
    return m_polarity ? vdb::GetName(*m_polarity) : "auto";
}

void
VdbErrorModel::ForgetDraws()
{
    m_drawer = m_table ? std::make_shared<Drawer>(*this, *m_table) : nullptr;
    m_senders.clear();
}

bool
vdb::ModelAccess::CorruptWords(VdbErrorModel& model,
                               uint8_t* words,
                               uint32_t size,
                               uint8_t* drawn,
                               Medium* medium,
                               uint8_t* wire)
{
    std::copy_n(words, wire ? size : 0, wire);
    if (!model.IsActive())
    {
        std::fill_n(drawn, drawn ? size : 0, 0);
        return false;
    }
    const auto drawer = model.m_drawer; // A trace sink may set another table.
    return drawer->Draw(words, size, drawn, medium, wire);
}

bool
vdb::ModelAccess::IsCorruptUnder(VdbErrorModel& model,
                                 Ptr<Packet> packet,
                                 const std::vector<LinkTable>* tables)
{
    if (model.m_lossModel && model.m_lossModel->IsCorrupt(packet))
    {
        return true;
    }
    const Ptr<VdbErrorModel> kept = &model; // A trace sink may install another.
    uint32_t hops = 0;
    for (const auto& other : std::vector(model.m_otherModels))
    {
        other->Rewrite(*packet, other->FindDrawer(tables).get(), hops);
    }
    model.Rewrite(*packet, model.FindDrawer(tables).get(), hops);
    return false;
}

void
vdb::ModelAccess::Succeed(VdbErrorModel& model, const VdbErrorModel& earlier)
{
    model.m_wordTrace = earlier.m_wordTrace;
    model.m_wordChangedTrace = earlier.m_wordChangedTrace;
    model.m_seeds =
        earlier.m_seeds->GetStream() >= 0 ? earlier.m_seeds : model.m_seeds; // If assigned
    model.m_words = earlier.m_words;
    model.m_unplacedBytes = earlier.m_unplacedBytes;
    model.m_finder = earlier.m_finder ? std::make_unique<WordFinder>(*earlier.m_finder) : nullptr;
}

void
vdb::ModelAccess::PutOver(VdbErrorModel& model, Ptr<ErrorModel> earlier, uint32_t linkHeaderBytes)
{
    const auto top = DynamicCast<VdbErrorModel>(earlier);
    const Ptr<ErrorModel> loss = top ? top->m_lossModel : earlier;
    if (loss && model.m_lossModel && loss != model.m_lossModel)
    {
        Fail("the device has an error model, so the attribute LossModel cannot be another");
    }
    model.m_lossModel = loss ? loss : model.m_lossModel;
    model.m_linkHeaderBytes = linkHeaderBytes;
    ForEach(top, [&](VdbErrorModel& other) {
        if (AreForOtherWords(GetPlacement(other), GetPlacement(model)))
        {
            model.m_otherModels.emplace_back(&other);
        }
        else
        {
            Succeed(model, other);
        }
    });
    if (top)
    {
        top->m_otherModels.clear();
        top->m_lossModel = nullptr;
    }
}

std::vector<Ptr<VdbErrorModel>>
vdb::ModelAccess::List(const Object& device)
{
    std::vector<Ptr<VdbErrorModel>> models;
    ForEach(DynamicCast<VdbErrorModel>(GetErrorModel(device)),
            [&](VdbErrorModel& each) { models.emplace_back(&each); });
    return models;
}

uint64_t
vdb::ModelAccess::GetTableKey(const VdbErrorModel& model)
{
    std::optional<uint64_t>& key = model.m_drawer->key;
    return key ? *key : key.emplace(Hash64(model.GetTableText()));
}

} // namespace ns3
