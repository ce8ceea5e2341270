// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-constraints.h"

#include "../table/vdb-bound-form.h"

#include "ns3/vdb-check.h"

#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t MAX_BYTES = size_t{192} << 20;

/// How far inside a bound a local search aims, as a share of the smaller of F and 1 - F.
constexpr double MARGIN = 1e-9;

/// After this much work, a search for broken constraints is content with those that it has found.
constexpr Work LONG_SEARCH_WORK = 10000000;

/// A bound of at most this many steps is worth listing.
constexpr size_t MAX_LISTED_STEPS = 8;

/// The most bits that corners are listed for, and the most numbers that listing them may take.
constexpr uint32_t MAX_CORNER_BITS = 16;
constexpr size_t MAX_CORNER_CELLS = size_t{1} << 23;

/// Whether searching a requirement costs much more than solving a relaxation does.
bool
IsCostly(const Requirement& requirement)
{
    const Guarantee::Traits traits = requirement.guarantee->GetTraits();
    return requirement.GetDistanceBits() > 0 && (traits.effort > 50000 || !traits.isSharp);
}

/// The distances at which F falls, unless there are many.
std::vector<uint32_t>
FindSteps(const Requirement& requirement)
{
    Work work = 0;
    std::vector<uint32_t> steps;
    const uint64_t last = (uint64_t{1} << requirement.GetDistanceBits()) - 1;
    for (double level = 1; requirement.GetFloor(last, work) < level;)
    {
        if (steps.size() == MAX_LISTED_STEPS)
        {
            return {};
        }
        uint64_t first = 0;
        for (uint64_t end = last; first < end;)
        {
            const uint64_t middle = (first + end) / 2;
            const bool isLower = requirement.GetFloor(middle, work) < level;
            first = isLower ? first : middle + 1;
            end = isLower ? middle : end;
        }
        steps.push_back(first);
        level = requirement.GetFloor(first, work);
    }
    return steps;
}

/// Lists each node's value for each draw of the bits up to its own.
std::optional<Corners>
MakeCorners(const Constraint& constraint, Work& work)
{
    const Diagram& diagram = constraint.diagram;
    const uint32_t lowest = diagram.nodes.front().bit;
    const uint32_t bits = diagram.nodes.back().bit + 1 - lowest;
    size_t cells = 0;
    for (const Diagram::Node& node : diagram.nodes)
    {
        cells += size_t{2} << (node.bit - lowest);
    }
    if (bits > MAX_CORNER_BITS || cells > MAX_CORNER_CELLS || diagram.nodes.size() <= 2 * bits)
    {
        return std::nullopt;
    }
    std::vector<std::vector<double>> lists;
    lists.reserve(diagram.leaves.size() + diagram.nodes.size());
    for (const double count : diagram.leaves)
    {
        lists.push_back({count});
    }
    for (const Diagram::Node& node : diagram.nodes)
    {
        std::vector<double> list(size_t{2} << (node.bit - lowest));
        const std::vector<double>& clear = lists[node.clear];
        const std::vector<double>& drawn = lists[node.drawn];
        for (size_t draw = 0; draw < list.size(); ++draw)
        {
            const double ifClear = clear[draw & (clear.size() - 1)];
            const double ifDrawn = drawn[draw & (drawn.size() - 1)];
            list[draw] =
                node.isSum ? ifClear + ifDrawn : (2 * draw < list.size() ? ifClear : ifDrawn);
        }
        lists.push_back(std::move(list));
    }
    for (double& value : lists.back())
    {
        value = constraint.total - value;
    }
    work += 3 * cells + 50 * lists.size();
    return Corners{lowest, bits, std::move(lists.back())};
}

size_t
CountDeciding(const Diagram& diagram, double total)
{
    const size_t leaves = diagram.leaves.size();
    size_t deciding = 0;
    for (size_t id = leaves + diagram.nodes.size() - 1; id >= leaves; --id, ++deciding)
    {
        const Diagram::Node& node = diagram.nodes[id - leaves];
        if (node.isSum || node.drawn >= leaves || diagram.leaves[node.drawn] != total)
        {
            break;
        }
    }
    return deciding;
}

