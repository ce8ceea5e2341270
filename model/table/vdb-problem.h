// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PROBLEM_H
#define VDB_PROBLEM_H

#include "ns3/vdb-bound.h"
#include "ns3/vdb-gain.h"
#include "ns3/vdb-histogram.h"
#include "ns3/vdb-word-format.h"

#include <optional>
#include <vector>

namespace ns3
{

/// @ingroup vdb
/// What happens to a bit that is drawn for an error.
enum class VdbPolarity
{
    SYMMETRIC,   ///< It flips
    ONE_TO_ZERO, ///< It is forced to 0
    ZERO_TO_ONE, ///< It is forced to 1
    OPEN_DRAIN   ///< It cannot rise: a 1 arrives only if the line was already high
};

/// @ingroup vdb
/// In what sense a table keeps its bound.
enum class VdbGuarantee
{
    WORST_CASE,  ///< For every input, polarity and signedness
    SOURCE,      ///< For one distribution of values and one polarity
    PER_DISTANCE ///< The paper's inequality for each distance alone; it does not bound the tail
};

/// @ingroup vdb
/// What the solver makes as large as it can.
enum class VdbObjective
{
    SUM,     ///< The sum of the probabilities
    PRODUCT, ///< Their product
    GAINS,   ///< The sum of VdbProblem::gains
    ENERGY   ///< The same, where the gains are the joules that a link saves on a word
};

/**
 * @ingroup vdb
 * All that a table is solved for and checked against.
 */
struct VdbProblem
{
    VdbWordFormat format;                             ///< The words
    VdbBound bound;                                   ///< What the table must keep
    VdbGuarantee guarantee{VdbGuarantee::WORST_CASE}; ///< In what sense
    VdbBound safety;                                  ///< If set, also kept, in the worst case
    std::optional<VdbHistogram> source;               ///< Needed for VdbGuarantee::SOURCE
    VdbPolarity polarity{VdbPolarity::SYMMETRIC};     ///< What a drawn bit does
    std::optional<uint32_t> maxFlips;                 ///< A draw of more bits is discarded
    bool iid{false};                                  ///< One probability for all bits
    std::optional<double> maxP;                       ///< The cap on each probability
    VdbObjective objective{VdbObjective::SUM};        ///< What to maximise
    std::vector<VdbGain> gains;                       ///< One a bit, least significant first

    /**
     * Measures deviations as if signed words were unsigned. With ONE_TO_ZERO, the bound then also
     * holds where bits fail less often than the table says, as they do with a potentiometer.
     */
    bool unsignedLoss{false};

    /// @return maxFlips, by default the width of the word
    uint32_t GetMaxFlips() const;
    /// @return maxP, by default 0.5 for SYMMETRIC and otherwise 1
    double GetMaxP() const;
    /// Throws VdbError if a member is out of range or contradicts another.
    void Validate() const;
};

} // namespace ns3

#endif // VDB_PROBLEM_H
