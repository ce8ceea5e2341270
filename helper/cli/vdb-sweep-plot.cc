// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-plot.h"

#include "../../model/base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using Point = VdbPlot::Point;
using Series = VdbPlot::Series;
using Style = VdbPlot::Style;

/// The mean of the runs' own outcomes, or of one of their baselines, in nanojoules a read.
Point
ToPoint(const PointResults& runs, std::optional<size_t> baseline = {})
{
    std::vector<double> energies;
    std::vector<double> errors;
    for (const RunResult& run : runs)
    {
        const SweepOutcome& outcome = baseline ? run.baselines.at(*baseline) : run.outcome;
        energies.push_back(1e9 * outcome.energyJ / run.samples);
        errors.push_back(outcome.rmse);
    }
    const Estimate energy = EstimateMean(energies);
    return {EstimateMean(errors).mean,
            energy.mean,
            energy.mean - energy.halfWidth,
            energy.mean + energy.halfWidth};
}

void
AddPoint(std::vector<Series>& series, const std::string& name, Style style, const Point& point)
{
    auto found = std::find_if(series.begin(), series.end(), [&name](const Series& other) {
        return other.name == name;
    });
    if (found == series.end())
    {
        found = series.insert(series.end(), {name, style, {}});
    }
    found->points.push_back(point);
}

void
SortAcross(std::vector<Point>& points)
{
    const auto toPair = [](const Point& point) { return std::pair(point.x, point.y); };
    std::sort(points.begin(), points.end(), [&](auto& a, auto& b) {
        return toPair(a) < toPair(b);
    });
    const auto areSame = [&](auto& a, auto& b) { return toPair(a) == toPair(b); };
    points.erase(std::unique(points.begin(), points.end(), areSame), points.end());
}

/// The axis along which points are joined: the bound if it varies, else the longest.
size_t
FindLineAxis(const SweepGrid& grid)
{
    const auto rank = [](const SweepAxis& axis) {
        return std::pair(axis.option == "bound" && axis.values.size() > 1, axis.values.size());
    };
    const auto isLess = [&rank](auto& a, auto& b) { return rank(a) < rank(b); };
    return std::max_element(grid.axes.begin(), grid.axes.end(), isLess) - grid.axes.begin();
}

/// For the legend. A value such as "worst-case" speaks for itself; a number or a flag does not.
std::string
NameSetting(const SweepAxis& axis, const std::string& value)
{
    const bool isPlain =
        !axis.isFlag && axis.option != "safety" && value[0] >= 'a' && value[0] <= 'z';
    return isPlain ? value : Concat(axis.option, ' ', value);
}

/// A line for each combination of the other axes.
std::vector<Series>
PlotRuns(const SweepGrid& grid, const std::vector<PointResults>& results)
{
    const size_t along = FindLineAxis(grid);
    std::vector<Series> series;
    for (size_t i = 0; i < results.size(); ++i)
    {
        std::vector<std::string> settings;
        for (size_t axis = 0; axis < grid.axes.size(); ++axis)
        {
            if (axis != along)
            {
                settings.push_back(NameSetting(grid.axes[axis], grid.points[i].values[axis]));
            }
        }
        const std::string name = settings.empty() ? "Table" : "Table, " + Join(settings, ", ");
        AddPoint(series, name, Style::LINES_POINTS, ToPoint(results[i]));
    }
    for (const PointResults& runs : results)
    {
        if (!AllHold(runs))
        {
            AddPoint(series, "Bound violated", Style::POINTS, ToPoint(runs));
        }
    }
    return series;
}

/// The points that keep their bound and that no other such point beats on both axes.
Series
FindParetoFront(const std::vector<PointResults>& results)
{
    std::vector<Point> points;
    for (const PointResults& runs : results)
    {
        if (AllHold(runs))
        {
            points.push_back(ToPoint(runs));
        }
    }
    SortAcross(points);
    Series front{"Pareto front of the sweep", Style::STEPS, {}};
    for (const Point& point : points)
    {
        if (front.points.empty() || point.y < front.points.back().y)
        {
            front.points.push_back({point.x, point.y});
        }
    }
    return front;
}

