// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-guarantee.h"
#include "vdb-numbers.h"
#include "vdb-word-trie.h"

#include <type_traits>

/// @file
/// The largest Pr(M > m) of any one word, for a polarity and a format.

namespace ns3::vdb
{

namespace
{

/// How many branches a search of the inputs may try: in a profile, and to settle a near tie.
constexpr uint32_t PROFILE_BRANCHES = 2000;
constexpr uint32_t SETTLING_BRANCHES = 50000;

/// The most that a term of InputSearch is rounded, relative to its size.
double
GetRounding(const Walk& walk)
{
    return (40 * walk.GetRule().GetBits() + 2 * walk.CountStates() + 16) * ROUNDOFF;
}

/**
 * Branch and bound over the bits of the input, from the top. The bound lets the rest of the input
 * depend on the draws so far. For unsigned deviations and no cap on flips only one state is ever
 * open, so the bound is exact and the search goes straight down.
 */
template <typename Number>
class InputSearch
{
  public:
    struct Result
    {
        Number best;    ///< The tail of `input`
        uint32_t input; ///< In offset binary
        Number most;    ///< No input's tail is larger
        bool isWhole;   ///< The search was not cut short
    };

    InputSearch(const Walk& walk, const std::vector<double>& p)
        : m_walk(walk),
          m_p(p),
          m_weights{Convert(p, true), Convert(p, false)},
          m_keeping(walk, m_weights[0], m_weights[1]),
          m_tolerance(std::is_same_v<Number, Dyadic> ? 1 : 1 + 2 * GetRounding(walk)),
          m_branches(p.size())
    {
    }

    /// Inputs whose tail is at most `enough` are not told apart.
    Result Run(uint64_t distance, const Number& enough, uint32_t mostBranches, Work& work)
    {
        m_distance = distance;
        m_enough = enough;
        m_branchesLeft = mostBranches;
        m_steps = 0;
        m_result = {Number(0), 0, Number(0), true};
        m_bounds.assign(m_p.size() * m_walk.CountStates(), std::nullopt);
        Visit(m_p.size(), 0, {Number(0), Number(0), {{m_walk.GetStart(), Number(1)}}});
        work += m_bounds.size() + m_steps * (std::is_same_v<Number, double> ? 12 : 400);
        return m_result;
    }

  private:
    /// What has become of the draws, for the top bits of an input.
    struct Branch
    {
        Number beyond;
        Number most;
        std::vector<std::pair<Walk::State, Number>> open;
    };

    static std::vector<Number> Convert(const std::vector<double>& p, bool isComplement)
    {
        std::vector<Number> numbers;
        numbers.reserve(p.size());
        for (const double each : p)
        {
            if constexpr (std::is_same_v<Number, double>)
            {
                numbers.push_back(isComplement ? 1 - each : each);
            }
            else
            {
                numbers.push_back(isComplement ? Number::Complement(each) : Number(each));
            }
        }
        return numbers;
    }

    /// Calls `use` with each move of a bit that has a chance of ending beyond, and its weight.
    template <typename Use>
    void ForEachMove(Walk::State state, uint32_t bit, bool digit, const Use& use)
    {
        for (const bool isDrawn : {false, true})
        {
            ++m_steps;
            const Walk::Move move = m_walk.Step(state, bit, digit, isDrawn, m_distance, true);
            if (move.fate != Walk::Fate::WITHIN && m_p[bit] != (isDrawn ? 0 : 1))
            {
                use(move, m_weights[isDrawn ? 1 : 0][bit]);
            }
        }
    }

    /// No input has a larger chance of ending beyond from a state that is open.
    const Number& GetBound(Walk::State state, uint32_t bitsLeft)
    {
        const uint32_t bit = bitsLeft - 1;
        std::optional<Number>& bound = m_bounds[bit * m_walk.CountStates() + state];
        if (!bound)
        {
            std::array<Number, 2> sums{Number(0), Number(0)};
            for (const uint32_t digit : {0U, 1U})
            {
                ForEachMove(state,
                            bit,
                            digit == 1,
                            [&](const Walk::Move& move, const Number& weight) {
                                sums[digit] =
                                    sums[digit] + weight * (move.fate == Walk::Fate::OPEN
                                                                ? GetBound(move.state, bit)
                                                                : m_keeping.Get(move.state, bit));
                            });
            }
            bound = std::max(sums[0], sums[1]);
        }
        return *bound;
    }

    void Extend(const Branch& from, uint32_t bit, bool digit, Branch& to)
    {
        Number beyond(0);
        to.open.clear();
        for (const auto& entry : from.open)
        {
            ForEachMove(entry.first, bit, digit, [&](const Walk::Move& move, const Number& weight) {
                const Number mass = entry.second * weight;
                const auto isSame = [&move](const auto& each) { return each.first == move.state; };
                if (move.fate == Walk::Fate::BEYOND)
                {
                    beyond = beyond + mass * m_keeping.Get(move.state, bit);
                }
                else if (const auto same = std::find_if(to.open.begin(), to.open.end(), isSame);
                         same != to.open.end())
                {
                    same->second = same->second + mass;
                }
                else
                {
                    to.open.emplace_back(move.state, mass);
                }
            });
        }
        to.beyond = from.beyond + beyond;
        to.most = to.beyond;
        for (const auto& [state, mass] : to.open)
        {
            to.most = to.most + mass * GetBound(state, bit);
        }
    }

