// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-trie.h"

namespace ns3::vdb
{

namespace
{

/// Follows each node of a trie in each state that it can reach.
class TailBuilder
{
  public:
    using Part = DiagramBuilder::Part;

    TailBuilder(const WordTrie& trie, const Walk& walk, uint64_t distance)
        : m_trie(trie),
          m_walk(walk),
          m_distance(distance),
          m_zero(m_builder.AddLeaf(0))
    {
    }

    Diagram Make()
    {
        return m_builder.Finish(AddOpen(m_walk.GetRule().GetBits(), 0, m_walk.GetStart()));
    }

  private:
    Part AddOpen(uint32_t bitsLeft, uint32_t node, Walk::State state)
    {
        const uint64_t key = (uint64_t{node} << 32) | (state << 8) | bitsLeft;
        if (const Part known = m_open.Find(key); known != Index::NONE)
        {
            return known;
        }
        const uint32_t bit = bitsLeft - 1;
        std::array<Part, 2> clear{};
        std::array<Part, 2> drawn{};
        for (const uint32_t digit : {0U, 1U})
        {
            const uint32_t child = m_trie.GetLevel(bitsLeft)[node].children[digit];
            const auto follow = [&](bool isDrawn) {
                return Add(bit,
                           child,
                           m_walk.Step(state, bit, digit == 1, isDrawn, m_distance, true));
            };
            clear[digit] = child == Index::NONE ? m_zero : follow(false);
            drawn[digit] = child == Index::NONE ? m_zero : follow(true);
        }
        // Where both halves feel the draw, their effects may cancel. A relaxation sees that only
        // if they are added first.
        if (clear[0] != drawn[0] && clear[1] != drawn[1])
        {
            const Part bothClear = m_builder.AddSum(clear[0], clear[1]);
            const Part bothDrawn = m_builder.AddSum(drawn[0], drawn[1]);
            return m_open.Add(key, m_builder.AddNode(bit, bothClear, bothDrawn));
        }
        const Part low = m_builder.AddNode(bit, clear[0], drawn[0]);
        return m_open.Add(key, m_builder.AddSum(low, m_builder.AddNode(bit, clear[1], drawn[1])));
    }

    Part Add(uint32_t bitsLeft, uint32_t node, const Walk::Move& move)
    {
        if (move.fate == Walk::Fate::BEYOND)
        {
            const Part leaf = m_builder.AddLeaf(m_trie.GetLevel(bitsLeft)[node].count);
            return m_builder.AddCapped(bitsLeft, m_walk.GetAllowed(move.state, bitsLeft), leaf);
        }
        return move.fate == Walk::Fate::OPEN ? AddOpen(bitsLeft, node, move.state) : m_zero;
    }

    const WordTrie& m_trie;
    const Walk& m_walk;
    uint64_t m_distance;
    DiagramBuilder m_builder;
    Part m_zero;
    Index m_open;
};

} // namespace

WordTrie::WordTrie(const ErrorRule& rule, const VdbHistogram& source)
    : m_levels(rule.GetBits() + 1)
{
    if (source.IsUniform())
    {
        for (size_t level = 0; level < m_levels.size(); ++level)
        {
            m_levels[level].push_back({{0, 0}, static_cast<double>(uint64_t{1} << level)});
        }
        return;
    }
    std::vector<std::pair<uint32_t, uint64_t>> words;
    words.reserve(source.GetCounts().size());
    for (const auto& [value, count] : source.GetCounts())
    {
        words.emplace_back(rule.ToOffset(value), count);
    }
    Build(std::move(words));
}

WordTrie::WordTrie(uint32_t bits, uint32_t word)
    : m_levels(bits + 1)
{
    Build({{word, 1}});
}

void
WordTrie::Build(std::vector<std::pair<uint32_t, uint64_t>> words)
{
    std::sort(words.begin(), words.end());
    // From here on an entry is the bits of some words above a level, and their node there.
    Index leaves;
    for (auto& [word, number] : words)
    {
        const uint64_t count = std::exchange(number, leaves.Add(number, m_levels[0].size()));
        if (number == m_levels[0].size())
        {
            m_levels[0].push_back({{Index::NONE, Index::NONE}, static_cast<double>(count)});
        }
    }
    for (size_t level = 1; level < m_levels.size(); ++level)
    {
        Index known;
        size_t kept = 0;
        for (size_t next = 0; next < words.size();)
        {
            const uint32_t prefix = words[next].first / 2;
            Node node{{Index::NONE, Index::NONE}, 0};
            for (; next < words.size() && words[next].first / 2 == prefix; ++next)
            {
                node.children[words[next].first % 2] = words[next].second;
                node.count += m_levels[level - 1][words[next].second].count;
            }
            const uint64_t key = (uint64_t{node.children[0]} << 32) | node.children[1];
            const uint32_t number = known.Add(key, m_levels[level].size());
            if (number == m_levels[level].size())
            {
                m_levels[level].push_back(node);
            }
            words[kept++] = {prefix, number};
        }
        words.resize(kept);
    }
}

const std::vector<WordTrie::Node>&
WordTrie::GetLevel(uint32_t bitsLeft) const
{
    return m_levels[bitsLeft];
}

double
WordTrie::GetTotal() const
{
    return m_levels.back()[0].count;
}

size_t
WordTrie::CountNodes() const
{
    size_t nodes = 0;
    for (const std::vector<Node>& level : m_levels)
    {
        nodes += level.size();
    }
    return nodes;
}

Diagram
WordTrie::MakeDiagram(const Walk& walk, uint64_t distance) const
{
    return TailBuilder(*this, walk, distance).Make();
}

} // namespace ns3::vdb
