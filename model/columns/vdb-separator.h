// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SEPARATOR_H
#define VDB_SEPARATOR_H

#include "vdb-layout.h"

namespace ns3::vdb
{

/**
 * The lines split by the separator that makes most sense of them. Throws if "1,5" could as well
 * be one number as two; adds to `notes` if two is only the likelier.
 */
Grid ChooseSeparator(const std::string& name,
                     const std::vector<TextLine>& lines,
                     const std::vector<ColumnRequest>& requests,
                     const ColumnOptions& options,
                     std::vector<std::string>& notes);

} // namespace ns3::vdb

#endif // VDB_SEPARATOR_H
