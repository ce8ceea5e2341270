// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MIXTURE_LAW_H
#define VDB_MIXTURE_LAW_H

#include "../base/vdb-fraction.h"

#include "ns3/vdb-deviation-law.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::vdb
{

/// Errors that are linear in a table's weights `p`: nested probabilities, or the shares of steps.
class MixtureLaw
{
  public:
    virtual ~MixtureLaw() = default;

    /// Whether the tail is on or under its chords within each octave of distances.
    virtual bool IsConvex() const = 0;

    /// Encloses Pr(M > distance).
    virtual Interval EncloseTail(const std::vector<double>& p, uint64_t distance) const = 0;
    virtual Fraction GetExactTail(const std::vector<double>& p, uint64_t distance) const = 0;
    virtual Fraction GetMeanSquare(const std::vector<double>& p) const = 0;
};

/// The law of dithered steps on the word that fares worst.
std::unique_ptr<MixtureLaw> MakeDitheredLaw(std::vector<VdbStep> steps);

/// The weights of any table.
inline std::vector<double>
GetWeights(const VdbTable& table)
{
    std::vector<double> shares;
    for (const VdbStep& each : table.GetSteps())
    {
        shares.push_back(each.share);
    }
    return shares.empty() ? table.GetProbabilities() : shares;
}

} // namespace ns3::vdb

#endif // VDB_MIXTURE_LAW_H
