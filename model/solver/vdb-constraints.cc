// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-constraints.h"

#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-names.h"

#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t MAX_BYTES = size_t{192} << 20;

/// How far inside a bound a local search aims, as a share of the smaller of F and 1 - F.
constexpr double MARGIN = 1e-9;

std::unique_ptr<Guarantee>
MakeGuarantee(const VdbProblem& problem)
{
    if (problem.guarantee == VdbGuarantee::WORST_CASE)
    {
        return MakeWorstCaseGuarantee(problem);
    }
    if (problem.format.GetBits() > MAX_LISTED_GUARANTEE_BITS)
    {
        Fail("the ",
             GetName(problem.guarantee),
             " guarantee is limited to ",
             MAX_LISTED_GUARANTEE_BITS,
             " bits, but the word has ",
             problem.format.GetBits(),
             "; worst-case takes up to ",
             VdbWordFormat::MAX_BITS);
    }
    return problem.guarantee == VdbGuarantee::SOURCE ? MakeSourceGuarantee(problem)
                                                     : MakePerDistanceGuarantee(problem);
}

size_t
CountDeciding(const Diagram& diagram, double total)
{
    const auto isDeciding = [&](const Diagram::Node& node) {
        return node.drawn < diagram.leaves.size() && diagram.leaves[node.drawn] == total;
    };
    return std::find_if_not(diagram.nodes.rbegin(), diagram.nodes.rend(), isDeciding) -
           diagram.nodes.rbegin();
}

Constraint
MakeConstraint(const Requirement& requirement, uint64_t distance)
{
    const auto traits = requirement.GetGuarantee().GetTraits();
    const Interval bound = requirement.GetBound().Enclose(distance);
    const double margin = MARGIN * std::min(bound.lo, 1 - bound.lo) + 4 * traits.error * bound.lo +
                          4 * UNDERFLOW_LOSS;
    Diagram diagram = requirement.GetGuarantee().MakeDiagram(distance);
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
    : m_bits(problem.format.GetBits())
{
    problem.Validate();
    if (!problem.bound.IsSet())
    {
        Fail("the problem has no bound");
    }
    m_requirements.emplace_back(MakeGuarantee(problem), problem.bound, m_bits);
    if (problem.safety.IsSet())
    {
        m_requirements.emplace_back(MakeWorstCaseGuarantee(problem), problem.safety, m_bits);
    }
}

const std::vector<Requirement>&
Constraints::GetRequirements() const
{
    return m_requirements;
}

bool
Constraints::IsMonotone() const
{
    return std::all_of(m_requirements.begin(), m_requirements.end(), [](const Requirement& each) {
        return each.GetGuarantee().GetTraits().isMonotone;
    });
}

std::vector<ConstraintId>
Constraints::GetFirst() const
{
    std::vector<ConstraintId> ids;
    for (size_t index = 0; index < m_requirements.size(); ++index)
    {
        const uint64_t below = m_requirements[index].GetGuarantee().GetTraits().isTail ? 1 : 0;
        for (uint32_t bit = m_bits; bit-- > 0;)
        {
            ids.push_back(2 * ((uint64_t{1} << bit) - below) + index);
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
    const Requirement& requirement = m_requirements[id % 2];
    Constraint constraint = MakeConstraint(requirement, id / 2);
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
    std::vector<ConstraintId> ids;
    for (size_t index = 0; index < m_requirements.size(); ++index)
    {
        for (const Requirement::Peak& peak : m_requirements[index].FindViolations(p, work))
        {
            ids.push_back(2 * peak.distance + index);
        }
    }
    return ids;
}

Finding
Constraints::Prove(const Point& x, Work mostWork, Work& work) const
{
    for (const Requirement& requirement : m_requirements)
    {
        const Finding finding = requirement.Prove(Expand(x), mostWork, work).finding;
        if (finding != Finding::HOLDS)
        {
            return finding;
        }
    }
    return Finding::HOLDS;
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
