// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// What a VdbNetDevice tells its node about the link, which is mostly what the device below says.

#include "vdb-channel-view.h"
#include "vdb-net-device.h"

#include "ns3/node.h"

namespace ns3
{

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
