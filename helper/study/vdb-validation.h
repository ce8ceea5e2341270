// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_VALIDATION_H
#define VDB_VALIDATION_H

#include "ns3/vdb-statistics.h"
#include "ns3/vdb-table.h"

#include <cstdint>

namespace ns3
{

/**
 * @ingroup vdb
 * Tries a table by Monte Carlo: each trial draws a value, then its errors as VdbErrorModel does,
 * or for a dithered table as the codec does. Compare the result with VdbDeviationTail(), or with a
 * bound by VdbStatistics::FindViolation().
 *
 * @param table the probabilities; its problem gives the format, the polarity and the cap on flips
 * @param source the distribution of the values sent
 * @param trials how many words to send
 * @param stream the ns-3 random stream that seeds the draws, under the current RngSeed and
 *        RngRun; -1 takes the next automatic one
 * @return the deviations
 * @throws VdbError if the histogram is empty or does not fit the table's words
 */
VdbStatistics VdbRunTrials(const VdbTable& table,
                           const VdbHistogram& source,
                           uint64_t trials,
                           int64_t stream = -1);

} // namespace ns3

#endif // VDB_VALIDATION_H
