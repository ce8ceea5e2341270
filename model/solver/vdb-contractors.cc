// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-contractors.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

bool
Intersect(Interval& range, double lo, double hi)
{
    range = {std::max(range.lo, lo), std::min(range.hi, hi)};
    return range.lo <= range.hi;
}

/// How far, at least, the piece from `outer` stays under `level`, which `inner` reaches.
double
GetRunUnder(const VdbGain::Point& outer, const VdbGain::Point& inner, double level)
{
    const double share = DivDown(AddDown(level, -outer.gain), AddUp(inner.gain, -outer.gain));
    const double length = AddDown(std::max(inner.p, outer.p), -std::min(inner.p, outer.p));
    return std::max(MulDown(share, length), 0.0);
}

} // namespace

bool
NarrowByRow(const Row& row, const Box& frame, Box& box)
{
    double slack = row.room;
    for (const double slope : row.slopes)
    {
        slack = AddUp(slack, std::max(-slope, 0.0));
    }
    if (slack < 0)
    {
        return false;
    }
    for (size_t i = 0; i < box.size(); ++i)
    {
        if (!(std::abs(row.slopes[i]) > slack))
        {
            continue;
        }
        const double width = GetWidth(frame[i]);
        const double run = MulUp(DivUp(slack, std::abs(row.slopes[i])), width);
        const bool isLeft = row.slopes[i] > 0 ? Intersect(box[i], 0, AddUp(frame[i].lo, run))
                                              : Intersect(box[i], AddDown(frame[i].hi, -run), 1);
        if (!isLeft)
        {
            return false;
        }
    }
    return true;
}

bool
NarrowByZero(const Diagram& diagram, Box& box)
{
    for (Interval& range : box)
    {
        const Interval whole = range;
        range = {std::max(whole.lo, Above(0)), whole.hi};
        const bool mustBeZero = whole.lo == 0 && diagram.IsPositive(box);
        range = {whole.lo, std::min(whole.hi, Below(1))};
        const bool mustBeOne = whole.hi == 1 && diagram.IsPositive(box);
        range = {mustBeOne ? 1 : whole.lo, mustBeZero ? 0 : whole.hi};
        if (range.lo > range.hi)
        {
            return false;
        }
    }
    return !diagram.IsPositive(box);
}

bool
NarrowByLevels(const Objective& objective, Box& box)
{
    for (size_t i = 0; i < box.size(); ++i)
    {
        const Term& term = objective.GetTerm(i);
        if (!Intersect(box[i], term.SkipLevel(box[i].lo), term.Trim(box[i].hi)))
        {
            return false;
        }
    }
    return true;
}

void
AddMultiple(const Row& row, double multiplier, Row& sum)
{
    for (size_t i = 0; i < row.slopes.size(); ++i)
    {
        sum.slopes[i] = AddDown(sum.slopes[i], MulDown(multiplier, row.slopes[i]));
    }
    sum.room = AddUp(sum.room, MulUp(multiplier, row.room));
}

Lagrangian::Lagrangian(std::vector<Polyline> covers, const Row& row, const Box& frame)
    : m_terms(std::move(covers)),
      m_peaks(frame.size(), -INFINITE),
      m_bound(row.room)
{
    for (size_t i = 0; i < frame.size(); ++i)
    {
        const double width = GetWidth(frame[i]);
        for (VdbGain::Point& corner : m_terms[i])
        {
            const double s = row.slopes[i] > 0 ? DivDown(AddDown(corner.p, -frame[i].lo), width)
                                               : DivUp(AddUp(corner.p, -frame[i].lo), width);
            corner.gain = AddUp(corner.gain, MulUp(-row.slopes[i], s));
            m_peaks[i] = std::max(m_peaks[i], corner.gain);
        }
        m_bound = AddUp(m_bound, m_peaks[i]);
    }
}

double
Lagrangian::GetBound() const
{
    return m_bound;
}

bool
Lagrangian::Narrow(double cutoff, Box& box) const
{
    const double slack = AddUp(m_bound, -cutoff);
    if (!(slack > 0 && slack < INFINITE))
    {
        return !(m_bound <= cutoff);
    }
    for (size_t i = 0; i < box.size(); ++i)
    {
        const Polyline& term = m_terms[i];
        const double level = AddDown(m_peaks[i], -slack);
        const auto isHigh = [level](const VdbGain::Point& corner) { return corner.gain >= level; };
        const auto first = std::find_if(term.begin(), term.end(), isHigh);
        const auto last = std::find_if(term.rbegin(), term.rend(), isHigh);
        const double lo =
            first == term.begin() ? 0 : AddDown(first[-1].p, GetRunUnder(first[-1], *first, level));
        const double hi =
            last == term.rbegin() ? 1 : AddUp(last[-1].p, -GetRunUnder(last[-1], *last, level));
        if (!Intersect(box[i], lo, hi))
        {
            return false;
        }
    }
    return true;
}

} // namespace ns3::vdb
