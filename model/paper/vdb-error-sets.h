// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_SETS_H
#define VDB_ERROR_SETS_H

#include <cstdint>
#include <functional>
#include <vector>

/**
 * @file
 * The sets of error patterns of Stanley-Marbell and Hurley (arXiv:1804.02317). The arguments and
 * their limits are those of vdb-counts.h.
 */

namespace ns3
{

/// @ingroup vdb
/// How a set of error patterns is found.
enum class VdbSetMethod
{
    BRANCHING,  ///< The paper's Algorithm 1, without its dead ends: at most L steps a pattern
    ENUMERATION ///< Tries all 2^L - m pairs of words
};

/**
 * @ingroup vdb
 * Streams the set S_m: each pattern of at most k errors that can move a word by m. VdbCount()
 * gives its size, y, beforehand.
 *
 * @param bits L
 * @param flips k
 * @param distance m
 * @param visit gets each pattern once, with a 1 at each bit in error, in the method's own order
 * @param method how to find them
 */
void VdbForEachPattern(uint32_t bits,
                       uint32_t flips,
                       uint64_t distance,
                       const std::function<void(uint32_t)>& visit,
                       VdbSetMethod method = VdbSetMethod::BRANCHING);

/**
 * @ingroup vdb
 * @return the words at distance m from `word` that at most k errors reach, in rising order
 * @throws VdbError also if the word does not fit in L bits
 */
std::vector<uint32_t> VdbValuesAtDistance(uint32_t bits,
                                          uint32_t flips,
                                          uint64_t distance,
                                          uint32_t word);

} // namespace ns3

#endif // VDB_ERROR_SETS_H
