// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PROBLEM_H
#define VDB_PROBLEM_H

#include "ns3/vdb-bound.h"
#include "ns3/vdb-gain.h"
#include "ns3/vdb-histogram.h"
#include "ns3/vdb-word-format.h"

#include <optional>
#include <string>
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
    WORST_CASE,   ///< For every input, polarity and signedness
    SOURCE,       ///< For given distributions of values and one polarity
    PER_DISTANCE, ///< The paper's inequality for each distance alone; it does not bound the tail
    ANY_DATA      ///< For every input, under one polarity and word format
};

/// @ingroup vdb
/// How the bits of a word are drawn.
enum class VdbDraws
{
    INDEPENDENT, ///< Each on its own, and the receiver learns nothing: the paper's method

    /// A word gets one uniform number u, and bit i is cut if u < p[i], where p never rises with i.
    /// The receiver knows which bits were cut, and delivers the middle of the words that could have
    /// been sent, rounded down.
    NESTED,

    /// For payloads. Both ends derive a step and a dither for each word, and its error is uniform
    /// on that many consecutive integers, whatever the word is. A bus and VdbErrorModel refuse it.
    DITHERED
};

/// @ingroup vdb
/// What the solver makes as large as it can.
enum class VdbObjective
{
    SUM,     ///< The sum of the probabilities; for dithered draws, the mean of log2(step)
    PRODUCT, ///< Their product
    GAINS,   ///< The sum of VdbProblem::gains
    ENERGY   ///< The same, where the gains are the joules that a link saves on a word
};

/**
 * @ingroup vdb
 * A distribution of values for which a table must hold on its own, and where it comes from.
 * VdbMakeSources() makes them from traces.
 */
struct VdbSource
{
    VdbHistogram histogram; ///< The values
    std::string file{};     ///< The name of the trace; may be empty
    std::string column{};   ///< The column's name or number; empty for all columns together
    uint32_t part{0};       ///< Which consecutive part of the column, from 1; 0 for all of it

    /// @return a name such as "walk.csv, column y, part 3", even if it has no labels
    std::string GetLabel() const;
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
    std::optional<VdbHistogram> source;               ///< All values together; see GetSources()
    VdbPolarity polarity{VdbPolarity::SYMMETRIC};     ///< What a drawn bit does
    std::optional<uint32_t> maxFlips;                 ///< A draw of more bits is discarded
    bool iid{false};                                  ///< One probability for all bits
    std::optional<double> maxP;                       ///< The cap on each probability
    VdbObjective objective{VdbObjective::SUM};        ///< What to maximise
    std::vector<VdbGain> gains;                       ///< One a bit, least significant first

    /**
     * Measures deviations as if signed words were unsigned. With ONE_TO_ZERO, the bound then also
     * holds where bits fail less often than the table says, as they do with a potentiometer.
     * It has no effect with SYMMETRIC, where it could understate a deviation, or on other draws
     * than independent ones.
     */
    bool unsignedLoss{false};

    /// VdbGuarantee::SOURCE holds for each of these on its own. One with no labels is pooled: it
    /// has all values together.
    std::vector<VdbSource> sources{};

    /// If set, the root of the mean squared deviation is at most this, in the guarantee's sense
    /// and for each source. It may stand without `bound`.
    std::optional<double> maxRmse{};

    /// With VdbDraws::NESTED, deviations are those of the restored word. Under OPEN_DRAIN a cut bit
    /// is still read while the line stays high; under the other polarities no cut bit is known.
    VdbDraws draws{VdbDraws::INDEPENDENT};

    /// @return whether there is something to keep: `bound` or maxRmse
    bool IsConstrained() const;
    /// @return whether deviations are measured in two's complement; see unsignedLoss
    bool IsDeviationSigned() const;
    /// @return `source`, with no labels, and then `sources`
    std::vector<VdbSource> GetSources() const;
    /// @return all of GetSources() together; empty if there are none
    std::optional<VdbHistogram> GetPooledSource() const;
    /// @return maxFlips, by default the width of the word
    uint32_t GetMaxFlips() const;
    /// @return maxP, by default 0.5 for independent, SYMMETRIC errors and otherwise 1
    double GetMaxP() const;
    /// Throws VdbError if a member is out of range or contradicts another.
    void Validate() const;
};

} // namespace ns3

#endif // VDB_PROBLEM_H
