// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-path.h"

#include "../../model/base/vdb-interval.h"
#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"

#include <algorithm>

namespace ns3
{

using namespace vdb;

namespace
{

/// The chance of at least one of two independent events, rounded up.
double
Either(double a, double b)
{
    return a == 0 ? b : std::min(1.0, AddUp(a, MulUp(b, AddUp(1, -a))));
}

double
JoinCopies(double p, uint32_t hops)
{
    double joined = 0;
    for (uint32_t hop = 0; hop < hops; ++hop)
    {
        joined = Either(joined, p);
    }
    return joined;
}

/// A link's gain, against the probability of the whole path.
VdbGain
ToPathGain(const VdbGain& gain, uint32_t hops)
{
    // A straight piece becomes a curved one, so long pieces are cut.
    constexpr int PIECES = 64;
    std::vector<VdbGain::Point> points;
    const auto add = [&](double p, double value) {
        const VdbGain::Point last = points.empty() ? VdbGain::Point{0, 0} : points.back();
        points.push_back({std::max(last.p, JoinCopies(p, hops)), std::max(last.gain, value)});
    };
    double before = gain.GetPoints().front().p;
    for (const VdbGain::Point& point : gain.GetPoints())
    {
        const double span = point.p - before;
        const int pieces = static_cast<int>(span * hops * PIECES);
        for (int piece = 1; piece < pieces && points.back().p < 0.999; ++piece)
        {
            const double p = before + span * piece / pieces;
            add(p, gain(p));
        }
        add(point.p, point.gain);
        before = point.p;
    }
    return VdbGain(points);
}

void
RequireWorstCase(const VdbProblem& problem)
{
    if (problem.guarantee != VdbGuarantee::WORST_CASE)
    {
        Fail("only the worst-case guarantee carries over several hops, not ",
             GetName(problem.guarantee),
             ": each link changes the data that the next one sends");
    }
    if (problem.GetMaxFlips() < problem.format.GetBits())
    {
        Fail("VdbProblem::maxFlips does not carry over several hops, whose flips add up");
    }
}

} // namespace

VdbTable
VdbJoinPath(const std::vector<VdbTable>& links)
{
    if (links.empty())
    {
        Fail("a path needs at least one link");
    }
    VdbProblem problem;
    problem.format = links.front().GetFormat();
    problem.maxP = 1;
    std::vector<double> p(problem.format.GetBits());
    for (const VdbTable& link : links)
    {
        if (link.GetFormat().GetBits() != p.size() ||
            link.GetFormat().IsSigned() != problem.format.IsSigned())
        {
            Fail("a path has tables for ",
                 problem.format.ToString(),
                 " and for ",
                 link.GetFormat().ToString(),
                 " words");
        }
        for (size_t bit = 0; bit < p.size(); ++bit)
        {
            p[bit] = Either(p[bit], link.GetProbabilities()[bit]);
        }
    }
    return {problem, p};
}

VdbVerdict
VdbCheckPath(const std::vector<VdbTable>& links,
             const VdbBound& bound,
             std::optional<double> maxRmse)
{
    const VdbTable joined = VdbJoinPath(links);
    VdbProblem problem = joined.GetProblem();
    problem.bound = bound;
    problem.maxRmse = maxRmse;
    VdbVerdict verdict = VdbCheck({problem, joined.GetProbabilities()});
    for (const VdbTable& link : links)
    {
        verdict.isRefuted &= link.GetProblem().GetMaxFlips() == problem.format.GetBits();
    }
    return verdict;
}

VdbProblem
vdb::ToPathProblem(const VdbProblem& link, uint32_t hops)
{
    link.Validate();
    RequireWorstCase(link);
    VdbProblem path = link;
    path.maxP = JoinCopies(link.GetMaxP(), hops);
    for (VdbGain& gain : path.gains)
    {
        gain = ToPathGain(gain, hops);
    }
    return path;
}

VdbTable
vdb::ShareAmongHops(const VdbTable& path, const VdbProblem& link, uint32_t hops)
{
    RequireWorstCase(path.GetProblem());
    std::vector<double> shares;
    for (const double whole : path.GetProbabilities())
    {
        // Bisection, with the arithmetic of VdbJoinPath(), so that it agrees to the last bit.
        double low = 0;
        double high = std::min(whole, link.GetMaxP());
        if (JoinCopies(high, hops) <= whole)
        {
            low = high;
        }
        double middle = (low + high) / 2;
        while (low < middle && middle < high)
        {
            (JoinCopies(middle, hops) <= whole ? low : high) = middle;
            middle = (low + high) / 2;
        }
        shares.push_back(low);
    }
    return {link, shares};
}

} // namespace ns3
