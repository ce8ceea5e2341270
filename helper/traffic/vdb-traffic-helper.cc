// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-traffic-helper.h"

#include "../../model/base/vdb-text.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/packet-socket-address.h"
#include "ns3/socket-factory.h"

namespace ns3
{

namespace
{

/// The address at which a node hears what is sent to `remote`, on any of its devices.
Address
ToLocal(const Address& remote)
{
    if (InetSocketAddress::IsMatchingType(remote))
    {
        return InetSocketAddress(InetSocketAddress::ConvertFrom(remote).GetPort());
    }
    if (Inet6SocketAddress::IsMatchingType(remote))
    {
        return Inet6SocketAddress(Inet6SocketAddress::ConvertFrom(remote).GetPort());
    }
    if (PacketSocketAddress::IsMatchingType(remote))
    {
        PacketSocketAddress local = PacketSocketAddress::ConvertFrom(remote);
        local.SetAllDevices();
        return local;
    }
    return remote;
}

} // namespace

VdbTrafficHelper::VdbTrafficHelper(const std::string& protocol, const Address& address)
{
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(protocol, &type) ||
        !type.IsChildOf(SocketFactory::GetTypeId()))
    {
        vdb::Fail(vdb::Quote(protocol), " is not a socket factory, such as ns3::UdpSocketFactory");
    }
    m_sourceFactory.SetTypeId(VdbSourceApplication::GetTypeId());
    m_sourceFactory.Set("Protocol", TypeIdValue(type));
    m_sourceFactory.Set("Remote", AddressValue(address));
    m_sinkFactory.SetTypeId(VdbSinkApplication::GetTypeId());
    m_sinkFactory.Set("Protocol", TypeIdValue(type));
    m_sinkFactory.Set("Local", AddressValue(ToLocal(address)));
}

void
VdbTrafficHelper::SetSourceAttribute(const std::string& name, const AttributeValue& value)
{
    m_sourceFactory.Set(name, value);
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallSource(Ptr<Node> node,
                                const VdbTrace& trace,
                                double rateHz,
                                uint64_t samples)
{
    auto source = m_sourceFactory.Create<VdbSourceApplication>();
    source->Setup(trace, rateHz, samples);
    Add(node, source);
    return source;
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallForwarder(Ptr<Node> node,
                                   Ptr<Object> from,
                                   const VdbWordFormat& format,
                                   uint32_t wordsPerSample)
{
    auto source = m_sourceFactory.Create<VdbSourceApplication>();
    source->Setup(format, wordsPerSample);
    if (!from ||
        !from->TraceConnectWithoutContext("Sample",
                                          MakeCallback(&VdbSourceApplication::Forward, source)))
    {
        vdb::Fail("a forwarder needs an object with the trace source Sample, such as a poller");
    }
    Add(node, source);
    return source;
}

Ptr<VdbSinkApplication>
VdbTrafficHelper::InstallSink(Ptr<Node> node)
{
    auto sink = m_sinkFactory.Create<VdbSinkApplication>();
    for (const auto& source : m_sources)
    {
        sink->AddSource(source);
    }
    node->AddApplication(sink);
    m_sinks.push_back(sink);
    return sink;
}

void
VdbTrafficHelper::Add(Ptr<Node> node, Ptr<VdbSourceApplication> source)
{
    for (const auto& sink : m_sinks)
    {
        sink->AddSource(source);
    }
    node->AddApplication(source);
    m_sources.push_back(source);
}

} // namespace ns3
