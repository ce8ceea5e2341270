// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"
#include "vdb-source-law.h"
#include "vdb-word-trie.h"

#include <cmath>

/// @file
/// The exact Pr(M > m) for a distribution of words and a polarity.

namespace ns3::vdb
{

namespace
{

class ListedProfile : public Profile
{
  public:
    explicit ListedProfile(std::vector<double> tail)
        : m_tail(std::move(tail))
    {
    }

    double GetMost(const Range& range, double /* enough */, Work& /* work */) override
    {
        return m_tail[range.first];
    }

  private:
    std::vector<double> m_tail;
};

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
 * The low bits of a trie's words. A trie has few nodes near its root, but nearly one for each word
 * further down. There a profile forgets the bits that it has sent instead, so that all the words
 * with one ending share a node.
 */
struct Endings
{
    struct Ending
    {
        uint32_t rest;
        double count;
    };

    Endings(const WordTrie& trie, uint32_t lowBits)
        : bits(lowBits),
          byNode(trie.GetLevel(bits).size()),
          levels(bits + 1)
    {
        for (uint32_t node = 0; node < byNode.size(); ++node)
        {
            Collect(trie, bits, node, 0, byNode[node]);
        }
        for (uint32_t level = 0; level <= bits; ++level)
        {
            const uint32_t half = (1U << level) / 2;
            for (uint32_t rest = 0; rest >> level == 0; ++rest)
            {
                levels[level].push_back(
                    {{rest < half ? rest : Index::NONE, rest < half ? Index::NONE : rest - half},
                     1});
            }
        }
    }

    static void Collect(const WordTrie& trie,
                        uint32_t level,
                        uint32_t node,
                        uint32_t above,
                        std::vector<Ending>& endings)
    {
        const WordTrie::Node& words = trie.GetLevel(level)[node];
        if (level == 0)
        {
            endings.push_back({above, words.count});
        }
        for (uint32_t digit = 0; level > 0 && digit < 2; ++digit)
        {
            if (words.children[digit] != Index::NONE)
            {
                Collect(trie, level - 1, words.children[digit], 2 * above + digit, endings);
            }
        }
    }

    uint32_t bits;
    std::vector<std::vector<Ending>> byNode;         ///< For the trie's level of that many bits
    std::vector<std::vector<WordTrie::Node>> levels; ///< With a node for each possible ending
};

/**
 * Sends the words from the top bit down to a range's level, which is all that the distances in it
 * have in common. Words that are still undecided there count as beyond the range. A search halves
 * ranges, so each figure costs one more bit of the words that were undecided in the last.
 */
class SparseProfile : public Profile
{
  public:
    SparseProfile(const WordTrie& trie,
                  const Endings& endings,
                  const Walk& walk,
                  const std::vector<double>& p)
        : m_trie(trie),
          m_endings(endings),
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
        bool isByEnding{false}; ///< The entries' nodes are not the trie's
    };

    Front& GetFront(uint64_t prefix, uint32_t level, Work& work)
    {
        Front& front = m_fronts[level][prefix % 2];
        if (front.prefix != prefix)
        {
            Front& above = GetFront(prefix / 2, level + 1, work);
            if (level < m_endings.bits && !above.isByEnding)
            {
                Regroup(above, work);
            }
            front.prefix = prefix;
            Send(above, level, front);
            work += 20 * m_walk.CountStates() + 16 * above.open.size();
        }
        return front;
    }

    void Regroup(Front& front, Work& work)
    {
        std::vector<double> masses(size_t{m_walk.CountStates()} << m_endings.bits);
        for (const Entry& entry : front.open)
        {
            double* byRest = &masses[size_t{entry.state} << m_endings.bits];
            for (const auto& [rest, count] : m_endings.byNode[entry.node])
            {
                byRest[rest] += entry.mass * count;
            }
            work += 10 + m_endings.byNode[entry.node].size();
        }
        front.open.clear();
        front.isByEnding = true;
        for (uint32_t cell = 0; cell < masses.size(); ++cell)
        {
            if (masses[cell] > 0)
            {
                const uint32_t state = cell >> m_endings.bits;
                front.open.push_back({cell - (state << m_endings.bits), state, masses[cell]});
            }
        }
        work += masses.size();
    }

