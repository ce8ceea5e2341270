// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LR_WPAN_PHY_H
#define VDB_LR_WPAN_PHY_H

#include "ns3/lr-wpan-mac.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/random-variable-stream.h"
#include "ns3/spectrum-signal-parameters.h"
#include "ns3/vdb-lr-wpan-radio.h"

#include <functional>
#include <optional>
#include <vector>

namespace ns3::lrwpan
{
}

namespace ns3::vdb
{

// From 3.42 on, all is in this namespace, and the enums have shorter names.
using namespace lrwpan;
using AnyPhyState = decltype(IEEE_802_15_4_PHY_RX_ON);
using AnyMacState = decltype(MAC_IDLE);
using AnyPhyAttribute = decltype(phyTransmitPower);

/// Which damaged frames are kept.
struct DamageRule
{
    double mostP{0};                ///< The most chance of a wrong bit
    std::vector<uint8_t> unchecked; ///< A mask for each byte of a sample; empty keeps none
    uint32_t hops{1};               ///< Over how many links the mask keeps its bound
};

/**
 * ns-3's own PHY, which can be deaf, and which can hand damaged frames to its MAC.
 *
 * The MAC's own way to sleep is not used: it is a fatal error for ns-3's PHY to be turned off
 * during a frame that has collided, and it leaves queued frames waiting. So the PHY stays on as
 * far as the MAC can tell. While it is deaf it locks on to nothing, and the MAC waits for it.
 */
class TransceiverPhy : public LrWpanPhy
{
  public:
    static TypeId GetTypeId();

    /// Call it once the device has wired this PHY to its MAC. The device keeps the MAC alive.
    /// `onChange` is told of each change in HasWork() or isSending.
    void Connect(LrWpanMac& mac,
                 VdbLrWpanRadio::Counts& counts,
                 TracedCallback<Ptr<const Packet>>& damagedTrace,
                 std::function<void()> onChange);
    /// Lets go of other PHYs, which signals refer to. LrWpanPhy::DoDispose() cannot be extended.
    void ForgetSignals();
    /// Sets the power, and the noise that gives the sensitivity.
    void Tune(double powerDbm, double sensitivityDbm);
    void SetDeaf(bool isDeaf);
    /// Whether the MAC has a frame to send or to acknowledge.
    bool HasWork() const;
    void StartRx(Ptr<SpectrumSignalParameters> parameters) override;

    DamageRule rule;
    const Ptr<UniformRandomVariable> damageDraws{CreateObject<UniformRandomVariable>()};
    uint64_t queuedFrames{0}; ///< In the MAC
    bool isSending{false};
    bool isHandingDamage{false}; ///< The frame that the MAC is given at this moment is damaged

  private:
    /// A signal that is arriving, after path loss and fading.
    struct Signal
    {
        Ptr<SpectrumSignalParameters> parameters;
        Time end;
        bool isUnheard;        ///< The base class does not know of it
        double powerW{0};      ///< In the channel. It and the rest are kept under a damage rule.
        double mostOthersW{0}; ///< The most interference that it has met
        uint32_t others{0};    ///< How many signals it has met
    };

    void NoteMacState(AnyMacState before, AnyMacState after);
    void NotePhyState(AnyPhyState before, AnyPhyState after);
    void NoteEnqueue(Ptr<const Packet> frame);
    void NoteDequeue(Ptr<const Packet> frame);
    void NoteTxBegin(Ptr<const Packet> frame);
    void NoteRxBegin(Ptr<const Packet> frame);
    void NoteRxDrop(Ptr<const Packet> frame);
    void ConfirmState(AnyPhyState status);
    void ConfirmAttribute(AnyPhyState status, AnyPhyAttribute attribute);

    /// Puts errors into a frame that ns-3 found damaged. False if one hits its checked part.
    bool Damage(Packet& frame, int64_t symbols, double symbolP);
    void Deliver(Ptr<Packet> frame, double powerW);

    LrWpanMac* m_mac{nullptr};
    VdbLrWpanRadio::Counts* m_counts{nullptr};
    TracedCallback<Ptr<const Packet>>* m_damagedTrace{nullptr};
    std::function<void()> m_onChange;
    AnyMacState m_macState{MAC_IDLE};
    bool m_isDeaf{false};
    std::optional<AnyPhyState> m_heldStatus; ///< What the MAC is waiting to be told

    double m_powerDbm{0};
    double m_sensitivityDbm{0};
    uint32_t m_channelNumber{0};

    std::vector<Signal> m_signals;
    Ptr<const Packet> m_locked; ///< The frame that it last locked on to
    Time m_lockedAt;
    bool m_hasHeardAll{false}; ///< It has listened ever since
};

} // namespace ns3::vdb

#endif // VDB_LR_WPAN_PHY_H
