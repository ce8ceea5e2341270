// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MOMENTS_H
#define VDB_MOMENTS_H

#include "vdb-guarantee.h"

/// @file
/// The mean and the mean square of received minus sent, as functions of the table. Where `source`
/// is null they are those of the worst case, in which every drawn bit adds its weight.

namespace ns3::vdb
{

/// The mean of received minus sent, for a table with one p a bit. It is not rigorous.
double GetMeanError(const VdbProblem& problem,
                    const VdbHistogram* source,
                    const std::vector<double>& p);

/// A guarantee with the single distance 0, whose "probability" is the mean square over 4^bits.
std::unique_ptr<Guarantee> MakeMeanSquareGuarantee(const VdbProblem& problem,
                                                   const VdbHistogram* source);

/// What a root mean square of `rmse` allows that guarantee.
std::shared_ptr<const BoundForm> MakeMeanSquareBound(double rmse, uint32_t bits);

} // namespace ns3::vdb

#endif // VDB_MOMENTS_H
