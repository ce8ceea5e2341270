// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-linear-program.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

// Coordinates run from 0 to 1, and each row is scaled to a largest slope of 1.
constexpr double FEASIBILITY = 1e-12;
constexpr double LEAST_PIVOT = 1e-11;

} // namespace

void
LinearProgram::Reset(const Objective& objective, const Box& box)
{
    std::vector<Polyline> covers = std::move(m_covers);
    objective.Cover(box, covers);
    Reset(std::move(covers), box);
}

void
LinearProgram::Reset(std::vector<Polyline> covers, const Box& box)
{
    m_size = box.size();
    m_covers = std::move(covers);
    // Every slack has the same piece: level, from 0 on.
    m_corners = {{0, 0, 0, 0}, {INFINITE, 0, 0, 0}};
    m_variables.clear();
    m_basic.clear();
    m_resting.clear();
    m_tableau.clear();
    m_rowScales.clear();
    m_prices.assign(m_size, 0);
    for (size_t i = 0; i < m_size; ++i)
    {
        AddHull(m_covers[i], box[i]);
        m_resting.push_back(i);
        m_work += 40 + 20 * m_covers[i].size();
    }
}

void
LinearProgram::AddHull(const Polyline& cover, const Interval& range)
{
    const size_t first = m_corners.size();
    const double width = GetWidth(range);
    for (const VdbGain::Point& point : cover)
    {
        const double s = width > 0 ? (point.p - range.lo) / width : 0;
        const auto getSlope = [&](const Corner& from) {
            return (point.gain - from.gain) / (s - from.s);
        };
        while (m_corners.size() > first &&
               (s - m_corners.back().s < 1e-30 ||
                (m_corners.size() > first + 1 &&
                 getSlope(m_corners.back()) >= m_corners[m_corners.size() - 2].slope)))
        {
            m_corners.pop_back();
        }
        if (m_corners.size() > first)
        {
            m_corners.back().slope = getSlope(m_corners.back());
        }
        m_corners.push_back({s, point.p, point.gain, 0});
    }
    size_t best = first;
    while (m_corners[best].slope > 0)
    {
        ++best;
    }
    m_variables.push_back({first, m_corners.size() - 1, best, m_corners[best].s});
}

void
LinearProgram::AddRow(const Row& row)
{
    double largest = std::numeric_limits<double>::min();
    double slack = row.room;
    for (size_t i = 0; i < m_size; ++i)
    {
        largest = std::max(largest, std::abs(row.slopes[i]));
        slack -= row.slopes[i] * m_variables[i].value;
    }
    const double scale = 1 / std::max(largest, std::abs(slack) * 1e-6);
    m_tableau.resize(m_tableau.size() + m_size);
    double* entries = &m_tableau[m_basic.size() * m_size];
    for (size_t column = 0; column < m_size; ++column)
    {
        entries[column] = m_resting[column] < m_size ? -scale * row.slopes[m_resting[column]] : 0;
    }
    for (size_t other = 0; other < m_basic.size(); ++other)
    {
        const double factor = m_basic[other] < m_size ? scale * row.slopes[m_basic[other]] : 0;
        for (size_t column = 0; factor != 0 && column < m_size; ++column)
        {
            entries[column] -= factor * m_tableau[other * m_size + column];
        }
    }
    m_basic.push_back(m_variables.size());
    m_variables.push_back({0, 1, 0, scale * slack});
    m_rowScales.push_back(scale);
    m_work += 30 + m_size * (4 + m_size / 4);
}

bool
LinearProgram::Solve()
{
    m_failure.reset();
    // Any multipliers give a true bound, so a solution that cycles is simply cut short.
    for (size_t pivots = 4 * (m_corners.size() + m_basic.size()); pivots > 0; --pivots)
    {
        const auto leaving = FindLeaving();
        if (!leaving)
        {
            break;
        }
        if (!Repair(leaving->first, leaving->second))
        {
            m_failure = leaving;
            return false;
        }
    }
    return true;
}

std::optional<std::pair<size_t, double>>
LinearProgram::FindLeaving() const
{
    std::optional<std::pair<size_t, double>> leaving;
    double farthest = FEASIBILITY;
    for (size_t row = 0; row < m_basic.size(); ++row)
    {
        const Variable& basic = m_variables[m_basic[row]];
        const double under = m_corners[basic.corner].s - basic.value;
        const double over = basic.value - m_corners[basic.corner + 1].s;
        if (std::max(under, over) > farthest)
        {
            farthest = std::max(under, over);
            leaving = {row, under > over ? under : -over};
        }
    }
    return leaving;
}

std::optional<LinearProgram::Entering>
LinearProgram::FindEntering(size_t row, bool isUnder, double leastRatio) const
{
    std::optional<Entering> entering;
    double largestEntry = 0;
    for (size_t column = 0; column < m_size; ++column)
    {
        const double entry = m_tableau[row * m_size + column];
        const Variable& resting = m_variables[m_resting[column]];
        const bool isRising = (entry > 0) == isUnder;
        if (std::abs(entry) < LEAST_PIVOT ||
            resting.corner == (isRising ? resting.last : resting.first))
        {
            continue;
        }
        const double gain = m_prices[column] + m_corners[resting.corner - (isRising ? 0 : 1)].slope;
        const double ratio = std::max(isRising ? -gain : gain, 0.0) / std::abs(entry);
        if (ratio < leastRatio || (ratio == leastRatio && std::abs(entry) > largestEntry))
        {
            leastRatio = ratio;
            largestEntry = std::abs(entry);
            entering = {column, isRising};
        }
    }
    return entering;
}

