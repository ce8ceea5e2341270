// SPDX-License-Identifier: GPL-2.0-only

// Reproduces Stanley-Marbell and Hurley, "Probabilistic Value-Deviation-Bounded Integer Codes for
// Approximate Communication", arXiv:1804.02317. doc/paper.rst explains each difference.

#include "ns3/vdb-module.h"

#include <bitset>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <sstream>

using namespace ns3;
using Style = VdbPlot::Style;

namespace
{

const char* const WORKED_BOUND = "steps:1=22/30,2=14/30,3=6/30,4=4/30,5=2/30";

/// The parts, written one after another as a stream would.
template <typename... Parts>
std::string
Text(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
}

/// Lines of a quantity, what the paper prints for it, and what we find.
class Report
{
  public:
    void Add(const std::string& quantity, const std::string& printed, const std::string& found)
    {
        m_text << std::left << std::setw(59) << quantity << " | " << std::setw(20) << printed
               << " | " << found << '\n';
    }

    void Open(const std::string& heading)
    {
        m_text << '\n';
        Add(heading, "The paper", "Here");
        m_text << std::string(110, '-') << '\n';
    }

    std::string GetText() const
    {
        return m_text.str().substr(1);
    }

  private:
    std::ostringstream m_text;
};

std::string
Round(const std::vector<double>& values)
{
    std::string text;
    for (const double value : values)
    {
        text += Text(text.empty() ? "" : " ", std::fixed, std::setprecision(4), value);
    }
    return text;
}

VdbProblem
MakeProblem(const std::string& bound, uint32_t flips, bool iid)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(3);
    problem.bound = VdbBound::Parse(bound);
    problem.guarantee = VdbGuarantee::PER_DISTANCE;
    problem.maxFlips = flips;
    problem.iid = iid;
    return problem;
}

void
ReportSets(Report& report)
{
    const std::vector<std::string> printed = {"001 011", "010 110", "011 101", "100", "101", "110"};
    report.Open("Error patterns, L = 3, k = 2");
    const auto [least, most] = VdbGetDistanceRange(3, 2);
    report.Add("Distances", "1 to 6", Text(least, " to ", most));
    for (uint64_t m = least; m <= most; ++m)
    {
        std::string found;
        VdbForEachPattern(3, 2, m, [&](uint32_t e) { found += Text(std::bitset<3>(e), ' '); });
        int pairs = 0;
        for (uint32_t word = 0; word < 8; ++word)
        {
            pairs += VdbValuesAtDistance(3, 2, m, word).size();
        }
        found += Text("(y = ", VdbCount(3, 2, m).y, ", ", pairs, " pairs)");
        report.Add(Text("S_", m), printed.at(m - 1), found);
    }
}

VdbPlot
ReportBounds(Report& report, uint32_t flips)
{
    VdbPlot plot;
    plot.title = Text("z and its bounds, L = 8, k = ", flips);
    plot.xLabel = "Distance m (LSB)";
    plot.yLabel = "Ordered pairs of words";
    plot.series = {{"Earlier bound", Style::LINES, {}},
                   {"The paper's tighter bound", Style::STEPS, {}},
                   {"z(L, k, m)", Style::POINTS, {}},
                   {"Tightest monotone bound", Style::STEPS, {}}};
    int broken = 0;
    int slack = 0;
    for (uint64_t m = 1; m < 256; ++m)
    {
        const VdbCounts counts = VdbCount(8, flips, m);
        const uint64_t tightest = VdbTightestBound(8, flips, m);
        broken += counts.z > counts.tighterBound ? 1 : 0;
        slack += tightest < counts.tighterBound ? 1 : 0;
        auto series = plot.series.begin();
        for (const uint64_t value : {counts.bound, counts.tighterBound, counts.z, tightest})
        {
            (series++)->points.push_back({1.0 * m, 1.0 * value});
        }
    }
    report.Open(Text("The tighter bound on z, L = 8, k = ", flips));
    report.Add("Distances at which it fails", "0", Text(broken));
    report.Add("Distances at which a monotone bound is tighter", "0", Text(slack, " of 255"));
    return plot;
}

