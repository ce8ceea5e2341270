// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-device-below.h"

#include "../base/vdb-warning.h"
#include "../packet/vdb-by-name.h"
#include "../vdb-model-access.h"

#include "ns3/channel-list.h"
#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/object-vector.h"
#include "ns3/pointer.h"
#include "ns3/vdb-net-device.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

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

    explicit ChannelView(Ptr<Channel> channel)
        : m_channel(channel)
    {
    }

    bool Shows(Ptr<Channel> channel) const
    {
        return channel == m_channel;
    }

    std::size_t GetNDevices() const override
    {
        return m_channel ? m_channel->GetNDevices() : 0;
    }

    Ptr<NetDevice> GetDevice(std::size_t i) const override
    {
        Ptr<NetDevice> device = m_channel->GetDevice(i);
        while (const Ptr<NetDevice> wrapper = FindWrapper(device))
        {
            device = wrapper;
        }
        return device;
    }

  private:
    Time GetDelay() const
    {
        TimeValue delay;
        return m_channel && m_channel->GetAttributeFailSafe("Delay", delay) ? delay.Get() : Time();
    }

    void DoDispose() override
    {
        m_channel = nullptr;
        Channel::DoDispose();
    }

    Ptr<Channel> m_channel;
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

} // namespace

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
        if (view && view->Shows(channel))
        {
            return view;
        }
    }
    return CreateObject<ChannelView>(channel);
}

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

void
RequireOnePayer(Ptr<NetDevice> device, Ptr<anyenergy::EnergySource> source)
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

} // namespace ns3::vdb
