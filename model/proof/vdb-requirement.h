// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_REQUIREMENT_H
#define VDB_REQUIREMENT_H

#include "vdb-guarantee.h"

namespace ns3::vdb
{

/// Under this, a double may have lost much of its value to underflow, so proofs use logarithms.
constexpr double TINY = 1e-270;

/// What one core of an AMD EPYC does, within a factor of two over all kinds of problem.
constexpr double WORK_PER_S = 7e8;

/// The most that a search spends on the proof of one table against one requirement.
constexpr Work PROOF_WORK = 60000000;

/// What is known of a table.
enum class Finding
{
    HOLDS,     ///< Proved
    UNDECIDED, ///< Within rounding of an irrational bound
    CUT_SHORT, ///< Deciding would take too much work
    REFUTED    ///< Proved not to hold
};

class KeptBound;

/// A bound under a guarantee: one constraint for each distance, searched by ranges of distances.
struct Requirement
{
    /// Which part of a problem it stands for.
    enum class Role
    {
        BOUND,
        SAFETY,
        RMSE ///< A mean square at the single distance 0; or, for an RMSE of 0, a tail
    };

    /// Where a probability is large beside the bound. It is not rigorous.
    struct Peak
    {
        uint64_t distance;
        double ratio;
        double probability;
        uint32_t input{0};
    };

    /// A finding, and unless the table holds, where it was made.
    struct Proof
    {
        Finding finding;
        Peak peak;
    };

    const BoundForm& GetBound() const;
    /// Its distances are those under 2^this.
    uint32_t GetDistanceBits() const;
    /// How many times the usual work a search allows its proofs.
    Work GetPatience() const;

    /// F(distance), rounded down.
    double GetFloor(uint64_t distance, Work& work) const;

    /// Roughly the worst distance in each octave where the table seems to break the bound.
    std::vector<Peak> FindViolations(const std::vector<double>& p, Work& work) const;

    /// The first distance at which probability / F is largest, as far as `mostWork` can find it.
    Peak FindWorst(const std::vector<double>& p, Work mostWork) const;

    /// Proves or refutes the table, but gives up when `work` has grown by `mostWork`.
    Proof Prove(const std::vector<double>& p, Work mostWork, Work& work) const;

    std::unique_ptr<Guarantee> guarantee;
    std::shared_ptr<const KeptBound> bound;
    Role role;
    size_t source{0}; ///< A place in VdbProblem::GetSources(), if the guarantee is about one
};

/**
 * All that a problem requires: its bound for each source, its safety bound, and its RMSE for each
 * source. Throws if the problem is not valid, has nothing to keep, or is too wide.
 */
std::vector<Requirement> MakeRequirements(const VdbProblem& problem);

/// A rigorous upper bound on a probability that a profile gave for the table `p`.
double RoundUp(double probability, const Guarantee& guarantee, const std::vector<double>& p);

} // namespace ns3::vdb

#endif // VDB_REQUIREMENT_H
