// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LOG_ROWS_H
#define VDB_LOG_ROWS_H

#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-column-requests.h"
#include "../vdb-row-sink.h"

/// @file
/// Logs in which a label before each number says what it is.

namespace ns3::vdb
{

/// Reads the numbers that carry the names. A request by number is for a cell of the line that has
/// the first name.
void ReadLogRows(LineReader& lines,
                 const std::vector<ColumnRequest>& requests,
                 char separator,
                 RowSink& sink);

} // namespace ns3::vdb

#endif // VDB_LOG_ROWS_H
