// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-statistics.h"

#include "../base/vdb-text.h"

#include <boost/math/special_functions/beta.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace ns3
{

namespace
{

constexpr uint64_t SMALL_DEVIATIONS = 1 << 16;

void
RequireShare(double value, const char* what)
{
    if (!(value > 0 && value < 1))
    {
        vdb::Fail(what, " of ", value, " is not between 0 and 1");
    }
}

/**
 * Whether `above` of `words` past a distance are too many for a probability of `limit`.
 *
 * Half of the false alarms are shared out over the distances, the j-th getting 1/(j(j+1)) of
 * them. The other half are shared out likewise over the counts, which is sound because the count
 * falls with the distance: of all tests at one count, the one at the least distance decides. So
 * neither a wide word nor a long run blunts the test where the other is small.
 */
bool
IsSignificant(uint64_t distance, uint64_t above, uint64_t words, double limit, double alarmRate)
{
    const double j = std::min(distance, above - 1) + 1.0;
    const double chance = boost::math::ibeta(1.0 * above, words - above + 1.0, limit);
    return chance <= alarmRate / 2 / (j * (j + 1));
}

/// Relative entropy, which still ranks evidence where its probability underflows.
double
GetEvidence(double share, double limit)
{
    if (limit <= 0)
    {
        return std::numeric_limits<double>::infinity();
    }
    const double rest = share < 1 ? (1 - share) * (std::log1p(-share) - std::log1p(-limit)) : 0;
    return share * (std::log(share) - std::log(limit)) + rest;
}

} // namespace

template <typename Visit>
void
VdbStatistics::ForEachCount(Visit visit) const
{
    for (uint64_t deviation = 0; deviation < m_small.size(); ++deviation)
    {
        if (m_small[deviation] != 0)
        {
            visit(deviation, m_small[deviation]);
        }
    }
    for (const auto& [deviation, words] : m_large)
    {
        visit(deviation, words);
    }
}

void
VdbStatistics::Add(int64_t sent, int64_t received)
{
    const uint64_t deviation = static_cast<uint64_t>(std::max(sent, received)) -
                               static_cast<uint64_t>(std::min(sent, received));
    ++m_words;
    m_errorSum += received < sent ? -1.0 * deviation : 1.0 * deviation;
    if (deviation >= SMALL_DEVIATIONS)
    {
        ++m_large[deviation];
        return;
    }
    if (deviation >= m_small.size())
    {
        m_small.resize(deviation + 1);
    }
    ++m_small[deviation];
}

void
VdbStatistics::Merge(const VdbStatistics& other)
{
    m_small.resize(std::max(m_small.size(), other.m_small.size()));
    other.ForEachCount([&](uint64_t deviation, uint64_t words) {
        (deviation < SMALL_DEVIATIONS ? m_small[deviation] : m_large[deviation]) += words;
    });
    m_words += other.m_words;
    m_errorSum += other.m_errorSum;
}

uint64_t
VdbStatistics::GetWords() const
{
    return m_words;
}

double
VdbStatistics::GetRmse() const
{
    double squares = 0;
    ForEachCount([&](double deviation, double words) { squares += deviation * deviation * words; });
    return m_words == 0 ? NAN : std::sqrt(squares / m_words);
}

double
VdbStatistics::GetMeanError() const
{
    return m_words == 0 ? NAN : m_errorSum / m_words;
}

uint64_t
VdbStatistics::GetMaxDeviation() const
{
    uint64_t largest = 0;
    ForEachCount([&](uint64_t deviation, uint64_t) { largest = std::max(largest, deviation); });
    return largest;
}

uint64_t
VdbStatistics::CountAbove(uint64_t distance) const
{
    uint64_t above = 0;
    ForEachCount([&](uint64_t deviation, uint64_t n) { above += deviation > distance ? n : 0; });
    return above;
}

double
VdbStatistics::GetTail(uint64_t distance) const
{
    return m_words == 0 ? NAN : 1.0 * CountAbove(distance) / m_words;
}

VdbStatistics::Interval
VdbStatistics::GetTailInterval(uint64_t distance, double confidence) const
{
    RequireShare(confidence, "a confidence");
    const double above = CountAbove(distance);
    const double rest = m_words - above;
    const double miss = (1 - confidence) / 2;
    return {above == 0 ? 0 : boost::math::ibeta_inv(above, rest + 1, miss),
            rest == 0 ? 1 : boost::math::ibetac_inv(above + 1, rest, miss)};
}

std::optional<uint64_t>
VdbStatistics::FindViolation(const VdbBound& bound, double falseAlarmRate) const
{
    RequireShare(falseAlarmRate, "a rate of false alarms");
    if (m_words == 0)
    {
        vdb::Fail("VdbStatistics has no words, so it cannot tell whether the bound holds");
    }
    std::vector<std::pair<uint64_t, uint64_t>> counts;
    ForEachCount([&](uint64_t deviation, uint64_t n) { counts.emplace_back(deviation, n); });
    std::sort(counts.begin(), counts.end());

    std::optional<uint64_t> worst;
    double strongest = 0;
    uint64_t left = m_words;
    for (const auto& [deviation, words] : counts)
    {
        const uint64_t above = left;
        left -= words;
        if (deviation == 0)
        {
            continue;
        }
        // The observed tail is level up to here and F only falls, so this is the place to look.
        const uint64_t distance = deviation - 1;
        const double limit = bound(distance);
        const double share = 1.0 * above / m_words;
        const double evidence = share > limit ? GetEvidence(share, limit) : 0;
        if (evidence > strongest &&
            (limit <= 0 || IsSignificant(distance, above, m_words, limit, falseAlarmRate)))
        {
            worst = distance;
            strongest = evidence;
        }
    }
    return worst;
}

bool
VdbStatistics::Holds(const VdbBound& bound) const
{
    return m_words > 0 && !FindViolation(bound);
}

bool
VdbStatistics::HoldsRmse(double maxRmse, double falseAlarmRate) const
{
    RequireShare(falseAlarmRate, "a rate of false alarms");
    if (!(maxRmse >= 0))
    {
        vdb::Fail("an RMSE of ", maxRmse, " is not 0 or more");
    }
    if (m_words == 0 || GetRmse() <= maxRmse || maxRmse == 0)
    {
        return m_words > 0 && GetRmse() <= maxRmse;
    }
    // If the RMSE is kept, the product of 1 + stake (M^2 / R^2 - 1) has a mean of 1 at most. So by
    // Markov's inequality it is seldom large, with no assumption about the tail of M.
    constexpr int STAKES = 40;
    for (int halvings = 1; halvings <= STAKES; ++halvings)
    {
        double logProduct = 0;
        ForEachCount([&](double deviation, double words) {
            const double ratio = deviation / maxRmse;
            logProduct += words * std::log1p(std::ldexp(ratio * ratio - 1, -halvings));
        });
        if (logProduct >= std::log(STAKES / falseAlarmRate))
        {
            return false;
        }
    }
    return true;
}

} // namespace ns3
