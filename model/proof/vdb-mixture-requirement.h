// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MIXTURE_REQUIREMENT_H
#define VDB_MIXTURE_REQUIREMENT_H

#include "vdb-nested-law.h"
#include "vdb-requirement.h"

#include <memory>
#include <utility>

namespace ns3::vdb
{

/// What a Requirement is to independent draws: a bound or an RMSE, on one law.
class MixtureRequirement
{
  public:
    using Peak = Requirement::Peak;
    using Role = Requirement::Role;

    /// All that a problem requires. Throws if it is not valid, or has nothing to keep.
    /// Dithered draws need their `steps`.
    static std::vector<MixtureRequirement> MakeAll(const VdbProblem& problem,
                                                   const std::vector<VdbStep>& steps = {});

    /// Only for nested draws.
    const NestedLaw& GetNestedLaw() const;

    /// Encloses what is allowed: F(distance), or the mean square if the role is RMSE.
    Interval GetLimit(uint64_t distance) const;

    /// The worst distance of each octave in which the table breaks the bound.
    std::vector<uint64_t> FindBroken(const std::vector<double>& p, Work& work) const;

    /// As Requirement::FindWorst(). For an RMSE, the ratio is that of the squares.
    Peak FindWorst(const std::vector<double>& p, Work mostWork) const;
    /// As Requirement::Prove().
    Requirement::Proof Prove(const std::vector<double>& p, Work mostWork, Work& work) const;

    Role role;
    size_t source; ///< A place in VdbProblem::GetSources(), if the law is that of a source

  private:
    MixtureRequirement(const VdbProblem& problem,
                       std::shared_ptr<const MixtureLaw> law,
                       Role part,
                       size_t place);

    /// Encloses the tail at the start of a range, and F at its end.
    std::pair<Interval, Interval> Enclose(const std::vector<double>& p,
                                          const Range& range,
                                          Work& work) const;
    /// No tail / F in the range is larger. Infinite unless the tail and F are convex.
    double BoundStraightRatio(const std::vector<double>& p, const Range& range, Work& work) const;
    /// Raises `peak` to the largest tail / F in the range, until `work` reaches `lastWork`.
    void Climb(const std::vector<double>& p,
               const Range& range,
               Peak& peak,
               Work lastWork,
               Work& work) const;
    /// Makes `proof` no better than what is found for the range.
    void Clear(const std::vector<double>& p,
               const Range& range,
               Requirement::Proof& proof,
               Work lastWork,
               Work& work) const;

    std::shared_ptr<const MixtureLaw> m_law;
    uint32_t m_bits;
    VdbBound m_bound;      ///< Unless the role is RMSE
    Fraction m_meanSquare; ///< The most that it may be, if the role is RMSE
};

} // namespace ns3::vdb

#endif // VDB_MIXTURE_REQUIREMENT_H
