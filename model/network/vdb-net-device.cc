// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-net-device.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../packet/vdb-layout-tag.h"
#include "../packet/vdb-word-finder.h"
#include "vdb-device-below.h"
#include "vdb-model-chain.h"

#include "ns3/log.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <set>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbNetDevice");
NS_OBJECT_ENSURE_REGISTERED(VdbNetDevice);

namespace vdb
{

struct Payer
{
    static constexpr const char* NAME = "ns3::VdbReceiptTag";

    uint32_t node;
    uint32_t ifIndex;
};

struct PaidFlow
{
    uint64_t tableKey;
    uint32_t port;
    uint32_t fieldOffset;

    bool operator==(const PaidFlow& other) const
    {
        return tableKey == other.tableKey && port == other.port && fieldOffset == other.fieldOffset;
    }
};

} // namespace vdb

struct VdbNetDevice::Receipt : vdb::PlainTag<vdb::Payer, vdb::PaidFlow>
{
};

namespace
{

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_receiptTagType =
    vdb::PlainTag<vdb::Payer, vdb::PaidFlow>::GetTypeId();

vdb::PaidFlow
ToPaidFlow(const VdbErrorModel& model)
{
    const vdb::Placement placement = model.GetPlacement();
    return {model.GetTableKey(), placement.port, placement.fieldOffset};
}

/// Calls `visit` with a device's model, which may be null, and with each that it runs.
template <typename Visit>
void
ForEachModel(const Ptr<VdbErrorModel>& top, const Visit& visit)
{
    if (top)
    {
        visit(*top);
        for (const auto& other : top->GetOtherModels())
        {
            visit(*other);
        }
    }
}

/// The port and the field of each of a device's models.
std::set<std::pair<uint16_t, uint32_t>>
ListFlows(const Ptr<VdbErrorModel>& top)
{
    std::set<std::pair<uint16_t, uint32_t>> flows;
    ForEachModel(top, [&](const VdbErrorModel& model) {
        flows.emplace(model.GetPlacement().port, model.GetPlacement().fieldOffset);
    });
    return flows;
}

/// Makes OtherModels of the tables for other ports that a script has chained to a device's.
void
AdoptChain(const Ptr<VdbErrorModel>& top)
{
    if (!top)
    {
        return;
    }
    std::vector<Ptr<VdbErrorModel>> models = vdb::ListModelsBelow(*top);
    std::set<uint16_t> ports = {0, top->GetPlacement().port};
    for (size_t i = 0; i < models.size(); ++i)
    {
        const bool isOwnPort = ports.insert(models[i]->GetPlacement().port).second;
        if (i >= top->GetOtherModels().size() && (!isOwnPort || top->GetPlacement().port == 0))
        {
            vdb::WarnOnce("a wrapper does not price a table in a LossModel unless each of its "
                          "tables has a port of its own");
            models.resize(i);
        }
    }
    if (models != top->GetOtherModels())
    {
        top->SetOtherModels(models);
    }
}

} // namespace

double
VdbRadioEnergy::GetTotalJ() const
{
    return wordsJ + otherJ;
}

double
VdbRadioEnergy::GetPlainTotalJ() const
{
    return plainWordsJ + otherJ;
}

