// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DITHER_H
#define VDB_DITHER_H

#include "ns3/vdb-table.h"

#include <cstdint>
#include <vector>

/// @file
/// What the codec can draw.

namespace ns3::vdb
{

/// Each word's draw is one of this many numbers, all as likely.
constexpr uint32_t DRAW_NUMBERS = 1U << 24;

/// A step needs a number for each dither, and one wider than the word's range would gain nothing.
uint32_t GetLargestStep(const VdbWordFormat& format);

/// The probability with which the codec cuts a nested bit.
double RoundDownToNumbers(double p);

/// How much of a share the codec can give to a step.
double GetDrawnShare(uint32_t step, double share);

/// For how many of its dithers a step makes an error above `distance`.
inline uint64_t
CountBeyond(uint64_t step, uint64_t distance)
{
    return distance < step / 2 ? step - 2 * distance - 1 : 0;
}

/// The steps as they are drawn; see VdbTable. Throws if they are not valid.
std::vector<VdbStep> RoundToNumbers(std::vector<VdbStep> steps, const VdbWordFormat& format);

} // namespace ns3::vdb

#endif // VDB_DITHER_H
