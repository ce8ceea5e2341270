// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PREDICTION_H
#define VDB_PREDICTION_H

#include "vdb-termination.h"
#include "vdb-word-shares.h"

/// @file
/// The mean energy that settings save, worked out without a run.

namespace ns3::vdb
{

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