/// Sets a table that the paper prints beside the best ones, and tries it on uniform words.
VdbPlot
ReportTable(Report& report, const std::string& title, const VdbTable& printed, uint64_t trials)
{
    VdbProblem problem = printed.GetProblem();
    const VdbBound& bound = problem.bound;
    const auto sum = [](const VdbTable& table) {
        const std::vector<double>& p = table.GetProbabilities();
        return Round({std::accumulate(p.begin(), p.end(), 0.0)});
    };
    VdbSolverOptions options;
    options.trim = 0; // The paper has no trimming.
    options.gap = 1e-6;
    const VdbTable best = VdbSolve(problem, options);
    problem.guarantee = VdbGuarantee::WORST_CASE;
    const VdbTable safe = VdbSolve(problem, options);

    const std::vector<double> law = VdbDeviationLaw(printed, VdbHistogram::Uniform());
    const std::vector<double> tail = VdbDeviationTail(printed, VdbHistogram::Uniform());
    const VdbStatistics observed = VdbRunTrials(printed, VdbHistogram::Uniform(), trials);
    VdbPlot plot;
    plot.title = title + ": p = " + Round(printed.GetProbabilities());
    plot.xLabel = "Distance m (LSB)";
    plot.yLabel = "Probability";
    plot.logY = true;
    plot.series = {{"Bound F(m)", Style::LINES, {}},
                   {"Exact Pr(M > m)", Style::LINES, {}},
                   {"Trials, 95% interval", Style::POINTS, {}},
                   {"Exact Pr(M = m)", Style::LINES_POINTS, {}}};
    uint64_t worst = 1; // F(0) is 1, which says nothing
    for (uint64_t m = 0; m < tail.size(); ++m)
    {
        const auto [low, high] = observed.GetTailInterval(m);
        plot.series[0].points.push_back({1.0 * m, bound(m)});
        plot.series[1].points.push_back({1.0 * m, tail[m]});
        plot.series[2].points.push_back({1.0 * m, observed.GetTail(m), low, high});
        plot.series[3].points.push_back({1.0 * m, law[m]});
        worst = m > 0 && tail[m] / bound(m) > tail[worst] / bound(worst) ? m : worst;
    }

    report.Open(Text(title, ", L = 3, k = ", problem.GetMaxFlips()));
    report.Add("p0 p1 p2", Round(printed.GetProbabilities()), Round(best.GetProbabilities()));
    report.Add("Their sum", sum(printed), sum(best));
    report.Add("The printed table meets the paper's inequality",
               "yes",
               VdbCheck(printed).holds ? "yes" : "no");
    report.Add(Text("Its Pr(M > ", worst, ") on uniform words, the largest against F"),
               "at most " + Round({bound(worst)}),
               Round({tail[worst]}) + (tail[worst] > bound(worst) ? ", violated" : ", holds"));
    report.Add(Text("The same in ", trials, " trials"),
               "",
               Round({observed.GetTail(worst)}) +
                   (observed.FindViolation(bound) ? ", violated" : ", holds"));
    report.Add("The best table that keeps the tail on any words",
               "",
               Round(safe.GetProbabilities()));
    return plot;
}

void
ReportAsides(Report& report, const VdbTable& validated)
{
    report.Open("Other checks");
    const std::vector<double>& p = validated.GetProbabilities();
    const VdbTable reversed(validated.GetProblem(), {p.rbegin(), p.rend()});
    report.Add("Pr(M > 1) with the second validation's bits reversed",
               "at most 0.5000",
               Round({VdbDeviationTail(reversed, VdbHistogram::Uniform())[1]}));

    double low = 0.5;
    double high = 1;
    while (high - low > 1e-7)
    {
        const double middle = (low + high) / 2;
        const VdbTable table(MakeProblem(WORKED_BOUND, 2, true), std::vector<double>(3, middle));
        (VdbCheck(table).holds ? high : low) = middle;
    }
    report.Add("The i.i.d. example is feasible again from p =", "", Round({high}));

    // The paper's f_M pairs each received word with a sent word that is drawn afresh. That gives
    // the share of all 64 ordered pairs that lie 1 apart, which the earlier bound counts.
    const double independent = VdbCount(3, 1, 1).bound / 64.0;
    const VdbTable clean(VdbWordFormat::Unsigned(3), {0, 0, 0});
    report.Add("Pr(M = 1) without errors, on uniform 3-bit words",
               Round({independent}) + " by its f_M",
               Round({VdbDeviationLaw(clean, VdbHistogram::Uniform())[1]}));
}

