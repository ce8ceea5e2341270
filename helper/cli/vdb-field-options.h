// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FIELD_OPTIONS_H
#define VDB_FIELD_OPTIONS_H

#include "vdb-command.h"

#include "ns3/vdb-field-tables.h"

#include <functional>

/// @file
/// The options that divide a sample into fields, and give distances in a file's units.

namespace ns3::vdb
{

OptionGroup GetFieldOptions();

/// Whether an option belongs to the --field before it.
bool IsFieldOption(const std::string& name);

/// An option as it stood on the command line. A flag has no value.
using GivenOption = std::pair<std::string, std::optional<std::string>>;

/// The options, with those of a field under names such as "gyroscope.max-rmse".
Arguments GroupByField(const std::vector<GivenOption>& given);

/**
 * The options of each field, laid over the defaults and with distances in counts. Their --field is
 * that field alone. Without any --field there is one with no name, or one for each table of a file.
 */
std::vector<Arguments> ReadFields(const Arguments& arguments);

/// Visits each of those with its name, and puts that name before any error.
void ForEachField(const std::vector<Arguments>& fields,
                  const std::function<void(const std::string& name, const Arguments&)>& visit);

/// Whether one of those has a bound, an RMSE or a table.
bool AllowsErrors(const Arguments& field);

/// Whether it has a name, and none of these.
bool ArrivesExact(const Arguments& field);

/// The fields that do not, with a note for each other one. If all do, they are all kept, so that
/// the first is refused for what it lacks.
std::vector<Arguments> WithoutExactFields(const std::vector<Arguments>& fields);

/// Opens a field's part of a report, if it has a name.
void PrintFieldName(const std::string& name, bool isFirst);

/// The scale of one of those, if --in-units applies to it.
std::optional<double> GetCountsPerUnit(const Arguments& field);

/// Warns if a problem allows next to no error, as when it was meant in the file's units.
void WarnIfTight(const Arguments& field, const VdbProblem& problem);

/// The tables in a file, which is read only once.
const VdbFieldTables& LoadTables(const std::string& path);

/// The table that --table gives to one of those fields.
VdbTable LoadTable(const Arguments& field);

} // namespace ns3::vdb

#endif // VDB_FIELD_OPTIONS_H
