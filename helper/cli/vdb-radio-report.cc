// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/lr-wpan/vdb-unchecked-bits.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"
#include "vdb-table-report.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace ns3::vdb
{

namespace
{

std::string
FormatLifetime(double seconds)
{
    constexpr double DAY_S = 86400;
    return seconds < DAY_S ? FormatRounded(seconds, 5) + " s"
                           : FormatRounded(seconds / DAY_S) + " days";
}

class RadioReport : public LinkReport
{
  public:
    explicit RadioReport(const VdbScenario& scenario)
        : m_radio(scenario.radio.value()),
          m_samples(scenario.samples)
    {
    }

    std::string GetUnit() const override
    {
        return "sample";
    }

    std::string Describe() const override
    {
        return Concat("the node's ",
                      m_radio.transceiver.name,
                      " at ",
                      m_radio.txPowerDbm.value(),
                      " dBm, ",
                      m_radio.distanceM,
                      " m from the receiver");
    }

    void PrintTable(const VdbTable& table) const override
    {
        const VdbProblem& problem = table.GetProblem();
        if (const auto bits = CountUncheckedBits(table))
        {
            std::cout << "The lowest " << *bits << " bits of " << problem.format.ToString()
                      << " words travel unchecked.\n  Proved for any data, up to a chance of "
                      << *m_radio.keepDamagedP << " that a bit is wrong.\n";
        }
        else if (!problem.IsConstrained() && table.GetProbabilities().front() == 0)
        {
            std::cout << "No table: words are sent whole.\n";
        }
        else
        {
            vdb::PrintTable(table, VdbLink());
            if (problem.maxRmse && !problem.bound.IsSet() && !problem.safety.IsSet())
            {
                std::cout << "  For an RMSE alone the table is just a quantiser, which takes turns "
                             "between two widths.\n";
            }
        }
    }

    void PrintNotes(const Report& report) const override
    {
        const VdbRadioResult& run = report.result.radio.value();
        const VdbRadioResult& plain = report.study.GetPlainResult().radio.value();
        Rows rows = {{"", "frames", "attempts", "bytes", "damaged", "samples lost", "mean delay"}};
        for (const auto& [name, counts] : {std::pair("whole words", plain), {"this run", run}})
        {
            rows.push_back({name,
                            std::to_string(counts.frames),
                            std::to_string(counts.attempts),
                            std::to_string(counts.sentBytes),
                            std::to_string(counts.damagedFrames),
                            std::to_string(counts.lostSamples),
                            FormatSi(counts.meanDelayS, "s")});
            if (counts.lifetimeS)
            {
                rows.back().push_back(FormatLifetime(*counts.lifetimeS));
            }
        }
        if (run.lifetimeS)
        {
            rows.front().emplace_back("battery lasts");
        }
        PrintColumns(rows);
        if (run.lostSamples > 0)
        {
            std::cout << "  Lost samples are filled in by straight lines, and count as errors.\n";
        }
        if (report.baselines.empty())
        {
            std::cout << "  --baselines compares other ways, such as a fixed quantiser or less "
                         "power.\n";
        }
    }

    void PrintBaselineNotes(const Report& /* report */) const override
    {
        std::cout << "  The quantiser has this run's guarantee. The lowest power has no margin.\n";
    }

    void AddKeys(const Report& report, nlohmann::ordered_json& json) const override
    {
        const VdbResult& result = report.result;
        const VdbRadioResult& counts = result.radio.value();
        json.update({{"bus", nullptr},
                     {"termination", nullptr},
                     {"radio", m_radio.transceiver.name},
                     {"distance_m", m_radio.distanceM},
                     {"tx_power_dbm", m_radio.txPowerDbm.value()},
                     {"frames", counts.frames},
                     {"attempts", counts.attempts},
                     {"sent_bytes", counts.sentBytes},
                     {"damaged_frames", counts.damagedFrames},
                     {"lost_samples", counts.lostSamples},
                     {"mean_delay_s", counts.meanDelayS}});
        if (counts.lifetimeS)
        {
            json["lifetime_s"] = *counts.lifetimeS;
        }
    }

    void AddKeys(const VdbTable& table, nlohmann::ordered_json& json) const override
    {
        if (m_radio.keepDamagedP)
        {
            json["unchecked_bits"] = CountUncheckedBits(table).value_or(0);
        }
    }

    void AllowForRun(const VdbResult& result, FieldReport& field) const override
    {
        if (const auto bits = CountUncheckedBits(field.table))
        {
            field.largestError = (uint64_t{1} << *bits) - 1;
        }
        if (result.radio.value().lostSamples == m_samples)
        {
            WarnOnce("no sample arrived, so the saving means nothing; try a shorter --distance");
        }
        if (result.radio.value().lostSamples > 0)
        {
            field.exact = {false, false, {}, "no proof covers the samples that were lost"};
            field.largestError =
                field.table.GetFormat().GetMax() - field.table.GetFormat().GetMin();
            field.isExact = false;
        }
    }

  private:
    std::optional<uint32_t> CountUncheckedBits(const VdbTable& table) const
    {
        if (!m_radio.keepDamagedP || !table.GetProblem().IsConstrained())
        {
            return std::nullopt;
        }
        return RequireUncheckedBits(table.GetProblem(), *m_radio.keepDamagedP);
    }

    const VdbRadioLink& m_radio;
    uint64_t m_samples;
};

} // namespace

std::unique_ptr<LinkReport>
MakeRadioReport(const VdbScenario& scenario)
{
    return std::make_unique<RadioReport>(scenario);
}

} // namespace ns3::vdb
