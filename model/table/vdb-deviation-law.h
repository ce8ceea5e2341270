// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DEVIATION_LAW_H
#define VDB_DEVIATION_LAW_H

#include "ns3/vdb-table.h"

#include <cstdint>
#include <vector>

namespace ns3
{

/// @ingroup vdb
/// The widest word for which VdbDeviationLaw() lists the law.
constexpr uint32_t VDB_MAX_LAW_BITS = 20;

/**
 * @ingroup vdb
 * The exact law of M = |received - sent|.
 *
 * @param table the probabilities; its problem gives the format, the polarity and the cap on
 *        flips, so a cap of 1 gives the law for a single error
 * @param source the distribution of the values sent
 * @return Pr(M = m) for each m from 0 to 2^bits - 1
 * @throws VdbError for words wider than VDB_MAX_LAW_BITS
 */
std::vector<double> VdbDeviationLaw(const VdbTable& table, const VdbHistogram& source);

/// @ingroup vdb
/// As VdbDeviationLaw(), but Pr(M > m).
std::vector<double> VdbDeviationTail(const VdbTable& table, const VdbHistogram& source);

} // namespace ns3

#endif // VDB_DEVIATION_LAW_H
