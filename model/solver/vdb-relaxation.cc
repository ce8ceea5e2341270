// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-cut.h"

#include <array>
#include <cmath>
#include <numeric>

/// @file
/// Makes the cuts that put planes under a diagram.

namespace ns3::vdb
{

namespace
{

/// A tangent's own slack falls with more cuts rather than with splitting, so it counts for little.
constexpr double TANGENT_BLAME = 0.005;

/// The farthest apart that a tangent takes the logarithms of two children to be.
constexpr double MOST_RISE = 40;

/// Far more than one node of a logarithm loses to rounding, as a share of the sizes of its terms.
constexpr double LOG_ROUNDING = 1e-12;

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
    /// Builds the planes of the first `nodes` nodes, or of their logarithms.
    void Build(const Diagram& diagram,
               size_t nodes,
               const Box& box,
               const Point& reference,
               bool isLogarithm = false)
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
            const double value =
                !isLogarithm ? count : (count > 0 ? EncloseLog(count).lo : -INFINITE);
            m_planes.push_back({value, std::abs(value), 0, 0});
        }
        for (size_t index = 0; index < nodes; ++index)
        {
            const Diagram::Node& node = diagram.nodes[index];
            const size_t count = node.bit - m_lowest + 1;
            if (m_slopes.size() < m_used + count)
            {
                m_slopes.resize(2 * (m_used + count));
            }
            const size_t own = count - 1;
            if (isLogarithm)
            {
                AddLogarithm(node, box[node.bit]);
                continue;
            }
            node.isSum ? AddSum(node) : Add(node, m_lo[own], m_width[own]);
        }
    }

    /// The cut that keeps one leaf or node, the last built, under `ceiling`.
    Cut GetCut(ConstraintId id, size_t node, double ceiling) const
    {
        const Plane& plane = m_planes[node];
        const size_t variables = m_middle.size();
        Cut cut{id,
                {Point(variables), AddUp(AddUp(ceiling, -plane.constant), UNDERFLOW_LOSS)},
                Point(variables)};
        for (uint32_t j = 0; j < plane.count; ++j)
        {
            const size_t i = GetVariable(m_lowest + j, variables);
            cut.row.slopes[i] = AddDown(cut.row.slopes[i], m_slopes[plane.start + j]);
            cut.curvature[i] += m_curvature[j] / std::max(m_reach[node], UNDERFLOW_LOSS);
        }
        return cut;
    }

    Work GetWork() const
    {
        return 200 + 8 * m_planes.size() + 2 * m_used;
    }

  private:
    void AddSum(const Diagram::Node& node)
    {
        Plane longer = m_planes[node.clear];
        Plane shorter = m_planes[node.drawn];
        if (longer.count < shorter.count)
        {
            std::swap(longer, shorter);
        }
        for (uint32_t j = 0; j < longer.count; ++j)
        {
            m_slopes[m_used + j] =
                m_slopes[longer.start + j] + (j < shorter.count ? m_slopes[shorter.start + j] : 0);
        }
        const double size = longer.size + shorter.size;
        const double constant = longer.constant + shorter.constant - 4 * ROUNDOFF * size;
        m_planes.push_back({constant, size * (1 + 8 * ROUNDOFF), m_used, longer.count});
        m_used += longer.count;
    }

    /**
     * A node's logarithm is concave in its own p, and so above the chord between the ends of the
     * range. At each end it is convex in the logarithms of the children, and so above a tangent,
     * which is a blend of them plus a constant. Where it may be zero, the plane is -INFINITE.
     */
    void AddLogarithm(Diagram::Node node, const Interval& range)
    {
        const double clear = GetAtReference(m_planes[node.clear]);
        const double drawn = GetAtReference(m_planes[node.drawn]);
        const double rise = std::clamp(drawn - clear, -MOST_RISE, MOST_RISE);
        const bool isBlend = clear > -INFINITE && drawn > -INFINITE;
        const double ifClear = clear > -INFINITE ? 1 : 0;
        const double ifDrawn = isBlend ? EncloseExp(rise).lo : (drawn > -INFINITE ? 1 : 0);
        std::array<double, 2> shares{};
        std::array<double, 2> constants{};
        for (const size_t end : {0, 1})
        {
            const double p = end == 0 ? range.lo : range.hi;
            const double sum = (1 - p) * ifClear + p * ifDrawn;
            if (sum < TINY)
            {
                m_planes.push_back({-INFINITE, 0, 0, 0});
                return;
            }
            shares[end] = p * ifDrawn / sum;
            constants[end] = EncloseLog(sum).lo - (isBlend ? shares[end] * rise : 0);
        }
        node.clear = clear > -INFINITE ? node.clear : node.drawn;
        node.drawn = drawn > -INFINITE ? node.drawn : node.clear;
        const double sizes = MOST_RISE + m_planes[node.clear].size + m_planes[node.drawn].size +
                             std::abs(constants[0]) + std::abs(constants[1]);
        Add(node, shares[0], shares[1] - shares[0]);
        Plane& plane = m_planes.back();
        plane.constant += constants[0] - LOG_ROUNDING * sizes;
        m_slopes[m_used - 1] += constants[1] - constants[0];
        plane.size += 2 * (std::abs(constants[0]) + std::abs(constants[1])) + LOG_ROUNDING * sizes;
    }

    double GetAtReference(const Plane& plane) const
    {
        const double* slopes = m_slopes.data() + plane.start;
        return std::inner_product(slopes,
                                  slopes + plane.count,
                                  m_reference.begin(),
                                  plane.constant);
    }

    /// The blend of the children in which `drawn` has the share p + width * s. It is the blend at
    /// p, plus s times width * (drawn - clear).
    void Add(const Diagram::Node& node, double p, double width)
    {
        const uint32_t own = node.bit - m_lowest;
        const Plane clear = m_planes[node.clear];
        const Plane drawn = m_planes[node.drawn];
        const double q = 1 - p;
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

/// Divides the cut rest <= total by its slack at the reference. Returns the factor.
double
Normalise(const Constraint& constraint, const Box& box, const Point& reference, Cut& cut)
{
    double slack = cut.row.room;
    for (size_t i = 0; i < box.size(); ++i)
    {
        const double width = GetWidth(box[i]);
        slack -= width > 0 ? cut.row.slopes[i] * (reference[i] - box[i].lo) / width : 0;
    }
    const double weight = 1 / std::clamp(slack, constraint.GetLeastWithin(), constraint.total);
    cut.row.room = MulUp(weight, cut.row.room);
    for (size_t i = 0; i < box.size(); ++i)
    {
        cut.row.slopes[i] = MulDown(weight, cut.row.slopes[i]);
        cut.curvature[i] *= weight;
    }
    return weight;
}

/**
 * With deciding bits the constraint reads (total - rest) * product of (1 - p) >= total - F, which
 * is convex in the factors. This turns the cut rest <= total into its tangent at the reference,
 * by the inequality of the arithmetic and geometric means, which loses nothing on a wide box.
 */
void
MakeTangent(const Constraint& constraint, const Box& box, const Point& reference, Cut& cut)
{
    const double least = constraint.GetLeastWithin();
    double product = MulDown(least, Normalise(constraint, box, reference, cut));
    const auto& nodes = constraint.diagram.nodes;
    for (size_t index = nodes.size() - constraint.deciding; index < nodes.size(); ++index)
    {
        const size_t i = GetVariable(nodes[index].bit, box.size());
        const double weight = 1 / std::max(1 - reference[i], least / constraint.total);
        const double slope = MulDown(weight, GetWidth(box[i]));
        product = MulDown(product, weight);
        cut.row.slopes[i] = AddDown(cut.row.slopes[i], slope);
        cut.row.room = AddUp(cut.row.room, MulUp(weight, AddUp(1, -box[i].lo)));
        cut.curvature[i] += TANGENT_BLAME * slope * slope;
    }
    const auto factors = static_cast<double>(constraint.deciding + 1);
    const double mean = EncloseExp(DivDown(EncloseLog(product).lo, factors)).lo;
    cut.row.room = AddUp(cut.row.room, -MulDown(factors, mean));
}

/// The cut for a constraint with no deciding bits; otherwise for rest <= total.
Cut
RelaxRest(const Constraint& constraint,
          ConstraintId id,
          const Box& box,
          const Point& reference,
          Work& work)
{
    thread_local Planes planes;
    const Diagram& diagram = constraint.diagram;
    const size_t below = diagram.nodes.size() - constraint.deciding;
    planes.Build(diagram, below, box, reference);
    work += planes.GetWork();
    return constraint.deciding == 0
               ? planes.GetCut(id, diagram.leaves.size() + below - 1, constraint.ceiling)
               : planes.GetCut(id, diagram.nodes[below].clear, constraint.total);
}

} // namespace

