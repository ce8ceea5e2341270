// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_LAW_H
#define VDB_SOURCE_LAW_H

#include "../table/vdb-error-rule.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3::vdb
{

/// A distribution of words and the law of their deviations, listed for every word and distance.
class SourceLaw
{
  public:
    /// Takes the format, the polarity, the cap on flips and unsignedLoss from the problem.
    SourceLaw(const VdbProblem& problem, const VdbHistogram& source);

    /**
     * Pr(M = m, and the draw is not discarded) for each m. No term is negative, and none has been
     * rounded more than 16 times a bit.
     */
    std::vector<double> GetLaw(const std::vector<double>& p) const;

    const double total; ///< The number of words, with their repeats

  private:
    /// The mass at each (deviation so far + bits still to send), offset by 2^bits; may be empty.
    using Layer = std::vector<double>;

    /// By the flips still allowed, which need be no more than the bits left, then by the line.
    using Layers = std::vector<std::array<Layer, 2>>;

    /// Adds to `to` the share `weight` of the mass in `from` whose bit is `digit`.
    static void Move(const Layer& from,
                     uint32_t bit,
                     bool digit,
                     int change,
                     double weight,
                     Layer& to);
    /// Sends one bit. `spares` holds used layers, whose memory is used again.
    Layers Step(Layers layers, uint32_t bit, double p, std::vector<Layer>& spares) const;

    ErrorRule m_rule;
    std::vector<double> m_counts; ///< By word, in offset binary
};

/// Turns Pr(M = m) into Pr(M > m).
std::vector<double> ToTail(std::vector<double> law);

} // namespace ns3::vdb

#endif // VDB_SOURCE_LAW_H
