// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "../model/packet/vdb-by-name.h"
#include "../model/proof/vdb-unproved.h"
#include "../model/table/vdb-description.h"
#include "../model/table/vdb-names.h"
#include "../model/vdb-model-access.h"
#include "../model/word/vdb-field-start.h"
#include "tables/vdb-hops.h"
#include "tables/vdb-table-cache.h"

#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-bus-channel.h"

#include <algorithm>
#include <map>

namespace ns3
{

namespace
{

std::optional<VdbPolarity>
GetPolarity(const VdbErrorModel& model)
{
    StringValue name;
    model.GetAttribute("Polarity", name);
    return name.Get() == "auto" ? std::nullopt
                                : std::optional(vdb::ParsePolarity(name.Get(), "Polarity"));
}

/// Makes a model act on one field of a payload's samples.
void
LimitToField(VdbErrorModel& model, const VdbSampleLayout& layout, const std::string& name)
{
    const VdbField& field = layout.GetField(name);
    vdb::RequireFormat(model.GetTable().get(), field.format, "the field " + vdb::Quote(name));
    model.SetAttribute("SampleBytes", UintegerValue(layout.GetBytes()));
    model.SetAttribute("FieldOffset", UintegerValue(vdb::FindFieldStart(layout, name).bytes));
    model.SetAttribute("FieldWords", UintegerValue(field.count));
}

/// Keeps a simulation's tables on their network devices: an error model that is set after one
/// becomes its LossModel. Aborts at Simulator::Destroy() if the table for a port and field acted on
/// no device.
class TableWatch
{
  public:
    TableWatch()
    {
        Simulator::ScheduleDestroy(&TableWatch::End, this);
    }

