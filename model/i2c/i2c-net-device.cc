// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-net-device.h"

#include "../base/vdb-text.h"
#include "../bus/vdb-target.h"
#include "../packet/vdb-abort.h"
#include "i2c-channel.h"
#include "i2c-wire.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/mac8-address.h"
#include "ns3/uinteger.h"

#include <algorithm>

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

std::optional<uint8_t>
ToI2cAddress(const Address& address)
{
    uint8_t value = UINT8_MAX;
    if (Mac8Address::IsMatchingType(address))
    {
        Mac8Address::ConvertFrom(address).CopyTo(&value);
    }
    return value <= 0x7F ? std::optional(value) : std::nullopt;
}

/// Most targets never stretch, and need not pay for the conversion.
int64_t
ToStretchNs(const Time& stretch)
{
    return stretch.IsZero() ? 0 : stretch.GetNanoSeconds();
}

} // namespace

TypeId
I2cNetDevice::GetTypeId()
{
    static TypeId tid =
        AddDeviceAttributes(TypeId("ns3::I2cNetDevice").SetParent<VdbBusDevice>())
            .SetGroupName("Vdb")
            .AddConstructor<I2cNetDevice>()
            .AddAttribute("Address",
                          "The seven-bit address at which the device answers, or 0 for none.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&I2cNetDevice::SetAddressAttribute,
                                               &I2cNetDevice::GetI2cAddress),
                          MakeUintegerChecker<uint8_t>(0, 0x77))
            .AddAttribute("Controller",
                          "Whether the device may start transfers.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&I2cNetDevice::m_isController),
                          MakeBooleanChecker())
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
            .AddTraceSource("ArbitrationLost",
                            "Another controller won the bus; the message will be tried again.",
                            MakeTraceSourceAccessor(&I2cNetDevice::m_arbitrationLostTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

I2cNetDevice::I2cNetDevice() = default;

I2cNetDevice::~I2cNetDevice() = default;

void
I2cNetDevice::NotifyConstructionCompleted()
{
    m_isConstructed = true;
    VdbBusDevice::NotifyConstructionCompleted();
}

void
I2cNetDevice::DoDispose()
{
    NS_LOG_FUNCTION(this);
    if (const auto channel = GetI2cChannel())
    {
        channel->Withdraw(this);
    }
    for (const auto& transfer : m_queue)
    {
        transfer->status = I2cTransfer::Status::ABORTED;
    }
    m_queue.clear();
    VdbBusDevice::DoDispose();
}

void
I2cNetDevice::Attach(Ptr<I2cChannel> channel)
{
    NS_LOG_FUNCTION(this << channel);
    if (!GetBusChannel())
    {
        channel->RequireFree(m_address);
    }
    Join(channel);
    channel->m_ports.push_back(this);
    NotifyLinkChange();
}

Ptr<I2cChannel>
I2cNetDevice::GetI2cChannel() const
{
    return StaticCast<I2cChannel>(GetBusChannel());
}

void
I2cNetDevice::SetI2cAddress(uint8_t address)
{
    if (address != 0 && (address < 0x08 || address > 0x77))
    {
        vdb::Fail("the I2C address 0x", std::hex, +address, " is reserved; use 0x08 to 0x77");
    }
    if (GetBusChannel() && address != m_address)
    {
        GetI2cChannel()->RequireFree(address);
    }
    m_address = address;
}

bool
I2cNetDevice::SetAddressAttribute(uint8_t address)
{
    return vdb::TrySet("I2cNetDevice::Address", m_isConstructed, [&] { SetI2cAddress(address); });
}

uint8_t
I2cNetDevice::GetI2cAddress() const
{
    return m_address;
}

void
I2cNetDevice::SetAddress(Address address)
{
    if (!ToI2cAddress(address))
    {
        vdb::Fail("an I2C address is a Mac8Address of seven bits, which ", address, " is not");
    }
    SetI2cAddress(ToI2cAddress(address).value_or(0));
}

Address
I2cNetDevice::GetAddress() const
{
    return Mac8Address(m_address);
}

bool
I2cNetDevice::IsController() const
{
    return m_isController;
}

bool
I2cNetDevice::IsTarget() const
{
    return m_address != 0;
}

bool
I2cNetDevice::HasQueued() const
{
    return !m_queue.empty();
}

VdbSensor::Framing
I2cNetDevice::DoSetSensor(const VdbSensor& sensor)
{
    const VdbSensor::I2c i2c = sensor.i2c.value_or(VdbSensor::I2c());
    if (i2c.address != 0)
    {
        SetI2cAddress(i2c.address);
    }
    return i2c.framing;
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
    RequestBus();
    return true;
}

bool
I2cNetDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t /* protocolNumber */)
{
    std::vector<uint8_t> data(packet->GetSize());
    packet->CopyData(data.data(), data.size());
    const std::optional<uint8_t> address = ToI2cAddress(dest);
    const auto transfer = I2cTransfer::Write(address.value_or(0x7F), std::move(data));
    if (!address || !m_isController || packet->GetSize() > GetMtu())
    {
        TraceRequest(m_macTxDropTrace, *transfer);
        return false;
    }
    transfer->done = MakeBoundCallback(&I2cNetDevice::FinishSend, this, packet->Copy());
    return Submit(transfer);
}

void
I2cNetDevice::FinishSend(I2cNetDevice* sender, Ptr<Packet> packet, Ptr<const I2cTransfer> transfer)
{
    const Ptr<I2cChannel> channel = sender->GetI2cChannel();
    if (channel && transfer->status == I2cTransfer::Status::DONE)
    {
        sender->Deliver(packet, channel->FindTarget(transfer->messages[0].address));
    }
}

I2cTransfer*
I2cNetDevice::GetNext() const
{
    return m_queue.empty() ? nullptr : PeekPointer(m_queue.front());
}

void
I2cNetDevice::NotifyLoss()
{
    if (const Ptr<I2cTransfer> lost = GetNext()) // An earlier trace may have disposed of it.
    {
        TraceRequest(m_arbitrationLostTrace, *lost);
    }
}

void
I2cNetDevice::Complete(I2cTransfer::Status status)
{
    const Ptr<I2cTransfer> transfer = m_queue.front();
    m_queue.pop_front();
    transfer->status = status;
    const bool isAborted = status == I2cTransfer::Status::ABORTED;
    TraceRequest(isAborted ? m_macTxDropTrace : m_phyTxEndTrace, *transfer);
    if (!transfer->done.IsNull())
    {
        transfer->done(transfer);
    }
}

bool
I2cNetDevice::Serve(I2cMessage& message, vdb::I2cWire& wire)
{
    const auto target = GetTarget(); // A callback may dispose of this device.
    if (!message.isRead)
    {
        const int64_t stretchNs = ToStretchNs(m_byteStretch);
        const uint32_t accepted = target->Write(message.data);
        wire.SendWrite(message, accepted, stretchNs);
        return accepted == message.data.size();
    }
    message.sent.resize(message.data.size());
    target->Fetch(message.sent.data(), message.sent.size());
    std::copy(message.sent.begin(), message.sent.end(), message.data.begin());
    // After Fetch(), so that a callback can set the stretch for this read.
    wire.BeginRead(message, ToStretchNs(m_readStretch), ToStretchNs(m_byteStretch));
    target->Answer(message.data.data(), message.data.size(), wire);
    return true;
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

Ptr<I2cTransfer>
I2cTransfer::Write(uint8_t address, std::vector<uint8_t> data)
{
    auto transfer = Create<I2cTransfer>();
    transfer->messages.push_back({address, false, std::move(data), {}});
    return transfer;
}

Ptr<I2cTransfer>
I2cTransfer::Read(uint8_t address, uint32_t bytes)
{
    auto transfer = Create<I2cTransfer>();
    transfer->messages.push_back({address, true, std::vector<uint8_t>(bytes), {}});
    return transfer;
}

Ptr<I2cTransfer>
I2cTransfer::ReadRegisters(uint8_t address, uint8_t firstRegister, uint32_t bytes)
{
    auto transfer = Write(address, {firstRegister});
    transfer->messages.push_back({address, true, std::vector<uint8_t>(bytes), {}});
    return transfer;
}

} // namespace ns3
