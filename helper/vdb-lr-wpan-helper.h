// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LR_WPAN_HELPER_H
#define VDB_LR_WPAN_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/spectrum-channel.h"
#include "ns3/trace-helper.h"
#include "ns3/vdb-lr-wpan-radio.h"
#include "ns3/vdb-problem.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Installs ns-3's own IEEE 802.15.4 devices, with the energy, sleep and sensitivity of a real
 * transceiver. A setting applies to the devices that are installed after it. Its functions throw
 * VdbError for bad input.
 */
class VdbLrWpanHelper : public PcapHelperForDevice
{
  public:
    /// A CC2420 at 0 dBm that stays on, on a new channel with the path loss of LrWpanHelper.
    VdbLrWpanHelper();

    /// Sets the part: `cc2420`, `nrf52840`, or the path of a file.
    void SetTransceiver(const std::string& nameOrPath);
    /// Sets the part.
    void SetTransceiver(const VdbTransceiver& transceiver);
    /// Sets a power that the part has. The default is the one nearest to 0 dBm.
    void SetTxPower(double powerDbm);
    /// Sets how often a frame is sent again for want of an acknowledgement: 0 to 7, by default 3.
    void SetRetries(uint32_t retries);

    /**
     * Lets the low bits of each word travel unchecked, as many as are proved to keep a problem's
     * bounds and RMSE for any data. Senders and receivers both need this, and payloads must be
     * words and nothing else.
     *
     * @param problem the words, and what they must keep
     * @param mostP a damaged frame is dropped if the chance of a wrong bit passed this
     * @param hops how many such links a word may cross; one more is fatal
     * @return how many bits of a word are unchecked; it throws if none can be
     */
    uint32_t KeepDamagedFrames(const VdbProblem& problem, double mostP, uint32_t hops = 1);

    /// Sets the channel.
    void SetChannel(Ptr<SpectrumChannel> channel);
    /// @return the channel, to which a script may add fading
    Ptr<SpectrumChannel> GetChannel() const;

    /**
     * @param nodes they need a MobilityModel by the time that the simulation starts
     * @return their devices, in one PAN, with short addresses that count up from 1 on the channel
     */
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /// @return the radio of a device that such a helper has made
    static Ptr<VdbLrWpanRadio> GetRadio(Ptr<NetDevice> device);
    /// @return the address with which a packet socket sends from one device to another
    static Address GetSocketAddress(Ptr<NetDevice> from, Ptr<NetDevice> to);
    /// @return how many random streams the devices have taken, from `stream` on
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool isPromiscuous,
                            bool isWholeName) override;

    Ptr<SpectrumChannel> m_channel;   ///< For the next devices
    VdbTransceiver m_transceiver;     ///< Their part
    std::optional<double> m_powerDbm; ///< Empty for the part's default
    uint32_t m_retries{3};            ///< Of a frame
    double m_mostP{0};                ///< In a damaged frame that is kept
    uint32_t m_hops{1};               ///< That a word may cross
    std::vector<uint8_t> m_unchecked; ///< A mask for each byte of a word; empty keeps no frame
};

} // namespace ns3

#endif // VDB_LR_WPAN_HELPER_H
