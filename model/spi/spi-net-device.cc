// SPDX-License-Identifier: GPL-2.0-only

#include "spi-net-device.h"

#include "../base/vdb-text.h"
#include "../bus/vdb-target.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/mac8-address.h"
#include "ns3/spi-channel.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("SpiNetDevice");
NS_OBJECT_ENSURE_REGISTERED(SpiNetDevice);

namespace
{

using Status = SpiTransfer::Status;

Ptr<const Packet>
MakePacket(const SpiTransfer& transfer, bool isData)
{
    std::vector<uint8_t> bytes(1, transfer.chipSelect << 1 | (isData ? 1 : 0));
    const std::vector<uint8_t>& rest = isData ? transfer.GetWireData() : transfer.command;
    std::copy(rest.begin(), rest.end(), std::back_inserter(bytes));
    return Create<Packet>(bytes.data(), bytes.size());
}

} // namespace

TypeId
SpiNetDevice::GetTypeId()
{
    static TypeId tid =
        AddDeviceAttributes(TypeId("ns3::SpiNetDevice").SetParent<VdbBusDevice>())
            .SetGroupName("Vdb")
            .AddConstructor<SpiNetDevice>()
            .AddAttribute("CommandBytes",
                          "How many bytes name a register in a target with no description; 0 makes "
                          "it a bare converter.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&SpiNetDevice::SetCommandBytes,
                                               &SpiNetDevice::GetCommandBytes),
                          MakeUintegerChecker<uint32_t>(0, 1))
            .AddAttribute("CommandReply",
                          "The byte that a target sends on MISO during each byte of a command.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&SpiNetDevice::m_commandReply),
                          MakeUintegerChecker<uint8_t>());
    return tid;
}

void
SpiNetDevice::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_role = Role::NONE;
    for (const auto& transfer : m_queue)
    {
        transfer->status = Status::ABORTED;
    }
    m_queue.clear();
    VdbBusDevice::DoDispose();
}

void
SpiNetDevice::AttachController(Ptr<SpiChannel> channel)
{
    if (channel->m_controller)
    {
        vdb::Fail("an SPI bus has one controller");
    }
    Join(channel);
    m_role = Role::CONTROLLER;
    m_chipSelect = SpiChannel::MAX_TARGETS;
    channel->m_controller = this;
    NotifyLinkChange();
}

void
SpiNetDevice::AttachTarget(Ptr<SpiChannel> channel)
{
    if (channel->GetNTargets() == SpiChannel::MAX_TARGETS)
    {
        vdb::Fail("an SPI bus has at most ", SpiChannel::MAX_TARGETS, " targets");
    }
    Join(channel);
    m_role = Role::TARGET;
    m_chipSelect = channel->GetNTargets();
    channel->m_targets.emplace_back(this);
    NotifyLinkChange();
}

Ptr<SpiChannel>
SpiNetDevice::GetSpiChannel() const
{
    return StaticCast<SpiChannel>(GetBusChannel());
}

uint8_t
SpiNetDevice::GetChipSelect() const
{
    return m_chipSelect;
}

uint32_t
SpiNetDevice::GetMode() const
{
    const Ptr<VdbBusChannel> channel = GetBusChannel();
    const uint32_t mode = channel ? channel->GetLink().spiMode : 0;
    const VdbSensor* sensor = GetSensor();
    if (sensor == nullptr || !sensor->spi)
    {
        return mode;
    }
    const std::vector<uint32_t>& modes = sensor->spi->modes;
    return std::count(modes.begin(), modes.end(), mode) != 0 ? mode : modes.front();
}

bool
SpiNetDevice::SetCommandBytes(uint32_t bytes)
{
    GetTarget()->SetFraming({bytes, static_cast<uint8_t>(bytes > 0 ? 0x80 : 0)});
    return GetCommandBytes() == bytes;
}

uint32_t
SpiNetDevice::GetCommandBytes() const
{
    return GetTarget()->GetFraming().pointerBytes;
}

VdbSensor::Framing
SpiNetDevice::DoSetSensor(const VdbSensor& sensor)
{
    if (!IsTarget())
    {
        vdb::Fail("only a target can be a sensor");
    }
    return sensor.spi.value_or(VdbSensor::Spi()).framing;
}

void
SpiNetDevice::Validate(const SpiTransfer& transfer) const
{
    const SpiChannel& channel = *GetSpiChannel();
    if (transfer.status == Status::PENDING || (transfer.command.empty() && transfer.data.empty()))
    {
        vdb::Fail("an SPI transfer needs a byte, and cannot be submitted while it is pending");
    }
    if (transfer.chipSelect >= channel.GetNTargets())
    {
        vdb::Fail("the SPI bus has no target with the chip select ", +transfer.chipSelect);
    }
    const Ptr<SpiNetDevice> target = channel.GetTarget(transfer.chipSelect);
    if (!target || transfer.data.empty())
    {
        return;
    }
    const VdbSensor::Framing& framing = target->GetTarget()->GetFraming();
    if (transfer.command.size() < framing.pointerBytes)
    {
        vdb::Fail("the target at chip select ",
                  +transfer.chipSelect,
                  " needs a command before a read; a bare converter has CommandBytes 0");
    }
    if (framing.pointerBytes > 0 && (transfer.command[0] & framing.readBit) != framing.readBit)
    {
        vdb::Fail("the target at chip select ",
                  +transfer.chipSelect,
                  " would take this command for a write; a read has the bit 0x",
                  std::hex,
                  +framing.readBit);
    }
}

