// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLOT_DATA_H
#define VDB_PLOT_DATA_H

#include "vdb-plot-axis.h"

#include "ns3/vdb-plot.h"

namespace ns3::vdb
{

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
