// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLOT_DATA_H
#define VDB_PLOT_DATA_H

#include "ns3/vdb-plot.h"

#include <limits>

namespace ns3::vdb
{

/// The range and the tics of one axis of a plot.
class PlotAxis
{
  public:
    /// `name` is "x" or "y", and `limit` is the most that a value can be.
    PlotAxis(std::string name, bool isLog, std::optional<double> limit = {});

    /// Whether the value has a place on such an axis.
    bool CanShow(double value) const;
    /// Widens the range to hold the value, if it can be shown. Only data decide on the tics.
    void Include(double value, bool isData = true);

    /// Where a value lies, in units in which the axis is even.
    double ToPlace(double value) const;
    /// The reverse of ToPlace().
    double ToValue(double place) const;

    /// A value below the range, for what runs off the foot of a logarithmic axis.
    double GetUnderflow() const;

    /// The gnuplot commands that set the axis up.
    std::string GetCommands() const;

  private:
    /// The places of both ends, with room for the marks. They always differ.
    std::pair<double, double> GetEnds() const;
    std::string GetLogTics() const;

    std::string m_name;
    bool m_isLog;
    std::optional<double> m_limit;
    bool m_isWhole{true};                                    ///< Only whole numbers were included
    double m_least{std::numeric_limits<double>::infinity()}; ///< As a place
    double m_most{-std::numeric_limits<double>::infinity()}; ///< As a place
};

/// The numbers of one panel as gnuplot reads them, and the axes that hold them.
class PlotData
{
  public:
    /// The plot must outlive this object.
    explicit PlotData(const VdbPlot& plot);

    /// The commands that set both axes up.
    std::string GetAxisCommands() const;

    /// A line "x y" for each point or corner. A bar adds its left, its right and its foot.
    std::string GetPoints(const VdbPlot::Series& series) const;

    /// As separate strokes, since gnuplot's own error bars blank out the mark at their middle.
    std::string GetErrorBars(const VdbPlot::Series& series) const;

  private:
    bool CanShow(const VdbPlot::Point& point) const;
    bool HasErrorBar(const VdbPlot::Point& point) const;
    void FindBarPitch();
    void Include(const VdbPlot::Series& series);
    /// The value at `across` (0 to 1) of the width of the series' bar at x; x itself for others.
    double GetAcross(const VdbPlot::Series& series, double x, double across) const;
    /// The value, or one under the frame if a logarithmic axis has no place for it.
    std::string FormatY(double y) const;

    const VdbPlot& m_plot;
    PlotAxis m_x;
    PlotAxis m_y;
    std::vector<const VdbPlot::Series*> m_bars;
    double m_barPitch{1}; ///< The least step from one group of bars to the next, as a place
};

} // namespace ns3::vdb

#endif // VDB_PLOT_DATA_H
