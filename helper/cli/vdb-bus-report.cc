// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace ns3::vdb
{

namespace
{

class BusReport : public LinkReport
{
  public:
    explicit BusReport(const VdbScenario& scenario)
        : m_scenario(scenario),
          m_link(scenario.link)
    {
    }

    std::string GetUnit() const override
    {
        return m_scenario.burst > 1 ? "sample" : "read";
    }

    std::string Describe() const override
    {
        return Join({FormatSi(m_link.clockHz, "Hz"),
                     FormatSi(m_link.vddV, "V"),
                     FormatSi(m_link.capacitanceF, "F"),
                     m_link.bus == VdbBusType::I2C ? FormatSi(m_link.GetPullupOhm(), "ohm")
                                                   : Concat("SPI mode ",
                                                            m_link.spiMode,
                                                            " at ",
                                                            FormatSi(m_link.GetSwingV(), "V")),
                     GetName(m_link.termination)},
                    ", ") +
               (m_scenario.polarity ? " with " + GetName(*m_scenario.polarity) + " errors" : "");
    }

    void PrintTable(const VdbTable& table) const override
    {
        vdb::PrintTable(table, m_link);
        if (table.GetProof() && !m_scenario.polarity)
        {
            PrintTolerance(table, m_link);
        }
    }

    void PrintNotes(const Report& report) const override
    {
        if (const auto setting = GetSettingName(m_link.termination))
        {
            std::cout << "  With an error-free " << setting->noun << " for every bit it would be "
                      << FormatPercent(report.study.PredictSavingJ(
                                           report.study.GetLink().MakeZeroTables()[0]) /
                                       report.study.GetPlainResult().energyJ)
                      << ", so the table adds only the difference.\n";
        }
        if (m_link.bus == VdbBusType::SPI)
        {
            const double plainJ = report.study.GetPlainResult().energyParts.front().energyJ;
            const double dataJ = report.result.energyParts.front().energyJ;
            std::cout << "  On MISO alone the saving is "
                      << FormatPercent(plainJ > 0 ? 1 - dataJ / plainJ : 0) << ".\n";
        }
        if (report.baselines.empty())
        {
            std::cout << "  --baselines compares other ways, such as "
                      << (m_link.bus == VdbBusType::SPI
                              ? "a lower swing on all lines"
                              : Concat("a larger pull-up (error-free up to ",
                                       FormatSi(m_link.GetLargestErrorFreePullupOhm(), "ohm"),
                                       ')'))
                      << ".\n";
        }
    }

    void PrintBaselineNotes(const Report& /* report */) const override
    {
        if (m_link.bus == VdbBusType::I2C)
        {
            std::cout
                << "  Larger pull-ups and shorter phases break the I2C specification's timing.\n";
        }
    }

    void AddKeys(const VdbResult& /* result */, nlohmann::ordered_json& json) const override
    {
        json["bus"] = GetName(m_link.bus);
        json["termination"] = GetName(m_link.termination);
    }

    void AddKeys(const VdbTable& table, nlohmann::ordered_json& json) const override
    {
        if (m_link.bus == VdbBusType::I2C)
        {
            json["pullups_ohm"] =
                std::vector<double>(table.GetFormat().GetBits(), m_link.GetPullupOhm());
        }
        if (const auto name = GetSettingName(m_link.termination))
        {
            json[name->key] = m_link.GetSettings(table);
        }
    }

  private:
    const VdbScenario& m_scenario;
    const VdbLink& m_link;
};

} // namespace

std::unique_ptr<LinkReport>
MakeBusReport(const VdbScenario& scenario)
{
    return std::make_unique<BusReport>(scenario);
}

} // namespace ns3::vdb
