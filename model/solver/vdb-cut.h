// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CUT_H
#define VDB_CUT_H

#include "vdb-constraints.h"
#include "vdb-objective.h"

namespace ns3::vdb
{

/// The sum of squares[i] * s[i]^2 + row.slopes[i] * s[i], less row.room. It is never negative.
struct Bend
{
    std::vector<double> squares;
    Row row;
};

/// A row that every point of a box keeps if it keeps the constraint.
struct Cut
{
    ConstraintId id;
    Row row;
    std::vector<double> curvature; ///< How much of the row's slack each variable is to blame for
    Bend bend{};                   ///< Unless empty, the row holds with this added to its left side
};

/// The function 1 + slope * (p - origin) of one variable.
struct Factor
{
    size_t variable;
    double slope;
    double origin;

    double Evaluate(const Point& x) const
    {
        return 1 + slope * (x[variable] - origin);
    }
};

/**
 * Takes a cut that holds once the factor's logarithm is added to its room, and makes it one that
 * holds as it stands. The logarithm is replaced by its tangent where the factor is `at`, and what
 * it falls short of that tangent goes into the bend.
 */
void AddLogarithm(const Factor& factor, double at, const Box& box, Cut& cut);

/**
 * A polyline that is proved not to be below cover(p) - square * s^2, where s is the coordinate of
 * p in the range. It is closest where that, less slope * s, peaks. `cover` must not fall.
 */
Polyline CoverBent(const Polyline& cover, const Interval& range, double square, double slope);

/// About cover(p) - stiffness * (p - anchor)^2. It is not rigorous.
Polyline PullTowards(const Polyline& cover, const Interval& range, double stiffness, double anchor);

/**
 * Relaxes a constraint over a box. From the leaves up, each node of the diagram gets a plane that
 * is proved to lie under it: a product of two coordinates is replaced by whichever of McCormick's
 * planes is closer at `reference`.
 */
Cut Relax(const Constraints& constraints,
          ConstraintId id,
          const Box& box,
          const Point& reference,
          Work& work);

/// The same, but where the constraint is convex the cut is its tangent at `anchor`, with a bend.
Cut RelaxWithBend(const Constraints& constraints,
                  ConstraintId id,
                  const Box& box,
                  const Point& reference,
                  const Point& anchor,
                  Work& work);

/**
 * The same for the logarithm of a constraint with no sums and a variable for each bit, in which
 * long products lose far less. There is no cut if the probability is 0 at a corner of the box.
 */
std::optional<Cut> RelaxLogarithm(const Constraints& constraints,
                                  ConstraintId id,
                                  const Box& box,
                                  const Point& reference,
                                  Work& work);

} // namespace ns3::vdb

#endif // VDB_CUT_H
