// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-plot-data.h"

#include "../../model/base/vdb-text.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::vdb
{

namespace
{

constexpr double MARGIN = 0.04;    ///< Of the range, at each end
constexpr double EXTREME = 1e250;  ///< Leaves room for the margins within a double
constexpr int MOST_LOG_LABELS = 9; ///< More would crowd each other

} // namespace

PlotAxis::PlotAxis(std::string name, bool isLog, std::optional<double> limit)
    : m_name(std::move(name)),
      m_isLog(isLog),
      m_limit(limit)
{
}

bool
PlotAxis::CanShow(double value) const
{
    return std::abs(value) < EXTREME && (!m_isLog || value > 1 / EXTREME);
}

void
PlotAxis::Include(double value, bool isData)
{
    if (CanShow(value))
    {
        m_least = std::min(m_least, ToPlace(value));
        m_most = std::max(m_most, ToPlace(value));
        m_isWhole = m_isWhole && (!isData || value == std::round(value));
    }
}

double
PlotAxis::ToPlace(double value) const
{
    return m_isLog ? std::log10(value) : value;
}

double
PlotAxis::ToValue(double place) const
{
    return m_isLog ? std::pow(10.0, place) : place;
}

double
PlotAxis::GetUnderflow() const
{
    return ToValue(GetEnds().first - 1);
}

std::pair<double, double>
PlotAxis::GetEnds() const
{
    if (m_least > m_most)
    {
        return {0, 1};
    }
    const double span = m_most - m_least;
    if (m_isLog)
    {
        // Any 0.8 of a decade holds two of the labels 1, 2 and 5.
        const double room = std::max(MARGIN * span, (0.8 - span) / 2);
        const double limit =
            m_limit && CanShow(*m_limit) ? std::max(ToPlace(*m_limit), m_most) : HUGE_VAL;
        const double excess = std::max(m_most + room - limit - MARGIN * std::max(span, 0.8), 0.0);
        return {m_least - room - excess, m_most + room - excess};
    }
    const double size = std::max(std::abs(m_least), std::abs(m_most));
    if (span <= 1e-9 * size || size < 1 / EXTREME)
    {
        const double room = size < 1 / EXTREME ? 1 : size / 2;
        return {m_least - room, m_most + room};
    }
    return {m_least == 0 ? 0 : m_least - MARGIN * span, m_most + MARGIN * span};
}

std::string
PlotAxis::GetLogTics() const
{
    const auto [low, high] = GetEnds();
    const int stride = std::ceil((high - low) / MOST_LOG_LABELS);
    const bool isPlain = low > -4.5 && high < 5.5;
    std::vector<std::string> tics;
    for (int power = std::floor(low); power <= high; ++power)
    {
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit)
        {
            const double value = digit * std::pow(10.0, power);
            const bool isLabelled =
                digit == 1 ? power % stride == 0 : high - low < 2.3 && (digit == 2 || digit == 5);
            const std::string label =
                isPlain ? Concat(value)
                        : Concat(digit == 1 ? "" : Concat(digit, "×"), "10^{", power, '}');
            tics.push_back(isLabelled ? Concat('"', label, "\" ", value)
                                      : Concat("\"\" ", value, " 1"));
        }
    }
    return Concat("set logscale ", m_name, "\nset ", m_name, "tics (", Join(tics, ", "), ")\n");
}

std::string
PlotAxis::GetCommands() const
{
    const auto [low, high] = GetEnds();
    std::string commands = Concat("set ", m_name, "range [", FormatExact(ToValue(low)), ':');
    commands += FormatExact(ToValue(high)) + "]\n";
    if (m_isLog)
    {
        return commands + GetLogTics();
    }
    const bool isCounted = m_isWhole && high - low >= 1 && high - low < 10;
    return isCounted ? Concat(commands, "set ", m_name, "tics 1\n") : commands;
}

PlotData::PlotData(const VdbPlot& plot)
    : m_plot(plot),
      m_x("x", plot.logX),
      m_y("y", plot.logY, plot.yMost)
{
    FindBarPitch();
    for (const VdbPlot::Series& series : plot.series)
    {
        Include(series);
    }
    if (!plot.xNames.empty())
    {
        m_x.Include(-0.5);
        m_x.Include(plot.xNames.size() - 0.5);
    }
}

