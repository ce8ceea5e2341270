// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-net-device.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../packet/vdb-by-name.h"
#include "../packet/vdb-plain-tag.h"
#include "../vdb-model-access.h"

#include "ns3/channel-list.h"
#include "ns3/channel.h"
#include "ns3/log.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/object-vector.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbNetDevice");
NS_OBJECT_ENSURE_REGISTERED(VdbNetDevice);

using namespace vdb;

namespace
{

/// Tells a receiver which tables the sender paid for.
struct Receipt
{
    static constexpr const char* NAME = "ns3::VdbReceiptTag";

    uint32_t node;
    uint32_t ifIndex;
    uint64_t key;
};

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_receiptTagType = PlainTag<Receipt>::GetTypeId();

/// The VdbNetDevice that lies directly over a device, or null.
Ptr<NetDevice>
FindWrapper(Ptr<NetDevice> device)
{
    const Ptr<Node> node = device ? device->GetNode() : nullptr;
    for (uint32_t i = 0; node && i < node->GetNDevices(); ++i)
    {
        const auto wrapper = DynamicCast<VdbNetDevice>(node->GetDevice(i));
        if (wrapper && wrapper->GetNetDevice() == device)
        {
            return wrapper;
        }
    }
    return nullptr;
}

class ChannelView : public Channel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::VdbChannelView")
                .SetParent<Channel>()
                .SetGroupName("Vdb")
                .AddAttribute("Delay",
                              "That of the channel, by which MPI's ranks look ahead.",
                              TypeId::ATTR_GET,
                              TimeValue(),
                              MakeTimeAccessor(&ChannelView::GetDelay),
                              MakeTimeChecker())
                .HideFromDocumentation();
        return tid;
    }

    std::size_t GetNDevices() const override
    {
        return shown ? shown->GetNDevices() : 0;
    }

    Ptr<NetDevice> GetDevice(std::size_t i) const override
    {
        Ptr<NetDevice> device = shown->GetDevice(i);
        while (const Ptr<NetDevice> wrapper = FindWrapper(device))
        {
            device = wrapper;
        }
        return device;
    }

    Ptr<Channel> shown;

  private:
    Time GetDelay() const
    {
        TimeValue delay;
        return shown && shown->GetAttributeFailSafe("Delay", delay) ? delay.Get() : Time();
    }

    void DoDispose() override
    {
        shown = nullptr;
        Channel::DoDispose();
    }
};

/// Stands in for a PHY's own error model for good, since an attribute cannot be set to null again.
class Deafness : public ErrorModel
{
  public:
    Ptr<ErrorModel> own;
    bool isDeaf{true};

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        return isDeaf || (own && own->IsCorrupt(packet));
    }

    void DoReset() override
    {
    }
};

/// The Wi-Fi or LR-WPAN PHYs of a device. 6LoWPAN passes on the address of its radio.
std::vector<Ptr<Object>>
FindPhys(const NetDevice& device)
{
    std::vector<Ptr<Object>> phys;
    const Ptr<Node> node = device.GetNode();
    for (uint32_t i = 0; node && phys.empty() && i < node->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> radio = node->GetDevice(i);
        if (radio->GetAddress() != device.GetAddress() ||
            radio->GetChannel() != device.GetChannel())
        {
            continue;
        }
        if (ObjectVectorValue all; radio->GetAttributeFailSafe("Phys", all))
        {
            std::transform(all.Begin(), all.End(), std::back_inserter(phys), [](const auto& entry) {
                return entry.second;
            });
        }
        else if (PointerValue one; radio->GetAttributeFailSafe("Phy", one) && one.GetObject())
        {
            phys.push_back(one.GetObject());
        }
    }
    return phys;
}

bool
IsStation(const NetDevice& device)
{
    PointerValue mac;
    return device.GetAttributeFailSafe("Mac", mac) && mac.GetObject() &&
           IsA(*mac.GetObject(), "ns3::StaWifiMac");
}

/// Whether a wrapper with a model for a flow lies over a device, directly or not.
bool
CanDraw(const NetDevice& device, const Placement& placement)
{
    bool canDraw = false;
    for (uint32_t i = 0; i < device.GetNode()->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> other = device.GetNode()->GetDevice(i);
        for (const auto& model : ModelAccess::List(*other))
        {
            canDraw |= DynamicCast<VdbNetDevice>(other) &&
                       other->GetAddress() == device.GetAddress() &&
                       ModelAccess::GetPlacement(*model).IsSameFlow(placement);
        }
    }
    return canDraw;
}

