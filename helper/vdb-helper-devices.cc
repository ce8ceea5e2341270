// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The part of VdbHelper that puts tables on devices.

#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "../model/network/vdb-table-below.h"
#include "../model/packet/vdb-word-finder.h"
#include "tables/vdb-table-watch.h"
#include "vdb-helper.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-bus-channel.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbHelper");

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
        vdb::Fail("a table can be installed on I2C, SPI, point-to-point, CSMA and simple devices, "
                  "but not on ",
                  device.GetInstanceTypeId().GetName(),
                  "; use VdbHelper::Wrap()");
    }
}

std::vector<Ptr<VdbErrorModel>>
FindModels(Ptr<NetDevice> device)
{
    if (const auto busDevice = DynamicCast<VdbBusDevice>(device))
    {
        return busDevice->GetErrorModels();
    }
    std::vector<Ptr<VdbErrorModel>> models;
    PointerValue top;
    device->GetAttributeFailSafe("ReceiveErrorModel", top);
    for (auto model = top.Get<VdbErrorModel>(); model; model = vdb::GetTableBelow(*model))
    {
        models.push_back(model);
    }
    return models;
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
        vdb::Fail("the device has an error model, so the attribute LossModel cannot be another");
    }
    for (auto other = below.Get<VdbErrorModel>(); other; other = vdb::GetTableBelow(*other))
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
        vdb::Fail("a VdbNetDevice sees no Ethernet frames, so its model cannot have Ethernet");
    }
    for (const auto& other : FindModels(wrapper))
    {
        const VdbTable* table = other->PeekTable();
        if (table && AreForOtherPorts(*other, model) &&
            radio.GetWordEnergyJ(*table) != wrapper->GetRadio().GetWordEnergyJ(*table))
        {
            vdb::Fail("a VdbNetDevice has one radio for all its ports; give each VdbHelper the "
                      "same with SetRadio()");
        }
    }
}

} // namespace

void
VdbHelper::Install(const NetDeviceContainer& devices) const
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto busDevice = DynamicCast<VdbBusDevice>(*device))
        {
            InstallOnBus(busDevice);
        }
        else
        {
            InstallOnWire(*device);
        }
    }
}

void
VdbHelper::InstallOnBus(Ptr<VdbBusDevice> device) const
{
    if (!device->GetBusChannel())
    {
        vdb::Fail("a device must be on its bus before a table is installed");
    }
    if (!device->IsTarget())
    {
        return;
    }
    const VdbSensor* sensor = device->GetSensor();
    if (sensor && !m_hasFormat && !m_sourceFormat && !m_table && m_problem.IsConstrained())
    {
        VdbHelper helper = *this;
        helper.SetWordFormat(m_field.empty() ? sensor->layout.GetFormat()
                                             : sensor->layout.GetField(m_field).format);
        helper.InstallOnBus(device);
        return;
    }
    const auto model = MakeModel(GetTable(device->GetBusChannel()->GetLink()));
    if (!m_field.empty())
    {
        device->SetFieldErrorModel(m_field, model);
    }
    else if (m_registers)
    {
        device->SetRegisterBlock(m_registers->first, m_registers->second, model);
    }
    else
    {
        device->SetReadErrorModel(model);
        if (!sensor && device->GetErrorModels() != std::vector{model})
        {
            vdb::Fail("the target has register blocks, so a table needs SetRegisters()");
        }
    }
}

void
VdbHelper::InstallOnWire(Ptr<NetDevice> device) const
{
    const auto wrapper = DynamicCast<VdbNetDevice>(device);
    const auto model = MakeModel(wrapper ? GetTable(m_radio) : GetTable());
    if (wrapper)
    {
        CheckWrapper(wrapper, *model, m_radio);
        wrapper->SetRadio(m_radio);
    }
    else
    {
        SkipFraming(*device, *model);
    }
    if (m_registers || !m_field.empty())
    {
        vdb::WarnOnce("VdbHelper::SetRegisters() and SetField() are for sensor buses, and have no "
                      "effect on a network");
    }
    UintegerValue maxHops;
    model->GetAttribute("MaxHops", maxHops);
    if (maxHops.Get() == 0 && model->PeekTable()->GetProblem().IsConstrained())
    {
        model->SetAttribute("MaxHops", UintegerValue(m_hops));
    }
    PutOnTop(model, device);
    vdb::WatchTable(model, device);
}

NetDeviceContainer
VdbHelper::Wrap(const NetDeviceContainer& devices) const
{
    NetDeviceContainer wrappers;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto wrapper = CreateObject<VdbNetDevice>();
        InstallOnWire(wrapper); // If there is no table to be had, the device is left as it was.
        wrapper->SetNetDevice(*device);
        (*device)->GetNode()->AddDevice(wrapper);
        wrappers.Add(wrapper);
    }
    return wrappers;
}

Ptr<VdbRadioEnergyModel>
VdbHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    if (!DynamicCast<VdbNetDevice>(device) || !source)
    {
        vdb::Fail("VdbHelper::InstallEnergyModel() needs a device from Wrap(), and a source");
    }
    auto model = CreateObject<VdbRadioEnergyModel>();
    model->SetEnergySource(source);
    model->SetDevice(DynamicCast<VdbNetDevice>(device));
    source->AppendDeviceEnergyModel(model);
    return model;
}

int64_t
VdbHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        for (const auto& model : FindModels(*device))
        {
            used += model->AssignStreams(stream + used);
        }
    }
    return used;
}

Ptr<VdbErrorModel>
VdbHelper::MakeModel(const VdbTable& table) const
{
    if (m_hops > 1 && !m_installed.empty() && m_installed != table.GetProbabilities())
    {
        vdb::WarnOnce("links of different kinds got different tables, and VdbHelper::SetHops() "
                      "proves only a path of one table; check yours with VdbCheckPath()");
    }
    m_installed = table.GetProbabilities();
    NS_LOG_INFO("Installing a table for " << table.GetFormat().ToString() << " words");
    auto model = m_factory.Create<VdbErrorModel>();
    model->SetTable(table);
    model->GuardPolarity();
    return model;
}

} // namespace ns3
