// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ABORT_H
#define VDB_ABORT_H

#include "ns3/fatal-error.h"
#include "ns3/vdb-error.h"

namespace ns3::vdb
{

/// Runs a step within an attribute or an event, where ns-3 expects errors to be fatal, not thrown.
template <typename Step>
void
RunOrAbort(const char* context, const Step& step)
{
    try
    {
        step();
    }
    catch (const VdbError& error)
    {
        NS_FATAL_ERROR(context << ": " << error.what());
    }
}

} // namespace ns3::vdb

#endif // VDB_ABORT_H
