// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "vdb-sweep-results.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::vdb
{

namespace
{

using Point = VdbPlot::Point;
using Series = VdbPlot::Series;
using Style = VdbPlot::Style;

/// The mean RMSE across; up, the mean of a figure with its confidence interval.
template <typename GetOutcome, typename GetFigure>
Point
Average(const PointResults& runs, const GetOutcome& getOutcome, const GetFigure& getFigure)
{
    std::vector<double> figures;
    std::vector<double> errors;
    for (const RunResult& run : runs)
    {
        const SweepOutcome outcome = getOutcome(run);
        figures.push_back(getFigure(run, outcome.energyJ));
        errors.push_back(outcome.rmse);
    }
    const Estimate figure = EstimateMean(figures);
    return {EstimateMean(errors).mean,
            figure.mean,
            figure.mean - figure.halfWidth,
            figure.mean + figure.halfWidth};
}

SweepOutcome
GetOwnOutcome(const RunResult& run)
{
    return run.outcome;
}

double
GetNanojoulesPerSample(const RunResult& run, double energyJ)
{
    return 1e9 * energyJ / run.samples;
}

/// Against the same hardware with no errors, or against the plain bus if that costs less.
double
GetPercentSavedByTable(const RunResult& run, double energyJ)
{
    double errorFreeJ = run.baselineJ;
    for (const SweepOutcome& baseline : run.baselines)
    {
        errorFreeJ =
            baseline.id == "zero-table" ? std::min(errorFreeJ, baseline.energyJ) : errorFreeJ;
    }
    return 100 * (1 - energyJ / errorFreeJ);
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

bool
IsLever(const SweepAxis& axis)
{
    return axis.option == "bus" || axis.option == "termination";
}

/// The axis along which points are joined: the longest of those that limit the distortion, else
/// the longest that keeps the hardware.
size_t
FindLineAxis(const SweepGrid& grid)
{
    const auto rank = [](const SweepAxis& axis) {
        const bool limitsDistortion = axis.option == "bound" || axis.option == "max-rmse";
        return std::pair(limitsDistortion && axis.values.size() > 1,
                         IsLever(axis) ? 0 : axis.values.size());
    };
    const auto isLess = [&rank](auto& a, auto& b) { return rank(a) < rank(b); };
    const auto best = std::max_element(grid.axes.begin(), grid.axes.end(), isLess);
    return best == grid.axes.end() || IsLever(*best) ? grid.axes.size() : best - grid.axes.begin();
}

/// For the legend. A value such as "worst-case" speaks for itself; a number or a flag does not.
std::string
NameSetting(const SweepAxis& axis, const std::string& value)
{
    const bool isPlain =
        !axis.isFlag && axis.option != "safety" && value[0] >= 'a' && value[0] <= 'z';
    if (axis.option == "bus")
    {
        return value == "spi" ? "SPI" : "I2C";
    }

    // A file goes without its folder, unless another of the axis has the same name.
    const auto getName = [](const std::string& path) { return path.substr(path.rfind('/') + 1); };
    const auto isNamesake = [&](const std::string& other) {
        return getName(other) == getName(value);
    };
    if (axis.isFile && std::count_if(axis.values.begin(), axis.values.end(), isNamesake) == 1)
    {
        return getName(value);
    }
    return isPlain ? value : Concat(axis.option, ' ', value);
}

/// A line for each combination of the other axes.
std::vector<Series>
PlotRuns(const SweepGrid& grid,
         const std::vector<PointResults>& results,
         double (*getFigure)(const RunResult&, double))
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
        AddPoint(series, name, Style::LINES_POINTS, Average(results[i], GetOwnOutcome, getFigure));
    }
    for (const PointResults& runs : results)
    {
        if (!AllHold(runs))
        {
            AddPoint(series,
                     "Bound violated",
                     Style::POINTS,
                     Average(runs, GetOwnOutcome, getFigure));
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
            points.push_back(Average(runs, GetOwnOutcome, GetNanojoulesPerSample));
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

/// A baseline's name holds its setting or its number of bits, which may vary over the grid.
std::string
NameBaseline(const SweepOutcome& baseline)
{
    if (baseline.id == "drop-bits" || baseline.id == "pack-bits")
    {
        return baseline.id == "drop-bits" ? "Sensor drops low bits" : "Sensor packs high bits";
    }
    const std::string name = baseline.name.substr(0, baseline.name.rfind(", "));
    return baseline.needsSensorChange ? name + " (changed sensor)" : name;
}

/// @param ids those to draw; all if it is empty
std::vector<Series>
PlotBaselines(const std::vector<PointResults>& results, const std::set<std::string>& ids)
{
    std::vector<Series> series;
    const auto add = [&series](const std::string& name, const PointResults& runs, auto getOutcome) {
        AddPoint(series, name, Style::POINTS, Average(runs, getOutcome, GetNanojoulesPerSample));
    };
    for (const PointResults& runs : results)
    {
        if (runs[0].isOnSpi)
        {
            add("SPI without a table", runs, [](const RunResult& run) {
                return SweepOutcome{"", "", run.baselineJ};
            });
        }
        for (size_t i = 0; i < runs[0].baselines.size(); ++i)
        {
            if (const SweepOutcome& baseline = runs[0].baselines[i];
                ids.empty() || ids.count(baseline.id) > 0)
            {
                add(NameBaseline(baseline), runs, [i](auto& run) { return run.baselines.at(i); });
            }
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

/// A panel of the series, followed by the baselines.
VdbPlot
MakePanel(std::vector<Series> series, const std::vector<Series>& baselines)
{
    VdbPlot plot;
    plot.title = "Energy against distortion";
    plot.xLabel = "RMSE of the received words (LSB)";
    plot.yLabel = "Bus energy per sample (nJ)";
    plot.series = std::move(series);
    plot.series.insert(plot.series.end(), baselines.begin(), baselines.end());

    const auto [least, most] = FindSpan(plot.series, &Point::x);
    plot.logX = most > 20 * least && !NeedsZero(plot.series);
    const auto [lowest, highest] = FindSpan(plot.series, &Point::y);
    plot.logY = highest > 10 * lowest;
    const bool hasOneLink = std::any_of(baselines.begin(), baselines.end(), IsLevel);
    for (size_t i = 0; i < plot.series.size(); ++i)
    {
        Series& one = plot.series[i];
        const bool isBaseline = i + baselines.size() >= plot.series.size();
        if (isBaseline && IsLevel(one) && most > 0)
        {
            const double y = one.points[0].y;
            one = {one.name, Style::LINES, {{plot.logX ? least : 0, y}, {most, y}}};
        }
        else if (isBaseline && hasOneLink) // Across links, a line would join unrelated points.
        {
            one.style = Style::LINES_POINTS;
        }
        SortAcross(one.points);
    }
    return plot;
}

std::vector<VdbPlot>
PlotLevers(const SweepGrid& grid, const std::vector<PointResults>& results)
{
    const auto errorFree =
        PlotBaselines(results, {"spec-pullup", "largest-pullup", "shortest-phase", "least-swing"});
    VdbPlot share = MakePanel(PlotRuns(grid, results, GetPercentSavedByTable), {});
    share.title = "What the table adds to the same hardware with no errors";
    share.yLabel = "Bus energy saved (%)";
    share.logY = false;
    return {MakePanel(PlotRuns(grid, results, GetNanojoulesPerSample), errorFree), share};
}

} // namespace

std::vector<VdbPlot>
PlotSweep(const SweepGrid& grid, const std::vector<PointResults>& results, bool hasAllBaselines)
{
    if (grid.Varies("bus") || grid.Varies("termination"))
    {
        return PlotLevers(grid, results);
    }
    std::vector<Series> tables = PlotRuns(grid, results, GetNanojoulesPerSample);
    if (!grid.Varies("max-rmse")) // Each line along that is a frontier itself.
    {
        tables.push_back(FindParetoFront(results));
    }
    const std::set<std::string> main = {"spec-pullup",
                                        "largest-pullup",
                                        "largest-pullup-0.7",
                                        "least-swing",
                                        "zero-table",
                                        "drop-bits"};
    auto baselines = PlotBaselines(results, hasAllBaselines ? std::set<std::string>() : main);

    // A baseline far below the tables would flatten them, so a second panel leaves it out. Such
    // baselines come last, which gives the other series the same colours in both panels.
    const auto [lowest, highest] = FindSpan(tables, &Point::y);
    const double floor = lowest - std::max(highest - lowest, highest / 5);
    const auto isNear = [floor](const Series& one) {
        return FindSpan({one}, &Point::y).second >= floor;
    };
    const auto far = std::stable_partition(baselines.begin(), baselines.end(), isNear);
    const VdbPlot whole = MakePanel(tables, baselines);
    if (far == baselines.end())
    {
        return {whole};
    }
    VdbPlot detail = MakePanel(tables, {baselines.begin(), far});
    detail.title = "Detail: the tables and the baselines near them";
    return {whole, detail};
}

} // namespace ns3::vdb
