// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-net-device.h"

#include "../base/vdb-text.h"
#include "i2c-channel.h"
#include "i2c-target.h"
#include "i2c-wire-messages.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cNetDevice");
NS_OBJECT_ENSURE_REGISTERED(I2cNetDevice);

namespace
{

void
Validate(const I2cTransfer& transfer)
{
    if (transfer.status == I2cTransfer::Status::PENDING || transfer.messages.empty())
    {
        vdb::Fail("an I2C transfer needs a message, and cannot be submitted while it is pending");
    }
    for (const I2cMessage& message : transfer.messages)
    {
        if (message.address > 0x7F)
        {
            vdb::Fail("the I2C address ", +message.address, " has more than seven bits");
        }
        if (message.isRead && message.data.empty())
        {
            vdb::Fail("an I2C read takes at least one byte");
        }
    }
}

} // namespace

TypeId
I2cNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::I2cNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Vdb")
            .AddConstructor<I2cNetDevice>()
            .AddAttribute(
                "Address",
                "The seven-bit address at which the device answers, or 0 for none.",
                UintegerValue(0),
                MakeUintegerAccessor(&I2cNetDevice::SetI2cAddress, &I2cNetDevice::GetI2cAddress),
                MakeUintegerChecker<uint8_t>(0, 0x77))
            .AddAttribute("Controller",
                          "Whether the device may start transfers.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&I2cNetDevice::m_isController),
                          MakeBooleanChecker())
            .AddAttribute("MaxQueued",
                          "The most transfers that a controller holds, with the one on the bus.",
                          UintegerValue(100),
                          MakeUintegerAccessor(&I2cNetDevice::m_maxQueued),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("ReadStretch",
                          "How long a target holds SCL low before the first byte of a read.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&I2cNetDevice::m_readStretch),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ByteStretch",
                          "How long a target holds SCL low before each data byte.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&I2cNetDevice::m_byteStretch),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ReadErrorModel",
                          "The error model for every read of a target that has no register blocks.",
                          PointerValue(),
                          MakePointerAccessor(&I2cNetDevice::SetReadErrorModel,
                                              &I2cNetDevice::GetReadErrorModel),
                          MakePointerChecker<VdbErrorModel>())
            .AddTraceSource("MacTx",
                            "A controller has queued a message.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_macTxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacTxDrop",
                            "A message was not queued, or its transfer was aborted.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_macTxDropTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacRx",
                            "The device has received the data of a message, errors included.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_macRxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PhyTxBegin",
                            "The transfer that holds a controller's message has begun.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_phyTxBeginTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PhyTxEnd",
                            "The transfer that holds a controller's message has ended.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_phyTxEndTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("ArbitrationLost",
                            "Another controller won the bus; the message will be tried again.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_arbitrationLostTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Sniffer",
                            "A message in which this device took part, as it was on the wire.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_snifferTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PromiscSniffer",
                            "Any message, as it was on the wire.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_promiscSnifferTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

I2cNetDevice::I2cNetDevice()
    : m_target(std::make_shared<vdb::Target>())
{
    NS_LOG_FUNCTION(this);
}

I2cNetDevice::~I2cNetDevice() = default;

void
I2cNetDevice::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_target = std::make_shared<vdb::Target>();
    if (m_channel)
    {
        m_channel->Withdraw(this);
    }
    for (const auto& transfer : m_queue)
    {
        transfer->status = I2cTransfer::Status::ABORTED;
    }
    m_queue.clear();
    m_channel = nullptr;
    m_node = nullptr;
    m_receiveCallback.Nullify();
    m_promiscReceiveCallback.Nullify();
    NetDevice::DoDispose();
}

void
I2cNetDevice::Attach(Ptr<I2cChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (m_channel)
    {
        vdb::Fail("the I2C device is on a bus already");
    }
    channel->RequireFree(m_address);
    m_channel = channel;
    channel->Add(this);
    m_linkChangeCallbacks();
}

Ptr<I2cChannel>
I2cNetDevice::GetI2cChannel() const
{
    return m_channel;
}

void
I2cNetDevice::SetI2cAddress(uint8_t address)
{
    if (address != 0 && (address < 0x08 || address > 0x77))
    {
        vdb::Fail("the I2C address 0x", std::hex, +address, " is reserved; use 0x08 to 0x77");
    }
    if (m_channel && address != m_address)
    {
        m_channel->RequireFree(address);
    }
    m_address = address;
}

uint8_t
I2cNetDevice::GetI2cAddress() const
{
    return m_address;
}

bool
I2cNetDevice::Submit(Ptr<I2cTransfer> transfer)
{
    NS_LOG_FUNCTION(this << transfer);
    if (!m_isController)
    {
        vdb::Fail("only an I2C device with the attribute Controller can start a transfer");
    }
    Validate(*transfer);
    if (!IsLinkUp() || m_queue.size() >= m_maxQueued)
    {
        TraceRequest(m_macTxDropTrace, *transfer);
        return false;
    }
    transfer->status = I2cTransfer::Status::PENDING;
    transfer->wire.clear();
    m_queue.push_back(transfer);
    TraceRequest(m_macTxTrace, *transfer);
    if (m_channel) // The trace may have disposed of this device.
    {
        m_channel->Request();
    }
    return true;
}

void
I2cNetDevice::AddReadCallback(ReadCallback callback)
{
    m_target->AddReadCallback(callback);
}

void
I2cNetDevice::SetWriteCallback(WriteCallback callback)
{
    m_target->SetWriteCallback(callback);
}

void
I2cNetDevice::SetReadErrorModel(Ptr<VdbErrorModel> model)
{
    m_target->SetReadModel(model);
    if (m_channel)
    {
        m_channel->UpdateSwitch();
    }
}

Ptr<VdbErrorModel>
I2cNetDevice::GetReadErrorModel() const
{
    return m_target->GetReadModel();
}

void
I2cNetDevice::SetRegisterBlock(uint8_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model)
{
    m_target->SetBlock(firstRegister, size, model);
    if (m_channel)
    {
        m_channel->UpdateSwitch();
    }
}

std::vector<Ptr<VdbErrorModel>>
I2cNetDevice::GetErrorModels() const
{
    return m_target->GetModels();
}

bool
I2cNetDevice::Serve(I2cMessage& message, const vdb::Wire& wire)
{
    const auto target = m_target; // A callback may dispose of this device.
    if (!message.isRead)
    {
        return target->Accept(message, m_byteStretch.GetNanoSeconds(), wire);
    }
    target->Fetch(message); // First, so that a callback can set the stretch for this read.
    const int64_t byteNs = m_byteStretch.GetNanoSeconds();
    target->Answer(message, {byteNs + m_readStretch.GetNanoSeconds(), byteNs}, wire);
    return true;
}

void
I2cNetDevice::Complete(I2cTransfer::Status status)
{
    const Ptr<I2cTransfer> transfer = m_queue.front();
    m_queue.pop_front();
    transfer->status = status;
    TraceRequest(status == I2cTransfer::Status::ABORTED ? m_macTxDropTrace : m_phyTxEndTrace,
                 *transfer);
    if (!transfer->done.IsNull())
    {
        transfer->done(transfer);
    }
}

void
I2cNetDevice::Observe(const I2cTransfer& transfer, bool isMine)
{
    if (m_macRxTrace.IsEmpty() && m_snifferTrace.IsEmpty() && m_promiscSnifferTrace.IsEmpty())
    {
        return;
    }
    vdb::VisitWireMessages(transfer, [&](const I2cWireByte& address, const auto& bytes) {
        const auto packet = Create<Packet>(bytes.data(), bytes.size());
        const bool isForMe = address.isAcked && address.value >> 1 == m_address;
        const bool isRead = (address.value & 1) != 0;
        m_promiscSnifferTrace(packet);
        if (isMine || isForMe)
        {
            m_snifferTrace(packet);
        }
        if (isRead ? isMine && address.isAcked : isForMe)
        {
            m_macRxTrace(packet);
        }
    });
}

void
I2cNetDevice::TraceRequest(const PacketTrace& trace, const I2cTransfer& transfer)
{
    for (size_t i = 0; !trace.IsEmpty() && i < transfer.messages.size(); ++i)
    {
        const I2cMessage& message = transfer.messages[i];
        std::vector<uint8_t> bytes = message.isRead ? std::vector<uint8_t>() : message.data;
        bytes.insert(bytes.begin(), vdb::GetAddressByte(message));
        trace(Create<Packet>(bytes.data(), bytes.size()));
    }
}

} // namespace ns3
