// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_BELOW_H
#define VDB_TABLE_BELOW_H

#include "ns3/pointer.h"
#include "ns3/vdb-error-model.h"

namespace ns3::vdb
{

/// The next of a device's tables, or null. Those for several ports are a chain of LossModel.
inline Ptr<VdbErrorModel>
GetTableBelow(const VdbErrorModel& model)
{
    PointerValue below;
    model.GetAttribute("LossModel", below);
    return below.Get<VdbErrorModel>();
}

} // namespace ns3::vdb

#endif // VDB_TABLE_BELOW_H
