// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-diagram.h"

#include "../base/vdb-fraction.h"

#include <algorithm>

namespace ns3::vdb
{

double
Diagram::Differentiate(const Point& x, Point& gradient) const
{
    thread_local std::vector<double> scratch[2];
    auto& [values, reach] = scratch;
    FindReach(x, reach);
    values.resize(reach.size());
    std::copy(leaves.begin(), leaves.end(), values.begin());
    gradient.assign(x.size(), 0);
    size_t id = leaves.size();
    for (const Node& node : nodes)
    {
        const size_t variable = GetVariable(node.bit, x.size());
        const double p = x[variable];
        gradient[variable] += reach[id] * (values[node.drawn] - values[node.clear]);
        values[id++] = (1 - p) * values[node.clear] + p * values[node.drawn];
    }
    return values.back();
}

void
Diagram::FindReach(const Point& x, std::vector<double>& reach) const
{
    reach.assign(leaves.size() + nodes.size(), 0);
    reach.back() = 1;
    for (size_t index = nodes.size(); index-- > 0;)
    {
        const Node& node = nodes[index];
        const double p = x[GetVariable(node.bit, x.size())];
        const double here = reach[leaves.size() + index];
        reach[node.clear] += (1 - p) * here;
        reach[node.drawn] += p * here;
    }
}

Fraction
Diagram::EvaluateExactly(const Point& x) const
{
    struct Dyadic
    {
        BigInt mantissa;
        uint32_t places; // Binary digits after the point
    };

    std::vector<Fraction> exact;
    std::transform(x.begin(), x.end(), std::back_inserter(exact), Fraction::FromDouble);
    std::vector<Dyadic> values;
    values.reserve(leaves.size() + nodes.size());
    for (const double count : leaves)
    {
        values.push_back({static_cast<uint64_t>(count), 0});
    }
    for (const Node& node : nodes)
    {
        const Fraction& p = exact[GetVariable(node.bit, x.size())];
        const Dyadic& clear = values[node.clear];
        const Dyadic& drawn = values[node.drawn];
        const uint32_t places = std::max(clear.places, drawn.places);
        values.push_back(
            {((p.denominator - p.numerator) * clear.mantissa << (places - clear.places)) +
                 (p.numerator * drawn.mantissa << (places - drawn.places)),
             places + static_cast<uint32_t>(msb(p.denominator))});
    }
    return {values.back().mantissa, BigInt(1) << values.back().places};
}

bool
Diagram::IsPositive(const Box& box) const
{
    std::vector<bool> isPositive;
    isPositive.reserve(leaves.size() + nodes.size());
    for (const double count : leaves)
    {
        isPositive.push_back(count > 0);
    }
    for (const Node& node : nodes)
    {
        const Interval& p = box[GetVariable(node.bit, box.size())];
        const bool clear = isPositive[node.clear];
        const bool drawn = isPositive[node.drawn];
        isPositive.push_back((clear && drawn) || (clear && p.hi < 1) || (drawn && p.lo > 0));
    }
    return isPositive.back();
}

DiagramBuilder::Part
DiagramBuilder::AddLeaf(double count)
{
    const auto [entry, isNew] =
        m_leafByCount.try_emplace(static_cast<uint64_t>(count), LEAF + m_leaves.size());
    if (isNew)
    {
        m_leaves.push_back(count);
    }
    return entry->second;
}

DiagramBuilder::Part
DiagramBuilder::AddNode(uint32_t bit, Part clear, Part drawn)
{
    if (clear == drawn)
    {
        return clear;
    }
    const uint64_t key = (uint64_t{bit} << 58) | (uint64_t{clear} << 29) | drawn;
    const auto [entry, isNew] = m_nodeByKey.try_emplace(key, m_nodes.size());
    if (isNew)
    {
        m_nodes.push_back({bit, clear, drawn});
    }
    return entry->second;
}

Diagram
DiagramBuilder::Finish(Part root) const
{
    if (root >= LEAF)
    {
        return {{m_leaves[root - LEAF]}, {}};
    }
    // Every part is used by a later one, so the root alone has the highest bit.
    std::vector<uint32_t> next(m_nodes[root].bit + 2, 0);
    for (const Diagram::Node& node : m_nodes)
    {
        ++next[node.bit + 1];
    }
    for (size_t bit = 1; bit < next.size(); ++bit)
    {
        next[bit] += next[bit - 1];
    }
    Diagram diagram{m_leaves, m_nodes};
    std::vector<uint32_t> ids;
    ids.reserve(m_nodes.size());
    const auto getId = [&ids](Part part) { return part >= LEAF ? part - LEAF : ids[part]; };
    for (const Diagram::Node& node : m_nodes)
    {
        diagram.nodes[next[node.bit]] = {node.bit, getId(node.clear), getId(node.drawn)};
        ids.push_back(m_leaves.size() + next[node.bit]++);
    }
    return diagram;
}

} // namespace ns3::vdb
