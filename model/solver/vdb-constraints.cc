// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-constraints.h"

#include "../table/vdb-bound-form.h"
#include "vdb-solver.h"

#include <cmath>
#include <map>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t MAX_BYTES = size_t{192} << 20;

/// How far inside a bound a local search aims, as a share of the smaller of F and 1 - F.
constexpr double MARGIN = 1e-9;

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
    const auto traits = requirement.GetGuarantee().GetTraits();
    const Interval bound = requirement.GetBound().Enclose(id.distance);
    const double margin = MARGIN * std::min(bound.lo, 1 - bound.lo) + 4 * traits.error * bound.lo +
                          4 * UNDERFLOW_LOSS;
    Diagram diagram = requirement.GetGuarantee().MakeDiagram(id.distance, id.input);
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
    : m_bits(problem.format.GetBits()),
      m_isMonotone(VdbIsMonotone(problem)),
      m_requirements(MakeRequirements(problem))
{
}

const std::vector<Requirement>&
Constraints::GetRequirements() const
{
    return m_requirements;
}

bool
Constraints::IsMonotone() const
{
    return m_isMonotone;
}

std::vector<ConstraintId>
Constraints::GetFirst() const
{
    std::vector<ConstraintId> ids;
    for (uint32_t index = 0; index < m_requirements.size(); ++index)
    {
        const Requirement& requirement = m_requirements[index];
        const Guarantee& guarantee = requirement.GetGuarantee();
        if (requirement.GetSource() > 0)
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
    const Requirement& requirement = m_requirements[id.requirement];
    Constraint constraint = MakeConstraint(requirement, id);
    lock.lock();
    const auto [entry, isNew] = m_built.try_emplace(id, std::move(constraint));
    if (isNew)
    {
        const Diagram& diagram = entry->second.diagram;
        m_bytes += 200 + diagram.nodes.size() * sizeof(Diagram::Node) +
                   diagram.leaves.size() * sizeof(double);
        m_buildWork +=
            3000 + 200 * diagram.nodes.size() + requirement.GetGuarantee().GetTraits().effort / 2;
    }
    return entry->second;
}

std::vector<ConstraintId>
Constraints::FindViolated(const Point& x, Work& work) const
{
    const std::vector<double> p = Expand(x);
    // Sources are much alike, so only the worst of them counts in each octave.
    std::map<std::pair<Requirement::Role, int>, std::pair<double, ConstraintId>> worst;
    for (uint32_t index = 0; index < m_requirements.size(); ++index)
    {
        for (const Requirement::Peak& peak : m_requirements[index].FindViolations(p, work))
        {
            const auto distance = static_cast<uint32_t>(peak.distance);
            auto& [ratio, id] =
                worst[{m_requirements[index].GetRole(), std::ilogb(distance + 0.5)}];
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
    for (uint32_t index = 0; index < m_requirements.size(); ++index)
    {
        const Requirement& requirement = m_requirements[index];
        const auto [finding, peak] =
            requirement.Prove(p, mostWork * requirement.GetPatience(), work);
        if (finding != Finding::HOLDS)
        {
            return {finding, {static_cast<uint32_t>(peak.distance), index, peak.input}};
        }
    }
    return {Finding::HOLDS, {}};
}

Work
Constraints::Tidy()
{
    if (m_bytes > MAX_BYTES)
    {
        m_built.clear();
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
