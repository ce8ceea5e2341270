// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_HEADER_H
#define VDB_HEADER_H

#include "vdb-layout.h"

/// @file
/// What stands above the data, and the columns that it names.

namespace ns3::vdb
{

/// The columns in a text such as `x,y,4`. Quotes keep a comma or a number as part of a name.
std::vector<ColumnRequest> ParseColumnRequests(const std::string& text);

/// Sets `firstRow` and `columns` of the layout, or throws if that would take a guess.
void ReadHeader(const std::string& name,
                const Grid& grid,
                const std::vector<ColumnRequest>& requests,
                const ColumnOptions& options,
                Layout& layout);

} // namespace ns3::vdb

#endif // VDB_HEADER_H