Cut
Relax(const Constraints& constraints,
      ConstraintId id,
      const Box& box,
      const Point& reference,
      Work& work)
{
    const Constraint& constraint = constraints.Get(id);
    Cut cut = RelaxRest(constraint, id, box, reference, work);
    if (constraint.deciding > 0)
    {
        MakeTangent(constraint, box, reference, cut);
        work += 200;
    }
    return cut;
}

std::optional<Cut>
RelaxLogarithm(const Constraints& constraints,
               ConstraintId id,
               const Box& box,
               const Point& reference,
               Work& work)
{
    thread_local Planes planes;
    const Constraint& constraint = constraints.Get(id);
    const Diagram& diagram = constraint.diagram;
    planes.Build(diagram, diagram.nodes.size(), box, reference, true);
    work += planes.GetWork() + 60 * diagram.nodes.size();
    const double ceiling = EncloseLog(std::max(constraint.ceiling, TINY)).hi;
    Cut cut = planes.GetCut(id, diagram.leaves.size() + diagram.nodes.size() - 1, ceiling);
    // The chord of the logarithm of a linear factor sags by about an eighth of its rise squared.
    for (size_t i = 0; i < box.size(); ++i)
    {
        cut.curvature[i] = cut.row.slopes[i] * cut.row.slopes[i];
    }
    return cut.row.room < INFINITE ? std::optional(std::move(cut)) : std::nullopt;
}

