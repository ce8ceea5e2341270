// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-wire-install.h"

#include "../../model/base/vdb-text.h"
#include "../../model/packet/vdb-by-name.h"
#include "../../model/table/vdb-description.h"
#include "../../model/vdb-model-access.h"
#include "../../model/word/vdb-field-start.h"

#include "ns3/boolean.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-net-device.h"

namespace ns3::vdb
{

void
LimitToField(VdbErrorModel& model, const VdbSampleLayout& layout, const std::string& name)
{
    const VdbField& field = layout.GetField(name);
    if (!(field.format == model.GetTable()->GetFormat()))
    {
        Fail("the field ",
             Quote(name),
             " has ",
             DescribeFormat(field.format),
             ", but its table is for ",
             DescribeFormat(model.GetTable()->GetFormat()));
    }
    model.SetAttribute("SampleBytes", UintegerValue(layout.GetBytes()));
    model.SetAttribute("FieldOffset", UintegerValue(FindFieldStart(layout, name).bytes));
    model.SetAttribute("FieldWords", UintegerValue(field.count));
}

void
InstallOnWire(Ptr<VdbErrorModel> model, Ptr<NetDevice> device, uint32_t hops)
{
    constexpr uint32_t PPP_BYTES = 2;
    const bool isPpp = IsA(*device, "ns3::PointToPointNetDevice");
    if (IsA(*device, "ns3::CsmaNetDevice"))
    {
        model->SetAttribute("Ethernet", BooleanValue(true));
    }
    else if (!isPpp && !IsA(*device, "ns3::SimpleNetDevice") && !DynamicCast<VdbNetDevice>(device))
    {
        Fail("a table can be installed on I2C, SPI, point-to-point, CSMA and simple devices, but "
             "not on ",
             device->GetInstanceTypeId().GetName(),
             "; use VdbHelper::Wrap()");
    }
    else if (Has(*model, "Ethernet", "true") && !IsA(*device, "ns3::SimpleNetDevice"))
    {
        Fail("this device shows no Ethernet frames, so its model cannot have Ethernet");
    }
    UintegerValue maxHops;
    model->GetAttribute("MaxHops", maxHops);
    if (maxHops.Get() == 0 && model->GetTable()->GetProblem().IsConstrained())
    {
        model->SetAttribute("MaxHops", UintegerValue(hops));
    }
    PointerValue earlier;
    device->GetAttribute("ReceiveErrorModel", earlier);
    ModelAccess::PutOver(*model, earlier.Get<ErrorModel>(), isPpp ? PPP_BYTES : 0);
    device->SetAttribute("ReceiveErrorModel", PointerValue(model));
    WatchTable(model, device);
}

std::vector<Ptr<VdbErrorModel>>
FindModels(Ptr<NetDevice> device)
{
    std::vector<Ptr<VdbErrorModel>> models;
    PointerValue top;
    device->GetAttributeFailSafe("ReceiveErrorModel", top);
    ModelAccess::ForEach(top.Get<VdbErrorModel>(),
                         [&](VdbErrorModel& each) { models.emplace_back(&each); });
    return models;
}

} // namespace ns3::vdb