    void Visit(uint32_t bitsLeft, uint32_t input, const Branch& branch)
    {
        if (branch.open.empty())
        {
            m_result.most = std::max(m_result.most, branch.beyond);
            if (m_result.best < branch.beyond)
            {
                m_result.best = branch.beyond;
                m_result.input = input;
            }
            return;
        }
        const uint32_t bit = bitsLeft - 1;
        std::array<Branch, 2>& halves = m_branches[bit];
        Extend(branch, bit, false, halves[0]);
        Extend(branch, bit, true, halves[1]);
        const uint32_t better = halves[0].most < halves[1].most ? 1 : 0;
        for (const uint32_t digit : {better, 1 - better})
        {
            // A bit that cannot fail does no more harm than one with nothing to lose.
            if (m_p[bit] == 0 && m_walk.GetRule().Send(bit, digit == 1, false, true).change != 0)
            {
                continue;
            }
            const bool isWanted =
                std::max(m_enough, m_result.best * m_tolerance) < halves[digit].most;
            if (isWanted && m_branchesLeft > 0)
            {
                --m_branchesLeft;
                Visit(bit, input | (digit << bit), halves[digit]);
                continue;
            }
            m_result.most = std::max(m_result.most, halves[digit].most);
            m_result.isWhole = m_result.isWhole && !isWanted;
        }
    }

    const Walk& m_walk;
    std::vector<double> m_p;
    std::array<std::vector<Number>, 2> m_weights; ///< By whether a bit is drawn, and by bit
    Keeping<Number> m_keeping;
    Number m_tolerance; ///< A bound within this factor of the best may be a tie
    std::vector<std::array<Branch, 2>> m_branches; ///< By bit and digit
    std::vector<std::optional<Number>> m_bounds;   ///< By bit and state
    uint64_t m_distance{0};
    Number m_enough{0};
    uint32_t m_branchesLeft{0};
    Work m_steps{0};
    Result m_result{Number(0), 0, Number(0), true};
};

class AnyDataProfile : public Profile
{
  public:
    AnyDataProfile(const Walk& walk, const std::vector<double>& p, bool isLossExact)
        : m_rule(walk.GetRule()),
          m_p(p),
          m_isLossExact(isLossExact),
          m_search(walk, p)
    {
    }

    double GetMost(const Range& range, double enough, Work& work) override
    {
        const double loss = GetLossTail(range.first);
        if (m_isLossExact || loss <= enough)
        {
            return loss;
        }
        return std::min(loss, m_search.Run(range.first, enough, PROFILE_BRANCHES, work).most);
    }

    Reading Read(uint64_t distance, Work& work) override
    {
        const auto result = m_search.Run(distance, 0, PROFILE_BRANCHES, work);
        return {result.best, result.input};
    }

  private:
    /**
     * The largest Pr(the bits that change, read as a number, exceed the distance), if no draw is
     * discarded. From the lowest bit up, `low` and `high` are its values for each state of the
     * line.
     */
    double GetLossTail(uint64_t distance) const
    {
        double low = 0;
        double high = 0;
        for (uint32_t bit = 0; bit < m_p.size(); ++bit)
        {
            const double p = m_p[bit];
            const double afterOne = m_rule.CanShield(bit) ? high : low;
            const bool mustFail = (distance >> bit) % 2 == 1;
            high = mustFail ? 0 : low;
            low = mustFail ? p * low : std::max(p + (1 - p) * afterOne, low);
        }
        return low;
    }

    const ErrorRule& m_rule;
    std::vector<double> m_p;
    bool m_isLossExact;
    InputSearch<double> m_search;
};

class AnyDataGuarantee : public Guarantee
{
  public:
    explicit AnyDataGuarantee(const VdbProblem& problem)
        : m_walk(problem),
          m_isLossExact(!problem.IsDeviationSigned() && !m_walk.GetRule().IsCapped())
    {
    }

    Traits GetTraits() const override
    {
        const ErrorRule& rule = m_walk.GetRule();
        return {true,
                1,
                4 * GetRounding(m_walk),
                1000 + 4 * rule.GetBits() * m_walk.CountStates(),
                true,
                m_isLossExact ? 1 : m_walk.CountStates(),
                uint64_t{1} << rule.GetBits()};
    }

    Diagram MakeDiagram(uint64_t distance, uint32_t input) const override
    {
        return WordTrie(m_walk.GetRule().GetBits(), input).MakeDiagram(m_walk, distance);
    }

    std::unique_ptr<Profile> MakeProfile(const std::vector<double>& p) const override
    {
        return std::make_unique<AnyDataProfile>(m_walk, p, m_isLossExact);
    }

    std::optional<uint32_t> FindWorstInput(const std::vector<double>& p,
                                           uint64_t distance,
                                           bool isExact,
                                           Work& work) const override
    {
        return isExact ? Find<Dyadic>(p, distance, work) : Find<Wide>(p, distance, work);
    }

  private:
    template <typename Number>
    std::optional<uint32_t> Find(const std::vector<double>& p, uint64_t distance, Work& work) const
    {
        const auto result =
            InputSearch<Number>(m_walk, p).Run(distance, Number(0), SETTLING_BRANCHES, work);
        return result.isWhole ? std::optional(result.input) : std::nullopt;
    }

    Walk m_walk;
    bool m_isLossExact;
};

} // namespace

std::unique_ptr<Guarantee>
MakeAnyDataGuarantee(const VdbProblem& problem)
{
    // On these wires one word loses every drawn bit, and all in the same direction.
    if (problem.polarity == VdbPolarity::SYMMETRIC || ErrorRule(problem).IsOneWay())
    {
        return MakeWorstCaseGuarantee(problem);
    }
    return std::make_unique<AnyDataGuarantee>(problem);
}

} // namespace ns3::vdb
