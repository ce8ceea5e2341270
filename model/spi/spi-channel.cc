// SPDX-License-Identifier: GPL-2.0-only

#include "spi-channel.h"

#include "../bus/vdb-target.h"
#include "../circuit/vdb-spi-meter.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("SpiChannel");
NS_OBJECT_ENSURE_REGISTERED(SpiChannel);

namespace
{

using Status = SpiTransfer::Status;

/// Takes a target's answer through the meter. The line carries what was sent, whatever is read.
class Miso final : public vdb::Wire
{
  public:
    Miso(vdb::SpiMeter& meter, SpiTransfer& transfer)
        : Wire(meter.termination),
          m_meter(meter),
          m_transfer(transfer),
          m_sent(transfer.sent.data())
    {
        transfer.unrestored.clear();
    }

    void SendPlain(uint32_t first, uint32_t end) override
    {
        for (uint32_t i = first; i < end; ++i)
        {
            m_meter.AddByte(m_sent[i]);
        }
    }

    void SendWords(const vdb::WordDriver& driver,
                   uint32_t wordBytes,
                   uint32_t first,
                   uint32_t end,
                   const uint8_t* /* drawn */,
                   const uint8_t* arrived) override
    {
        std::vector<uint8_t>& unrestored = m_transfer.unrestored;
        if (arrived != &m_transfer.data[first] && unrestored.empty())
        {
            unrestored = m_transfer.data;
        }
        if (!unrestored.empty())
        {
            std::copy_n(arrived, end - first, &unrestored[first]);
        }
        for (uint32_t i = first, byte = 0; i < end;
             ++i, byte = byte + 1 == wordBytes ? 0 : byte + 1)
        {
            m_meter.AddByte(driver, byte, m_sent[i]);
        }
    }

  private:
    vdb::SpiMeter& m_meter;
    SpiTransfer& m_transfer;
    const uint8_t* m_sent;
};

/// Works out a whole transfer as CS falls. Returns whether the host had work to do for a table.
bool
Run(SpiTransfer& transfer, vdb::Target& target, vdb::SpiMeter& meter)
{
    meter.Start(transfer.mode);
    for (const uint8_t byte : transfer.command)
    {
        meter.AddCommand(byte, transfer.reply);
    }
    if (!transfer.command.empty())
    {
        target.Write(transfer.command);
    }
    transfer.sent.resize(transfer.data.size());
    Miso miso(meter, transfer);
    if (!transfer.data.empty())
    {
        target.Fetch(transfer.sent.data(), transfer.sent.size());
        std::copy(transfer.sent.begin(), transfer.sent.end(), transfer.data.begin());
        target.Answer(transfer.data.data(), transfer.data.size(), miso);
    }
    return miso.isHostBusy;
}

} // namespace

double
SpiEnergy::GetTotalJ() const
{
    return sclkJ + mosiJ + misoJ + csJ + activeJ + hostJ;
}

TypeId
SpiChannel::GetTypeId()
{
    static TypeId tid = [] {
        const VdbLink defaults = VdbLink::Spi();
        TypeId type =
            AddLinkAttributes(TypeId("ns3::SpiChannel").SetParent<VdbBusChannel>(), defaults);
        AddNumber<&VdbLink::clockHz>(type, defaults, "ClockHz", "The rate of SCLK.", 1, 100e6);
        AddNumber<&VdbLink::swingV>(type,
                                    defaults,
                                    "SwingV",
                                    "The level of a 1 on every line, or 0 for the supply.");
        return type.SetGroupName("Vdb")
            .AddConstructor<SpiChannel>()
            .AddAttribute("Mode",
                          "Twice SCLK's idle level, plus its phase. With 0, a described sensor "
                          "that needs another mode is clocked in its own.",
                          UintegerValue(defaults.spiMode),
                          MakeUintegerAccessor(&SpiChannel::SetMember<uint32_t, &VdbLink::spiMode>,
                                               &SpiChannel::GetMember<uint32_t, &VdbLink::spiMode>),
                          MakeUintegerChecker<uint32_t>(0, 3))
            .AddTraceSource("Transfer",
                            "A transfer has ended, and its CS rises.",
                            MakeTraceSourceAccessor(&SpiChannel::m_transferTrace),
                            "ns3::SpiTransfer::TracedCallback");
    }();
    return tid;
}

