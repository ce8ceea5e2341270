// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GUARANTEE_H
#define VDB_GUARANTEE_H

#include "vdb-diagram.h"

#include "ns3/vdb-problem.h"

#include <memory>
#include <optional>

namespace ns3::vdb
{

/// The 2^level distances from `first`, which is a multiple of that number.
struct Range
{
    uint64_t first;
    uint32_t level;

    /// Distance 0 for octave 0, and then the distances that have `octave` binary digits.
    static Range Octave(uint32_t octave)
    {
        return octave == 0 ? Range{0, 0} : Range{uint64_t{1} << (octave - 1), octave - 1};
    }

    uint64_t GetLast() const
    {
        return first + (uint64_t{1} << level) - 1;
    }

    Range GetHalf(uint64_t half) const
    {
        return {first + (half << (level - 1)), level - 1};
    }
};

/**
 * The probabilities that a guarantee limits, at all distances, for one table. Each figure is true
 * within the guarantee's relative error, besides underflow.
 */
class Profile
{
  public:
    /// A probability that is reached, and the input on which it is.
    struct Reading
    {
        double probability;
        uint32_t input;
    };

    virtual ~Profile() = default;

    /// No probability in the range is larger. Any figure up to `enough` serves the caller as well
    /// as the least one.
    virtual double GetMost(const Range& range, double enough, Work& work) = 0;

    /// The probability at one distance, or less.
    virtual Reading Read(uint64_t distance, Work& work)
    {
        return {GetMost({distance, 0}, 0, work), 0};
    }
};

/// One of the senses in which a table can keep a bound: a probability for each distance and input.
class Guarantee
{
  public:
    /// What the other parts need to know of a guarantee.
    struct Traits
    {
        bool isTail;  ///< The probability never rises with the distance
        double total; ///< A diagram's value, divided by this, is the probability
        double error; ///< The relative error of a profile, at most, besides underflow
        Work effort;  ///< Of making a profile

        /// A range's figure is a probability in it. If not, it is only above them all.
        bool isSharp{true};
        /// About how many times as much as under worst-case a range's figure costs.
        Work patience{1};
        /// How many inputs there are. Only any-data has more than one.
        uint64_t inputs{1};
    };

    virtual ~Guarantee() = default;

    virtual Traits GetTraits() const = 0;

    /// The probability at one distance, as a function of the table.
    virtual Diagram MakeDiagram(uint64_t distance, uint32_t input) const = 0;

    /// The probability at every distance, for a table with one p a bit. It refers to this object.
    virtual std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const = 0;

    /**
     * The input with the largest probability at one distance, unless that takes too much work.
     * If not `isExact`, another's may be larger by the relative error, but underflow plays no part.
     */
    virtual std::optional<uint32_t> FindWorstInput(const std::vector<double>& /* p */,
                                                   uint64_t /* distance */,
                                                   bool /* isExact */,
                                                   Work& /* work */) const
    {
        return 0;
    }
};

/// The widest word under the guarantees whose profiles list every distance.
constexpr uint32_t MAX_LISTED_GUARANTEE_BITS = 16;

std::unique_ptr<Guarantee> MakeWorstCaseGuarantee(const VdbProblem& problem);
std::unique_ptr<Guarantee> MakeAnyDataGuarantee(const VdbProblem& problem);
std::unique_ptr<Guarantee> MakePerDistanceGuarantee(const VdbProblem& problem);

/// The source guarantee for one histogram. The cost of a profile grows with the number of possible
/// words if `isListed`, and otherwise with the number of words that occur.
std::unique_ptr<Guarantee> MakeSourceGuarantee(const VdbProblem& problem,
                                               const VdbHistogram& source,
                                               bool isListed);

/// A guarantee with the single distance 0, whose "probability" is the mean square deviation over
/// 4^bits. Where `source` is null it is that of the worst case, in which every drawn bit adds.
std::unique_ptr<Guarantee> MakeMeanSquareGuarantee(const VdbProblem& problem,
                                                   const VdbHistogram* source);

/// What a root mean square of `rmse` allows that guarantee.
std::shared_ptr<const BoundForm> MakeMeanSquareBound(double rmse, uint32_t bits);

} // namespace ns3::vdb

#endif // VDB_GUARANTEE_H
