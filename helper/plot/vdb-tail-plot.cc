// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-tail-plot.h"

#include "ns3/vdb-deviation-law.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t MOST_ON_LINEAR_AXIS = 31;
constexpr size_t OBSERVED_POINTS = MOST_ON_LINEAR_AXIS + 1;
constexpr double CURVE_POINTS = 1000; ///< About one for each pixel

/// The tail from 0 to `largest`, or until it falls under `floor`. Only a steep fall runs off the
/// plot: a smooth curve that did so would seem to drop to 0.
VdbPlot::Series
MakeCurve(const std::string& name,
          const std::function<double(uint64_t)>& tail,
          uint64_t largest,
          double floor)
{
    VdbPlot::Series curve{name, VdbPlot::Style::STEPS, {}};
    const double growth = std::pow(largest, 1 / CURVE_POINTS);
    for (uint64_t m = 0;; m = std::clamp<uint64_t>(m * growth, m + 1, largest))
    {
        const double value = tail(m);
        curve.points.push_back({1.0 * m, value < floor / 2 ? 0 : value});
        if (value < floor || m == largest)
        {
            return curve;
        }
    }
}

} // namespace

std::vector<uint64_t>
PickDistances(uint64_t largest, size_t count)
{
    std::vector<uint64_t> distances;
    for (size_t i = 0; i < count && i <= largest; ++i)
    {
        uint64_t distance = i;
        if (largest >= count && i > 0)
        {
            const double even = std::pow(largest, count == 2 ? 1 : (i - 1.0) / (count - 2));
            const auto unit = static_cast<uint64_t>(std::pow(10, std::floor(std::log10(even))));
            distance = std::min<uint64_t>(std::llround(even / unit), largest / unit) * unit;
        }
        if (distances.empty() || distance > distances.back())
        {
            distances.push_back(distance);
        }
    }
    return distances;
}

VdbPlot
MakeTailPlot(const VdbTable& table, const VdbHistogram& source, const VdbStatistics& observed)
{
    const VdbWordFormat& format = table.GetFormat();
    const uint64_t largest = format.GetMax() - format.GetMin();
    VdbPlot plot;
    plot.title = "Tail of the deviation M = |received - sent|";
    plot.xLabel = "Distance m (counts)";
    plot.yLabel = "Probability that M > m";
    plot.logX = largest > MOST_ON_LINEAR_AXIS;
    plot.logY = true;
    plot.yMost = 1;

    // Far below what the run could see, a curve would only squeeze the part that matters.
    const double floor = 1e-2 / std::max<uint64_t>(observed.GetWords(), 1);
    if (const VdbBound& bound = table.GetProblem().bound; bound.IsSet())
    {
        plot.series.push_back(MakeCurve("Bound F(m)", bound, largest, floor));
    }
    if (format.GetBits() <= VDB_MAX_LAW_BITS)
    {
        const std::vector<double> exact = VdbDeviationTail(table, source);
        plot.series.push_back(MakeCurve(
            "Exact law",
            [&](uint64_t m) { return exact[m]; },
            largest,
            floor));
        plot.series.back().look = 1;
    }

    VdbPlot::Series marks{"Observed, 95% interval", VdbPlot::Style::POINTS, {}};
    const uint64_t lastSeen = std::max<uint64_t>(observed.GetMaxDeviation(), 1) - 1;
    for (const uint64_t m : PickDistances(lastSeen, OBSERVED_POINTS))
    {
        const auto [low, high] = observed.GetTailInterval(m);
        marks.points.push_back({1.0 * m, observed.GetTail(m), low, high});
    }
    marks.look = 2;
    plot.series.push_back(marks);
    return plot;
}

} // namespace ns3::vdb
