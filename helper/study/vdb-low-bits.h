// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LOW_BITS_H
#define VDB_LOW_BITS_H

#include "vdb-study-link.h"

/// @file
/// The plain alternative to a table: a sender that drops the low bits of each word.

namespace ns3::vdb
{

/// What a receiver makes of a value without its low bits: the middle of what it could be.
int64_t RestoreLowBits(int64_t value, uint32_t dropped);

/// For a run that loses no sample and makes no error: shows `observer` the link's own samples, and
/// what is left of them without so many low bits of each word.
VdbObserver RestoreEachSample(const StudyLink& link,
                              const std::vector<uint32_t>& dropped,
                              const VdbObserver& observer);

/// The most bits that can be dropped from these traces within the problem's bounds and RMSE.
/// With `wholeBytes`, they and the padding below them fill bytes.
uint32_t CountDroppableBits(const std::vector<VdbTrace>& traces,
                            const VdbProblem& problem,
                            bool wholeBytes = false);

/// The trace with the dropped bits set to one value, less the whole bytes that they fill.
VdbTrace FillLowBits(const VdbTrace& trace, uint32_t dropped, bool fill);

/// The bytes that hold the other bits of each sample, one word after another, and then filling.
VdbTrace PackHighBits(const VdbTrace& trace, uint32_t dropped, bool fill);

/// The sensor as it would be if it sent the words of `coarse` in place of a field's.
VdbSensor WithCoarseWords(const VdbSensor& sensor,
                          const SampleField& words,
                          const VdbTrace& coarse);

} // namespace ns3::vdb

#endif // VDB_LOW_BITS_H
