// SPDX-License-Identifier: GPL-2.0-only

// Nodes on a grid read an accelerometer over I2C, and forward its samples over 6LoWPAN to a
// sink in the middle. One table acts on the bus and on every radio hop, and the bound is proved
// from end to end. The script sweeps the bound, and plots energy against distortion.
//
// The radio's energy is a model of hardware that does not exist: a transmitter that picks a power
// for each bit. ns-3's IEEE 802.15.4 gives the timing, the collisions and the losses. Its rival is
// the same transmitter with no table and no errors: one power for all bits, a CRC, and retries.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/vdb-module.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <sstream>

using namespace ns3;

namespace
{

constexpr uint16_t PORT = 61616;
constexpr double SPACING_M = 25; // A radio reaches its eight neighbours.

struct Options
{
    uint64_t nodes{24};
    double seconds{120};
    double rateHz{5};
    double bitJ{100e-9};
    double listenW{15e-3};
    std::string scales{"4,16,64,256,1024"};
    std::string figure{"none"};
};

/// The mean power of a node, by part, and what the sink saw.
struct Result
{
    double busW{0};
    double radioW{0};
    double retriedW{0}; ///< The same packets with no table, under a CRC with retries
    double nodeW{0};    ///< The bus, the radio and listening
    VdbSinkReport report;
    bool holds{false};
};

/// Where the nodes lie: the sink first, and then outwards, ring by ring.
class Grid
{
  public:
    explicit Grid(uint32_t nodes)
    {
        const int rings = std::ceil((std::sqrt(nodes + 1.0) - 1) / 2);
        for (int x = -rings; x <= rings; ++x)
        {
            for (int y = -rings; y <= rings; ++y)
            {
                m_cells.emplace_back(x, y);
            }
        }
        std::stable_sort(m_cells.begin(), m_cells.end(), [](Cell a, Cell b) {
            return GetRing(a) < GetRing(b);
        });
        m_cells.resize(nodes + 1);
    }

    Vector GetPosition(uint32_t node) const
    {
        return {SPACING_M * m_cells[node].first, SPACING_M * m_cells[node].second, 0};
    }

    uint32_t GetHops(uint32_t node) const
    {
        return GetRing(m_cells[node]);
    }

    /// The neighbour in the next ring inwards.
    uint32_t GetParent(uint32_t node) const
    {
        const int ring = GetRing(m_cells[node]) - 1;
        const Cell parent(std::clamp(m_cells[node].first, -ring, ring),
                          std::clamp(m_cells[node].second, -ring, ring));
        return std::find(m_cells.begin(), m_cells.end(), parent) - m_cells.begin();
    }

  private:
    using Cell = std::pair<int, int>;

    static int GetRing(Cell cell)
    {
        return std::max(std::abs(cell.first), std::abs(cell.second));
    }

    std::vector<Cell> m_cells;
};

/// Builds the network, and returns the wrappers.
NetDeviceContainer
BuildRadios(const NodeContainer& nodes, const Grid& grid, VdbHelper& vdb)
{
    MobilityHelper().Install(nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(grid.GetPosition(i));
    }
    VdbLrWpanHelper lrWpan;
    lrWpan.SetRetries(7);
    const NetDeviceContainer radios = lrWpan.Install(nodes);
    InternetStackHelper internet;
    internet.Install(nodes);
    NetDeviceContainer wrappers = vdb.Wrap(SixLowPanHelper().Install(radios));

    // Every run of the sweep has the same back-offs.
    int64_t stream = VdbLrWpanHelper::AssignStreams(radios, 0);
    stream += internet.AssignStreams(nodes, stream);
    VdbHelper::AssignStreams(wrappers, stream);
    return wrappers;
}

/// Gives each node a route to the sink, and returns the sink's address.
Ipv6Address
Route(const NetDeviceContainer& wrappers, const Grid& grid)
{
    Ipv6AddressHelper addresses(Ipv6Address("fd00::"), Ipv6Prefix(64));
    Ipv6InterfaceContainer interfaces = addresses.Assign(wrappers);
    const Ipv6Address sink = interfaces.GetAddress(0, 1);
    for (uint32_t i = 1; i < wrappers.GetN(); ++i)
    {
        const auto ip = wrappers.Get(i)->GetNode()->GetObject<Ipv6>();
        ip->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
        interfaces.SetForwarding(i, true);
        Ipv6StaticRoutingHelper().GetStaticRouting(ip)->AddHostRouteTo(
            sink,
            interfaces.GetAddress(grid.GetParent(i), 1),
            interfaces.GetInterfaceIndex(i));
    }
    return sink;
}

/// One run, with this table on every link or with none.
Result
Run(const Options& options,
    const VdbTrace& trace,
    const std::optional<VdbTable>& table,
    const VdbBound& bound)
{
    const VdbWordFormat& format = trace.GetFormat();
    const Grid grid(options.nodes);
    VdbHelper onBus;
    onBus.SetTable(table.value_or(VdbTable(format, std::vector<double>(format.GetBits()))));
    VdbHelper onRadio = onBus;
    onRadio.SetPort(PORT);
    onRadio.SetRadio(VdbRadio::Antipodal(options.bitJ));
    onRadio.SetErrorModelAttribute("MaxHops", UintegerValue(grid.GetHops(options.nodes)));

    const NodeContainer nodes(options.nodes + 1);
    const NetDeviceContainer wrappers = BuildRadios(nodes, grid, onRadio);
    VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                             Inet6SocketAddress(Route(wrappers, grid), PORT));
    const auto sink = traffic.InstallSink(nodes.Get(0));
    const uint64_t samples = std::max(1.0, options.seconds * options.rateHz);
    std::vector<NetDeviceContainer> buses;
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const auto bus =
            buses.emplace_back(I2cHelper().Install(nodes.Get(i), CreateObject<Node>()));
        if (table)
        {
            onBus.Install(bus);
            VdbHelper::AssignStreams(bus, 1000000 + i);
        }
        const auto poller =
            I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, options.rateHz, samples);
        poller->SetStartTime(Seconds(1));
        traffic.InstallForwarder(nodes.Get(i), poller, format, trace.GetWordsPerSample());
    }
    const double runS = options.seconds + 3;
    Simulator::Stop(Seconds(runS));
    Simulator::Run();

    Result result;
    const double share = 1 / (runS * options.nodes);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const VdbRadioEnergy sent = DynamicCast<VdbNetDevice>(wrappers.Get(i))->GetEnergy();
        result.busW += share * I2cHelper::GetChannel(buses[i - 1].Get(0))->GetEnergy().GetTotalJ();
        result.radioW += share * (table ? sent.GetTotalJ() : sent.retriedJ);
        result.retriedW += share * sent.retriedJ;
    }
    result.nodeW = result.busW + result.radioW + options.listenW;
    result.report = sink->GetReport();
    result.holds = sink->Holds(bound);
    Simulator::Destroy();
    return result;
}