    void Add(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
    {
        const auto [entry, isNew] = m_devices.try_emplace(device);
        entry->second.model = model;
        if (isNew)
        {
            Simulator::ScheduleNow(&TableWatch::Begin, device, &entry->second);
        }
    }

  private:
    struct Watched
    {
        Ptr<VdbErrorModel> model;
        bool hasRun{false};
        bool hasLost{false};
    };

    /// What the devices saw of one port and field.
    struct Flow
    {
        bool hasActed{false};
        bool hasMetOthers{false};
        bool mayBeLost{false};
    };

    static void Begin(Ptr<NetDevice> device, Watched* watched)
    {
        if (const Ptr<ErrorModel> loss = vdb::GetErrorModel(*device);
            loss && !DynamicCast<VdbErrorModel>(loss))
        {
            watched->model->SetAttribute("LossModel", PointerValue(loss));
            device->SetAttribute("ReceiveErrorModel", PointerValue(watched->model));
        }
        watched->model = DynamicCast<VdbErrorModel>(vdb::GetErrorModel(*device));
        watched->hasRun = !vdb::IsDistributed(); // A rank sees only a part of the traffic.
        device->TraceConnectWithoutContext(
            "PhyRxDrop",
            MakeBoundCallback(&TableWatch::NoteDrop, PeekPointer(device), watched));
    }

    static void NoteDrop(NetDevice* device, Watched* watched, Ptr<const Packet> /* packet */)
    {
        watched->hasLost = true;
        NS_ABORT_MSG_UNLESS(
            DynamicCast<VdbErrorModel>(vdb::GetErrorModel(*device)),
            "A ReceiveErrorModel that was set in mid-run has taken a table's place; "
            "set it as the VdbErrorModel's LossModel");
    }

    void End()
    {
        // One end of a link, or one link of many, may well carry no words. And words that were
        // all lost are a true result.
        std::map<std::pair<uint16_t, uint32_t>, Flow> flows;
        for (const auto& [device, watched] : m_devices)
        {
            const bool mayBeLost = watched.hasLost || DynamicCast<VdbNetDevice>(device);
            vdb::ModelAccess::ForEach(
                watched.hasRun ? watched.model : nullptr,
                [&](const auto& model) {
                    const vdb::Placement placement = vdb::ModelAccess::GetPlacement(model);
                    Flow& flow = flows[{placement.port, placement.fieldOffset}];
                    flow.hasActed |= model.GetWords() > 0 || !model.IsActive();
                    flow.hasMetOthers |= vdb::ModelAccess::HasMetOthers(model);
                    flow.mayBeLost |= mayBeLost;
                });
        }
        for (const auto& [key, flow] : flows)
        {
            NS_ABORT_MSG_UNLESS(
                flow.hasActed || (flow.mayBeLost && !flow.hasMetOthers),
                "A table never acted, so this run's results are not the table's: none of its "
                "devices received "
                    << (key.first == 0 ? "a whole word"
                                       : vdb::Concat("a UDP or TCP payload to port ", key.first)));
        }
    }

    std::map<Ptr<NetDevice>, Watched> m_devices;
};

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
VdbHelper::SetSources(const std::vector<VdbTrace>& traces, const VdbSourceSplit& split)
{
    for (const VdbTrace& trace : traces)
    {
        if (!(trace.GetFormat() == traces.front().GetFormat()))
        {
            vdb::Fail("the traces of VdbHelper::SetSources() must have one word format");
        }
    }
    VdbSetSources(EditProblem(), traces, split);
    m_sourceFormat = traces.front().GetFormat();
}

void
VdbHelper::SetSource(const VdbHistogram& source)
{
    EditProblem().source = source;
    m_problem.sources.clear();
    m_sourceFormat.reset();
}

void
VdbHelper::SetDraws(VdbDraws draws)
{
    EditProblem().draws = draws;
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
    m_sourceFormat.reset();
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
    EditProblem();
    m_table = table;
}

void
VdbHelper::SetRegisters(uint8_t firstRegister, uint32_t size)
{
    m_registers = {firstRegister, size};
    m_field.clear();
}

void
VdbHelper::SetField(const std::string& field)
{
    m_field = field;
    m_registers.reset();
    m_installed.clear();
}

void
VdbHelper::SetLayout(const VdbSampleLayout& layout)
{
    m_layout = layout;
}

void
VdbHelper::SetPort(uint16_t port)
{
    m_factory.Set("Port", UintegerValue(port));
}

void
VdbHelper::SetHops(uint32_t hops)
{
    if (hops < 1 || hops > UINT8_MAX)
    {
        vdb::Fail("VdbHelper::SetHops() takes 1 to 255 hops, not ", hops);
    }
    m_hops = hops;
    m_installed.clear();
}

void
VdbHelper::SetRadio(const VdbRadio& radio)
{
    m_radio = radio;
}

void
VdbHelper::SetErrorModelAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

VdbTable
VdbHelper::GetTable() const
{
    return FindTable({}, nullptr, nullptr);
}

VdbTable
VdbHelper::GetTable(const VdbLink& link) const
{
    return FindTable({link}, nullptr, nullptr);
}

VdbTable
VdbHelper::GetTable(const VdbRadio& radio) const
{
    return FindTable({}, &radio, nullptr);
}

VdbProblem&
VdbHelper::EditProblem()
{
    m_table.reset();
    m_installed.clear();
    return m_problem;
}

VdbTable
VdbHelper::FindTable(vdb::Route route, const VdbRadio* radio, const VdbSampleLayout* layout) const
{
    const auto prototype = m_factory.Create<VdbErrorModel>();
    route.polarity = GetPolarity(*prototype);
    const bool hasProblem = m_hasFormat || m_sourceFormat || m_problem.IsConstrained();
    if (prototype->GetTable() && (m_table || hasProblem))
    {
        vdb::Fail("VdbHelper has a table or a problem of its own, so it cannot take the attribute "
                  "TableFile");
    }
    const VdbTable* given = m_table      ? &*m_table
                            : hasProblem ? nullptr
                                         : prototype->GetTable().get();
    if (given)
    {
        if (const std::string doubt = route.FindDoubt(*given); !doubt.empty())
        {
            vdb::Fail(doubt,
                      "; let VdbHelper solve for this link, or give the table to a VdbErrorModel "
                      "yourself");
        }
        Warn(*given, route);
        return m_hops == 1 ? *given : vdb::ShareAmongHops(*given, given->GetProblem(), m_hops);
    }

    if (!m_hasFormat && !m_sourceFormat && !layout)
    {
        vdb::Fail("VdbHelper needs a word format; call SetWordFormat()");
    }
    VdbProblem problem = m_problem;
    problem.format = m_hasFormat       ? problem.format
                     : m_sourceFormat  ? *m_sourceFormat
                     : m_field.empty() ? layout->GetFormat()
                                       : layout->GetField(m_field).format;
    if (route.link && m_hops == 1)
    {
        VdbTable table = vdb::SolveOnce(problem, m_options, m_cacheFolder, route);
        Warn(table, route);
        return table;
    }
    problem = radio ? radio->Fit(route.Fit(problem)) : route.Fit(problem);
    if (problem.objective == VdbObjective::ENERGY && problem.gains.empty())
    {
        vdb::Fail("the energy objective needs an I2C link, an SPI link, or the radio of Wrap()");
    }
    const VdbTable path =
        vdb::SolveOnce(m_hops == 1 ? problem : vdb::ToPathProblem(problem, m_hops),
                       m_options,
                       m_cacheFolder);
    Warn(path, route);
    return m_hops == 1 ? path : vdb::ShareAmongHops(path, problem, m_hops);
}

void
VdbHelper::Warn(const VdbTable& table, const vdb::Route& route) const
{
    // Copies of a table share their problem, and a thousand buses should not cost a thousand
    // checks.
    if (m_warned && &m_warned->first.GetProblem() == &table.GetProblem() &&
        (!route.link || m_warned->second == route.link))
    {
        return;
    }
    m_warned.emplace(table, route.link);
    route.Warn(table);
    vdb::WarnIfUnproved(table, "the table of VdbHelper::SetTable()");
    if (table.GetProof() && !table.GetProof()->isOptimal && !m_table)
    {
        vdb::WarnOnce(vdb::Concat("the search was cut short at a gap of ",
                                  vdb::FormatRounded(table.GetProof()->gap, 2),
                                  ". The table keeps its bound, but a better one may exist; see "
                                  "VdbHelper::SetSolverOptions()"));
    }
}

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
    const auto model = MakeModel(FindTable({device->GetBusChannel()->GetLink()},
                                           nullptr,
                                           sensor ? &sensor->layout : nullptr));
    const std::vector<Ptr<VdbErrorModel>> before = device->GetErrorModels();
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
    const std::vector<Ptr<VdbErrorModel>> after = device->GetErrorModels();
    for (const auto& earlier : before)
    {
        if (std::find(after.begin(), after.end(), earlier) == after.end())
        {
            vdb::ModelAccess::Succeed(*model, *earlier);
        }
    }
}

void
VdbHelper::InstallOnWire(Ptr<NetDevice> device) const
{
    const auto wrapper = DynamicCast<VdbNetDevice>(device);
    const bool isPpp = vdb::IsA(*device, "ns3::PointToPointNetDevice");
    const bool isCsma = vdb::IsA(*device, "ns3::CsmaNetDevice");
    if (!wrapper && !isPpp && !isCsma && !vdb::IsA(*device, "ns3::SimpleNetDevice"))
    {
        vdb::Fail("a table can be installed on I2C, SPI, point-to-point, CSMA and simple devices, "
                  "but not on ",
                  device->GetInstanceTypeId().GetName(),
                  "; use VdbHelper::Wrap()");
    }
    if (m_registers || (!m_field.empty() && !m_layout))
    {
        vdb::Fail("VdbHelper::SetRegisters() is for sensor buses, and so is SetField() without "
                  "SetLayout()");
    }
    const VdbTable table =
        FindTable({}, wrapper ? &m_radio : nullptr, m_field.empty() ? nullptr : &*m_layout);
    const auto model = MakeModel(table);
    if (!m_field.empty())
    {
        LimitToField(*model, *m_layout, m_field);
    }
    if (isCsma)
    {
        model->SetAttribute("Ethernet", BooleanValue(true));
    }
    else if ((wrapper || isPpp) && vdb::Has(*model, "Ethernet", "true"))
    {
        vdb::Fail("this device shows no Ethernet frames, so its model cannot have Ethernet");
    }
    if (vdb::Has(*model, "MaxHops", "0") && table.GetProblem().IsConstrained())
    {
        model->SetAttribute("MaxHops", UintegerValue(m_hops));
    }
    if (wrapper)
    {
        wrapper->SetRadio(m_radio, *model);
    }
    constexpr uint32_t PPP_BYTES = 2;
    vdb::ModelAccess::PutOver(*model, vdb::GetErrorModel(*device), isPpp ? PPP_BYTES : 0);
    device->SetAttribute("ReceiveErrorModel", PointerValue(model));
    SimulationSingleton<TableWatch>::Get()->Add(model, device);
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

Ptr<VdbEnergyModel>
VdbHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    if (!DynamicCast<VdbNetDevice>(device) || !source)
    {
        vdb::Fail("VdbHelper::InstallEnergyModel() needs a device from Wrap(), and a source");
    }
    return DynamicCast<VdbNetDevice>(device)->DrawFrom(source);
}

int64_t
VdbHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto onBus = DynamicCast<VdbBusDevice>(*device);
        for (const auto& model : onBus ? onBus->GetErrorModels() : vdb::ModelAccess::List(**device))
        {
            used += model->AssignStreams(stream + used);
        }
    }
    return used;
}

Ptr<VdbErrorModel>
VdbHelper::MakeModel(const VdbTable& table) const
{
    auto model = m_factory.Create<VdbErrorModel>();
    model->SetTable(table);
    if (m_hops > 1 && !m_installed.empty() && m_installed != table.GetProbabilities())
    {
        vdb::Fail("links of different kinds would get different tables, and VdbHelper::SetHops() "
                  "proves only a path of one; give SetTable() a table for the whole path");
    }
    m_installed = table.GetProbabilities();
    vdb::ModelAccess::GuardPolarity(*model);
    return model;
}

} // namespace ns3
