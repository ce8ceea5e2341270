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
    Route route{}; ///< From ReadTableJob(): a link, if the options name a termination or ask for
                   ///< energy
};

/// Reads those options. `defaultFormat` serves where neither --bits nor a table gives a format.
Inputs ReadInputs(const Arguments& arguments,
                  const std::optional<VdbWordFormat>& defaultFormat = {});

/// The same with the link's options, whose errors and gains the problem gets. It refuses options
/// that would not act.
Inputs ReadTableJob(const Arguments& arguments);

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

/// The table that was given, beside which search options are refused. Or else one that is solved
/// for, with warnings where it promises less than it may seem to.
VdbTable FindTable(const Arguments& arguments, const Inputs& inputs);

} // namespace ns3::vdb

#endif // VDB_PROBLEM_OPTIONS_H
