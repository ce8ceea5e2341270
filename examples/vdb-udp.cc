// SPDX-License-Identifier: GPL-2.0-only

// Sends a trace over a line of UDP hops, which share the errors that a table file allows.

#include "ns3/data-rate.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/vdb-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
try
{
    std::string tablePath = "none";
    std::string source = "synthetic";
    std::string columns = "auto";
    double scale = 1;
    uint64_t hops = 3;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("table", "A worst-case table for the whole path, or none to solve one", tablePath);
    cmd.AddText("source", "A file of samples, or synthetic", source);
    cmd.AddText("column", "Its columns, such as 4,5,6", columns);
    cmd.AddNumber("scale", "What its numbers are multiplied by", scale, -1e18, 1e18);
    cmd.AddCount("hops", "How many links the samples cross", hops, 1, 60);
    cmd.Parse(argc, argv);

    constexpr uint16_t PORT = 9;
    VdbHelper vdb;
    vdb.SetWordFormat(VdbWordFormat::Signed(16));
    vdb.SetBound("power:64,2");
    if (tablePath != "none")
    {
        vdb.SetTable(VdbTable::Load(tablePath));
    }
    vdb.SetPort(PORT);
    vdb.SetHops(hops);
    const VdbProblem problem = vdb.GetTable().GetProblem();
    const VdbTrace trace =
        source == "synthetic"
            ? VdbTrace::Synthetic(problem.format, 5000)
            : VdbTrace::Read(source, problem.format, {columns == "auto" ? "" : columns, scale});

    NodeContainer nodes(hops + 1);
    InternetStackHelper().Install(nodes);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", DataRateValue(DataRate("1Mbps")));
    Ipv4Address last;
    for (uint32_t hop = 0; hop < hops; ++hop)
    {
        const NetDeviceContainer link = wire.Install(nodes.Get(hop), nodes.Get(hop + 1));
        vdb.Install(link);
        last = addresses.Assign(link).GetAddress(1);
        addresses.NewNetwork();
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    VdbTrafficHelper traffic("ns3::UdpSocketFactory", InetSocketAddress(last, PORT));
    traffic.InstallSource(nodes.Get(0), trace, 100);
    const auto sink = traffic.InstallSink(nodes.Get(hops));
    Simulator::Run();

    const bool holds = sink->Holds(problem.bound, problem.maxRmse);
    std::cout << trace.GetDescription() << '\n'
              << sink->GetSamples() << " samples arrived over " << hops << " hop(s), "
              << sink->GetLostSamples() << " lost, mean delay "
              << sink->GetMeanDelay().GetSeconds() * 1e3 << " ms\n"
              << "RMSE " << sink->GetStatistics().GetRmse() << "; "
              << (!problem.IsConstrained() ? "the table has no bound"
                  : holds                  ? "the bound holds from end to end"
                                           : "the bound does not hold")
              << '\n';
    Simulator::Destroy();
    return holds ? 0 : 1;
}

catch (const VdbError& error)
{
    std::cerr << "vdb-udp: " << error.what() << '\n';
    return 2;
}