    void Send(const Front& above, uint32_t bit, Front& front)
    {
        const uint32_t states = m_walk.CountStates();
        m_walk.ListMoves(bit, front.prefix << bit, false, m_moves);
        front.isByEnding = above.isByEnding;
        const auto& parents =
            above.isByEnding ? m_endings.levels[bit + 1] : m_trie.GetLevel(bit + 1);
        const auto& children = above.isByEnding ? m_endings.levels[bit] : m_trie.GetLevel(bit);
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
    const Endings& m_endings;
    const Walk& m_walk;
    std::array<std::vector<double>, 2> m_weights; ///< By whether a bit is drawn, and by bit
    Keeping<double> m_keeping;
    std::vector<std::array<Front, 2>> m_fronts; ///< By level and the prefix's last bit
    std::vector<Walk::Move> m_moves;            ///< By state, digit and draw
    std::vector<uint32_t> m_places;             ///< In a front being made, by node and state
};

/**
 * Counts, for each draw, the words that it moves by more than one distance. It decides the draw
 * from the top bit down, and follows only the words that the bits left could still tip either way.
 *
 * Unlike a trie's diagram, this one has no sums, so a relaxation sees the effects of different
 * words cancel. Under symmetric errors they mostly do, and the diagram is small, because a word
 * stays undecided under at most four draws of the bits so far.
 */
class Census
{
  public:
    /// Undecided words that are in one state and agree in the bits left.
    struct Entry
    {
        uint32_t rest;
        Walk::State state;
        double count;
    };

    /// The words, ordered by their bits from the lowest up, so that equal rests are neighbours.
    static std::vector<Entry> List(const Walk& walk, const VdbHistogram& source)
    {
        const ErrorRule& rule = walk.GetRule();
        std::vector<Entry> words;
        for (uint32_t word = 0; source.IsUniform() && word >> rule.GetBits() == 0; ++word)
        {
            words.push_back({word, walk.GetStart(), 1});
        }
        for (const auto& [value, count] : source.GetCounts())
        {
            words.push_back({rule.ToOffset(value), walk.GetStart(), static_cast<double>(count)});
        }
        std::sort(words.begin(), words.end(), [](const Entry& a, const Entry& b) {
            const uint32_t differing = a.rest ^ b.rest;
            return (b.rest & differing & (~differing + 1)) != 0;
        });
        return words;
    }

    Census(const Walk& walk, uint64_t distance)
        : m_rule(walk.GetRule()),
          m_open(m_rule.GetBits()),
          m_moves(m_rule.GetBits())
    {
        for (uint32_t bit = 0; bit < m_rule.GetBits(); ++bit)
        {
            walk.ListMoves(bit, distance, true, m_moves[bit]);
        }
    }

    Diagram Make(const std::vector<Entry>& words)
    {
        return m_builder.Finish(Add(words, m_rule.GetBits(), m_rule.GetMaxFlips(), 0));
    }

  private:
    using Part = DiagramBuilder::Part;

    Part Add(const std::vector<Entry>& open, uint32_t bitsLeft, uint32_t allowed, double beyond)
    {
        if (open.empty())
        {
            return m_builder.AddCapped(bitsLeft, allowed, m_builder.AddLeaf(beyond));
        }
        const uint32_t bit = bitsLeft - 1;
        const Part clear = Add(m_open[bit], bit, allowed, beyond + Send(open, bit, 0));
        const Part drawn = allowed > 0
                               ? Add(m_open[bit], bit, allowed - 1, beyond + Send(open, bit, 1))
                               : m_builder.AddLeaf(0);
        return m_builder.AddNode(bit, clear, drawn);
    }

