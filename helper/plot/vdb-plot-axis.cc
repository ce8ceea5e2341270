// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-plot-axis.h"

#include "../../model/base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr double MARGIN = 0.04;    ///< Of the range, at each end
constexpr double EXTREME = 1e250;  ///< Leaves room for the margins within a double
constexpr int MOST_LOG_LABELS = 9; ///< More would crowd each other

} // namespace

PlotAxis::PlotAxis(std::string name, bool isLog)
    : m_name(std::move(name)),
      m_isLog(isLog)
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
        return {m_least - room, m_most + room};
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

} // namespace ns3::vdb