SpiChannel::SpiChannel()
    : VdbBusChannel({"miso", "mosi", "sclk", "cs"}, VdbLink::Spi())
{
}

SpiChannel::~SpiChannel() = default;

void
SpiChannel::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_controller = nullptr;
    m_targets.clear();
    m_transfer = nullptr;
    m_transferTrace = {}; // Closes trace files.
    VdbBusChannel::DoDispose();
}

SpiEnergy
SpiChannel::GetEnergy() const
{
    const VdbBusEnergy energy = GetBusEnergy();
    const auto& lines = energy.lines;
    return {lines[2].energyJ,
            lines[1].energyJ,
            lines[0].energyJ,
            lines[3].energyJ,
            energy.activeJ,
            energy.hostJ};
}

uint32_t
SpiChannel::GetNTargets() const
{
    return m_targets.size();
}

Ptr<SpiNetDevice>
SpiChannel::GetTarget(uint32_t chipSelect) const
{
    if (chipSelect < m_targets.size() && m_targets[chipSelect]->IsTarget())
    {
        return m_targets[chipSelect];
    }
    return nullptr;
}

Time
SpiChannel::GetAccessTime(uint32_t commandBytes, uint32_t readBytes) const
{
    const vdb::SpiTiming timing(GetLink().clockHz);
    return NanoSeconds(timing.GetTransferNs(int64_t{commandBytes} + readBytes) + timing.GetGapNs());
}

void
SpiChannel::DoChangeLink()
{
    m_meter.reset();
}

void
SpiChannel::DoBegin()
{
    NS_LOG_FUNCTION(this);
    const Ptr<SpiNetDevice> controller = m_controller;
    Ptr<SpiNetDevice> target;
    while (controller && controller->HasQueued() && !target)
    {
        m_transfer = controller->m_queue.front();
        target = IsPowered() ? GetTarget(m_transfer->chipSelect) : nullptr;
        if (!target)
        {
            controller->Complete(Status::ABORTED);
        }
    }
    if (!target)
    {
        m_transfer = nullptr;
        return;
    }
    if (!m_meter)
    {
        Validate(GetLink());
        m_meter = std::make_shared<vdb::SpiMeter>(GetLink());
    }
    const auto meter = m_meter;                 // A callback may change the link,
    const auto answering = target->GetTarget(); // or dispose of the device.
    SpiTransfer& transfer = *m_transfer;
    transfer.mode = target->GetMode();
    transfer.reply = target->m_commandReply;
    const bool isHostBusy = Run(transfer, *answering, *meter);

    const vdb::SpiTiming& timing = meter->timing;
    const int64_t durationNs = timing.GetTransferNs(transfer.command.size() + transfer.data.size());
    transfer.start = Simulator::Now();
    transfer.duration = NanoSeconds(durationNs);
    Occupy({durationNs, timing.GetGapNs(), meter->GetLinesJ(), controller->GetNode(), isHostBusy});
    SpiNetDevice::Trace(controller->m_phyTxBeginTrace, transfer, false);
}

void
SpiChannel::DoFinish()
{
    NS_LOG_FUNCTION(this);
    const Ptr<SpiTransfer> transfer = m_transfer;
    const Ptr<SpiNetDevice> controller = m_controller;
    m_transfer = nullptr;
    const bool isDone = !IsAborted() && controller->HasQueued() && GetTarget(transfer->chipSelect);
    if (isDone)
    {
        transfer->status = Status::DONE;
        m_transferTrace(transfer);
        controller->Observe(*transfer);
        for (const auto& target : m_targets)
        {
            target->Observe(*transfer);
        }
    }
    if (controller->HasQueued()) // It may have been disposed of.
    {
        controller->Complete(isDone ? Status::DONE : Status::ABORTED);
    }
}

} // namespace ns3
