// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-diagram.h"

#include "vdb-numbers.h"

#include <algorithm>
#include <cstring>

namespace ns3::vdb
{

namespace
{

/// The root's value, where `blend` gives that of a node that tests a bit.
template <typename Number, typename Blend>
Number
Fold(const Diagram& diagram, const Blend& blend)
{
    std::vector<Number> values;
    values.reserve(diagram.leaves.size() + diagram.nodes.size());
    for (const double count : diagram.leaves)
    {
        values.push_back(Number(count));
    }
    for (const Diagram::Node& node : diagram.nodes)
    {
        const Number& clear = values[node.clear];
        const Number& drawn = values[node.drawn];
        values.push_back(node.isSum ? clear + drawn : blend(node.bit, clear, drawn));
    }
    return values.back();
}

Wide
BlendWide(double p, const Wide& clear, const Wide& drawn)
{
    return Wide::Complement(p) * clear + Wide(p) * drawn;
}

} // namespace

double
Diagram::Evaluate(const Point& x) const
{
    return Fold<double>(*this, [&x](uint32_t bit, double clear, double drawn) {
        const double p = x[GetVariable(bit, x.size())];
        return (1 - p) * clear + p * drawn;
    });
}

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
        if (node.isSum)
        {
            values[id++] = values[node.clear] + values[node.drawn];
            continue;
        }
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
        reach[node.clear] += node.isSum ? here : (1 - p) * here;
        reach[node.drawn] += node.isSum ? here : p * here;
    }
}

Fraction
Diagram::EvaluateExactly(const Point& x, double total) const
{
    std::vector<std::pair<Dyadic, Dyadic>> weights;
    weights.reserve(x.size());
    for (const double p : x)
    {
        weights.emplace_back(Dyadic::Complement(p), Dyadic(p));
    }
    const auto blend = [&weights](uint32_t bit, const Dyadic& clear, const Dyadic& drawn) {
        const auto& [q, p] = weights[GetVariable(bit, weights.size())];
        return q * clear + p * drawn;
    };
    return Fold<Dyadic>(*this, blend).Divide(total);
}

Interval
Diagram::EncloseLogarithm(const Point& x, double total) const
{
    const auto blend = [&x](uint32_t bit, const Wide& clear, const Wide& drawn) {
        return BlendWide(x[GetVariable(bit, x.size())], clear, drawn);
    };
    return Fold<Wide>(*this, blend).EncloseLogarithm(total, GetError());
}

double
Diagram::GetLeastLogarithm(const Box& box, double total) const
{
    const auto blend = [&box](uint32_t bit, const Wide& clear, const Wide& drawn) {
        const Interval& p = box[GetVariable(bit, box.size())];
        return std::min(BlendWide(p.lo, clear, drawn), BlendWide(p.hi, clear, drawn));
    };
    return Fold<Wide>(*this, blend).EncloseLogarithm(total, GetError()).lo;
}

bool
Diagram::HasNegativeLeaf() const
{
    return *std::min_element(leaves.begin(), leaves.end()) < 0;
}

double
Diagram::GetError() const
{
    std::vector<uint32_t> roundings(leaves.size(), 2);
    for (const Node& node : nodes)
    {
        roundings.push_back(std::max(roundings[node.clear], roundings[node.drawn]) + 3);
    }
    return roundings.back() * ROUNDOFF;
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
        isPositive.push_back(node.isSum
                                 ? clear || drawn
                                 : (clear && drawn) || (clear && p.hi < 1) || (drawn && p.lo > 0));
    }
    return isPositive.back();
}

DiagramBuilder::Part
DiagramBuilder::AddLeaf(double count)
{
    const double number = count + 0.0; // Not -0, which has a pattern of its own
    uint64_t key = 0;
    std::memcpy(&key, &number, sizeof key);
    const Part index = m_leafByCount.Add(key, m_leaves.size());
    if (index == m_leaves.size())
    {
        m_leaves.push_back(number);
    }
    return LEAF + index;
}

DiagramBuilder::Part
DiagramBuilder::AddNode(uint32_t bit, Part clear, Part drawn)
{
    return clear == drawn ? clear : Add({static_cast<uint16_t>(bit), false, clear, drawn});
}

DiagramBuilder::Part
DiagramBuilder::AddSum(Part one, Part other)
{
    // Leaves have the higher numbers, so `other` is a leaf if either is.
    if (one > other)
    {
        std::swap(one, other);
    }
    if (other >= LEAF && m_leaves[other - LEAF] == 0)
    {
        return one;
    }
    if (one >= LEAF)
    {
        const double a = m_leaves[one - LEAF];
        const double b = m_leaves[other - LEAF];
        if ((a + b) - a == b && (a + b) - b == a)
        {
            return AddLeaf(a + b);
        }
    }
    const auto getBit = [this](Part part) {
        return part >= LEAF ? uint16_t{0} : m_nodes[part].bit;
    };
    return Add({std::max(getBit(one), getBit(other)), true, one, other});
}

DiagramBuilder::Part
DiagramBuilder::AddCapped(uint32_t bits, uint32_t allowed, Part leaf)
{
    if (allowed >= bits)
    {
        return leaf;
    }
    const uint64_t key = (uint64_t{leaf} << 32) | (allowed << 8) | bits;
    if (const Part known = m_cappedByKey.Find(key); known != Index::NONE)
    {
        return known;
    }
    const Part clear = AddCapped(bits - 1, allowed, leaf);
    const Part drawn = allowed > 0 ? AddCapped(bits - 1, allowed - 1, leaf) : AddLeaf(0);
    return m_cappedByKey.Add(key, AddNode(bits - 1, clear, drawn));
}

DiagramBuilder::Part
DiagramBuilder::Add(const Diagram::Node& node)
{
    const uint64_t kind = node.isSum ? 63 : node.bit;
    const uint64_t key = (kind << 58) | (uint64_t{node.clear} << 29) | node.drawn;
    const Part index = m_nodeByKey.Add(key, m_nodes.size());
    if (index == m_nodes.size())
    {
        m_nodes.push_back(node);
    }
    return index;
}

Diagram
DiagramBuilder::Finish(Part root) const
{
    if (root >= LEAF)
    {
        return {{m_leaves[root - LEAF]}, {}};
    }
    // Every part is used by a later one, so the root is the last with the highest bit.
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
        diagram.nodes[next[node.bit]] = {node.bit,
                                         node.isSum,
                                         getId(node.clear),
                                         getId(node.drawn)};
        ids.push_back(m_leaves.size() + next[node.bit]++);
    }
    return diagram;
}

} // namespace ns3::vdb
