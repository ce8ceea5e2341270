// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RADIO_H
#define VDB_RADIO_H

#include "ns3/vdb-link.h"

#include <memory>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * What a bit costs to send, against the probability that it arrives wrong. It stands for a
 * transmitter that picks a power for each bit. That could be built, but Wi-Fi and IEEE 802.15.4
 * do not work so.
 */
class VdbRadio
{
  public:
    /// The antipodal radio at 100 nJ a clean bit, which is 25 mW at 250 kbit/s.
    VdbRadio();

    /**
     * @param curve measured points, as from VdbLink::ReadCurve(), with straight lines between them
     * @throws VdbError unless there are two or more, probability rises from at most 1e-12, and
     * energy does not rise
     */
    explicit VdbRadio(const std::vector<VdbLink::CurvePoint>& curve);

    /**
     * Antipodal signalling in Gaussian noise: a bit's energy is proportional to the square of the
     * inverse of Q at its error probability.
     *
     * @param cleanBitJ the energy of a bit that no table touches
     * @param cleanP the error probability that counts as clean
     * @return the radio
     * @throws VdbError unless the energy is above 0, and the probability above 0 and at most 1e-12
     */
    static VdbRadio Antipodal(double cleanBitJ, double cleanP = 1e-12);

    /**
     * Whether the bits that no table prices go under the link's CRC, at the error rate that costs
     * least with retries. That is the default; otherwise they are clean.
     */
    void SetHeaderRetries(bool hasRetries);

    /// @return the energy of a bit with this error probability; a clean bit has 0
    double GetBitEnergyJ(double p) const;

    /// @return the mean energy of a word under the table, with its padding. Under nested draws a
    /// bit is either clean, or cut and sent at the curve's least energy.
    double GetWordEnergyJ(const VdbTable& table) const;

    /**
     * The rival that needs no table: all bits go at one power, and a packet is sent until its CRC
     * holds. The power is the best of those at which half of all tries get through, or more.
     *
     * @param checkedBits the bits under the CRC
     * @param restJ what each try costs besides
     * @return the mean energy of all tries
     */
    double GetRetriedEnergyJ(uint64_t checkedBits, double restJ = 0) const;

  private:
    friend class VdbHelper;
    friend class VdbNetDevice;

    /// @return the problem, whose gains for the energy objective are the joules that each bit saves
    VdbProblem Fit(VdbProblem problem) const;

    double m_cleanJ{0};                       ///< At the curve's first point
    std::shared_ptr<const VdbGain> m_savingJ; ///< Against that
    bool m_hasHeaderRetries{true};            ///< From SetHeaderRetries()
};

} // namespace ns3

#endif // VDB_RADIO_H
