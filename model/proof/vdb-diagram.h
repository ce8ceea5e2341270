// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DIAGRAM_H
#define VDB_DIAGRAM_H

#include "vdb-box.h"

#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::vdb
{

struct Fraction;

/**
 * The probability in one constraint, as an ordered decision diagram over the drawn bits.
 *
 * A leaf is worth a whole number, which is negative only in a moment of the deviation. A node is
 * worth (1 - p) * clear + p * drawn, or, if it is a sum, clear + drawn. Leaves are numbered first,
 * then nodes from the lowest bit up, so children precede their parents and the root is last.
 */
struct Diagram
{
    struct Node
    {
        uint16_t bit; ///< For a sum, the highest bit that its children test
        bool isSum;
        uint32_t clear;
        uint32_t drawn;
    };

    std::vector<double> leaves;
    std::vector<Node> nodes;

    /// The root's value at x. It is not rigorous.
    double Evaluate(const Point& x) const;

    /// The root's value at x, and in `gradient` its derivatives. Neither is rigorous.
    double Differentiate(const Point& x, Point& gradient) const;

    /// Sets `reach` to how much each leaf and node counts towards the root's value at x.
    void FindReach(const Point& x, std::vector<double>& reach) const;

    /// The root's value at x, divided by `total`, exactly.
    Fraction EvaluateExactly(const Point& x, double total) const;

    /// Encloses the logarithm of the root's value at x, divided by `total`, however small it is.
    /// No leaf may be negative.
    Interval EncloseLogarithm(const Point& x, double total) const;

    /// A number that this logarithm is not under anywhere in the box.
    double GetLeastLogarithm(const Box& box, double total) const;

    /// Whether a leaf is negative.
    bool HasNegativeLeaf() const;

    /// The most that a term of the root's value is rounded, relative to its size.
    double GetError() const;

    /// Whether the root is proved to be above zero all over the box. No leaf may be negative.
    bool IsPositive(const Box& box) const;
};

/// A map from keys to numbers, in one array. Diagrams are built several times faster with it than
/// with std::unordered_map, which allocates each entry.
class Index
{
  public:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// The number for a key, or NONE.
    uint32_t Find(uint64_t key) const
    {
        return m_slots[Locate(key)].number;
    }

    /// The number for a key, which becomes `number` if the key is new.
    uint32_t Add(uint64_t key, size_t number)
    {
        Slot& slot = m_slots[Locate(key)];
        if (slot.number != NONE)
        {
            return slot.number;
        }
        slot = {key, static_cast<uint32_t>(number)};
        if (2 * ++m_size > m_slots.size())
        {
            Grow();
        }
        return static_cast<uint32_t>(number);
    }

  private:
    struct Slot
    {
        uint64_t key{0};
        uint32_t number{NONE};
    };

    size_t Locate(uint64_t key) const
    {
        const size_t mask = m_slots.size() - 1;
        // The multiplier is 2^64 divided by the golden ratio.
        size_t at = (((key ^ (key >> 32)) * 0x9e3779b97f4a7c15) >> 32) & mask;
        while (m_slots[at].number != NONE && m_slots[at].key != key)
        {
            at = (at + 1) & mask;
        }
        return at;
    }

    void Grow()
    {
        for (const Slot& slot : std::exchange(m_slots, std::vector<Slot>(2 * m_slots.size())))
        {
            if (slot.number != NONE)
            {
                m_slots[Locate(slot.key)] = slot;
            }
        }
    }

    std::vector<Slot> m_slots{std::vector<Slot>(64)};
    size_t m_size{0};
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
    Part AddSum(Part one, Part other);
    /// The leaf if at most `allowed` of the lowest `bits` bits are drawn, and otherwise 0.
    Part AddCapped(uint32_t bits, uint32_t allowed, Part leaf);

    /// The diagram of `root`, which must lead to every node that was added.
    Diagram Finish(Part root) const;

  private:
    static constexpr Part LEAF = Part{1} << 28; ///< Marks an index into m_leaves

    Part Add(const Diagram::Node& node);

    std::vector<double> m_leaves;
    std::vector<Diagram::Node> m_nodes;
    Index m_leafByCount;
    Index m_nodeByKey;
    Index m_cappedByKey;
};

} // namespace ns3::vdb

#endif // VDB_DIAGRAM_H
