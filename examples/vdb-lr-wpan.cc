// SPDX-License-Identifier: GPL-2.0-only

// Leaves read an accelerometer over a gated I2C bus, and send its samples through powered routers
// to a sink, over IEEE 802.15.4. Their radios sleep between frames. One nested table cuts bits on
// the bus and leaves the same bits out on the air.
//
//     sensor --I2C-- leaf ))) router ))) sink
//
// Each run lasts until every leaf's battery is empty. That battery is small, so that runs are
// quick, and lifetimes are scaled up to a coin cell. The samples are synthetic.

#include "ns3/basic-energy-source-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/vdb-module.h"

#include <cmath>
#include <cstdio>
#include <iostream>
#include <map>
#include <numeric>

using namespace ns3;
using namespace ns3::energy; // From ns-3.42 on, the batteries are here.

namespace
{

constexpr const char* SOCKETS = "ns3::PacketSocketFactory";
constexpr double CELL_J = 2400; // 225 mAh at 3 V
constexpr double NEAR_M = 10;
constexpr double MOST_P = 1e-3; // Of a wrong bit, in a damaged frame that is kept

struct Options
{
    std::string radio{"cc2420"};
    uint64_t leaves{4};
    uint64_t runs{3};
    double rateHz{20};
    double batteryJ{0.02};
    double sensorW{120e-6};
    double processorW{50e-6};
    double edgeM{42};
    bool sweep{true};
    std::string figure{"none"};
};

/// One way to send.
struct Design
{
    double distanceM;
    /// All leaves use the first, if there is one. Leaf 0 moves on as its battery falls.
    std::vector<VdbTable> tables{};
    std::optional<VdbProblem> keepsDamaged{};
};

/// What the sensor and the processor draw, all the time.
class SteadyLoad : public VdbEnergyModel
{
  public:
    explicit SteadyLoad(double powerW)
        : m_powerW(powerW)
    {
    }

    using VdbEnergyModel::Connect;

  private:
    double GetDrawnJ() const override
    {
        return m_powerW * Min(Simulator::Now(), m_end).GetSeconds();
    }

    void SetPowered(bool /* isPowered: nothing recharges the battery */) override
    {
        m_end = Min(Simulator::Now(), m_end);
    }

    double m_powerW;
    Time m_end{Time::Max()};
};

struct Leaf
{
    Ptr<NetDevice> bus;
    Ptr<VdbLrWpanRadio> radio;
    Ptr<VdbSourceApplication> source;
    Ptr<EnergySource> battery;
    Ptr<SteadyLoad> load;
    Time start;
    double days{0};                     ///< That a coin cell would last
    std::vector<VdbPlot::Point> charge; ///< In percent, against such days
    VdbStatistics deviations;           ///< At the sink
    uint64_t arrived{0};
    uint64_t due{0}; ///< Samples up to the last that arrived
};

/// One simulation.
class Network
{
  public:
    Network(const Options& options, const Design& design, uint64_t run)
        : leaves(options.leaves),
          m_options(options),
          m_design(design),
          m_alive(options.leaves)
    {
        RngSeedManager::SetRun(run);
        m_radios.SetTransceiver(options.radio);
        if (design.keepsDamaged)
        {
            m_radios.KeepDamagedFrames(*design.keepsDamaged, MOST_P, 2);
        }
        m_jitter->SetStream(m_stream++);
        const Ptr<NetDevice> sink = AddRadio(0, 0);
        const uint64_t routers = std::max<uint64_t>(2, options.leaves / 25);
        for (uint64_t number = 0; number < routers; ++number)
        {
            AddCluster(number, routers, sink);
        }
        Simulator::Schedule(Seconds(0), &Network::Watch, this);
        Simulator::Run();
        Simulator::Destroy();
    }

    std::vector<Leaf> leaves;

  private:
    Ptr<NetDevice> AddRadio(double x, double y)
    {
        const auto node = CreateObject<Node>();
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({x, y, 0});
        node->AggregateObject(place);
        PacketSocketHelper().Install(node);
        const NetDeviceContainer devices = m_radios.Install(node);
        m_stream += VdbLrWpanHelper::AssignStreams(devices, m_stream);
        return devices.Get(0);
    }

