// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RELAXATION_H
#define VDB_RELAXATION_H

#include "vdb-cut.h"

namespace ns3::vdb
{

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

#endif // VDB_RELAXATION_H
