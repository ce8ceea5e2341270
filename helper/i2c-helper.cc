// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/circuit/vdb-circuit.h"
#include "../model/i2c/i2c-wire.h"
#include "vdb-trace-output.h"

#include "ns3/boolean.h"

#include <algorithm>

namespace ns3
{

namespace
{

constexpr uint32_t LEAST_ADDRESS = 0x08;
constexpr uint32_t FIRST_ADDRESS = 0x48;
constexpr uint32_t ADDRESSES = 0x78 - LEAST_ADDRESS;

/// Writes a transfer's messages as pcap records: those in which `device` took part, or all if it is
/// null. `file` is null if the stream is the caller's.
void
WritePcapRecords(std::shared_ptr<vdb::PcapStream> stream,
                 Ptr<vdb::TraceOutput> file,
                 Ptr<I2cNetDevice> device,
                 Ptr<const I2cTransfer> transfer)
{
    const bool keepsAll =
        !device ||
        (device->GetChannel() && device->GetChannel()->GetDevice(transfer->controller) == device);
    vdb::VisitWireMessages(*transfer, [&](const I2cWireByte& address, std::vector<uint8_t>& bytes) {
        if (keepsAll || address.value >> 1 == device->GetI2cAddress())
        {
            // Bus 0, then 32 big-endian bits of flags, of which the lowest marks a read.
            bytes.insert(bytes.begin(), {0, 0, 0, 0, static_cast<uint8_t>(address.value & 1)});
            stream->Write(transfer->start.GetNanoSeconds() + address.offsetNs, bytes);
        }
    });
    if (file)
    {
        file->Check();
    }
}

void
ConnectPcap(Ptr<I2cChannel> channel,
            std::ostream& out,
            Ptr<vdb::TraceOutput> file,
            Ptr<I2cNetDevice> device)
{
    const auto stream = std::make_shared<vdb::PcapStream>(out, vdb::PcapStream::LINUX_I2C);
    channel->TraceConnectWithoutContext("Transfer",
                                        MakeBoundCallback(&WritePcapRecords, stream, file, device));
}

std::vector<vdb::VcdWriter::Signal>
ListI2cSignals(const VdbLink& link)
{
    std::vector<vdb::VcdWriter::Signal> signals = {{"SCL", true}, {"SDA", true}};
    if (link.GetGate() != VdbGate::NONE || link.termination == VdbTermination::SWITCH)
    {
        signals.push_back({"SDA_SWITCH", true});
    }
    if (link.GetGate() == VdbGate::BOTH)
    {
        signals.push_back({"SCL_SWITCH", true});
    }
    return signals;
}

/// Writes the levels that receivers see, as a value change dump of the signals SCL and SDA. Each
/// switch that the link has is a signal too, SDA_SWITCH or SCL_SWITCH, and is 1 while it is closed.
class I2cVcd : public SimpleRefCount<I2cVcd>
{
  public:
    /// The stream must outlive the writer.
    I2cVcd(std::ostream& out, Ptr<const I2cChannel> channel)
        : m_signals(ListI2cSignals(channel->GetLink()).size()),
          m_vcd(out, "i2c", ListI2cSignals(channel->GetLink())),
          m_channel(channel)
    {
    }

    void Write(Ptr<const I2cTransfer> transfer)
    {
        constexpr Bit PULLED{false, true, false};
        constexpr Bit RELEASED{true, true, false};
        const vdb::Circuit circuit(m_channel->GetLink());
        const int64_t lowNs = circuit.GetTiming().GetLowNs();
        const int64_t highNs = circuit.GetTiming().GetHighNs();
        const int64_t startNs = transfer->start.GetNanoSeconds();
        m_delayNs = circuit.GetDataDelayNs();
        m_edges.clear();
        int64_t nowNs = startNs;
        bool isRead = false;
        for (const I2cWireByte& byte : transfer->wire)
        {
            const int64_t firstSlotNs = startNs + byte.offsetNs;
            if (byte.isAddress)
            {
                if (nowNs != startNs)
                {
                    Clock(nowNs, lowNs, RELEASED);
                }
                Put(firstSlotNs - highNs, PULLED);
                nowNs = firstSlotNs;
                isRead = (byte.value & 1) != 0;
            }
            const bool isOwn = byte.isAddress || !isRead;
            for (int slot = 0; slot < 8; ++slot)
            {
                const int mask = 0x80 >> slot;
                const Bit bit{(byte.value & mask) != 0, isOwn, (byte.cut & mask) != 0};
                const int64_t phaseNs = lowNs - byte.savedNs[slot];
                HoldClock(nowNs, phaseNs);
                if (nowNs < firstSlotNs) // The target stretches the clock, and leaves SDA alone.
                {
                    Put(nowNs + m_delayNs, {bit.isHigh || !(isOwn || bit.isCut), isOwn, bit.isCut});
                    nowNs = firstSlotNs;
                }
                Put(nowNs + m_delayNs, bit);
                Read(nowNs + phaseNs, bit);
                nowNs += phaseNs + highNs;
            }
            Clock(nowNs, lowNs, {!byte.isAcked, !isOwn, false});
            nowNs += lowNs + highNs;
        }
        Clock(nowNs, lowNs, PULLED);
        nowNs += lowNs + highNs;
        Put(nowNs, RELEASED);

        std::stable_sort(m_edges.begin(), m_edges.end(), [](const Edge& a, const Edge& b) {
            return a.timeNs < b.timeNs;
        });
        for (const Edge& edge : m_edges)
        {
            if (edge.signal < m_signals)
            {
                m_vcd.Set(edge.timeNs, edge.signal, edge.isHigh);
            }
        }
        m_vcd.Advance(nowNs + lowNs); // A decoder needs a sample after the STOP.
    }

