// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PREDICTION_H
#define VDB_PREDICTION_H

#include "vdb-termination.h"

#include "ns3/vdb-histogram.h"

#include <array>
#include <vector>

/// @file
/// The mean energy that settings save, worked out without a run.

namespace ns3::vdb
{

/// All that the mean energy of a read needs to know about its words.
struct WordShares
{
    /// For reads of independent words; with `perRead` 0, for one endless read.
    WordShares(const VdbWordFormat& format, const VdbHistogram& source, uint32_t perRead);
    /// For reads of these words, in this order.
    WordShares(const VdbWordFormat& format, const std::vector<int64_t>& values, uint32_t perRead);

    uint32_t wordsPerRead;
    /// The share of words whose byte number i is some value.
    std::vector<std::array<double, 256>> ofByte;
    /// By slot, the bit before it and its own: the share of such words. A read starts from 0.
    std::vector<std::array<std::array<double, 2>, 2>> ofPair;
    /// Of the words whose last byte is some value, the share that end a read.
    std::array<double, 256> ofEnding{};
};

/// What a table saves on a read, before the termination's own draw.
double GetMeanSavingJ(const Termination& termination,
                      const VdbTable& table,
                      const WordShares& shares);

/// What each bit saves on a word of a long read, at each probability. For nested draws, the sum of
/// these is exact.
std::vector<VdbGain> MakeEnergyGains(const Termination& termination,
                                     const VdbWordFormat& format,
                                     VdbDraws draws,
                                     const VdbHistogram& source);

} // namespace ns3::vdb

#endif // VDB_PREDICTION_H
