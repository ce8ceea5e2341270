// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NESTED_REQUIREMENT_H
#define VDB_NESTED_REQUIREMENT_H

#include "vdb-nested-law.h"
#include "vdb-requirement.h"

#include <memory>
#include <utility>

namespace ns3::vdb
{

/// The inequality: the sum over K of its share times costs[K] is at most `limit`.
struct NestedConstraint
{
    std::vector<Interval> costs;
    Interval limit;
};

/// What a Requirement is to independent draws: a bound or an RMSE, on one law.
class NestedRequirement
{
  public:
    using Peak = Requirement::Peak;
    using Role = Requirement::Role;

    /// All that a problem requires. Throws if it is not valid, or has nothing to keep.
    static std::vector<NestedRequirement> MakeAll(const VdbProblem& problem);

    const NestedLaw& GetLaw() const;
    Role GetRole() const;
    /// A place in VdbProblem::GetSources(), if the law is that of a source.
    size_t GetSource() const;

    /// A few constraints, among which is one that holds a share at 0 if any does.
    std::vector<NestedConstraint> ListFirst() const;
    /// The constraints at the worst distance of each octave in which the table breaks the bound.
    std::vector<NestedConstraint> FindBroken(const std::vector<double>& p, Work& work) const;

    /// As Requirement::FindWorst(). For an RMSE, the ratio is that of the squares.
    Peak FindWorst(const std::vector<double>& p, Work mostWork) const;
    /// As Requirement::Prove().
    Requirement::Proof Prove(const std::vector<double>& p, Work mostWork, Work& work) const;

  private:
    NestedRequirement(const VdbProblem& problem,
                      std::shared_ptr<const NestedLaw> law,
                      Role role,
                      size_t source);

    /// Encloses the tail at the start of a range, and F at its end.
    std::pair<Interval, Interval> Enclose(const std::vector<double>& p,
                                          const Range& range,
                                          Work& work) const;
    /// No tail / F in the range is larger. Infinite unless tails are straight and F is convex.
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
    void AddTails(uint64_t distance, std::vector<NestedConstraint>& constraints) const;
    NestedConstraint GetMeanSquare(const std::vector<double>& p) const;

    std::shared_ptr<const NestedLaw> m_law;
    uint32_t m_bits;
    Role m_role;
    size_t m_source;
    VdbBound m_bound;      ///< Unless the role is RMSE
    Fraction m_meanSquare; ///< The most that it may be, if the role is RMSE
};

} // namespace ns3::vdb

#endif // VDB_NESTED_REQUIREMENT_H
