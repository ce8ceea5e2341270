// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-lr-wpan-phy.h"

#include "../packet/vdb-packet-rewrite.h"
#include "vdb-unchecked-bits.h"

#include "ns3/error-model.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-lqi-tag.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-spectrum-signal-parameters.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/node.h"
#include "ns3/packet-burst.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-value.h"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

namespace ns3::vdb
{

// These are all that differs between the LR-WPAN modules of ns-3.35 to 3.48.
namespace
{

/// Hands a frame to the MAC, which takes an RSSI from 3.47 on.
template <typename Mac>
void
IndicateFrame(Mac& mac, Ptr<Packet> frame, uint8_t lqi, [[maybe_unused]] double powerW)
{
    if constexpr (std::
                      is_invocable_v<decltype(&Mac::PdDataIndication), Mac&, int, Ptr<Packet>, int>)
    {
        mac.PdDataIndication(frame->GetSize(), frame, lqi);
    }
    else
    {
        const auto rssi = static_cast<int8_t>(10 * std::log10(powerW) + 30);
        mac.PdDataIndication(frame->GetSize(), frame, lqi, rssi);
    }
}

/// A callback for the frames of the PHY, which passes them to the MAC while a flag is set.
template <typename... Details>
PdDataIndicationCallback
MakeIndicationFilter(void (LrWpanMac::* /* only its type counts */)(Details...),
                     LrWpanMac* mac,
                     const bool* isOpen)
{
    void (*pass)(LrWpanMac*, const bool*, Details...) =
        [](LrWpanMac* to, const bool* flag, Details... details) {
            if (*flag)
            {
                to->PdDataIndication(details...);
            }
        };
    return MakeBoundCallback(pass, mac, isOpen);
}

/// From 3.38 on, the threshold of carrier sense can follow the sensitivity. Call it with 0.
template <typename Phy>
auto
SetSensitivityIfKnown(Phy& phy, double dbm, int /* preferred */)
    -> decltype(phy.SetRxSensitivity(0))
{
    phy.SetRxSensitivity(dbm);
}

template <typename Phy>
void
SetSensitivityIfKnown(Phy& /* phy */, double /* dbm */, long /* otherwise */)
{
}

/// The channel that a PHY is on. In 3.35 it does not say, but its noise lies there alone.
uint32_t
FindChannelNumber(LrWpanPhy& phy)
{
    uint32_t channel = 11;
    while (channel < 26 && (*phy.GetNoisePowerSpectralDensity())[5 * (channel - 10)] == 0)
    {
        ++channel;
    }
    return channel;
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(TransceiverPhy);

TypeId
TransceiverPhy::GetTypeId()
{
    static TypeId tid = TypeId("ns3::vdb::TransceiverPhy")
                            .SetParent<LrWpanPhy>()
                            .SetGroupName("Vdb")
                            .HideFromDocumentation();
    return tid;
}

void
TransceiverPhy::Connect(LrWpanMac& mac,
                        VdbLrWpanRadio::Counts& counts,
                        TracedCallback<Ptr<const Packet>>& damagedTrace,
                        std::function<void()> onChange)
{
    m_mac = &mac;
    m_counts = &counts;
    m_damagedTrace = &damagedTrace;
    m_onChange = std::move(onChange);
    const auto watch = [this](Object& object, const char* source, auto member) {
        const bool isThere = object.TraceConnectWithoutContext(source, MakeCallback(member, this));
        NS_ABORT_MSG_UNLESS(isThere, "This ns-3's LR-WPAN lacks the trace source " << source);
    };
    watch(mac, "MacStateValue", &TransceiverPhy::NoteMacState);
    watch(mac, "MacTxEnqueue", &TransceiverPhy::NoteEnqueue);
    watch(mac, "MacTxDequeue", &TransceiverPhy::NoteDequeue);
    watch(*this, "TrxStateValue", &TransceiverPhy::NotePhyState);
    watch(*this, "PhyTxBegin", &TransceiverPhy::NoteTxBegin);
    watch(*this, "PhyRxBegin", &TransceiverPhy::NoteRxBegin);
    watch(*this, "PhyRxDrop", &TransceiverPhy::NoteRxDrop);
    SetPdDataIndicationCallback(
        MakeIndicationFilter(&LrWpanMac::PdDataIndication, m_mac, &m_hasHeardAll));
    SetPlmeSetTRXStateConfirmCallback(MakeCallback(&TransceiverPhy::ConfirmState, this));
    SetPlmeSetAttributeConfirmCallback(MakeCallback(&TransceiverPhy::ConfirmAttribute, this));
}

void
TransceiverPhy::ForgetSignals()
{
    m_signals.clear();
}

void
TransceiverPhy::Tune(double powerDbm, double sensitivityDbm)
{
    constexpr double THERMAL_SENSITIVITY_DBM = -106.58;
    const uint32_t channel = FindChannelNumber(*this);
    if (channel != m_channelNumber || sensitivityDbm != m_sensitivityDbm)
    {
        SetSensitivityIfKnown(*this, sensitivityDbm, 0); // It forgets the signals in the air.
    }
    m_powerDbm = powerDbm;
    m_sensitivityDbm = sensitivityDbm;
    m_channelNumber = channel;
    LrWpanSpectrumValueHelper spectra;
    const Ptr<SpectrumValue> noise = spectra.CreateNoisePowerSpectralDensity(channel);
    *noise *= std::pow(10, (sensitivityDbm - THERMAL_SENSITIVITY_DBM) / 10);
    SetNoisePowerSpectralDensity(noise);
    SetTxPowerSpectralDensity(spectra.CreateTxPowerSpectralDensity(powerDbm, channel));
}

void
TransceiverPhy::ConfirmAttribute(AnyPhyState status, AnyPhyAttribute attribute)
{
    NS_ABORT_MSG_IF(attribute == phyTransmitPower,
                    "A radio's energy would not follow phyTransmitPower; call "
                    "VdbLrWpanRadio::SetTxPower()");
    Tune(m_powerDbm, m_sensitivityDbm); // A new channel resets both.
    m_mac->PlmeSetAttributeConfirm(status, attribute);
}

bool
TransceiverPhy::HasWork() const
{
    return queuedFrames > 0 || m_macState != MAC_IDLE;
}

void
TransceiverPhy::SetDeaf(bool isDeaf)
{
    m_isDeaf = isDeaf;
    if (isDeaf)
    {
        m_hasHeardAll = false;
        return;
    }
    // It is too late to lock on to what is in the air, but that still interferes.
    for (Signal& signal : m_signals)
    {
        if (std::exchange(signal.isUnheard, false) && signal.end > Simulator::Now())
        {
            const auto rest = Create<SpectrumSignalParameters>(*signal.parameters);
            rest->duration = signal.end - Simulator::Now();
            LrWpanPhy::StartRx(rest);
        }
    }
    if (const auto status = std::exchange(m_heldStatus, std::nullopt))
    {
        m_mac->PlmeSetTRXStateConfirm(*status);
    }
}

void
TransceiverPhy::ConfirmState(AnyPhyState status)
{
    NS_ABORT_MSG_UNLESS(m_mac->GetRxOnWhenIdle(),
                        "A radio's energy would not follow SetRxOnWhenIdle(false); call "
                        "VdbLrWpanRadio::SetSleep(true)");
    if (m_isDeaf && (m_macState == MAC_CSMA || m_macState == MAC_SENDING))
    {
        m_heldStatus = status;
        return;
    }
    m_mac->PlmeSetTRXStateConfirm(status);
}

void
TransceiverPhy::NoteMacState(AnyMacState /* before */, AnyMacState after)
{
    m_macState = after;
    m_hasHeardAll = m_hasHeardAll && after != MAC_SENDING;
    m_onChange();
}

void
TransceiverPhy::NotePhyState(AnyPhyState /* before */, AnyPhyState after)
{
    if (isSending != (after == IEEE_802_15_4_PHY_BUSY_TX))
    {
        isSending = !isSending;
        m_onChange();
    }
}

void
TransceiverPhy::NoteEnqueue(Ptr<const Packet> /* frame */)
{
    ++queuedFrames;
    ++m_counts->frames;
    m_onChange();
}

void
TransceiverPhy::NoteDequeue(Ptr<const Packet> /* frame */)
{
    --queuedFrames;
    m_onChange();
}

void
TransceiverPhy::NoteTxBegin(Ptr<const Packet> frame)
{
    constexpr uint32_t PHY_HEADER_BYTES = 6;
    constexpr uint32_t ACK_BYTES = 5;
    m_counts->attempts += frame->GetSize() > ACK_BYTES ? 1 : 0;
    m_counts->sentBytes += PHY_HEADER_BYTES + frame->GetSize();
}

void
TransceiverPhy::StartRx(Ptr<SpectrumSignalParameters> parameters)
{
    const Time now = Simulator::Now();
    const auto hasEnded = [now](const Signal& signal) { return signal.end < now; };
    m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(), hasEnded), m_signals.end());
    m_signals.push_back({parameters, now + parameters->duration, m_isDeaf});
    if (!rule.unchecked.empty())
    {
        m_signals.back().powerW =
            LrWpanSpectrumValueHelper::TotalAvgPower(parameters->psd, m_channelNumber);
        double totalW = 0;
        for (const Signal& signal : m_signals)
        {
            totalW += signal.powerW;
        }
        for (Signal& signal : m_signals)
        {
            signal.mostOthersW = std::max(signal.mostOthersW, totalW - signal.powerW);
            signal.others += m_signals.size() - 1;
        }
    }
    if (!m_isDeaf)
    {
        LrWpanPhy::StartRx(parameters);
    }
}

void
TransceiverPhy::NoteRxBegin(Ptr<const Packet> frame)
{
    m_locked = frame;
    m_lockedAt = Simulator::Now();
    m_hasHeardAll = !m_isDeaf;
}

void
TransceiverPhy::NoteRxDrop(Ptr<const Packet> frame)
{
    if (rule.unchecked.empty() || frame != m_locked || !m_hasHeardAll)
    {
        return;
    }
    PointerValue model;
    NS_ABORT_MSG_IF(
        GetAttributeFailSafe("PostReceptionErrorModel", model) && model.GetObject(),
        "A radio cannot tell damaged frames from those that its PostReceptionErrorModel "
        "drops, so it cannot keep them");
    const auto signal = std::find_if(m_signals.begin(), m_signals.end(), [&](const Signal& each) {
        const auto carrier = DynamicCast<LrWpanSpectrumSignalParameters>(each.parameters);
        return carrier && *carrier->packetBurst->Begin() == frame;
    });
    const double noiseW =
        LrWpanSpectrumValueHelper::TotalAvgPower(GetNoisePowerSpectralDensity(), m_channelNumber);
    // All symbols are taken at the frame's lowest SINR. Then none is wrong more often than the
    // rule allows, however ns-3 has cut the frame into stretches.
    const double sinr = signal->powerW / (noiseW + signal->mostOthersW);
    const double symbolP = 1 - GetErrorModel()->GetChunkSuccessRate(sinr, 4);
    const int64_t symbols =
        std::llround((Simulator::Now() - m_lockedAt).GetSeconds() * GetDataOrSymbolRate(false));
    // ns-3 rounds each stretch up to a whole bit.
    const double bitP = symbolP * 8 / 15 * (1 + (signal->others + 1) / (4.0 * symbols));
    if (const Ptr<Packet> copy = frame->Copy();
        symbolP > 0 && bitP <= rule.mostP && Damage(*copy, symbols, symbolP))
    {
        // The base class has not finished with this frame.
        Simulator::ScheduleNow(&TransceiverPhy::Deliver, this, copy, signal->powerW);
    }
}

bool
TransceiverPhy::Damage(Packet& frame, int64_t symbols, double symbolP)
{
    LrWpanMacHeader header;
    LrWpanMacTrailer trailer;
    const int64_t first = frame.PeekHeader(header);
    const int64_t fcs = frame.GetSize() - trailer.GetSerializedSize();
    const int64_t end = fcs - CHECK_BYTES;
    if (!header.IsData() || end <= first || (end - first) % rule.unchecked.size() != 0)
    {
        return false;
    }
    std::vector<uint8_t> bytes(frame.GetSize());
    frame.CopyData(bytes.data(), bytes.size());

    // ns-3 has drawn that some symbol is wrong. Symbols count from the end of the PHY's header.
    const double logRight = std::log1p(-symbolP);
    const auto skip = [&](double most) {
        return std::floor(std::log1p(-damageDraws->GetValue(0, most)) / logRight);
    };
    const double last = 2.0 * bytes.size() - 1;
    double wrong = last + 1 - symbols + skip(-std::expm1(symbols * logRight));
    while (wrong <= last)
    {
        const auto at = static_cast<int64_t>(std::floor(wrong / 2));
        const uint32_t flips = damageDraws->GetInteger(1, 15) << (wrong > 2 * at ? 4 : 0);
        if (at < fcs) // Nothing reads the FCS of such a frame.
        {
            if (at < first || at >= end ||
                (flips & ~rule.unchecked[(at - first) % rule.unchecked.size()]) != 0)
            {
                return false;
            }
            bytes[at] ^= flips;
        }
        wrong += 1 + skip(1);
    }
    RewritePacket(frame, bytes.data());
    if (Node::ChecksumEnabled()) // The MAC would drop it.
    {
        frame.RemoveTrailer(trailer);
        trailer.EnableFcs(true);
        trailer.SetFcs(&frame);
        frame.AddTrailer(trailer);
    }
    return true;
}

void
TransceiverPhy::Deliver(Ptr<Packet> frame, double powerW)
{
    if (!m_hasHeardAll)
    {
        return;
    }
    LrWpanMacHeader header;
    frame->PeekHeader(header);
    const Mac16Address to = header.GetShortDstAddr();
    if (to == m_mac->GetShortAddress() || to.IsBroadcast()) // Not one that is overheard
    {
        ++m_counts->damagedFrames;
        (*m_damagedTrace)(frame);
    }
    LrWpanLqiTag quality;
    frame->PeekPacketTag(quality);
    isHandingDamage = true;
    IndicateFrame(*m_mac, frame, quality.Get(), powerW);
    isHandingDamage = false;
}

} // namespace ns3::vdb
