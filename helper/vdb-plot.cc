// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-plot.h"

#include "../model/io/vdb-text.h"
#include "vdb-gnuplot.h"
#include "vdb-plot-axis.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace ns3
{

namespace
{

using namespace vdb;
using Style = VdbPlot::Style;

// Lengths are in the pixels of an SVG file. The layout is ours, not gnuplot's, so that the frames
// of a row line up and each legend has room of its own.
constexpr double PANEL_WIDTH = 620;
constexpr double FRAME_LEFT = 90;
constexpr double FRAME_WIDTH = 500;
constexpr double FRAME_HEIGHT = 290;
constexpr double AXIS_HEIGHT = 66; ///< The tics and the label under a frame
constexpr double LINE_HEIGHT = 20;
constexpr double LETTER_WIDTH = 8;
constexpr double SAMPLE_WIDTH = 66; ///< A legend's line or mark, with the space around it
constexpr size_t LINE_LETTERS = 66;
constexpr double PNG_SCALE = 1.5;

/// Okabe and Ito's colours, which stay apart under colour blindness.
constexpr std::array COLOURS =
    {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
constexpr std::array MARKS = {7, 5, 9, 13, 11, 6, 4, 8};
constexpr std::array DASHES = {"solid", "(8,4)", "(2,3)", "(10,3,2,3)", "(4,6)"};

/// The lines as one string in which gnuplot sees no markup.
std::string
ToText(const std::vector<std::string>& lines)
{
    return ToGnuplotString(Join(lines, "\n")) + " noenhanced";
}

/// The text on one line, cut short if it must be.
std::string
Shorten(const std::string& text, size_t letters = LINE_LETTERS)
{
    const auto lines = Wrap(text, letters);
    return lines.empty() ? "" : lines[0] + (lines.size() > 1 ? "..." : "");
}

/// Writes the commands for one panel.
class Panel
{
  public:
    explicit Panel(const VdbPlot& plot)
        : m_plot(plot),
          m_x("x", plot.logX),
          m_y("y", plot.logY)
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

    double GetHeightAbove() const
    {
        return LINE_HEIGHT * (Wrap(m_plot.title, LINE_LETTERS).size() + 1);
    }

    double GetHeightBelow() const
    {
        return AXIS_HEIGHT + LINE_HEIGHT * (GetNameLines() - 1 + GetLegendRows() + 0.5);
    }

    /// The frame's top left corner is at (left, top), from the top left of an image of that size.
    std::string GetCommands(double left, double top, double width, double height) const
    {
        const double foot = top + FRAME_HEIGHT;
        const double legend = foot + AXIS_HEIGHT + LINE_HEIGHT * (GetNameLines() - 1);
        std::ostringstream out;
        out.imbue(std::locale::classic());
        out << "set lmargin at screen " << left / width << "\nset rmargin at screen "
            << (left + FRAME_WIDTH) / width << "\nset tmargin at screen " << 1 - top / height
            << "\nset bmargin at screen " << 1 - foot / height << "\nset key at screen "
            << (left - FRAME_LEFT + PANEL_WIDTH / 2 + 20) / width << ',' << 1 - legend / height
            << " center top vertical Left reverse samplen 3 spacing 1.2 noenhanced maxrows "
            << std::max<size_t>(GetLegendRows(), 1)
            << "\nset border 3 back lc rgb '#404040'\nset tics nomirror out scale 0.7,0.35\n"
            << "set grid back lt 1 lw 0.6 lc rgb '#e0e0e0'\nset clip two\n"
            << "set title " << ToText(Wrap(m_plot.title, LINE_LETTERS)) << " offset 0,-0.4\n"
            << "set xlabel " << ToText({Shorten(m_plot.xLabel)}) << '\n'
            << "set ylabel " << ToText({Shorten(m_plot.yLabel)}) << '\n'
            << m_x.GetCommands() << m_y.GetCommands() << GetNameTics() << GetPlotCommand();
        return out.str();
    }

  private:
    bool CanShow(const VdbPlot::Point& point) const
    {
        return m_x.CanShow(point.x) && m_y.CanShow(point.y);
    }

    bool HasErrorBar(const VdbPlot::Point& point) const
    {
        return CanShow(point) && point.yHigh > point.yLow && std::isfinite(point.yLow) &&
               m_y.CanShow(point.yHigh);
    }

    void FindBarPitch()
    {
        std::set<double> places;
        for (const VdbPlot::Series& series : m_plot.series)
        {
            if (series.style != Style::BARS)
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

    void Include(const VdbPlot::Series& series)
    {
        for (const VdbPlot::Point& point : series.points)
        {
            if (series.style == Style::BARS && m_x.CanShow(point.x))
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

    size_t GetLegendRows() const
    {
        size_t entries = 0;
        size_t letters = 0;
        for (const VdbPlot::Series& series : m_plot.series)
        {
            const size_t size = Shorten(series.name).size();
            entries += size == 0 ? 0 : 1;
            letters = std::max(letters, size);
        }
        const size_t columns =
            std::max(1.0, (PANEL_WIDTH - 40) / (letters * LETTER_WIDTH + SAMPLE_WIDTH));
        return (entries + columns - 1) / columns;
    }

    std::vector<std::string> WrapName(const std::string& name) const
    {
        return Wrap(name, std::max(6.0, FRAME_WIDTH / LETTER_WIDTH / m_plot.xNames.size()));
    }

    size_t GetNameLines() const
    {
        size_t lines = 1;
        for (const std::string& name : m_plot.xNames)
        {
            lines = std::max(lines, WrapName(name).size());
        }
        return lines;
    }

    std::string GetNameTics() const
    {
        std::vector<std::string> tics;
        for (const std::string& name : m_plot.xNames)
        {
            std::string label;
            for (const char c : Join(WrapName(name), "\n"))
            {
                label.append(c == '%' ? 2 : 1, c); // The label of a tic is a format
            }
            tics.push_back(Concat(ToGnuplotString(label), ' ', tics.size()));
        }
        return tics.empty() ? ""
                            : Concat("set xtics noenhanced (",
                                     Join(tics, ", "),
                                     ")\nset grid noxtics\nset xlabel offset 0,",
                                     1.0 - GetNameLines(),
                                     '\n');
    }

    /// The value at `across` (0 to 1) of the width of the series' bar at x; x itself for others.
    double GetAcross(const VdbPlot::Series& series, double x, double across) const
    {
        const auto bar = std::find(m_bars.begin(), m_bars.end(), &series);
        if (bar == m_bars.end())
        {
            return x;
        }
        const double share = (bar - m_bars.begin() + across) / m_bars.size() - 0.5;
        return m_x.ToValue(m_x.ToPlace(x) + 0.8 * m_barPitch * share);
    }

    /// The value, or one under the frame if a logarithmic axis has no place for it.
    std::string FormatY(double y) const
    {
        return FormatExact(m_y.CanShow(y) ? y : m_y.GetUnderflow());
    }

    std::string GetData(const VdbPlot::Series& series) const
    {
        std::string data;
        std::string level; // The y before
        for (const VdbPlot::Point& point : series.points)
        {
            const bool isStep = series.style == Style::STEPS && !data.empty();
            if (!CanShow(point) && !(isStep && m_x.CanShow(point.x) && point.y == 0))
            {
                continue;
            }
            const std::string x = FormatExact(point.x) + ' ';
            const std::string y = FormatY(point.y);
            // gnuplot's own steps start their dashes afresh at each point, and so look solid.
            data += isStep && y != level ? Concat(x, level, '\n', x, y) : x + y;
            if (series.style == Style::BARS)
            {
                data += Concat(' ', FormatExact(GetAcross(series, point.x, 0)), ' ');
                data += Concat(FormatExact(GetAcross(series, point.x, 1)), ' ', FormatY(0));
            }
            data += '\n';
            level = y;
        }
        return data;
    }

    /// As separate lines, since gnuplot's own error bars blank out the mark at their middle.
    std::string GetErrorBars(const VdbPlot::Series& series) const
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

    static std::string GetLook(Style style, size_t index, bool isSingle)
    {
        const std::string colour = Concat(" lc rgb '", COLOURS[index % COLOURS.size()], '\'');
        const std::string line = Concat(" lw 1.8 dt ", DASHES[index % DASHES.size()]);
        const std::string mark = Concat(" ps 0.9 pt ", MARKS[index % MARKS.size()]);
        if (style == Style::BARS)
        {
            return "boxxyerror fs solid 0.85 noborder" + colour;
        }
        if (style == Style::POINTS || isSingle)
        {
            return "points" + colour + mark;
        }
        return style == Style::LINES_POINTS ? "linespoints" + colour + line + mark
                                            : "lines" + colour + line;
    }

    std::string GetPlotCommand() const
    {
        // A curve that is nowhere defined draws the frame even when there is nothing else.
        std::string command = "plot NaN notitle";
        std::string data;
        for (size_t i = 0; i < m_plot.series.size(); ++i)
        {
            const VdbPlot::Series& series = m_plot.series[i];
            const bool isBars = series.style == Style::BARS;
            const std::string points = GetData(series);
            const bool isSingle = std::count(points.begin(), points.end(), '\n') == 1;
            const std::string source = isBars ? "'-' using 1:2:3:4:5:2" : "'-' using 1:2";
            command += Concat(", \\\n  ", points.empty() ? "keyentry" : source, " with ");
            command += GetLook(series.style, i, isSingle);
            command += " title " + ToText({Shorten(series.name)});
            data += points.empty() ? "" : points + "e\n";
            if (const std::string bars = GetErrorBars(series); !bars.empty())
            {
                command += Concat(", \\\n  '-' notitle with lines lw 1.3 dt solid lc rgb '",
                                  isBars ? "#000000" : COLOURS[i % COLOURS.size()],
                                  '\'');
                data += bars + "e\n";
            }
        }
        return command + '\n' + data;
    }

    const VdbPlot& m_plot;
    PlotAxis m_x;
    PlotAxis m_y;
    std::vector<const VdbPlot::Series*> m_bars;
    double m_barPitch{1}; ///< The least step between bars of one series, as a place
};

std::string
GetTerminal(bool isPng, double width, double height)
{
    const double scale = isPng ? PNG_SCALE : 1;
    const std::string size = Concat(std::lround(width * scale), ',', std::lround(height * scale));
    return Concat("set encoding utf8\nset terminal ",
                  isPng ? Concat("pngcairo font 'Helvetica,10.5' fontscale ", scale)
                        : "svg font 'Helvetica,14'",
                  isPng ? Concat(" pointscale ", scale, " dashlength ", scale) : "",
                  Concat(" linewidth ", scale, " enhanced background '#ffffff' size ", size, '\n'));
}

} // namespace

bool
VdbWriteFigure(const std::string& path,
               const std::vector<VdbPlot>& panels,
               const std::string& caption)
{
    const bool isPng = IsPngPath(path);
    if (panels.empty())
    {
        Fail("cannot draw ", Quote(path), ": the figure has no panel");
    }
    const std::vector<Panel> drawn(panels.begin(), panels.end());
    const size_t columns = std::min<size_t>(drawn.size(), 2);
    const double width = PANEL_WIDTH * columns;

    std::vector<double> tops;
    double height = 0;
    for (size_t first = 0; first < drawn.size(); first += columns)
    {
        const Panel& left = drawn[first];
        const Panel& right = drawn[std::min(first + columns, drawn.size()) - 1];
        tops.push_back(height + std::max(left.GetHeightAbove(), right.GetHeightAbove()));
        height = tops.back() + FRAME_HEIGHT;
        height += std::max(left.GetHeightBelow(), right.GetHeightBelow());
    }
    const auto captionLines = Wrap(caption, width / LETTER_WIDTH + 6);
    const double captionTop = height + LINE_HEIGHT / 2;
    height += captionLines.empty() ? 0 : LINE_HEIGHT * (captionLines.size() + 0.25);

    std::string script = GetTerminal(isPng, width, height) + "set multiplot\n";
    for (size_t i = 0; i < drawn.size(); ++i)
    {
        script += "reset\n";
        if (i == 0)
        {
            script += Concat("set label ", ToText(captionLines), " center tc rgb '#505050'");
            script += Concat(" at screen 0.5,", 1 - captionTop / height, '\n');
        }
        const double left = PANEL_WIDTH * (i % columns) + FRAME_LEFT;
        script += drawn[i].GetCommands(left, tops[i / columns], width, height);
    }
    return RunGnuplot(script + "unset multiplot\n", path);
}

} // namespace ns3
