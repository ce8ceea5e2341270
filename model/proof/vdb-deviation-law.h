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
 * @throws VdbError for words wider than VDB_MAX_LAW_BITS; see VdbDeviationTailAt()
 */
std::vector<double> VdbDeviationLaw(const VdbTable& table, const VdbHistogram& source);

/// @ingroup vdb
/// As VdbDeviationLaw(), but Pr(M > m).
std::vector<double> VdbDeviationTail(const VdbTable& table, const VdbHistogram& source);

/**
 * @ingroup vdb
 * As VdbDeviationTail(), at chosen distances and for words of any width. Its time grows with the
 * number of distances times the number of distinct values.
 *
 * @param table the probabilities, the format, the polarity and the cap on flips
 * @param source the distribution of the values sent
 * @param distances the values of m, in any order
 * @return Pr(M > m) for each of them
 */
std::vector<double> VdbDeviationTailAt(const VdbTable& table,
                                       const VdbHistogram& source,
                                       const std::vector<uint64_t>& distances);

/**
 * @ingroup vdb
 * The moments of received - sent, in units of the least significant bit.
 */
struct VdbDistortion
{
    double meanError{0}; ///< The mean; negative where errors lower values
    double rmse{0};      ///< The root of the mean square
};

/**
 * @ingroup vdb
 * The exact moments, to a double's precision, for words of any width. Like the laws above, they
 * measure deviations as VdbProblem::IsDeviationSigned() says.
 *
 * @param table the probabilities, the format, the polarity and the cap on flips
 * @param source the distribution of the values sent
 * @return the mean error and the RMSE
 */
VdbDistortion VdbComputeDistortion(const VdbTable& table, const VdbHistogram& source);

/// @ingroup vdb
/// @return the probability that a draw has more bits than the table's cap on flips
double VdbComputeDiscardedShare(const VdbTable& table);

} // namespace ns3

#endif // VDB_DEVIATION_LAW_H
