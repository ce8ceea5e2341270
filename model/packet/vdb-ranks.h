// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RANKS_H
#define VDB_RANKS_H

#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"

/// @file
/// What the module needs to know of MPI, without linking it.

namespace ns3::vdb
{

inline bool
IsDistributed()
{
    const std::string name = Simulator::GetImplementation()->GetInstanceTypeId().GetName();
    return name == "ns3::DistributedSimulatorImpl" || name == "ns3::NullMessageSimulatorImpl";
}

} // namespace ns3::vdb

#endif // VDB_RANKS_H
