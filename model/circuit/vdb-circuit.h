// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CIRCUIT_H
#define VDB_CIRCUIT_H

#include "ns3/vdb-link.h"

#include <algorithm>
#include <array>

namespace ns3::vdb
{

/// What a stretch of time does to an open-drain line. Both effects are linear in its deficit.
struct Phase
{
    double fixedJ;      ///< Drawn from the supply in any case
    double perDeficitJ; ///< Drawn for each unit of deficit at the start
    double decay;       ///< The share of the deficit that remains
    double reset;       ///< 1 if the line is driven low, else 0
};

/// An open-drain line: a capacitor that an ideal driver empties and a resistor fills.
struct Line
{
    double energyJ{0}; ///< Drawn from the supply so far
    double deficit{1}; ///< How far the line is below the supply, as a share of it

    void Pass(const Phase& phase)
    {
        energyJ += phase.fixedJ + phase.perDeficitJ * deficit;
        deficit = phase.decay * deficit + phase.reset;
    }
};

/// One bit's time on the line that carries words.
struct Slot
{
    std::array<Phase, 2> phase{}; ///< When a 0 is sent, and when a 1 is

    // On an open-drain line:
    double sampleDecay{0}; ///< The share of the deficit that remains when a 1 is read
    double fallDecay{0};   ///< The share that remains when the clock next falls
    int64_t lowNs{0};      ///< The clock's low phase
    double pullupOhm{0};

    // On a push-pull line, where only the phases' fixedJ counts:
    double levelV{0};    ///< The level of a 1
    double riseJPerV{0}; ///< What a rise costs

    /// What the slot costs on a push-pull line that was at `beforeV`.
    double GetPushPullJ(double beforeV, int bit) const
    {
        return phase[bit].fixedJ + riseJPerV * std::max(bit * levelV - beforeV, 0.0);
    }
};

/// The limits of a speed mode, from NXP UM10204.
struct I2cMode
{
    const char* name;
    double mostClockHz;
    int64_t leastLowNs;
    double mostRiseS;
    double mostSinkA;
    double mostCapacitanceF;
    double mostDataValidS;
};

/**
 * When the edges of a transfer fall.
 *
 * A slot is a low phase of SCL and then a high phase. SDA changes as the low phase opens, and is
 * read as it closes. START, repeated START and STOP each hold or set up for one high phase, and
 * the bus is then free after one low phase; in every mode that is at least the specified time.
 */
class I2cTiming
{
  public:
    static constexpr int64_t SLOTS_PER_BYTE = 9; ///< With the ACK

    /// Throws unless a mode covers the clock.
    explicit I2cTiming(const VdbLink& link);

    const I2cMode& GetMode() const
    {
        return *m_mode;
    }

    int64_t GetLowNs() const
    {
        return m_lowNs;
    }

    int64_t GetHighNs() const
    {
        return m_slotNs - m_lowNs;
    }

    int64_t GetSlotNs() const
    {
        return m_slotNs;
    }

  private:
    const I2cMode* m_mode;
    int64_t m_slotNs;
    int64_t m_lowNs;
};

/// The RC arithmetic of an I2C link.
class Circuit
{
  public:
    /// Throws if the link is not I2C, or a value is out of range.
    explicit Circuit(const VdbLink& link);

    const VdbLink& GetLink() const
    {
        return m_link;
    }

    const I2cTiming& GetTiming() const
    {
        return m_timing;
    }

    /// The pull-up of every slot that no table changes.
    double GetPullupOhm() const
    {
        return m_pullupOhm;
    }

    /// The link's own, or the longest that its mode allows.
    double GetDataValidS() const;

    /// From SCL's fall to when SDA, and its switch, start to change.
    int64_t GetDataDelayNs() const
    {
        return m_dataDelayNs;
    }

    /// The largest pull-up that the mode's rise time allows.
    double GetSpecifiedPullupOhm() const;
    /// Whether with a pull-up both lines rise, free of errors, within the shorter clock phase,
    /// when RC is larger by the link's tolerance.
    bool IsErrorFree(double ohm) const;
    /// The largest with which they do.
    double GetLargestErrorFreePullupOhm() const;
    /// The shortest low phase within which SDA does so with the ordinary pull-up.
    int64_t GetShortestErrorFreeLowNs() const;
    /// The highest threshold at which both lines do so with that pull-up and the link's own RC.
    double GetLargestErrorFreeThreshold() const;
    /// The most that may drain a high SDA, if it is to read as 1 while it floats for seven slots.
    double GetLargestLeakageA() const;

    /// A line that is driven low for some time.
    Phase Drive(double ohm, int64_t durationNs) const;
    /// SDA while the controller drives it low, which a gate makes free.
    Phase DriveOwnSda(int64_t durationNs) const;
    /// Likewise SCL.
    Phase DriveOwnScl(int64_t durationNs) const;
    /// A line that is left to rise for some time.
    Phase Release(double ohm, int64_t durationNs) const;
    /// A slot that a target sends with this pull-up; an infinite one is switched off.
    Slot MakeSlot(double ohm) const;
    /// Likewise, with its own low phase.
    Slot MakeSlot(double ohm, int64_t lowNs) const;
    /// Likewise, where a 1 is read as 0. A gate then ends its rise.
    Slot MakeMisreadSlot(double ohm, int64_t lowNs) const;

    /// The deficit of a line that has risen from low for some time, against the leakage, when the
    /// pull-up is larger than `ohm` by the share `excess`.
    double GetRiseDeficit(double ohm, int64_t durationNs, double excess = 0) const;
    /// How often a line with this deficit is read as 0; exactly 0 where that is error-free.
    double GetMisreadProbability(double deficit) const;

  private:
    /// The least time that either line has to rise before it is read.
    int64_t GetShortestRiseNs() const;
    /// The largest deficit at which a line reads as 1, free of errors.
    double GetErrorFreeDeficit() const;
    /// How many times RC a rise needs to be free of errors, with the link's tolerance; infinite if
    /// the leakage keeps the line too low.
    double GetErrorFreeTimeConstants(double ohm) const;
    /// The share of the supply by which the leakage keeps a settled line down.
    double GetLeakDeficit(double ohm) const;
    /// The specification's pull-up, or a smaller one where that would misread the latest data.
    double ChoosePullupOhm() const;
    /// The share of a deficit that remains after some time.
    double GetDecay(double ohm, double durationNs) const;

    VdbLink m_link;
    I2cTiming m_timing;
    double m_pullupOhm;
    int64_t m_dataDelayNs{0};
};

} // namespace ns3::vdb

#endif // VDB_CIRCUIT_H
