// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-lr-wpan-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/lr-wpan/vdb-lr-wpan-phy.h"
#include "../model/lr-wpan/vdb-unchecked-bits.h"
#include "vdb-trace-output.h"

#include "ns3/channel-list.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/packet-socket-address.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

#include <algorithm>
#include <array>

namespace ns3
{

using namespace vdb;

namespace
{

/// Writes frames with the FCS that a sniffer would see. ns-3 leaves it at 0 while checksums are
/// off, and a damaged frame has been given a good one, so that the MAC takes it.
void
CaptureFrame(Ptr<TraceOutput> file,
             std::shared_ptr<PcapStream> records,
             const TransceiverPhy* phy,
             Ptr<const Packet> frame)
{
    const Ptr<Packet> copy = frame->Copy();
    LrWpanMacTrailer trailer;
    copy->RemoveTrailer(trailer);
    trailer.EnableFcs(true);
    trailer.SetFcs(copy);
    copy->AddTrailer(trailer);
    std::vector<uint8_t> bytes(copy->GetSize());
    copy->CopyData(bytes.data(), bytes.size());
    bytes.back() ^= phy && phy->isHandingDamage ? 0xFF : 0;
    records->Write(Simulator::Now().GetNanoSeconds(), bytes);
    file->Check();
}

} // namespace

VdbLrWpanHelper::VdbLrWpanHelper()
    : m_channel(CreateObject<SingleModelSpectrumChannel>()),
      m_transceiver(VdbTransceiver::Load("cc2420"))
{
    m_channel->AddPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
    m_channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
}

void
VdbLrWpanHelper::SetTransceiver(const std::string& nameOrPath)
{
    SetTransceiver(VdbTransceiver::Load(nameOrPath));
}

void
VdbLrWpanHelper::SetTransceiver(const VdbTransceiver& transceiver)
{
    transceiver.Validate();
    m_transceiver = transceiver;
}

void
VdbLrWpanHelper::SetTxPower(double powerDbm)
{
    m_powerDbm = powerDbm;
}

void
VdbLrWpanHelper::SetRetries(uint32_t retries)
{
    if (retries > 7)
    {
        Fail("IEEE 802.15.4 allows 0 to 7 retries, not ", retries);
    }
    m_retries = retries;
}

uint32_t
VdbLrWpanHelper::KeepDamagedFrames(const VdbProblem& problem, double mostP, uint32_t hops)
{
    const uint32_t bits = RequireUncheckedBits(problem, mostP, hops);
    m_mostP = mostP;
    m_hops = hops;
    m_unchecked = MaskLowBits(problem.format, bits);
    return bits;
}

void
VdbLrWpanHelper::SetChannel(Ptr<SpectrumChannel> channel)
{
    if (!channel)
    {
        Fail("radios need a channel");
    }
    m_channel = channel;
}

Ptr<SpectrumChannel>
VdbLrWpanHelper::GetChannel() const
{
    return m_channel;
}

NetDeviceContainer
VdbLrWpanHelper::Install(const NodeContainer& nodes) const
{
    const double powerDbm = m_powerDbm.value_or(m_transceiver.GetDefaultPowerDbm());
    m_transceiver.GetTxA(powerDbm); // It throws before anything is made.
    if (std::count(ChannelList::Begin(), ChannelList::End(), m_channel) == 0)
    {
        Fail("Simulator::Destroy() has taken this helper's channel and its path loss; make a "
             "helper for each simulation");
    }
    if (constexpr size_t MOST = 0x7FFF; m_channel->GetNDevices() + nodes.GetN() > MOST)
    {
        Fail("a channel has short addresses for ", MOST, " radios");
    }
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto device = VdbLrWpanRadio::CreateDevice(*node, m_channel, m_transceiver);
        const size_t number = m_channel->GetNDevices();
        const std::array bytes{static_cast<uint8_t>(number >> 8), static_cast<uint8_t>(number)};
        Mac16Address address;
        address.CopyFrom(bytes.data());
        const auto mac = DynamicCast<LrWpanNetDevice>(device)->GetMac();
        mac->SetPanId(0);
        mac->SetShortAddress(address);
        mac->SetMacMaxFrameRetries(m_retries);

        const auto radio = GetRadio(device);
        radio->SetTxPower(powerDbm);
        if (!m_unchecked.empty())
        {
            radio->KeepDamagedFrames(m_mostP, m_unchecked, m_hops);
        }
        devices.Add(device);
    }
    return devices;
}

Ptr<VdbLrWpanRadio>
VdbLrWpanHelper::GetRadio(Ptr<NetDevice> device)
{
    const auto radio = device ? device->GetObject<VdbLrWpanRadio>() : nullptr;
    if (!radio)
    {
        Fail("this device was not made by a VdbLrWpanHelper");
    }
    return radio;
}

Address
VdbLrWpanHelper::GetSocketAddress(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    PacketSocketAddress address;
    address.SetSingleDevice(from->GetIfIndex());
    address.SetPhysicalAddress(to->GetAddress());
    address.SetProtocol(0); // A frame has no field for it.
    return address;
}

int64_t
VdbLrWpanHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        used += GetRadio(*device)->AssignStreams(stream + used);
    }
    return used;
}

void
VdbLrWpanHelper::EnablePcapInternal(std::string prefix,
                                    Ptr<NetDevice> device,
                                    bool isPromiscuous,
                                    bool isWholeName)
{
    if (const auto lrWpan = DynamicCast<LrWpanNetDevice>(device))
    {
        const auto file = TraceOutput::Open(
            isWholeName ? prefix : PcapHelper().GetFilenameFromDevice(prefix, device));
        const auto records =
            std::make_shared<PcapStream>(file->GetStream(), PcapStream::IEEE_802_15_4);
        const TransceiverPhy* phy = PeekPointer(DynamicCast<TransceiverPhy>(lrWpan->GetPhy()));
        lrWpan->GetMac()->TraceConnectWithoutContext(
            isPromiscuous ? "PromiscSniffer" : "Sniffer",
            MakeBoundCallback(&CaptureFrame, file, records, phy));
    }
}

} // namespace ns3