/// Lies on a node, and hears of all that is aggregated to it.
class NdGuard : public Object
{
  public:
    static constexpr const char* PROTOCOL = "ns3::SixLowPanNdProtocol";

    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::VdbNdGuard")
                                .SetParent<Object>()
                                .SetGroupName("Vdb")
                                .HideFromDocumentation();
        return tid;
    }

  private:
    void NotifyNewAggregate() override
    {
        NS_ABORT_MSG_IF(
            GetObject<Object>(TypeId::LookupByName(PROTOCOL)),
            "6LoWPAN's neighbour discovery does not work over a device from VdbHelper::Wrap(); "
            "give the wrappers their addresses with Ipv6AddressHelper");
        Object::NotifyNewAggregate();
    }
};

/**
 * The one channel that lists another's devices with their wrappers in their place. Global routing
 * walks a channel's devices to find neighbours, and only the wrappers have addresses.
 */
Ptr<Channel>
GetChannelView(Ptr<Channel> channel)
{
    if (!channel || DynamicCast<ChannelView>(channel))
    {
        return channel;
    }
    for (uint32_t id = ChannelList::GetNChannels(); id-- > channel->GetId();)
    {
        const auto view = DynamicCast<ChannelView>(ChannelList::GetChannel(id));
        if (view && view->shown == channel)
        {
            return view;
        }
    }
    const auto view = CreateObject<ChannelView>();
    view->shown = channel;
    return view;
}

/// Makes the Wi-Fi or LR-WPAN radio of a device drop all that it hears, so that it acknowledges
/// nothing; or ends that.
void
SetDeaf(Ptr<NetDevice> device, bool isDeaf)
{
    constexpr const char* MODEL = "PostReceptionErrorModel";
    for (const Ptr<Object>& phy : FindPhys(*device))
    {
        PointerValue model;
        if (!phy->GetAttributeFailSafe(MODEL, model))
        {
            WarnOnce(
                "a wrapper has lost its power, but the radio below it cannot be stopped in this "
                "ns-3, and still acknowledges");
        }
        else if (const auto deafness = DynamicCast<Deafness>(model.GetObject()))
        {
            deafness->isDeaf = isDeaf;
        }
        else if (isDeaf)
        {
            const auto standIn = CreateObject<Deafness>();
            standIn->own = model.Get<ErrorModel>();
            phy->SetAttribute(MODEL, PointerValue(standIn));
        }
    }
}

/// Aborts unless words that a device sends to `dest` cross one link, at whose end a wrapper can
/// draw their errors. Otherwise the sender would save energy for nothing.
void
RequireDrawnOnArrival(Ptr<NetDevice> device, const Address& dest, const Placement& placement)
{
    NS_ABORT_MSG_IF(IsA(*device, "ns3::MeshPointDevice") || Has(*device, "UseMeshUnder", "true"),
                    "A mesh relays words below the wrappers, where no table acts and nothing is "
                    "paid; route with IP instead");
    const Ptr<Channel> channel = device->GetChannel();
    for (size_t i = 0; channel && i < channel->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> peer = channel->GetDevice(i);
        if (peer && peer->GetNode() != device->GetNode() &&
            (device->IsPointToPoint() || peer->GetAddress() == dest))
        {
            NS_ABORT_MSG_IF(IsStation(*device) && IsStation(*peer),
                            "An access point relays words between two stations below the wrappers, "
                            "where no table acts and nothing is paid; route with IP instead");
            NS_ABORT_MSG_UNLESS(
                CanDraw(*peer, placement),
                "A wrapper pays for a table whose words would arrive clean; give node "
                    << peer->GetNode()->GetId()
                    << " a wrapper with a table for the same port and field");
        }
    }
}

/// Aborts if a source pays for a device's radio by another model than its wrapper's.
void
RequireOnePayer(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    for (const char* name : {"ns3::WifiRadioEnergyModel", "ns3::VdbLrWpanRadio"})
    {
        TypeId type;
        NS_ABORT_MSG_IF(device && TypeId::LookupByNameFailSafe(name, &type) &&
                            source->FindDeviceEnergyModels(type).GetN() > 0 &&
                            !FindPhys(*device).empty(),
                        "A battery would pay twice for sending, through "
                            << name << " and VdbHelper::InstallEnergyModel()");
    }
}

/// Aborts, now or when it is installed, if a 6LoWPAN device's node has 6LoWPAN's own neighbour
/// discovery, which would take the wrapper for that device and crash.
void
RefuseSixLowPanNd(Ptr<NetDevice> device)
{
    const Ptr<Node> node = device->GetNode();
    if (TypeId type; IsA(*device, "ns3::SixLowPanNetDevice") &&
                     TypeId::LookupByNameFailSafe(NdGuard::PROTOCOL, &type) &&
                     !node->GetObject<NdGuard>())
    {
        node->AggregateObject(CreateObject<NdGuard>());
    }
}

} // namespace

