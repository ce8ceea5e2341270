// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCES_H
#define VDB_SOURCES_H

#include "ns3/vdb-problem.h"
#include "ns3/vdb-trace.h"

#include <cstdint>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * How traces are split into the sources for which a table must hold. By default there is one for
 * each column of each trace.
 */
struct VdbSourceSplit
{
    static constexpr uint32_t MAX_PARTS = 1000; ///< The most parts of a trace

    uint32_t parts{1}; ///< Each column is cut into this many consecutive parts
    bool pool{false};  ///< One histogram for all; a column alone may then exceed the bound
};

/**
 * @ingroup vdb
 * Makes a source of each part of each column of each trace, in that order from the innermost.
 * Of n samples, part j + 1 begins at sample floor(j n / parts). A table that holds for all parts
 * of a column holds for the column, so that is not listed as well.
 *
 * @param traces the traces, whose names and column names become the labels
 * @param parts into how many parts each column is cut
 * @return a value for VdbProblem::sources
 * @throws VdbError if there is no trace, or one has fewer samples than `parts`
 */
std::vector<VdbSource> VdbMakeSources(const std::vector<VdbTrace>& traces, uint32_t parts = 1);

/**
 * @ingroup vdb
 * Replaces a problem's `source` and `sources` with those of the traces.
 *
 * @param problem the problem, whose guarantee is left as it is
 * @param traces the traces
 * @param split how they are split
 * @throws VdbError as VdbMakeSources(), or if `split` asks for both parts and pooling
 */
void VdbSetSources(VdbProblem& problem,
                   const std::vector<VdbTrace>& traces,
                   const VdbSourceSplit& split = {});

} // namespace ns3

#endif // VDB_SOURCES_H
