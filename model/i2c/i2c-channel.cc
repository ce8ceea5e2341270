// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-channel.h"

#include "../base/vdb-text.h"
#include "../bus/vdb-target.h"
#include "../packet/vdb-abort.h"
#include "i2c-wire.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cChannel");
NS_OBJECT_ENSURE_REGISTERED(I2cChannel);
NS_OBJECT_ENSURE_REGISTERED(I2cEnergyModel);

namespace
{

using Status = I2cTransfer::Status;

/**
 * What a controller drives, in order. Low wins on the wire, so the least of these wins the bus.
 * The specification leaves data against a repeated START or a STOP undefined; here data wins.
 */
std::vector<uint16_t>
GetDrivenLevels(const I2cTransfer& transfer)
{
    constexpr uint16_t REPEATED_START = 0x100;
    constexpr uint16_t STOP = 0x101;
    std::vector<uint16_t> levels;
    for (const I2cMessage& message : transfer.messages)
    {
        levels.push_back(vdb::GetAddressByte(message));
        for (const uint8_t byte : message.data)
        {
            levels.push_back(message.isRead ? 0 : byte); // A longer read ACKs where this one ends.
        }
        levels.push_back(REPEATED_START);
    }
    levels.back() = STOP;
    return levels;
}

/// Controllers that send the same bits never notice each other, and all get the result.
void
ShareResult(const I2cTransfer& ran, Status outcome, I2cTransfer& copy)
{
    if (&copy != &ran)
    {
        copy.messages = ran.messages;
        copy.start = ran.start;
        copy.duration = ran.duration;
        copy.wire = ran.wire;
    }
    copy.status = outcome;
}

} // namespace

double
I2cEnergy::GetTotalJ() const
{
    return sdaJ + sclJ + switchJ + activeJ + hostJ;
}

TypeId
I2cEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cEnergyModel")
                            .SetParent<VdbBusEnergyModel>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cEnergyModel>();
    return tid;
}

TypeId
I2cChannel::GetTypeId()
{
    static TypeId tid = [] {
        const VdbLink defaults;
        TypeId type =
            AddLinkAttributes(TypeId("ns3::I2cChannel").SetParent<VdbBusChannel>(), defaults);
        AddNumber<&VdbLink::clockHz>(
            type,
            defaults,
            "ClockHz",
            "The rate of SCL. It picks Standard-mode, Fast-mode or Fast-mode Plus.",
            1,
            1e6);
        AddNumber<&VdbLink::pullupOhm>(
            type,
            defaults,
            "PullupOhm",
            "The pull-up of each line, or 0 for the largest that rises in time for the mode.");
        AddNumber<&VdbLink::threshold>(type,
                                       defaults,
                                       "Threshold",
                                       "The share of the supply above which a receiver reads 1.",
                                       0,
                                       1);
        AddNumber<&VdbLink::switchPowerW>(
            type,
            defaults,
            "SwitchPowerW",
            "What each switch draws: a gate's always, and a termination's while any "
            "target has an enabled error model.");
        AddNumber<&VdbLink::potentiometerOhm>(type,
                                              defaults,
                                              "PotentiometerOhm",
                                              "The potentiometer's resistance from end to end.");
        AddNumber<&VdbLink::dataValidS>(
            type,
            defaults,
            "DataValidTimeS",
            "The time from SCL's fall until SDA is valid, its rise included, or -1 "
            "for the longest that the mode allows.",
            VdbLink::BY_MODE);
        AddNumber<&VdbLink::lowTimeS>(
            type,
            defaults,
            "LowTimeS",
            "SCL's low phase in every slot, or 0 for the one that the clock gives.");
        AddNumber<&VdbLink::leakageA>(type,
                                      defaults,
                                      "LeakageA",
                                      "The current that the pins drain from each line.");
        return type.SetGroupName("Vdb")
            .AddConstructor<I2cChannel>()
            .AddAttribute(
                "Gate",
                "The lines whose pull-up is off while the controller knows that they "
                "are held low: none, sda, both, or auto for those that the termination needs.",
                StringValue(vdb::GetName(defaults.gate)),
                MakeStringAccessor(&I2cChannel::SetGateName, &I2cChannel::GetGateName),
                MakeStringChecker())
            .AddAttribute(
                "MayStretch",
                "Whether a target may stretch the clock, so that proofs must allow for it.",
                BooleanValue(defaults.mayStretch),
                MakeBooleanAccessor(&I2cChannel::SetMember<bool, &VdbLink::mayStretch>,
                                    &I2cChannel::GetMember<bool, &VdbLink::mayStretch>),
                MakeBooleanChecker())
            .AddTraceSource("Transfer",
                            "A transfer has reached its STOP.",
                            MakeTraceSourceAccessor(&I2cChannel::m_transferTrace),
                            "ns3::I2cTransfer::TracedCallback");
    }();
    return tid;
}