Constraint
MakeConstraint(const Requirement& requirement, ConstraintId id)
{
    const auto traits = requirement.guarantee->GetTraits();
    const Interval bound = requirement.GetBound().Enclose(id.distance);
    const double margin = MARGIN * std::min(bound.lo, 1 - bound.lo) + 4 * traits.error * bound.lo +
                          4 * UNDERFLOW_LOSS;
    Diagram diagram = requirement.guarantee->MakeDiagram(id.distance, id.input);
    const bool isCurved = bound.hi > 1e-3 && bound.hi < 1 - 1e-12;
    const size_t deciding = isCurved ? CountDeciding(diagram, traits.total) : 0;
    return {std::move(diagram),
            traits.total,
            MulUp(bound.hi, traits.total),
            (bound.lo == 1 ? 2 : std::max(bound.lo - margin, 0.0)) * traits.total,
            deciding};
}

} // namespace

Constraints::Constraints(const VdbProblem& problem)
    : isMonotone(VdbIsMonotone(problem)),
      requirements(MakeRequirements(problem)),
      m_bits(problem.format.GetBits()),
      m_steps(requirements.size())
{
}

std::vector<ConstraintId>
Constraints::GetFirst() const
{
    std::vector<ConstraintId> ids;
    for (uint32_t index = 0; index < requirements.size(); ++index)
    {
        const Requirement& requirement = requirements[index];
        const Guarantee& guarantee = *requirement.guarantee;
        if (requirement.source > 0)
        {
            continue;
        }
        if (requirement.GetDistanceBits() == 0)
        {
            ids.push_back({0, index, 0});
        }
        for (uint32_t bit = requirement.GetDistanceBits(); bit-- > 0;)
        {
            const uint32_t distance = (1U << bit) - (guarantee.GetTraits().isTail ? 1 : 0);
            std::vector<double> p(m_bits, 0.01);
            p[bit] = 0.5;
            Work work = 0;
            const auto input = guarantee.FindWorstInput(p, distance, false, work);
            ids.push_back({distance, index, input.value_or(0)});
        }
    }
    return ids;
}

const Constraint&
Constraints::Get(ConstraintId id) const
{
    std::unique_lock lock(m_mutex);
    if (const auto found = m_built.find(id); found != m_built.end())
    {
        return found->second;
    }
    lock.unlock();
    const Requirement& requirement = requirements[id.requirement];
    Constraint constraint = MakeConstraint(requirement, id);
    lock.lock();
    const auto [entry, isNew] = m_built.try_emplace(id, std::move(constraint));
    if (isNew)
    {
        const Diagram& diagram = entry->second.diagram;
        m_bytes += 200 + diagram.nodes.size() * sizeof(Diagram::Node) +
                   diagram.leaves.size() * sizeof(double);
        m_buildWork +=
            3000 + 200 * diagram.nodes.size() + requirement.guarantee->GetTraits().effort / 2;
    }
    return entry->second;
}

const Corners*
Constraints::GetCorners(ConstraintId id) const
{
    const Constraint& constraint = Get(id);
    const double share = constraint.ceiling / constraint.total;
    if (requirements[id.requirement].GetDistanceBits() == 0 || constraint.diagram.nodes.empty() ||
        share < 0.01 || share > 1 - 1e-6)
    {
        return nullptr;
    }
    const std::lock_guard lock(m_mutex);
    const auto [entry, isNew] = m_corners.try_emplace(id);
    std::optional<Corners>& corners = entry->second;
    if (isNew)
    {
        corners = MakeCorners(constraint, m_buildWork);
        m_bytes += 100 + (corners ? corners->within.size() * sizeof(double) : 0);
    }
    return corners ? &*corners : nullptr;
}

