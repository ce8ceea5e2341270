// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// What tables cost in a network, as ratios of processor time in one run.

#include "model/base/vdb-process.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/global-value.h"
#include "ns3/i2c-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/packet-socket-client.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/packet-socket-server.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-error.h"
#include "ns3/vdb-helper.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-solver.h"
#include "ns3/vdb-traffic-helper.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <malloc.h>
#include <sys/resource.h>

namespace ns3::vdb
{

namespace
{

constexpr uint16_t PORT = 9;
constexpr uint32_t PACKETS = 10000;

/// The processor time of this process and of its children that have ended.
double
GetProcessorS()
{
    double seconds = 0;
    for (const int who : {RUSAGE_SELF, RUSAGE_CHILDREN})
    {
        rusage usage{};
        getrusage(who, &usage);
        seconds += usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
                   1e-6 * (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    }
    return seconds;
}

/// Runs two jobs in turn, and prints their median times and the ratio of those.
void
Compare(const std::string& what,
        const std::function<void()>& above,
        const std::function<void()>& below,
        size_t repeats = 7)
{
    std::array<std::vector<double>, 2> times;
    for (size_t run = 0; run < 2 * repeats; ++run)
    {
        const double start = GetProcessorS();
        (run % 2 == 0 ? above : below)();
        times[run % 2].push_back(GetProcessorS() - start);
    }
    std::sort(times[0].begin(), times[0].end());
    std::sort(times[1].begin(), times[1].end());
    const double aboveS = times[0][repeats / 2];
    const double belowS = times[1][repeats / 2];
    std::printf("%-66s %7.3f s %7.3f s %6.2f\n", what.c_str(), aboveS, belowS, aboveS / belowS);
    std::fflush(stdout);
}

enum class Table
{
    NONE,
    ON_PORT,
    WRAPPED
};

void
Send(Ptr<Socket> socket, Ptr<Packet> packet, uint32_t left)
{
    socket->Send(packet->Copy());
    if (left > 1)
    {
        Simulator::Schedule(MilliSeconds(1), &Send, socket, packet, left - 1);
    }
}

void
Count(uint32_t* received, Ptr<Socket> socket)
{
    *received += socket->Recv() ? 1 : 0;
}

/// 1 KiB packets from socket to socket. The table changes nearly every word, the hard case.
void
SendUdp(Table table, bool hasChecksums)
{
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(hasChecksums));
    const NodeContainer nodes(2);
    InternetStackHelper().Install(nodes);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    NetDeviceContainer devices = wire.Install(nodes);
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Signed(16));
    helper.SetBound("power:64,2");
    helper.SetPort(PORT);
    if (table == Table::WRAPPED)
    {
        devices = helper.Wrap(devices);
    }
    else if (table != Table::NONE)
    {
        helper.Install(devices);
    }
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    uint32_t received = 0;
    const auto sink = Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(PORT));
    sink->SetRecvCallback(MakeBoundCallback(&Count, &received));
    const auto source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    source->Connect(InetSocketAddress(interfaces.GetAddress(1), PORT));
    const std::vector<uint8_t> bytes(1024, 0x5A);
    Simulator::Schedule(Seconds(1), &Send, source, Create<Packet>(bytes.data(), 1024), PACKETS);
    Simulator::Run();
    Simulator::Destroy();
    NS_ABORT_MSG_IF(received != PACKETS, "Only " << received << " packets arrived");
}

/// By how many bytes the heap grows while a sink takes so many samples of three words.
double
MeasureSinkBytes(uint64_t samples, const std::string& fill)
{
    const NodeContainer nodes(2);
    InternetStackHelper().Install(nodes);
    const auto interfaces =
        Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(PointToPointHelper().Install(nodes));
    VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                             InetSocketAddress(interfaces.GetAddress(1), PORT));
    traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(100));
    traffic.SetSinkAttribute("Fill", StringValue(fill));
    traffic.InstallSource(nodes.Get(0),
                          VdbTrace::Synthetic(VdbWordFormat::Signed(16)),
                          100,
                          samples);
    const auto sink = traffic.InstallSink(nodes.Get(1));
    const auto getHeapBytes = [] { return 1.0 * mallinfo2().uordblks + mallinfo2().hblkhd; };
    const double before = getHeapBytes();
    Simulator::Run();
    const double grown = getHeapBytes() - before;
    Simulator::Destroy();
    NS_ABORT_MSG_IF(sink->GetSamples() != samples, "Only " << sink->GetSamples() << " arrived");
    return grown;
}

