// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/circuit/vdb-mismatch.h"
#include "../model/table/vdb-names.h"
#include "vdb-table-cache.h"

#include "ns3/boolean.h"
#include "ns3/i2c-channel.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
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
        model.SkipLinkHeader(PPP_BYTES);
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
    m_options.repeatable = true;
}

void
VdbHelper::SetWordFormat(const VdbWordFormat& format)
{
    EditProblem().format = format;
    m_hasFormat = true;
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
    m_hasFormat = true;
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
    VdbProblem problem = GetProblem();
    problem.polarity = GetPolarity().value_or(problem.polarity);
    if (m_table)
    {
        return GetGivenTable(problem);
    }
    if (problem.objective == VdbObjective::ENERGY && problem.gains.empty())
    {
        vdb::Fail("the energy objective needs an I2C link");
    }
    return vdb::SolveOnce(problem, m_options, m_cacheFolder);
}

VdbTable
VdbHelper::GetTable(const VdbLink& link) const
{
    return m_table
               ? GetGivenTable(vdb::WithErrorsOf(link, GetPolarity(), GetProblem()))
               : vdb::SolveOnce(link.Fit(GetProblem(), GetPolarity()), m_options, m_cacheFolder);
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
                if (target->GetErrorModels() != std::vector{model})
                {
                    vdb::Fail("the target has register blocks, so a table needs SetRegisters()");
                }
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

const VdbProblem&
VdbHelper::GetProblem() const
{
    if (!m_table && !m_hasFormat)
    {
        vdb::Fail("VdbHelper needs a word format; call SetWordFormat()");
    }
    return m_table ? m_table->GetProblem() : m_problem;
}

std::optional<VdbPolarity>
VdbHelper::GetPolarity() const
{
    StringValue name;
    m_factory.Create()->GetAttribute("Polarity", name);
    return name.Get() == "auto" ? std::nullopt
                                : std::optional(vdb::ParsePolarity(name.Get(), "Polarity"));
}

const VdbTable&
VdbHelper::GetGivenTable(const VdbProblem& actual) const
{
    if (const std::string cause = vdb::FindMismatch(m_table->GetProblem(), actual); !cause.empty())
    {
        vdb::Fail(cause, "; solve it for these errors, or give it to a VdbErrorModel yourself");
    }
    return *m_table;
}

Ptr<VdbErrorModel>
VdbHelper::MakeModel(const VdbTable& table) const
{
    if (table.GetProof() && !table.GetProof()->isOptimal)
    {
        NS_LOG_WARN("The search was cut short, at a gap of " << table.GetProof()->gap);
    }
    auto model = m_factory.Create<VdbErrorModel>();
    model->SetTable(table);
    return model;
}

} // namespace ns3