/// Drains a source by what the device spends on sending.
class VdbNetDevice::Supply : public VdbEnergyModel
{
  public:
    using VdbEnergyModel::Connect;
    using VdbEnergyModel::Prepare;

    Ptr<VdbNetDevice> device; ///< It stays to the end, as it holds the total

  private:
    double GetDrawnJ() const override
    {
        return device->GetEnergy().GetTotalJ();
    }

    void SetPowered(bool isPowered) override
    {
        device->SetPowered(isPowered);
    }
};

double
VdbRadioEnergy::GetTotalJ() const
{
    return wordsJ + otherJ;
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
    : m_finder(std::make_unique<WordFinder>())
{
    NS_LOG_FUNCTION(this);
}

VdbNetDevice::~VdbNetDevice() = default;

void
VdbNetDevice::DoInitialize()
{
    // A tag slows a packet by a tenth. A link with one sender needs it only after a change.
    const Ptr<Channel> channel = m_device && IsPointToPoint() ? GetChannel() : nullptr;
    if (channel && channel->GetNDevices() == 2 && channel->GetDevice(0) == this)
    {
        if (const auto peer = DynamicCast<VdbNetDevice>(channel->GetDevice(1));
            peer && peer->NoteTables() == NoteTables())
        {
            m_sharedKey = peer->m_sharedKey = NoteTables();
        }
    }
    NetDevice::DoInitialize();
}

void
VdbNetDevice::DoDispose()
{
    if (m_hasReceived && !m_isUsed)
    {
        WarnOnce("a VdbNetDevice received packets, but its node took none; give addresses and "
                 "sockets to the devices that VdbHelper::Wrap() returns");
    }
    m_node = nullptr;
    m_device = nullptr;
    m_channel = nullptr;
    m_supply = nullptr;
    m_innerQueues = nullptr;
    m_receiveCallback.Nullify();
    m_promiscReceiveCallback.Nullify();
    m_linkChangeCallbacks = {};
    NetDevice::DoDispose();
}

void
VdbNetDevice::SetNetDevice(Ptr<NetDevice> device)
{
    NS_LOG_FUNCTION(this << device);
    if (m_device || !device || !device->GetNode() || FindWrapper(device))
    {
        Fail("a VdbNetDevice wraps one device, which is on a node and has no other wrapper");
    }
    RefuseSixLowPanNd(device);
    m_device = device;
    m_channel = GetChannelView(device->GetChannel());
    // Were the node to hear the device too, an unbound socket would get a clean second copy.
    device->SetReceiveCallback(MakeCallback(&VdbNetDevice::Receive, this));

    // This device's queues stop and wake with those below.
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
VdbNetDevice::SetRadio(const VdbRadio& radio, const VdbErrorModel& model)
{
    radio.GetWordEnergyJ(*model.GetTable()); // It throws for a table that has no price.
    for (const LinkTable& other : m_tables[NoteTables()])
    {
        if (!other.placement.IsSameFlow(ModelAccess::GetPlacement(model)) &&
            radio.GetWordEnergyJ(*other.table) != other.wordJ)
        {
            Fail("a VdbNetDevice has one radio for all its ports and fields; give each "
                 "VdbHelper the same with SetRadio()");
        }
    }
    m_radio = radio;
    m_retriedJ.clear();
    for (auto& [key, tables] : m_tables)
    {
        for (LinkTable& each : tables)
        {
            each.wordJ = radio.GetWordEnergyJ(*each.table);
        }
    }
}

Ptr<VdbEnergyModel>
VdbNetDevice::DrawFrom(Ptr<vdb::anyenergy::EnergySource> source)
{
    if (m_supply)
    {
        Fail("the VdbNetDevice already has an energy model");
    }
    Simulator::ScheduleNow(&RequireOnePayer, m_device, source); // The other may come later.
    m_supply = CreateObject<Supply>();
    m_supply->device = this;
    m_supply->SetEnergySource(source);
    m_supply->Connect();
    source->AppendDeviceEnergyModel(m_supply);
    return m_supply;
}

const VdbRadioEnergy&
VdbNetDevice::GetEnergy() const
{
    return m_energy;
}

void
VdbNetDevice::SetPowered(bool isPowered)
{
    NS_LOG_FUNCTION(this << isPowered);
    if (std::exchange(m_isPowered, isPowered) != isPowered)
    {
        if (m_device)
        {
            SetDeaf(m_device, !isPowered);
        }
        m_linkChangeCallbacks();
    }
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
    const uint64_t key = NoteTables();
    const VdbRadioEnergy price = Price(*packet, m_tables[key], dest);
    if (const uint32_t size = packet->GetSize(); size > 0 && key != m_sharedKey)
    {
        // On the last byte, which outlasts header compression and is in one fragment only.
        PlainTag<Receipt> receipt;
        receipt.head = {m_node->GetId(), m_ifIndex, key};
        packet->AddByteTag(receipt, size - 1, size);
    }
    if (m_isPowered && m_supply)
    {
        m_supply->Prepare(price.GetTotalJ());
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

uint64_t
VdbNetDevice::NoteTables()
{
    uint64_t key = 0;
    ModelAccess::ForEach(m_model, [&](const VdbErrorModel& model) {
        // The odd factor ties each table to its place, in any order of the models.
        const Placement at = ModelAccess::GetPlacement(model);
        const uint64_t place = at.port | uint64_t{at.fieldOffset} << 16;
        key += model.IsActive() ? ModelAccess::GetTableKey(model) * (2 * place + 1) : 0;
    });
    const auto [entry, isNew] = m_tables.try_emplace(key);
    std::vector<LinkTable>& tables = entry->second;
    ModelAccess::ForEach(isNew ? m_model : nullptr, [&](const VdbErrorModel& model) {
        if (model.IsActive())
        {
            tables.push_back({ModelAccess::GetPlacement(model),
                              ModelAccess::GetTableKey(model),
                              model.GetTable(),
                              m_radio.GetWordEnergyJ(*model.GetTable())});
        }
    });
    return key;
}

VdbRadioEnergy
VdbNetDevice::Price(const Packet& packet, const std::vector<LinkTable>& tables, const Address& dest)
{
    const uint32_t size = packet.GetSize();
    m_bytes.resize(std::max<size_t>(m_bytes.size(), size));
    packet.CopyData(m_bytes.data(), size);
    VdbRadioEnergy price;
    uint32_t otherBytes = size;
    ModelAccess::ForEach(m_model, [&](const VdbErrorModel& model) {
        const Placement placement = ModelAccess::GetPlacement(model);
        const WordRange range = m_finder->Find(m_bytes.data(), 0, size, placement);
        for (const LinkTable& paid : tables)
        {
            if (paid.placement.IsSameFlow(placement) && (range.bytes != 0 || range.refusal))
            {
                NS_ABORT_MSG_IF(range.refusal, "A table cannot find its words: " << range.refusal);
                // To order addresses is slow, and most devices have one receiver.
                const std::tuple receiver(dest, placement.port, placement.fieldOffset);
                if ((m_receivers.empty() || *m_receivers.begin() != receiver) &&
                    m_receivers.insert(receiver).second)
                {
                    RequireDrawnOnArrival(m_device, dest, placement);
                }
                price.wordsJ += placement.CountWords(range) * paid.wordJ;
                otherBytes -= placement.CountWords(range) * placement.wordBytes;
            }
        }
    });
    price.otherJ = m_radio.m_hasHeaderRetries ? GetRetriedJ(otherBytes, price.wordsJ) - price.wordsJ
                                              : 8.0 * otherBytes * m_radio.GetBitEnergyJ(0);
    price.retriedJ = GetRetriedJ(size, 0);
    return price;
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

bool
VdbNetDevice::Corrupt(Ptr<Packet> packet, const Address& from)
{
    PlainTag<Receipt> receipt;
    Ptr<VdbNetDevice> sender;
    receipt.ForEachIn(*packet, [&] { // The latest stays.
        sender = DynamicCast<VdbNetDevice>(
            NodeList::GetNode(receipt.head.node)->GetDevice(receipt.head.ifIndex));
    });
    const std::vector<LinkTable>* tables = m_sharedKey ? &m_tables[*m_sharedKey] : nullptr;
    // The tag may be from an earlier hop.
    if (sender && sender != this &&
        (sender->GetChannel() == GetChannel() || sender->GetAddress() == from))
    {
        // On another MPI rank than its node's, the sender has priced nothing.
        NS_ABORT_MSG_IF(
            sender->m_tables.count(receipt.head.key) == 0 &&
                sender->NoteTables() != receipt.head.key,
            "Under MPI, change tables on every rank, while none of their packets is on its way");
        tables = &sender->m_tables[receipt.head.key];
    }
    return m_model && ModelAccess::IsCorruptUnder(*m_model, packet, tables);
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
        m_channel = GetChannelView(m_device->GetChannel());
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
