// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SLOT_H
#define VDB_SLOT_H

#include <algorithm>
#include <array>
#include <cstdint>

/// @file
/// One bit's time on a data line of either bus.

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

} // namespace ns3::vdb

#endif // VDB_SLOT_H