TypeId
VdbNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Vdb")
            .AddConstructor<VdbNetDevice>()
            .AddAttribute("ReceiveErrorModel",
                          "Its table prices what is sent, and it draws for what is received.",
                          PointerValue(),
                          MakePointerAccessor(&VdbNetDevice::m_model),
                          MakePointerChecker<VdbErrorModel>())
            .AddTraceSource("Rx",
                            "A packet goes up to the node, as the table has left it.",
                            MakeTraceSourceAccessor(&VdbNetDevice::m_rxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "A packet is dropped for want of power, or by a LossModel.",
                            MakeTraceSourceAccessor(&VdbNetDevice::m_dropTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

VdbNetDevice::VdbNetDevice()
    : m_receipt(std::make_unique<Receipt>()),
      m_finder(std::make_unique<vdb::WordFinder>())
{
    NS_LOG_FUNCTION(this);
}

VdbNetDevice::~VdbNetDevice() = default;

void
VdbNetDevice::DoInitialize()
{
    AdoptChain(m_model);
    // A tag slows a packet by a tenth. Where a link has one sender, it is needed only after a
    // change.
    const Ptr<Channel> channel = m_device && IsPointToPoint() ? GetChannel() : nullptr;
    for (std::size_t i = 0; channel && channel->GetNDevices() == 2 && i < 2; ++i)
    {
        const auto peer = DynamicCast<VdbNetDevice>(channel->GetDevice(i));
        if (peer && channel->GetDevice(1 - i) == this &&
            ListFlows(peer->m_model) == ListFlows(m_model))
        {
            peer->m_peer = this;
            m_first = std::make_unique<Receipt>();
        }
    }
    ForEachModel(m_first ? m_model : nullptr, [this](const VdbErrorModel& model) {
        if (model.IsActive())
        {
            m_first->items.push_back(ToPaidFlow(model));
            m_tariffs[model.GetTableKey()].table = model.GetTable();
        }
    });
    NetDevice::DoInitialize();
}

void
VdbNetDevice::DoDispose()
{
    if (m_hasReceived && !m_isUsed)
    {
        vdb::WarnOnce("a VdbNetDevice received packets, but its node took none; give addresses and "
                      "sockets to the devices that VdbHelper::Wrap() returns");
    }
    m_node = nullptr;
    m_device = nullptr;
    m_channel = nullptr;
    m_peer = nullptr;
    m_innerQueues = nullptr;
    m_receiveCallback.Nullify();
    m_promiscReceiveCallback.Nullify();
    m_supplyCallback.Nullify();
    m_linkChangeCallbacks = {};
    NetDevice::DoDispose();
}

void
VdbNetDevice::SetNetDevice(Ptr<NetDevice> device)
{
    NS_LOG_FUNCTION(this << device);
    if (m_device || !device || !device->GetNode() || vdb::FindWrapper(device))
    {
        vdb::Fail("a VdbNetDevice wraps one device, which is on a node and has no other wrapper");
    }
    vdb::RefuseSixLowPanNd(device);
    m_device = device;
    m_channel = vdb::GetChannelView(device->GetChannel());
    // Were the node to hear the device too, an unbound socket would get a clean second copy.
    device->SetReceiveCallback(MakeCallback(&VdbNetDevice::Receive, this));
    MirrorQueues();
}

void
VdbNetDevice::MirrorQueues()
{
    m_innerQueues = m_device->GetObject<NetDeviceQueueInterface>();
    if (!m_innerQueues)
    {
        return;
    }
    const std::size_t count = m_innerQueues->GetNTxQueues();
    const auto queues =
        CreateObjectWithAttributes<NetDeviceQueueInterface>("NTxQueues", UintegerValue(count));
    queues->SetSelectQueueCallback(m_innerQueues->GetSelectQueueCallback());
    for (std::size_t i = 0; i < count; ++i)
    {
        m_innerQueues->GetTxQueue(i)->SetWakeCallback(
            MakeCallback(&NetDeviceQueue::Wake, queues->GetTxQueue(i)));
    }
    AggregateObject(queues);
}

Ptr<NetDevice>
VdbNetDevice::GetNetDevice() const
{
    return m_device;
}

void
VdbNetDevice::SetErrorModel(Ptr<VdbErrorModel> model)
{
    m_model = model;
    AdoptChain(IsInitialized() ? model : nullptr);
}

Ptr<VdbErrorModel>
VdbNetDevice::GetErrorModel() const
{
    return m_model;
}

void
VdbNetDevice::SetRadio(const VdbRadio& radio)
{
    m_radio = radio;
    m_retriedJ.clear();
    for (auto& [key, tariff] : m_tariffs)
    {
        tariff.wordJ.reset();
    }
}

const VdbRadio&
VdbNetDevice::GetRadio() const
{
    return m_radio;
}

const VdbRadioEnergy&
VdbNetDevice::GetEnergy() const
{
    return m_energy;
}

bool
VdbNetDevice::IsPowered() const
{
    return m_isPowered;
}

void
VdbNetDevice::SetPowered(bool isPowered)
{
    NS_LOG_FUNCTION(this << isPowered);
    if (std::exchange(m_isPowered, isPowered) != isPowered)
    {
        if (m_device)
        {
            vdb::SetDeaf(m_device, !isPowered);
        }
        m_linkChangeCallbacks();
    }
}

void
VdbNetDevice::SetSupplyCallback(Callback<void, double> callback)
{
    if (!m_supplyCallback.IsNull() && !callback.IsNull())
    {
        vdb::Fail("the VdbNetDevice already has an energy model");
    }
    m_supplyCallback = callback;
}

bool
VdbNetDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber)
{
    return DoSend(packet, nullptr, dest, protocolNumber);
}

bool
VdbNetDevice::SendFrom(Ptr<Packet> packet,
                       const Address& source,
                       const Address& dest,
                       uint16_t protocolNumber)
{
    return DoSend(packet, &source, dest, protocolNumber);
}

bool
VdbNetDevice::DoSend(Ptr<Packet> packet,
                     const Address* source,
                     const Address& dest,
                     uint16_t protocol)
{
    NS_LOG_FUNCTION(this << packet << dest << protocol);
    m_isUsed = true;
    const VdbRadioEnergy price = Price(*packet);
    if (const uint32_t size = packet->GetSize(); size > 0 && m_node && !HasFirstTables())
    {
        // On the last byte, which outlasts header compression and is in one fragment only.
        m_receipt->head = {m_node->GetId(), m_ifIndex};
        packet->AddByteTag(*m_receipt, size - 1, size);
    }
    if (m_isPowered && !m_supplyCallback.IsNull())
    {
        m_supplyCallback(price.GetTotalJ());
    }
    if (!m_isPowered)
    {
        m_dropTrace(packet);
        return false;
    }
    const bool isSent = source ? m_device->SendFrom(packet, *source, dest, protocol)
                               : m_device->Send(packet, dest, protocol);
    if (isSent)
    {
        m_energy.wordsJ += price.wordsJ;
        m_energy.plainWordsJ += price.plainWordsJ;
        m_energy.otherJ += price.otherJ;
        m_energy.retriedJ += price.retriedJ;
    }
    for (std::size_t i = 0; m_innerQueues && i < m_innerQueues->GetNTxQueues(); ++i)
    {
        if (m_innerQueues->GetTxQueue(i)->IsStopped())
        {
            GetObject<NetDeviceQueueInterface>()->GetTxQueue(i)->Stop();
        }
    }
    return isSent;
}

VdbRadioEnergy
VdbNetDevice::Price(const Packet& packet)
{
    const uint32_t size = packet.GetSize();
    const double byteJ = 8 * m_radio.GetBitEnergyJ(0);
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    packet.CopyData(m_bytes.data(), size);
    m_receipt->items.clear();
    VdbRadioEnergy price;
    uint32_t otherBytes = size;
    ForEachModel(m_model, [&](const VdbErrorModel& model) {
        const vdb::Placement placement = model.GetPlacement();
        const uint32_t words =
            placement.CountWords(m_finder->Find(m_bytes.data(), 0, size, placement));
        double wordJ = placement.wordBytes * byteJ;
        if (words != 0 && model.IsActive() &&
            vdb::SuitsPayload(packet, *model.PeekTable(), placement))
        {
            Tariff& tariff = m_tariffs[model.GetTableKey()];
            if (!tariff.wordJ)
            {
                tariff = {model.GetTable(), m_radio.GetWordEnergyJ(*model.PeekTable())};
            }
            wordJ = *tariff.wordJ;
            m_receipt->items.push_back(ToPaidFlow(model));
        }
        else if (m_radio.HasHeaderRetries())
        {
            return; // Words with no table go under the CRC too.
        }
        price.wordsJ += words * wordJ;
        price.plainWordsJ += words * placement.wordBytes * byteJ;
        otherBytes -= words * placement.wordBytes;
    });
    price.otherJ = m_radio.HasHeaderRetries() ? GetRetriedJ(otherBytes, price.wordsJ) - price.wordsJ
                                              : otherBytes * byteJ;
    price.retriedJ = GetRetriedJ(size, 0);
    return price;
}

bool
VdbNetDevice::HasFirstTables() const
{
    size_t tables = 0;
    bool isSame = m_first != nullptr;
    ForEachModel(m_model, [&](const VdbErrorModel& model) {
        if (isSame && model.IsActive())
        {
            isSame = tables < m_first->items.size() && m_first->items[tables] == ToPaidFlow(model);
            ++tables;
        }
    });
    return isSame && tables == m_first->items.size();
}

double
VdbNetDevice::GetRetriedJ(uint32_t bytes, double restJ)
{
    constexpr size_t MOST_KEPT = 4096;
    if (m_retriedJ.size() == MOST_KEPT)
    {
        m_retriedJ.clear();
    }
    const auto [kept, isNew] = m_retriedJ.try_emplace({bytes, restJ});
    kept->second = isNew ? m_radio.GetRetriedEnergyJ(uint64_t{8} * bytes, restJ) : kept->second;
    return kept->second;
}

const VdbTable*
VdbNetDevice::FindTable(uint64_t key) const
{
    const auto tariff = m_tariffs.find(key);
    const VdbTable* table = tariff == m_tariffs.end() ? nullptr : tariff->second.table.get();
    // On another MPI rank than its node's, it has priced nothing.
    ForEachModel(table ? nullptr : m_model, [&](const VdbErrorModel& model) {
        table = model.PeekTable() && model.GetTableKey() == key ? model.PeekTable() : table;
    });
    return table;
}

bool
VdbNetDevice::Corrupt(Ptr<Packet> packet, const Address& from)
{
    Receipt tagged;
    Ptr<VdbNetDevice> sender;
    tagged.ForEachIn(*packet, [&] { // The latest stays.
        sender = DynamicCast<VdbNetDevice>(
            NodeList::GetNode(tagged.head.node)->GetDevice(tagged.head.ifIndex));
    });
    // The tag may be from an earlier hop.
    const bool isTagged = sender && sender != this &&
                          (sender->GetChannel() == GetChannel() || sender->GetAddress() == from);
    if (!isTagged && !m_peer)
    {
        return m_model && m_model->IsCorrupt(packet);
    }
    sender = isTagged ? sender : m_peer;
    const Receipt& receipt = isTagged ? tagged : *m_peer->m_first;
    size_t undrawn = receipt.items.size();
    const auto findTable = [&](const VdbErrorModel& model) -> std::pair<const VdbTable*, uint64_t> {
        const vdb::Placement placement = model.GetPlacement();
        for (const vdb::PaidFlow& paid : receipt.items)
        {
            if (paid.port == placement.port && paid.fieldOffset == placement.fieldOffset)
            {
                const VdbTable* table = sender->FindTable(paid.tableKey);
                table = table ? table : FindTable(paid.tableKey);
                undrawn -= table ? 1 : 0;
                return {table, paid.tableKey};
            }
        }
        return {nullptr, 0};
    };
    if (m_model && m_model->IsCorruptUnder(packet, std::ref(findTable)))
    {
        return true;
    }
    if (undrawn != 0)
    {
        vdb::WarnOnce("a wrapper paid for a table, but its words arrived clean. Give the receiver "
                      "an enabled table for the same port and field; under MPI, change tables on "
                      "every rank while none of their packets is on its way");
    }
    return false;
}

Ptr<const Packet>
VdbNetDevice::Accept(Ptr<const Packet> packet, const Address& from)
{
    // A promiscuous device reports a packet through both callbacks, and it gets one draw.
    if (m_arrived == packet)
    {
        m_arrived = nullptr;
        return m_accepted;
    }
    Ptr<Packet> copy = packet->Copy();
    if (!m_isPowered || Corrupt(copy, from))
    {
        m_dropTrace(packet);
        copy = nullptr;
    }
    else
    {
        m_rxTrace(copy);
    }
    if (!m_promiscReceiveCallback.IsNull())
    {
        m_arrived = packet;
        m_accepted = copy;
    }
    return copy;
}

bool
VdbNetDevice::Receive(Ptr<NetDevice> /* device */,
                      Ptr<const Packet> packet,
                      uint16_t protocol,
                      const Address& from)
{
    NS_LOG_FUNCTION(this << packet << protocol << from);
    const Ptr<const Packet> accepted = Accept(packet, from);
    if (!accepted || m_receiveCallback.IsNull())
    {
        return false;
    }
    m_hasReceived = true;
    const bool isTaken = m_receiveCallback(this, accepted, protocol, from);
    m_isUsed = m_isUsed || isTaken;
    return isTaken;
}

bool
VdbNetDevice::ReceivePromiscuously(Ptr<NetDevice> /* device */,
                                   Ptr<const Packet> packet,
                                   uint16_t protocol,
                                   const Address& from,
                                   const Address& to,
                                   PacketType type)
{
    if (m_promiscReceiveCallback.IsNull())
    {
        return false;
    }
    m_isUsed = true;
    const Ptr<const Packet> accepted = Accept(packet, from);
    return accepted && m_promiscReceiveCallback(this, accepted, protocol, from, to, type);
}

void
VdbNetDevice::SetReceiveCallback(ReceiveCallback cb)
{
    m_receiveCallback = cb;
}

void
VdbNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback cb)
{
    m_promiscReceiveCallback = cb;
    m_device->SetPromiscReceiveCallback(MakeCallback(&VdbNetDevice::ReceivePromiscuously, this));
}

// What it tells its node about the link is mostly what the device below says.

Ptr<Channel>
VdbNetDevice::GetChannel() const
{
    if (!m_channel && m_device) // The device may have been attached since.
    {
        m_channel = vdb::GetChannelView(m_device->GetChannel());
    }
    return m_channel;
}

bool
VdbNetDevice::IsLinkUp() const
{
    return m_isPowered && m_device->IsLinkUp();
}

void
VdbNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChangeCallbacks.ConnectWithoutContext(callback);
    m_device->AddLinkChangeCallback(callback);
}

