// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-helper.h"

#include "../model/io/vdb-text.h"
#include "../model/link/vdb-termination.h"
#include "vdb-table-cache.h"

#include "ns3/boolean.h"
#include "ns3/i2c-channel.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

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
        UintegerValue asked;
        model.GetAttribute("HeaderBytes", asked);
        model.SetAttribute("HeaderBytes", UintegerValue(PPP_BYTES + asked.Get()));
    }
    else if (IsA(device, "ns3::CsmaNetDevice"))
    {
        model.SetAttribute("Ethernet", BooleanValue(true));
    }
    else if (!IsA(device, "ns3::SimpleNetDevice"))
    {
        vdb::Fail(
            "a table can be installed on I2C, point-to-point, CSMA and simple devices, but not on ",
            device.GetInstanceTypeId().GetName());
    }
}

std::vector<Ptr<VdbErrorModel>>
FindModels(Ptr<NetDevice> device)
{
    if (const auto i2cDevice = DynamicCast<I2cNetDevice>(device))
    {
        return i2cDevice->GetErrorModels();
    }
    PointerValue model;
    if (device->GetAttributeFailSafe("ReceiveErrorModel", model) && model.Get<VdbErrorModel>())
    {
        return {model.Get<VdbErrorModel>()};
    }
    return {};
}

} // namespace

VdbHelper::VdbHelper()
{
    m_factory.SetTypeId(VdbErrorModel::GetTypeId());
}

void
VdbHelper::SetWordFormat(const VdbWordFormat& format)
{
    EditProblem().format = format;
}

void
VdbHelper::SetBound(const std::string& spec)
{
    SetBound(VdbBound::Parse(spec));
}

void
VdbHelper::SetBound(const VdbBound& bound)
{
    EditProblem().bound = bound;
}

void
VdbHelper::SetGuarantee(VdbGuarantee guarantee)
{
    EditProblem().guarantee = guarantee;
}

void
VdbHelper::SetSource(const VdbHistogram& source)
{
    EditProblem().source = source;
}

void
VdbHelper::SetObjective(VdbObjective objective)
{
    EditProblem().objective = objective;
}

void
VdbHelper::SetProblem(const VdbProblem& problem)
{
    EditProblem() = problem;
}

void
VdbHelper::SetSolverOptions(const VdbSolverOptions& options)
{
    m_options = options;
}

void
VdbHelper::SetCacheFolder(const std::string& folder)
{
    m_cacheFolder = folder;
}

void
VdbHelper::SetTable(const VdbTable& table)
{
    m_table = table;
}

void
VdbHelper::SetRegisters(uint8_t firstRegister, uint32_t size)
{
    m_registers = {firstRegister, size};
}

void
VdbHelper::SetErrorModelAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

VdbTable
VdbHelper::GetTable() const
{
    if (m_table)
    {
        return *m_table;
    }
    if (m_problem.objective == VdbObjective::ENERGY && m_problem.gains.empty())
    {
        vdb::Fail("the energy objective needs an I2C link");
    }
    return vdb::SolveOnce(m_problem, m_options, m_cacheFolder);
}

VdbTable
VdbHelper::GetTable(const VdbLink& link) const
{
    if (!m_table)
    {
        return vdb::SolveOnce(link.Fit(m_problem), m_options, m_cacheFolder);
    }
    if (const std::string mismatch = vdb::FindMismatch(link, m_table->GetProblem());
        !mismatch.empty())
    {
        NS_LOG_WARN(mismatch);
    }
    return *m_table;
}

void
VdbHelper::Install(const NetDeviceContainer& devices) const
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto target = DynamicCast<I2cNetDevice>(*device);
        if (!target)
        {
            const auto model = MakeModel(GetTable());
            SkipFraming(**device, *model);
            (*device)->SetAttribute("ReceiveErrorModel", PointerValue(model));
        }
        else if (!target->GetI2cChannel())
        {
            vdb::Fail("an I2C device must be on its bus before a table is installed");
        }
        else if (target->GetI2cAddress() != 0)
        {
            const auto model = MakeModel(GetTable(target->GetI2cChannel()->GetLink()));
            if (m_registers)
            {
                target->SetRegisterBlock(m_registers->first, m_registers->second, model);
            }
            else
            {
                target->SetReadErrorModel(model);
            }
        }
    }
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

VdbProblem&
VdbHelper::EditProblem()
{
    m_table.reset();
    return m_problem;
}

Ptr<VdbErrorModel>
VdbHelper::MakeModel(const VdbTable& table) const
{
    auto model = m_factory.Create<VdbErrorModel>();
    model->SetTable(table);
    return model;
}

} // namespace ns3
