// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINK_H
#define VDB_LINK_H

#include "ns3/vdb-table.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/// @ingroup vdb
/// The hardware that turns a table into saved energy.
enum class VdbTermination
{
    SWITCH,        ///< The pull-up is off in a bit's slot with that bit's probability
    POTENTIOMETER, ///< Each slot has the resistance at which a rise is misread that often
    CURVE          ///< Each slot costs what a measured curve gives for its probability
};

/**
 * @ingroup vdb
 * The electrical side of an I2C bus. Both lines have the same pull-up and capacitance.
 */
struct VdbLink
{
    /// A point on a measured curve.
    struct CurvePoint
    {
        double p;       ///< Error probability
        double energyJ; ///< What a bit costs at that probability
    };

    VdbTermination termination{VdbTermination::SWITCH}; ///< What applies tables
    double vddV{1.8};                                   ///< Supply
    double capacitanceF{100e-12};                       ///< Of each line
    double clockHz{400e3};                              ///< Up to 1 MHz; it picks the mode
    double pullupOhm{0};            ///< 0 means the largest that the mode's rise time allows
    double threshold{0.5};          ///< The share of the supply above which a receiver reads 1
    double noiseV{0.02};            ///< Standard deviation of Gaussian noise at the receiver
    double switchPowerW{0.5e-6};    ///< What the switch or the potentiometer draws, always
    double potentiometerOhm{100e3}; ///< End to end
    uint32_t taps{256};             ///< Tap d has d / taps of that resistance
    std::vector<CurvePoint> curve;  ///< For VdbTermination::CURVE, in order of probability

    /**
     * @param path a text file with two columns: error probability, and joules a bit
     * @return the curve
     * @throws VdbError, naming the line, if the file is malformed or energy rises with probability
     */
    static std::vector<CurvePoint> ReadCurve(const std::string& path);

    /// Throws VdbError if a member is out of range, or the bus would misread bits with no table.
    void Validate() const;

    /// @return a sentence for each limit of the I2C specification that the link breaks
    std::vector<std::string> GetWarnings() const;

    /// @return the pull-up in use
    double GetPullupOhm() const;

    /// @return the largest pull-up at which a rise is misread less than once in 1e12
    double GetLargestErrorFreePullupOhm() const;

    /**
     * Fits a problem to this link: its polarity becomes the termination's, and with
     * VdbObjective::ENERGY its gains become the joules that each bit saves on its source, or on
     * uniform words if it has none.
     *
     * @param problem the problem
     * @param polarity if given, it stands in for the termination's
     * @return the fitted problem
     * @throws VdbError if the termination cannot do what the problem asks
     */
    VdbProblem Fit(VdbProblem problem, std::optional<VdbPolarity> polarity = {}) const;

    /**
     * @param table the table
     * @param source the values sent
     * @param wordsPerRead how many words a read takes
     * @return the energy that the table is expected to save on a read, before the switch's draw
     */
    double PredictSavingJ(const VdbTable& table,
                          const VdbHistogram& source,
                          uint32_t wordsPerRead = 1) const;
};

} // namespace ns3

#endif // VDB_LINK_H