void
CompareSinks()
{
    for (const std::string fill : {"none", "linear"})
    {
        // A power of two apart, as a vector's room doubles.
        const double few = MeasureSinkBytes(50000, fill);
        const double many = MeasureSinkBytes(400000, fill);
        const std::string what = "A sink's memory with Fill " + fill + ": 8 times the samples";
        std::printf("%-66s %6.0f kB %6.0f kB %6.2f\n",
                    what.c_str(),
                    many / 1e3,
                    few / 1e3,
                    many / few);
    }
}

/// Sets up 1,000 buses, each with a helper of its own.
void
SetUpBuses(const VdbProblem& problem)
{
    for (int bus = 0; bus < 1000; ++bus)
    {
        VdbHelper helper;
        helper.SetProblem(problem);
        helper.Install(I2cHelper().Install(CreateObject<Node>(), CreateObject<Node>()));
    }
    Simulator::Destroy();
}

void
CompareBuses()
{
    VdbProblem plain;
    plain.format = VdbWordFormat::Signed(16);
    plain.bound = VdbBound::Parse("power:64,2");
    VdbProblem fitted = plain;
    fitted.objective = VdbObjective::ENERGY;
    fitted.source = VdbTrace::Synthetic(plain.format).GetHistogram();
    Compare(
        "1,000 buses: a source and the energy objective, over neither",
        [&] { SetUpBuses(fitted); },
        [&] { SetUpBuses(plain); });
}

NodeContainer
PlacePair(double distanceM)
{
    NodeContainer nodes(2);
    for (uint32_t i = 0; i < 2; ++i)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({i * distanceM, 0, 0});
        nodes.Get(i)->AggregateObject(place);
    }
    PacketSocketHelper().Install(nodes);
    return nodes;
}

/// Sends full frames over ns-3's own devices: of a trace's whole words, or else of nothing.
void
SendStockFrames(uint32_t frames, const VdbTrace* trace)
{
    LrWpanHelper stock;
    const NodeContainer nodes = PlacePair(10);
    const NetDeviceContainer devices = stock.Install(nodes);
    devices.Get(0)->SetAddress(Mac16Address("00:01"));
    devices.Get(1)->SetAddress(Mac16Address("00:02"));
    const Address address = VdbLrWpanHelper::GetSocketAddress(devices.Get(0), devices.Get(1));
    if (trace)
    {
        constexpr uint64_t SAMPLES_A_FRAME = 19;
        VdbTrafficHelper traffic("ns3::PacketSocketFactory", address);
        traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(SAMPLES_A_FRAME));
        traffic.InstallSource(nodes.Get(0), *trace, 100, frames * SAMPLES_A_FRAME);
        traffic.InstallSink(nodes.Get(1));
    }
    else
    {
        const auto client = CreateObject<PacketSocketClient>();
        client->SetRemote(PacketSocketAddress::ConvertFrom(address));
        client->SetAttribute("MaxPackets", UintegerValue(frames));
        client->SetAttribute("PacketSize", UintegerValue(114));
        nodes.Get(0)->AddApplication(client);
        const auto server = CreateObject<PacketSocketServer>();
        server->SetLocal(PacketSocketAddress::ConvertFrom(address));
        nodes.Get(1)->AddApplication(server);
    }
    Simulator::Run();
    Simulator::Destroy();
}

