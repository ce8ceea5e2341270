// SPDX-License-Identifier: GPL-2.0-only

// Battery nodes on a grid read an accelerometer over I2C, and forward its samples over 6LoWPAN to a
// sink in the middle. One table acts on the bus and on every radio hop, and the bound is proved
// from end to end. The script sweeps the bound, and plots energy against distortion.
//
// The radio's energy is a model of hardware that does not exist: a transmitter that picks a power
// for each bit. ns-3's IEEE 802.15.4 gives the timing, the collisions and the losses. Its rival is
// the same transmitter with no table and no errors: one power for all bits, a CRC, and retries.

#include "ns3/basic-energy-source-helper.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/spectrum-channel.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-module.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <sstream>

using namespace ns3;
using namespace ns3::energy; // From ns-3.42 on, the batteries are here.

namespace
{

constexpr uint16_t PORT = 61616;
constexpr double SPACING_M = 50; // A radio reaches its eight neighbours.
constexpr uint32_t SAMPLES_PER_PACKET = 10;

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
    double payloadW{0};
    double singlePW{0}; ///< The payload with the best single p for the same bound
    double headersW{0};
    double radioW{0};   ///< The payload and the headers
    double retriedW{0}; ///< The same packets with no table, under a CRC with retries
    double listenW{0};
    double batteryW{0};
    uint64_t samples{0};
    uint64_t lost{0};
    double delayS{0};
    VdbStatistics deviations;
    bool holds{false};
    bool hasSilentNode{false}; ///< Nothing came from it, so there is no verdict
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

// ns-3 has renamed this function, and the compiler takes the overload that it knows.

template <typename Helper>
auto
FormPan(Helper& helper, const NetDeviceContainer& devices)
    -> decltype(helper.CreateAssociatedPan(devices, 1))
{
    helper.CreateAssociatedPan(devices, 1);
}

template <typename Helper>
auto
FormPan(Helper& helper, const NetDeviceContainer& devices)
    -> decltype(helper.AssociateToPan(devices, 1))
{
    helper.AssociateToPan(devices, 1);
}

/// Builds the network, and returns the wrappers. `lrWpan` must outlive the run.
NetDeviceContainer
BuildRadios(const NodeContainer& nodes, const Grid& grid, LrWpanHelper& lrWpan, VdbHelper& vdb)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition(grid.GetPosition(i));
        nodes.Get(i)->AggregateObject(place);
    }
    const NetDeviceContainer radios = lrWpan.Install(nodes);
    lrWpan.GetChannel()->SetAttribute("MaxLossDb", DoubleValue(115)); // Under the noise floor
    FormPan(lrWpan, radios);
    InternetStackHelper internet;
    internet.SetIpv4StackInstall(false);
    internet.Install(nodes);
    SixLowPanHelper sixLowPan;
    const NetDeviceContainer adapted = sixLowPan.Install(radios);
    NetDeviceContainer wrappers = vdb.Wrap(adapted);

    // Every run of the sweep has the same back-offs, and so loses the same packets.
    int64_t stream = lrWpan.AssignStreams(radios, 0);
    stream += sixLowPan.AssignStreams(adapted, stream);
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
    VdbRadio radio = VdbRadio::Antipodal(options.bitJ);
    radio.SetHeaderRetries(table.has_value());
    onRadio.SetRadio(radio);
    onRadio.SetErrorModelAttribute("MaxHops", UintegerValue(grid.GetHops(options.nodes)));

    const NodeContainer nodes(options.nodes + 1);
    LrWpanHelper lrWpan;
    const NetDeviceContainer wrappers = BuildRadios(nodes, grid, lrWpan, onRadio);
    VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                             Inet6SocketAddress(Route(wrappers, grid), PORT));
    traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(SAMPLES_PER_PACKET));
    const auto sink = traffic.InstallSink(nodes.Get(0));

    // Nodes start at random, so that their packets do not all meet.
    constexpr int64_t STREAM = 1000000;
    const auto phase = CreateObject<UniformRandomVariable>();
    phase->SetStream(STREAM);
    const double packetS = SAMPLES_PER_PACKET / options.rateHz;
    const double runS = options.seconds + packetS + 2;
    const uint64_t samples = std::max(1.0, options.seconds * options.rateHz);
    traffic.SetSourceAttribute("StopTime", TimeValue(Seconds(runS - 0.5)));

    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(20e3)); // Two AA cells
    std::vector<Ptr<EnergySource>> cells;
    std::vector<Ptr<DeviceEnergyModel>> buses;
    std::vector<Ptr<VdbSourceApplication>> sources;
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const NetDeviceContainer bus = I2cHelper().Install(nodes.Get(i), CreateObject<Node>());
        if (table)
        {
            onBus.Install(bus);
            VdbHelper::AssignStreams(bus, STREAM + i);
        }
        const auto poller =
            I2cHelper::InstallSensor(bus.Get(0), bus.Get(1), trace, options.rateHz, samples);
        poller->SetStartTime(Seconds(1 + phase->GetValue(0, packetS)));
        sources.push_back(
            traffic.InstallForwarder(nodes.Get(i), poller, format, trace.GetWordsPerSample()));

        const Ptr<EnergySource> cell = batteries.Install(nodes.Get(i)).Get(0);
        cells.push_back(cell);
        buses.emplace_back(I2cHelper::InstallEnergyModel(bus.Get(0), cell));
        VdbHelper::InstallEnergyModel(wrappers.Get(i), cell);
        const auto receiver = CreateObject<SimpleDeviceEnergyModel>();
        receiver->SetNode(nodes.Get(i));
        receiver->SetEnergySource(cell);
        cell->AppendDeviceEnergyModel(receiver);
        receiver->SetCurrentA(options.listenW / cell->GetSupplyVoltage());
    }

    Simulator::Stop(Seconds(runS));
    Simulator::Run();
    Result result;
    const double share = 1 / (runS * options.nodes);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const VdbRadioEnergy sent = DynamicCast<VdbNetDevice>(wrappers.Get(i))->GetEnergy();
        const auto& cell = cells[i - 1];
        result.busW += share * buses[i - 1]->GetTotalEnergyConsumption();
        result.payloadW += share * sent.wordsJ;
        result.headersW += share * sent.otherJ;
        result.radioW += share * sent.GetTotalJ();
        result.retriedW += share * sent.retriedJ;
        result.batteryW += share * (cell->GetInitialEnergy() - cell->GetRemainingEnergy());
        result.hasSilentNode |= sink->GetStatistics(sources[i - 1], 0).GetWords() == 0;
    }
    result.singlePW = result.payloadW;
    result.listenW = options.listenW;
    result.samples = sink->GetSamples();
    result.lost = sink->GetLostSamples();
    result.delayS = sink->GetMeanDelay().GetSeconds();
    result.deviations = sink->GetStatistics();
    result.holds = sink->Holds(bound);
    Simulator::Destroy();
    return result;
}