bool
VdbNetDevice::IsBridge() const
{
    return false; // Routing would take it for a BridgeNetDevice.
}

void
VdbNetDevice::SetIfIndex(const uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
VdbNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Node>
VdbNetDevice::GetNode() const
{
    return m_node;
}

void
VdbNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

void
VdbNetDevice::SetAddress(Address address)
{
    m_device->SetAddress(address);
}

Address
VdbNetDevice::GetAddress() const
{
    return m_device->GetAddress();
}

bool
VdbNetDevice::SetMtu(const uint16_t mtu)
{
    return m_device->SetMtu(mtu);
}

uint16_t
VdbNetDevice::GetMtu() const
{
    return m_device->GetMtu();
}

bool
VdbNetDevice::IsBroadcast() const
{
    return m_device->IsBroadcast();
}

Address
VdbNetDevice::GetBroadcast() const
{
    return m_device->GetBroadcast();
}

bool
VdbNetDevice::IsMulticast() const
{
    return m_device->IsMulticast();
}

Address
VdbNetDevice::GetMulticast(Ipv4Address multicastGroup) const
{
    return m_device->GetMulticast(multicastGroup);
}

Address
VdbNetDevice::GetMulticast(Ipv6Address addr) const
{
    return m_device->GetMulticast(addr);
}

bool
VdbNetDevice::IsPointToPoint() const
{
    return m_device->IsPointToPoint();
}

bool
VdbNetDevice::NeedsArp() const
{
    return m_device->NeedsArp();
}

bool
VdbNetDevice::SupportsSendFrom() const
{
    return m_device->SupportsSendFrom();
}

} // namespace ns3
