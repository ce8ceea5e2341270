// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-gain.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

VdbGain::VdbGain(std::vector<Point> points)
    : m_points(std::move(points))
{
    if (m_points.empty())
    {
        vdb::Fail("a gain needs at least one point");
    }
    Point before{0, 0};
    for (const Point& point : m_points)
    {
        if (!(point.p >= before.p && point.p <= 1))
        {
            vdb::Fail("a gain's probabilities must be in order, from 0 to 1; ", point.p, " is not");
        }
        if (!(point.gain >= before.gain) || !std::isfinite(point.gain))
        {
            vdb::Fail("a gain must be finite, not negative, and never fall; it is ",
                      point.gain,
                      " at p = ",
                      point.p);
        }
        before = point;
    }
}

VdbGain
VdbGain::Linear(double weight)
{
    return VdbGain({{0, 0}, {1, weight}});
}

double
VdbGain::operator()(double p) const
{
    const auto next = std::partition_point(m_points.begin(),
                                           m_points.end(),
                                           [p](const Point& point) { return point.p <= p; });
    if (next == m_points.begin())
    {
        return next->gain;
    }
    const Point& last = *(next - 1);
    if (next == m_points.end())
    {
        return last.gain;
    }
    return last.gain + (next->gain - last.gain) * (p - last.p) / (next->p - last.p);
}

const std::vector<VdbGain::Point>&
VdbGain::GetPoints() const
{
    return m_points;
}

} // namespace ns3
