// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "vdb-sweep-results.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using Point = VdbPlot::Point;
using Series = VdbPlot::Series;
using Style = VdbPlot::Style;

/// The options that change the hardware that a table runs on.
bool
IsLever(const SweepAxis& axis)
{
    return axis.option == "bus" || axis.option == "termination" || axis.option == "gate" ||
           axis.option == "radio";
}

/// Whether the axis is a bound or an RMSE, of the sample or of one field.
bool
LimitsDistortion(const SweepAxis& axis)
{
    const std::string option = axis.option.substr(axis.option.rfind('.') + 1);
    return (option == "bound" || option == "max-rmse") && axis.values.size() > 1;
}

/// The axis along which points are joined: the longest of those that limit the distortion, else
/// of those with numbers. There may be none.
size_t
FindLineAxis(const SweepGrid& grid)
{
    const auto rank = [](const SweepAxis& axis) {
        const bool hasNumbers =
            std::all_of(axis.values.begin(), axis.values.end(), [](const std::string& value) {
                return ToNumber(value).has_value();
            });
        const bool isLine = LimitsDistortion(axis) || (hasNumbers && axis.values.size() > 1);
        return std::pair(LimitsDistortion(axis), isLine ? axis.values.size() : 0);
    };
    const auto isLess = [&rank](auto& a, auto& b) { return rank(a) < rank(b); };
    const auto best = std::max_element(grid.axes.begin(), grid.axes.end(), isLess);
    return best == grid.axes.end() || rank(*best).second == 0 ? grid.axes.size()
                                                              : best - grid.axes.begin();
}

/// For the legend. A value such as "worst-case" speaks for itself; a number or a flag does not.
std::string
NameSetting(const SweepAxis& axis, const std::string& value)
{
    const bool isPlain = !axis.isFlag && axis.option != "safety" && axis.option != "gate" &&
                         value[0] >= 'a' && value[0] <= 'z';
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

/// For an axis, such as "distance (m)".
std::string
NameOption(const std::string& name)
{
    static const std::map<std::string, std::string> units = {{"A", "A"},
                                                             {"DBM", "dBm"},
                                                             {"F", "F"},
                                                             {"HZ", "Hz"},
                                                             {"J", "J"},
                                                             {"M", "m"},
                                                             {"OHM", "ohm"},
                                                             {"V", "V"},
                                                             {"W", "W"}};
    for (const OptionGroup& group : GetRunOptions())
    {
        for (const Option& option : group.options)
        {
            if (option.name == name && units.count(option.valueName) > 0)
            {
                return Concat(name, " (", units.at(option.valueName), ')');
            }
        }
    }
    return name;
}

/// A baseline's name holds its setting or its number of bits, which may vary over the grid.
std::string
NameBaseline(const SweepOutcome& baseline)
{
    static const std::map<std::string, std::string> names = {
        {"drop-bits", "Low bits dropped"},
        {"pack-bits", "Low bits dropped, the rest packed"},
        {"skip-samples", "Samples left out"},
        {"quantiser", "Fixed quantiser"},
        {"lowest-power", "Lowest power that loses nothing"},
        {"short-read", "Reads ended early"}};
    const auto known = names.find(baseline.id);
    return (known != names.end() ? known->second
                                 : baseline.name.substr(0, baseline.name.rfind(", "))) +
           (baseline.breaksSpecification ? " (out of specification)" : "") +
           (baseline.needsSensorChange ? " (changed sensor)" : "");
}

constexpr uint32_t BLACK = 6; ///< As a look; those below it are for tables

/// A kind of table has its colour in every figure, unless another line has taken it.
uint32_t
ChooseLook(const Arguments& run, const std::vector<Series>& others)
{
    static const std::map<std::string, uint32_t> shifts = {{"source", 1},
                                                           {"worst-case", 2},
                                                           {"nested", 3},
                                                           {"sda", 1},
                                                           {"both", 2},
                                                           {"potentiometer", 1},
                                                           {"rate", 2},
                                                           {"swing", 3}};
    uint32_t look = 0;
    for (const std::string option : {"guarantee", "draws", "gate", "termination"})
    {
        const auto shift =
            shifts.find(run.GetText(option).value_or(option == "guarantee" ? "worst-case" : ""));
        look += shift == shifts.end() ? 0 : shift->second;
    }
    for (size_t tries = 0;; ++tries, ++look)
    {
        look = tries < BLACK ? look % BLACK : look;
        if (std::none_of(others.begin(), others.end(), [look](const Series& one) {
                return one.look == look;
            }))
        {
            return look;
        }
    }
}

/// Adds a series, or its points to the one that has its name.
void
Merge(std::vector<Series>& all, const Series& series)
{
    const auto found = std::find_if(all.begin(), all.end(), [&series](const Series& other) {
        return other.name == series.name;
    });
    if (found == all.end())
    {
        all.push_back(series);
        return;
    }
    found->points.insert(found->points.end(), series.points.begin(), series.points.end());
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

/// Two energies at one place belong to different links, which no line should join.
bool
HasTwins(const Series& sorted)
{
    const auto isTwin = [](const Point& a, const Point& b) { return a.x == b.x; };
    return std::adjacent_find(sorted.points.begin(), sorted.points.end(), isTwin) !=
           sorted.points.end();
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
                                           [](const Point& point) { return point.x <= 0; });
        return one.style == Style::POINTS ? zeros == one.points.size() && !IsLevel(one) : zeros > 0;
    });
}

