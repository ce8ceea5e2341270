// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PATH_H
#define VDB_PATH_H

#include "ns3/vdb-solver.h"

#include <optional>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Joins links that a word crosses in turn. A bit can change only if some link draws it, so the
 * worst case of the result covers the path, whatever the links' polarities. Links draw
 * independently of each other.
 *
 * With two or more nested tables, each probability moves up one bit, because a later link can move
 * a restored word. If one of them cuts the top bit, the result is a bit wider.
 *
 * @param links a table for each link, in any order
 * @return a table with no bound, whose probabilities are 1 - (1 - p1)(1 - p2)..., rounded up
 * @throws VdbError if there is no link, or their words differ in width or signedness, or their
 *         draws in kind
 */
VdbTable VdbJoinPath(const std::vector<VdbTable>& links);

/**
 * @ingroup vdb
 * Proves or refutes that a path keeps a bound from end to end, for every input, polarity and
 * signedness. The links' own bounds play no part.
 *
 * @param links a table for each link
 * @param bound the bound; it need not be set if there is an RMSE
 * @param maxRmse if given, the largest RMSE
 * @return the verdict. It ignores caps on flips, so a path that has one is never refuted. A
 *         nested path is neither proved nor refuted where only that one bit decides.
 * @throws VdbError as VdbJoinPath() and VdbCheck()
 */
VdbVerdict VdbCheckPath(const std::vector<VdbTable>& links,
                        const VdbBound& bound,
                        std::optional<double> maxRmse = {});

} // namespace ns3

#endif // VDB_PATH_H
