// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "vdb-sweep.h"

#include <boost/algorithm/string/predicate.hpp>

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

constexpr uint32_t BLACK_CROSS = 13; ///< As a look

/// The table or one rival at one point of the grid.
struct Mean
{
    size_t point;
    Estimate merit; ///< Lifetime, or else energy
    Estimate rmse;
    Estimate share; ///< What the table saves on the same hardware with no errors
    bool holds;
};

/// Means that belong on one line.
struct Curve
{
    std::string name;
    std::vector<Mean> means;
    bool isChoice; ///< It keeps the specification and its errors are known, so it can be on a front
};

bool
IsAlike(const Mean& a, const Mean& b)
{
    const auto isNear = [](double x, double y) {
        return std::abs(std::fmax(x, 0) - std::fmax(y, 0)) <= 1e-9 * std::fmax(x, 0); // NaN is 0.
    };
    return isNear(a.merit.mean, b.merit.mean) && isNear(a.rmse.mean, b.rmse.mean);
}

/// Whether the axis is that limit of the sample or of one field.
bool
IsLimit(const SweepAxis& axis, const std::string& limit)
{
    return axis.option.substr(axis.option.rfind('.') + 1) == limit && axis.values.size() > 1;
}

/// The axis along which points are joined: the longest of those that limit the distortion, else
/// of those with numbers. If there is none, it is past the last.
size_t
FindLineAxis(const SweepGrid& grid)
{
    const auto rank = [](const SweepAxis& axis) {
        const bool isLimit = IsLimit(axis, "bound") || IsLimit(axis, "max-rmse");
        const bool hasNumbers = std::all_of(axis.values.begin(), axis.values.end(), ToNumber);
        return std::pair(isLimit, isLimit || hasNumbers ? axis.values.size() : 0);
    };
    const auto isLess = [&rank](auto& a, auto& b) { return rank(a) < rank(b); };
    const auto best = std::max_element(grid.axes.begin(), grid.axes.end(), isLess);
    return best == grid.axes.end() || rank(*best).second < 2 ? grid.axes.size()
                                                             : best - grid.axes.begin();
}

/// Such as "m" for "distance"; empty if the option has none.
std::string
GetUnit(const std::string& option)
{
    const std::string& capitals = FindOption(GetRunOptions(), option)->valueName;
    for (const char* unit : {"A", "dBm", "F", "Hz", "J", "m", "ohm", "s", "V", "W"})
    {
        // Neither Nakagami's m nor a scale is a length or a time.
        if (boost::iequals(capitals, unit) && option != "fading" &&
            !boost::ends_with(option, "scale"))
        {
            return unit;
        }
    }
    return "";
}

/// For the legend, or empty if it is left out. Its own name holds a setting, which may vary.
std::string
NameBaseline(const RunJson& baseline, bool hasAll)
{
    static const std::map<std::string, std::string> mainNames = {
        {"lossless", "Lossless coding"},
        {"quantiser", "One dithered step"},
        {"lowest-power", "Lossless at the cheapest power"},
        {"skip-samples", "Samples left out"},
        {"drop-bits", "Low bits dropped"},
        {"largest-pullup", "Largest error-free pull-up"},
        {"gated", "Pull-ups gated"},
        {"least-swing", "Least error-free swing"}};
    const std::string name = baseline.value("name", "");
    const auto main = mainNames.find(baseline.value("id", ""));
    if (main == mainNames.end() && !hasAll)
    {
        return "";
    }
    return (main != mainNames.end() ? main->second : name.substr(0, name.rfind(", "))) +
           (baseline.value("breaks_specification", false) ? " (out of specification)" : "") +
           (baseline.value("needs_sensor_change", false) ? " (changed sensor)" : "");
}

/// A run, the plain link, the run's hardware with no errors, and the rivals, each with its name.
std::vector<std::pair<std::string, RunJson>>
ListOutcomes(const RunJson& run, bool hasAll)
{
    const RunJson bus = run.value("bus", RunJson());
    std::vector<std::pair<std::string, RunJson>> outcomes = {
        {run.contains("unchecked_bits") ? "Damaged frames kept" : "Table", run},
        {bus.is_null() ? "Bare words" : (bus == "spi" ? "Plain SPI" : "Plain I2C"),
         {{"energy_j", run.at("baseline_j")},
          {"lifetime_s", run.value("baseline_lifetime_s", RunJson())},
          {"holds", true}}}};
    const double errorFreeJ = GetFigure(run, "error_free_j");
    if (!bus.is_null())
    {
        const bool isPlain = std::abs(errorFreeJ / GetFigure(run, "baseline_j") - 1) < 0.01;
        outcomes.push_back({"Same hardware, no errors",
                            {{"energy_j", isPlain ? NAN : errorFreeJ}, {"holds", true}}});
    }
    for (const RunJson& baseline : run.value("baselines", RunJson::array()))
    {
        if (const std::string name = NameBaseline(baseline, hasAll); !name.empty())
        {
            outcomes.emplace_back(name, baseline);
        }
        if (baseline["id"] == "lossless") // A link that fails it fails the longer bare words too.
        {
            outcomes[1].second["holds"] = baseline["holds"];
        }
    }
    return outcomes;
}

