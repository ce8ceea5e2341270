// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PROBLEM_OPTIONS_H
#define VDB_PROBLEM_OPTIONS_H

#include "../tables/vdb-route.h"
#include "vdb-source-options.h"

#include "ns3/vdb-solver.h"
#include "ns3/vdb-sources.h"

/// @file
/// The options that state a problem or give a table.

namespace ns3::vdb
{

OptionGroup GetTableOptions();
OptionGroup GetProblemOptions();
OptionGroup GetSearchOptions();
/// --json
Option GetJsonOption();

/// What the table, format, source and problem options state together.
struct Inputs
{
    VdbProblem problem;            ///< A table file's, with the other options laid over it
    std::optional<VdbTable> table; ///< From --table or --p; proved only if its problem is unchanged
    std::optional<Source> source;  ///< From --source
    std::optional<VdbProblem> madeFor; ///< A table file's own problem
    VdbSourceSplit split; ///< From --parts and --pool, or else as the table file was solved
};

/// Reads those options. `defaultFormat` serves where neither --bits nor a table gives a format.
Inputs ReadInputs(const Arguments& arguments,
                  const std::optional<VdbWordFormat>& defaultFormat = {});

/// Throws unless the problem has a bound or a largest RMSE.
void RequireBound(const Arguments& arguments, const VdbProblem& problem);

/// What the search options state.
struct SearchSettings
{
    VdbSolverOptions options;
    std::string cacheFolder; ///< Empty for none
};

SearchSettings ReadSearch(const Arguments& arguments);

/// Solves with progress on a terminal. Ctrl-C ends the search early.
VdbTable SolveQuietly(const SearchSettings& search, const VdbProblem& problem);

/// As SolveQuietly(), and warns where the table promises less than it may seem to.
VdbTable Solve(const SearchSettings& search, const VdbProblem& fitted, const Route& route = {});
VdbTable Solve(const Arguments& arguments, const VdbProblem& problem);

/// Warns if the guarantee does not bound the tail.
void WarnOfGuarantee(const VdbProblem& problem);

} // namespace ns3::vdb

#endif // VDB_PROBLEM_OPTIONS_H
