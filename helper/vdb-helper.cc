// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "../model/circuit/vdb-mismatch.h"
#include "../model/proof/vdb-unproved.h"
#include "../model/table/vdb-names.h"
#include "tables/vdb-hops.h"
#include "tables/vdb-table-cache.h"

#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-table-warnings.h"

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
VdbHelper::SetMaxRmse(double maxRmse)
{
    EditProblem().maxRmse = maxRmse;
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
    return FindTable(nullptr, nullptr);
}

VdbTable
VdbHelper::GetTable(const VdbLink& link) const
{
    return FindTable(&link, nullptr);
}

VdbTable
VdbHelper::GetTable(const VdbRadio& radio) const
{
    return FindTable(nullptr, &radio);
}

VdbProblem&
VdbHelper::EditProblem()
{
    m_table.reset();
    m_installed.clear();
    return m_problem;
}

VdbTable
VdbHelper::FindTable(const VdbLink* link, const VdbRadio* radio) const
{
    // Each model takes one of ns-3's automatic streams, so to make more or fewer here would change
    // the draws of scripts that assign none.
    const auto prototype = m_factory.Create<VdbErrorModel>();
    const std::optional<VdbPolarity> polarity = GetPolarity(*prototype);
    const bool hasProblem = m_hasFormat || m_sourceFormat || m_problem.IsConstrained();
    if (prototype->PeekTable() && (m_table || hasProblem))
    {
        vdb::WarnOnce("VdbHelper has a table or a problem of its own, which takes the place of the "
                      "attribute TableFile");
    }
    const VdbTable* given = m_table ? &*m_table : hasProblem ? nullptr : prototype->PeekTable();
    if (given)
    {
        VdbProblem actual = given->GetProblem();
        actual.polarity = polarity.value_or(actual.polarity);
        actual = link ? vdb::WithErrorsOf(*link, polarity, actual) : actual;
        if (const std::string cause = vdb::FindMismatch(given->GetProblem(), actual);
            !cause.empty())
        {
            vdb::Fail(cause, "; solve it for these errors, or give it to a VdbErrorModel yourself");
        }
        Warn(*given, polarity ? nullptr : link);
        return m_hops == 1 ? *given : vdb::ShareAmongHops(*given, given->GetProblem(), m_hops);
    }

    if (!m_hasFormat && !m_sourceFormat)
    {
        vdb::Fail("VdbHelper needs a word format; call SetWordFormat()");
    }
    VdbProblem problem = m_problem;
    problem.format = m_hasFormat ? problem.format : *m_sourceFormat;
    if (link && m_hops == 1)
    {
        VdbTable table = vdb::SolveOnce(*link, polarity, problem, m_options, m_cacheFolder);
        Warn(table, polarity ? nullptr : link);
        return table;
    }
    problem.polarity = polarity.value_or(problem.polarity);
    problem = link ? link->Fit(problem, polarity) : radio ? radio->Fit(problem) : problem;
    if (problem.objective == VdbObjective::ENERGY && problem.gains.empty())
    {
        vdb::Fail("the energy objective needs an I2C link, an SPI link, or the radio of Wrap()");
    }
    const VdbTable path =
        vdb::SolveOnce(m_hops == 1 ? problem : vdb::ToPathProblem(problem, m_hops),
                       m_options,
                       m_cacheFolder);
    Warn(path, nullptr);
    return m_hops == 1 ? path : vdb::ShareAmongHops(path, problem, m_hops);
}

void
VdbHelper::Warn(const VdbTable& table, const VdbLink* link) const
{
    // Copies of a table share their problem, and a thousand buses should not cost a thousand
    // checks.
    if (m_warned && &m_warned->first.GetProblem() == &table.GetProblem() &&
        (!link || m_warned->second == *link))
    {
        return;
    }
    m_warned.emplace(table, link ? std::optional(*link) : std::nullopt);
    if (const std::string cause = link ? vdb::FindMismatch(*link, table) : ""; !cause.empty())
    {
        vdb::WarnOnce(cause);
    }
    for (const std::string& warning : VdbGetWarnings(table))
    {
        vdb::WarnOnce(warning);
    }
    vdb::WarnIfUnproved(table, "the table of VdbHelper::SetTable()");
    if (table.GetProof() && !table.GetProof()->isOptimal && !m_table)
    {
        vdb::WarnOnce(vdb::Concat("the search was cut short at a gap of ",
                                  vdb::FormatRounded(table.GetProof()->gap, 2),
                                  ". The table keeps its bound, but a better one may exist; see "
                                  "VdbHelper::SetSolverOptions()"));
    }
}

} // namespace ns3