class SweepFigure
{
  public:
    SweepFigure(const SweepGrid& grid, const std::vector<PointResults>& results)
        : m_grid(grid),
          m_results(results),
          m_along(FindLineAxis(grid)),
          m_isByRmse(m_along == grid.axes.size() || LimitsDistortion(grid.axes[m_along])),
          m_unitJ(results[0][0].baselineJ < 2e-6 * results[0][0].samples ? 1e-9 : 1e-6)
    {
        const std::string option = m_along < grid.axes.size() ? grid.axes[m_along].option : "";
        m_field = option.substr(0, option.rfind('.') == option.npos ? 0 : option.rfind('.'));
        m_xLabel = !m_isByRmse
                       ? NameOption(option)
                       : "RMSE of " + (m_field.empty() ? "the received words" : m_field) + " (LSB)";
    }

    std::vector<VdbPlot> Draw(bool hasAllBaselines) const
    {
        const auto getEnergy = [this](const RunResult& run) { return ToPoint(run, run.outcome); };
        const std::vector<Series> tables = PlotTables(getEnergy);
        std::vector<Series> baselines = PlotErrorFree(tables);
        const std::vector<Series> rivals = PlotRivals(tables, hasAllBaselines, false);
        baselines.insert(baselines.end(), rivals.begin(), rivals.end());
        std::vector<VdbPlot> panels = {MakePanel(tables, baselines)};
        panels[0].title = m_isByRmse ? "Energy against distortion" : "Energy";
        panels[0].yLabel = Concat(m_results[0][0].link == "radio" ? "Radio" : "Bus",
                                  " energy per sample (",
                                  m_unitJ == 1e-9 ? "nJ)" : "µJ)");
        const auto [lowest, highest] = FindSpan(panels[0].series, &Point::y);
        panels[0].logY = highest > 10 * lowest;
        if (m_isByRmse && CountLines(tables) > 1 && !m_grid.Varies("max-rmse") &&
            m_along < m_grid.axes.size())
        {
            panels[0].series.push_back(FindParetoFront());
        }
        // Where the hardware has no share, the saving against the RMSE would repeat the first
        // panel.
        const bool hasShare = std::any_of(m_results.begin(), m_results.end(), HasHardwareShare);
        if (hasShare || (m_isByRmse && m_field.empty()))
        {
            const auto getShare = [&](const RunResult& run) {
                return Point{hasShare ? ToPoint(run, run.outcome).x : run.outcome.maxDeviation,
                             100 * run.outcome.tableSaving};
            };
            VdbPlot& share = panels.emplace_back(MakePanel(PlotTables(getShare), {}));
            share.title = "What the table adds to the same hardware with no errors";
            share.xLabel = hasShare ? m_xLabel : "Largest error seen (LSB)";
            share.yLabel = "Energy saved (%)";
        }
        if (!m_isByRmse)
        {
            VdbPlot& errors = panels.emplace_back(MakePanel(PlotTables([](const RunResult& run) {
                                                                return Point{0, run.outcome.rmse};
                                                            }),
                                                            {}));
            errors.title = "Distortion";
            errors.yLabel = "RMSE of the received words (LSB)";
        }
        return panels;
    }

