// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-plot.h"

#include "../../model/base/vdb-text.h"
#include "vdb-gnuplot.h"
#include "vdb-plot-data.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3
{

namespace
{

using namespace vdb;
using Style = VdbPlot::Style;

// Lengths are in the pixels of an SVG file. The layout is ours, not gnuplot's, so that all kinds
// of file look alike, the frames of a row line up, and each legend has room of its own.
constexpr double PANEL_WIDTH = 620;
constexpr double FRAME_LEFT = 102;
constexpr double FRAME_WIDTH = 490;
constexpr double FRAME_HEIGHT = 290;
constexpr double AXIS_HEIGHT = 74; ///< From a frame to its legend
constexpr double LINE_HEIGHT = 21;
constexpr double LETTER_WIDTH = 8;
constexpr double SAMPLE_WIDTH = 60; ///< A legend's line or mark, with the space around it
constexpr size_t LINE_LETTERS = 66;
constexpr double PNG_SCALE = 1.5;

/// Okabe and Ito's colours, which stay apart under colour blindness.
constexpr std::array COLOURS =
    {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
constexpr std::array MARKS = {7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 15, 14, 1, 2, 3};
constexpr std::array DASHES = {"solid", "(8,4)", "(2,3)", "(10,3,2,3)", "(4,6)"};

const char* const FRAME_STYLE = "set key Left reverse samplen 2.5 noenhanced\n"
                                "set border 3 back lc rgb '#404040'\n"
                                "set tics nomirror out scale 0.7,0.35\n"
                                "set xtics offset 0,0.3\nset format '%h'\n"
                                "set grid back lt 1 lw 0.6 lc rgb '#e0e0e0'\n"
                                "set clip two\n";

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

/// The whole image. Places on it count from its top left corner.
struct Page
{
    std::string At(double x, double y) const
    {
        return Concat(" at screen ", x / width, ',', 1 - y / height);
    }

    /// The command for lines of text, of which the first is centred on (x, y).
    std::string Label(const std::vector<std::string>& lines,
                      double x,
                      double y,
                      const std::string& options = "") const
    {
        return Concat("set label ", ToText(lines), " center", At(x, y), options, '\n');
    }

    double width;
    double height;
};

/// The numbers of a figure. gnuplot 6 does not support data that follow a command in a multiplot.
class DataBlocks
{
  public:
    /// Returns the name under which a plot command finds these lines.
    std::string Add(const std::string& lines)
    {
        std::string name = Concat("$data", m_count++);
        m_definitions += Concat(name, " << END\n", lines, "END\n");
        return name;
    }

    const std::string& GetDefinitions() const
    {
        return m_definitions;
    }

  private:
    size_t m_count{0};
    std::string m_definitions;
};

struct Legend
{
    size_t rows;
    size_t columns;
    double pitch; ///< From one column to the next
};

/// Writes the commands for one panel.
class Panel
{
  public:
    explicit Panel(const VdbPlot& plot)
        : m_plot(plot),
          m_data(plot)
    {
    }

    double GetHeightAbove() const
    {
        return LINE_HEIGHT * (Wrap(m_plot.title, LINE_LETTERS).size() + 1);
    }

    double GetHeightBelow() const
    {
        return AXIS_HEIGHT + LINE_HEIGHT * (GetNameLines() + GetLegend().rows - 1);
    }

    /// The frame's top left corner is at (left, top).
    std::string GetCommands(const Page& page, double left, double top, DataBlocks& data) const
    {
        const double middle = left + FRAME_WIDTH / 2;
        const double foot = top + FRAME_HEIGHT;
        const double legend = foot + AXIS_HEIGHT + LINE_HEIGHT * (GetNameLines() - 1);
        const double titleTop = top - GetHeightAbove() + LINE_HEIGHT;
        return Concat("set lmargin at screen ", left / page.width, '\n') +
               Concat("set rmargin at screen ", (left + FRAME_WIDTH) / page.width, '\n') +
               Concat("set tmargin at screen ", 1 - top / page.height, '\n') +
               Concat("set bmargin at screen ", 1 - foot / page.height, '\n') + FRAME_STYLE +
               page.Label(Wrap(m_plot.title, LINE_LETTERS), middle, titleTop) +
               page.Label({Shorten(m_plot.xLabel)}, middle, legend - 1.4 * LINE_HEIGHT) +
               page.Label({Shorten(m_plot.yLabel)},
                          left - FRAME_LEFT + LINE_HEIGHT * 0.75,
                          top + FRAME_HEIGHT / 2,
                          " rotate by 90") +
               m_data.GetAxisCommands() + GetNameTics() +
               GetPlotCommand(page, middle, legend, data);
    }

  private:
    Legend GetLegend() const
    {
        size_t entries = 0;
        size_t letters = 0;
        for (const VdbPlot::Series& series : m_plot.series)
        {
            const size_t size = Shorten(series.name).size();
            entries += size == 0 ? 0 : 1;
            letters = std::max(letters, size);
        }
        const double pitch = letters * LETTER_WIDTH + SAMPLE_WIDTH;
        const size_t fit = std::max(1.0, (FRAME_WIDTH + SAMPLE_WIDTH) / pitch);
        const size_t rows = (entries + fit - 1) / fit;
        return {rows, rows == 0 ? 0 : (entries + rows - 1) / rows, pitch};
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
                            : "set xtics noenhanced (" + Join(tics, ", ") + ")\nset grid noxtics\n";
    }

    static std::string GetColour(const VdbPlot::Series& series, size_t index)
    {
        return Concat(" lc rgb '",
                      series.isGrey ? "#707070" : COLOURS[index % COLOURS.size()],
                      '\'');
    }

    static std::string GetLook(const VdbPlot::Series& series, size_t index, bool isSingle)
    {
        const Style style = series.style;
        const std::string colour = GetColour(series, index);
        const std::string line = Concat(" lw 1.8 dt ", DASHES[index % DASHES.size()]);
        const std::string mark = Concat(" pt ", MARKS[index % MARKS.size()]);
        if (style == Style::BARS)
        {
            return "boxxyerror fs solid 0.85 noborder" + colour;
        }
        if (style == Style::STRIPE)
        {
            return "steps lw 9 dt solid lc rgb '#d0000000'";
        }
        if (style == Style::POINTS || isSingle)
        {
            return "points" + colour + mark;
        }
        return style == Style::LINES_POINTS ? "linespoints" + colour + line + mark
                                            : "lines" + colour + line;
    }

    /// The legend's first row is centred on (middle, top).
    std::string GetPlotCommand(const Page& page, double middle, double top, DataBlocks& data) const
    {
        const Legend legend = GetLegend();
        const double left = middle - legend.columns * legend.pitch / 2 + SAMPLE_WIDTH * 0.6;
        size_t entry = 0;
        // A curve that is nowhere defined draws the frame even when there is nothing else.
        std::string command = "plot NaN notitle";
        for (size_t i = 0; i < m_plot.series.size(); ++i)
        {
            const VdbPlot::Series& series = m_plot.series[i];
            const bool isBars = series.style == Style::BARS;
            const std::string points = m_data.GetPoints(series);
            const bool isSingle = std::count(points.begin(), points.end(), '\n') == 1;
            const char* columns = isBars ? " using 1:2:3:4:5:2" : " using 1:2";
            command += ", \\\n  " + (points.empty() ? "keyentry" : data.Add(points) + columns);
            command += " with ";
            command += GetLook(series, series.look.value_or(i), isSingle);
            const std::string name = Shorten(series.name);
            command += " title " + ToGnuplotString(name);
            if (!name.empty())
            {
                const size_t column = entry / legend.rows;
                const size_t row = entry++ % legend.rows;
                command += page.At(left + column * legend.pitch, top + row * LINE_HEIGHT);
                command += " noenhanced";
            }
            if (const std::string bars = m_data.GetErrorBars(series); !bars.empty())
            {
                command += Concat(", \\\n  ",
                                  data.Add(bars),
                                  " notitle with lines lw 1.3 dt solid",
                                  isBars ? " lc rgb '#000000'"
                                         : GetColour(series, series.look.value_or(i)));
            }
        }
        return command + '\n';
    }

    const VdbPlot& m_plot;
    PlotData m_data;
};

std::string
GetTerminal(ImageFormat format, const Page& page)
{
    const double scale = format == ImageFormat::PNG ? PNG_SCALE : 1;
    std::string terminal = "svg font 'Helvetica,14'";
    std::string size =
        Concat(std::lround(page.width * scale), ',', std::lround(page.height * scale));
    if (format == ImageFormat::PNG)
    {
        terminal = Concat("pngcairo font 'Helvetica,10.5' fontscale ",
                          scale,
                          " pointscale ",
                          scale,
                          " dashlength ",
                          scale);
    }
    else if (format == ImageFormat::PDF) // A pixel becomes a point.
    {
        terminal = "pdfcairo font 'Helvetica,10.5' fontscale 1 pointscale 1.4 dashlength 1.6";
        size = Concat(page.width / 72, "in,", page.height / 72, "in");
    }
    return Concat("set encoding utf8\nset terminal ",
                  terminal,
                  " linewidth ",
                  format == ImageFormat::PDF ? 1.6 : scale) +
           Concat(" enhanced background '#ffffff' size ", size, '\n');
}

} // namespace

bool
VdbWriteFigure(const std::string& path,
               const std::vector<VdbPlot>& panels,
               const std::string& caption)
{
    const ImageFormat format = GetImageFormat(path);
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

    const Page page{width, height};
    DataBlocks data;
    std::string script = "set multiplot\n";
    for (size_t i = 0; i < drawn.size(); ++i)
    {
        script += Concat("reset\nset pointsize ", format == ImageFormat::PNG ? 0.9 : 0.6, '\n');
        script +=
            i == 0 ? page.Label(captionLines, width / 2, captionTop, " tc rgb '#505050'") : "";
        script += drawn[i].GetCommands(page, PANEL_WIDTH * (i % 2) + FRAME_LEFT, tops[i / 2], data);
    }
    return RunGnuplot(GetTerminal(format, page) + data.GetDefinitions() + script +
                          "unset multiplot\n",
                      path);
}

} // namespace ns3
