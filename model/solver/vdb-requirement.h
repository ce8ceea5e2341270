// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_REQUIREMENT_H
#define VDB_REQUIREMENT_H

#include "vdb-guarantee.h"

#include <atomic>
#include <optional>

namespace ns3::vdb
{

/// What is known of a table.
enum class Finding
{
    HOLDS,     ///< Proved
    UNDECIDED, ///< Within rounding of an irrational bound, or too much work
    REFUTED    ///< Proved not to hold
};

/// A bound under a guarantee: one constraint for each distance, searched by ranges of distances.
class Requirement
{
  public:
    /// Where a probability is large beside the bound. It is not rigorous.
    struct Peak
    {
        uint64_t distance;
        double ratio;
        double probability;
    };

    /// A finding, and unless the table holds, the distance that it is about.
    struct Proof
    {
        Finding finding;
        uint64_t distance;
    };

    Requirement(std::unique_ptr<Guarantee> guarantee, VdbBound bound, uint32_t bits);

    const Guarantee& GetGuarantee() const;
    const BoundForm& GetBound() const;

    /// Roughly the worst distance in each octave where the table seems to break the bound.
    std::vector<Peak> FindViolations(const std::vector<double>& p, Work& work) const;

    /// The first distance at which probability / F is largest.
    Peak FindWorst(const std::vector<double>& p) const;

    /// Proves or refutes the table, but gives up when `work` has grown by `mostWork`.
    Proof Prove(const std::vector<double>& p, Work mostWork, Work& work) const;

  private:
    class PeakSearch;
    class Prover;

    /// F(distance), rounded down.
    double GetFloor(uint64_t distance, Work& work) const;

    std::unique_ptr<Guarantee> m_guarantee;
    VdbBound m_bound;
    uint32_t m_bits;
    /// GetFloor() where large ranges end; 0 until it is first needed, then its value plus a sign.
    mutable std::vector<std::atomic<double>> m_floors;
};

/// A rigorous upper bound on a probability that a profile gave for the table `p`.
double RoundUp(double probability, const Guarantee& guarantee, const std::vector<double>& p);

} // namespace ns3::vdb

#endif // VDB_REQUIREMENT_H