bool
SpiNetDevice::Submit(Ptr<SpiTransfer> transfer)
{
    NS_LOG_FUNCTION(this << transfer);
    if (!IsController())
    {
        vdb::Fail("only the controller of an SPI bus can start a transfer");
    }
    Validate(*transfer);
    if (!IsLinkUp() || m_queue.size() >= m_maxQueued)
    {
        Trace(m_macTxDropTrace, *transfer, false);
        return false;
    }
    transfer->status = Status::PENDING;
    m_queue.push_back(transfer);
    Trace(m_macTxTrace, *transfer, false);
    RequestBus();
    return true;
}

bool
SpiNetDevice::IsController() const
{
    return m_role == Role::CONTROLLER;
}

bool
SpiNetDevice::IsTarget() const
{
    return m_role == Role::TARGET;
}

bool
SpiNetDevice::HasQueued() const
{
    return !m_queue.empty();
}

bool
SpiNetDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t /* protocolNumber */)
{
    uint8_t chipSelect = SpiChannel::MAX_TARGETS;
    if (Mac8Address::IsMatchingType(dest))
    {
        Mac8Address::ConvertFrom(dest).CopyTo(&chipSelect);
    }
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    const auto transfer = SpiTransfer::Write(chipSelect, std::move(bytes));
    if (!IsController() || !GetSpiChannel()->GetTarget(chipSelect) || packet->GetSize() == 0 ||
        packet->GetSize() > GetMtu())
    {
        Trace(m_macTxDropTrace, *transfer, false);
        return false;
    }
    transfer->done = MakeBoundCallback(&SpiNetDevice::DeliverSent, this, packet->Copy());
    return Submit(transfer);
}

void
SpiNetDevice::DeliverSent(SpiNetDevice* sender, Ptr<Packet> packet, Ptr<const SpiTransfer> transfer)
{
    if (transfer->status == Status::DONE && sender->IsController())
    {
        sender->Deliver(packet, sender->GetSpiChannel()->GetTarget(transfer->chipSelect));
    }
}

void
SpiNetDevice::SetAddress(Address address)
{
    NS_ABORT_MSG_IF(address != GetAddress(), "An SPI device's address is its chip select");
}

Address
SpiNetDevice::GetAddress() const
{
    return Mac8Address(m_chipSelect);
}

void
SpiNetDevice::Observe(const SpiTransfer& transfer) const
{
    Trace(m_promiscSnifferTrace, transfer, true);
    const bool isController = IsController();
    if (!isController && m_chipSelect != transfer.chipSelect)
    {
        return;
    }
    Trace(m_snifferTrace, transfer, true);
    if (isController)
    {
        Trace(m_phyTxEndTrace, transfer, false);
    }
    if (!m_macRxTrace.IsEmpty() && !(isController ? transfer.data : transfer.command).empty())
    {
        m_macRxTrace(MakePacket(transfer, isController));
    }
}

void
SpiNetDevice::Complete(Status status)
{
    const Ptr<SpiTransfer> transfer = m_queue.front();
    m_queue.pop_front();
    transfer->status = status;
    if (status == Status::ABORTED)
    {
        Trace(m_macTxDropTrace, *transfer, false);
    }
    if (!transfer->done.IsNull())
    {
        transfer->done(transfer);
    }
}

void
SpiNetDevice::Trace(const PacketTrace& trace, const SpiTransfer& transfer, bool hasData)
{
    if (trace.IsEmpty())
    {
        return;
    }
    if (!transfer.command.empty() || transfer.data.empty())
    {
        trace(MakePacket(transfer, false));
    }
    if (!transfer.data.empty())
    {
        // A request has no data yet, so only its first byte is given.
        const Ptr<const Packet> packet = MakePacket(transfer, true);
        trace(hasData ? packet : Ptr<const Packet>(packet->CreateFragment(0, 1)));
    }
}

Ptr<SpiTransfer>
SpiTransfer::Write(uint8_t chipSelect, std::vector<uint8_t> bytes)
{
    auto transfer = Read(chipSelect, 0);
    transfer->command = std::move(bytes);
    return transfer;
}

Ptr<SpiTransfer>
SpiTransfer::Read(uint8_t chipSelect, uint32_t bytes)
{
    auto transfer = Create<SpiTransfer>();
    transfer->chipSelect = chipSelect;
    transfer->data.resize(bytes);
    return transfer;
}

Ptr<SpiTransfer>
SpiTransfer::ReadRegisters(uint8_t chipSelect, uint8_t command, uint32_t bytes)
{
    auto transfer = Read(chipSelect, bytes);
    transfer->command.push_back(command);
    return transfer;
}

} // namespace ns3
