// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GAIN_H
#define VDB_GAIN_H

#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * What one bit's error probability is worth, in any unit: a curve that never falls.
 *
 * The curve is straight between its points and level outside them. Two points at one
 * probability make a step, whose upper value counts at that probability.
 */
class VdbGain
{
  public:
    /// A corner of the curve.
    struct Point
    {
        double p;    ///< Error probability
        double gain; ///< What it is worth; not negative
    };

    /// @throws VdbError unless there are points, in order, with p from 0 to 1 and no falling gain
    explicit VdbGain(std::vector<Point> points);

    /// @return the gain `weight` times p
    static VdbGain Linear(double weight);

    /// @return the gain at p
    double operator()(double p) const;

    /// @return the corners
    const std::vector<Point>& GetPoints() const;

  private:
    std::vector<Point> m_points; ///< In order of p
};

} // namespace ns3

#endif // VDB_GAIN_H
