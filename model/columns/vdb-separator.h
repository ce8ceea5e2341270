// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SEPARATOR_H
#define VDB_SEPARATOR_H

#include "vdb-grid.h"

namespace ns3::vdb
{

/// The separator that the options name, or that a first line such as "sep=;" names for Excel.
std::optional<char> GetGivenSeparator(const std::vector<TextLine>& lines,
                                      const ColumnOptions& options);

/// The lines split by that separator, or else by the one that makes most sense of them.
Grid ChooseSeparator(const std::vector<TextLine>& lines, const ColumnOptions& options);

} // namespace ns3::vdb

#endif // VDB_SEPARATOR_H
