// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-wire-install.h"

#include "../../model/base/vdb-text.h"
#include "../../model/network/vdb-table-below.h"
#include "../../model/packet/vdb-word-finder.h"
#include "vdb-table-watch.h"

#include "ns3/boolean.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-net-device.h"

namespace ns3::vdb
{

namespace
{

/// Devices are known by name, so that this module need not link theirs.
bool
IsA(const NetDevice& device, const std::string& typeName)
{
    TypeId type;
    return TypeId::LookupByNameFailSafe(typeName, &type) &&
           (device.GetInstanceTypeId() == type || device.GetInstanceTypeId().IsChildOf(type));
}

/// Keeps a model off the header and trailer that a device's frames have when it sees them.
void
SkipFraming(const NetDevice& device, VdbErrorModel& model)
{
    constexpr uint32_t PPP_BYTES = 2;
    if (IsA(device, "ns3::PointToPointNetDevice"))
    {
        model.SkipLinkHeader(PPP_BYTES);
    }
    else if (IsA(device, "ns3::CsmaNetDevice"))
    {
        model.SetAttribute("Ethernet", BooleanValue(true));
    }
    else if (!IsA(device, "ns3::SimpleNetDevice"))
    {
        Fail("a table can be installed on I2C, SPI, point-to-point, CSMA and simple devices, "
             "but not on ",
             device.GetInstanceTypeId().GetName(),
             "; use VdbHelper::Wrap()");
    }
}

bool
AreForOtherPorts(const VdbErrorModel& a, const VdbErrorModel& b)
{
    const uint16_t first = a.GetPlacement().port;
    const uint16_t second = b.GetPlacement().port;
    return first != 0 && second != 0 && first != second;
}

/// Makes a model the device's. Tables for the same packets give way. Those for other ports go on
/// acting, and what the device lost is still lost.
void
PutOnTop(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
{
    PointerValue below;
    device->GetAttribute("ReceiveErrorModel", below);
    while (below.Get<VdbErrorModel>() && !AreForOtherPorts(*below.Get<VdbErrorModel>(), *model))
    {
        below.Get<VdbErrorModel>()->GetAttribute("LossModel", below);
    }
    PointerValue own;
    model->GetAttribute("LossModel", own);
    if (below.GetObject() && own.GetObject() && below.GetObject() != own.GetObject())
    {
        Fail("the device has an error model, so the attribute LossModel cannot be another");
    }
    for (auto other = below.Get<VdbErrorModel>(); other; other = GetTableBelow(*other))
    {
        if (!AreForOtherPorts(*other, *model))
        {
            other->Disable();
        }
    }
    if (below.GetObject())
    {
        model->SetAttribute("LossModel", below);
    }
    device->SetAttribute("ReceiveErrorModel", PointerValue(model));
}

/// Throws if a model cannot go on a wrapper that is to have this radio.
void
CheckWrapper(Ptr<VdbNetDevice> wrapper, const VdbErrorModel& model, const VdbRadio& radio)
{
    if (model.IsEthernet())
    {
        Fail("a VdbNetDevice sees no Ethernet frames, so its model cannot have Ethernet");
    }
    for (const auto& other : FindModels(wrapper))
    {
        const VdbTable* table = other->PeekTable();
        if (table && AreForOtherPorts(*other, model) &&
            radio.GetWordEnergyJ(*table) != wrapper->GetRadio().GetWordEnergyJ(*table))
        {
            Fail("a VdbNetDevice has one radio for all its ports; give each VdbHelper the "
                 "same with SetRadio()");
        }
    }
}

} // namespace

void
InstallOnWire(Ptr<VdbErrorModel> model, Ptr<NetDevice> device, const VdbRadio& radio, uint32_t hops)
{
    if (const auto wrapper = DynamicCast<VdbNetDevice>(device))
    {
        CheckWrapper(wrapper, *model, radio);
        wrapper->SetRadio(radio);
    }
    else
    {
        SkipFraming(*device, *model);
    }
    UintegerValue maxHops;
    model->GetAttribute("MaxHops", maxHops);
    if (maxHops.Get() == 0 && model->PeekTable()->GetProblem().IsConstrained())
    {
        model->SetAttribute("MaxHops", UintegerValue(hops));
    }
    PutOnTop(model, device);
    WatchTable(model, device);
}

std::vector<Ptr<VdbErrorModel>>
FindModels(Ptr<NetDevice> device)
{
    std::vector<Ptr<VdbErrorModel>> models;
    PointerValue top;
    device->GetAttributeFailSafe("ReceiveErrorModel", top);
    for (auto model = top.Get<VdbErrorModel>(); model; model = GetTableBelow(*model))
    {
        models.push_back(model);
    }
    return models;
}

} // namespace ns3::vdb
