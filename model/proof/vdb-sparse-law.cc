// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The parts of a deviation's law that need no list of all distances, and so reach 32 bits.

#include "../table/vdb-error-rule.h"
#include "vdb-deviation-law.h"
#include "vdb-nested-law.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>

namespace ns3
{

namespace
{

/// A probability.
struct Mass
{
    double mass{0};

    void Add(const Mass& other, double weight, double /* shift */)
    {
        mass += weight * other.mass;
    }
};

/// A probability, with the moments of the deviation on it. They are taken about the mean, since
/// raw ones cancel where a high bit rises and all below it fall.
struct Moments
{
    double mass{0};
    double mean{0};
    double squares{0};

    void Add(const Moments& other, double weight, double shift)
    {
        const double added = weight * other.mass;
        if (added > 0)
        {
            const double otherMean = other.mean + shift;
            const double oldShare = mass / (mass + added);
            const double apart = otherMean - mean;
            squares += weight * other.squares + apart * apart * added * oldShare;
            mass += added;
            mean = oldShare * mean + added / mass * otherMean;
        }
    }
};

/// Sends words from the top bit down, through states that are the same for all words.
class Walk
{
  public:
    /// What to remember of a deviation that the bits below `bit` have yet to change, or nothing if
    /// the outcome is of no interest.
    using Remember = std::function<std::optional<int64_t>(int64_t deviation, uint32_t bit)>;

    Walk(const VdbTable& table, const Remember& remember)
    {
        const VdbProblem& problem = table.GetProblem();
        States states = {{{0, problem.GetMaxFlips(), false}, 0}};
        m_levels.resize(problem.format.GetBits());
        for (uint32_t bit = m_levels.size(); bit-- > 0;)
        {
            states = AddLevel(table, bit, states, remember);
        }
    }

    /// The cell of all that is remembered to the end, and whose draw is not discarded.
    template <typename Cell>
    Cell Send(const std::vector<std::pair<uint32_t, double>>& shareByWord) const
    {
        constexpr size_t WORDS_AT_ONCE = 1024; // Keeps the cells in the processor's cache.
        Cell sum;
        for (size_t first = 0; first < shareByWord.size(); first += WORDS_AT_ONCE)
        {
            std::vector<uint32_t> words;
            std::vector<Cell> cells;
            for (size_t i = first; i < std::min(first + WORDS_AT_ONCE, shareByWord.size()); ++i)
            {
                words.push_back(shareByWord[i].first);
                cells.push_back({shareByWord[i].second});
            }
            for (uint32_t bit = m_levels.size(); bit-- > 0;)
            {
                SendBit(bit, words, cells);
            }
            for (const Cell& cell : cells)
            {
                sum.Add(cell, 1, 0);
            }
        }
        return sum;
    }

    /// The same for uniform words, whose bits are independent.
    template <typename Cell>
    Cell SendUniform() const
    {
        std::vector<Cell> cells = {{1}};
        for (auto level = m_levels.rbegin(); level != m_levels.rend(); ++level)
        {
            std::vector<Cell> next(level->statesAfter);
            for (const std::vector<Move>& moves : level->movesByDigit)
            {
                for (const Move& move : moves)
                {
                    next[move.to].Add(cells[move.from], move.chance / 2, move.shift);
                }
            }
            cells = std::move(next);
        }
        return cells.empty() ? Cell() : cells[0];
    }

  private:
    /// Numbers each (deviation remembered, flips still allowed, whether the line is high).
    using States = std::map<std::tuple<int64_t, uint32_t, bool>, size_t>;

    struct Move
    {
        size_t from;
        size_t to;
        double chance;
        double shift; ///< Of the deviation
    };

    struct Level
    {
        size_t statesBefore{0};
        size_t statesAfter{0};
        std::array<std::vector<Move>, 2> movesByDigit;
    };

