// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-counts.h"

#include "vdb-count-limits.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

// An error pattern that moves a word by m is a way to write m in L binary digits -1, 0 and 1. Its
// weight is the number of digits that are not 0. Cut m into a head h and a tail r of j bits: the
// top digits make either h, leaving r to the others, or h + 1, leaving r - 2^j. So a head or a
// tail is summed up by two counts for each weight.

namespace ns3
{

namespace
{

/// Numbers of ways, by weight. None passes the 34th Fibonacci number.
using Ways = std::array<uint32_t, VdbWordFormat::MAX_BITS + 1>;

/// For a head, the ways to write h and h + 1. For a tail, those to write r and 2^j - r.
struct Part
{
    Ways low;
    Ways high;
};

constexpr Part EMPTY = {{1}, {}};

/// The head with one more bit at its end.
Part
ExtendHead(const Part& head, bool bit, uint32_t flips)
{
    Ways odd{};
    for (uint32_t weight = 0; weight < flips; ++weight)
    {
        odd[weight + 1] = head.low[weight] + head.high[weight];
    }
    return bit ? Part{odd, head.high} : Part{head.low, odd};
}

/// The tail with one more bit in front.
Part
ExtendTail(const Part& tail, bool bit, uint32_t flips)
{
    Part longer{bit ? Ways{} : tail.low, bit ? tail.high : Ways{}};
    for (uint32_t weight = 0; weight < flips; ++weight)
    {
        const uint32_t ways = bit ? tail.low[weight] : tail.high[weight];
        longer.low[weight + 1] += ways;
        longer.high[weight + 1] += ways;
    }
    return longer;
}

/// A head or a tail of half a word, laid out so that their Dot() counts the ways of weight k.
using Half = std::array<uint32_t, VdbWordFormat::MAX_BITS + 2>;

uint32_t
Dot(const Half& head, const Half& tail)
{
    return std::inner_product(head.begin(), head.end(), tail.begin(), 0U);
}

/// All heads or all tails of one size.
struct Halves
{
    /// Sets those that grow from a part with the first `done` bits of `value`.
    void Fill(const Part& part = EMPTY, uint32_t done = 0, size_t value = 0)
    {
        if (done == size)
        {
            for (uint32_t w = 0; w <= std::min(flips, VdbWordFormat::MAX_BITS / 2); ++w)
            {
                all[value][2 * w] = part.low[areHeads ? flips - w : w];
                all[value][2 * w + 1] = part.high[areHeads ? flips - w : w];
            }
            return;
        }
        const auto extend = areHeads ? ExtendHead : ExtendTail;
        const size_t place = size_t{1} << (areHeads ? size - 1 - done : done);
        Fill(extend(part, false, flips), done + 1, value);
        Fill(extend(part, true, flips), done + 1, value + place);
    }

    bool areHeads;
    uint32_t size;
    uint32_t flips;
    std::vector<Half> all; ///< By value
};

std::vector<Half>
ListHalves(bool areHeads, uint32_t size, uint32_t flips)
{
    Halves halves{areHeads, size, flips, std::vector<Half>(size_t{1} << size)};
    halves.Fill();
    return std::move(halves.all);
}

/// Some heads or some tails, with the box that holds them. It is split only when needed.
class Group
{
  public:
    using Iterator = std::vector<Half>::iterator;

    Group(Iterator begin, Iterator end)
        : m_begin(begin),
          m_end(end)
    {
        m_least.fill(UINT32_MAX);
        std::for_each(begin, end, [this](const Half& half) {
            for (size_t i = 0; i < half.size(); ++i)
            {
                m_least[i] = std::min(m_least[i], half[i]);
                m_most[i] = std::max(m_most[i], half[i]);
            }
        });
    }

    /// Raises `best` to the largest Dot() of one of ours with one of theirs, by branch and bound.
    void Search(Group& other, uint32_t& best)
    {
        const uint32_t limit = Dot(m_most, other.m_most);
        if (limit <= best)
        {
            return;
        }
        const uint32_t ownFloor = Dot(m_least, other.m_most);
        if (Dot(m_most, other.m_least) < ownFloor)
        {
            other.Search(*this, best);
        }
        else if (ownFloor == limit)
        {
            best = limit;
        }
        else
        {
            for (Group& part : Split(other.m_most))
            {
                part.Search(other, best);
            }
        }
    }

  private:
    /// Cuts the box where it is widest, as seen through `weights`. The upper part comes first.
    std::vector<Group>& Split(const Half& weights)
    {
        if (m_parts.empty())
        {
            Half widths{};
            for (size_t i = 0; i < widths.size(); ++i)
            {
                widths[i] = (m_most[i] - m_least[i]) * weights[i];
            }
            const size_t i = std::max_element(widths.begin(), widths.end()) - widths.begin();
            const auto cut = std::partition(m_begin, m_end, [&](const Half& half) {
                return 2 * half[i] > m_least[i] + m_most[i];
            });
            m_parts = {{m_begin, cut}, {cut, m_end}};
        }
        return m_parts;
    }

    Iterator m_begin;
    Iterator m_end;
    Half m_least{};
    Half m_most{};
    std::vector<Group> m_parts;
};

/// Each way of weight k fixes k bits of a pair of words, which can stand in either order.
uint64_t
ToPairs(uint64_t ways, uint32_t bits, uint32_t flips)
{
    return ways << (bits - flips + 1);
}

} // namespace

VdbDistanceRange
VdbGetDistanceRange(uint32_t bits, uint32_t flips, bool isSymmetric)
{
    vdb::CheckCountLimits(bits, flips);
    const uint64_t ones = (uint64_t{1} << flips) - 1;
    return {isSymmetric ? 1 : ones, ones << (bits - flips)};
}

VdbCounts
VdbCount(uint32_t bits, uint32_t flips, uint64_t distance)
{
    vdb::CheckCountLimits(bits, flips, distance);
    Part head = EMPTY;
    for (uint32_t bit = bits; bit-- > 0;)
    {
        head = ExtendHead(head, (distance >> bit & 1) != 0, flips);
    }
    const uint64_t bound = (uint64_t{2} << bits) - 2 * distance;
    return {std::accumulate(head.low.begin(), head.low.end(), uint64_t{0}),
            ToPairs(head.low[flips], bits, flips),
            bound,
            bound - bound % ToPairs(1, bits, flips)};
}

uint64_t
VdbTightestBound(uint32_t bits, uint32_t flips, uint64_t distance)
{
    vdb::CheckCountLimits(bits, flips, distance);
    const uint32_t tailBits = bits / 2;
    std::vector<Half> heads = ListHalves(true, bits - tailBits, flips);
    std::vector<Half> tails = ListHalves(false, tailBits, flips);

    // The distance's own head takes the tails from its own on. Larger heads take any.
    const auto own = heads.begin() + (distance >> tailBits);
    uint32_t best = 0;
    for (size_t tail = distance % tails.size(); tail < tails.size(); ++tail)
    {
        best = std::max(best, Dot(*own, tails[tail]));
    }
    Group allTails(tails.begin(), tails.end());
    Group(own + 1, heads.end()).Search(allTails, best);
    return ToPairs(best, bits, flips);
}

} // namespace ns3