    /// A router 20 m from the sink, and its leaves on an arc beyond it.
    void AddCluster(uint64_t number, uint64_t routers, Ptr<NetDevice> sink)
    {
        const double bearing = 2 * M_PI * number / routers;
        const double x = 20 * std::cos(bearing);
        const double y = 20 * std::sin(bearing);
        const Ptr<NetDevice> router = AddRadio(x, y);
        // Each radio is the first device of its node, so one address serves all senders.
        VdbTrafficHelper toRouter(SOCKETS, VdbLrWpanHelper::GetSocketAddress(router, router));
        toRouter.SetSourceAttribute("SamplesPerPacket", UintegerValue(0)); // As many as fit
        if (!m_design.tables.empty())
        {
            toRouter.SetTable(m_design.tables.front());
        }
        for (uint64_t i = number; i < leaves.size(); i += routers)
        {
            const double spread = (i + 0.5) / leaves.size() - 0.5;
            const double angle = bearing + spread;
            AddLeaf(leaves[i],
                    AddRadio(x + m_design.distanceM * std::cos(angle),
                             y + m_design.distanceM * std::sin(angle)),
                    // Sensors' clocks differ, so two leaves that collide do not do so for ever.
                    m_options.rateHz * (1 + 0.04 * spread),
                    toRouter);
        }
        m_stream += toRouter.AssignStreams(m_stream);

        VdbTrafficHelper toSink(SOCKETS, VdbLrWpanHelper::GetSocketAddress(router, sink));
        toSink.SetSourceAttribute("SamplesPerPacket", UintegerValue(0));
        m_forwarders.push_back(toSink.InstallForwarder(router->GetNode(),
                                                       toRouter.InstallSink(router->GetNode()),
                                                       m_trace.GetFormat(),
                                                       m_trace.GetWordsPerSample()));
        if (m_sink)
        {
            m_sink->AddSource(m_forwarders.back());
            return;
        }
        m_sink = toSink.InstallSink(sink->GetNode());
        m_sink->TraceConnectWithoutContext("Arrival", MakeCallback(&Network::Receive, this));
    }

