// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLOT_AXIS_H
#define VDB_PLOT_AXIS_H

#include <limits>
#include <string>

namespace ns3::vdb
{

/// The range and the tics of one axis of a plot.
class PlotAxis
{
  public:
    /// @param name "x" or "y"
    PlotAxis(std::string name, bool isLog);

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
    bool m_isWhole{true};                                    ///< Only whole numbers were included
    double m_least{std::numeric_limits<double>::infinity()}; ///< As a place
    double m_most{-std::numeric_limits<double>::infinity()}; ///< As a place
};

} // namespace ns3::vdb

#endif // VDB_PLOT_AXIS_H
