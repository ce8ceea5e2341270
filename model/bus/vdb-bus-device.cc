// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-device.h"

#include "../base/vdb-text.h"
#include "../packet/vdb-abort.h"
#include "vdb-target.h"

#include "ns3/log.h"
#include "ns3/mac8-address.h"
#include "ns3/object-vector.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-bus-channel.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbBusDevice");
NS_OBJECT_ENSURE_REGISTERED(VdbBusDevice);

namespace
{

void
RequireNanoseconds()
{
    if (Time::GetResolution() < Time::NS)
    {
        vdb::Fail("a sensor bus needs a time resolution of a nanosecond or finer; see "
                  "Time::SetResolution()");
    }
}

} // namespace

TypeId
VdbBusDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbBusDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Vdb")
            .AddAttribute("ErrorModels",
                          "The error models that can act on reads: those of blocks or fields, in "
                          "their order, and then ReadErrorModel.",
                          ObjectVectorValue(),
                          MakeObjectVectorAccessor(&VdbBusDevice::GetErrorModel,
                                                   &VdbBusDevice::GetNErrorModels),
                          MakeObjectVectorChecker<VdbErrorModel>())
            .AddTraceSource("MacTx",
                            "A controller has queued a message.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_macTxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacTxDrop",
                            "A message was not queued, or its transfer was aborted.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_macTxDropTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacRx",
                            "The device has received the data of a message, errors included.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_macRxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PhyTxBegin",
                            "The transfer that holds a controller's message has begun.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_phyTxBeginTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PhyTxEnd",
                            "The transfer that holds a controller's message has ended.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_phyTxEndTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Sniffer",
                            "A message in which this device took part, as it was on the wire.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_snifferTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PromiscSniffer",
                            "Any message, as it was on the wire.",
                            MakeTraceSourceAccessor(&VdbBusDevice::m_promiscSnifferTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

TypeId
VdbBusDevice::AddDeviceAttributes(TypeId type)
{
    return type
        .AddAttribute("MaxQueued",
                      "The most transfers that a controller holds, with the one on the bus.",
                      UintegerValue(100),
                      MakeUintegerAccessor(&VdbBusDevice::m_maxQueued),
                      MakeUintegerChecker<uint32_t>(1))
        .AddAttribute(
            "ReadErrorModel",
            "The error model for a target's words, unless it has blocks or their field has its "
            "own.",
            PointerValue(),
            MakePointerAccessor(&VdbBusDevice::SetReadErrorModel, &VdbBusDevice::GetReadErrorModel),
            MakePointerChecker<VdbErrorModel>());
}

VdbBusDevice::VdbBusDevice()
    : m_target(std::make_shared<vdb::Target>())
{
    NS_LOG_FUNCTION(this);
}

VdbBusDevice::~VdbBusDevice() = default;

void
VdbBusDevice::DoInitialize()
{
    vdb::RunOrAbort("VdbBusDevice", [this] {
        RequireNanoseconds();
        ChangeModels(); // A model does not tell when it is disabled.
    });
    NetDevice::DoInitialize();
}

void
VdbBusDevice::DoDispose()
{
    NS_LOG_FUNCTION(this);
    if (IsInitialized() && m_node)
    {
        m_target->WarnOfIdleTables(vdb::Concat("device ", m_ifIndex, " of node ", m_node->GetId()));
    }
    m_target = std::make_shared<vdb::Target>();
    m_channel = nullptr;
    m_node = nullptr;
    m_receiveCallback.Nullify();
    m_promiscReceiveCallback.Nullify();
    NetDevice::DoDispose();
}

void
VdbBusDevice::Join(Ptr<VdbBusChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (m_channel)
    {
        vdb::Fail("the device is on a bus already");
    }
    RequireNanoseconds();
    m_channel = channel;
    channel->m_devices.emplace_back(this);
    ChangeModels();
}

Ptr<VdbBusChannel>
VdbBusDevice::GetBusChannel() const
{
    return m_channel;
}

void
VdbBusDevice::AddReadCallback(ReadCallback callback)
{
    m_target->readCallbacks.push_back(callback);
}

void
VdbBusDevice::SetWriteCallback(WriteCallback callback)
{
    m_target->writeCallback = callback;
}

void
VdbBusDevice::SetSensor(const VdbSensor& sensor)
{
    if (!m_channel)
    {
        vdb::Fail("a device must be on its bus before it takes a description");
    }
    sensor.Validate();
    m_target->RequireDescribable();
    m_channel->FitSensor(sensor);
    m_target->SetSensor(sensor, DoSetSensor(sensor));
    ChangeModels();
}

const VdbSensor*
VdbBusDevice::GetSensor() const
{
    return m_target->GetSensor();
}

void
VdbBusDevice::SetReadErrorModel(Ptr<VdbErrorModel> model)
{
    m_target->readWords = Create<vdb::TabledWords>(model);
    ChangeModels();
}

Ptr<VdbErrorModel>
VdbBusDevice::GetReadErrorModel() const
{
    return m_target->readWords->GetModel();
}

void
VdbBusDevice::SetRegisterBlock(uint8_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model)
{
    m_target->GetPlainRegisters().SetBlock(firstRegister, size, model);
    ChangeModels();
}

void
VdbBusDevice::SetFieldErrorModel(const std::string& field, Ptr<VdbErrorModel> model)
{
    m_target->GetSensorRegisters().SetFieldModel(field, model);
    ChangeModels();
}

std::vector<Ptr<VdbErrorModel>>
VdbBusDevice::GetErrorModels() const
{
    return m_target->GetModels();
}

std::size_t
VdbBusDevice::GetNErrorModels() const
{
    return GetErrorModels().size();
}

Ptr<VdbErrorModel>
VdbBusDevice::GetErrorModel(std::size_t i) const
{
    return GetErrorModels().at(i);
}

const std::shared_ptr<vdb::Target>&
VdbBusDevice::GetTarget() const
{
    return m_target;
}

void
VdbBusDevice::NotifyLinkChange()
{
    m_linkChangeCallbacks();
}

void
VdbBusDevice::RequestBus()
{
    if (const Ptr<VdbBusChannel> channel = m_channel) // A callback may dispose of this device.
    {
        channel->Request();
    }
}

void
VdbBusDevice::ChangeModels()
{
    if (m_channel)
    {
        m_target->CheckCrc(m_channel->GetLink());
        m_channel->UpdateSwitch();
    }
}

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