/// A baseline's name holds its resistance or its number of bits, which may vary over the grid.
std::string
NameBaseline(const SweepOutcome& baseline)
{
    const std::map<std::string, std::string> general = {
        {"spec-pullup", "Specification's pull-up"},
        {"largest-pullup", "Largest error-free pull-up"},
        {"drop-bits", "Low bits dropped"}};
    const auto found = general.find(baseline.id);
    return found == general.end() ? baseline.name : found->second;
}

std::vector<Series>
PlotBaselines(const std::vector<PointResults>& results)
{
    std::vector<Series> series;
    for (const PointResults& runs : results)
    {
        for (size_t i = 0; i < runs[0].baselines.size(); ++i)
        {
            AddPoint(series, NameBaseline(runs[0].baselines[i]), Style::POINTS, ToPoint(runs, i));
        }
    }
    return series;
}

/// Whether the series is one energy without distortion, which is drawn as a level line.
bool
IsLevel(const Series& series)
{
    const auto isLikeFirst = [&series](const Point& point) {
        return point.x == 0 && std::abs(point.y - series.points[0].y) <= 1e-9 * point.y;
    };
    return !series.points.empty() &&
           std::all_of(series.points.begin(), series.points.end(), isLikeFirst);
}

/// The least and the greatest value above 0 of one coordinate.
std::pair<double, double>
FindSpan(const std::vector<Series>& series, double Point::*coordinate)
{
    double least = HUGE_VAL;
    double most = 0;
    for (const Series& one : series)
    {
        for (const Point& point : one.points)
        {
            least = point.*coordinate > 0 ? std::min(least, point.*coordinate) : least;
            most = std::max(most, point.*coordinate);
        }
    }
    return {least, most};
}

/// Whether a logarithmic axis, which has no place for 0, would lose a series or a point of the
/// front.
bool
NeedsZero(const std::vector<Series>& series)
{
    return std::any_of(series.begin(), series.end(), [](const Series& one) {
        const size_t zeros = std::count_if(one.points.begin(),
                                           one.points.end(),
                                           [](const Point& point) { return point.x == 0; });
        return one.style == Style::POINTS ? zeros == one.points.size() && !IsLevel(one) : zeros > 0;
    });
}

} // namespace

std::vector<VdbPlot>
PlotSweep(const SweepGrid& grid, const std::vector<PointResults>& results)
{
    VdbPlot whole;
    whole.title = "Energy against distortion";
    whole.xLabel = "RMSE of the received words (LSB)";
    whole.yLabel = "Bus energy per read (nJ)";
    whole.series = PlotRuns(grid, results);
    whole.series.push_back(FindParetoFront(results));
    const auto [lowest, highest] = FindSpan(whole.series, &Point::y);

    // A baseline far below the tables would flatten them, so a second panel leaves it out. Such
    // baselines come last, which gives the other series the same colours in both panels.
    auto baselines = PlotBaselines(results);
    const auto isNear = [floor =
                             lowest - std::max(highest - lowest, highest / 5)](const Series& one) {
        return FindSpan({one}, &Point::y).second >= floor;
    };
    const size_t far =
        baselines.end() - std::stable_partition(baselines.begin(), baselines.end(), isNear);
    whole.series.insert(whole.series.end(), baselines.begin(), baselines.end());

    const auto [least, most] = FindSpan(whole.series, &Point::x);
    whole.logX = most > 20 * least && !NeedsZero(whole.series);
    const bool hasOneLink = std::any_of(baselines.begin(), baselines.end(), IsLevel);
    for (size_t i = 0; i < whole.series.size(); ++i)
    {
        Series& series = whole.series[i];
        const bool isBaseline = i + baselines.size() >= whole.series.size();
        if (isBaseline && IsLevel(series) && most > 0)
        {
            const double y = series.points[0].y;
            series = {series.name, Style::LINES, {{whole.logX ? least : 0, y}, {most, y}}};
        }
        else if (isBaseline && hasOneLink) // Across links, a line would join unrelated points.
        {
            series.style = Style::LINES_POINTS;
        }
        SortAcross(series.points);
    }
    if (far == 0)
    {
        return {whole};
    }
    VdbPlot detail = whole;
    detail.title = "Detail: the tables and the baselines near them";
    detail.series.resize(detail.series.size() - far);
    return {whole, detail};
}

} // namespace ns3::vdb