    void AddLeaf(Leaf& leaf, Ptr<NetDevice> device, double rateHz, VdbTrafficHelper& traffic)
    {
        I2cHelper i2c;
        i2c.SetChannelAttribute("Gate", StringValue("both"));
        const NetDeviceContainer bus = i2c.Install(device->GetNode(), CreateObject<Node>());
        const auto poller =
            I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), m_trace, rateHz, 1U << 28);
        leaf.source = traffic.InstallForwarder(device->GetNode(),
                                               poller,
                                               m_trace.GetFormat(),
                                               m_trace.GetWordsPerSample());
        if (!m_design.tables.empty())
        {
            const auto cuts = CreateObject<VdbErrorModel>();
            leaf.source->ShareCuts(cuts);
            DynamicCast<VdbBusDevice>(bus.Get(1))->SetReadErrorModel(cuts);
        }
        m_leafOf[leaf.source] = &leaf;
        leaf.bus = bus.Get(0);
        leaf.radio = VdbLrWpanHelper::GetRadio(device);
        leaf.radio->SetSleep(true);
        leaf.radio->TraceConnectWithoutContext("Depleted", MakeBoundCallback(&Retire, this, &leaf));
        leaf.start = Seconds(m_jitter->GetValue(0, 20 / m_options.rateHz));
        poller->SetStartTime(leaf.start);
        Simulator::Schedule(leaf.start, &Network::InsertBattery, this, &leaf);
    }

    /// The radio, the bus, the sensor and the processor all draw from it.
    void InsertBattery(Leaf* leaf) const
    {
        BasicEnergySourceHelper batteries;
        // ns-3 calls a battery empty when a tenth is left.
        batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(m_options.batteryJ / 0.9));
        const double steadyW = m_options.sensorW + m_options.processorW;
        batteries.Set("PeriodicEnergyUpdateInterval", // Often enough to see it run out
                      TimeValue(Seconds(0.005 * m_options.batteryJ / (steadyW + 1e-4))));
        leaf->battery = batteries.Install(leaf->bus->GetNode()).Get(0);
        leaf->radio->SetBattery(leaf->battery);
        I2cHelper::InstallEnergyModel(leaf->bus, leaf->battery);
        leaf->load = CreateObject<SteadyLoad>(steadyW);
        leaf->load->SetEnergySource(leaf->battery);
        leaf->load->Connect();
    }

    double GetDays(const Leaf& leaf) const
    {
        return (Simulator::Now() - leaf.start).GetSeconds() * CELL_J / m_options.batteryJ / 86400;
    }

    /// Notes the charge of the first two leaves, and gives leaf 0 the table for its charge.
    void Watch()
    {
        for (size_t i = 0; i < 2; ++i)
        {
            if (Leaf& leaf = leaves[i]; leaf.battery && leaf.days == 0)
            {
                const double charge = std::max(0.0, leaf.battery->GetEnergyFraction() - 0.1) / 0.9;
                leaf.charge.push_back({GetDays(leaf), 100 * charge});
                const auto step = static_cast<size_t>((1 - charge) * m_design.tables.size());
                if (i == 0 && step > m_step && step < m_design.tables.size())
                {
                    m_step = step;
                    leaf.source->SetTable(m_design.tables[step]);
                }
            }
        }
        Simulator::Schedule(Seconds(20 / m_options.rateHz), &Network::Watch, this);
    }

    static void Retire(Network* network, Leaf* leaf)
    {
        leaf->days = network->GetDays(*leaf);
        leaf->charge.push_back({leaf->days, 0});
        if (--network->m_alive == 0)
        {
            for (const auto& forwarder : network->m_forwarders)
            {
                Simulator::Schedule(Seconds(0.1), &VdbSourceApplication::Flush, forwarder);
            }
            Simulator::Stop(Seconds(0.3));
        }
    }

    void Receive(const VdbArrival& sample)
    {
        Leaf& leaf = *m_leafOf.at(sample.source);
        ++leaf.arrived;
        leaf.due = std::max(leaf.due, sample.index + 1);
        for (size_t word = 0; word < sample.sent.size(); ++word)
        {
            leaf.deviations.Add(sample.sent[word], sample.received[word]);
        }
    }

    const Options& m_options;
    const Design& m_design;
    const VdbTrace m_trace{VdbTrace::Synthetic(VdbWordFormat::Signed(16), 2000)};
    VdbLrWpanHelper m_radios;
    Ptr<UniformRandomVariable> m_jitter{CreateObject<UniformRandomVariable>()};
    Ptr<VdbSinkApplication> m_sink;
    std::vector<Ptr<VdbSourceApplication>> m_forwarders;
    std::map<Ptr<VdbSourceApplication>, Leaf*> m_leafOf;
    int64_t m_stream{0};
    uint64_t m_alive;
    size_t m_step{0}; ///< Leaf 0's table
};

/// What the runs of a design gave, for some of its leaves.
struct Outcome
{
    std::vector<double> days;         ///< By run, as are the next two
    std::vector<double> microjoules;  ///< Of the whole leaf, for each sample that arrived
    std::vector<double> lostPercents; ///< Of its samples
    VdbStatistics deviations;         ///< Of the words that arrived
    std::vector<Leaf> leaves;         ///< Of the last run
};

/// The mean over runs, with Student's 95% confidence interval.
VdbPlot::Point
Estimate(double x, const std::vector<double>& values)
{
    const std::vector<double> t{0, 12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26};
    const double count = values.size();
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double squares = 0;
    for (const double value : values)
    {
        squares += (value - mean) * (value - mean);
    }
    const double half =
        t[values.size() - 1] * std::sqrt(squares / std::max(count - 1, 1.0) / count);
    return {x, mean, std::max(mean - half, 0.0), mean + half};
}

