// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-majorant.h"

#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// A variable gets no factor if its range is no wider than this.
constexpr double NEGLIGIBLE = 1e-7;

/// The logarithm of a factor's end lies within this of 0.
constexpr double MOST_LOG = 4;

/// Corners are added to the program until none is above the product by more than this share.
constexpr double TOLERANCE = 1e-6;

constexpr uint32_t MAX_SCANS = 40;
constexpr size_t ROWS_PER_SCAN = 12;
constexpr int PIECES = 24;

/// 1 over the product of the ends from `first` on, for each subset of `count` of them.
std::vector<double>
ListInverses(const std::vector<double>& ends, size_t first, size_t count)
{
    std::vector<double> inverses(size_t{1} << count, 1);
    for (size_t bit = 0; bit < count; ++bit)
    {
        const double inverse = 1 / ends[first + bit];
        for (size_t subset = 0; subset >> bit == 0; ++subset)
        {
            inverses[subset + (size_t{1} << bit)] = inverses[subset] * inverse;
        }
    }
    return inverses;
}

/// The largest of values[i] * weights[i]. Several running maxima let the processor overlap them.
double
GetLargestProduct(const double* values, const std::vector<double>& weights)
{
    std::array<double, 8> largest{};
    size_t i = 0;
    for (; i + largest.size() <= weights.size(); i += largest.size())
    {
        for (size_t lane = 0; lane < largest.size(); ++lane)
        {
            const double product = values[i + lane] * weights[i + lane];
            largest[lane] = largest[lane] > product ? largest[lane] : product;
        }
    }
    for (; i < weights.size(); ++i)
    {
        largest[0] = std::max(largest[0], values[i] * weights[i]);
    }
    return *std::max_element(largest.begin(), largest.end());
}

} // namespace

Cut
Majorant::GetCut(const Box& box, const Point& anchor) const
{
    Cut cut{id, {Point(box.size()), -least}, Point(box.size())};
    for (size_t index = 0; index < factors.size(); ++index)
    {
        const Factor& factor = factors[index];
        AddLogarithm(factor, factor.Evaluate(anchor), box, cut);
        cut.curvature[factor.variable] = blame[index] * GetWidth(box[factor.variable]);
    }
    return cut;
}

MajorantFinder::MajorantFinder(ConstraintId id,
                               const Constraint& constraint,
                               const Corners& corners,
                               const Box& box,
                               Work& work)
    : m_id(id),
      m_box(box),
      m_least(constraint.GetLeastWithin())
{
    Restrict(corners, work);
    m_highest = std::max(*std::max_element(m_values.begin(), m_values.end()), m_least / 2);
}

void
MajorantFinder::Restrict(const Corners& corners, Work& work)
{
    m_values = corners.within;
    for (size_t bit = corners.bits; bit-- > 0;)
    {
        const Interval& range = m_box[corners.lowest + bit];
        const bool isKept = GetWidth(range) > NEGLIGIBLE;
        const size_t run = size_t{1} << bit;
        for (size_t start = 0; start < m_values.size(); start += 2 * run)
        {
            double* clear = &m_values[start];
            double* drawn = clear + run;
            for (size_t i = 0; i < run; ++i)
            {
                const double atLo = (1 - range.lo) * clear[i] + range.lo * drawn[i];
                drawn[i] = (1 - range.hi) * clear[i] + range.hi * drawn[i];
                clear[i] = atLo;
            }
            for (size_t i = 0; !isKept && i < run; ++i)
            {
                m_values[start / 2 + i] = std::max(clear[i], drawn[i]);
            }
        }
        work += m_values.size() / 2;
        m_values.resize(m_values.size() / (isKept ? 1 : 2));
        if (isKept)
        {
            m_variables.insert(m_variables.begin(), corners.lowest + bit);
        }
    }
}

double
MajorantFinder::GetHeight(uint32_t corner) const
{
    return EncloseLog(std::max(m_values[corner], m_least / 256) / m_highest).hi;
}

double
MajorantFinder::Scan(const std::vector<double>& ends,
                     std::vector<std::pair<double, uint32_t>>& best,
                     Work& work) const
{
    const size_t lowBits = (ends.size() + 1) / 2;
    const std::vector<double> low = ListInverses(ends, 0, lowBits);
    const std::vector<double> high = ListInverses(ends, lowBits, ends.size() - lowBits);
    best.clear();
    for (uint32_t row = 0; row < high.size(); ++row)
    {
        best.emplace_back(GetLargestProduct(&m_values[row << lowBits], low) * high[row],
                          row << lowBits);
    }
    const size_t kept = std::min(best.size(), ROWS_PER_SCAN);
    std::partial_sort(best.begin(), best.begin() + kept, best.end(), std::greater<>());
    best.resize(kept);
    for (auto& [ratio, corner] : best)
    {
        uint32_t column = 0;
        for (uint32_t other = 1; other < low.size(); ++other)
        {
            const bool isHigher =
                m_values[corner + other] * low[other] > m_values[corner + column] * low[column];
            column = isHigher ? other : column;
        }
        corner += column;
    }
    work += 1000 + m_values.size() / 3 + 30 * low.size();
    return best[0].first;
}

