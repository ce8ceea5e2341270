// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GUARANTEE_H
#define VDB_GUARANTEE_H

#include "vdb-diagram.h"

#include "ns3/vdb-problem.h"

#include <memory>

namespace ns3::vdb
{

/// The probabilities that a guarantee limits, at all distances, for one table.
class Profile
{
  public:
    virtual ~Profile() = default;

    /**
     * The largest of them among the 2^level distances from `first`, a multiple of 2^level.
     * It is a sum of products with no negative term, so its relative error is small.
     */
    virtual double GetMost(uint64_t first, uint32_t level) const = 0;
};

/// One of the senses in which a table can keep a bound: a probability for each distance.
class Guarantee
{
  public:
    /// What the other parts need to know of a guarantee.
    struct Traits
    {
        bool isTail;     ///< The probability never rises with the distance
        bool isMonotone; ///< Nor does it fall as a p rises
        double total;    ///< A diagram's value, divided by this, is the probability
        double error;    ///< The relative error of a profile, at most, besides underflow
        Work effort;     ///< Of making a profile
    };

    virtual ~Guarantee() = default;

    virtual Traits GetTraits() const = 0;

    /// The probability at one distance, as a function of the table.
    virtual Diagram MakeDiagram(uint64_t distance) const = 0;

    /// The probability at every distance, for a table with one p a bit.
    virtual std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const = 0;
};

/// The widest word under the guarantees whose profiles list every distance.
constexpr uint32_t MAX_LISTED_GUARANTEE_BITS = 16;

std::unique_ptr<Guarantee> MakeWorstCaseGuarantee(const VdbProblem& problem);
std::unique_ptr<Guarantee> MakeSourceGuarantee(const VdbProblem& problem);
std::unique_ptr<Guarantee> MakePerDistanceGuarantee(const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_GUARANTEE_H
