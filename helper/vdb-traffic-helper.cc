// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-traffic-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "tables/vdb-table-warnings.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/packet-socket-address.h"
#include "ns3/socket-factory.h"

#include <algorithm>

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
    m_sourceFactory.Set("Protocol", TypeIdValue(type));
    m_sourceFactory.Set("Remote", AddressValue(address));
    m_sinkFactory.Set("Protocol", TypeIdValue(type));
    m_sinkFactory.Set("Local", AddressValue(ToLocal(address)));
}

void
VdbTrafficHelper::SetSourceAttribute(const std::string& name, const AttributeValue& value)
{
    m_sourceFactory.Set(name, value);
}

void
VdbTrafficHelper::SetSinkAttribute(const std::string& name, const AttributeValue& value)
{
    m_sinkFactory.Set(name, value);
}

void
VdbTrafficHelper::SetTable(const VdbTable& table, const std::string& field)
{
    for (const auto& source : m_sources)
    {
        source->SetTable(table, field);
    }
    const auto isReplaced = [&](const VdbFieldTable& other) { return other.field == field; };
    m_tables.erase(std::remove_if(m_tables.begin(), m_tables.end(), isReplaced), m_tables.end());
    m_tables.push_back({field, table});
    for (const std::string& warning : VdbGetWarnings(table))
    {
        vdb::WarnOnce(warning);
    }
}

void
VdbTrafficHelper::SetLossless()
{
    for (const auto& source : m_sources)
    {
        source->SetLossless();
    }
    m_tables.clear();
    m_isLossless = true;
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallSource(Ptr<Node> node,
                                const VdbTrace& trace,
                                double rateHz,
                                uint64_t samples)
{
    const VdbField words = VdbField::Words("value", trace.GetFormat(), trace.GetWordsPerSample());
    return InstallSource(node, VdbSampleLayout({words}), {trace}, rateHz, samples);
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallSource(Ptr<Node> node,
                                const VdbSampleLayout& layout,
                                const std::vector<VdbTrace>& traces,
                                double rateHz,
                                uint64_t samples)
{
    const auto source = m_sourceFactory.Create<VdbSourceApplication>();
    source->Setup(layout, traces, rateHz, samples);
    return Add(node, source);
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallForwarder(Ptr<Node> node,
                                   Ptr<Object> from,
                                   const VdbWordFormat& format,
                                   uint32_t wordsPerSample)
{
    return InstallForwarder(node,
                            from,
                            VdbSampleLayout({VdbField::Words("value", format, wordsPerSample)}));
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::InstallForwarder(Ptr<Node> node, Ptr<Object> from, const VdbSampleLayout& layout)
{
    const auto source = m_sourceFactory.Create<VdbSourceApplication>();
    source->Setup(layout);
    source->Follow(from);
    return Add(node, source);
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

int64_t
VdbTrafficHelper::AssignStreams(int64_t stream)
{
    int64_t used = 0;
    for (const auto& source : m_sources)
    {
        used += source->AssignStreams(stream + used);
    }
    return used;
}

Ptr<VdbSourceApplication>
VdbTrafficHelper::Add(Ptr<Node> node, Ptr<VdbSourceApplication> source)
{
    if (m_isLossless)
    {
        source->SetLossless();
    }
    for (const auto& [field, table] : m_tables)
    {
        source->SetTable(table, field);
    }
    node->AddApplication(source);
    for (const auto& sink : m_sinks)
    {
        sink->AddSource(source);
    }
    return m_sources.emplace_back(source);
}

} // namespace ns3
