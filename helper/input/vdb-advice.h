// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ADVICE_H
#define VDB_ADVICE_H

#include "vdb-row-sink.h"

#include <functional>

namespace ns3::vdb
{

/**
 * The cause of a refusal, and those of its remedies under which the whole file could be read.
 *
 * @param readRows reads the file from its start
 */
std::string Advise(const Refusal& refusal,
                   const VdbWordFormat& format,
                   const VdbTraceOptions& options,
                   const std::function<void(RowSink&)>& readRows);

} // namespace ns3::vdb

#endif // VDB_ADVICE_H
