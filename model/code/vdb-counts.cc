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

/// The tail with one more bit in front. For a 1 the two counts come out exchanged.
Part
ExtendTail(const Part& tail, bool bit, uint32_t flips)
{
    const Ways& borrowed = bit ? tail.low : tail.high;
    Part longer{bit ? tail.high : tail.low, {}};
    for (uint32_t weight = 0; weight < flips; ++weight)
    {
        longer.low[weight + 1] += borrowed[weight];
        longer.high[weight + 1] = borrowed[weight];
    }
    return longer;
}

/// The weights of a part from which the other digits can still make the weight exactly k.
struct Window
{
    Window(uint32_t bits, uint32_t flips, uint32_t partBits)
        : first(flips - std::min(flips, bits - partBits)),
          last(std::min(flips, partBits))
    {
    }

    bool Covers(const Ways& more, const Ways& fewer) const
    {
        // Parts differ most at the heavy end, so a refusal comes soonest from there.
        for (uint32_t weight = last + 1; weight-- > first;)
        {
            if (more[weight] < fewer[weight])
            {
                return false;
            }
        }
        return true;
    }

    uint32_t Sum(const Part& part) const
    {
        return std::accumulate(&part.low[first], &part.low[last] + 1, 0U) +
               std::accumulate(&part.high[first], &part.high[last] + 1, 0U);
    }

    uint32_t first;
    uint32_t last;
};

/// Drops each part that another matches or beats at every weight. The order of a part's two
/// counts does not matter, since the mirror image of every head or tail is tried too.
std::vector<Part>
KeepBest(const std::vector<Part>& parts, const Window& window)
{
    std::vector<std::pair<uint32_t, const Part*>> ranked;
    ranked.reserve(parts.size());
    for (const Part& part : parts)
    {
        ranked.emplace_back(window.Sum(part), &part);
    }
    std::sort(ranked.rbegin(), ranked.rend());
    std::vector<Part> best;
    for (const auto& entry : ranked)
    {
        const Part& part = *entry.second;
        const auto beats = [&](const Part& other) {
            return (window.Covers(other.low, part.low) && window.Covers(other.high, part.high)) ||
                   (window.Covers(other.low, part.high) && window.Covers(other.high, part.low));
        };
        if (std::none_of(best.begin(), best.end(), beats))
        {
            best.push_back(part);
        }
    }
    return best;
}

std::vector<Part>
ExtendAll(const std::vector<Part>& parts, Part (*extend)(const Part&, bool, uint32_t), uint32_t k)
{
    std::vector<Part> longer;
    for (const Part& part : parts)
    {
        longer.push_back(extend(part, false, k));
        longer.push_back(extend(part, true, k));
    }
    return longer;
}

/// The most ways of weight k that the head has with any of the tails or their mirror images.
uint32_t
Complete(const Part& head, const std::vector<Part>& tails, const Window& tailWindow, uint32_t k)
{
    uint32_t most = 0;
    for (const Part& tail : tails)
    {
        uint32_t straight = 0;
        uint32_t mirrored = 0;
        for (uint32_t w = tailWindow.first; w <= tailWindow.last; ++w)
        {
            straight += head.low[k - w] * tail.low[w] + head.high[k - w] * tail.high[w];
            mirrored += head.low[k - w] * tail.high[w] + head.high[k - w] * tail.low[w];
        }
        most = std::max({most, straight, mirrored});
    }
    return most;
}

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
    // Meet in the middle: only a few thousand heads and tails of 16 bits are worth keeping.
    const uint32_t half = bits / 2;
    std::vector<std::vector<Part>> tails = {{EMPTY}}; // By size, as far as needed
    Part own = EMPTY;         // The head of the distance itself
    std::vector<Part> larger; // Larger heads, which any tail may follow
    uint32_t most = 0;
    for (uint32_t left = bits; left-- > 0;)
    {
        const bool bit = (distance >> left & 1) != 0;
        larger = ExtendAll(larger, ExtendHead, flips);
        if (!bit)
        {
            larger.push_back(ExtendHead(own, true, flips));
        }
        own = ExtendHead(own, bit, flips);
        larger = KeepBest(larger, {bits, flips, bits - left});
        for (; left <= half && !larger.empty(); larger.pop_back())
        {
            for (uint32_t size = tails.size(); size <= left; ++size)
            {
                const Window window(bits, flips, size);
                tails.push_back(KeepBest(ExtendAll(tails.back(), ExtendTail, flips), window));
            }
            most = std::max(most, Complete(larger.back(), tails[left], {bits, flips, left}, flips));
        }
    }
    return ToPairs(std::max(most, own.low[flips]), bits, flips);
}

} // namespace ns3