bool g_allHold = true;

/// Runs a design, and prints a row for its first so many leaves.
Outcome
Measure(const Options& options,
        const std::string& name,
        const Design& design,
        const VdbBound& bound,
        uint64_t leaves)
{
    Outcome outcome;
    for (uint64_t run = 1; run <= options.runs; ++run)
    {
        outcome.leaves = Network(options, design, run).leaves;
        double days = 0;
        double arrived = 0;
        double due = 0;
        for (uint64_t i = 0; i < leaves; ++i)
        {
            const Leaf& leaf = outcome.leaves[i];
            days += leaf.days / leaves;
            arrived += leaf.arrived;
            due += leaf.due;
            outcome.deviations.Merge(leaf.deviations);
        }
        outcome.days.push_back(days);
        outcome.microjoules.push_back(1e6 * options.batteryJ * leaves / arrived);
        outcome.lostPercents.push_back(arrived > 0 ? 100 * (1 - arrived / due) : 100);
    }
    const bool holds = outcome.deviations.Holds(bound);
    g_allHold = g_allHold && holds;
    const VdbPlot::Point days = Estimate(0, outcome.days);
    std::printf("%-28s %6.1f %7.2f +- %4.2f %9.2f %7.2f %8.2f  %s\n",
                name.c_str(),
                design.distanceM,
                days.y,
                days.yHigh - days.y,
                Estimate(0, outcome.microjoules).y,
                Estimate(0, outcome.lostPercents).y,
                outcome.deviations.GetRmse(),
                !bound.IsSet() ? "-" : (holds ? "yes" : "NO"));
    return outcome;
}

/// A nested table that keeps power:scale,2 for any data.
VdbTable
Solve(int scale)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.bound = VdbBound::Parse("power:" + std::to_string(scale) + ",2");
    problem.draws = VdbDraws::NESTED;
    VdbSolverOptions search;
    search.trim = 0.01;
    return VdbSolve(problem, search);
}

VdbPlot
MakePanel(const std::string& title, const std::string& xLabel, const std::string& yLabel)
{
    VdbPlot panel;
    panel.title = title;
    panel.xLabel = xLabel;
    panel.yLabel = yLabel;
    return panel;
}

VdbPlot
SweepDistortion(const Options& options)
{
    VdbPlot::Series tables{"Bits left out: power:S,2, S from 4 to 1024",
                           VdbPlot::Style::LINES_POINTS,
                           {}};
    for (const int scale : {4, 16, 64, 256, 1024})
    {
        const VdbTable table = Solve(scale);
        const Outcome outcome = Measure(options,
                                        "bits left out, power:" + std::to_string(scale) + ",2",
                                        {NEAR_M, {table}},
                                        table.GetProblem().bound,
                                        options.leaves);
        tables.points.push_back(Estimate(outcome.deviations.GetRmse(), outcome.days));
    }
    // It is the best for an RMSE, but with more than one bit gone it keeps none of those bounds.
    VdbPlot::Series quantisers{"Fixed quantiser: keeps no such bound",
                               VdbPlot::Style::LINES_POINTS,
                               {},
                               3};
    for (const int bits : {4, 6, 8, 10, 12})
    {
        VdbProblem problem;
        problem.format = VdbWordFormat::Signed(16);
        problem.draws = VdbDraws::NESTED;
        std::vector<double> p(bits, 1);
        p.resize(16);
        const Outcome outcome = Measure(options,
                                        "quantiser, " + std::to_string(bits) + " bits gone",
                                        {NEAR_M, {VdbTable(problem, p)}},
                                        {},
                                        options.leaves);
        quantisers.points.push_back(Estimate(outcome.deviations.GetRmse(), outcome.days));
    }
    const double days =
        Estimate(0, Measure(options, "whole words", {NEAR_M}, {}, options.leaves).days).y;
    VdbPlot panel =
        MakePanel("A leaf's life at 10 m", "RMSE at the sink (counts)", "Lifetime (days)");
    panel.logX = true;
    panel.series = {{"Whole words",
                     VdbPlot::Style::LINES,
                     {{tables.points.front().x, days}, {quantisers.points.back().x, days}}},
                    tables,
                    quantisers};
    return panel;
}

