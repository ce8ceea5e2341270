// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ATTRIBUTE_ERROR_H
#define VDB_ATTRIBUTE_ERROR_H

#include "ns3/fatal-error.h"
#include "ns3/vdb-error.h"

namespace ns3::vdb
{

/// Runs the setter of an attribute. ns-3 expects a bad attribute to be fatal, not to throw.
template <typename Setter>
void
SetOrAbort(const char* attribute, const Setter& setter)
{
    try
    {
        setter();
    }
    catch (const VdbError& error)
    {
        NS_FATAL_ERROR(attribute << ": " << error.what());
    }
}

} // namespace ns3::vdb

#endif // VDB_ATTRIBUTE_ERROR_H
