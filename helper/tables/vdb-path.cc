// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-path.h"

#include "../../model/base/vdb-fraction.h"
#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "vdb-hops.h"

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
        Fail(Member{"VdbProblem::maxFlips"},
             " does not carry over several hops, whose flips add up");
    }
}

/// For each bit, the doubles next to the chance that some link draws it.
std::vector<Interval>
EncloseDraws(const std::vector<VdbTable>& links)
{
    if (links.empty())
    {
        Fail("a path needs at least one link");
    }
    const VdbWordFormat& format = links.front().GetFormat();
    std::vector<Fraction> never(format.GetBits(), {1, 1});
    for (const VdbTable& link : links)
    {
        if (link.GetFormat().GetBits() != format.GetBits() ||
            link.GetFormat().IsSigned() != format.IsSigned())
        {
            Fail("a path has tables for ",
                 format.ToString(),
                 " and for ",
                 link.GetFormat().ToString(),
                 " words");
        }
        for (size_t bit = 0; bit < never.size(); ++bit)
        {
            const Fraction p = Fraction::FromDouble(link.GetProbabilities()[bit]);
            never[bit].numerator *= p.denominator - p.numerator;
            never[bit].denominator *= p.denominator;
        }
    }
    std::vector<Interval> drawn;
    drawn.reserve(never.size());
    for (const Fraction& share : never)
    {
        drawn.push_back(Fraction{share.denominator - share.numerator, share.denominator}.Enclose());
    }
    return drawn;
}

/// A table whose worst case is at or above the path's, and one whose worst case the path reaches.
std::pair<VdbTable, VdbTable>
EnclosePath(const std::vector<VdbTable>& links)
{
    std::vector<double> above;
    std::vector<double> below;
    for (const Interval& p : EncloseDraws(links))
    {
        above.push_back(p.hi);
        below.push_back(p.lo);
    }
    const auto count = [&links](VdbDraws draws) {
        return std::count_if(links.begin(), links.end(), [draws](const VdbTable& link) {
            return link.GetProblem().draws == draws && VdbLargestError(link) > 0;
        });
    };
    const auto nested = count(VdbDraws::NESTED);
    if (nested > 0 && count(VdbDraws::INDEPENDENT) > 0)
    {
        Fail("a path cannot have both nested and independent draws");
    }
    VdbProblem problem;
    problem.format = links.front().GetFormat();
    problem.maxP = 1;
    problem.draws = nested > 0 ? VdbDraws::NESTED : VdbDraws::INDEPENDENT;
    const VdbTable reached(problem, below);
    if (nested > 1)
    {
        // A later cut can move a restored word, but not out of the widest cut's range. That is as
        // far as one restored cut of one more bit.
        above.insert(above.begin(), above.front());
        if (above.back() == 0)
        {
            above.pop_back();
        }
        else if (above.size() <= VdbWordFormat::MAX_BITS)
        {
            problem.format = VdbWordFormat(above.size(), problem.format.IsSigned());
        }
        else
        {
            Fail("on a path, nested tables must not cut the top bit of a 32-bit word");
        }
    }
    return {{problem, above}, reached};
}

} // namespace

VdbTable
VdbJoinPath(const std::vector<VdbTable>& links)
{
    return EnclosePath(links).first;
}

VdbVerdict
VdbCheckPath(const std::vector<VdbTable>& links,
             const VdbBound& bound,
             std::optional<double> maxRmse)
{
    const auto check = [&](const VdbTable& table) {
        VdbProblem problem = table.GetProblem();
        problem.bound = bound;
        problem.maxRmse = maxRmse;
        return VdbCheck({problem, table.GetProbabilities()});
    };
    const auto [above, reached] = EnclosePath(links);
    VdbVerdict verdict = check(above);
    verdict.isRefuted = verdict.isRefuted && check(reached).isRefuted;
    for (const VdbTable& link : links)
    {
        verdict.isRefuted &= link.GetProblem().GetMaxFlips() == link.GetFormat().GetBits();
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
    // A nested path's bits are not the links', so gains do not apply.
    if (link.draws == VdbDraws::NESTED)
    {
        path.objective = VdbObjective::SUM;
        path.gains.clear();
    }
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
    const bool isNested = link.draws == VdbDraws::NESTED;
    std::vector<double> wholes = path.GetProbabilities();
    if (isNested) // See EnclosePath().
    {
        wholes.erase(wholes.begin());
        wholes.push_back(0);
    }
    std::vector<double> shares;
    for (const double whole : wholes)
    {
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
        shares.push_back(isNested && !shares.empty() ? std::min(low, shares.back()) : low);
    }
    return {link, shares};
}

} // namespace ns3
