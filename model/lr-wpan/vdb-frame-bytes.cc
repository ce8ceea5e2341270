// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-frame-bytes.h"

#include "../packet/vdb-by-name.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/node.h"
#include "ns3/uinteger.h"

#ifndef VDB_WITHOUT_LR_WPAN
#include "ns3/ipv6.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-net-device.h"
#endif

#include <algorithm>

namespace ns3::vdb
{

#ifndef VDB_WITHOUT_LR_WPAN
namespace
{

/// What RFC 6282 leaves of an address on a hop that neither begins nor ends there.
uint32_t
CountAddressBytes(SixLowPanNetDevice& device, Ipv6Address address)
{
    Ipv6Prefix prefix;
    bool isAllowed = false;
    Time end;
    for (uint8_t id = 0; id < 16; ++id)
    {
        if (device.GetContext(id, prefix, isAllowed, end) && isAllowed && end > Simulator::Now() &&
            address.HasPrefix(prefix))
        {
            const bool isShort = address.CombinePrefix(Ipv6Prefix("::ffff:ffff:ffff:0", 128)) ==
                                 Ipv6Address("::ff:fe00:0");
            return (isShort ? 2 : 8) + (id == 0 ? 0 : 1);
        }
    }
    return 16;
}

/// The most that the headers of 6LoWPAN, IPv6 and UDP take on the way to an address.
uint32_t
CountHeaderBytes(SixLowPanNetDevice& device, Ipv6Address to)
{
    const uint32_t meshBytes = Has(device, "UseMeshUnder", "true") ? 5 + 2 : 0;
    if (Has(device, "Rfc6282", "false") || Has(device, "CompressionType", "HC1"))
    {
        return meshBytes + 1 + 40 + 8;
    }
    // The dispatch, the flow label that ns-3 always sets, UDP's dispatch and its ports.
    const uint32_t bytes =
        meshBytes + 2 + 3 + 1 + 4 + (Has(device, "OmitUdpChecksum", "true") ? 0 : 2);
    if (to.IsLinkLocal()) // Both addresses follow from the frame's.
    {
        return bytes;
    }
    const auto ip = device.GetNode()->GetObject<Ipv6>();
    uint32_t fromBytes = 0;
    for (uint32_t interface = 1; interface < ip->GetNInterfaces(); ++interface) // 0 is loopback.
    {
        for (uint32_t i = 0; i < ip->GetNAddresses(interface); ++i)
        {
            const Ipv6Address from = ip->GetAddress(interface, i).GetAddress();
            fromBytes =
                std::max(fromBytes, from.IsLinkLocal() ? 0 : CountAddressBytes(device, from));
        }
    }
    return bytes + fromBytes + CountAddressBytes(device, to) + 1; // With the hop limit
}

} // namespace
#endif

uint32_t
FindFrameBytes(Ptr<Socket> socket, const Address& remote)
{
    if (UintegerValue segment; socket->GetAttributeFailSafe("SegmentSize", segment))
    {
        return segment.Get();
    }
    const bool isIpv6 = Inet6SocketAddress::IsMatchingType(remote);
    const Ptr<Node> node = socket->GetNode();
    int64_t bytes = socket->GetTxAvailable(); // Of a packet socket, that is the MTU.
    for (uint32_t i = 0;
         (isIpv6 || InetSocketAddress::IsMatchingType(remote)) && i < node->GetNDevices();
         ++i)
    {
        const Ptr<NetDevice> device = node->GetDevice(i);
        // Devices with less than IP's least MTU carry it only below 6LoWPAN.
        if (device->GetMtu() >= (isIpv6 ? 1280 : 68) && !IsA(*device, "ns3::VdbBusDevice") &&
            !IsA(*device, "ns3::VdbLrWpanNetDevice"))
        {
            bytes = std::min<int64_t>(bytes, device->GetMtu() - (isIpv6 ? 40 : 20) - 8);
        }
#ifndef VDB_WITHOUT_LR_WPAN
        if (const auto adapter = DynamicCast<SixLowPanNetDevice>(device); adapter && isIpv6)
        {
            const Ipv6Address to = Inet6SocketAddress::ConvertFrom(remote).GetIpv6();
            bytes = std::min(bytes,
                             int64_t{adapter->GetNetDevice()->GetMtu()} -
                                 CountHeaderBytes(*adapter, to));
        }
#endif
    }
    return std::max<int64_t>(bytes, 0);
}

} // namespace ns3::vdb
