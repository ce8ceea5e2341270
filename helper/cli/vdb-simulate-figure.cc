// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"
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
    const std::vector<double>& ps = table.GetProbabilities();
    if (std::all_of(ps.begin(), ps.end(), [](double p) { return p == 0; }))
    {
        return {};
    }
    VdbPlot plot;
    plot.title = "The table";
    plot.xLabel = "Bit (0 is the least significant)";
    plot.yLabel = table.GetProblem().draws == VdbDraws::NESTED ? "Probability that the bit is cut"
                                                               : "Error probability";
    plot.logY = std::any_of(ps.begin(), ps.end(), [](double p) { return p > 0 && p < 0.02; });
    plot.yMost = 1;
    plot.series = {{plot.logY ? "p, where it is above 0" : "p",
                    plot.logY ? VdbPlot::Style::POINTS : VdbPlot::Style::BARS,
                    {}}};
    for (size_t bit = 0; bit < ps.size(); ++bit)
    {
        plot.xNames.push_back(ps.size() <= 16 || bit % 4 == 0 ? std::to_string(bit) : "");
        plot.series[0].points.push_back({static_cast<double>(bit), ps[bit]});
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
    const StudyLink& link = report.carrier;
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

/// One column as it was sent, and its errors, which are too small to be seen beside it.
std::vector<VdbPlot>
MakeSignalPanels(const Report& report, const SampleField& field, const FirstSamples& samples)
{
    const std::string column = "column " + field.joined.GetColumnNames().front();
    VdbPlot signal{"The first samples of " + column,
                   "Time (s)",
                   "Value (LSB)",
                   false,
                   false,
                   {},
                   {{"Sent", VdbPlot::Style::LINES, {}}, {"Received", VdbPlot::Style::LINES, {}}}};
    VdbPlot errors{"The errors in those samples",
                   "Time (s)",
                   "Error (LSB)",
                   false,
                   false,
                   {},
                   {{"Received - sent", VdbPlot::Style::BARS, {}, 1}}};
    for (size_t i = 0; i < samples.size(); ++i)
    {
        const double timeS = i / report.study.GetScenario().rateHz;
        const auto sent = static_cast<double>(samples[i].first[field.firstWord]);
        const auto received = static_cast<double>(samples[i].second[field.firstWord]);
        signal.series[0].points.push_back({timeS, sent});
        signal.series[1].points.push_back({timeS, received});
        errors.series[0].points.push_back({timeS, received - sent});
    }
    return {signal, errors};
}

/// Where the energy went, and how much of the saving is the table's.
std::vector<VdbPlot>
MakeEnergyPanels(const Report& report)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const bool isRadio = scenario.radio.has_value();
    const double scale = (isRadio ? 1e6 : 1e9) / scenario.samples;
    const std::string plain = isRadio ? "Bare words" : "Plain bus";
    VdbPlot parts{
        "Where the energy went",
        isRadio ? "State of the radio" : "Part of the bus",
        isRadio ? "Energy a sample (µJ)" : "Energy a sample (nJ)",
        false,
        false,
        {},
        {{plain, VdbPlot::Style::BARS, {}, 0, true}, {"This run", VdbPlot::Style::BARS, {}, 0}}};
    ForEachEnergyPart(report, [&](const std::string& label, double plainJ, double energyJ) {
        const double x = parts.xNames.size();
        parts.xNames.push_back(label);
        parts.series[0].points.push_back({x, scale * plainJ});
        parts.series[1].points.push_back({x, scale * energyJ});
    });
    VdbPlot shares{Concat(FormatPercent(report.result.saving),
                          " saved in all, and ",
                          FormatPercent(report.result.tableSaving),
                          " by the table alone"),
                   "",
                   parts.yLabel,
                   false,
                   false,
                   {},
                   {{"", VdbPlot::Style::BARS, {}, 0}}};
    for (const auto& [name, energyJ] : {std::pair(plain, report.study.GetPlainResult().energyJ),
                                        {"Same hardware, no errors", report.result.errorFreeJ},
                                        {"This run", report.result.energyJ}})
    {
        shares.series[0].points.push_back(
            {static_cast<double>(shares.xNames.size()), scale * energyJ});
        shares.xNames.push_back(name);
    }
    return {parts, shares};
}

} // namespace

std::vector<VdbPlot>
MakePanels(const Report& report, const FirstSamples& samples)
{
    std::vector<VdbPlot> panels;
    const auto add = [&panels](const std::vector<VdbPlot>& row, const std::string& field) {
        for (const VdbPlot& panel : row)
        {
            if (!panel.series.empty())
            {
                panels.emplace_back(panel).title += field.empty() ? "" : " (" + field + ')';
            }
        }
    };
    const std::vector<SampleField>& fields = report.carrier.GetFields();
    const SampleField* shown = nullptr;
    for (size_t i = 0; i < fields.size(); ++i)
    {
        if (!report.fields[i].isExact)
        {
            add({MakeTablePanel(report.fields[i].table), MakeTailPanel(report, i)}, fields[i].name);
            shown = shown != nullptr ? shown : &fields[i];
        }
    }
    shown = shown != nullptr ? shown : &fields.front();
    add(MakeSignalPanels(report, *shown, samples), shown->name);
    add(MakeEnergyPanels(report), "");
    return panels;
}

std::string
MakeCaption(const Report& report, const std::optional<std::string>& credit)
{
    const VdbScenario& scenario = report.study.GetScenario();
    const std::vector<SampleField>& fields = report.carrier.GetFields();
    std::vector<std::string> names;
    for (const VdbTrace& trace : fields.front().traces)
    {
        names.push_back(trace.GetName().empty()
                            ? trace.GetDescription()
                            : std::filesystem::path(trace.GetName()).filename().string());
    }
    std::vector<std::string> parts = {
        credit.value_or(Join(names, ", then ")),
        Concat(scenario.samples,
               " samples at ",
               FormatSi(scenario.rateHz, "Hz"),
               scenario.sensor ? " from the " + scenario.sensor->name : "")};
    for (size_t i = 0; i < fields.size(); ++i)
    {
        parts.push_back((fields[i].name.empty() ? "" : fields[i].name + ": ") +
                        Describe(report.fields[i].table.GetProblem()));
    }
    parts.push_back((scenario.radio                         ? "802.15.4: "
                     : scenario.link.bus == VdbBusType::SPI ? "SPI: "
                                                            : "I2C: ") +
                    DescribeLink(scenario));
    return Join(parts, "; ");
}

} // namespace ns3::vdb