bool
LinearProgram::Repair(size_t row, double change)
{
    const bool isUnder = change > 0;
    Variable& leaving = m_variables[m_basic[row]];
    // The variable may instead go on to its next piece, at the price of the bend between them.
    const size_t piece = isUnder ? leaving.corner - 1 : leaving.corner + 1;
    const bool isAtEnd = isUnder ? leaving.corner == leaving.first : piece == leaving.last;
    const double bend =
        isAtEnd ? INFINITE : m_corners[piece].slope - m_corners[leaving.corner].slope;
    while (const auto entering = FindEntering(row, isUnder, std::abs(bend)))
    {
        Variable& variable = m_variables[m_resting[entering->column]];
        const double entry = m_tableau[row * m_size + entering->column];
        const size_t next = entering->isRising ? variable.corner + 1 : variable.corner - 1;
        const double reach = m_corners[next].s - variable.value;
        m_work += 3 * m_size + m_basic.size();
        // A variable whose whole piece is not enough crosses it without entering the basis.
        if (std::abs(reach * entry) < std::abs(change) - FEASIBILITY)
        {
            Move(entering->column, reach);
            variable.corner = next;
            variable.value = m_corners[next].s;
            change -= reach * entry;
            continue;
        }
        Move(entering->column, change / entry);
        variable.corner = std::min(variable.corner, next);
        Pivot(row, entering->column);
        leaving.corner += isUnder ? 0 : 1;
        leaving.value = m_corners[leaving.corner].s;
        return true;
    }
    if (isAtEnd)
    {
        return false;
    }
    leaving.corner = piece;
    for (size_t column = 0; column < m_size; ++column)
    {
        m_prices[column] += bend * m_tableau[row * m_size + column];
    }
    m_work += 4 * (m_size + m_basic.size());
    return true;
}

void
LinearProgram::Move(size_t column, double step)
{
    m_variables[m_resting[column]].value += step;
    for (size_t row = 0; row < m_basic.size(); ++row)
    {
        m_variables[m_basic[row]].value += step * m_tableau[row * m_size + column];
    }
}

void
LinearProgram::Pivot(size_t row, size_t column)
{
    double* pivotRow = &m_tableau[row * m_size];
    const double inverse = 1 / pivotRow[column];
    pivotRow[column] = -1;
    for (size_t other = 0; other < m_size; ++other)
    {
        pivotRow[other] *= -inverse;
    }
    const auto substitute = [&](double* entries) {
        const double factor = std::exchange(entries[column], 0);
        for (size_t other = 0; factor != 0 && other < m_size; ++other)
        {
            entries[other] += factor * pivotRow[other];
        }
    };
    for (size_t other = 0; other < m_basic.size(); ++other)
    {
        if (other != row)
        {
            substitute(&m_tableau[other * m_size]);
        }
    }
    m_prices[column] += m_corners[m_variables[m_resting[column]].corner].slope;
    substitute(m_prices.data());
    m_prices[column] -= m_corners[m_variables[m_basic[row]].corner].slope;
    std::swap(m_basic[row], m_resting[column]);
    m_work += 20 + m_basic.size() * (4 + m_size / 2);
}

std::pair<const LinearProgram::Corner*, double>
LinearProgram::Locate(size_t variable) const
{
    const Variable& coordinate = m_variables[variable];
    const Corner* corner = &m_corners[coordinate.corner];
    if (coordinate.corner == coordinate.last || !(coordinate.value > corner->s + FEASIBILITY))
    {
        return {corner, 0};
    }
    if (coordinate.value > corner[1].s - FEASIBILITY)
    {
        return {corner + 1, 0};
    }
    return {corner, (coordinate.value - corner->s) / (corner[1].s - corner->s)};
}

Point
LinearProgram::GetPoint() const
{
    Point x(m_size);
    for (size_t i = 0; i < m_size; ++i)
    {
        const auto [corner, share] = Locate(i);
        x[i] = share == 0 ? corner->p
                          : std::min(corner->p + share * (corner[1].p - corner->p), corner[1].p);
    }
    return x;
}

double
LinearProgram::GetCoordinate(size_t variable) const
{
    return m_variables[variable].value;
}

double
LinearProgram::GetHull(size_t variable) const
{
    const auto [corner, share] = Locate(variable);
    return share == 0 ? corner->gain : corner->gain + share * (corner[1].gain - corner->gain);
}

double
LinearProgram::GetValue() const
{
    double value = 0;
    for (size_t i = 0; i < m_size; ++i)
    {
        value += GetHull(i);
    }
    return value;
}

const std::vector<Polyline>&
LinearProgram::GetCovers() const
{
    return m_covers;
}

std::vector<double>
LinearProgram::GetMultipliers() const
{
    std::vector<double> multipliers(m_rowScales.size());
    const auto set = [&](size_t variable, double weight) {
        if (variable >= m_size)
        {
            const double scaled = weight * m_rowScales[variable - m_size];
            multipliers[variable - m_size] = scaled > 0 && scaled < INFINITE ? scaled : 0;
        }
    };
    const double sign = m_failure && m_failure->second < 0 ? -1 : 1;
    const double* weights = m_failure ? &m_tableau[m_failure->first * m_size] : m_prices.data();
    for (size_t column = 0; column < m_size; ++column)
    {
        set(m_resting[column], -sign * weights[column]);
    }
    if (m_failure)
    {
        set(m_basic[m_failure->first], 1);
    }
    return multipliers;
}

Work
LinearProgram::TakeWork()
{
    return std::exchange(m_work, 0);
}

} // namespace ns3::vdb
