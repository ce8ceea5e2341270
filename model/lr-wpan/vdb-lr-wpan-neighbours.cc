// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// A sleeping radio would miss the answers of IPv6's neighbour discovery. So where one is on the
/// channel, all addresses there are permanent neighbours, and the rest of that protocol is off.

#include "ns3/boolean.h"
#include "ns3/channel.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/node.h"
#include "ns3/vdb-lr-wpan-radio.h"

namespace ns3
{

namespace
{

/// The interface over a radio, or null. 6LoWPAN and wrappers pass on the radio's address.
Ptr<Ipv6Interface>
FindInterface(const NetDevice& radio)
{
    const auto ip = radio.GetNode()->GetObject<Ipv6L3Protocol>();
    for (uint32_t i = 0; ip && i < ip->GetNInterfaces(); ++i)
    {
        if (ip->GetNetDevice(i)->GetAddress() == radio.GetAddress())
        {
            return ip->GetInterface(i);
        }
    }
    return nullptr;
}

} // namespace

void
VdbLrWpanRadio::MeetNeighbours()
{
    const auto radio = GetObject<NetDevice>();
    const Ptr<Channel> channel = radio->GetChannel();
    const Ptr<Ipv6Interface> own = m_knowsNeighbours ? nullptr : FindInterface(*radio);
    for (size_t number = 0; own && !m_knowsNeighbours && number < channel->GetNDevices(); ++number)
    {
        const Ptr<NetDevice> device = channel->GetDevice(number);
        const auto peer = device ? device->GetObject<VdbLrWpanRadio>() : nullptr;
        m_knowsNeighbours = peer && peer->m_sleeps;
    }
    if (!own || !m_knowsNeighbours)
    {
        return;
    }
    const auto ip = radio->GetNode()->GetObject<Ipv6L3Protocol>();
    ip->GetIcmpv6()->SetAttribute("DAD", BooleanValue(false));
    ip->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    // An interface that forwards solicits no router, and one that sleeps gets nothing to forward.
    own->SetForwarding(m_sleeps || own->IsForwarding());
    const Ptr<NdiscCache> cache = own->GetNdiscCache();
    for (size_t number = 0; number < channel->GetNDevices(); ++number)
    {
        const Ptr<NetDevice> device = channel->GetDevice(number);
        const Ptr<Ipv6Interface> other = device ? FindInterface(*device) : nullptr;
        for (uint32_t i = 0; other && other != own && i < other->GetNAddresses(); ++i)
        {
            const Ipv6Address address = other->GetAddress(i).GetAddress();
            NdiscCache::Entry* entry = cache->Lookup(address);
            entry = entry ? entry : cache->Add(address);
            entry->SetMacAddress(device->GetAddress());
            entry->MarkPermanent();
        }
    }
}

} // namespace ns3