void
Print(const std::string& name, const Result& result)
{
    std::printf(
        "%-13s %8.2f %7.3f %8.3f %9.3f %8.3f %7.3f %8.3f %9.1f %10.3f %8llu %6llu %8.1f  %s\n",
        name.c_str(),
        result.deviations.GetRmse(),
        result.busW * 1e6,
        result.payloadW * 1e6,
        result.singlePW * 1e6,
        result.headersW * 1e6,
        result.radioW * 1e6,
        result.retriedW * 1e6,
        result.listenW * 1e6,
        result.batteryW * 1e6,
        static_cast<unsigned long long>(result.samples),
        static_cast<unsigned long long>(result.lost),
        result.delayS * 1e3,
        result.holds           ? "yes"
        : result.hasSilentNode ? "a node went unheard"
                               : "NO");
}

/// The mean power of a node's parts against the RMSE, and the same as a share of that with no table
/// and a radio that retries.
std::vector<VdbPlot>
PlotEnergy(Result rival, const std::vector<Result>& results)
{
    rival.batteryW += rival.retriedW - rival.radioW;
    rival.radioW = rival.retriedW;
    VdbPlot power;
    power.title = "Mean power of a node";
    power.xLabel = "End-to-end RMSE (counts)";
    power.yLabel = "Power (µW)";
    power.logX = true;
    VdbPlot share = power;
    power.logY = true;
    share.title = "Against no table, with a CRC and retries";
    share.yLabel = "Energy (% of that)";
    for (const auto& [name, part] : {std::pair("Radio with a table (model)", &Result::radioW),
                                     {"Radio with retries, no errors", &Result::retriedW},
                                     {"I2C bus, with its switch", &Result::busW},
                                     {"Whole node", &Result::batteryW}})
    {
        VdbPlot::Series watts{name, VdbPlot::Style::LINES_POINTS, {}};
        VdbPlot::Series shares = watts;
        for (const Result& result : results)
        {
            watts.points.push_back({result.deviations.GetRmse(), 1e6 * (result.*part)});
            shares.points.push_back(
                {result.deviations.GetRmse(), 100 * (result.*part) / (rival.*part)});
        }
        power.series.push_back(watts);
        share.series.push_back(shares);
    }
    return {power, share};
}

} // namespace

int
main(int argc, char* argv[])
try
{
    Options options;
    VdbCommandLine cmd(__FILE__);
    cmd.AddCount("nodes", "Battery nodes, besides the sink", options.nodes, 1, 2000);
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
        << "Powers are a node's mean, in microwatts. Judge radio, which is payload and headers,\n"
        << "by retries: the same packets with no table and no errors, under a CRC.\n"
        << "bound             RMSE     bus  payload  single p  headers   radio  retries "
           "listening    battery  samples   lost delay/ms  holds\n";
    const Result plain = Run(options, trace, std::nullopt, VdbBound::Parse("steps:0=0"));
    Print("no table", plain);
    std::vector<Result> results;
    std::istringstream scales(options.scales);
    for (std::string scale; std::getline(scales, scale, ',');)
    {
        const std::string spec = "power:" + scale + ",2";
        problem.bound = VdbBound::Parse(spec);
        problem.iid = false;
        vdb.SetProblem(problem);
        const VdbTable table = vdb.GetTable(radio);
        results.push_back(Run(options, trace, table, problem.bound));
        // A plain radio could save too, by lowering the power of all its payload's bits alike.
        problem.iid = true;
        vdb.SetProblem(problem);
        results.back().singlePW *=
            radio.GetWordEnergyJ(vdb.GetTable(radio)) / radio.GetWordEnergyJ(table);
        Print(spec, results.back());
    }

    if (options.figure != "none" &&
        !VdbWriteFigure(options.figure,
                        PlotEnergy(plain, results),
                        std::to_string(options.nodes) +
                            " nodes over 6LoWPAN, synthetic samples. The radio that picks a power "
                            "for each bit is a model; no such hardware exists."))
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
