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
/// A kind of sensor bus.
enum class VdbBusType
{
    I2C, ///< Two open-drain lines
    SPI  ///< Push-pull lines: a clock, data each way, and a select for each target
};

/// @ingroup vdb
/// The hardware that turns a table into saved energy.
enum class VdbTermination
{
    SWITCH,        ///< I2C: the pull-up is off in a bit's slot with that bit's probability
    POTENTIOMETER, ///< I2C: each slot has the resistance at which a rise is misread that often
    CURVE,         ///< Each slot costs what a measured curve gives for its probability
    SWING,         ///< SPI: a 1 has the lowest level at which its slot is misread that often
    RATE           ///< I2C: SCL's low phase is shortened until a rise is misread that often
};

/// @ingroup vdb
/// The I2C lines whose pull-up the controller switches off while it knows that they are held low.
/// That makes no errors, and changes neither the rise time nor the clock.
enum class VdbGate
{
    NONE, ///< Neither
    SDA,  ///< SDA, while the controller drives it low, and once it has read a 0 in a slot
    BOTH, ///< SCL too, while the controller holds it low
    AUTO  ///< SDA with the potentiometer or the rate, which make false STOPs without; else neither
};

/**
 * @ingroup vdb
 * The electrical side of a sensor bus. All lines have the same capacitance, and on I2C the same
 * pull-up. The defaults are for I2C parts that only meet their specification; Spi() gives those for
 * SPI.
 */
struct VdbLink
{
    /// A point on a measured curve.
    struct CurvePoint
    {
        double p;       ///< Error probability
        double energyJ; ///< What a bit costs at that probability
    };

    static constexpr double BY_MODE = -1; ///< For dataValidS: the longest that the mode allows

    VdbTermination termination{VdbTermination::SWITCH}; ///< What applies tables
    double vddV{1.8};                                   ///< Supply
    double capacitanceF{100e-12};                       ///< Of each line
    double clockHz{400e3};                              ///< Up to 1 MHz on I2C, 100 MHz on SPI
    double pullupOhm{0};            ///< I2C: 0 means the largest that rises in time for the mode
    double threshold{0.7};          ///< I2C: the share of the supply above which a receiver reads 1
    double noiseV{0.02};            ///< Standard deviation of Gaussian noise at the receiver
    double switchPowerW{0.5e-6};    ///< What each switch or potentiometer draws, always
    double potentiometerOhm{100e3}; ///< End to end
    uint32_t taps{256};             ///< Tap d has d / taps of that resistance, or of the swing
    std::vector<CurvePoint> curve;  ///< For VdbTermination::CURVE, in order of probability

    VdbBusType bus{VdbBusType::I2C}; ///< Which bus
    uint32_t spiMode{0};             ///< SPI: twice the clock's idle level, plus its phase
    double swingV{0};                ///< SPI: the level of a 1 on every line; 0 means vddV
    double activePowerW{0};          ///< What the chips draw while a transfer lasts
    /// Settings keep their probabilities when RC, or on SPI the noise, is larger by this share.
    double tolerance{0.05};
    double dataValidS{BY_MODE}; ///< I2C: from SCL's fall until SDA is valid, its rise included
    double lowTimeS{0};         ///< I2C: if not 0, SCL's low phase, in place of the clock's own

    VdbGate gate{VdbGate::AUTO}; ///< I2C: each gated line has a switch; a table shares SDA's
    double hostEnergyJ{0};       ///< What the host spends on a read to draw and to move switches
    double leakageA{2e-6};       ///< I2C: the current that the pins drain from each line
    bool mayStretch{true};       ///< I2C: a target may stretch the clock, and proofs allow for it
    bool ignoresCrc{false};      ///< The host ignores a sensor's CRC, which a table's errors break

    /// @return an SPI bus of 20 pF and 4 MHz, in mode 0, with VdbTermination::SWING
    static VdbLink Spi();

    /**
     * @param path a text file with two columns: error probability, and joules a bit
     * @return the curve
     * @throws VdbError, naming the line, if the file is malformed or energy rises with probability
     */
    static std::vector<CurvePoint> ReadCurve(const std::string& path);

    /// Throws VdbError if a member is out of range or has no meaning on the bus, or if the bus
    /// would misread bits with no table.
    void Validate() const;

    /// @return a sentence for each limit of I2C's specification that this link breaks
    std::vector<std::string> GetWarnings() const;

    /// @return the gate in use, which is never VdbGate::AUTO
    VdbGate GetGate() const;

    /// @return the bus against which savings are measured: this one, with no gate or host energy
    VdbLink GetPlain() const;

    /// @return the largest leakage at which a high SDA still reads as 1 after the switch has been
    ///         open for the rest of a byte; throws VdbError on SPI
    double GetLargestLeakageA() const;

    /// @return the pull-up in use; throws VdbError on SPI
    double GetPullupOhm() const;

    /// @return the largest pull-up at which a rise is misread less than once in 1e12; throws
    ///         VdbError on SPI
    double GetLargestErrorFreePullupOhm() const;

    /// @return the level of a 1 that no table changes
    double GetSwingV() const;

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
     * @return what the hardware is set to for each bit, least significant first: a pull-up in
     *         ohms, a level in volts, or a low phase in seconds; empty for a switch or a curve
     */
    std::vector<double> GetSettings(const VdbTable& table) const;

    /**
     * Settings come in steps, so a bit may fail less often than its table allows.
     *
     * @param table the table
     * @return the table with the probabilities that its settings give, and with no proof. For a
     *         potentiometer or a shortened phase, they are those of a 1 that follows a 0.
     */
    VdbTable GetAppliedTable(const VdbTable& table) const;

    /**
     * Finds how far the hardware may be from this link while it keeps the table's settings.
     *
     * @param table the table
     * @return a share up to which RC, or on SPI the noise, may be larger while the table's bound
     *         stays proved and other bytes stay free of errors; within 1% of the largest, or 1e-6.
     *         Empty if the termination has no settings, the table breaks its bound as it is, or
     *         its guarantee does not let one proof cover a range of errors.
     */
    std::optional<double> FindTolerance(const VdbTable& table) const;

    /**
     * Finds how far an I2C receiver's threshold may be from this link's, on the same terms.
     *
     * @param table the table
     * @return a threshold, as a share of the supply, up to which the table's settings keep its
     *         bound and other bytes stay free of errors. Empty on SPI, and where FindTolerance()
     * is.
     */
    std::optional<double> FindLargestThreshold(const VdbTable& table) const;

    /**
     * It takes the words of a read to be independent, and alike in their distribution.
     *
     * @param table the table
     * @param source the values sent
     * @param wordsPerRead how many words a read takes
     * @return the energy that the table is expected to save on a read, beyond what a gate saves,
     *         and before the switch's draw and the host's energy
     */
    double PredictSavingJ(const VdbTable& table,
                          const VdbHistogram& source,
                          uint32_t wordsPerRead = 1) const;

    /// As above, for values in the order sent. This is exact, also where words share a rise.
    double PredictSavingJ(const VdbTable& table,
                          const std::vector<int64_t>& values,
                          uint32_t wordsPerRead = 1) const;

    /// @return whether all members are the same
    bool operator==(const VdbLink& other) const;
};

} // namespace ns3

#endif // VDB_LINK_H
