// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-cut.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// The shortest piece of a bent cover, as a share of its range.
constexpr double FINEST = 1.0 / 256;

/// The cover with more corners: at `centre`, and at distances from it that double.
Polyline
AddCorners(const Polyline& cover, const Interval& range, double centre)
{
    Polyline added;
    const auto add = [&](double p) {
        if (p > range.lo && p < range.hi)
        {
            added.push_back({p, EvaluateUp(cover, p)});
        }
    };
    const double width = GetWidth(range);
    for (int level = 7; level >= 0; --level)
    {
        add(centre - std::ldexp(FINEST * width, level));
    }
    add(centre);
    for (int level = 0; level <= 7; ++level)
    {
        add(centre + std::ldexp(FINEST * width, level));
    }
    Polyline line(cover.size() + added.size());
    std::merge(cover.begin(),
               cover.end(),
               added.begin(),
               added.end(),
               line.begin(),
               [](const VdbGain::Point& a, const VdbGain::Point& b) { return a.p < b.p; });
    return line;
}

/// Where cover(p) - square * s^2 - slope * s is largest.
double
FindPeak(const Polyline& cover, const Interval& range, double square, double slope)
{
    const double width = GetWidth(range);
    double peak = range.lo;
    double highest = -INFINITE;
    for (size_t index = 0; index + 1 < cover.size(); ++index)
    {
        const double from = (cover[index].p - range.lo) / width;
        const double to = (cover[index + 1].p - range.lo) / width;
        const double rise = cover[index + 1].gain - cover[index].gain;
        const double s =
            to > from ? std::clamp((rise / (to - from) - slope) / (2 * square), from, to) : to;
        const double gain =
            cover[index].gain + (to > from ? rise * (s - from) / (to - from) : rise);
        if (gain - (square * s + slope) * s > highest)
        {
            highest = gain - (square * s + slope) * s;
            peak = range.lo + s * width;
        }
    }
    return peak;
}

} // namespace

void
AddLogarithm(const Factor& factor, double at, const Box& box, Cut& cut)
{
    const size_t i = factor.variable;
    cut.bend.squares.resize(box.size());
    cut.bend.row.slopes.resize(box.size());
    // The factor, times `weight`, is at most 1 + t, where t = offset + rise * s.
    const double weight = 1 / at;
    const double shift =
        factor.slope > 0 ? AddUp(box[i].lo, -factor.origin) : AddDown(box[i].lo, -factor.origin);
    const double offset = AddUp(MulUp(weight, AddUp(1, MulUp(factor.slope, shift))), -1);
    const double rise = MulUp(weight, MulUp(factor.slope, GetWidth(box[i])));
    cut.row.slopes[i] = AddDown(cut.row.slopes[i], -rise);
    cut.row.room = AddUp(cut.row.room, AddUp(offset, -EncloseLog(weight).lo));

    // log(1 + t) <= t - 3 t^2 / (6 + 4 T) for every t up to T >= 0.
    const double most = std::max({0.0, offset, AddUp(offset, rise)});
    const double share = DivDown(3, AddUp(6, 4 * most));
    Bend& bend = cut.bend;
    bend.squares[i] = AddDown(bend.squares[i], MulDown(share, std::max(MulDown(rise, rise), 0.0)));
    bend.row.slopes[i] = AddDown(bend.row.slopes[i], MulDown(2 * share, MulDown(offset, rise)));
    bend.row.room = AddUp(bend.row.room, -MulDown(share, MulDown(offset, offset)));
}

Polyline
CoverBent(const Polyline& cover, const Interval& range, double square, double slope)
{
    const double width = GetWidth(range);
    if (!(square > 0 && width > 0))
    {
        return cover;
    }
    Polyline line = AddCorners(cover, range, FindPeak(cover, range, square, slope));
    for (size_t index = 0; index < line.size(); ++index)
    {
        // Along a piece of length h, -s^2 is at most h^2 / 4 above its chord.
        const double p = line[index].p;
        const double before = index > 0 ? AddUp(p, -line[index - 1].p) : 0;
        const double after = index + 1 < line.size() ? AddUp(line[index + 1].p, -p) : 0;
        const double half = DivUp(std::max(before, after), 2 * width);
        const double s = std::max(DivDown(AddDown(p, -range.lo), width), 0.0);
        const double drop = AddDown(MulDown(s, s), -MulUp(half, half));
        line[index].gain = AddUp(line[index].gain, MulUp(square, -drop));
    }
    return line;
}

Polyline
PullTowards(const Polyline& cover, const Interval& range, double stiffness, double anchor)
{
    if (!(stiffness > 0))
    {
        return cover;
    }
    Polyline line = AddCorners(cover, range, anchor);
    for (VdbGain::Point& corner : line)
    {
        corner.gain -= stiffness * (corner.p - anchor) * (corner.p - anchor);
    }
    return line;
}

} // namespace ns3::vdb