/// The distribution of each axis, once on a linear and once on a logarithmic scale.
std::vector<VdbPlot>
PlotAxes(const VdbTrace& trace, double scale)
{
    constexpr double BIN = 0.5;
    VdbPlot plot;
    plot.title = Text("Values sent: ", trace.GetSamples(), " samples of an accelerometer");
    plot.xLabel = "Acceleration (m/s²)";
    plot.yLabel = Text("Share of samples in a bin of ", BIN, " m/s²");
    for (size_t axis = 0; axis < 3; ++axis)
    {
        std::map<int64_t, double> shares;
        for (size_t i = axis; i < trace.GetValues().size(); i += 3)
        {
            shares[std::floor(trace.GetValues()[i] / scale / BIN)] += 1.0 / trace.GetSamples();
        }
        plot.series.push_back({Text("xyz"[axis], " axis"), Style::STEPS, {}});
        const int64_t end = shares.rbegin()->first + 1;
        for (int64_t bin = shares.begin()->first; bin <= end; ++bin)
        {
            plot.series.back().points.push_back({bin * BIN, shares[bin]});
        }
    }
    VdbPlot tails = plot;
    tails.title = "The same, on a logarithmic scale";
    tails.logY = true;
    return {plot, tails};
}

} // namespace

int
main(int argc, char* argv[])
try
{
    constexpr double WISDM_SCALE = 1600;
    std::string folder = "vdb-paper-results";
    std::string type = "png";
    std::string wisdm = "none";
    uint64_t trials = 10000;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("output", "The folder for the table and the figures", folder);
    cmd.AddText("type", "The figures' type: png or svg", type);
    cmd.AddText("wisdm", "A raw WISDM accelerometer file, for its histograms", wisdm);
    cmd.AddCount("trials", "Trials in each Monte Carlo run", trials, 1, 1000000000);
    cmd.Parse(argc, argv);
    if (type != "png" && type != "svg")
    {
        throw VdbError("--type: '" + type + "' is neither png nor svg");
    }
    std::optional<VdbTrace> trace;
    if (wisdm != "none")
    {
        trace = VdbTrace::Read(wisdm, VdbWordFormat::Signed(20), {"4,5,6", WISDM_SCALE});
    }
    std::error_code error;
    if (std::filesystem::create_directories(folder, error); error)
    {
        throw VdbError("cannot make the folder " + folder + ": " + error.message());
    }

    Report report;
    const auto draw = [&](const std::string& name,
                          const std::vector<VdbPlot>& panels,
                          const std::string& caption) {
        const std::string path = Text(folder, '/', name, '.', type);
        const bool isDrawn = VdbWriteFigure(path, panels, caption);
        std::cerr << "Wrote " << path
                  << (isDrawn ? "\n" : ".gp, a script with the data: gnuplot is not installed\n");
    };
    const auto compare = [&](const std::string& title, const VdbTable& printed) {
        return ReportTable(report, title, printed, trials);
    };
    const std::string caption =
        Text("The paper's tables, least significant bit first, in ", trials, " trials") +
        " on uniform 3-bit words.";
    const VdbTable validated(MakeProblem("reciprocal", 3, false), {0.25, 0.44, 0.31});

    ReportSets(report);
    draw("bounds", {ReportBounds(report, 3), ReportBounds(report, 4)}, "");
    draw("examples",
         {compare("Example 1, i.i.d.", {MakeProblem(WORKED_BOUND, 2, true), {0.218, 0.218, 0.218}}),
          compare("Example 2", {MakeProblem(WORKED_BOUND, 2, false), {0.4485, 0.4011, 0.2266}})},
         caption);
    draw("validations",
         {compare("Validation 1, i.i.d.", {MakeProblem("reciprocal", 3, true), {0.29, 0.29, 0.29}}),
          compare("Validation 2", validated)},
         caption);
    ReportAsides(report, validated);
    if (trace)
    {
        draw("histograms",
             PlotAxes(*trace, WISDM_SCALE),
             "Data: G. M. Weiss, WISDM Lab, Fordham University");
    }
    VdbWriteFile(folder + "/results.txt", report.GetText());
    std::cout << report.GetText();
    return 0;
}

catch (const VdbError& error)
{
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
