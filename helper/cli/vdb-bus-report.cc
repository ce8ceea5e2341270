// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The energy of a run over a bus, for a person.

#include "../../model/base/vdb-text.h"
#include "../../model/bus/vdb-sensor-registers.h"
#include "../../model/circuit/vdb-termination.h"
#include "../study/vdb-bus-link.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::vdb
{

namespace
{

/// The part of the sensor that is read.
const VdbSensor&
GetSensor(const Report& report)
{
    return dynamic_cast<const BusLink&>(report.carrier).GetRead().sensor;
}

void
PrintBusSaving(const Report& report)
{
    const VdbLink& link = report.study.GetScenario().link;
    const VdbResult& result = report.result;
    const double plainJ = report.study.GetPlainResult().energyJ;
    const auto describe = [&](double share, double ofJ) {
        return Concat(FormatPercent(share), " (", FormatSi(report.ToWatts(share * ofJ), "W"), ')');
    };
    std::cout << "  Saved " << describe(result.saving, plainJ) << " of the plain bus's "
              << FormatSi(report.ToWatts(plainJ), "W") << ", with the host "
              << (link.hostEnergyJ > 0 ? "counted" : "left out");
    if (result.breakEvenHostJ)
    {
        std::cout << ": it may spend " << FormatSi(*result.breakEvenHostJ, "J")
                  << " a read at most";
    }
    std::cout << ".\n  The prediction was " << FormatPercent(report.predictedSavingJ / plainJ)
              << '.';
    if (const auto rateHz = result.breakEvenRateHz; result.standingJ > 0)
    {
        std::cout << " The "
                  << (link.GetGate() == VdbGate::NONE ? GetName(link.termination) : "gate")
                  << (rateHz ? " pays for itself above " + FormatRounded(*rateHz, 3) +
                                   " samples a second"
                             : " never pays for itself")
                  << (rateHz > GetMostRateHz(report) ? ", which this sensor cannot give." : ".");
    }
    std::cout << "\n  With no errors the same hardware "
              << (result.errorFreeJ > plainJ ? "costs " : "saves ")
              << describe(std::abs(1 - result.errorFreeJ / plainJ), plainJ) << ". The table saves "
              << describe(result.tableSaving, result.errorFreeJ) << " against that.\n";
}

void
PrintBusNotes(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    for (const VdbField& field : GetSensor(report).layout.GetFields())
    {
        const auto isThis = [&field](const auto& named) { return named.name == field.name; };
        if (field.kind == VdbField::Kind::WORDS && !scenario.fields.empty() &&
            std::none_of(scenario.fields.begin(), scenario.fields.end(), isThis))
        {
            std::cout << "  The read also covers " << field.name << ", sent as zeros; --field "
                      << field.name << " gives it columns.\n";
        }
    }
    if (report.baselines.empty())
    {
        std::cout << "  --baselines compares other ways, such as "
                  << (scenario.link.bus == VdbBusType::SPI ? "a lower swing on all lines.\n"
                                                           : "a gate or a larger pull-up.\n");
    }
}

void
PrintBusBaselines(const Report& report, const std::string& unit)
{
    std::vector<VdbBaseline> runs = report.baselines;
    runs.push_back({"", "This run's table", report.carrier.NeedsSensorChange(), report.result});
    Rows rows = {{"", "a " + unit, "saved", "", "RMSE", "largest", "bound", "sensor"}};
    bool isAnyOutside = false;
    for (const auto& [id, name, isChanged, result, isOutside] : runs)
    {
        const auto [rmse, largest] = ListErrors(result);
        rows.push_back({name + (isOutside ? " *" : ""),
                        FormatSi(result.energyJ / report.CountTaken(result), "J"),
                        FormatPercent(result.saving),
                        FormatSi(report.GetSavedW(result), "W"),
                        rmse,
                        largest,
                        result.holds ? "holds" : "VIOLATED",
                        isChanged ? "changed" : "as it is"});
        isAnyOutside = isAnyOutside || isOutside;
    }
    std::cout << "\nBaselines, on the same trace and bound\n";
    PrintColumns(rows);
    std::cout
        << "  \"changed\" needs a sensor that sends other words, or has hardware that yours may "
           "lack.\n"
        << (isAnyOutside ? "  * breaks the I2C specification.\n" : "")
        << (report.study.GetScenario().link.GetGate() != VdbGate::NONE
                ? "  Every row has this run's gate, but those of another pull-up, phase or bus.\n"
                : "")
        << "  Dropped bits or samples, and source tables, keep the bound on this trace, and "
           "may not on another.\n";
}

} // namespace

double
GetMostRateHz(const Report& report)
{
    return GetSensor(report).GetMostRateHz(GetI2cClockHz(report.study.GetScenario().link));
}

void
PrintBusEnergy(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const std::string unit = scenario.burst > 1 ? "sample" : "read";
    const bool isGated = scenario.link.GetGate() != VdbGate::NONE;
    PrintEnergyParts(report,
                     unit,
                     isGated ? "plain bus" : "without table",
                     isGated ? "this run" : "with table");
    PrintBusSaving(report);
    PrintBusNotes(report);
    if (!report.baselines.empty())
    {
        PrintBusBaselines(report, unit);
    }
}

} // namespace ns3::vdb
