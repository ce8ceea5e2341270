// SPDX-License-Identifier: GPL-2.0-only

// A step counter reads an accelerometer over I2C. As the bound on the values is loosened, the bus
// saves more energy and the count strays further from the one on a link without errors.

#include "vdb-example-support.h"

#include "ns3/core-module.h"
#include "ns3/vdb-module.h"

#include <iomanip>

using namespace ns3;
using namespace ns3::example;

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

    void Add(const std::vector<int64_t>& /* sent */, const std::vector<int64_t>& received)
    {
        double size = 0;
        for (const double axis : received)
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

struct Outcome
{
    StepCounter counter;
    double linesJ{0}; ///< SDA and SCL
    double totalJ{0}; ///< With the switch
};

/// Sends the trace once; without a table or a switch if there is no bound.
Outcome
Simulate(const VdbTrace& trace, double rateHz, const VdbBound& bound)
{
    const NodeContainer nodes(2);
    const NetDeviceContainer devices = I2cHelper().Install(nodes.Get(0), nodes.Get(1));
    if (bound.IsSet())
    {
        VdbSolverOptions options;
        options.gap = 1e-2;
        options.timeLimitS = 1;
        options.repeatable = true;
        VdbHelper vdb;
        vdb.SetSolverOptions(options);
        vdb.SetWordFormat(trace.GetFormat());
        vdb.SetBound(bound);
        vdb.Install(devices);
        VdbHelper::AssignStreams(devices, 0);
    }
    Outcome outcome{StepCounter(rateHz)};
    I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, rateHz)
        ->TraceConnectWithoutContext("Sample", MakeCallback(&StepCounter::Add, &outcome.counter));

    Simulator::Run();
    const auto energy = I2cHelper::GetChannel(devices.Get(0))->GetEnergy();
    outcome.linesJ = energy.sdaJ + energy.sclJ;
    outcome.totalJ = energy.GetTotalJ();
    Simulator::Destroy();
    return outcome;
}

template <typename... Cells>
void
PrintRow(const std::string& bound, const Cells&... cells)
{
    std::cout << std::left << std::setw(13) << bound << std::right << std::fixed
              << std::setprecision(2);
    ((std::cout << std::setw(13) << cells), ...) << '\n';
}

void
Run(int argc, char** argv)
{
    std::string path = NO_FILE;
    std::string figure = NO_FILE;
    std::string credit = "none";
    VdbTraceOptions reading{"4,5,6", 1600};
    double rateHz = 20;
    uint32_t loosest = 16384;
    CommandLine cmd(__FILE__);
    AddText(cmd, "source", "An accelerometer's file; none takes a synthetic walk", path);
    AddText(cmd, "column", "Its axes, by name or number", reading.columns);
    AddNumber(cmd, "scale", "What turns its numbers into 16-bit words", reading.scale, 1e-9, 1e9);
    AddNumber(cmd, "rate", "Its samples a second", rateHz, 1, 1e6);
    AddNumber(cmd, "loosest", "The largest S of the bounds power:S,2", loosest, 4, 65536);
    AddText(cmd, "plot", "A figure to write, as .svg or .png", figure);
    AddText(cmd, "credit", "Whose data the figure shows", credit);
    cmd.Parse(argc, argv);

    const VdbWordFormat format = VdbWordFormat::Signed(16);
    const VdbTrace trace =
        path == NO_FILE ? VdbTrace::Synthetic(format) : VdbTrace::Read(path, format, reading);
    const Outcome clean = Simulate(trace, rateHz, {});
    const double steps = clean.counter.GetSteps();
    if (steps == 0)
    {
        throw VdbError("found no step in " + trace.GetDescription());
    }
    std::cout << trace.GetDescription() << "\nWithout errors: " << steps << " steps and "
              << clean.totalJ << " J at " << rateHz
              << " Hz. Only the net saving counts the switch.\n";
    PrintRow("bound", "steps", "error_%", "missed", "extra", "saved_%", "net_saved_%");

    VdbPlot plot;
    plot.title = Text("Step counter under the bounds power:S,2, from S = 4 to ", loosest);
    plot.xLabel = "Energy saved on SDA and SCL, before the switch (%)";
    plot.yLabel = "Error (% of the steps on a clean link)";
    plot.logY = true;
    plot.series = {{"In the count, unless 0", VdbPlot::Style::POINTS, {}},
                   {"Steps missed or extra", VdbPlot::Style::LINES_POINTS, {}}};
    for (uint32_t s = 4; s <= loosest; s *= 4)
    {
        const std::string bound = Text("power:", s, ",2");
        const Outcome run = Simulate(trace, rateHz, VdbBound::Parse(bound));
        const size_t missed = clean.counter.CountUnmatched(run.counter);
        const size_t extra = run.counter.CountUnmatched(clean.counter);
        const double error = 100 * (run.counter.GetSteps() - steps) / steps;
        const double saved = 100 * (1 - run.linesJ / clean.totalJ);
        const double net = 100 * (1 - run.totalJ / clean.totalJ);
        PrintRow(bound, run.counter.GetSteps(), error, missed, extra, saved, net);
        plot.series[0].points.push_back({saved, std::abs(error)});
        plot.series[1].points.push_back({saved, 100 * (missed + extra) / steps});
    }
    if (figure != NO_FILE)
    {
        const std::string origin = credit == "none" ? path.substr(path.rfind('/') + 1) : credit;
        Draw(figure, {plot}, path == NO_FILE ? "Synthetic signal" : "Data: " + origin);
    }
}

} // namespace

int
main(int argc, char** argv)
{
    return Main(Run, argc, argv);
}