void
Print(const std::string& name, const Result& result)
{
    std::printf("%-13s %8.2f %7.3f %7.3f %8.3f %10.3f %8.0f %6.0f %8.1f  %s\n",
                name.c_str(),
                result.report.deviations.GetRmse(),
                result.busW * 1e6,
                result.radioW * 1e6,
                result.retriedW * 1e6,
                result.nodeW * 1e6,
                1.0 * result.report.arrivedSamples,
                1.0 * result.report.lostSamples,
                result.report.delay.mean.GetSeconds() * 1e3,
                result.holds ? "yes" : "NO");
}

/// The energy of a node's parts against the RMSE, as a share of that with no table.
VdbPlot
PlotEnergy(const Result& plain, const std::vector<Result>& results)
{
    VdbPlot plot;
    plot.title = "Against no table, with a CRC and retries";
    plot.xLabel = "End-to-end RMSE (counts)";
    plot.yLabel = "Energy (% of that)";
    plot.logX = true;
    for (const auto& [name, part] : {std::pair("Radio (a model)", &Result::radioW),
                                     {"I2C bus, with its switch", &Result::busW},
                                     {"Whole node", &Result::nodeW}})
    {
        plot.series.push_back({name, VdbPlot::Style::LINES_POINTS, {}});
        for (const Result& result : results)
        {
            plot.series.back().points.push_back(
                {result.report.deviations.GetRmse(), 100 * (result.*part) / (plain.*part)});
        }
    }
    return plot;
}

} // namespace

int
main(int argc, char* argv[])
try
{
    Options options;
    VdbCommandLine cmd(__FILE__);
    cmd.AddCount("nodes", "Nodes, besides the sink", options.nodes, 1, 2000);
    cmd.AddNumber("seconds", "For how long each reads its sensor", options.seconds, 1, 1e6);
    cmd.AddNumber("rate", "Samples a second", options.rateHz, 0.01, 1000);
    cmd.AddNumber("bitEnergy",
                  "Joules that the radio spends on a clean bit",
                  options.bitJ,
                  1e-15,
                  1e-3);
    cmd.AddNumber("listenPower", "Watts that a node draws all the time", options.listenW, 0, 1);
    cmd.AddText("scales", "The values of S in the bounds power:S,2", options.scales);
    cmd.AddText("figure", "A .svg or .png file to draw, or none", options.figure);
    cmd.Parse(argc, argv);
    Config::SetDefault("ns3::Icmpv6L4Protocol::DAD", BooleanValue(false));

    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 2000);
    const uint32_t hops = Grid(options.nodes).GetHops(options.nodes);
    const VdbRadio radio = VdbRadio::Antipodal(options.bitJ);
    VdbProblem problem;
    problem.format = trace.GetFormat();
    problem.objective = VdbObjective::ENERGY;
    VdbHelper vdb;
    vdb.SetHops(1 + hops); // The bus is a link too.
    VdbSolverOptions search;
    search.gap = 1e-2;
    search.repeatable = true;
    vdb.SetSolverOptions(search);

    std::cout
        << options.nodes << " nodes, up to " << hops << " radio hop(s), synthetic samples. "
        << "The radio's energy is a model of hardware that does not exist.\n"
        << "Powers are a node's mean, in microwatts. Judge radio by retries: the same packets\n"
        << "with no table and no errors, under a CRC.\n"
        << "bound             RMSE     bus   radio  retries       node  samples   lost delay/ms  "
           "holds\n";
    const Result plain = Run(options, trace, std::nullopt, VdbBound::Parse("steps:0=0"));
    Print("no table", plain);
    std::vector<Result> results;
    std::istringstream scales(options.scales);
    for (std::string scale; std::getline(scales, scale, ',');)
    {
        const std::string spec = "power:" + scale + ",2";
        problem.bound = VdbBound::Parse(spec);
        vdb.SetProblem(problem);
        results.push_back(Run(options, trace, vdb.GetTable(radio), problem.bound));
        Print(spec, results.back());
    }

    if (options.figure != "none" &&
        !VdbWriteFigure(options.figure,
                        {PlotEnergy(plain, results)},
                        std::to_string(options.nodes) +
                            " nodes, synthetic samples. No real radio picks a power for each bit."))
    {
        std::cout << "Without gnuplot, the figure is the script " << options.figure << ".gp\n";
    }
    const auto holds = [](const Result& result) { return result.holds; };
    return std::all_of(results.begin(), results.end(), holds) ? 0 : 1;
}

catch (const VdbError& error)
{
    std::cerr << "vdb-sixlowpan: " << error.what() << '\n';
    return 2;
}
