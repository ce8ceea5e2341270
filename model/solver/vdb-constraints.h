// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CONSTRAINTS_H
#define VDB_CONSTRAINTS_H

#include "../proof/vdb-requirement.h"

#include <mutex>
#include <tuple>
#include <unordered_map>

namespace ns3::vdb
{

/// Names one constraint.
struct ConstraintId
{
    uint32_t distance;
    uint32_t requirement; ///< A place in Constraints::requirements
    uint32_t input;

    bool operator==(const ConstraintId& other) const
    {
        return distance == other.distance && requirement == other.requirement &&
               input == other.input;
    }

    bool operator<(const ConstraintId& other) const
    {
        return std::tie(distance, requirement, input) <
               std::tie(other.distance, other.requirement, other.input);
    }
};

/// diagram <= F, in the diagram's own unit.
struct Constraint
{
    Diagram diagram;
    double total;   ///< A probability of 1
    double ceiling; ///< At least F: a table above this is refuted
    double target;  ///< A little under F: a table below this is easily proved

    /// How many nodes at the top test a bit that, if drawn, decides for the event; 0 where F is
    /// too near 0 or 1 for Relax() to make use of that.
    size_t deciding;

    /// At most 1 - F: a table is refuted if total - diagram is under this.
    double GetLeastWithin() const
    {
        return AddDown(total, -ceiling);
    }
};

/// total - diagram for each draw of the bits that a diagram tests: whole numbers, and so exact.
struct Corners
{
    uint32_t lowest;
    uint32_t bits;
    std::vector<double> within;
};

/// All the constraints of a problem. Any number of threads may use the const members.
class Constraints
{
  public:
    /// Throws as MakeRequirements() does.
    explicit Constraints(const VdbProblem& problem);

    /// The constraints that limit each bit on its own, to start a search with.
    std::vector<ConstraintId> GetFirst() const;

    /// A constraint, built when it is first needed and valid until Tidy().
    const Constraint& Get(ConstraintId id) const;

    /// The corners of a constraint, likewise; null unless it is large and tests few enough bits.
    const Corners* GetCorners(ConstraintId id) const;

    /// Some of the constraints that x seems to break most. If `isQuick`, the requirements that are
    /// costly to search are left out.
    std::vector<ConstraintId> FindViolated(const Point& x, Work& work, bool isQuick = false) const;

    /// From now on, a costly bound of a few steps is searched by trying the start of each step.
    void ListSteps();

    /// Proves or refutes x, unless that takes much more than `mostWork` for a requirement. Unless
    /// x holds, it also gives the constraint that the finding is about.
    std::pair<Finding, ConstraintId> Prove(const Point& x, Work mostWork, Work& work) const;

    /// Whether a constraint is proved to be broken all over the box, however small its F is.
    bool IsBrokenAllOver(ConstraintId id, const Box& box, Work& work) const;

    /// Forgets the constraints if they take too much memory. Returns the work of those built since.
    Work Tidy();

    /// The table for x.
    std::vector<double> Expand(const Point& x) const;

    const bool isMonotone; ///< A table that holds still does when any p is lowered
    const std::vector<Requirement> requirements;

  private:
    struct Hash
    {
        size_t operator()(const ConstraintId& id) const
        {
            return (size_t{id.distance} * 8191 + id.input) * 131071 + id.requirement;
        }
    };

    /// The violations of one requirement.
    std::vector<Requirement::Peak> FindPeaks(uint32_t index,
                                             const std::vector<double>& p,
                                             bool isQuick,
                                             Work& work) const;

    uint32_t m_bits;
    std::vector<std::vector<uint32_t>> m_steps; ///< By requirement; empty unless listed
    mutable std::mutex m_mutex;                 ///< Guards the members below
    mutable std::unordered_map<ConstraintId, Constraint, Hash> m_built;
    mutable std::unordered_map<ConstraintId, std::optional<Corners>, Hash> m_corners;
    mutable size_t m_bytes{0};
    mutable Work m_buildWork{0};
};

} // namespace ns3::vdb

#endif // VDB_CONSTRAINTS_H
