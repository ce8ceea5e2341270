// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"
#include "../plot/vdb-tail-plot.h"
#include "../study/vdb-tally.h"
#include "vdb-simulate-report.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace ns3::vdb
{

namespace
{

/// Turns counts on one axis into the file's units, under --in-units.
void
ConvertToUnits(VdbPlot& plot, bool isAcross, const std::optional<double>& countsPerUnit)
{
    (isAcross ? plot.xLabel : plot.yLabel) += countsPerUnit ? " (the file's units)" : " (counts)";
    const double scale = countsPerUnit.value_or(1);
    for (VdbPlot::Series& series : plot.series)
    {
        for (VdbPlot::Point& point : series.points)
        {
            (isAcross ? point.x : point.y) /= isAcross ? std::abs(scale) : scale;
        }
    }
}

VdbPlot
MakeTablePanel(const FieldReport& field)
{
    const VdbTable& table = field.table;
    if (table.GetProblem().draws == VdbDraws::DITHERED)
    {
        VdbPlot plot{"The table", "Step", "Share of words with this step or a smaller one"};
        plot.series = {{"", VdbPlot::Style::STEPS, {{0, 0}}}};
        std::vector<VdbPlot::Point>& points = plot.series[0].points;
        for (const auto& [step, share] : table.GetSteps())
        {
            points.push_back({static_cast<double>(step), points.back().y + share});
        }
        ConvertToUnits(plot, true, field.countsPerUnit);
        return table.GetSteps().back().step > 1 ? plot : VdbPlot();
    }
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

VdbPlot
MakeTailPanel(const Report& report, size_t field)
{
    const StudyLink& link = report.carrier;
    const SampleField& words = link.GetFields()[field];
    const VdbTable applied = link.GetAppliedTable(report.fields[field].table);
    VdbProblem sent;
    SetRowsSent(sent, words, link.GetScenario().samples, {1, true});
    VdbPlot tail =
        MakeTailPlot(applied, sent.source.value(), report.result.fields[field].deviations);
    const auto isLaw = [](const VdbPlot::Series& series) { return series.name == "Exact law"; };
    const auto law = std::find_if(tail.series.begin(), tail.series.end(), isLaw);
    const auto& radio = report.result.radio;
    if (law != tail.series.end() && radio &&
        (radio->lostSamples > 0 || link.GetScenario().radio->keepDamagedP))
    {
        tail.series.erase(law); // It is the table's, and knows nothing of these errors.
    }
    else if (law != tail.series.end() && applied.GetProblem().unsignedLoss)
    {
        law->name = "Law if every rise began from low";
    }
    if (words.traces.size() * words.joined.GetWordsPerSample() > 1)
    {
        tail.title += ", all columns together";
    }
    tail.xLabel = "Distance m";
    ConvertToUnits(tail, true, report.fields[field].countsPerUnit);
    return tail;
}

/// One column as it was sent, and its errors, which are too small to be seen beside it.
std::vector<VdbPlot>
MakeSignalPanels(const Report& report, size_t place, const FirstSamples& samples)
{
    const SampleField& field = report.carrier.GetFields()[place];
    const std::optional<double>& scale = report.fields[place].countsPerUnit;
    // In units the signal starts from 0, as its offset is not known here.
    const int64_t origin = scale && !samples.empty() ? samples[0].first[field.firstWord] : 0;
    VdbPlot signal{"The first samples of column " + field.joined.GetColumnNames().front(),
                   "Time (s)",
                   scale ? "Change since the first" : "Value"};
    signal.series = {{"Sent", VdbPlot::Style::LINES, {}}, {"Received", VdbPlot::Style::LINES, {}}};
    VdbPlot errors{"The errors in those samples", "Time (s)", "Error"};
    errors.series = {{"Received - sent", VdbPlot::Style::BARS, {}, 1}};
    for (size_t i = 0; i < samples.size(); ++i)
    {
        const double timeS = i / report.study.GetScenario().rateHz;
        const auto sent = static_cast<double>(samples[i].first[field.firstWord] - origin);
        const auto received = static_cast<double>(samples[i].second[field.firstWord] - origin);
        signal.series[0].points.push_back({timeS, sent});
        signal.series[1].points.push_back({timeS, received});
        errors.series[0].points.push_back({timeS, received - sent});
    }
    ConvertToUnits(signal, false, scale);
    ConvertToUnits(errors, false, scale);
    return {signal, errors};
}

/// Where the energy went, and how much of the saving is the table's.
std::vector<VdbPlot>
MakeEnergyPanels(const Report& report)
{
    const bool isRadio = report.study.GetScenario().radio.has_value();
    const VdbResult& run = report.result;
    const double scale = (isRadio ? 1e6 : 1e9) / report.CountTaken(run);
    const double plainScale =
        (isRadio ? 1e6 : 1e9) / report.CountTaken(report.study.GetPlainResult());
    const std::string plain = isRadio ? "Bare words" : "Plain bus";
    VdbPlot parts{"Where the energy went",
                  "",
                  isRadio ? "Energy a sample (µJ)" : "Energy a sample (nJ)"};
    parts.series = {{plain, VdbPlot::Style::BARS, {}, 0, true},
                    {"This run", VdbPlot::Style::BARS, {}, 0}};
    ForEachEnergyPart(report, [&](const std::string& label, double plainJ, double energyJ) {
        const double x = parts.xNames.size();
        parts.xNames.push_back(label);
        parts.series[0].points.push_back({x, plainScale * plainJ});
        parts.series[1].points.push_back({x, scale * energyJ});
    });
    if (std::isnan(run.saving) || std::isnan(run.tableSaving))
    {
        return {parts};
    }
    VdbPlot shares{Concat(FormatPercent(run.saving),
                          " saved; ",
                          FormatPercent(run.tableSaving),
                          isRadio ? " below lossless coding" : " by the table alone"),
                   "",
                   parts.yLabel};
    shares.xNames = {plain, isRadio ? "Lossless coding" : "Same hardware, no errors", "This run"};
    std::vector<VdbPlot::Point> bars = {{0, parts.series[0].points.back().y},
                                        {1, scale * run.errorFreeJ}};
    for (const VdbBaseline& baseline : report.baselines)
    {
        if (baseline.id == "quantiser" && !std::isnan(baseline.result.saving))
        {
            shares.xNames.insert(shares.xNames.end() - 1, "One dithered step");
            bars.push_back({2, scale * baseline.result.energyJ});
        }
    }
    bars.push_back({static_cast<double>(bars.size()), scale * run.energyJ});
    shares.series = {{"", VdbPlot::Style::BARS, bars}};
    parts.xNames.pop_back(); // The totals have that panel.
    parts.series[0].points.pop_back();
    parts.series[1].points.pop_back();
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
    std::optional<size_t> shown;
    for (size_t i = 0; i < fields.size(); ++i)
    {
        if (!report.fields[i].isExact)
        {
            add({MakeTablePanel(report.fields[i]), MakeTailPanel(report, i)}, fields[i].name);
            shown = shown.value_or(i);
        }
    }
    add(MakeSignalPanels(report, shown.value_or(0), samples), fields[shown.value_or(0)].name);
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
