// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COUNTS_H
#define VDB_COUNTS_H

#include <cstdint>

/**
 * @file
 * The combinatorics of Stanley-Marbell and Hurley (arXiv:1804.02317), for unsigned words of
 * L = `bits` bits, k = `flips` errors and a distance m. Nothing is listed in order to count it.
 * Each function throws VdbError unless 1 <= k <= L <= 32 and 1 <= m < 2^L.
 */

namespace ns3
{

/**
 * @ingroup vdb
 * The distances that errors can cause.
 */
struct VdbDistanceRange
{
    uint64_t least; ///< The least
    uint64_t most;  ///< The greatest
};

/**
 * @ingroup vdb
 * @param bits L
 * @param flips how many bits change: exactly k
 * @param isSymmetric whether they may change in both directions within a word
 * @return the range of the distance
 */
VdbDistanceRange VdbGetDistanceRange(uint32_t bits, uint32_t flips, bool isSymmetric = true);

/**
 * @ingroup vdb
 * The counts at one distance.
 */
struct VdbCounts
{
    uint64_t y;            ///< Patterns of at most k errors that can move a word by m
    uint64_t z;            ///< Ordered pairs of words that are m apart and differ in exactly k bits
    uint64_t bound;        ///< On z: 2^(L+1) - 2m
    uint64_t tighterBound; ///< On z: that, rounded down to a multiple of 2^(L-k+1)
};

/// @ingroup vdb
/// @return the counts, in time in proportion to L times k
VdbCounts VdbCount(uint32_t bits, uint32_t flips, uint64_t distance);

/**
 * @ingroup vdb
 * The tightest bound on z that never rises with m. It takes a search over half-words, of time near
 * 2^(L/2); for all m, a running maximum of z from the top is quicker.
 *
 * @return the largest z at this or any greater distance
 */
uint64_t VdbTightestBound(uint32_t bits, uint32_t flips, uint64_t distance);

} // namespace ns3

#endif // VDB_COUNTS_H