  private:
    enum Signal
    {
        SCL,
        SDA,
        SDA_SWITCH,
        SCL_SWITCH
    };

    struct Edge
    {
        int64_t timeNs;
        Signal signal;
        bool isHigh;
    };

    /// What a slot carries.
    struct Bit
    {
        bool isHigh; ///< As it is read
        bool isOwn;  ///< The controller sends it
        bool isCut;  ///< By a table
    };

    /// SDA takes a level, and its switch is set.
    void Put(int64_t timeNs, const Bit& bit)
    {
        const bool isGated =
            m_channel->GetLink().GetGate() != VdbGate::NONE && bit.isOwn && !bit.isHigh;
        m_edges.push_back({timeNs, SDA, bit.isHigh});
        m_edges.push_back({timeNs, SDA_SWITCH, !isGated && !bit.isCut});
    }

    /// SCL falls, and the controller holds it for a low phase.
    void HoldClock(int64_t fallNs, int64_t lowNs)
    {
        m_edges.push_back({fallNs, SCL, false});
        if (m_channel->GetLink().GetGate() == VdbGate::BOTH)
        {
            m_edges.push_back({fallNs, SCL_SWITCH, false});
            m_edges.push_back({fallNs + lowNs, SCL_SWITCH, true});
        }
    }

    /// SCL rises, and SDA is read.
    void Read(int64_t riseNs, const Bit& bit)
    {
        m_edges.push_back({riseNs, SCL, true});
        if (m_channel->GetLink().GetGate() != VdbGate::NONE && !bit.isHigh)
        {
            m_edges.push_back({riseNs, SDA_SWITCH, false});
        }
    }

    /// All three, which make a slot that is not stretched.
    void Clock(int64_t fallNs, int64_t lowNs, const Bit& bit)
    {
        HoldClock(fallNs, lowNs);
        Put(fallNs + m_delayNs, bit);
        Read(fallNs + lowNs, bit);
    }

    size_t m_signals; ///< How many of Signal the file has
    vdb::VcdWriter m_vcd;
    Ptr<const I2cChannel> m_channel;
    int64_t m_delayNs{0};      ///< From SCL's fall to SDA's change
    std::vector<Edge> m_edges; ///< Of the present transfer
};

} // namespace

I2cHelper::I2cHelper()
    : VdbTypedBusHelper(I2cChannel::GetTypeId(), I2cNetDevice::GetTypeId())
{
}

NetDeviceContainer
I2cHelper::Install(const NodeContainer& controllers, const NodeContainer& targets) const
{
    if (targets.GetN() > ADDRESSES)
    {
        vdb::Fail("a bus has addresses for ", ADDRESSES, " targets, not ", targets.GetN());
    }
    const auto channel = StaticCast<I2cChannel>(CreateChannel());
    NetDeviceContainer devices;
    const auto add = [&](Ptr<Node> node, bool isController, uint8_t address) {
        const auto device = StaticCast<I2cNetDevice>(CreateDevice());
        device->SetAttribute("Controller", BooleanValue(isController));
        device->SetI2cAddress(address);
        node->AddDevice(device);
        device->Attach(channel);
        devices.Add(device);
    };
    for (uint32_t i = 0; i < controllers.GetN(); ++i)
    {
        add(controllers.Get(i), true, 0);
    }
    for (uint32_t i = 0; i < targets.GetN(); ++i)
    {
        add(targets.Get(i), false, LEAST_ADDRESS + (FIRST_ADDRESS - LEAST_ADDRESS + i) % ADDRESSES);
    }
    return devices;
}

Ptr<I2cEnergyModel>
I2cHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    GetChannel(device);
    return StaticCast<I2cEnergyModel>(VdbBusHelper::InstallEnergyModel(device, source));
}

void
I2cHelper::WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const
{
    const auto writer = ns3::Create<I2cVcd>(out, ToOwn(channel));
    channel->TraceConnectWithoutContext("Transfer", MakeCallback(&I2cVcd::Write, writer));
}

void
I2cHelper::WritePcap(std::ostream& out, Ptr<VdbBusChannel> channel) const
{
    ConnectPcap(ToOwn(channel), out, nullptr, nullptr);
}

void
I2cHelper::EnablePcapInternal(std::string prefix,
                              Ptr<NetDevice> nd,
                              bool promiscuous,
                              bool explicitFilename)
{
    // EnablePcapAll() offers every device of the simulation.
    const auto device = DynamicCast<I2cNetDevice>(nd);
    if (!device)
    {
        return;
    }
    const std::string path =
        explicitFilename ? prefix : PcapHelper().GetFilenameFromDevice(prefix, device);
    const auto file = vdb::TraceOutput::Open(path);
    ConnectPcap(GetChannel(device),
                file->GetStream(),
                file,
                promiscuous ? Ptr<I2cNetDevice>() : device);
}

} // namespace ns3
