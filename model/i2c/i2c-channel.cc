// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-channel.h"

#include "../base/vdb-text.h"
#include "i2c-register-block.h"
#include "i2c-wire-messages.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cChannel");

namespace
{

using Status = I2cTransfer::Status;

int64_t
GetNowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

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
    return sdaJ + sclJ + switchJ;
}

I2cChannel::I2cChannel() = default;

I2cChannel::~I2cChannel() = default;

void
I2cChannel::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_isPowered = false;
    m_energy = GetEnergy();
    m_perSecond = {};
    m_transfer = nullptr;
    m_senders.clear();
    m_devices.clear();
    m_powerChanged.Nullify();
    m_transferTrace = {}; // Closes trace files.
    Channel::DoDispose();
}

I2cEnergy
I2cChannel::GetEnergy() const
{
    if (m_perSecond.GetTotalJ() == 0)
    {
        return m_energy;
    }
    const double elapsedS = 1e-9 * (GetNowNs() - m_meteredAtNs);
    return {m_energy.sdaJ + m_perSecond.sdaJ * elapsedS,
            m_energy.sclJ + m_perSecond.sclJ * elapsedS,
            m_energy.switchJ + m_perSecond.switchJ * elapsedS};
}

uint64_t
I2cChannel::GetLateEdges() const
{
    return m_lateEdges;
}

std::size_t
I2cChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
I2cChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

void
I2cChannel::Add(Ptr<I2cNetDevice> device)
{
    m_devices.push_back(device);
    UpdateSwitch();
}

void
I2cChannel::Withdraw(const I2cNetDevice* device)
{
    if (m_devices.empty())
    {
        return; // The bus was disposed of first.
    }
    m_senders.erase(std::remove(m_senders.begin(), m_senders.end(), device), m_senders.end());
    const auto isAddressed = [device](const I2cMessage& message) {
        return device->m_address != 0 && message.address == device->m_address;
    };
    if (m_transfer &&
        (m_senders.empty() ||
         std::any_of(m_transfer->messages.begin(), m_transfer->messages.end(), isAddressed)))
    {
        m_outcome = Status::ABORTED;
    }
    // As an event, so that it does not happen during Simulator::Destroy(), when sources may be
    // gone.
    Simulator::ScheduleNow(&I2cChannel::UpdateSwitch, Ptr<I2cChannel>(this));
}