/// Sends a trace in full frames from a radio that sleeps, and returns how many went on the air.
uint32_t
SendSamples(const VdbTrace& trace, const VdbTable& table, bool keepsDamaged)
{
    VdbLrWpanHelper radios;
    if (keepsDamaged)
    {
        radios.KeepDamagedFrames(table.GetProblem(), 1e-3);
    }
    // At 43.5 m a third of the frames are damaged.
    const NetDeviceContainer devices = radios.Install(PlacePair(keepsDamaged ? 43.5 : 10));
    VdbLrWpanHelper::AssignStreams(devices, 1);
    const Ptr<VdbLrWpanRadio> radio = VdbLrWpanHelper::GetRadio(devices.Get(0));
    radio->SetSleep(true);
    VdbTrafficHelper traffic("ns3::PacketSocketFactory",
                             VdbLrWpanHelper::GetSocketAddress(devices.Get(0), devices.Get(1)));
    if (!keepsDamaged)
    {
        traffic.SetTable(table);
    }
    traffic.InstallSource(devices.Get(0)->GetNode(), trace, 100, 200000);
    traffic.InstallSink(devices.Get(1)->GetNode());
    traffic.AssignStreams(0);
    Simulator::Run();
    Simulator::Destroy();
    return radio->GetCounts().attempts;
}

void
CompareFrames()
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.bound = VdbBound::Parse("power:64,2");
    problem.draws = VdbDraws::DITHERED;
    const VdbTable table = VdbSolve(problem);
    const VdbTrace trace = VdbTrace::Synthetic(problem.format);
    for (const bool keepsDamaged : {false, true})
    {
        uint32_t frames = 0;
        const auto send = [&] { frames = SendSamples(trace, table, keepsDamaged); };
        Compare(keepsDamaged ? "LR-WPAN frames: damage kept, over stock ns-3 with whole words"
                             : "LR-WPAN frames: a dithered table, over stock ns-3 with whole words",
                send,
                [&] { SendStockFrames(frames, &trace); });
        Compare("The same, over stock ns-3 with no samples to take or judge", send, [&] {
            SendStockFrames(frames, nullptr);
        });
    }
}

void
RunExample(const std::string& path, std::vector<std::string> arguments)
{
    arguments.insert(arguments.begin(), path);
    const auto result = RunProcess(arguments);
    // 1 is a verdict: in a short run, all of some node's packets may be lost.
    NS_ABORT_MSG_IF(result.status != 0 && result.status != 1,
                    path << " failed: " << result.out << result.err);
}

} // namespace

} // namespace ns3::vdb

int
main(int /* argc */, char* argv[])
{
    using namespace ns3::vdb;
    ns3::VdbSetWarningHandler(nullptr);
    const auto compare = [](const char* what, Table above, Table below, bool hasChecksums) {
        Compare(
            what,
            [=] { SendUdp(above, hasChecksums); },
            [=] { SendUdp(below, hasChecksums); });
    };
    compare("1 KiB UDP: SetPort, over no table", Table::ON_PORT, Table::NONE, false);
    compare("The same with checksums", Table::ON_PORT, Table::NONE, true);
    compare("1 KiB UDP: Wrap with SetPort, over no table", Table::WRAPPED, Table::NONE, false);
    CompareBuses();
    CompareSinks();
    CompareFrames();

    const auto examples = std::filesystem::path(argv[0]).parent_path() / "../examples";
    const auto sendFor = [&](const std::string& seconds) {
        RunExample(examples / "vdb-sixlowpan",
                   {"--nodes=100", "--scales=64", "--seconds=" + seconds});
    };
    Compare(
        "vdb-sixlowpan with 100 nodes: 60 s, over 6 s",
        [&] { sendFor("60"); },
        [&] { sendFor("6"); },
        1);
    const auto sleepFor = [&](const std::string& seconds) {
        RunExample(
            examples / "vdb-lr-wpan",
            {"--leaves=50", "--rate=2", "--runs=1", "--sweep=false", "--seconds=" + seconds});
    };
    // It runs for 150 s before it measures.
    Compare(
        "vdb-lr-wpan with 50 leaves: 3,000 s, over 300 s",
        [&] { sleepFor("2850"); },
        [&] { sleepFor("150"); },
        1);
    return 0;
}
