// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../plot/vdb-tail-plot.h"
#include "vdb-simulate-report.h"

#include <algorithm>
#include <filesystem>

namespace ns3::vdb
{

namespace
{

VdbPlot
MakeTablePanel(const VdbTable& table)
{
    VdbPlot plot;
    plot.title = "The table";
    plot.xLabel = "Bit (0 is the least significant)";
    plot.yLabel = "Error probability";
    plot.logY = true;
    const std::vector<double>& all = table.GetProbabilities();
    if (*std::max_element(all.begin(), all.end()) == 0)
    {
        return plot;
    }
    plot.series = {{"p, where it is above 0", VdbPlot::Style::POINTS, {}}};
    for (const double p : all)
    {
        plot.series[0].points.push_back({static_cast<double>(plot.series[0].points.size()), p});
    }
    return plot;
}

/// The words in so many samples, going round the trace.
VdbHistogram
CountSentWords(const VdbTrace& trace, uint64_t samples)
{
    const uint64_t rounds = samples / trace.GetSamples();
    const uint64_t restWords = samples % trace.GetSamples() * trace.GetWordsPerSample();
    const std::vector<int64_t>& values = trace.GetValues();
    VdbHistogram words;
    for (size_t i = 0; i < (rounds > 0 ? values.size() : restWords); ++i)
    {
        words.Add(values[i], rounds + (i < restWords ? 1 : 0));
    }
    return words;
}

VdbPlot
MakeTailPanel(const Report& report, size_t field)
{
    const StudyLink& link = report.study.GetLink();
    const SampleField& words = link.GetFields()[field];
    const VdbTable applied = link.GetAppliedTable(report.fields[field].table);
    VdbPlot tail = MakeTailPlot(applied,
                                CountSentWords(words.joined, link.GetScenario().samples),
                                report.result.fields[field].deviations);
    for (VdbPlot::Series& series : tail.series)
    {
        if (applied.GetProblem().unsignedLoss && series.name == "Exact law")
        {
            series.name = "Law if every rise began from low";
        }
    }
    if (const auto& radio = report.result.radio;
        radio && (radio->lostSamples > 0 || link.GetScenario().radio->keepDamagedP))
    {
        // It is the table's, and knows nothing of these errors.
        const auto isLaw = [](const VdbPlot::Series& series) { return series.name == "Exact law"; };
        tail.series.erase(std::remove_if(tail.series.begin(), tail.series.end(), isLaw),
                          tail.series.end());
    }
    if (words.traces.size() * words.joined.GetWordsPerSample() > 1)
    {
        tail.title += ", all columns together";
    }
    return tail;
}

VdbPlot
MakeEnergyPanel(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    VdbPlot plot;
    plot.title = "Where the energy went: " + FormatPercent(report.result.saving) + " saved";
    const bool isRadio = scenario.radio.has_value();
    plot.xLabel = isRadio ? "State of the radio" : "Part of the bus";
    plot.yLabel = isRadio ? "Energy a sample (µJ)" : "Energy a sample (nJ)";
    plot.series = {{isRadio ? "Whole words" : "Without the table", VdbPlot::Style::BARS, {}},
                   {isRadio ? "This run" : "With the table", VdbPlot::Style::BARS, {}}};
    const double scale = (isRadio ? 1e6 : 1e9) / scenario.samples;
    const auto add = [&](const std::string& label, double plainJ, double energyJ) {
        const double x = plot.xNames.size();
        plot.xNames.push_back(label);
        plot.series[0].points.push_back({x, scale * plainJ});
        plot.series[1].points.push_back({x, scale * energyJ});
    };
    ForEachEnergyPart(report, add);
    return plot;
}

} // namespace

std::vector<VdbPlot>
MakePanels(const Report& report, VdbPlot signal)
{
    std::vector<VdbPlot> panels;
    for (size_t i = 0; i < report.fields.size(); ++i)
    {
        const std::string& name = report.result.fields[i].name;
        if (!report.fields[i].isExact)
        {
            for (VdbPlot panel : {MakeTablePanel(report.fields[i].table), MakeTailPanel(report, i)})
            {
                panel.title += name.empty() ? "" : " (" + name + ')';
                if (!panel.series.empty())
                {
                    panels.push_back(std::move(panel));
                }
            }
        }
    }
    panels.insert(panels.end(), {std::move(signal), MakeEnergyPanel(report)});
    return panels;
}

std::string
MakeCaption(const std::vector<VdbTrace>& traces)
{
    std::vector<std::string> descriptions;
    for (const VdbTrace& trace : traces)
    {
        std::string text = trace.GetDescription();
        const std::string& path = trace.GetName();
        if (const size_t at = text.find(path); at != std::string::npos)
        {
            text.replace(at, path.size(), std::filesystem::path(path).filename().string());
        }
        descriptions.push_back(text);
    }
    return Join(descriptions, "; then ");
}

} // namespace ns3::vdb
