// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BY_NAME_H
#define VDB_BY_NAME_H

#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

/// @file
/// Knows the objects of ns-3's other modules by name, so that this one need not link them.

namespace ns3::vdb
{

inline bool
IsA(const Object& object, const std::string& typeName)
{
    TypeId type;
    return TypeId::LookupByNameFailSafe(typeName, &type) &&
           (object.GetInstanceTypeId() == type || object.GetInstanceTypeId().IsChildOf(type));
}

/// Whether an object has such an attribute, with this value.
inline bool
Has(const Object& object, const std::string& attribute, const std::string& text)
{
    StringValue value;
    return object.GetAttributeFailSafe(attribute, value) && value.Get() == text;
}

/// The ReceiveErrorModel of a device, or null.
inline Ptr<ErrorModel>
GetErrorModel(const Object& device)
{
    PointerValue model;
    device.GetAttributeFailSafe("ReceiveErrorModel", model);
    return model.Get<ErrorModel>();
}

/// Whether the simulation runs under MPI.
inline bool
IsDistributed()
{
    const std::string name = Simulator::GetImplementation()->GetInstanceTypeId().GetName();
    return name == "ns3::DistributedSimulatorImpl" || name == "ns3::NullMessageSimulatorImpl";
}

} // namespace ns3::vdb

#endif // VDB_BY_NAME_H
