// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-wire-install.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/network/vdb-model-chain.h"
#include "../../model/packet/vdb-word-finder.h"
#include "../../model/table/vdb-description.h"
#include "../../model/word/vdb-field-start.h"

#include "ns3/boolean.h"
#include "ns3/enum.h"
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

// ns-3.41 made EnumValue a template, and stopped CSMA's traces from seeing an error model's work.
template <typename>
constexpr bool
IsTemplate()
{
    return false;
}

template <template <typename> class>
constexpr bool
IsTemplate()
{
    return true;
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
        if (IsTemplate<EnumValue>())
        {
            WarnOnce("from ns-3.41 on, a CSMA device's captures, sniffers and MacRx show the words "
                     "before its table has acted; VdbHelper::Wrap() has the trace source Rx");
        }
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
AreForOtherFlows(const VdbErrorModel& first, const VdbErrorModel& second)
{
    const Placement a = first.GetPlacement();
    const Placement b = second.GetPlacement();
    if (a.port != b.port)
    {
        return a.port != 0 && b.port != 0;
    }
    const auto isBefore = [](const Placement& one, const Placement& other) {
        return one.fieldOffset + one.fieldWords * one.wordBytes <= other.fieldOffset;
    };
    return a.sampleBytes != 0 && a.sampleBytes == b.sampleBytes &&
           (isBefore(a, b) || isBefore(b, a));
}

/// Makes a model the device's. Tables for the same words give way to it. Those for other ports and
/// fields go on acting, and what the device lost is still lost.
void
PutOnTop(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
{
    PointerValue top;
    device->GetAttribute("ReceiveErrorModel", top);
    Ptr<ErrorModel> loss = top.Get<ErrorModel>();
    const Ptr<ErrorModel> own = GetLossModel(*model);
    std::vector<Ptr<VdbErrorModel>> others;
    for (const auto& earlier : FindModels(device))
    {
        if (earlier == own)
        {
            break;
        }
        loss = earlier == loss ? GetLossModel(*earlier) : loss;
        if (AreForOtherFlows(*earlier, *model))
        {
            others.push_back(earlier);
        }
        else
        {
            model->Succeed(*earlier);
        }
    }
    if (loss && own && loss != own)
    {
        Fail("the device has an error model, so the attribute LossModel cannot be another");
    }
    if (loss)
    {
        model->SetAttribute("LossModel", PointerValue(loss));
    }
    model->SetOtherModels(others);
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
        if (table && AreForOtherFlows(*other, model) &&
            radio.GetWordEnergyJ(*table) != wrapper->GetRadio().GetWordEnergyJ(*table))
        {
            Fail("a VdbNetDevice has one radio for all its ports and fields; give each VdbHelper "
                 "the "
                 "same with SetRadio()");
        }
    }
}

} // namespace

void
LimitToField(VdbErrorModel& model, const VdbSampleLayout& layout, const std::string& name)
{
    const VdbField& field = layout.GetField(name);
    if (!(field.format == model.PeekTable()->GetFormat()))
    {
        Fail("the field ",
             Quote(name),
             " has ",
             DescribeFormat(field.format),
             ", but its table is for ",
             DescribeFormat(model.PeekTable()->GetFormat()));
    }
    model.SetAttribute("SampleBytes", UintegerValue(layout.GetBytes()));
    model.SetAttribute("FieldOffset", UintegerValue(FindFieldStart(layout, name).bytes));
    model.SetAttribute("FieldWords", UintegerValue(field.count));
}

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
    if (const auto model = top.Get<VdbErrorModel>())
    {
        models = ListModelsBelow(*model);
        models.insert(models.begin(), model);
    }
    return models;
}

} // namespace ns3::vdb