  private:
    using GetPoint = std::function<Point(const RunResult&)>;

    static bool HasHardwareShare(const PointResults& runs)
    {
        return std::abs(runs[0].errorFreeJ / runs[0].baselineJ - 1) > 0.01;
    }

    static size_t CountLines(const std::vector<Series>& tables)
    {
        return std::count_if(tables.begin(), tables.end(), [](const Series& one) {
            return one.style != Style::POINTS;
        });
    }

    bool Holds(size_t point) const
    {
        return AllHold(m_results[point]) && !m_results[point][0].isRefuted;
    }

    Point ToPoint(const RunResult& run, const SweepOutcome& outcome) const
    {
        return {outcome.GetRmse(m_field), outcome.energyJ / run.samples / m_unitJ};
    }

    /// The mean over a point's replications, with the confidence interval of y.
    Point Average(size_t point, const GetPoint& getPoint) const
    {
        std::vector<double> xs;
        std::vector<double> ys;
        for (const RunResult& run : m_results[point])
        {
            xs.push_back(getPoint(run).x);
            ys.push_back(getPoint(run).y);
        }
        const Estimate y = EstimateMean(ys);
        return {m_isByRmse ? EstimateMean(xs).mean
                           : ToNumber(m_grid.points[point].values[m_along]).value_or(0),
                y.mean,
                y.mean - y.halfWidth,
                y.mean + y.halfWidth};
    }

    /// `name`, and the point's values on the axes that are not joined, or on their levers alone.
    std::string NameLine(std::string name, size_t point, bool isOfHardware) const
    {
        for (size_t i = 0; i < m_grid.axes.size(); ++i)
        {
            if (i != m_along && (!isOfHardware || IsLever(m_grid.axes[i])))
            {
                name += ", " + NameSetting(m_grid.axes[i], m_grid.points[point].values[i]);
            }
        }
        return name;
    }

    /// A line for each combination of the other axes.
    std::vector<Series> PlotTables(const GetPoint& getPoint) const
    {
        std::vector<Series> series;
        Series violated{"Bound violated", Style::POINTS, {}, BLACK};
        for (size_t i = 0; i < m_results.size(); ++i)
        {
            const Point point = Average(i, getPoint);
            Merge(series,
                  {NameLine("Table", i, false),
                   Style::LINES_POINTS,
                   {point},
                   ChooseLook(m_grid.points[i].arguments, series)});
            violated.points.insert(violated.points.end(), Holds(i) ? 0 : 1, point);
        }
        series.insert(series.end(), violated.points.empty() ? 0 : 1, violated);
        return series;
    }

    /// The points that keep their bound and that no other such point beats on both axes.
    Series FindParetoFront() const
    {
        std::vector<Point> points;
        for (size_t i = 0; i < m_results.size(); ++i)
        {
            points.insert(points.end(), Holds(i) ? 1 : 0, Average(i, [this](const RunResult& run) {
                              return ToPoint(run, run.outcome);
                          }));
        }
        SortAcross(points);
        Series front{"Pareto front of the sweep", Style::STEPS, {}, 2 * BLACK + 1};
        for (const Point& point : points)
        {
            if (front.points.empty() || point.y < front.points.back().y)
            {
                front.points.push_back({point.x, point.y});
            }
        }
        return front;
    }

    /// The plain link, and each table's hardware with no errors, in that table's colour.
    std::vector<Series> PlotErrorFree(const std::vector<Series>& tables) const
    {
        std::vector<Series> series;
        for (size_t i = 0; i < m_results.size(); ++i)
        {
            const auto level = [&](double RunResult::*energyJ) {
                return Average(i, [&](const RunResult& run) {
                    return ToPoint(run, {"", "", run.*energyJ});
                });
            };
            const std::string& link = m_results[i][0].link;
            Merge(series,
                  {"No table, plain " + link,
                   Style::POINTS,
                   {level(&RunResult::baselineJ)},
                   link == "SPI" ? 4 : 0,
                   true});
            if (HasHardwareShare(m_results[i]))
            {
                Merge(series,
                      {NameLine("Same hardware, no errors", i, true),
                       Style::POINTS,
                       {level(&RunResult::errorFreeJ)},
                       GetLook(tables, i)});
            }
        }
        return series;
    }