    /// Fills m_open[bit]. Returns the words that are now sure to be beyond the distance.
    double Send(const std::vector<Entry>& above, uint32_t bit, uint32_t drawn)
    {
        // This is much of a search's time, so it writes in place.
        std::vector<Entry>& open = m_open[bit];
        open.resize(above.size());
        Entry* const first = open.data();
        Entry* end = first;
        const Walk::Move* moves = m_moves[bit].data() + drawn;
        double beyond = 0;
        for (const Entry& entry : above)
        {
            const Walk::Move move = moves[4 * entry.state + 2 * (entry.rest >> bit)];
            if (move.fate != Walk::Fate::OPEN)
            {
                beyond += move.fate == Walk::Fate::BEYOND ? entry.count : 0;
                continue;
            }
            const uint32_t rest = entry.rest & ((1U << bit) - 1);
            Entry* same = end;
            while (same != first && same[-1].rest == rest && same[-1].state != move.state)
            {
                --same;
            }
            if (same != first && same[-1].rest == rest)
            {
                same[-1].count += entry.count;
                continue;
            }
            end->rest = rest;
            end->state = move.state;
            end->count = entry.count;
            ++end;
        }
        open.resize(end - first);
        return beyond;
    }

    const ErrorRule& m_rule;
    std::vector<std::vector<Entry>> m_open;       ///< By the number of bits left
    std::vector<std::vector<Walk::Move>> m_moves; ///< By bit
    DiagramBuilder m_builder;
};

class SourceGuarantee : public Guarantee
{
  public:
    SourceGuarantee(const VdbProblem& problem, const VdbHistogram& source, bool isListed)
        : m_walk(problem)
    {
        const ErrorRule& rule = m_walk.GetRule();
        const uint32_t bits = rule.GetBits();
        if (isListed || (rule.GetDirection() == 0 && !source.IsUniform()))
        {
            m_words = Census::List(m_walk, source);
        }
        if (isListed)
        {
            const Work layers = (std::min(rule.GetMaxFlips(), bits - rule.GetMaxFlips()) + 1) *
                                (problem.polarity == VdbPolarity::OPEN_DRAIN ? 2 : 1);
            // The tail adds one rounding for each distance to those of the law.
            m_traits = {true,
                        m_law.emplace(problem, source).total,
                        (16 * bits + (2U << bits)) * ROUNDOFF,
                        layers * bits * (100 + (3U << bits))};
            return;
        }
        const size_t nodes = m_trie.emplace(rule, source).CountNodes();
        const int wordBits = std::ilogb(static_cast<double>(source.GetCounts().size() + 1));
        const uint32_t lowBits = m_endings.emplace(*m_trie, std::min<int>(bits / 2, wordBits)).bits;
        // On its way a term joins one sum at each level, of at most four terms for each entry
        // there, and one more where it is regrouped.
        const size_t roundings =
            4 * (2 * nodes + (2U << lowBits)) * m_walk.CountStates() + 8 * bits + 16;
        m_traits = {true,
                    m_trie->GetTotal(),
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
        return m_trie && m_words.empty() ? m_trie->MakeDiagram(m_walk, distance)
                                         : Census(m_walk, distance).Make(m_words);
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        if (m_trie)
        {
            return std::make_unique<SparseProfile>(*m_trie, m_endings.value(), m_walk, p);
        }
        return std::make_unique<ListedProfile>(ToTail(m_law.value().GetLaw(p)));
    }

  private:
    Walk m_walk;
    std::optional<SourceLaw> m_law;
    std::optional<WordTrie> m_trie; ///< Where there is no m_law
    std::optional<Endings> m_endings;
    std::vector<Census::Entry> m_words; ///< Empty if the trie makes the diagrams
    Traits m_traits{};
};

} // namespace

std::unique_ptr<Guarantee>
MakeSourceGuarantee(const VdbProblem& problem, const VdbHistogram& source, bool isListed)
{
    return std::make_unique<SourceGuarantee>(problem, source, isListed);
}

} // namespace ns3::vdb
