// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LR_WPAN_VERSIONS_H
#define VDB_LR_WPAN_VERSIONS_H

#include "ns3/lr-wpan-mac.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/packet.h"
#include "ns3/spectrum-value.h"

#include <cmath>
#include <type_traits>

/// @file
/// All that differs between the LR-WPAN modules of ns-3.35 to 3.48.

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
inline uint32_t
FindChannelNumber(LrWpanPhy& phy)
{
    uint32_t channel = 11;
    while (channel < 26 && (*phy.GetNoisePowerSpectralDensity())[5 * (channel - 10)] == 0)
    {
        ++channel;
    }
    return channel;
}

} // namespace ns3::vdb

#endif // VDB_LR_WPAN_VERSIONS_H
