// SPDX-License-Identifier: GPL-2.0-only

// A step counter reads an accelerometer over I2C. As the bound on the values is loosened, the bus
// saves more energy and the count strays further from the one on a link without errors.

#include "ns3/vdb-module.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

using namespace ns3;

namespace
{

/// Takes each swing of the acceleration's size, from under its mean to well over it, for a step.
class StepCounter
{
  public:
    explicit StepCounter(double rateHz)
        : m_periodS(1 / rateHz)
    {
    }

    void Add(const std::vector<int64_t>& axes)
    {
        double size = 0;
        for (const double axis : axes)
        {
            size = std::hypot(size, axis);
        }
        const auto follow = [&](double& mean, double lagS) {
            mean = m_nowS == 0 ? size : mean + (size - mean) * m_periodS / (m_periodS + lagS);
        };
        follow(m_smooth, SMOOTHING_S);
        follow(m_gravity, GRAVITY_LAG_S);
        m_isArmed = m_isArmed || m_smooth < m_gravity;
        const bool isRested = m_stepsS.empty() || m_nowS - m_stepsS.back() > SHORTEST_STEP_S;
        if (m_isArmed && isRested && m_smooth > (1 + SWING_G) * m_gravity)
        {
            m_stepsS.push_back(m_nowS);
            m_isArmed = false;
        }
        m_nowS += m_periodS;
    }

    size_t GetSteps() const
    {
        return m_stepsS.size();
    }

    /// The steps that the other counter did not see. In a bare count, misses and extras cancel.
    size_t CountUnmatched(const StepCounter& other) const
    {
        return std::count_if(m_stepsS.begin(), m_stepsS.end(), [&other](double stepS) {
            const std::vector<double>& theirs = other.m_stepsS;
            const auto near =
                std::lower_bound(theirs.begin(), theirs.end(), stepS - SHORTEST_STEP_S / 2);
            return near == theirs.end() || *near > stepS + SHORTEST_STEP_S / 2;
        });
    }

  private:
    static constexpr double SMOOTHING_S = 0.05;
    static constexpr double GRAVITY_LAG_S = 2;
    static constexpr double SHORTEST_STEP_S = 0.275;
    static constexpr double SWING_G = 0.1;

    double m_periodS;
    double m_nowS{0};
    double m_smooth{0};
    double m_gravity{0};
    bool m_isArmed{false};
    std::vector<double> m_stepsS;
};

template <typename... Cells>
void
PrintRow(const std::string& bound, const Cells&... cells)
{
    std::cout << std::left << std::setw(13) << bound << std::right << std::fixed
              << std::setprecision(2);
    ((std::cout << std::setw(13) << cells), ...) << '\n';
}

} // namespace

int
main(int argc, char* argv[])
try
{
    std::string path = "none";
    std::string figure = "none";
    std::string credit = "none";
    VdbTraceOptions reading{"4,5,6", 1600};
    double rateHz = 20;
    uint64_t loosest = 16384;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("source", "An accelerometer's file; none takes a synthetic walk", path);
    cmd.AddText("column", "Its axes, by name or number", reading.columns);
    cmd.AddNumber("scale", "What turns its numbers into 16-bit words", reading.scale, 1e-9, 1e9);
    cmd.AddNumber("rate", "Its samples a second", rateHz, 1, 1e6);
    cmd.AddCount("loosest", "The largest S of the bounds power:S,2", loosest, 4, 65536);
    cmd.AddText("plot", "A figure to write, as .svg or .png", figure);
    cmd.AddText("credit", "Whose data the figure shows", credit);
    cmd.Parse(argc, argv);

    const VdbWordFormat format = VdbWordFormat::Signed(16);
    const VdbTrace trace =
        path == "none" ? VdbTrace::Synthetic(format) : VdbTrace::Read(path, format, reading);
    VdbStudy study({{trace}, rateHz});
    VdbSolverOptions options;
    options.gap = 1e-2;
    options.timeLimitS = 1;
    options.repeatable = true;
    study.SetSolverOptions(options);

    // Counts the steps in what arrives under a table.
    const auto run = [&](const VdbTable& table, StepCounter& counter) {
        return study.Run(table, {[&](auto&, auto& received) { counter.Add(received); }});
    };
    StepCounter clean(rateHz);
    run({format, std::vector<double>(format.GetBits(), 0)}, clean);
    const double steps = clean.GetSteps();
    const double plainJ = study.GetPlainResult().energyJ;
    if (steps == 0)
    {
        throw VdbError("found no step in " + trace.GetDescription());
    }
    std::cout << trace.GetDescription() << "\nWithout errors: " << steps << " steps and " << plainJ
              << " J at " << rateHz << " Hz. Only the net saving counts the switch.\n";
    PrintRow("bound", "steps", "error_%", "missed", "extra", "saved_%", "net_saved_%");

    VdbPlot plot;
    plot.title =
        "Step counter under the bounds power:S,2, from S = 4 to " + std::to_string(loosest);
    plot.xLabel = "Energy saved on SDA and SCL, before the switch (%)";
    plot.yLabel = "Error (% of the steps on a clean link)";
    plot.logY = true;
    plot.series = {{"In the count, unless 0", VdbPlot::Style::POINTS, {}},
                   {"Steps missed or extra", VdbPlot::Style::LINES_POINTS, {}}};
    for (uint64_t s = 4; s <= loosest; s *= 4)
    {
        const std::string bound = "power:" + std::to_string(s) + ",2";
        VdbProblem problem;
        problem.bound = VdbBound::Parse(bound);
        StepCounter counter(rateHz);
        const VdbResult result = run(study.Solve(problem), counter);

        const size_t missed = clean.CountUnmatched(counter);
        const size_t extra = counter.CountUnmatched(clean);
        const double error = 100 * (counter.GetSteps() - steps) / steps;
        const double saved = 100 * (result.saving + result.standingJ / plainJ);
        PrintRow(bound, counter.GetSteps(), error, missed, extra, saved, 100 * result.saving);
        plot.series[0].points.push_back({saved, std::abs(error)});
        plot.series[1].points.push_back({saved, 100 * (missed + extra) / steps});
    }
    if (figure != "none")
    {
        const std::string origin = credit == "none" ? path.substr(path.rfind('/') + 1) : credit;
        const bool isDrawn =
            VdbWriteFigure(figure, {plot}, path == "none" ? "Synthetic signal" : "Data: " + origin);
        std::cerr << "Wrote " << figure
                  << (isDrawn ? "\n" : ".gp, a script with the data: gnuplot is not installed\n");
    }
    return 0;
}

catch (const VdbError& error)
{
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
