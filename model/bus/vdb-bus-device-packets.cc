// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The side of VdbBusDevice that ns-3's nodes see: the NetDevice interface, in packets.

#include "ns3/mac8-address.h"
#include "ns3/simulator.h"
#include "ns3/vdb-bus-channel.h"
#include "ns3/vdb-bus-device.h"

namespace ns3
{

void
VdbBusDevice::Deliver(Ptr<Packet> packet, Ptr<VdbBusDevice> target) const
{
    for (std::size_t i = 0; m_channel && target && i < m_channel->GetNDevices(); ++i)
    {
        const auto device = StaticCast<VdbBusDevice>(m_channel->GetDevice(i));
        const bool isListening =
            PeekPointer(device) != this && !device->m_promiscReceiveCallback.IsNull();
        if (device->m_node && (device == target || isListening))
        {
            Simulator::ScheduleWithContext(device->m_node->GetId(),
                                           Time(0),
                                           &VdbBusDevice::Receive,
                                           device,
                                           packet->Copy(),
                                           GetAddress(),
                                           target->GetAddress(),
                                           device == target ? PACKET_HOST : PACKET_OTHERHOST);
        }
    }
}

void
VdbBusDevice::Receive(Ptr<Packet> packet, Address from, Address to, PacketType type)
{
    if (!m_promiscReceiveCallback.IsNull())
    {
        m_promiscReceiveCallback(this, packet, 0, from, to, type);
    }
    if (type == PACKET_HOST && !m_receiveCallback.IsNull())
    {
        m_receiveCallback(this, packet, 0, from);
    }
}

bool
VdbBusDevice::SendFrom(Ptr<Packet> /* packet */,
                       const Address& /* source */,
                       const Address& /* dest */,
                       uint16_t /* protocolNumber */)
{
    return false; // The wire carries no source address.
}

void
VdbBusDevice::SetIfIndex(const uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
VdbBusDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
VdbBusDevice::GetChannel() const
{
    return m_channel;
}

bool
VdbBusDevice::SetMtu(const uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
VdbBusDevice::GetMtu() const
{
    return m_mtu;
}

bool
VdbBusDevice::IsLinkUp() const
{
    return m_channel && m_channel->IsPowered();
}

void
VdbBusDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChangeCallbacks.ConnectWithoutContext(callback);
}

bool
VdbBusDevice::IsBroadcast() const
{
    return false;
}

Address
VdbBusDevice::GetBroadcast() const
{
    return Mac8Address::GetBroadcast();
}

bool
VdbBusDevice::IsMulticast() const
{
    return false;
}

Address
VdbBusDevice::GetMulticast(Ipv4Address /* multicastGroup */) const
{
    return GetBroadcast();
}

Address
VdbBusDevice::GetMulticast(Ipv6Address /* addr */) const
{
    return GetBroadcast();
}

bool
VdbBusDevice::IsBridge() const
{
    return false;
}

bool
VdbBusDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
VdbBusDevice::GetNode() const
{
    return m_node;
}

void
VdbBusDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
VdbBusDevice::NeedsArp() const
{
    return false;
}

void
VdbBusDevice::SetReceiveCallback(ReceiveCallback cb)
{
    m_receiveCallback = cb;
}

void
VdbBusDevice::SetPromiscReceiveCallback(PromiscReceiveCallback cb)
{
    m_promiscReceiveCallback = cb;
}

bool
VdbBusDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3