    States AddLevel(const VdbTable& table,
                    uint32_t bit,
                    const States& before,
                    const Remember& remember)
    {
        const vdb::ErrorRule rule(table.GetProblem());
        const double p = table.GetProbabilities()[bit];
        States after;
        for (const auto& [state, from] : before)
        {
            const auto [deviation, allowed, wasHigh] = state;
            for (uint32_t event = 0; event < (allowed > 0 ? 4U : 2U); ++event)
            {
                const uint32_t drawn = event / 2;
                const auto outcome = rule.Send(bit, event % 2 == 1, wasHigh, drawn == 1);
                const int64_t shift = outcome.change * (int64_t{1} << bit);
                const double chance = drawn == 1 ? p : 1 - p;
                if (const auto kept = remember(deviation + shift, bit); kept && chance > 0)
                {
                    const auto to =
                        after.try_emplace({*kept, std::min(allowed - drawn, bit), outcome.isHigh},
                                          after.size());
                    m_levels[bit].movesByDigit[event % 2].push_back(
                        {from, to.first->second, chance, static_cast<double>(shift)});
                }
            }
        }
        m_levels[bit].statesBefore = before.size();
        m_levels[bit].statesAfter = after.size();
        return after;
    }

    /// Each word has a cell for each state. Neighbours that agree below `bit` become one.
    template <typename Cell>
    void SendBit(uint32_t bit, std::vector<uint32_t>& words, std::vector<Cell>& cells) const
    {
        const Level& level = m_levels[bit];
        std::vector<Cell> next(words.size() * level.statesAfter);
        size_t kept = 0;
        for (size_t i = 0; i < words.size(); ++i)
        {
            const uint32_t digit = words[i] >> bit;
            const uint32_t rest = words[i] - (digit << bit);
            if (kept == 0 || words[kept - 1] != rest)
            {
                words[kept++] = rest;
            }
            const Cell* from = cells.data() + i * level.statesBefore;
            Cell* to = next.data() + (kept - 1) * level.statesAfter;
            for (const Move& move : level.movesByDigit[digit])
            {
                to[move.to].Add(from[move.from], move.chance, move.shift);
            }
        }
        words.resize(kept);
        next.resize(kept * level.statesAfter);
        cells = std::move(next);
    }

    std::vector<Level> m_levels; ///< By bit
};

/// Each word in offset binary, with its share. Those with the same low bits are neighbours.
std::vector<std::pair<uint32_t, double>>
ListWords(const VdbProblem& problem, const VdbHistogram& source)
{
    source.Validate(problem.format);
    const vdb::ErrorRule rule(problem);
    std::vector<std::pair<uint32_t, double>> words;
    for (const auto& [value, count] : source.GetCounts())
    {
        words.emplace_back(rule.ToOffset(value), static_cast<double>(count) / source.GetTotal());
    }
    std::sort(words.begin(), words.end(), [](const auto& a, const auto& b) {
        const uint32_t differing = a.first ^ b.first;
        return (b.first & differing & (~differing + 1)) != 0;
    });
    return words;
}

} // namespace

VdbDistortion
VdbComputeDistortion(const VdbTable& table, const VdbHistogram& source)
{
    if (const auto nested = vdb::FindNestedLaw(table, source))
    {
        return nested->GetDistortion(table.GetProbabilities());
    }
    const Walk walk(table, [](int64_t, uint32_t) { return 0; });
    const Moments kept = source.IsUniform()
                             ? walk.SendUniform<Moments>()
                             : walk.Send<Moments>(ListWords(table.GetProblem(), source));
    return {kept.mass * kept.mean, std::sqrt(kept.squares + kept.mass * kept.mean * kept.mean)};
}

std::vector<double>
VdbDeviationTailAt(const VdbTable& table,
                   const VdbHistogram& source,
                   const std::vector<uint64_t>& distances)
{
    if (const auto nested = vdb::FindNestedLaw(table, source))
    {
        return nested->GetTails(table.GetProbabilities(), distances);
    }
    constexpr int64_t BEYOND = int64_t{1} << 40; // Stands for all that are sure to exceed m.
    const auto words = ListWords(table.GetProblem(), source);
    std::vector<double> tail;
    for (const uint64_t distance : distances)
    {
        const auto m = static_cast<int64_t>(std::min<uint64_t>(distance, UINT32_MAX));
        const Walk walk(table, [&](int64_t deviation, uint32_t bit) -> std::optional<int64_t> {
            const int64_t reach = (int64_t{1} << bit) - 1;
            if (std::abs(deviation) + reach <= m)
            {
                return std::nullopt;
            }
            return std::abs(deviation) - reach > m ? BEYOND : deviation;
        });
        const Mass beyond = source.IsUniform() ? walk.SendUniform<Mass>() : walk.Send<Mass>(words);
        tail.push_back(std::min(beyond.mass, 1.0));
    }
    return tail;
}

} // namespace ns3