/// The least value above 0, and the greatest, of one coordinate.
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

class SweepFigure
{
  public:
    SweepFigure(const SweepGrid& grid, const SweepResults& results, bool hasAllBaselines)
        : m_grid(grid),
          m_first(results.points[0][0]),
          m_along(FindLineAxis(grid)),
          m_hasBattery(m_first.contains("lifetime_s"))
    {
        // Fields have different units, so one is shown: that which varies, or the first with
        // errors.
        const std::string option = m_along < grid.axes.size() ? grid.axes[m_along].option : "";
        m_field = option.substr(0, option.rfind('.') == option.npos ? 0 : option.rfind('.'));
        for (const RunJson& field : results.points.back()[0].value("fields", RunJson::array()))
        {
            m_field = m_field.empty() && field["rmse"] > 0 ? field.value("name", "") : m_field;
        }
        if (m_hasBattery)
        {
            const bool isBrief = GetFigure(m_first, "lifetime_s") < 86400;
            m_unit = isBrief ? 3600 : 86400;
            m_meritLabel = isBrief ? "Lifetime (hours)" : "Lifetime (days)";
        }
        else
        {
            const bool isRadio = m_first.value("bus", RunJson()).is_null();
            m_unit = isRadio ? 1e-6 : 1e-9;
            m_meritLabel = isRadio ? "Radio energy a sample (µJ)" : "Bus energy a sample (nJ)";
        }
        for (const Curve& kind : Average(results, hasAllBaselines))
        {
            AddCurves(kind);
        }
        for (const std::vector<RunJson>& runs : results.points)
        {
            const double ratio =
                GetFigure(runs[0], "error_free_j") / GetFigure(m_first, "error_free_j");
            m_isHardwareVaried = m_isHardwareVaried || std::abs(ratio - 1) > 0.01;
        }
    }

    /// A further panel is there only where it cannot be read off the first.
    std::vector<VdbPlot> Draw() const
    {
        const std::string merit = m_hasBattery ? "Lifetime" : "Energy";
        const std::string rmseLabel = Concat(
            "RMSE of ",
            m_field.empty() ? "the received words" : m_field,
            FindField(m_first, m_field).contains("in_units") ? " (the file's units)" : " (counts)");
        const SweepAxis* axis = m_along < m_grid.axes.size() ? &m_grid.axes[m_along] : nullptr;
        const bool isByBound = axis != nullptr && IsLimit(*axis, "bound");
        const bool isByRmse = axis == nullptr || isByBound || IsLimit(*axis, "max-rmse");
        std::string xLabel = rmseLabel;
        GetX getX = [](const Mean& mean) {
            return std::isnan(mean.rmse.mean) ? 0 : mean.rmse.mean;
        };
        if (!isByRmse)
        {
            const std::string unit = GetUnit(axis->option);
            xLabel = axis->option + (unit.empty() ? "" : " (" + unit + ')');
            getX = [this](const Mean& mean) { return ToNumber(GetValue(mean)).value_or(0); };
        }
        std::vector<VdbPlot> panels = {
            MakePanel({merit + (isByRmse ? " against distortion" : ""), xLabel, m_meritLabel},
                      getX,
                      &Mean::merit)};
        if (isByRmse)
        {
            AddLevelsAndFront(panels[0], getX);
        }
        else
        {
            panels.push_back(MakePanel({"Distortion", xLabel, rmseLabel}, getX, &Mean::rmse));
        }
        if (isByBound) // One bound leaves each rival a different RMSE.
        {
            const auto getPlace = [&](const Mean& mean) {
                return std::find(axis->values.begin(), axis->values.end(), GetValue(mean)) -
                       axis->values.begin();
            };
            // The form that the bounds share goes below the axis, to leave room for their numbers.
            std::string form = axis->values[0].substr(0, axis->values[0].find(':') + 1);
            for (const std::string& value : axis->values)
            {
                form = boost::starts_with(value, form) ? form : "";
            }
            VdbPlot plot{merit + " under the same bound",
                         Concat(axis->option, ' ', form, form.empty() ? "" : "..."),
                         m_meritLabel};
            for (const std::string& value : axis->values)
            {
                plot.xNames.push_back(value.substr(form.size()));
            }
            panels.push_back(MakePanel(plot, getPlace, &Mean::merit));
        }
        if (m_isHardwareVaried)
        {
            const char* title = "What the table saves against the same link with no errors";
            panels.push_back(MakePanel({title, xLabel, "Energy saved (%)"}, getX, &Mean::share));
        }
        return panels;
    }

