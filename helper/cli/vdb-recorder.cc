// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-recorder.h"

#include "../../model/base/vdb-text.h"
#include "../vdb-trace-output.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"

#include <memory>

namespace ns3::vdb
{

namespace
{

void
CaptureFrame(std::shared_ptr<PcapStream> pcap, Ptr<const Packet> frame)
{
    std::vector<uint8_t> bytes(frame->GetSize());
    frame->CopyData(bytes.data(), bytes.size());
    pcap->Write(Simulator::Now().GetNanoSeconds(), bytes);
}

/// Captures all that a radio sends and receives.
void
CaptureFrames(std::ostream& out, Ptr<NetDevice> device)
{
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true)); // Otherwise each FCS is 0.
    PointerValue mac;
    device->GetAttribute("Mac", mac);
    mac.GetObject()->TraceConnectWithoutContext(
        "PromiscSniffer",
        MakeBoundCallback(CaptureFrame,
                          std::make_shared<PcapStream>(out, PcapStream::IEEE_802_15_4)));
}

} // namespace

Recorder::Recorder(const Arguments& arguments, const VdbScenario& scenario)
    : m_samplesToKeep(arguments.Has("plot") ? 120 : 0)
{
    if (const auto path = arguments.GetText("received"))
    {
        m_receivedFile.emplace(*path).GetStream() << "sent,received\n";
    }
    if (const auto path = arguments.GetText("vcd"))
    {
        m_vcdFile.emplace(*path);
    }
    if (const auto path = arguments.GetText("pcap"))
    {
        if (scenario.link.bus != VdbBusType::I2C)
        {
            Fail("--pcap is for I2C, since pcap has no link type for SPI; use --vcd");
        }
        m_pcapFile.emplace(*path);
    }
}

VdbObserver
Recorder::GetObserver()
{
    return {[this](const auto& sent, const auto& received) { AddSample(sent, received); },
            [this](const NetDeviceContainer& devices) { Connect(devices); }};
}

void
Recorder::Connect(const NetDeviceContainer& devices)
{
    if (!DynamicCast<VdbBusDevice>(devices.Get(0)))
    {
        if (m_pcapFile)
        {
            CaptureFrames(m_pcapFile->GetStream(), devices.Get(0));
        }
        return;
    }
    const auto channel = VdbBusHelper::GetChannel(devices.Get(0));
    const auto helper = VdbBusHelper::Create(channel->GetLink());
    if (m_vcdFile)
    {
        helper->WriteVcd(m_vcdFile->GetStream(), channel);
    }
    if (m_pcapFile)
    {
        helper->WritePcap(m_pcapFile->GetStream(), channel);
    }
}

void
Recorder::Commit()
{
    for (auto* file : {&m_receivedFile, &m_vcdFile, &m_pcapFile})
    {
        if (*file)
        {
            (*file)->Commit();
        }
    }
}

const FirstSamples&
Recorder::GetFirstSamples() const
{
    return m_firstSamples;
}

void
Recorder::AddSample(const std::vector<int64_t>& sent, const std::vector<int64_t>& received)
{
    if (m_firstSamples.size() < m_samplesToKeep)
    {
        m_firstSamples.emplace_back(sent, received);
    }
    for (size_t word = 0; m_receivedFile && word < sent.size(); ++word)
    {
        m_receivedFile->GetStream() << sent[word] << ',' << received[word] << '\n';
    }
    // A full disk or a closed pipe ends a long run at once.
    for (auto* file : {&m_receivedFile, &m_vcdFile, &m_pcapFile})
    {
        if (*file)
        {
            (*file)->RequireWritten();
        }
    }
}

} // namespace ns3::vdb
