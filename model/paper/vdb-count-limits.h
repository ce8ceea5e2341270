// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COUNT_LIMITS_H
#define VDB_COUNT_LIMITS_H

#include "../base/vdb-text.h"

#include "ns3/vdb-word-format.h"

namespace ns3::vdb
{

/// Throws unless the paper's L, k and m are in range.
inline void
CheckCountLimits(uint32_t bits, uint32_t flips, uint64_t distance = 1)
{
    const uint64_t largest = VdbWordFormat::Unsigned(bits).GetMax();
    if (flips < 1 || flips > bits)
    {
        Fail("a word of ", bits, " bits takes 1 to ", bits, " flips, not ", flips);
    }
    if (distance < 1 || distance > largest)
    {
        Fail("words of ", bits, " bits lie 1 to ", largest, " apart, not ", distance);
    }
}

} // namespace ns3::vdb

#endif // VDB_COUNT_LIMITS_H
