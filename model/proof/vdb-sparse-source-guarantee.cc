// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"
#include "vdb-word-trie.h"

/// @file
/// The exact Pr(M > m) for a distribution of words and a polarity, from the words that occur.

namespace ns3::vdb
{

namespace
{

std::vector<double>
GetComplements(std::vector<double> p)
{
    for (double& each : p)
    {
        each = 1 - each;
    }
    return p;
}

/**
 * Sends the words from the top bit down to a range's level, which is all that the distances in it
 * have in common. Words that are still undecided there count as beyond the range. A search halves
 * ranges, so each figure costs one more bit of the words that were undecided in the last.
 */
class SparseProfile : public Profile
{
  public:
    SparseProfile(const WordTrie& trie, const Walk& walk, const std::vector<double>& p)
        : m_trie(trie),
          m_walk(walk),
          m_weights{GetComplements(p), p},
          m_keeping(walk, m_weights[0], p),
          m_fronts(p.size() + 1)
    {
        m_fronts.back()[0] = {0, 0, 1, {{0, walk.GetStart(), 1}}};
    }

    double GetMost(const Range& range, double /* enough */, Work& work) override
    {
        return GetFront(range.first >> range.level, range.level, work).most;
    }

  private:
    /// The probability that each word of a node is in a state.
    struct Entry
    {
        uint32_t node;
        Walk::State state;
        double mass;
    };

    /// The words at one level, for the distances that begin with `prefix`.
    struct Front
    {
        uint64_t prefix{UINT64_MAX};
        double beyond{0}; ///< The mean number of words that are sure to be beyond them
        double most{0};
        std::vector<Entry> open;
    };

    const Front& GetFront(uint64_t prefix, uint32_t level, Work& work)
    {
        Front& front = m_fronts[level][prefix % 2];
        if (front.prefix != prefix)
        {
            const Front& above = GetFront(prefix / 2, level + 1, work);
            front.prefix = prefix;
            Send(above, level, front);
            work += 20 * m_walk.CountStates() + 16 * above.open.size();
        }
        return front;
    }

    void Send(const Front& above, uint32_t bit, Front& front)
    {
        const uint32_t states = m_walk.CountStates();
        m_moves.clear();
        for (uint32_t event = 0; event < 4 * states; ++event)
        {
            m_moves.push_back(m_walk.Step(event / 4,
                                          bit,
                                          (event & 2) != 0,
                                          event % 2 == 1,
                                          front.prefix << bit,
                                          false));
        }
        const std::vector<WordTrie::Node>& parents = m_trie.GetLevel(bit + 1);
        const std::vector<WordTrie::Node>& children = m_trie.GetLevel(bit);
        m_places.resize(std::max(m_places.size(), children.size() * states), Index::NONE);
        front.open.clear();
        double beyond = 0;
        for (const Entry& entry : above.open)
        {
            for (uint32_t event = 0; event < 4; ++event)
            {
                const uint32_t child = parents[entry.node].children[event / 2];
                const Walk::Move& move = m_moves[4 * entry.state + event];
                const double mass = entry.mass * m_weights[event % 2][bit];
                if (child == Index::NONE || mass == 0 || move.fate == Walk::Fate::WITHIN)
                {
                    continue;
                }
                if (move.fate == Walk::Fate::BEYOND)
                {
                    beyond += mass * m_keeping.Get(move.state, bit) * children[child].count;
                    continue;
                }
                uint32_t& place = m_places[size_t{child} * states + move.state];
                if (place == Index::NONE)
                {
                    place = front.open.size();
                    front.open.push_back({child, move.state, 0});
                }
                front.open[place].mass += mass;
            }
        }
        double open = 0;
        for (const Entry& entry : front.open)
        {
            open += entry.mass * m_keeping.Get(entry.state, bit) * children[entry.node].count;
            m_places[size_t{entry.node} * states + entry.state] = Index::NONE;
        }
        front.beyond = above.beyond + beyond;
        front.most = (front.beyond + open) / m_trie.GetTotal();
    }

    const WordTrie& m_trie;
    const Walk& m_walk;
    std::array<std::vector<double>, 2> m_weights; ///< By whether a bit is drawn, and by bit
    Keeping<double> m_keeping;
    std::vector<std::array<Front, 2>> m_fronts; ///< By level and the prefix's last bit
    std::vector<Walk::Move> m_moves;            ///< By state, digit and draw
    std::vector<uint32_t> m_places;             ///< In a front being made, by node and state
};

class SparseSourceGuarantee : public Guarantee
{
  public:
    SparseSourceGuarantee(const VdbProblem& problem, const VdbHistogram& source)
        : m_walk(problem),
          m_trie(m_walk.GetRule(), source)
    {
        const ErrorRule& rule = m_walk.GetRule();
        const size_t nodes = m_trie.CountNodes();
        // On its way a term joins one sum at each level, of at most four terms for each entry
        // there.
        const size_t roundings = 4 * nodes * m_walk.CountStates() + 8 * rule.GetBits() + 16;
        m_traits = {true,
                    m_trie.GetTotal(),
                    roundings * ROUNDOFF,
                    2000 + nodes,
                    false,
                    4 + nodes * m_walk.CountStates() / 2000};
    }

    Traits GetTraits() const override
    {
        return m_traits;
    }

    Diagram MakeDiagram(uint64_t distance, uint32_t /* input */) const override
    {
        return m_trie.MakeDiagram(m_walk, distance);
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        return std::make_unique<SparseProfile>(m_trie, m_walk, p);
    }

  private:
    Walk m_walk;
    WordTrie m_trie;
    Traits m_traits{};
};

} // namespace

std::unique_ptr<Guarantee>
MakeSparseSourceGuarantee(const VdbProblem& problem, const VdbHistogram& source)
{
    return std::make_unique<SparseSourceGuarantee>(problem, source);
}

} // namespace ns3::vdb
