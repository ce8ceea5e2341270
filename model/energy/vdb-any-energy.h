// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ANY_ENERGY_H
#define VDB_ANY_ENERGY_H

namespace ns3
{

namespace energy
{
}

/// @ingroup vdb
/// Finds the energy classes, which are in ns3::energy from ns-3.42 on and in ns3 before.
namespace vdb::anyenergy
{
using namespace ns3;
using namespace ns3::energy;
} // namespace vdb::anyenergy

} // namespace ns3

#endif // VDB_ANY_ENERGY_H
