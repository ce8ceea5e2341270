// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-relaxation.h"

#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using PerBit = std::array<double, VdbWordFormat::MAX_BITS>;

/// constant + sum of slopes[j] * s[lowest bit + j]. Slopes past `count` are zero.
struct Plane
{
    double constant;
    double size; ///< The sum of the coefficients' magnitudes
    uint32_t start;
    uint32_t count;
};

/// The planes of one diagram. Its memory is used again for the next.
class Planes
{
  public:
    void Build(const Diagram& diagram, const Box& box, const Point& reference)
    {
        m_lowest = diagram.nodes.empty() ? 0 : diagram.nodes.front().bit;
        m_middle.resize(box.size());
        for (size_t i = 0; i < box.size(); ++i)
        {
            m_middle[i] = (box[i].lo + box[i].hi) / 2;
        }
        const uint32_t end = diagram.nodes.empty() ? 0 : diagram.nodes.back().bit + 1;
        for (uint32_t bit = m_lowest; bit < end; ++bit)
        {
            const size_t i = GetVariable(bit, box.size());
            const size_t j = bit - m_lowest;
            m_lo[j] = box[i].lo;
            m_width[j] = GetWidth(box[i]);
            m_reference[j] = m_width[j] > 0 ? (reference[i] - box[i].lo) / m_width[j] : 0;
            m_curvature[j] = 0;
        }
        diagram.FindReach(m_middle, m_reach);
        m_planes.clear();
        m_used = 0;
        for (const double count : diagram.leaves)
        {
            m_planes.push_back({count, count, 0, 0});
        }
        for (const Diagram::Node& node : diagram.nodes)
        {
            Add(node);
        }
    }

    Cut GetCut(ConstraintId id, double ceiling) const
    {
        const Plane& root = m_planes.back();
        const size_t variables = m_middle.size();
        Cut cut{id,
                {Point(variables), AddUp(AddUp(ceiling, -root.constant), UNDERFLOW_LOSS)},
                Point(variables)};
        for (uint32_t j = 0; j < root.count; ++j)
        {
            const size_t i = GetVariable(m_lowest + j, variables);
            cut.row.slopes[i] = AddDown(cut.row.slopes[i], m_slopes[root.start + j]);
            cut.curvature[i] += m_curvature[j];
        }
        return cut;
    }

    Work GetWork() const
    {
        return 200 + 8 * m_planes.size() + 2 * m_used;
    }

  private:
    /// (1 - p) clear + p drawn, with p = lo + width * s, is the same blend at lo, plus s times
    /// width * (drawn - clear).
    void Add(const Diagram::Node& node)
    {
        const uint32_t own = node.bit - m_lowest;
        if (m_slopes.size() <= m_used + own)
        {
            m_slopes.resize(2 * (m_used + own + 1));
        }
        const Plane clear = m_planes[node.clear];
        const Plane drawn = m_planes[node.drawn];
        const double p = m_lo[own];
        const double q = 1 - p;
        const double width = m_width[own];
        const double at = m_reference[own];
        const double reach = m_reach[m_planes.size()];
        double* slopes = &m_slopes[m_used];
        double constant = q * clear.constant + p * drawn.constant;
        double ownSlope = width * (drawn.constant - clear.constant);
        const double ownSize = std::abs(ownSlope);
        double products = 0;
        double size = 0;
        for (uint32_t j = 0; j < own; ++j)
        {
            const double a = j < clear.count ? m_slopes[clear.start + j] : 0;
            const double b = j < drawn.count ? m_slopes[drawn.start + j] : 0;
            const double product = width * (b - a);
            // s t is at least 0 and s + t - 1, and at most s and t.
            const double both = at + m_reference[j] > 1 ? std::max(product, 0.0) : 0;
            const double negative = std::min(product, 0.0);
            const double toOwn = at < m_reference[j] ? negative : 0;
            constant -= both;
            ownSlope += both + toOwn;
            slopes[j] = q * a + p * b + (both + (negative - toOwn));
            size += std::abs(slopes[j]);
            products += std::abs(product);
            m_curvature[j] += reach * std::abs(product);
        }
        slopes[own] = ownSlope;
        m_curvature[own] += reach * products;
        // No term above is rounded more than own + 5 times, and a product enters at most thrice.
        const double terms = q * clear.size + p * drawn.size + ownSize + 3 * products;
        constant -= (own + 8) * ROUNDOFF * terms;
        m_planes.push_back(
            {constant, size + std::abs(ownSlope) + std::abs(constant), m_used, own + 1});
        m_used += own + 1;
    }

    uint32_t m_lowest{0}; ///< The arrays below start at this bit
    PerBit m_lo{};
    PerBit m_width{};
    PerBit m_reference{};
    PerBit m_curvature{};
    Point m_middle;
    std::vector<double> m_reach;
    std::vector<Plane> m_planes;
    std::vector<double> m_slopes;
    uint32_t m_used{0}; ///< Of m_slopes
};

} // namespace

Cut
Relax(const Constraints& constraints,
      ConstraintId id,
      const Box& box,
      const Point& reference,
      Work& work)
{
    thread_local Planes planes;
    const Constraint& constraint = constraints.Get(id);
    planes.Build(constraint.diagram, box, reference);
    work += planes.GetWork();
    return planes.GetCut(id, constraint.ceiling);
}

} // namespace ns3::vdb
