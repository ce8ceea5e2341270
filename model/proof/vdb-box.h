// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOX_H
#define VDB_BOX_H

#include "../base/vdb-interval.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::vdb
{

/// A probability for each variable: one a bit, or a single one that all bits share.
using Point = std::vector<double>;

/// A range for each variable.
using Box = std::vector<Interval>;

/// Effort, in about a nanosecond of one core. It is counted, never timed, so that it repeats.
using Work = uint64_t;

/// Which of `variables` variables is the probability of this bit.
inline size_t
GetVariable(size_t bit, size_t variables)
{
    return std::min(bit, variables - 1);
}

/// The unit of the coordinate s = (p - lo) / width, which is from 0 to 1 within the range.
inline double
GetWidth(const Interval& range)
{
    return AddUp(range.hi, -range.lo);
}

/// The point of the box that is nearest to x.
inline Point
Clamp(Point x, const Box& box)
{
    for (size_t i = 0; i < x.size(); ++i)
    {
        x[i] = std::clamp(x[i], box[i].lo, box[i].hi);
    }
    return x;
}

/// The inequality sum of slopes[i] * s[i] <= room, in the coordinates of one box.
struct Row
{
    std::vector<double> slopes;
    double room{0};
};

} // namespace ns3::vdb

#endif // VDB_BOX_H
