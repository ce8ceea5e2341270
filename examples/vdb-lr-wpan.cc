// SPDX-License-Identifier: GPL-2.0-only

// Battery leaves sample an accelerometer, and send to a sink over UDP, 6LoWPAN and IEEE 802.15.4.
// Their radios sleep between frames. The script sets a dithered table beside plain words, lossless
// coding and one dithered step, and plots a leaf's life against distortion and against delay.
// The samples are synthetic.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/vdb-module.h"

#include <cmath>
#include <cstdio>
#include <iostream>
#include <sstream>

using namespace ns3;

namespace
{

const VdbWordFormat WORDS = VdbWordFormat::Signed(16);

struct Options
{
    std::string radio{"cc2420"};
    uint64_t leaves{12};
    uint64_t runs{3};
    double seconds{120};
    double rateHz{20};
    double batteryJ{2400}; // 225 mAh at 3 V
    double nodeW{50e-6};
    bool sweep{true};
    std::string figure{"none"};
};

/// One way to send.
struct Design
{
    std::string name;
    bool isCoded{true};
    std::optional<VdbTable> table{};
};

struct Outcome
{
    double days{0}; ///< That a leaf of mean power would last
    VdbSinkReport report;
    bool holds{false};
};

Outcome
Simulate(const Options& options, const Design& design, double maxDelayS)
{
    // The sink is node 0, and the leaves lie round it.
    const NodeContainer nodes(options.leaves + 1);
    MobilityHelper().Install(nodes);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const double bearing = 2 * M_PI * i / options.leaves;
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(
            {10 * std::cos(bearing), 10 * std::sin(bearing), 0});
    }
    VdbLrWpanHelper radios;
    radios.SetTransceiver(options.radio);
    radios.SetRetries(7);
    const NetDeviceContainer devices = radios.Install(nodes);
    InternetStackHelper().Install(nodes);
    const Ipv6InterfaceContainer interfaces =
        Ipv6AddressHelper().AssignWithoutAddress(SixLowPanHelper().Install(devices));

    VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                             Inet6SocketAddress(interfaces.GetAddress(0, 0), 61616));
    traffic.SetSourceAttribute("MaxDelay", TimeValue(Seconds(maxDelayS)));
    if (design.table)
    {
        traffic.SetTable(*design.table);
    }
    else if (design.isCoded)
    {
        traffic.SetLossless();
    }
    const auto sink = traffic.InstallSink(nodes.Get(0));
    const VdbTrace trace = VdbTrace::Synthetic(WORDS);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        VdbLrWpanHelper::GetRadio(devices.Get(i))->SetSleep(true);
        traffic.InstallSource(nodes.Get(i), trace, options.rateHz, UINT32_MAX);
    }
    traffic.AssignStreams(VdbLrWpanHelper::AssignStreams(devices, 0));

    // Leaves start in turn, so power is measured once all are running.
    const auto runFor = [&](double seconds) {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
        double joules = 0;
        for (uint32_t i = 1; i < nodes.GetN(); ++i)
        {
            joules += VdbLrWpanHelper::GetRadio(devices.Get(i))->GetEnergyJ();
        }
        return joules / options.leaves;
    };
    const double beforeJ = runFor(300 / options.rateHz);
    const double radioW = (runFor(options.seconds) - beforeJ) / options.seconds;
    const Outcome outcome{options.batteryJ / (radioW + options.nodeW) / 86400,
                          sink->GetReport(),
                          sink->Holds(design.table ? design.table->GetProblem().bound
                                                   : VdbBound::Parse("steps:0=0"))};
    Simulator::Destroy();
    return outcome;
}

bool g_allHold = true;

/// Runs a design, and prints a row. @return its RMSE and mean life, with Student's 95% interval
VdbPlot::Point
Measure(const Options& options, const Design& design, double maxDelayS = 0)
{
    double sum = 0;
    double squares = 0;
    double lost = 0;
    Time age;
    bool holds = true;
    VdbStatistics deviations;
    for (uint64_t run = 1; run <= options.runs; ++run)
    {
        RngSeedManager::SetRun(run);
        const Outcome outcome = Simulate(options, design, maxDelayS);
        sum += outcome.days;
        squares += outcome.days * outcome.days;
        lost += outcome.report.lostSamples;
        age = Max(age, outcome.report.age.p95);
        holds = holds && outcome.holds;
        deviations.Merge(outcome.report.deviations);
    }
    const std::vector<double> t{0, 12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26};
    const double runs = options.runs;
    const double mean = sum / runs;
    const double variance = std::max(squares - sum * mean, 0.0) / std::max(runs - 1, 1.0);
    const double half = t[options.runs - 1] * std::sqrt(variance / runs);
    std::printf("%-24s %7.2f +- %4.2f %8.2f %7.0f %9.2f  %s\n",
                design.name.c_str(),
                mean,
                half,
                deviations.GetRmse(),
                lost,
                age.GetSeconds(),
                holds ? "yes" : "NO");
    g_allHold = g_allHold && holds;
    return {deviations.GetRmse(), mean, mean - half, mean + half};
}