void
MajorantFinder::Reset(const Point& x, Work& work)
{
    // The logarithm of the product at x is convex in the logarithm of each factor's end.
    std::vector<Polyline> covers;
    m_ranges.clear();
    for (const size_t i : m_variables)
    {
        const double width = GetWidth(m_box[i]);
        const double s = std::clamp((x[i] - m_box[i].lo) / width, 1e-4, 1 - 1e-4);
        const double reach = std::min(MOST_LOG, 16 * width);
        m_ranges.push_back({-reach, reach});
        covers.emplace_back();
        for (int piece = -PIECES; piece <= PIECES; ++piece)
        {
            const double log = reach * piece * std::abs(piece) / (PIECES * PIECES);
            covers.back().push_back({log, -EncloseLog(1 - s + s * EncloseExp(log).lo).lo});
        }
        work += 100 * PIECES;
    }
    m_ranges.push_back({-2 * MOST_LOG, MOST_LOG});
    covers.push_back({{-2 * MOST_LOG, 2 * MOST_LOG}, {MOST_LOG, -MOST_LOG}});
    m_program.Reset(std::move(covers), m_ranges);
}

void
MajorantFinder::AddRow(uint32_t corner)
{
    Row row{Point(m_ranges.size()), -GetHeight(corner)};
    for (size_t j = 0; j < m_ranges.size(); ++j)
    {
        if (j == m_variables.size() || (corner >> j) % 2 == 1)
        {
            row.slopes[j] = -GetWidth(m_ranges[j]);
            row.room += m_ranges[j].lo;
        }
    }
    m_program.AddRow(row);
}

std::vector<double>
MajorantFinder::GetBlame() const
{
    // The multipliers mix corners. A variable is to blame for what the mixture would lose if the
    // variable were drawn apart from the others.
    const std::vector<double> shares = m_program.GetMultipliers();
    std::vector<double> blame;
    for (size_t j = 0; j < m_variables.size(); ++j)
    {
        const uint32_t bit = 1U << j;
        double mean = 0;
        for (size_t row = 0; row < m_rows.size(); ++row)
        {
            mean += (m_rows[row] & bit) != 0 ? shares[row] : 0;
        }
        double loss = 0;
        for (size_t row = 0; row < m_rows.size(); ++row)
        {
            const uint32_t corner = m_rows[row];
            if (shares[row] > 0)
            {
                const double rise = GetHeight(corner | bit) - GetHeight(corner & ~bit);
                loss += shares[row] * rise * (((corner & bit) != 0 ? 1 : 0) - mean);
            }
        }
        blame.push_back(8 * std::max(loss, 0.0) / GetWidth(m_box[m_variables[j]]));
    }
    return blame;
}

Majorant
MajorantFinder::Find(const Point& x, Work& work)
{
    Reset(x, work);
    for (const uint32_t corner : m_rows)
    {
        AddRow(corner);
    }
    Majorant majorant{m_id, {}, 0, {}};
    std::vector<double> ends;
    std::vector<std::pair<double, uint32_t>> best;
    double ratio = 0;
    for (uint32_t scan = 1;; ++scan)
    {
        m_program.Solve();
        const Point logs = m_program.GetPoint();
        majorant.factors.clear();
        ends.clear();
        for (size_t j = 0; j < m_variables.size(); ++j)
        {
            const Interval& range = m_box[m_variables[j]];
            const double slope = (EncloseExp(logs[j]).lo - 1) / GetWidth(range);
            const double width = slope > 0 ? AddDown(range.hi, -range.lo) : GetWidth(range);
            majorant.factors.push_back({m_variables[j], slope, range.lo});
            ends.push_back(AddDown(1, MulDown(slope, width)));
        }
        ratio = Scan(ends, best, work);
        const double allowed = m_highest * EncloseExp(logs.back()).hi * (1 + TOLERANCE);
        const size_t rows = m_rows.size();
        for (size_t index = 0;
             scan < MAX_SCANS && index < best.size() && best[index].first > allowed;
             ++index)
        {
            if (std::find(m_rows.begin(), m_rows.end(), best[index].second) == m_rows.end())
            {
                m_rows.push_back(best[index].second);
                AddRow(m_rows.back());
            }
        }
        if (m_rows.size() == rows)
        {
            break;
        }
    }
    // For each bit, a value is rounded three times and its inverse product twice.
    const double constant =
        MulUp(AddUp(ratio, TINY), 1 + 16 * (VdbWordFormat::MAX_BITS + 1) * ROUNDOFF);
    majorant.least = EncloseLog(DivDown(m_least, constant)).lo;
    majorant.blame = GetBlame();
    work += m_program.TakeWork() + 1000 * m_variables.size();
    return majorant;
}

} // namespace ns3::vdb
