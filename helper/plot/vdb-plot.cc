// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-plot.h"

#include "../../model/base/vdb-text.h"
#include "vdb-gnuplot.h"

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

constexpr double MARGIN = 0.04;    ///< Of the range, at each end
constexpr double EXTREME = 1e250;  ///< Leaves room for the margins within a double
constexpr int MOST_LOG_LABELS = 9; ///< More would crowd each other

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
struct DataBlocks
{
    /// Returns the name under which a plot command finds these lines.
    std::string Add(const std::string& lines)
    {
        std::string name = Concat("$data", count++);
        definitions += Concat(name, " << END\n", lines, "END\n");
        return name;
    }

    size_t count{0};
    std::string definitions;
};

/// The range and the tics of one axis of a plot.
class PlotAxis
{
  public:
    /// `name` is "x" or "y", and `limit` is the most that a value can be.
    PlotAxis(std::string name, bool isLog, std::optional<double> limit = {})
        : m_name(std::move(name)),
          m_isLog(isLog),
          m_limit(limit)
    {
    }

    /// Whether the value has a place on such an axis.
    bool CanShow(double value) const
    {
        return std::abs(value) < EXTREME && (!m_isLog || value > 1 / EXTREME);
    }

    /// Widens the range to hold the value, if it can be shown. Only data decide on the tics.
    void Include(double value, bool isData = true)
    {
        if (CanShow(value))
        {
            m_least = std::min(m_least, ToPlace(value));
            m_most = std::max(m_most, ToPlace(value));
            m_isWhole = m_isWhole && (!isData || value == std::round(value));
        }
    }

    /// Where a value lies, in units in which the axis is even.
    double ToPlace(double value) const
    {
        return m_isLog ? std::log10(value) : value;
    }

    /// The reverse of ToPlace().
    double ToValue(double place) const
    {
        return m_isLog ? std::pow(10.0, place) : place;
    }

    /// A value below the range, for what runs off the foot of a logarithmic axis.
    double GetUnderflow() const
    {
        return ToValue(GetEnds().first - 1);
    }

    /// The gnuplot commands that set the axis up.
    std::string GetCommands() const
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

  private:
    /// The places of both ends, with room for the marks. They always differ.
    std::pair<double, double> GetEnds() const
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
            const double limit =
                m_limit && CanShow(*m_limit) ? std::max(ToPlace(*m_limit), m_most) : HUGE_VAL;
            const double excess =
                std::max(m_most + room - limit - MARGIN * std::max(span, 0.8), 0.0);
            return {m_least - room - excess, m_most + room - excess};
        }
        const double size = std::max(std::abs(m_least), std::abs(m_most));
        if (span <= 1e-9 * size || size < 1 / EXTREME)
        {
            const double room = size < 1 / EXTREME ? 1 : size / 2;
            return {m_least - room, m_most + room};
        }
        // Starting just short of 0 would exaggerate ratios, and gain little room.
        return {m_least >= 0 && m_least < span ? 0 : m_least - MARGIN * span,
                m_most + MARGIN * span};
    }

    std::string GetLogTics() const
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
                const bool isLabelled = digit == 1 ? power % stride == 0
                                                   : high - low < 2.3 && (digit == 2 || digit == 5);
                const std::string label =
                    isPlain ? Concat(value)
                            : Concat(digit == 1 ? "" : Concat(digit, "×"), "10^{", power, '}');
                tics.push_back(isLabelled ? Concat('"', label, "\" ", value)
                                          : Concat("\"\" ", value, " 1"));
            }
        }
        return Concat("set logscale ", m_name, "\nset ", m_name, "tics (", Join(tics, ", "), ")\n");
    }

    std::string m_name;
    bool m_isLog;
    std::optional<double> m_limit;
    bool m_isWhole{true};     ///< Only whole numbers were included
    double m_least{HUGE_VAL}; ///< As a place
    double m_most{-HUGE_VAL}; ///< As a place
};

/// The numbers of one panel as gnuplot reads them, and the axes that hold them.
class PlotData
{
  public:
    /// The plot must outlive this object.
    explicit PlotData(const VdbPlot& plot)
        : m_plot(plot),
          m_x("x", plot.logX),
          m_y("y", plot.logY, plot.yMost)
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

    /// The commands that set both axes up.
    std::string GetAxisCommands() const
    {
        return m_x.GetCommands() + m_y.GetCommands();
    }

    /// A line "x y" for each point or corner. A bar adds its left, its right and its foot.
    std::string GetPoints(const VdbPlot::Series& series) const
    {
        std::string data;
        std::string level; // The y before
        for (const VdbPlot::Point& point : series.points)
        {
            const bool isStep = series.style == VdbPlot::Style::STEPS && !data.empty();
            if (!CanShow(point) && !(isStep && m_x.CanShow(point.x) && point.y == 0))
            {
                continue;
            }
            const std::string x = FormatExact(point.x) + ' ';
            const std::string y = FormatY(point.y);
            // gnuplot's own steps start their dashes afresh at each point, and so look solid.
            data += isStep && y != level ? Concat(x, level, '\n', x, y) : x + y;
            if (series.style == VdbPlot::Style::BARS)
            {
                data += Concat(' ', FormatExact(GetAcross(series, point.x, 0)), ' ');
                data += Concat(FormatExact(GetAcross(series, point.x, 1)), ' ', FormatY(0));
            }
            data += '\n';
            level = y;
        }
        return data;
    }

    /// As separate strokes, since gnuplot's own error bars blank out the mark at their middle.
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
            if (series.style != VdbPlot::Style::BARS)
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
            if (series.style == VdbPlot::Style::BARS && m_x.CanShow(point.x))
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

    const VdbPlot& m_plot;
    PlotAxis m_x;
    PlotAxis m_y;
    std::vector<const VdbPlot::Series*> m_bars;
    double m_barPitch{1}; ///< The least step from one group of bars to the next, as a place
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
    return RunGnuplot(GetTerminal(format, page) + data.definitions + script + "unset multiplot\n",
                      path);
}

} // namespace ns3
