// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WARNING_H
#define VDB_WARNING_H

#include <string>

namespace ns3::vdb
{

/// Says that a result is not what it seems, unless the same words were said before.
void WarnOnce(const std::string& message);

} // namespace ns3::vdb

#endif // VDB_WARNING_H
