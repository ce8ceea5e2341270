// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLOT_H
#define VDB_PLOT_H

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * One panel of a figure. Its text is drawn as it is: none of it can become a command.
 */
struct VdbPlot
{
    /// How a series is drawn.
    enum class Style
    {
        LINES,        ///< Straight lines between the points
        POINTS,       ///< A mark at each point
        LINES_POINTS, ///< Both
        STEPS,        ///< Level from each point to the next
        BARS,         ///< A bar for each point; the bars of several series stand side by side
        STRIPE        ///< Broad, pale steps, through which other series show
    };

    /// A point, with an optional error bar.
    struct Point
    {
        double x;        ///< Across
        double y;        ///< Up
        double yLow{0};  ///< The foot of the error bar
        double yHigh{0}; ///< Its top; there is no bar unless this is above yLow
    };

    /// Points that share an entry in the legend.
    struct Series
    {
        std::string name;          ///< In the legend
        Style style;               ///< How it is drawn
        std::vector<Point> points; ///< Those that a logarithmic axis cannot show are left out
        /// Picks its colour, mark and dashes, alike in every figure; by default its place does
        std::optional<uint32_t> look{};
        bool isGrey{false}; ///< Has no colour, as suits a reference
    };

    std::string title;                 ///< Above the panel
    std::string xLabel;                ///< With its unit
    std::string yLabel;                ///< With its unit
    bool logX{false};                  ///< Logarithmic across
    bool logY{false};                  ///< Logarithmic up
    std::vector<std::string> xNames{}; ///< If given, names for x = 0, 1, ... instead of numbers
    std::vector<Series> series{};      ///< What is drawn
    std::optional<double> yMost{};     ///< The most that y can be; a logarithmic axis ends near it
};

/**
 * @ingroup vdb
 * Draws panels, two to a row, with gnuplot.
 *
 * @param path a file that ends in .svg, .png or .pdf
 * @param panels what to draw
 * @param caption a line under the panels, such as the credit for the data
 * @return true if the image was written; false if gnuplot is not installed, in which case
 *         `path` + ".gp" holds a script with the data that draws it
 * @throws VdbError if the path has another ending, or drawing or writing fails
 */
bool VdbWriteFigure(const std::string& path,
                    const std::vector<VdbPlot>& panels,
                    const std::string& caption = "");

} // namespace ns3

#endif // VDB_PLOT_H
