// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CIRCUIT_H
#define VDB_CIRCUIT_H

#include "vdb-bus-timing.h"

#include "ns3/vdb-link.h"

#include <array>

namespace ns3::vdb
{

/// A probability under this counts as error-free.
constexpr double ERROR_FREE = 1e-12;

/// What a stretch of time does to a line. Both effects are linear in the line's deficit.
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

/// One bit's time on SDA.
struct Slot
{
    std::array<Phase, 2> phase; ///< When a 0 is sent, and when a 1 is
    double sampleDecay;         ///< The share of the deficit that remains when a 1 is read
};

/// The RC arithmetic of a link.
class Circuit
{
  public:
    /// Throws if a value of the circuit is out of range.
    explicit Circuit(const VdbLink& link);

    const VdbLink& GetLink() const
    {
        return m_link;
    }

    const BusTiming& GetTiming() const
    {
        return m_timing;
    }

    /// The pull-up of every slot that no table changes.
    double GetPullupOhm() const
    {
        return m_pullupOhm;
    }

    /// The largest pull-up that the mode's rise time allows.
    double GetSpecifiedPullupOhm() const;
    /// The largest at which both lines rise, free of errors, within the shorter clock phase.
    double GetLargestErrorFreePullupOhm() const;

    /// A line that is driven low for some time.
    Phase Drive(double ohm, int64_t durationNs) const;
    /// A line that is left to rise for some time.
    Phase Release(double ohm, int64_t durationNs) const;
    /// A slot with this pull-up; an infinite one is switched off.
    Slot MakeSlot(double ohm) const;

    /// How often a line with this deficit is read as 0; exactly 0 where that is error-free.
    double GetMisreadProbability(double deficit) const;

  private:
    VdbLink m_link;
    BusTiming m_timing;
    double m_pullupOhm;
};

} // namespace ns3::vdb

#endif // VDB_CIRCUIT_H
