// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "../study/vdb-bus-link.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <algorithm>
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
               (m_link.gate == VdbGate::NONE ? "" : ", gate " + GetName(m_link.gate)) +
               (m_scenario.polarity ? " with " + GetName(*m_scenario.polarity) + " errors" : "");
    }

    void PrintTable(const VdbTable& table) const override
    {
        if (m_link.gate != VdbGate::NONE && !table.GetProblem().IsConstrained() &&
            !KeepsHostBusy(m_link, table))
        {
            std::cout << "No table: the gate alone, which makes no errors.\n";
            return;
        }
        vdb::PrintTable(table, m_link);
        if (table.GetProof() && !m_scenario.polarity)
        {
            PrintTolerance(table, m_link);
        }
    }

    void PrintNotes(const Report& report) const override
    {
        const VdbSensor& sensor = GetSensor(report);
        const double mostHz = GetMostRateHz(report);
        const bool isTooFast = m_scenario.rateHz > mostHz;
        const bool neverPays = report.result.breakEvenRateHz > mostHz;
        if (isTooFast || neverPays)
        {
            std::cout << "  The " << sensor.name << " gives at most " << FormatRounded(mostHz)
                      << " samples a second, so " << (isTooFast ? "this rate" : "")
                      << (isTooFast && neverPays ? " and " : "")
                      << (neverPays ? "the break-even rate" : "") << " cannot be reached.\n";
        }
        for (const VdbField& field : sensor.layout.GetFields())
        {
            const auto isThis = [&field](const auto& named) { return named.name == field.name; };
            if (field.kind == VdbField::Kind::WORDS && !m_scenario.fields.empty() &&
                std::none_of(m_scenario.fields.begin(), m_scenario.fields.end(), isThis))
            {
                std::cout << "  The read also covers " << field.name << ", sent as zeros; --field "
                          << field.name << " gives it columns.\n";
            }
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
                              : Concat(m_link.gate == VdbGate::NONE ? "--gate both, or " : "",
                                       "a larger pull-up (error-free up to ",
                                       FormatSi(m_link.GetLargestErrorFreePullupOhm(), "ohm"),
                                       ')'))
                      << ".\n";
        }
    }

    void PrintBaselineNotes(const Report& report) const override
    {
        const auto isOutside = [](const VdbBaseline& one) { return one.breaksSpecification; };
        if (std::any_of(report.baselines.begin(), report.baselines.end(), isOutside))
        {
            std::cout << "  * breaks the I2C specification.\n";
        }
        if (m_link.gate != VdbGate::NONE)
        {
            std::cout << "  Every row has this run's gate, but those of another pull-up, phase or "
                         "bus.\n";
        }
    }

    void AddKeys(const Report& report, nlohmann::ordered_json& json) const override
    {
        json["max_rate_hz"] = GetMostRateHz(report); // An infinite one is written as null.
        json["bus"] = GetName(m_link.bus);
        json["termination"] = GetName(m_link.termination);
        json["gate"] = GetName(m_link.gate);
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
    /// The part of the sensor that is read.
    static const VdbSensor& GetSensor(const Report& report)
    {
        return static_cast<const BusLink&>(report.study.GetLink()).GetRead().sensor;
    }

    double GetMostRateHz(const Report& report) const
    {
        const bool isI2c = m_link.bus == VdbBusType::I2C;
        return GetSensor(report).GetMostRateHz(isI2c ? std::optional(m_link.clockHz)
                                                     : std::nullopt);
    }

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