/// The largest single step, and the best table, that keep power:scale,2 for any data.
std::vector<Design>
Solve(int scale)
{
    const std::string bound = "power:" + std::to_string(scale) + ",2";
    VdbProblem problem;
    problem.format = WORDS;
    problem.bound = VdbBound::Parse(bound);
    problem.draws = VdbDraws::DITHERED;
    const auto makeStep = [&](uint32_t step) {
        return VdbTable(problem, std::vector<VdbStep>{{step, 1}});
    };
    uint32_t step = scale;
    while (VdbCheck(makeStep(step + 1)).holds)
    {
        ++step;
    }
    return {{"one step, " + bound, true, makeStep(step)},
            {"table, " + bound, true, VdbSolve(problem)}};
}

std::vector<VdbPlot>
Sweep(const Options& options, const std::vector<Design>& designs)
{
    VdbPlot distortion;
    distortion.title = "Full frames; bounds power:S,2 for S from 4 to 1024";
    distortion.xLabel = "RMSE at the sink (counts)";
    distortion.yLabel = "Lifetime (days)";
    distortion.logX = true;
    for (const char* name : {"Plain words", "Lossless", "One dithered step", "Dithered table"})
    {
        distortion.series.push_back({name, VdbPlot::Style::LINES_POINTS, {}});
    }
    VdbPlot delay = distortion;
    delay.title = "A limit on delay; the bound power:64,2";
    delay.xLabel = "MaxDelay (s)";

    for (const int scale : {4, 16, 64, 256, 1024})
    {
        const std::vector<Design> lossy = Solve(scale);
        distortion.series[2].points.push_back(Measure(options, lossy[0]));
        distortion.series[3].points.push_back(Measure(options, lossy[1]));
    }
    for (const size_t exact : {0, 1}) // They have no RMSE, and are level lines.
    {
        const double days = Measure(options, designs[exact]).y;
        distortion.series[exact].style = VdbPlot::Style::LINES;
        distortion.series[exact].points = {{distortion.series[2].points.front().x, days},
                                           {distortion.series[3].points.back().x, days}};
    }
    for (const double samples : {5, 10, 20, 40, 80})
    {
        const double maxDelayS = samples / options.rateHz;
        std::cout << "With a MaxDelay of " << maxDelayS << " s:\n";
        for (size_t i = 0; i < designs.size(); ++i)
        {
            delay.series[i].points.push_back(Measure(options, designs[i], maxDelayS));
            delay.series[i].points.back().x = maxDelayS;
        }
    }
    return {distortion, delay};
}

} // namespace

int
main(int argc, char* argv[])
try
{
    Options options;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("radio", "cc2420, nrf52840 or a file", options.radio);
    cmd.AddCount("leaves", "Battery nodes; they share one channel", options.leaves, 1, 2000);
    cmd.AddCount("runs", "Replications of each design", options.runs, 1, 10);
    cmd.AddNumber("seconds", "For how long power is measured", options.seconds, 1, 1e6);
    cmd.AddNumber("rate", "Samples a second", options.rateHz, 1, 1000);
    cmd.AddNumber("battery", "Joules that a leaf can draw", options.batteryJ, 1e-3, 1e9);
    cmd.AddNumber("nodePower", "Watts for the sensor and the processor", options.nodeW, 0, 1);
    cmd.AddValue("sweep", "If false, only power:64,2 is run, with full frames", options.sweep);
    cmd.AddText("figure", "A .svg, .png or .pdf file to draw, or none", options.figure);
    cmd.Parse(argc, argv);
    if (!options.sweep && options.figure != "none")
    {
        throw VdbError("a figure needs the sweep");
    }

    std::ostringstream caption;
    caption << options.leaves << " leaves with a " << VdbTransceiver::Load(options.radio).name
            << ", " << options.batteryJ << " J, and " << 1e6 * options.nodeW
            << " µW for the sensor and the processor. Synthetic samples at " << options.rateHz
            << " Hz. 95% intervals of " << options.runs << " run(s).";
    std::cout << caption.str()
              << "\ndesign                              days     RMSE    lost p95 age/s  holds\n";
    std::vector<Design> designs = Solve(64);
    designs.insert(designs.begin(), {{"plain words", false}, {"lossless"}});
    for (size_t i = 0; !options.sweep && i < designs.size(); ++i)
    {
        Measure(options, designs[i]);
    }
    const auto panels = options.sweep ? Sweep(options, designs) : std::vector<VdbPlot>();
    if (options.figure != "none" && !VdbWriteFigure(options.figure, panels, caption.str()))
    {
        std::cout << "Without gnuplot, the figure is the script " << options.figure << ".gp\n";
    }
    return g_allHold ? 0 : 1;
}

catch (const VdbError& error)
{
    std::cerr << "vdb-lr-wpan: " << error.what() << '\n';
    return 2;
}
