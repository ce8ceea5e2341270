// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_UNCHECKED_BITS_H
#define VDB_UNCHECKED_BITS_H

#include "ns3/vdb-problem.h"

namespace ns3::vdb
{

/// The CRC that a payload needs if damaged frames are to be kept.
constexpr uint32_t CHECK_BYTES = 2;

/**
 * The most low bits of a word that can travel unchecked within a problem's bounds and RMSE, for
 * any data and however errors depend on each other. It is proved with the union bound, given that
 * the CRC misses one in 2^16 of the frames whose checked part is damaged. Throws if that is none.
 *
 * @param problem its format, bound, safety and maxRmse count
 * @param p the most chance of a wrong bit in a frame that is kept; above 0, and at most 0.5
 * @param hops how many such links a word crosses
 */
uint32_t RequireUncheckedBits(const VdbProblem& problem, double p, uint32_t hops = 1);

/// A mask of so many low bits, for each byte of a word as it lies in a payload.
std::vector<uint8_t> MaskLowBits(const VdbWordFormat& format, uint32_t bits);

} // namespace ns3::vdb

#endif // VDB_UNCHECKED_BITS_H