void
Constraints::ListSteps()
{
    for (size_t index = 0; index < requirements.size(); ++index)
    {
        // Only then is the constraint at the start of a step the worst in all of it.
        const Guarantee::Traits traits = requirements[index].guarantee->GetTraits();
        if (traits.isTail && traits.inputs == 1 && IsCostly(requirements[index]))
        {
            m_steps[index] = FindSteps(requirements[index]);
        }
    }
}

std::vector<Requirement::Peak>
Constraints::FindPeaks(uint32_t index, const std::vector<double>& p, bool isQuick, Work& work) const
{
    std::vector<Requirement::Peak> peaks;
    for (const uint32_t distance : m_steps[index])
    {
        const Constraint& constraint = Get({distance, index, 0});
        const double value = constraint.diagram.Evaluate(p);
        work += 100 + 3 * constraint.diagram.nodes.size();
        if (value > constraint.ceiling)
        {
            peaks.push_back({distance, value / constraint.ceiling, value / constraint.total});
        }
    }
    const Requirement& requirement = requirements[index];
    const bool isSearched = m_steps[index].empty() && !(isQuick && IsCostly(requirement));
    return isSearched ? requirement.FindViolations(p, work) : peaks;
}

std::vector<ConstraintId>
Constraints::FindViolated(const Point& x, Work& work, bool isQuick) const
{
    const std::vector<double> p = Expand(x);
    // Sources are much alike, so only the worst of them counts in each octave.
    std::map<std::pair<Requirement::Role, int>, std::pair<double, ConstraintId>> worst;
    // A long search ends early, so x also chooses where it starts, and each source has its turn.
    const Work lastWork = work + LONG_SEARCH_WORK;
    const auto first = static_cast<uint64_t>(std::accumulate(x.begin(), x.end(), 0.0) * 0x1p48);
    for (size_t turn = 0; turn < requirements.size(); ++turn)
    {
        const auto index = static_cast<uint32_t>((first + turn) % requirements.size());
        const bool isLate = work > lastWork && !worst.empty();
        for (const Requirement::Peak& peak : FindPeaks(index, p, isQuick || isLate, work))
        {
            const auto distance = static_cast<uint32_t>(peak.distance);
            auto& [ratio, id] = worst[{requirements[index].role, std::ilogb(distance + 0.5)}];
            if (peak.ratio > ratio)
            {
                ratio = peak.ratio;
                id = {distance, index, peak.input};
            }
        }
    }
    std::vector<ConstraintId> ids;
    ids.reserve(worst.size());
    for (const auto& entry : worst)
    {
        ids.push_back(entry.second.second);
    }
    return ids;
}

std::pair<Finding, ConstraintId>
Constraints::Prove(const Point& x, Work mostWork, Work& work) const
{
    const std::vector<double> p = Expand(x);
    for (uint32_t index = 0; index < requirements.size(); ++index)
    {
        const Requirement& requirement = requirements[index];
        const auto [finding, peak] =
            requirement.Prove(p, mostWork * requirement.GetPatience(), work);
        if (finding != Finding::HOLDS)
        {
            return {finding, {static_cast<uint32_t>(peak.distance), index, peak.input}};
        }
    }
    return {Finding::HOLDS, {}};
}

bool
Constraints::IsBrokenAllOver(ConstraintId id, const Box& box, Work& work) const
{
    const Constraint& constraint = Get(id);
    work += 500 + 100 * constraint.diagram.nodes.size();
    return !constraint.diagram.HasNegativeLeaf() &&
           constraint.diagram.GetLeastLogarithm(box, constraint.total) >
               requirements[id.requirement].GetBound().EncloseLogarithm(id.distance).hi;
}

Work
Constraints::Tidy()
{
    if (m_bytes > MAX_BYTES)
    {
        m_built.clear();
        m_corners.clear();
        m_bytes = 0;
    }
    return std::exchange(m_buildWork, 0);
}

std::vector<double>
Constraints::Expand(const Point& x) const
{
    std::vector<double> p = x;
    p.resize(m_bits, x.back());
    return p;
}

} // namespace ns3::vdb
