// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_REFERENCE_H
#define VDB_ERROR_REFERENCE_H

#include "ns3/vdb-table.h"

#include <gtest/gtest.h>

#include <bitset>
#include <cmath>
#include <map>

/// @file
/// The errors of a table, the slow and obvious way.

namespace ns3::vdb
{

/// The word that arrives, found by walking its bits from the most significant down.
inline uint32_t
ReceiveBitByBit(const VdbWordFormat& format, VdbPolarity polarity, uint32_t sent, uint32_t drawn)
{
    uint32_t received = 0;
    bool isHigh = false;
    for (uint32_t bit = format.GetBits(); bit-- > 0;)
    {
        const bool wasHigh = isHigh && (bit + format.GetShift()) % 8 != 7; // An ACK opens a byte.
        isHigh = ((sent >> bit) & 1) != 0;
        if (((drawn >> bit) & 1) != 0)
        {
            isHigh = (polarity == VdbPolarity::SYMMETRIC && !isHigh) ||
                     polarity == VdbPolarity::ZERO_TO_ONE ||
                     (polarity == VdbPolarity::OPEN_DRAIN && isHigh && wasHigh);
        }
        received |= (isHigh ? 1U : 0U) << bit;
    }
    return received;
}

/// The probability of each pattern of drawn bits, after the cap on flips.
inline std::map<int64_t, double>
ListDraws(const VdbTable& table)
{
    std::map<int64_t, double> law = {{0, 1}};
    for (uint32_t bit = 0; bit < table.GetFormat().GetBits(); ++bit)
    {
        const double p = table.GetProbabilities()[bit];
        for (const auto& [drawn, chance] : std::map(p > 0 ? law : decltype(law)()))
        {
            law[drawn | int64_t{1} << bit] = chance * p;
            law[drawn] = chance * (1 - p);
        }
    }
    std::map<int64_t, double> capped;
    for (const auto& [drawn, chance] : law)
    {
        capped[std::bitset<32>(drawn).count() > table.GetProblem().GetMaxFlips() ? 0 : drawn] +=
            chance;
    }
    return capped;
}

/// How far a count of independent events with this mean strays once in a billion (Bernstein).
inline double
GetCountTolerance(double mean)
{
    const double logOdds = std::log(2e9);
    return mean == 0 ? 0 : logOdds / 3 + std::sqrt(logOdds * logOdds / 9 + 2 * logOdds * mean);
}

/// Expects that counts of outcomes follow a law, and that nothing impossible happened.
inline void
ExpectLaw(std::map<int64_t, double> law, std::map<int64_t, uint64_t> counts)
{
    double trials = 0;
    for (const auto& [outcome, count] : counts)
    {
        law.emplace(outcome, 0);
        trials += count;
    }
    ASSERT_GT(trials, 0);
    for (const auto& [outcome, chance] : law)
    {
        EXPECT_NEAR(counts[outcome], trials * chance, GetCountTolerance(trials * chance))
            << "outcome " << outcome;
    }
}

/// A table with no bound.
inline VdbTable
MakeTable(const VdbWordFormat& format,
          const std::vector<double>& p,
          VdbPolarity polarity = VdbPolarity::SYMMETRIC,
          std::optional<uint32_t> maxFlips = {})
{
    VdbProblem problem;
    problem.format = format;
    problem.polarity = polarity;
    problem.maxFlips = maxFlips;
    return {problem, p};
}

inline const std::vector<VdbPolarity> POLARITIES = {VdbPolarity::SYMMETRIC,
                                                    VdbPolarity::ONE_TO_ZERO,
                                                    VdbPolarity::ZERO_TO_ONE,
                                                    VdbPolarity::OPEN_DRAIN};

} // namespace ns3::vdb

#endif // VDB_ERROR_REFERENCE_H