I2cChannel::I2cChannel()
    : VdbBusChannel({"sda", "scl"}, VdbLink())
{
}

I2cChannel::~I2cChannel() = default;

void
I2cChannel::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_transfer = nullptr;
    m_senders.clear();
    m_ports.clear();
    m_transferTrace = {}; // Closes trace files.
    VdbBusChannel::DoDispose();
}

bool
I2cChannel::SetGateName(std::string name)
{
    return vdb::TrySet("I2cChannel", IsConstructed(), [&] {
        SetMember<VdbGate, &VdbLink::gate>(vdb::ParseGate(name, "Gate"));
    });
}

std::string
I2cChannel::GetGateName() const
{
    return vdb::GetName(GetLink().gate);
}

I2cEnergy
I2cChannel::GetEnergy() const
{
    const VdbBusEnergy energy = GetBusEnergy();
    return {energy.lines[0].energyJ,
            energy.lines[1].energyJ,
            energy.switchJ,
            energy.activeJ,
            energy.hostJ};
}

uint64_t
I2cChannel::GetLateEdges() const
{
    return m_lateEdges;
}

Time
I2cChannel::GetAccessTime(uint32_t commandBytes, uint32_t readBytes) const
{
    // A message has a START and an address before it, and a slot after it.
    const vdb::I2cTiming timing(GetLink());
    const int64_t messages = commandBytes > 0 && readBytes > 0 ? 2 : 1;
    const int64_t slots =
        vdb::I2cTiming::SLOTS_PER_BYTE * (messages + commandBytes + readBytes) + messages;
    return NanoSeconds(slots * timing.GetSlotNs() + messages * timing.GetHighNs() +
                       timing.GetLowNs());
}

void
I2cChannel::DoChangeLink()
{
    m_meter.reset();
}

void
I2cChannel::Withdraw(const I2cNetDevice* port)
{
    const auto place = std::find(m_ports.begin(), m_ports.end(), port);
    if (place == m_ports.end())
    {
        return; // The bus was disposed of first.
    }
    *place = nullptr;
    m_senders.erase(std::remove(m_senders.begin(), m_senders.end(), port), m_senders.end());
    const auto isAddressed = [address = port->GetI2cAddress()](const I2cMessage& message) {
        return address != 0 && message.address == address;
    };
    if (m_transfer &&
        (m_senders.empty() ||
         std::any_of(m_transfer->messages.begin(), m_transfer->messages.end(), isAddressed)))
    {
        Abort();
    }
    // As an event, so that it does not happen during Simulator::Destroy().
    Simulator::ScheduleNow(&I2cChannel::UpdateSwitch, Ptr<VdbBusChannel>(this));
}

I2cNetDevice*
I2cChannel::FindTarget(uint8_t address) const
{
    for (I2cNetDevice* port : m_ports)
    {
        if (port != nullptr && address != 0 && port->GetI2cAddress() == address)
        {
            return port;
        }
    }
    return nullptr;
}

void
I2cChannel::RequireFree(uint8_t address) const
{
    if (FindTarget(address) != nullptr)
    {
        vdb::Fail("two devices on one bus have the I2C address 0x", std::hex, +address);
    }
}