    uint32_t GetLook(const std::vector<Series>& tables, size_t point) const
    {
        const auto isOwn = [name = NameLine("Table", point, false)](const Series& one) {
            return one.name == name;
        };
        return std::find_if(tables.begin(), tables.end(), isOwn)->look.value_or(0);
    }

    /// `isByLine` gives each table its own line of dropped bits, in its colour.
    std::vector<Series> PlotRivals(const std::vector<Series>& tables,
                                   bool hasAll,
                                   bool isByLine) const
    {
        static const std::map<std::string, uint32_t> mainLooks = {{"largest-pullup", 1},
                                                                  {"lowest-power", 1},
                                                                  {"gated", 2},
                                                                  {"bare-words", 2},
                                                                  {"largest-pullup-0.7", 3},
                                                                  {"skip-samples", 4},
                                                                  {"least-swing", 7},
                                                                  {"drop-bits", BLACK},
                                                                  {"quantiser", BLACK}};
        std::vector<Series> series;
        for (size_t i = 0; i < m_results.size(); ++i)
        {
            const RunResult& first = m_results[i][0];
            for (uint32_t j = 0; j < first.baselines.size(); ++j)
            {
                // One that changes nothing, or is drawn already, would only lie under another.
                const SweepOutcome& baseline = first.baselines[j];
                const auto main = mainLooks.find(baseline.id);
                if ((main == mainLooks.end() && !hasAll) || baseline.energyJ == first.baselineJ ||
                    baseline.energyJ == first.errorFreeJ ||
                    (baseline.id == "gated" && m_grid.Varies("gate")))
                {
                    continue;
                }
                const Point point = Average(i, [&](const RunResult& run) {
                    return ToPoint(run, run.baselines.at(j));
                });
                Series one{NameBaseline(baseline),
                           Style::POINTS,
                           {point},
                           main == mainLooks.end() ? 8 + j : main->second};
                one.isGrey = main != mainLooks.end() && one.look != BLACK;
                if (isByLine && one.look == BLACK)
                {
                    one.name =
                        NameLine(one.name,
                                 i,
                                 std::any_of(m_grid.axes.begin(), m_grid.axes.end(), IsLever));
                    one.look = GetLook(tables, i) + BLACK + 1; // Another mark and other dashes
                }
                Merge(series, one);
            }
        }
        const auto isTangled = [](Series one) {
            SortAcross(one.points);
            return one.look == BLACK && HasTwins(one);
        };
        return !isByLine && std::any_of(series.begin(), series.end(), isTangled)
                   ? PlotRivals(tables, hasAll, true)
                   : series;
    }

    VdbPlot MakePanel(const std::vector<Series>& tables, const std::vector<Series>& baselines) const
    {
        VdbPlot plot;
        plot.xLabel = m_xLabel;
        plot.series = tables;
        plot.series.insert(plot.series.end(), baselines.begin(), baselines.end());
        const auto [least, most] = FindSpan(plot.series, &Point::x);
        plot.logX = most > 20 * least && !NeedsZero(plot.series);
        for (Series& one : plot.series)
        {
            SortAcross(one.points);
        }
        for (auto one = plot.series.begin() + tables.size(); one != plot.series.end(); ++one)
        {
            const double y = one->points[0].y;
            if (m_isByRmse && IsLevel(*one) && most > 0)
            {
                one->style = Style::LINES;
                one->points = {{plot.logX ? least : 0, y}, {most, y}};
            }
            else if (!HasTwins(*one))
            {
                one->style = Style::LINES_POINTS;
            }
        }
        return plot;
    }

    const SweepGrid& m_grid;
    const std::vector<PointResults>& m_results;
    size_t m_along;
    bool m_isByRmse; ///< Otherwise the values of that axis lie across
    double m_unitJ;
    std::string m_field; ///< Whose RMSE lies across; empty for all
    std::string m_xLabel;
};

} // namespace

std::vector<VdbPlot>
PlotSweep(const SweepGrid& grid, const std::vector<PointResults>& results, bool hasAllBaselines)
{
    return SweepFigure(grid, results).Draw(hasAllBaselines);
}

} // namespace ns3::vdb
