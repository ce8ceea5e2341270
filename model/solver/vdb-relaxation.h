// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RELAXATION_H
#define VDB_RELAXATION_H

#include "vdb-constraints.h"

namespace ns3::vdb
{

/// A row that every point of a box keeps if it keeps the constraint.
struct Cut
{
    ConstraintId id;
    Row row;
    std::vector<double> curvature; ///< How much of the row's slack each variable is to blame for
};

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

} // namespace ns3::vdb

#endif // VDB_RELAXATION_H