Cut
RelaxWithBend(const Constraints& constraints,
              ConstraintId id,
              const Box& box,
              const Point& reference,
              const Point& anchor,
              Work& work)
{
    const Constraint& constraint = constraints.Get(id);
    Cut cut = RelaxRest(constraint, id, box, reference, work);
    if (constraint.deciding == 0)
    {
        return cut;
    }
    // The logarithms of the factors add up to at least that of total - F, and log x <= x - 1.
    const double least = constraint.GetLeastWithin();
    const double weight = Normalise(constraint, box, reference, cut);
    cut.row.room = AddUp(AddUp(cut.row.room, -1), -EncloseLog(MulDown(least, weight)).lo);
    const auto& nodes = constraint.diagram.nodes;
    for (size_t index = nodes.size() - constraint.deciding; index < nodes.size(); ++index)
    {
        const Factor factor{GetVariable(nodes[index].bit, box.size()), -1, 0};
        AddLogarithm(factor, std::max(factor.Evaluate(anchor), least / constraint.total), box, cut);
    }
    for (size_t i = 0; i < box.size(); ++i)
    {
        cut.curvature[i] += TANGENT_BLAME * cut.bend.squares[i];
    }
    work += 300 + 60 * constraint.deciding;
    return cut;
}

} // namespace ns3::vdb