I2cNetDevice*
I2cChannel::FindTarget(uint8_t address) const
{
    for (const auto& device : m_devices)
    {
        if (device->m_address == address && address != 0 && device->m_channel)
        {
            return PeekPointer(device);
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
I2cChannel::Request()
{
    if (m_isBusy)
    {
        return;
    }
    size_t controllers = 0;
    bool isWanted = false;
    for (const auto& device : m_devices)
    {
        controllers += device->m_isController ? 1 : 0;
        isWanted = isWanted || !device->m_queue.empty();
    }
    if (!isWanted)
    {
        return;
    }
    m_isBusy = true;
    const int64_t waitNs = std::max<int64_t>(m_freeAtNs - GetNowNs(), 0);
    if (waitNs == 0 && controllers == 1)
    {
        Begin();
    }
    else
    {
        // Even with no wait, other controllers get their turn to start at this instant.
        Simulator::Schedule(NanoSeconds(waitNs), &I2cChannel::Begin, Ptr<I2cChannel>(this));
    }
}

void
I2cChannel::Begin()
{
    NS_LOG_FUNCTION(this);
    for (size_t i = 0; !m_isPowered && i < m_devices.size(); ++i)
    {
        while (!m_devices[i]->m_queue.empty())
        {
            m_devices[i]->Complete(Status::ABORTED);
        }
    }
    Arbitrate();
    if (m_senders.empty())
    {
        m_isBusy = false;
        Request(); // Losers may still wait, if a trace disposed of the winner.
        return;
    }
    if (!m_meter)
    {
        m_meter = std::make_shared<vdb::BusMeter>(m_link);
    }
    const auto meter = m_meter; // A callback may change the link.
    const Ptr<Node> node = m_senders.front()->m_node;
    m_transfer = m_senders.front()->m_queue.front();
    m_outcome = Status::DONE;
    Run(*m_transfer, {meter, m_transfer->wire, m_lateEdges});

    const int64_t durationNs = meter->GetElapsedNs();
    m_transfer->start = Simulator::Now();
    m_transfer->duration = NanoSeconds(durationNs);
    m_freeAtNs = m_transfer->start.GetNanoSeconds() + durationNs + meter->GetTiming().GetLowNs();
    Simulator::ScheduleWithContext(node ? node->GetId() : Simulator::GetContext(),
                                   m_transfer->duration,
                                   &I2cChannel::Finish,
                                   Ptr<I2cChannel>(this));
    const double perS = 1e9 / durationNs;
    SetPower({meter->GetSdaJ() * perS, meter->GetSclJ() * perS, m_switchW}, durationNs);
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
    for (uint32_t index = 0; index < m_devices.size(); ++index)
    {
        I2cNetDevice* device = PeekPointer(m_devices[index]);
        if (device->m_queue.empty())
        {
            continue;
        }
        device->m_queue.front()->controller = index;
        if (!m_senders.empty())
        {
            const auto best = GetDrivenLevels(*m_senders.front()->m_queue.front());
            const auto levels = GetDrivenLevels(*device->m_queue.front());
            if (levels > best)
            {
                losers.push_back(device);
                continue;
            }
            if (levels < best)
            {
                losers.insert(losers.end(), m_senders.begin(), m_senders.end());
                m_senders.clear();
            }
        }
        m_senders.push_back(device);
    }
    for (I2cNetDevice* loser : losers)
    {
        if (!loser->m_queue.empty()) // An earlier trace may have disposed of it.
        {
            const Ptr<I2cTransfer> lost = loser->m_queue.front();
            I2cNetDevice::TraceRequest(loser->m_arbitrationLostTrace, *lost);
        }
    }
}

void
I2cChannel::Run(I2cTransfer& transfer, const vdb::Wire& wire)
{
    wire.meter->Start();
    for (size_t i = 0; i < transfer.messages.size() && m_outcome == Status::DONE; ++i)
    {
        if (i > 0)
        {
            wire.meter->RepeatStart();
        }
        I2cMessage& message = transfer.messages[i];
        I2cNetDevice* target = FindTarget(message.address);
        wire.Send(vdb::GetAddressByte(message), target != nullptr, 0, true);
        if (target == nullptr)
        {
            m_outcome = Status::ADDRESS_NACK;
        }
        else if (!target->Serve(message, wire) && m_outcome == Status::DONE)
        {
            m_outcome = Status::DATA_NACK;
        }
    }
    wire.meter->Stop();
}

void
I2cChannel::Finish()
{
    NS_LOG_FUNCTION(this);
    if (!m_transfer)
    {
        return;
    }
    SetPower({0, 0, m_switchW});
    const Ptr<I2cTransfer> transfer = m_transfer;
    if (m_outcome != Status::ABORTED)
    {
        for (I2cNetDevice* sender : m_senders)
        {
            ShareResult(*transfer, m_outcome, *sender->m_queue.front());
        }
        m_transferTrace(transfer);
        for (const auto& device : m_devices)
        {
            device->Observe(*transfer,
                            std::count(m_senders.begin(), m_senders.end(), PeekPointer(device)) !=
                                0);
        }
    }
    while (!m_senders.empty())
    {
        I2cNetDevice* sender = m_senders.back();
        m_senders.pop_back();
        sender->Complete(m_outcome);
    }
    m_transfer = nullptr;
    m_isBusy = false;
    Request();
}

void
I2cChannel::SetPowered(bool isPowered)
{
    NS_LOG_FUNCTION(this << isPowered);
    if (isPowered == m_isPowered)
    {
        return;
    }
    m_isPowered = isPowered;
    m_outcome = Status::ABORTED;
    SetPower({0, 0, m_switchW});
    for (const auto& device : m_devices)
    {
        device->m_linkChangeCallbacks();
    }
}

void
I2cChannel::UpdateSwitch()
{
    const bool isFitted = std::any_of(m_devices.begin(), m_devices.end(), [](const auto& device) {
        return !device->GetErrorModels().empty();
    });
    const double switchW = isFitted ? vdb::GetSwitchPowerW(m_link) : 0;
    if (switchW != m_switchW)
    {
        m_switchW = switchW;
        SetPower({m_perSecond.sdaJ, m_perSecond.sclJ, switchW});
    }
}

void
I2cChannel::SetPower(const I2cEnergy& perSecond, int64_t durationNs)
{
    m_energy = GetEnergy();
    m_meteredAtNs = GetNowNs();
    m_perSecond = m_isPowered ? perSecond : I2cEnergy();
    if (!m_powerChanged.IsNull())
    {
        m_powerChanged(m_perSecond.GetTotalJ(), durationNs);
    }
}

} // namespace ns3
