// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-error-model.h"

#include "table/vdb-names.h"
#include "table/vdb-sampler.h"
#include "vdb-abort.h"
#include "vdb-medium.h"
#include "vdb-packet-rewrite.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbErrorModel");
NS_OBJECT_ENSURE_REGISTERED(VdbErrorModel);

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
                          "open-drain. With auto, an I2C termination decides, or else the table.",
                          StringValue("auto"),
                          MakeStringAccessor(&VdbErrorModel::SetPolarityName,
                                             &VdbErrorModel::GetPolarityName),
                          MakeStringChecker())
            .AddAttribute("HeaderBytes",
                          "How many bytes of a packet come before its words.",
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
                "Ethernet",
                "Packets are Ethernet frames. HeaderBytes and TrailerBytes count within their "
                "payload, and their checksum is renewed so that the device keeps them.",
                BooleanValue(false),
                MakeBooleanAccessor(&VdbErrorModel::m_isEthernet),
                MakeBooleanChecker())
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
    m_sampler.reset();
}

std::shared_ptr<const VdbTable>
VdbErrorModel::GetTable() const
{
    return m_table;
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
    m_sampler.reset();
    return 1;
}

bool
VdbErrorModel::IsActive() const
{
    return m_table && IsEnabled();
}

bool
VdbErrorModel::CorruptWords(uint8_t* words, uint32_t size, uint8_t* drawn, vdb::Medium* medium)
{
    if (!drawn)
    {
        m_drawn.resize(std::max<size_t>(m_drawn.size(), size));
        drawn = m_drawn.data();
    }
    if (!IsActive())
    {
        std::fill_n(drawn, size, 0);
        return false;
    }
    const uint32_t count = size / m_table->GetFormat().GetBytes();
    NS_ABORT_MSG_IF(count * m_table->GetFormat().GetBytes() != size,
                    "VdbErrorModel::CorruptWords: " << size << " bytes are not whole words");
    m_words += count;
    vdb::Sampler& sampler = GetSampler();
    const bool isByMedium = medium && !m_polarity;
    const bool isDrawn = (isByMedium && medium->Draw(words, drawn, size, sampler.GetEngine())) ||
                         sampler.Draw(drawn, count);
    if (!isDrawn && m_wordTrace.IsEmpty())
    {
        return false;
    }
    const std::optional<VdbPolarity> polarity = isByMedium ? medium->GetPolarity() : m_polarity;
    return Apply(polarity.value_or(m_table->GetProblem().polarity), words, drawn, size);
}

uint64_t
VdbErrorModel::GetWords() const
{
    return m_words;
}

bool
VdbErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    NS_LOG_FUNCTION(this << packet);
    const uint32_t size = packet->GetSize();
    const auto [payloadFirst, payloadBytes] =
        m_isEthernet ? vdb::FindEthernetPayload(*packet) : std::pair(0U, size);
    if (!IsActive() || payloadBytes <= uint64_t{m_headerBytes} + m_trailerBytes)
    {
        return false;
    }
    const uint32_t wordBytes = m_table->GetFormat().GetBytes();
    const uint32_t first = payloadFirst + m_headerBytes;
    const uint32_t room = (payloadBytes - m_headerBytes - m_trailerBytes) / wordBytes;
    const uint32_t words = m_maxWords == 0 ? room : std::min(room, m_maxWords);
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    packet->CopyData(m_bytes.data(), size);
    if (CorruptWords(m_bytes.data() + first, words * wordBytes))
    {
        vdb::RewritePacket(*packet, m_bytes.data(), first, first + words * wordBytes);
        if (m_isEthernet)
        {
            vdb::RenewEthernetFcs(packet);
        }
    }
    return false;
}

void
VdbErrorModel::DoReset()
{
    m_sampler.reset();
}

void
VdbErrorModel::SetTableFile(std::string path)
{
    if (!path.empty())
    {
        vdb::RunOrAbort("VdbErrorModel::TableFile", [&] { SetTable(VdbTable::Load(path)); });
        m_tableFile = path;
        if (!m_table->GetProof())
        {
            NS_LOG_WARN(path << " was written or edited by hand, and is not proved");
        }
    }
}

std::string
VdbErrorModel::GetTableFile() const
{
    return m_tableFile;
}

void
VdbErrorModel::SetPolarityName(std::string name)
{
    m_polarity.reset();
    if (name != "auto")
    {
        vdb::RunOrAbort("VdbErrorModel",
                        [&] { m_polarity = vdb::ParsePolarity(name, "Polarity"); });
    }
}

std::string
VdbErrorModel::GetPolarityName() const
{
    return m_polarity ? vdb::GetName(*m_polarity) : "auto";
}

vdb::Sampler&
VdbErrorModel::GetSampler()
{
    if (!m_sampler)
    {
        m_sampler = std::make_unique<vdb::Sampler>(*m_table);
        const auto high = static_cast<uint64_t>(m_seeds->GetValue(0, 0x1p32));
        const auto low = static_cast<uint64_t>(m_seeds->GetValue(0, 0x1p32));
        m_sampler->Seed(high << 32 | low);
    }
    return *m_sampler;
}

bool
VdbErrorModel::Apply(VdbPolarity polarity, uint8_t* words, const uint8_t* drawn, uint32_t size)
{
    if (m_wordTrace.IsEmpty() && m_wordChangedTrace.IsEmpty())
    {
        return vdb::ApplyErrors(polarity, words, drawn, size);
    }
    const VdbWordFormat format = m_table->GetFormat();
    bool isChanged = false;
    for (uint32_t offset = 0; offset < size; offset += format.GetBytes())
    {
        const int64_t sent = format.Read(words + offset);
        if (vdb::ApplyErrors(polarity, words + offset, drawn + offset, format.GetBytes()))
        {
            isChanged = true;
            m_wordChangedTrace(sent, format.Read(words + offset));
        }
        m_wordTrace(sent, format.Read(words + offset));
    }
    return isChanged;
}

} // namespace ns3
