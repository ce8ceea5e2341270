// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The energy of a run over a radio, for a person.

#include "../../model/base/vdb-text.h"
#include "vdb-console.h"
#include "vdb-simulate-report.h"

#include <cmath>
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

void
PrintRadioSaving(const Report& report)
{
    const VdbResult& result = report.result;
    const double bareJ = report.study.GetPlainResult().energyJ;
    if (std::isnan(result.saving))
    {
        std::cout
            << "  There is no saving to give: with bare words or in this run, nothing arrived, "
               "the battery died or the radio could not keep up.\n";
        return;
    }
    std::cout << "  Saved " << FormatPercent(result.saving) << " ("
              << FormatSi(report.GetSavedW(result), "W") << ") of the radio's "
              << FormatSi(report.ToWatts(bareJ), "W") << " with bare words, with coding "
              << (report.study.GetScenario().radio.value().hostEnergyJ > 0 ? "counted"
                                                                           : "left out");
    if (result.breakEvenHostJ)
    {
        std::cout << ": it may cost " << FormatSi(*result.breakEvenHostJ, "J")
                  << " a sample at most";
    }
    std::cout << ".\n";
    if (result.energyJ != result.errorFreeJ && !std::isnan(result.tableSaving))
    {
        std::cout << "  Lossless coding saves " << FormatPercent(1 - result.errorFreeJ / bareJ)
                  << ". This run saves " << FormatPercent(result.tableSaving) << " against that.\n";
    }
}

} // namespace

void
PrintRadioEnergy(const Report& report)
{
    PrintEnergyParts(report, "sample", "bare words", "this run");
    PrintRadioSaving(report);
    std::vector<VdbBaseline> runs = report.baselines;
    runs.insert(runs.begin(), {"", "Bare words", false, report.study.GetPlainResult()});
    runs.push_back({"", "This run", false, report.result});
    Rows rows = {{"",
                  "a sample",
                  "saved",
                  "bits a word",
                  "retries",
                  "lost",
                  "delay",
                  "RMSE",
                  "largest",
                  "bound",
                  report.result.radio.value().lifetimeS ? "battery lasts" : ""}};
    for (const VdbBaseline& run : runs)
    {
        const VdbRadioResult& radio = run.result.radio.value();
        const auto [rmse, largest] = ListErrors(run.result);
        rows.push_back({run.name,
                        FormatSi(run.result.energyJ / report.CountTaken(run.result), "J"),
                        FormatPercent(run.result.saving),
                        FormatRounded(radio.bitsPerWord, 3),
                        std::to_string(radio.attempts - std::min(radio.attempts, radio.frames)),
                        std::to_string(radio.lostSamples),
                        std::isnan(radio.meanDelayS) ? "-" : FormatSi(radio.meanDelayS, "s"),
                        rmse,
                        largest,
                        &run == &runs.front() ? "" : (run.result.holds ? "holds" : "VIOLATED"),
                        radio.lifetimeS ? FormatLifetime(*radio.lifetimeS) : ""});
    }
    std::cout << '\n';
    PrintColumns(rows);
    if (report.result.radio->frames < FEW_FRAMES && !report.result.radio->isBatteryEmpty)
    {
        std::cout << "  Savings are of this short run, whose last frame is part-filled, and any "
                     "lifetime is of a long one. --samples repeats the trace.\n";
    }
    if (report.result.radio->lostSamples > 0)
    {
        std::cout << "  Lost samples are filled in by straight lines, and count as errors.\n";
    }
    std::cout
        << (report.baselines.empty()
                ? "  --baselines compares other ways, such as one dithered step or less power.\n"
                : "  Samples left out and the lowest power are fitted to this run, with no "
                  "margin.\n");
}

} // namespace ns3::vdb
