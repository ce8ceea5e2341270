// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CONTRACTORS_H
#define VDB_CONTRACTORS_H

#include "../proof/vdb-diagram.h"
#include "vdb-objective.h"

/// @file
/// The rigorous steps that cut parts off a box. Each Narrow function returns false if nothing is
/// left. Rows and covers are in the coordinates of `frame`, of which `box` is a part.

namespace ns3::vdb
{

/// Cuts off what breaks the row whatever the other variables are.
bool NarrowByRow(const Row& row, const Box& frame, Box& box);

/// Cuts off what makes the diagram positive, for a bound of zero, which no rounded row can do.
bool NarrowByZero(const Diagram& diagram, Box& box);

/// Cuts off probabilities that earn no more than lower ones. The constraints must be monotone.
bool NarrowByLevels(const Objective& objective, Box& box);

/// Adds a multiple of a row to a sum of rows, which then holds wherever they all do.
void AddMultiple(const Row& row, double multiplier, Row& sum);

/**
 * The score plus the slack of a row. It is no less than the score wherever the row holds, and it
 * has a term for each variable, so its maximum over a box is easily found and proved.
 */
class Lagrangian
{
  public:
    /// `covers` are the objective's over the frame.
    Lagrangian(std::vector<Polyline> covers, const Row& row, const Box& frame);

    /// No point of the frame that keeps the row scores more.
    double GetBound() const;

    /// Cuts off points that cannot both keep the row and score above `cutoff`.
    bool Narrow(double cutoff, Box& box) const;

  private:
    std::vector<Polyline> m_terms;
    std::vector<double> m_peaks;
    double m_bound;
};

} // namespace ns3::vdb

#endif // VDB_CONTRACTORS_H