void
I2cChannel::DoBegin()
{
    for (size_t i = 0; !IsPowered() && i < m_ports.size(); ++i)
    {
        while (m_ports[i] != nullptr && m_ports[i]->GetNext() != nullptr)
        {
            m_ports[i]->Complete(Status::ABORTED);
        }
    }
    Arbitrate();
    if (m_senders.empty())
    {
        return;
    }
    if (!m_meter)
    {
        Validate(GetLink()); // Attributes change it piece by piece.
        m_meter = std::make_shared<vdb::I2cMeter>(GetLink());
    }
    m_transfer = m_senders.front()->GetNext();
    const Ptr<Node> node = GetDevices()[m_transfer->controller]->GetNode();
    const auto meter = m_meter; // A callback may change the link.
    vdb::I2cWire wire(*meter, m_transfer->wire);
    m_outcome = Run(*m_transfer, wire);
    meter->Stop();
    m_lateEdges += wire.lateEdges;

    m_transfer->start = Simulator::Now();
    m_transfer->duration = NanoSeconds(meter->GetElapsedNs());
    Occupy({meter->GetElapsedNs(),
            meter->timing.GetLowNs(),
            meter->GetLinesJ(),
            node,
            wire.isHostBusy});
    for (size_t i = 0; i < m_senders.size(); ++i) // NOLINT(modernize-loop-convert): it may shrink
    {
        I2cNetDevice::TraceRequest(m_senders[i]->m_phyTxBeginTrace, *m_transfer);
    }
}

void
I2cChannel::Arbitrate()
{
    m_senders.clear();
    std::vector<I2cNetDevice*> losers;
    for (uint32_t index = 0; index < m_ports.size(); ++index)
    {
        I2cNetDevice* port = m_ports[index];
        I2cTransfer* next = port != nullptr ? port->GetNext() : nullptr;
        if (next == nullptr)
        {
            continue;
        }
        next->controller = index;
        if (!m_senders.empty())
        {
            const auto best = GetDrivenLevels(*m_senders.front()->GetNext());
            const auto levels = GetDrivenLevels(*next);
            if (levels > best)
            {
                losers.push_back(port);
                continue;
            }
            if (levels < best)
            {
                losers.insert(losers.end(), m_senders.begin(), m_senders.end());
                m_senders.clear();
            }
        }
        m_senders.push_back(port);
    }
    for (I2cNetDevice* loser : losers)
    {
        loser->NotifyLoss();
    }
}

Status
I2cChannel::Run(I2cTransfer& transfer, vdb::I2cWire& wire) const
{
    Status outcome = Status::DONE;
    for (size_t i = 0;
         outcome == Status::DONE && i < transfer.messages.size() && (i == 0 || !IsAborted());
         ++i)
    {
        I2cMessage& message = transfer.messages[i];
        I2cNetDevice* target = FindTarget(message.address);
        const bool isAcked =
            target != nullptr && (!message.isRead || target->GetTarget()->IsReady());
        wire.Open(vdb::GetAddressByte(message), isAcked);
        if (!isAcked)
        {
            outcome = Status::ADDRESS_NACK;
        }
        else if (!target->Serve(message, wire))
        {
            outcome = Status::DATA_NACK;
        }
    }
    return outcome;
}

void
I2cChannel::DoFinish()
{
    const Ptr<I2cTransfer> transfer = m_transfer;
    const Status outcome = IsAborted() ? Status::ABORTED : m_outcome;
    if (outcome != Status::ABORTED)
    {
        for (I2cNetDevice* sender : m_senders)
        {
            ShareResult(*transfer, outcome, *sender->GetNext());
        }
        m_transferTrace(transfer);
        for (size_t i = 0; i < m_ports.size(); ++i) // NOLINT(modernize-loop-convert): it may grow
        {
            if (I2cNetDevice* port = m_ports[i])
            {
                port->Observe(*transfer, std::count(m_senders.begin(), m_senders.end(), port) != 0);
            }
        }
    }
    while (!m_senders.empty())
    {
        I2cNetDevice* sender = m_senders.back();
        m_senders.pop_back();
        sender->Complete(outcome);
    }
    m_transfer = nullptr;
}

} // namespace ns3
