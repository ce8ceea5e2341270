// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The side of I2cNetDevice that ns-3's nodes see: the NetDevice interface, in packets.

#include "../base/vdb-text.h"

#include "ns3/i2c-channel.h"
#include "ns3/i2c-net-device.h"
#include "ns3/mac8-address.h"
#include "ns3/simulator.h"

namespace ns3
{

namespace
{

uint8_t
ToI2cAddress(const Address& address)
{
    if (!Mac8Address::IsMatchingType(address))
    {
        vdb::Fail("an I2C address is a Mac8Address, which ", address, " is not");
    }
    uint8_t value = 0;
    Mac8Address::ConvertFrom(address).CopyTo(&value);
    return value;
}

} // namespace

bool
I2cNetDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t /* protocolNumber */)
{
    std::vector<uint8_t> data(packet->GetSize());
    packet->CopyData(data.data(), data.size());
    const auto transfer = I2cTransfer::Write(ToI2cAddress(dest), std::move(data));
    if (packet->GetSize() > m_mtu)
    {
        TraceRequest(m_macTxDropTrace, *transfer);
        return false;
    }
    transfer->done = MakeBoundCallback(&I2cNetDevice::Deliver, this, packet->Copy());
    return Submit(transfer);
}

void
I2cNetDevice::Deliver(I2cNetDevice* sender, Ptr<Packet> packet, Ptr<const I2cTransfer> transfer)
{
    if (transfer->status != I2cTransfer::Status::DONE)
    {
        return;
    }
    const Ptr<I2cNetDevice> target = sender->m_channel->FindTarget(transfer->messages[0].address);
    if (target && target->m_node)
    {
        Simulator::ScheduleWithContext(target->m_node->GetId(),
                                       Time(0),
                                       &I2cNetDevice::Receive,
                                       target,
                                       packet,
                                       sender->GetAddress());
    }
}

void
I2cNetDevice::Receive(Ptr<Packet> packet, Address from)
{
    if (!m_promiscReceiveCallback.IsNull())
    {
        m_promiscReceiveCallback(this, packet, 0, from, GetAddress(), PACKET_HOST);
    }
    if (!m_receiveCallback.IsNull())
    {
        m_receiveCallback(this, packet, 0, from);
    }
}

bool
I2cNetDevice::SendFrom(Ptr<Packet> /* packet */,
                       const Address& /* source */,
                       const Address& /* dest */,
                       uint16_t /* protocolNumber */)
{
    return false; // The wire carries no source address.
}

void
I2cNetDevice::SetIfIndex(const uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
I2cNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
I2cNetDevice::GetChannel() const
{
    return m_channel;
}

void
I2cNetDevice::SetAddress(Address address)
{
    SetI2cAddress(ToI2cAddress(address));
}

Address
I2cNetDevice::GetAddress() const
{
    return Mac8Address(m_address);
}

bool
I2cNetDevice::SetMtu(const uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
I2cNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
I2cNetDevice::IsLinkUp() const
{
    return m_channel && m_channel->m_isPowered;
}

void
I2cNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChangeCallbacks.ConnectWithoutContext(callback);
}

bool
I2cNetDevice::IsBroadcast() const
{
    return false;
}

Address
I2cNetDevice::GetBroadcast() const
{
    return Mac8Address::GetBroadcast();
}

bool
I2cNetDevice::IsMulticast() const
{
    return false;
}

Address
I2cNetDevice::GetMulticast(Ipv4Address /* multicastGroup */) const
{
    return GetBroadcast();
}

Address
I2cNetDevice::GetMulticast(Ipv6Address /* addr */) const
{
    return GetBroadcast();
}

bool
I2cNetDevice::IsBridge() const
{
    return false;
}

bool
I2cNetDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
I2cNetDevice::GetNode() const
{
    return m_node;
}

void
I2cNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
I2cNetDevice::NeedsArp() const
{
    return false;
}

void
I2cNetDevice::SetReceiveCallback(ReceiveCallback cb)
{
    m_receiveCallback = cb;
}

void
I2cNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback cb)
{
    m_promiscReceiveCallback = cb;
}

bool
I2cNetDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3
