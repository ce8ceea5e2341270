// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MAJORANT_H
#define VDB_MAJORANT_H

#include "vdb-cut.h"
#include "vdb-linear-program.h"

namespace ns3::vdb
{

/**
 * A product of linear factors that, times a constant, is above Pr(M <= m) all over a box. Tables
 * that keep the constraint therefore keep a convex one. If the words' bits were independent, the
 * two would be the same.
 */
struct Majorant
{
    ConstraintId id;
    std::vector<Factor> factors;
    double least;              ///< The logarithms of the factors add up to at least this
    std::vector<double> blame; ///< For each factor, its share of the slack for each unit of width

    /// Its tangent at `anchor`, for a part of the box that it was made for.
    Cut GetCut(const Box& box, const Point& anchor) const;
};

/**
 * Finds the majorants of one constraint over one box. Both sides are linear in each variable, so a
 * product is above the probability everywhere if it is at every corner.
 */
class MajorantFinder
{
  public:
    /// `box` has a range for each bit.
    MajorantFinder(ConstraintId id,
                   const Constraint& constraint,
                   const Corners& corners,
                   const Box& box,
                   Work& work);

    /// The majorant that is nearly the lowest at x.
    Majorant Find(const Point& x, Work& work);

  private:
    /// Moves the corners to the box's, and drops the variables that hardly matter within it.
    void Restrict(const Corners& corners, Work& work);
    /// The logarithm of a corner's value as a share of the highest, but not far below `m_least`.
    double GetHeight(uint32_t corner) const;
    /// The largest ratio of a corner's value to the product of the `ends` of its set bits. It lists
    /// in `best` the corners of some high ratios.
    double Scan(const std::vector<double>& ends,
                std::vector<std::pair<double, uint32_t>>& best,
                Work& work) const;
    /// Sets up the program for the logarithms of the factors' ends, and of the constant.
    void Reset(const Point& x, Work& work);
    void AddRow(uint32_t corner);
    std::vector<double> GetBlame() const;

    ConstraintId m_id;
    Box m_box;
    double m_least;                  ///< total - F
    std::vector<size_t> m_variables; ///< By the bit of a corner's number
    std::vector<double> m_values;    ///< total - diagram at each corner, within rounding or more
    double m_highest{0};
    Box m_ranges; ///< Of the program's variables
    LinearProgram m_program;
    std::vector<uint32_t> m_rows; ///< The corners in the program
};

} // namespace ns3::vdb

#endif // VDB_MAJORANT_H
