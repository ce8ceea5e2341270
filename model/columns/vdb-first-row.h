// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FIRST_ROW_H
#define VDB_FIRST_ROW_H

#include "vdb-grid.h"

namespace ns3::vdb
{

/**
 * The row at which the data begins, even if that row is damaged. Throws if a row could be a title
 * or a header as well as data.
 *
 * @param header the row that has the names asked for, if any were
 */
size_t FindFirstRow(const std::string& name,
                    const Grid& grid,
                    std::optional<size_t> header,
                    const ColumnOptions& options);

/// Whether the cells are 0, 1, 2 and so on, which is how pandas names columns that have no name.
bool CountsColumns(const GridRow& row);

} // namespace ns3::vdb

#endif // VDB_FIRST_ROW_H