std::vector<VdbPlot>
SweepDistance(const Options& options)
{
    const VdbTable table = Solve(64);
    const char* across = "Distance to the router (m)";
    VdbPlot energy = MakePanel("Energy of a whole leaf", across, "µJ a sample that arrives");
    VdbPlot losses = MakePanel("Samples lost", across, "Share of samples (%)");
    for (auto [name, design] : {std::pair("Whole words", Design{0}),
                                {"Bits left out: power:64,2", {0, {table}}},
                                {"Damage kept: power:64,2", {0, {}, table.GetProblem()}}})
    {
        energy.series.push_back({name, VdbPlot::Style::LINES_POINTS, {}});
        losses.series.push_back(energy.series.back());
        for (const double offset : {-0.12, -0.05, -0.02, 0.0, 0.02, 0.04, 0.06})
        {
            design.distanceM = options.edgeM * (1 + offset);
            const Outcome outcome =
                Measure(options, name, design, table.GetProblem().bound, options.leaves);
            energy.series.back().points.push_back(Estimate(design.distanceM, outcome.microjoules));
            losses.series.back().points.push_back(Estimate(design.distanceM, outcome.lostPercents));
        }
    }
    return {energy, losses};
}

} // namespace

int
main(int argc, char* argv[])
try
{
    Options options;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("radio", "cc2420, nrf52840 or a file", options.radio);
    cmd.AddCount("leaves", "Battery nodes; they share one channel", options.leaves, 2, 2000);
    cmd.AddCount("runs", "Replications of each design", options.runs, 1, 10);
    cmd.AddNumber("rate", "Samples a second", options.rateHz, 0.1, 1000);
    cmd.AddNumber("battery", "Joules that are simulated", options.batteryJ, 0.002, CELL_J);
    cmd.AddNumber("sensorPower", "Watts, all the time", options.sensorW, 0, 1e-3);
    cmd.AddNumber("processorPower", "Watts, all the time", options.processorW, 0, 1e-3);
    cmd.AddNumber("edge", "Metres around which the distance is swept", options.edgeM, 2, 1e4);
    cmd.AddValue("sweep", "If false, only the design in which a leaf adapts is run", options.sweep);
    cmd.AddText("figure", "A .svg, .png or .pdf file to draw, or none", options.figure);
    cmd.Parse(argc, argv);

    const std::string caption =
        std::to_string(options.leaves) + " leaves with a " +
        VdbTransceiver::Load(options.radio).name +
        ", synthetic samples. The sensor and the processor draw " +
        std::to_string(std::lround(1e6 * (options.sensorW + options.processorW))) +
        " µW. Days are for 2400 J. 95% intervals of " + std::to_string(options.runs) + " run(s).";
    std::cout
        << caption
        << "\ndesign                       metres            days uJ/sample  lost %     RMSE  "
           "holds\n";
    std::vector<VdbPlot> panels;
    if (options.sweep)
    {
        panels = SweepDistance(options);
        panels.insert(panels.begin(), SweepDistortion(options));
    }
    const Design adaptive{NEAR_M, {Solve(4), Solve(64), Solve(1024)}};
    const Outcome outcome = Measure(options,
                                    "one leaf, S = 4, 64, 1024",
                                    adaptive,
                                    adaptive.tables.back().GetProblem().bound,
                                    1);
    VdbPlot charge = MakePanel("One leaf loosens its bound", "Time (days)", "Charge (%)");
    charge.series = {
        {"S = 4 throughout", VdbPlot::Style::LINES, outcome.leaves[1].charge},
        {"S = 4, 64, 1024, by thirds", VdbPlot::Style::LINES, outcome.leaves[0].charge}};
    panels.insert(panels.begin() + (panels.empty() ? 0 : 1), charge);

    if (options.figure != "none" && !VdbWriteFigure(options.figure, panels, caption))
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
