// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ABORT_H
#define VDB_ABORT_H

#include "../base/vdb-warning.h"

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

/**
 * Runs the setter of an attribute, and returns whether it took the value. The cause of a refusal
 * is a warning, so that SetAttributeFailSafe() goes on. While an object is being constructed it is
 * fatal, because there ns-3 ignores the result.
 */
template <typename Step>
bool
TrySet(const char* context, bool isConstructed, const Step& step)
{
    try
    {
        step();
        return true;
    }
    catch (const VdbError& error)
    {
        if (!isConstructed)
        {
            NS_FATAL_ERROR(context << ": " << error.what());
        }
        WarnOnce(std::string(context) + ": " + error.what());
        return false;
    }
}

} // namespace ns3::vdb

#endif // VDB_ABORT_H