  private:
    using GetX = std::function<double(const Mean&)>;

    const std::string& GetValue(const Mean& mean) const
    {
        return m_grid.points[mean.point].values[m_along];
    }

    /// The means of the table, and of each rival, at all points.
    std::vector<Curve> Average(const SweepResults& results, bool hasAll) const
    {
        std::vector<Curve> kinds;
        for (size_t point = 0; point < results.points.size(); ++point)
        {
            std::map<std::string, std::vector<RunJson>> replications;
            for (const RunJson& run : results.points[point])
            {
                for (const auto& [name, outcome] : ListOutcomes(run, hasAll))
                {
                    replications[name].push_back(outcome);
                }
            }
            const RunJson& run = results.points[point][0];
            const double unit = m_unit * (m_hasBattery ? 1 : GetFigure(run, "samples"));
            for (const auto& named : ListOutcomes(run, hasAll))
            {
                auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const Curve& one) {
                    return one.name == named.first;
                });
                if (kind == kinds.end())
                {
                    const bool isChoice = named.second.contains("rmse") &&
                                          !named.second.value("breaks_specification", false);
                    kind = kinds.insert(kind, {named.first, {}, isChoice});
                }
                const std::vector<RunJson>& all = replications[named.first];
                const char* merit = m_hasBattery ? "lifetime_s" : "energy_j";
                kind->means.push_back(
                    {point,
                     EstimateMean(all, [&](auto& one) { return GetFigure(one, merit) / unit; }),
                     EstimateMean(all, [&](auto& one) { return GetRmse(run, one, m_field); }),
                     EstimateMean(all,
                                  [&](auto& one) { return 100 * GetFigure(one, "table_saving"); }),
                     AllHold(all)});
            }
        }
        return kinds;
    }

    /// The point's values on those axes, for the legend.
    std::string NameSettings(size_t point, const std::set<size_t>& axes) const
    {
        std::string names;
        for (const size_t i : axes)
        {
            // A file goes without its folder, unless another of the axis has the same name.
            const std::vector<std::string>& values = m_grid.axes[i].values;
            const std::string& value = m_grid.points[point].values[i];
            const std::string name = value.substr(value.rfind('/') + 1);
            const auto isNamesake = [&name](auto& other) { return boost::ends_with(other, name); };
            const bool isFile =
                FindOption(GetRunOptions(), m_grid.axes[i].option)->role == Option::Role::INPUT;
            names += ", " + (isFile && std::count_if(values.begin(), values.end(), isNamesake) == 1
                                 ? name
                                 : NameSetting(m_grid.axes[i].option, value));
        }
        return names;
    }

    /// Gives the table or a rival a curve for each combination of the options that change it.
    void AddCurves(const Curve& kind)
    {
        std::set<size_t> axes;
        for (size_t i = 0; i < m_grid.axes.size(); ++i)
        {
            axes.insert(i);
        }
        for (size_t i = m_grid.axes.size(); i-- > 0;)
        {
            std::set<size_t> others = axes;
            others.erase(i);
            std::map<std::string, Mean> seen;
            const auto isExplained = [&](const Mean& mean) {
                return IsAlike(seen.emplace(NameSettings(mean.point, others), mean).first->second,
                               mean);
            };
            axes = i != m_along && std::all_of(kind.means.begin(), kind.means.end(), isExplained)
                       ? others
                       : axes;
        }
        std::set<size_t> named = axes;
        named.erase(m_along);
        std::vector<Curve> curves;
        std::map<std::string, size_t> places;
        std::set<std::string> drawn;
        for (const Mean& mean : kind.means)
        {
            const std::string name = kind.name + NameSettings(mean.point, named);
            if (std::isnan(mean.merit.mean))
            {
                continue;
            }
            if (places.emplace(name, curves.size()).second)
            {
                curves.push_back({name, {}, kind.isChoice});
            }
            if (drawn.insert(NameSettings(mean.point, axes)).second || !mean.holds)
            {
                curves[places[name]].means.push_back(mean);
            }
        }
        // One that would lie under another shares its entry in the legend.
        for (const Curve& curve : curves)
        {
            const auto twin = std::find_if(m_curves.begin(), m_curves.end(), [&](const Curve& one) {
                return std::equal(one.means.begin(),
                                  one.means.end(),
                                  curve.means.begin(),
                                  curve.means.end(),
                                  IsAlike);
            });
            if (twin == m_curves.end())
            {
                m_curves.push_back(curve);
                continue;
            }
            twin->name += " = " + curve.name;
            twin->isChoice = twin->isChoice || curve.isChoice;
        }
    }

    VdbPlot MakePanel(VdbPlot plot, const GetX& getX, Estimate Mean::*figure) const
    {
        Series violated{"Does not keep the bound", Style::POINTS, {}, BLACK_CROSS};
        for (uint32_t i = 0; i < m_curves.size(); ++i)
        {
            Series series{m_curves[i].name, Style::LINES_POINTS, {}, i < BLACK_CROSS ? i : i + 1};
            for (const Mean& mean : m_curves[i].means)
            {
                if (const auto [y, halfWidth] = mean.*figure; !std::isnan(y))
                {
                    series.points.push_back({getX(mean), y, y - halfWidth, y + halfWidth});
                    if (!mean.holds)
                    {
                        violated.points.push_back({getX(mean), y});
                    }
                }
            }
            std::stable_sort(series.points.begin(), series.points.end(), [](auto& a, auto& b) {
                return a.x < b.x;
            });
            if (!series.points.empty())
            {
                plot.series.push_back(series);
            }
        }
        if (!violated.points.empty())
        {
            plot.series.push_back(violated);
        }
        const auto [least, most] = FindSpan(plot.series, &Point::x);
        const auto [lowest, highest] = FindSpan(plot.series, &Point::y);
        // A logarithmic axis has no place for 0, and must not lose a point of the table.
        plot.logX = most > 20 * least && plot.xNames.empty() && plot.series[0].points[0].x > 0;
        plot.logY = highest > 20 * lowest && figure == &Mean::merit;
        return plot;
    }

    /// Draws what makes no errors as a level line, and shades the points that keep their bound and
    /// that no other such point, of a table or a rival, beats on both axes.
    void AddLevelsAndFront(VdbPlot& plot, const GetX& getX) const
    {
        const auto [least, most] = FindSpan(plot.series, &Point::x);
        const double left = plot.logX ? least / 1.3 : 0;
        for (Series& series : plot.series)
        {
            if (series.points.back().x == 0 && series.style != Style::POINTS && most > 0)
            {
                series.points = {series.points.front(), series.points.back()};
                series.points[0].x = left;
                series.points[1].x = most;
                series.style = Style::LINES;
            }
        }
        std::vector<Point> points;
        for (const Curve& curve : m_curves)
        {
            for (const Mean& mean : curve.means)
            {
                if (mean.holds && curve.isChoice)
                {
                    points.push_back({std::max(getX(mean), left), mean.merit.mean});
                }
            }
        }
        const double sign = m_hasBattery ? -1 : 1; // Less energy is better, but a longer life.
        std::sort(points.begin(), points.end(), [sign](auto& a, auto& b) {
            return std::pair(a.x, sign * a.y) < std::pair(b.x, sign * b.y);
        });
        Series front{"Pareto front", Style::STRIPE, {}};
        for (const Point& point : points)
        {
            if (front.points.empty() || sign * point.y < sign * front.points.back().y)
            {
                front.points.push_back(point);
            }
        }
        if (front.points.size() > 1)
        {
            plot.series.push_back(front);
        }
    }

    const SweepGrid& m_grid;
    const RunJson& m_first;
    size_t m_along;
    bool m_hasBattery;
    bool m_isHardwareVaried{false};
    double m_unit{1}; ///< Of the merit, in seconds or joules
    std::string m_meritLabel;
    std::string m_field; ///< Whose RMSE is shown; empty for all words
    std::vector<Curve> m_curves;
};

} // namespace

std::string
NameSetting(const std::string& option, const std::string& value)
{
    const std::string unit = GetUnit(option);
    return Concat(option, ' ', value, unit.empty() ? "" : " ", unit);
}

std::vector<VdbPlot>
PlotSweep(const SweepGrid& grid, const SweepResults& results, bool hasAllBaselines)
{
    return SweepFigure(grid, results, hasAllBaselines).Draw();
}

} // namespace ns3::vdb
