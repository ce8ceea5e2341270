// SPDX-License-Identifier: GPL-2.0-only

// A controller reads a synthetic accelerometer over I2C, with errors that keep a bound.

#include "ns3/core-module.h"
#include "ns3/vdb-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string bound = "power:64,2";
    CommandLine cmd(__FILE__);
    cmd.AddValue("bound", "How far received values may stray", bound);
    cmd.Parse(argc, argv);

    NodeContainer nodes(2);
    I2cHelper i2c;
    NetDeviceContainer devices = i2c.Install(nodes.Get(0), nodes.Get(1));

    VdbHelper vdb;
    vdb.SetWordFormat(VdbWordFormat::Signed(16));
    vdb.SetBound(bound);
    vdb.Install(devices); // Solves for the table, once for all devices.

    VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16));
    auto poller = I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, 400);
    VdbStatistics deviations;
    poller->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &deviations));

    Simulator::Run();
    std::cout << deviations.GetWords() << " synthetic words, RMSE " << deviations.GetRmse() << ", "
              << I2cHelper::GetChannel(devices.Get(0))->GetEnergy().GetTotalJ() << " J\n";
    Simulator::Destroy();
    return 0;
}
