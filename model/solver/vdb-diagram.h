// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DIAGRAM_H
#define VDB_DIAGRAM_H

#include "vdb-box.h"

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace ns3::vdb
{

struct Fraction;

/**
 * The probability in one constraint, as an ordered decision diagram over the drawn bits.
 *
 * A leaf is worth a whole number, and a node (1 - p) * clear + p * drawn. Leaves are numbered
 * first, then nodes from the lowest bit up, so children precede their parents and the root is last.
 */
struct Diagram
{
    struct Node
    {
        uint32_t bit;
        uint32_t clear;
        uint32_t drawn;
    };

    std::vector<double> leaves;
    std::vector<Node> nodes;

    /// The root's value at x, and in `gradient` its derivatives. Neither is rigorous.
    double Differentiate(const Point& x, Point& gradient) const;

    /// Sets `reach` to the probability at x that a draw passes through each leaf and node.
    void FindReach(const Point& x, std::vector<double>& reach) const;

    /// The root's value at x, exactly.
    Fraction EvaluateExactly(const Point& x) const;

    /// Whether the root is proved to be above zero all over the box.
    bool IsPositive(const Box& box) const;
};

/// Makes a diagram from the leaves up, sharing equal parts.
class DiagramBuilder
{
  public:
    /// A leaf or node under construction.
    using Part = uint32_t;

    Part AddLeaf(double count);
    /// Both children must test only lower bits.
    Part AddNode(uint32_t bit, Part clear, Part drawn);

    /// The diagram of all that `root` leads to.
    Diagram Finish(Part root) const;

  private:
    static constexpr Part LEAF = Part{1} << 28; ///< Marks an index into m_leaves

    std::vector<double> m_leaves;
    std::vector<Diagram::Node> m_nodes;
    std::unordered_map<uint64_t, Part> m_leafByCount;
    std::unordered_map<uint64_t, Part> m_nodeByKey;
};

} // namespace ns3::vdb

#endif // VDB_DIAGRAM_H