bool
PlotData::CanShow(const VdbPlot::Point& point) const
{
    return m_x.CanShow(point.x) && m_y.CanShow(point.y);
}

bool
PlotData::HasErrorBar(const VdbPlot::Point& point) const
{
    return CanShow(point) && point.yHigh > point.yLow && std::isfinite(point.yLow) &&
           m_y.CanShow(point.yHigh);
}

void
PlotData::FindBarPitch()
{
    std::set<double> places;
    for (const VdbPlot::Series& series : m_plot.series)
    {
        if (series.style != VdbPlot::Style::BARS)
        {
            continue;
        }
        m_bars.push_back(&series);
        for (const VdbPlot::Point& point : series.points)
        {
            if (m_x.CanShow(point.x))
            {
                places.insert(m_x.ToPlace(point.x));
            }
        }
    }
    const std::vector<double> sorted(places.begin(), places.end());
    for (size_t i = 1; i < sorted.size(); ++i)
    {
        const double step = sorted[i] - sorted[i - 1];
        m_barPitch = i == 1 ? step : std::min(m_barPitch, step);
    }
}

void
PlotData::Include(const VdbPlot::Series& series)
{
    for (const VdbPlot::Point& point : series.points)
    {
        if (series.style == VdbPlot::Style::BARS && m_x.CanShow(point.x))
        {
            m_x.Include(m_x.ToValue(m_x.ToPlace(point.x) - m_barPitch / 2), false);
            m_x.Include(m_x.ToValue(m_x.ToPlace(point.x) + m_barPitch / 2), false);
            m_y.Include(m_plot.logY ? point.y / 2 : 0);
        }
        if (CanShow(point))
        {
            m_x.Include(point.x);
            m_y.Include(point.y);
        }
        if (HasErrorBar(point))
        {
            m_y.Include(point.yLow);
            m_y.Include(point.yHigh);
        }
    }
}

double
PlotData::GetAcross(const VdbPlot::Series& series, double x, double across) const
{
    const auto bar = std::find(m_bars.begin(), m_bars.end(), &series);
    if (bar == m_bars.end())
    {
        return x;
    }
    const double share = (bar - m_bars.begin() + across) / m_bars.size() - 0.5;
    return m_x.ToValue(m_x.ToPlace(x) + 0.8 * m_barPitch * share);
}

std::string
PlotData::FormatY(double y) const
{
    return FormatExact(m_y.CanShow(y) ? y : m_y.GetUnderflow());
}

std::string
PlotData::GetPoints(const VdbPlot::Series& series) const
{
    std::string data;
    std::string level; // The y before
    for (const VdbPlot::Point& point : series.points)
    {
        const bool isStep = series.style == VdbPlot::Style::STEPS && !data.empty();
        if (!CanShow(point) && !(isStep && m_x.CanShow(point.x) && point.y == 0))
        {
            continue;
        }
        const std::string x = FormatExact(point.x) + ' ';
        const std::string y = FormatY(point.y);
        // gnuplot's own steps start their dashes afresh at each point, and so look solid.
        data += isStep && y != level ? Concat(x, level, '\n', x, y) : x + y;
        if (series.style == VdbPlot::Style::BARS)
        {
            data += Concat(' ', FormatExact(GetAcross(series, point.x, 0)), ' ');
            data += Concat(FormatExact(GetAcross(series, point.x, 1)), ' ', FormatY(0));
        }
        data += '\n';
        level = y;
    }
    return data;
}

std::string
PlotData::GetErrorBars(const VdbPlot::Series& series) const
{
    std::string data;
    for (const VdbPlot::Point& point : series.points)
    {
        if (HasErrorBar(point))
        {
            const std::string x = FormatExact(GetAcross(series, point.x, 0.5)) + ' ';
            data += Concat(x, FormatY(point.yLow), '\n', x, FormatY(point.yHigh), "\n\n");
        }
    }
    return data;
}

std::string
PlotData::GetAxisCommands() const
{
    return m_x.GetCommands() + m_y.GetCommands();
}

} // namespace ns3::vdb
